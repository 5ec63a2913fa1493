"""The most that a sum of a family's rows can be, column by column. It is found term by term.

Each column is affine in the terms' values. So each value is taken at the end of its range that
gives more. A value that several rows read is first gathered over all of them.
"""

from collections.abc import Mapping
from functools import cmp_to_key, lru_cache
from itertools import product
from math import isqrt
from typing import NamedTuple

from flint import fmpq

from spec.proof.exact import tables
from spec.proof.exact.field import FIELD, Surd, sign, surd
from spec.proof.exact.places import Index, Place
from spec.proof.exact.stencils import moved
from spec.proof.exact.surds import parts
from spec.proof.exact.tables import Stencil
from spec.proof.schemes.families import Family, Term
from spec.proof.schemes.problems import Problem

MOST_SPLIT = 6  # terms, whose ends make the corners of a place
ROOT5_BELOW = fmpq(isqrt(5 << 200), 1 << 100)
ROOT5_ABOVE = ROOT5_BELOW + fmpq(1, 1 << 100)
ZERO = fmpq(0)
cached_move = lru_cache(maxsize=1 << 17)(moved)

Row = Mapping[Index, fmpq]  # by offset
Value = tuple[int, Index]  # a term's number, and the offset of the node at which a row reads it


class RowBound(NamedTuple):
    """A row is at most its `base`, plus each of its `rises` times a share from 0 to 1.

    The base has each shared term at its low end. A rise takes one value of it to the high end.
    """

    base: Row
    rises: Mapping[Value, Row]


def of_a_place(family: Family, place: Place) -> RowBound:
    """That of each member's row there."""
    base, rises = _without(family, place, left_out=[])
    return RowBound(above(base), rises)


def of_the_corners(family: Family, place: Place) -> list[RowBound]:
    """One for each choice of an end, for each of the widest terms that have two there."""
    split = _widest(family, place)
    base, rises = _without(family, place, left_out=split)
    at_the_ends = [
        [tables.scaled(end, stencil) for end in (term.coefficient.low, term.coefficient.high)]
        for term in (family.terms[number] for number in split)
        for _, stencil in term.stencils(place)
    ]
    return [RowBound(above(tables.added([base, *rows])), rises) for rows in product(*at_the_ends)]


def _widest(family: Family, place: Place) -> list[int]:
    """The few terms with two ends that can change the row the most, in their order."""

    def width(number: int) -> Surd:
        term = family.terms[number]
        sizes = (v * surd(sign(v)) for _, stencil in term.stencils(place) for v in stencil.values())
        return (term.coefficient.high - term.coefficient.low) * sum(sizes, FIELD.zero)

    def compare(first: int, second: int) -> int:
        return sign(widths[second] - widths[first])

    widths = {number: width(number) for number in with_two_ends(family, place)}
    widest_first = sorted(widths, key=cmp_to_key(compare))
    return sorted(widest_first[:MOST_SPLIT])


def _without(family: Family, place: Place, left_out: list[int]) -> tuple[Stencil, dict[Value, Row]]:
    """The exact base, and the rises, if the terms with these numbers are `left_out`."""
    base = [family.fixed.table[place]]
    rises = {}
    for number, term in enumerate(family.terms):
        low, high = term.coefficient.low, term.coefficient.high
        for offset, stencil in term.stencils(place):
            if term.is_shared:
                base.append(tables.scaled(low, stencil))
                rises[number, offset] = above(tables.scaled(high - low, stencil))
            elif number not in left_out:  # no other row reads this value, so nothing is gathered
                base.append({o: v * (high if sign(v) > 0 else low) for o, v in stencil.items()})
    return tables.added(base), rises


def with_two_ends(family: Family, place: Place) -> list[int]:
    """The terms that are not shared, and of which neither end gives the higher row everywhere."""

    def has_two_ends(term: Term) -> bool:
        if term.is_shared or term.coefficient.low == term.coefficient.high:
            return False
        return {sign(v) for _, stencil in term.stencils(place) for v in stencil.values()} == {-1, 1}

    return [number for number, term in enumerate(family.terms) if has_two_ends(term)]


def of_a(problem: Problem) -> dict[Place | None, RowBound]:
    """For each of the `problem`'s places; and under None, for a Dirichlet node."""
    family = problem.family
    given = RowBound(above({(0,) * family.dim: family.fixed.boundary}), {})
    return {None: given, **{place: of_a_place(family, place) for place in problem.places}}


def of_minus_r(problem: Problem) -> dict[Place | None, RowBound]:
    """The same for -R, if the `problem` has a right-hand side R."""
    if problem.rhs is None:
        return {}
    rows: dict[Place | None, Stencil] = {p: problem.rhs.table[p] for p in problem.places}
    rows[None] = {(0,) * problem.family.dim: problem.family.fixed.boundary}
    return {p: RowBound(above({o: -v for o, v in row.items()}), {}) for p, row in rows.items()}


def greatest(weights: Row, rows: Mapping[Index, RowBound]) -> dict[Index, fmpq]:
    """The most that the sum of the `rows` at some offsets, with these `weights` >= 0, can be."""
    total: dict[Index, fmpq] = {}
    gathered: dict[Value, dict[Index, fmpq]] = {}
    for at, weight in weights.items():
        base, rises = rows[at]
        _add(total, weight, base, at)
        for (number, offset), rise in rises.items():
            _add(gathered.setdefault((number, cached_move(at, offset)), {}), weight, rise, at)
    for rise in gathered.values():
        for column, value in rise.items():
            if value > 0:
                total[column] = total.get(column, ZERO) + value
    return total


def _add(total: dict[Index, fmpq], weight: fmpq, row: Row, at: Index) -> None:
    """Add the `row` of the node `at` this offset, times the `weight`, to the `total`."""
    for offset, value in row.items():
        column = cached_move(at, offset)
        total[column] = total.get(column, ZERO) + weight * value


def above(stencil: Stencil) -> Row:
    """The `stencil`, with a rational just above each entry that has √5."""
    bounds = {}
    for offset, value in stencil.items():
        rational, root = parts(value)
        bounds[offset] = rational + root * (ROOT5_ABOVE if root > 0 else ROOT5_BELOW)
    return bounds
