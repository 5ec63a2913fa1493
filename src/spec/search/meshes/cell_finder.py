"""Finds barriers on one cell by linear programming. Untrusted: `cells.check` has the last word."""

from collections.abc import Sequence
from fractions import Fraction

import numpy as np
from scipy import sparse
from scipy.optimize import linprog

from spec.basics.arguments import Floats, Indices
from spec.proof import ProofError
from spec.proof.arithmetic import midpoints
from spec.proof.meshes import cells
from spec.proof.meshes.cells import CellCertificate, CellStatement, Node

# Where to cut the aspect ratios, in hundredths of their range. Near the limit there is least room.
CUTS = ((0, 100), (0, 70, 100), (0, 50, 80, 95, 100), (0, 25, 50, 70, 82, 91, 97, 100))
ABSENT = -1  # in place of an unknown's number, where a barrier must vanish


def find(statement: CellStatement) -> CellCertificate:
    """A certificate with as few pieces as will do. Raises ProofError if there seems to be none."""
    for shares in CUTS:
        cuts = [1 + (statement.aspect - 1) * Fraction(share, 100) for share in shares]
        try:
            barriers = {own: _barriers(statement, own, cuts) for own in cells.own_nodes(statement)}
            certificate = CellCertificate(statement, cuts, barriers)
            cells.check(certificate)
        except ProofError:
            continue
        return certificate
    raise ProofError(f"no cell barriers were found for {statement}")


def _barriers(statement: CellStatement, own: Node, cuts: Sequence[Fraction]) -> list[list[int]]:
    """The barriers of the `own` node, for all pieces at once, since they share their rim."""
    boxes = list(cells.pieces(statement.dim, cuts))
    unknowns = _unknowns(statement, own, len(boxes))
    place = cells.all_nodes(statement).index(own)
    blocks = []
    for numbers, corners in zip(unknowns, boxes, strict=True):
        to_nodes = sparse.csr_array(numbers[:, None] == np.arange(unknowns.max() + 1))
        for shape in corners:
            matrix = midpoints(cells.cell_matrix(statement.degree, shape, statement.shift))
            blocks.append((matrix @ to_nodes)[np.arange(len(numbers)) != place])
    values = _whole_numbers(sparse.vstack(blocks, format="csr"), positive=unknowns[:, place])
    return [[0 if i == ABSENT else int(values[i]) for i in numbers] for numbers in unknowns]


def _unknowns(statement: CellStatement, own: Node, count: int) -> Indices:
    """[piece, node]: the number of that value among the unknowns of the program."""
    numbers: dict[tuple[Node, int], int] = {}

    def number(node: Node, piece: int) -> int:
        if cells.must_vanish(node, own, statement.degree):
            return ABSENT
        key = node, 0 if cells.is_on_rim(node, statement.degree) else piece
        return numbers.setdefault(key, len(numbers))

    nodes = cells.all_nodes(statement)
    return np.array([[number(node, piece) for node in nodes] for piece in range(count)])


def _whole_numbers(matrix: sparse.csr_array, positive: Indices) -> Floats:
    """Some b >= 0 with `matrix` b <= 0, which is not zero at the `positive` places.

    Some rows can only be zero. The first program finds the others, and the second gives each of
    them a margin that survives the rounding of b.
    """
    rows, columns = matrix.shape
    bounds: list[tuple[int, int | None]] = [(int(i in positive), None) for i in range(columns)]
    margins = abs(matrix).sum(axis=1)
    with_slack = sparse.hstack([matrix, sparse.diags_array(margins)])
    most_slack = np.append(np.zeros(columns), -np.ones(rows))
    first = linprog(most_slack, with_slack, np.zeros(rows), bounds=bounds + [(0, 1)] * rows)
    if not first.success:
        raise ProofError("the program has no solution")
    can_be_negative = first.x[columns:] > 0.5
    second = linprog(np.ones(columns), matrix, -margins * can_be_negative, bounds=bounds)
    if not second.success:
        raise ProofError("the program has no solution with a margin")
    return np.asarray(second.x.round())
