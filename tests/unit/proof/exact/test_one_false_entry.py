"""The chain's checker, on operators that are false in just one place, along each axis."""

from dataclasses import replace
from fractions import Fraction
from itertools import product

import pytest

from spec.proof import ProofError
from spec.proof.exact import chain, places
from spec.proof.exact.field import surd
from spec.proof.exact.stencils import Operator, exact

TINY = Fraction(1, 10**30)


def offsets(dim):
    return [offset for offset in product((-1, 0, 1), repeat=dim) if any(offset)]


def dominant(dim):
    """A stencil of an M-matrix, with room in its row sum."""
    return {(0,) * dim: 30} | dict.fromkeys(offsets(dim), -1)


def operator(name, stencil, dim, period=1, boundary=1):
    table = dict.fromkeys(product(range(period), repeat=dim), exact(stencil))
    return Operator(name, period, table, surd(boundary))


def zero(dim, period=1):
    return operator("Z", {}, dim, period, boundary=0)


def changed(a, place, entries):
    return replace(a, name="B", table=a.table | {place: exact(a.table[place] | entries)})


PLACES = [*product(range(2), repeat=2)]
AXES = [(1, 0), (-1, 0), (0, 1), (0, -1)]
SPOTS = [
    *((2, place, offset) for place in PLACES for offset in AXES),
    *((1, (0, 0), offset) for offset in offsets(2) if all(offset)),
    *((1, (0, 0, 0), offset) for offset in offsets(3) if sum(map(abs, offset)) == 1),
]


@pytest.mark.parametrize(("period", "place", "offset"), SPOTS, ids=str)
def test_one_entry_of_the_wrong_sign_or_size(period, place, offset):
    a = operator("A", dominant(len(place)), len(place), period)
    z = zero(len(place), period)
    with pytest.raises(ProofError, match="B is positive"):
        chain.check_m_matrix(changed(a, place, {offset: TINY}))
    diagonal = operator("A", {(0,) * len(place): 1}, len(place), period)
    with pytest.raises(ProofError, match="B is positive"):
        chain.check_inequality(diagonal, diagonal, changed(z, place, {offset: TINY}))
    with pytest.raises(ProofError, match="B <= A L fails"):
        chain.check_inequality(changed(a, place, {offset: -1 + TINY}), a, z)


@pytest.mark.parametrize("place", PLACES, ids=str)
def test_one_place_with_a_wrong_diagonal_or_row_sum_or_no_link(place):
    a = operator("A", dominant(2), 2, period=2)
    chain.check_chain([a, changed(a, place, {(0, 0): 8})], [zero(2, 2)])  # a row sum may be 0
    with pytest.raises(ProofError, match="B has the row sum"):
        chain.check_row_sums(changed(a, place, {(0, 0): 8 - TINY}))
    with pytest.raises(ProofError, match="B <= A L fails"):
        chain.check_inequality(changed(a, place, {(0, 0): 30 + TINY}), a, zero(2, 2))
    hollow = changed(a, place, {(0, 0): 0})
    with pytest.raises(ProofError, match="diagonal of B is not positive"):
        chain.check_inequality(hollow, hollow, zero(2, 2))
    with pytest.raises(ProofError, match="B has no link"):
        chain.check_m_matrix(changed(a, place, {(1, j): 0 for j in (-1, 0, 1)}))


def test_positive_neighbours_along_the_second_axis_are_no_m_matrix():
    stencil = {(0, 0): 2, (-1, 0): -1, (1, 0): -1, (0, -1): 5, (0, 1): 5}
    with pytest.raises(ProofError, match=r"A is positive at .* offset \(0, -?1\): 5"):
        chain.check_chain([operator("A", stencil, 2)], [])


