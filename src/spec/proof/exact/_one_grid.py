"""The question whether a table's matrix on one grid, with its boundary rows, is monotone."""

from itertools import product

from flint import arb, fmpq

from spec.proof.arithmetic import precision
from spec.proof.exact._surds import parts
from spec.proof.exact.field import Surd
from spec.proof.exact.stencils import Index, Operator, moved
from spec.proof.matrix.enclosure import Enclosure
from spec.proof.matrix.question import MatrixQuestion


def nodes(last: Index) -> list[Index]:
    """Those of the grid that ends at `last`, in the order of the matrix's rows."""
    return list(product(*(range(n + 1) for n in last)))


@precision()
def question(a: Operator, last: Index) -> MatrixQuestion:
    """The question for the grid that ends at `last`."""
    number = {node: i for i, node in enumerate(nodes(last))}
    rows = [
        {number[moved(node, offset)]: _number(value) for offset, value in a.row(node, last).items()}
        for node in number
    ]
    rational = all(isinstance(value, fmpq) for row in rows for value in row.values())
    return MatrixQuestion(Enclosure.of_rows(rows, len(rows), rational=rational))


def _number(value: Surd) -> fmpq | arb:
    rational, root = parts(value)
    return rational + root * arb(5).sqrt() if root else rational
