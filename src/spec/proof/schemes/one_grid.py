"""The question whether one member's matrix on one grid, with its Dirichlet rows, is monotone."""

from collections.abc import Sequence
from functools import cache
from itertools import product
from typing import NamedTuple

from flint import arb, fmpq

from spec.proof import ProofError
from spec.proof.arithmetic import precision
from spec.proof.exact import tables
from spec.proof.exact.field import Surd, sign
from spec.proof.exact.places import Index, Place
from spec.proof.exact.stencils import moved
from spec.proof.exact.surds import parts
from spec.proof.exact.tables import Stencil
from spec.proof.matrix import inverse
from spec.proof.matrix.enclosure import Enclosure
from spec.proof.matrix.question import MatrixQuestion
from spec.proof.schemes import problems
from spec.proof.schemes.problems import Problem


class Member(NamedTuple):
    """A grid, and for each node in turn whether each term's coefficient is at its high end."""

    cells: Index
    choices: Sequence[Sequence[bool]]


class Entry(NamedTuple):
    """An entry of the inverse that is certainly negative, and within `error` of `value`.

    It is the response at the node `row` to a unit of load, or of Dirichlet data, at `column`.
    """

    row: Index
    column: Index
    value: float
    error: float


class Failure(NamedTuple):
    """A `member` that is not monotone. It has this negative `entry`, or else is singular."""

    member: Member
    entry: Entry | None


def nodes(problem: Problem, cells: Index) -> list[Index]:
    """Those of the grid with so many `cells`, in the order of the matrix's rows."""
    return list(product(*map(range, shape(problem, cells))))


def shape(problem: Problem, cells: Index) -> Index:
    """The number of nodes along each axis."""
    period = problem.family.period
    return tuple(period * n + (not problem.is_periodic(axis)) for axis, n in enumerate(cells))


def coefficients(problem: Problem, choices: Sequence[bool]) -> tuple[Surd, ...]:
    """Those of the terms at a node that makes these `choices`."""
    ranges = (term.coefficient for term in problem.family.terms)
    return tuple(c.high if is_high else c.low for c, is_high in zip(ranges, choices, strict=True))


def failure(problem: Problem, member: Member) -> Failure | None:
    """What shows that this `member` is not monotone; or None, if that is not shown.

    With no Dirichlet face, all row sums of zero count only if no member on this grid has others.
    """
    if len(member.cells) != problem.family.dim or min(member.cells) < problem.least_cells:
        raise ProofError(f"the grid of {member.cells} cells is none of the problem's")
    problems.check_fit(problem)
    if problem.is_singular_on(member.cells):
        return Failure(member, entry=None)
    matrix = rows(problem, member)
    if not (problem.has_dirichlet_face or any(sign(problems.row_sum(row)) for row in matrix)):
        return None
    all_nodes = nodes(problem, member.cells)
    decision = inverse.check(question(matrix, all_nodes))
    if decision.monotone is not False:
        return None
    if (witness := decision.witness) is None:
        return Failure(member, entry=None)
    row, column = all_nodes[witness.row], all_nodes[witness.column]
    return Failure(member, Entry(row, column, witness.value, witness.error))


def rows(problem: Problem, member: Member) -> list[Stencil]:
    """Those of the `member`'s matrix, by the columns' nodes."""
    last = tuple(problem.family.period * n for n in member.cells)
    counts = shape(problem, member.cells)

    @cache
    def stencil(place: Place | None, choices: tuple[bool, ...]) -> Stencil:
        if place is None:
            return {(0,) * len(last): problem.family.fixed.boundary}
        return problem.stencil(place, coefficients(problem, choices))

    def folded(node: Index) -> Index:  # which moves only a node past the end of a periodic axis
        return tuple(i % count for i, count in zip(node, counts, strict=True))

    matrix = []
    for node, choices in zip(nodes(problem, member.cells), member.choices, strict=True):
        entries = stencil(problem.place(node, last), tuple(choices)).items()
        matrix.append(tables.added({folded(moved(node, o)): value} for o, value in entries))
    return matrix


@precision()
def question(matrix: list[Stencil], all_nodes: list[Index]) -> MatrixQuestion:
    """Whether the `matrix`, which has a row for each of these nodes, is monotone."""
    number = {node: i for i, node in enumerate(all_nodes)}
    numbered = [{number[node]: _number(value) for node, value in row.items()} for row in matrix]
    rational = all(isinstance(value, fmpq) for row in numbered for value in row.values())
    return MatrixQuestion(Enclosure.of_rows(numbered, len(numbered), rational=rational))


def _number(value: Surd) -> fmpq | arb:
    rational, root = parts(value)
    return rational + root * arb(5).sqrt() if root else rational