@pytest.mark.parametrize("step", AXES, ids=str)
def test_an_inequality_that_fails_only_beside_one_face(step):
    """Inside, a step and the step back add 1 to the diagonal. From the boundary none comes back."""
    back = (-step[0], -step[1])
    a = operator("A", {(0, 0): 4, step: -4}, 2)
    z = operator("Z", {back: -1}, 2, boundary=0)
    chain.check_inequality(operator("B", {(0, 0): 4, step: -4, back: -1}, 2), a, z)
    with pytest.raises(ProofError, match=r"offset \(0, 0\): 5 > 4"):
        chain.check_inequality(operator("B", {(0, 0): 5, step: -4, back: -1}, 2), a, z)


def test_an_entry_that_only_one_side_of_the_inequality_has():
    a = operator("A", {(0,): 4, (1,): -1}, 1)
    with pytest.raises(ProofError, match=r"offset \(-1,\): 1 > 0"):
        chain.check_inequality(changed(a, (0,), {(-1,): 1}), a, zero(1))
    with pytest.raises(ProofError, match=r"offset \(1,\): 0 > -1"):
        chain.check_inequality(changed(a, (0,), {(1,): 0}), a, zero(1))


@pytest.mark.parametrize("link", [0, 1, 2])
def test_each_link_of_a_longer_chain_is_checked(link):
    a = operator("A", dominant(1), 1)
    too_large = changed(a, (0,), {(0,): 31})
    too_small = changed(a, (0,), {(0,): 1})
    for false, cause in (too_large, "fails at"), (too_small, "row sum"):
        with pytest.raises(ProofError, match=cause):
            chain.check_chain([a] * (link + 1) + [false] * (3 - link), [zero(1)] * 3)


def test_a_negative_boundary_is_refused():
    with pytest.raises(ProofError, match="not positive on the boundary"):
        chain.check_row_sums(operator("A", dominant(1), 1, boundary=-TINY))


def test_a_product_needs_the_diagonal_that_it_divides_by():
    a = operator("A", {(1,): -1}, 1)
    with pytest.raises(ProofError, match=r"zero diagonal at node \(2,\)"):
        chain.product_row(a, operator("Z", {(1,): -1}, 1, boundary=0), (1,), (4,))
    assert chain.product_row(a, zero(1), (1,), (4,)) == exact({(1,): -1})


@pytest.mark.parametrize("other", [zero(1), zero(2, period=2)], ids=["dimension", "period"])
def test_operators_of_different_grids_have_no_classes(other):
    for operators in (zero(2), other), (other, zero(2)):
        with pytest.raises(ProofError, match="different grids"):
            list(chain.classes(*operators))


def reaching(steps, layers=0):
    a = operator("A", {(0, 0): 1, steps: -1}, 2, period=2)
    along = [0, 1, *(places.near(n) for n in range(1, layers + 1))]
    return replace(a, table={place: {} for place in product(along, repeat=2)} | a.table)


@pytest.mark.parametrize(
    ("operators", "reach"),
    [
        ([zero(2, 2)], 0),
        *(([reaching(steps)], 2) for steps in [(2, 0), (-2, 0), (0, 2), (1, -2)]),
        ([reaching((2, 0)), zero(2, 2)], 2),
        ([zero(2, 2), reaching((2, 0))], 2),
        ([reaching((1, 0), layers=1), reaching((2, 0))], 3),
        ([reaching((2, 0)), reaching((1, 0), layers=1)], 3),
        ([reaching((2, 0), layers=1), reaching((1, 0), layers=3)], 5),
    ],
)
def test_the_classes_have_every_pair_of_distances_within_reach_on_both_axes(operators, reach):
    along = chain.axis_classes(2, reach)
    expected = [((i, j), (m, n)) for (i, m), (j, n) in product(along, repeat=2)]
    assert list(chain.classes(*map(replace, operators))) == expected  # copies, with no cached reach


def test_every_class_of_row_is_looked_at(monkeypatch):
    a = operator("A", dominant(2), 2)
    seen = []
    monkeypatch.setattr(chain, "_check_off_diagonal", lambda _, *row: seen.append(row))
    chain.check_m_matrix(a)
    chain.check_inequality(a, a, zero(2))
    assert seen == list(chain.classes(a)) * 2
