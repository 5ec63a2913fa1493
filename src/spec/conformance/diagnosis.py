"""The causes that need a second look at the implementation, once its smallest failure is known."""

import re
from collections.abc import Callable, Iterator
from decimal import ROUND_DOWN, ROUND_HALF_EVEN, Context, Decimal
from functools import reduce
from itertools import product

import numpy as np
from scipy import sparse

from spec.basics.arguments import Floats
from spec.conformance import GateError
from spec.conformance.cases import Case
from spec.conformance.expected import Expected
from spec.conformance.matching import Built
from spec.proof.meshes import balls

CAUSE = "likely cause: "
UNCONFIRMED = "possible cause, which no higher degree confirmed: "
TABLE = "from a table with too few digits"
TELLING_DEGREE = 3  # from which on different mistakes give different numbers
FIT = 0.02  # the share of an error that a cause may leave unexplained
AMPLIFIED = 1e4  # the most by which an error in the nodes grows, on its way to the stiffness


def confirmed(error: GateError, failure: Callable[[Case], GateError | None]) -> str:
    """The `error`'s message, without the causes that a higher degree refutes.

    `failure` repeats the check on another case. It gives None if that passes or is not run.
    """
    message = str(error.args[0])
    case = error.case
    if case is None or case.degree >= TELLING_DEGREE or CAUSE not in message:
        return message
    for degree in (TELLING_DEGREE, TELLING_DEGREE + 1, *range(case.degree + 1, TELLING_DEGREE)):
        higher = failure(case._replace(degree=degree))
        if higher is not None and higher.is_like(error):
            there = set(map(_kind, str(higher.args[0]).splitlines()))
            lines = message.splitlines()
            return "\n".join(x for x in lines if not x.startswith(CAUSE) or _kind(x) in there)
    return message.replace(CAUSE, UNCONFIRMED) if case.degree == 1 else message


def _kind(line: str) -> str:
    """A line up to its first number."""
    return re.split(r"\d", line, maxsplit=1)[0]


def short_table(points: Floats, expected: Expected, built: Built | None) -> str:
    """A line if the nodes or the weights are a table's, and that explains the failure.

    Args:
        points: as the implementation gave them.
        expected: the case.
        built: its matrices, or None if the points were too far off to match.
    """
    degree = expected.case.degree
    start, width = expected.breaks[0][0], expected.widths[0][0]
    nodes = np.array(balls.element(degree).nodes, dtype=float)
    along_x = (np.reshape(points, (len(points), -1))[:, 0] - start) / width
    found = along_x[abs(along_x[:, None] - nodes).argmin(axis=0)]
    may_explain = built is None or _may_stem_from(abs(found - nodes).max(), built)
    for digits, table in _tables(nodes, offset=-1) if may_explain else ():
        if _explains(table, found, nodes):
            return _line("nodes", digits)
    if built is None:
        return ""

    def masses(weights: Floats) -> Floats:
        """The masses of the nodes that the first cell does not share."""
        return np.asarray(reduce(np.multiply.outer, [weights[:-1] * h[0] for h in expected.widths]))

    first_cell = (slice(degree),) * expected.case.dim
    found = built.mass.diagonal().reshape(expected.case.shape)[first_cell]
    for digits, table in _tables(expected.weights, offset=0):
        if _explains(masses(table), found, masses(expected.weights)):
            return _line("weights", digits)
    return ""


def _tables(values: Floats, offset: int) -> Iterator[tuple[int, Floats]]:
    """The `values` for [0, 1], as a table of so many digits would give them.

    It may be for [-1, 1], where they are twice as large, plus the `offset`. It may round or cut,
    and count decimals or significant digits.
    """
    for digits, (scale, shift), direction in product(
        range(2, 15), [(2, offset), (1, 0)], (ROUND_HALF_EVEN, ROUND_DOWN)
    ):
        exact = [Decimal(f"{scale * x + shift:.15f}") for x in values]
        decimals = [x.quantize(Decimal(10) ** -digits, direction) for x in exact]
        significant = [Context(digits, direction).plus(x) for x in exact]
        for table in decimals, significant:
            yield digits, (np.array(table, dtype=float) - shift) / scale


def _explains(guess: Floats, found: Floats, true: Floats) -> bool:
    error = abs(found - true).max()
    return bool(error > 1e-14 * abs(true).max() and abs(found - guess).max() <= FIT * error)


def _may_stem_from(node_error: float, built: Built) -> bool:
    """Whether the matrices' errors are as those from wrong nodes: small, and in most entries."""
    mass = sparse.diags_array(built.expected.mass, format="csr")
    pairs = (built.mass, mass), (built.stiffness, built.expected.stiffness)
    in_mass, in_stiffness = (abs(found - true) / abs(true).max() for found, true in pairs)
    is_small = max(in_mass.max(), in_stiffness.max()) < AMPLIFIED * node_error
    wrong_entries = np.count_nonzero(in_stiffness.data > in_stiffness.max() / 100)
    return bool(is_small and wrong_entries > built.expected.stiffness.nnz / 4)


def _line(what: str, digits: int) -> str:
    return f"\n{CAUSE}{what} {TABLE}, about {digits}; compute them, or list 17"
