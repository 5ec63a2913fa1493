"""Whether A^-1 >= 0, or A^-1 R >= 0, for one member on one grid, with its Dirichlet rows."""

from collections.abc import Sequence
from dataclasses import replace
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
from spec.proof.schemes.families import Family
from spec.proof.schemes.problems import Problem


class Member(NamedTuple):
    """A grid, and for each node in turn whether each term's coefficient is at its high end."""

    cells: Index
    choices: Sequence[Sequence[bool]]


class Entry(NamedTuple):
    """An entry of A^-1, or of A^-1 R, that is certainly negative, and within `error` of `value`.

    It is the response at the node `row` to a unit at `column`: of load, or of a step's old values,
    or of Dirichlet data.
    """

    row: Index
    column: Index
    value: float
    error: float


class Failure(NamedTuple):
    """A `member` that fails. It has this negative `entry`, or else is singular."""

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
    """What shows that this `member` fails; or None, if that is not shown.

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
    decision = inverse.check(question(matrix, _rows_of_r(problem, member.cells), all_nodes))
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
    choices = dict(zip(nodes(problem, member.cells), member.choices, strict=True))
    terms = problem.family.terms

    def folded(node: Index, offset: Index) -> Index:  # past the end of a periodic axis
        return tuple(i % count for i, count in zip(moved(node, offset), counts, strict=True))

    def is_high(node: Index, place: Place) -> tuple[bool, ...]:
        """For each value that the row of this `node` reads."""
        values = ((n, offset) for n, term in enumerate(terms) for offset, _ in term.stencils(place))
        return tuple(choices[folded(node, offset)][number] for number, offset in values)

    @cache
    def stencil(place: Place, are_high: tuple[bool, ...]) -> Stencil:
        read = ((term.coefficient, row) for term in terms for _, row in term.stencils(place))
        scaled = (
            tables.scaled(c.high if high else c.low, row)
            for (c, row), high in zip(read, are_high, strict=True)
        )
        return tables.added([problem.family.fixed.table[place], *scaled])

    def row(node: Index) -> Stencil:
        if (place := problem.place(node, last)) is None:
            return tables.added([{node: problem.family.fixed.boundary}])
        entries = stencil(place, is_high(node, place)).items()
        return tables.added({folded(node, offset): value} for offset, value in entries)

    return list(map(row, choices))


def _rows_of_r(problem: Problem, cells: Index) -> list[Stencil] | None:
    if problem.rhs is None:
        return None
    alone = replace(problem, family=Family(problem.rhs), rhs=None)
    return rows(alone, Member(cells, [()] * len(nodes(alone, cells))))


@precision()
def question(a: list[Stencil], r: list[Stencil] | None, all_nodes: list[Index]) -> MatrixQuestion:
    """Whether A^-1 R >= 0, where each has a row for each of these nodes. None is the identity."""
    number = {node: i for i, node in enumerate(all_nodes)}

    def enclosed(matrix: list[Stencil]) -> Enclosure:
        numbered = [{number[at]: _number(value) for at, value in row.items()} for row in matrix]
        rational = all(isinstance(value, fmpq) for row in numbered for value in row.values())
        return Enclosure.of_rows(numbered, len(numbered), rational=rational)

    return MatrixQuestion(enclosed(a), None if r is None else enclosed(r))


def _number(value: Surd) -> fmpq | arb:
    rational, root = parts(value)
    return rational + root * arb(5).sqrt() if root else rational
