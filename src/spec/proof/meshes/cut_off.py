"""The statements that no high degree is monotone, and the meshes that they cover."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from functools import cache
from itertools import pairwise, product
from math import prod

from flint import arb

from spec.fem.mesh import Axis, node_number
from spec.proof import ProofError
from spec.proof.arithmetic import ball, precision
from spec.proof.decision import Argument, Decision, undecided
from spec.proof.matrix import witnesses
from spec.proof.meshes import corner_nodes, high_degrees
from spec.proof.meshes.corner_nodes import epsilon_of
from spec.proof.meshes.coverage import round_off
from spec.proof.meshes.faces import is_dirichlet
from spec.proof.meshes.high_degrees import DegreeStatement, Node
from spec.proof.meshes.matrices import extremes, is_by_cell
from spec.proof.meshes.question import MeshQuestion

FIRST = 0  # the two ends of an axis
LAST = 1
Corner = Sequence[int]  # an end of each axis


def _equal_ranges(count: int, from_degree: int) -> tuple[tuple[Fraction, Fraction], ...]:
    return tuple(pairwise(epsilon_of(from_degree) * i / count for i in range(count + 1)))


STATEMENTS = {  # by dimension
    2: DegreeStatement(
        node=(1, 1),
        source=(1, 5),
        least_degree=16,
        support=11,
        sturm_degree=48,
        sturm_nodes=20,
        ranges=_equal_ranges(32, from_degree=48),
    ),
    3: DegreeStatement(
        node=(1, 1, 1),
        source=(1, 1, 3),
        least_degree=7,
        support=5,
        sturm_degree=16,
        sturm_nodes=7,
        ranges=_equal_ranges(2, from_degree=16),
    ),
}


@cache
def proved(dim: int) -> DegreeStatement:
    """The statement for this dimension, once it is checked for all its degrees."""
    high_degrees.check(STATEMENTS[dim])
    return STATEMENTS[dim]


def is_high(degree: int, dim: int) -> bool:
    """Whether a statement speaks of this degree."""
    return dim in STATEMENTS and degree >= STATEMENTS[dim].least_degree


def check(question: MeshQuestion) -> Decision:
    """A "no" from the squarest corner that the theorem covers, or else "undecided"."""
    if not is_high(question.degree, question.mesh.dim):
        return undecided()
    has_reaction = any(extremes(question.c))
    if has_reaction or not question.is_steady or not question.is_definite:
        return undecided()
    corners = product((FIRST, LAST), repeat=question.mesh.dim)
    covered = [corner for corner in corners if _covers(question, corner)]
    for corner in sorted(covered, key=lambda corner: _stretch(_sides(question, corner))):
        with suppress(ProofError):  # with much round-off, the ball may not be negative
            return question.within_tolerance(_refutation(question, corner))
    return undecided()


def _covers(question: MeshQuestion, corner: Corner) -> bool:
    """Whether the `corner` has only Dirichlet faces, and a square or a cube with a constant a."""
    faces = [pair[end] for pair, end in zip(question.faces, corner, strict=True)]
    least_a, greatest_a = _range_of_a(question, corner)
    sides = _sides(question, corner)
    is_square = max(sides) - min(sides) <= sum(map(_round_off_of_a_width, question.mesh.axes))
    return all(map(is_dirichlet, faces)) and is_square and least_a == greatest_a


def _round_off_of_a_width(axis: Axis) -> Fraction:
    """How far floats may have moved it. This only picks the cells that count as squares."""
    if axis.given is None:
        return round_off(axis) / axis.cells
    return 2 * round_off(axis)  # from the break at each of its ends


def _sides(question: MeshQuestion, corner: Corner) -> list[Fraction]:
    """The widths of the cell in the `corner`, exactly."""
    return [_width(axis, end) for axis, end in zip(question.mesh.axes, corner, strict=True)]


def _stretch(sides: Sequence[Fraction]) -> Fraction:
    """The greatest factor of H along any axis, in a cell with these `sides`."""
    return (max(sides) / min(sides)) ** 2


def _width(axis: Axis, end: int) -> Fraction:
    """The width of the cell at this `end` of the `axis`."""
    cell = (0, axis.cells - 1)[end]
    return axis.exact_break(cell + 1) - axis.exact_break(cell)


def _range_of_a(question: MeshQuestion, corner: Corner) -> tuple[Fraction, Fraction]:
    """The least and the greatest value of a on the cell in the `corner`."""
    if isinstance(question.a, Fraction):
        return extremes(question.a)
    count = 1 if is_by_cell(question.a, question.mesh) else question.degree + 1
    at_the_ends = slice(None, count), slice(-count, None)
    return extremes(question.a[tuple(at_the_ends[end] for end in corner)])


def _refutation(question: MeshQuestion, corner: Corner) -> Decision:
    statement = STATEMENTS[question.mesh.dim]
    row = _number(question, corner, statement.node)
    column = _number(question, corner, statement.source)
    a, _ = _range_of_a(question, corner)
    sides = _sides(question, corner)
    value = response(statement, question.degree, sides, a)
    decision = witnesses.refutation(Argument.HIGH_DEGREE, row, column, value)
    return replace(decision, m_matrix=False, allows_round_off=_stretch(sides) > 1)


def _number(question: MeshQuestion, corner: Corner, node: Node) -> int:
    """The mesh's number for the `node`, which counts from the `corner`."""
    axes = zip(node, question.shape, corner, strict=True)
    return node_number([(i, count - 1 - i)[end] for i, count, end in axes], question.shape)


@precision()
def response(
    statement: DegreeStatement, degree: int, sides: Sequence[Fraction], a: Fraction
) -> arb:
    """The statement's entry of K^-1 itself, if the corner's cell has these `sides` and this `a`."""
    line = high_degrees.line_of_degree(statement, degree)
    nodes = (line.t[i - 1] for i in statement.node + statement.source)
    from_the_weights = prod(corner_nodes.legendre_size(degree, t) for t in nodes)
    from_the_degree = epsilon_of(degree) ** (2 - len(sides))
    from_the_cell = max(sides) ** 2 / (4 * a * prod(sides))
    scaled = high_degrees.entry(statement, degree, _stretch(sides))
    return scaled * from_the_weights * ball(from_the_degree * from_the_cell)
