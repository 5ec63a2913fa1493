"""The question for one grid is about the member's whole matrix."""

from fractions import Fraction

import numpy as np
import pytest
from flint import arb

from spec.proof import ProofError
from spec.proof.arithmetic import precision
from spec.proof.decision import undecided
from spec.proof.exact import places
from spec.proof.exact.field import ROOT5
from spec.proof.exact.places import near
from spec.proof.exact.stencils import Operator
from spec.proof.matrix import inverse
from spec.proof.schemes import one_grid
from spec.proof.schemes.families import Between, Family
from spec.proof.schemes.one_grid import Member
from spec.proof.schemes.problems import Problem

from .certificates import D, F, P, problem

D2 = Operator("A", 1, {(0,): {(-1,): -1, (0,): 2, (1,): -1}})
ONE = Operator("I", 1, {(0,): {(0,): 1}})
AHEAD = Operator("S", 1, {(0,): {(1,): 1}})


def only_member(asked, cells):
    return Member(cells, [()] * len(one_grid.nodes(asked, cells)))


def matrix(asked, member):
    all_nodes = one_grid.nodes(asked, member.cells)
    return one_grid.question(one_grid.rows(asked, member), None, all_nodes).left


def test_the_rows_are_the_stencils_at_their_nodes():
    asked = problem(Operator("A", 1, {(0, 0): {(0, 0): 5, (0, 1): -1, (-1, 0): -2}}, boundary=3))
    expected = 3 * np.eye(12)
    for i in (5, 6):
        expected[i, [i, i + 1, i - 4]] = 5, -1, -2
    found = matrix(asked, only_member(asked, (2, 3)))
    assert found.rational
    assert (found.mid.toarray() == expected).all()
    assert one_grid.nodes(asked, (2, 3))[6] == (1, 2)


@pytest.mark.parametrize("offset", [(0,), (1,)])
def test_a_root_is_enclosed_closely(offset):
    asked = problem(Operator("A", 1, {(0,): {(0,): 1, (1,): 1} | {offset: 2 - 3 * ROOT5}}))
    found = matrix(asked, only_member(asked, (2,)))
    entry = found.rows()[1][1 + offset[0]]
    assert not found.rational
    assert entry.rad() < 1e-70
    with precision(999):
        assert entry.contains(2 - 3 * arb(5).sqrt())


def test_a_periodic_axis_folds_and_each_node_has_its_own_coefficient():
    a = Operator("A", 2, {(0,): D2.table[0,], (1,): {(2,): 7, (-1,): 1}}) + Between(10, 20) * ONE
    found = matrix(problem(a, P), Member((1,), [(True,), (False,)]))
    assert found.mid.toarray().tolist() == [[22, -2], [1, 17]]


def test_a_free_face_has_its_own_row():
    closed = {(0,): D2.table[0,], (near(0),): {(0,): 5, (1,): -3}}
    asked = problem(Operator("A", 1, closed), [(F, D)])
    found = matrix(asked, only_member(asked, (2,)))
    assert found.mid.toarray().tolist() == [[5, -3, 0], [-1, 2, -1], [0, 0, 1]]


def test_only_a_member_that_fails_is_a_failure():
    asked = problem(D2 + Between(0, 3) * AHEAD)
    assert one_grid.failure(asked, Member((2,), [(True,), (False,), (True,)])) is None
    member = Member((2,), [(False,), (True,), (False,)])
    found = one_grid.failure(asked, member)
    assert (found.member, *found.entry[:3]) == (member, (1,), (2,), -1)
    assert 0 < found.entry.error < 1e-9


def test_undecided_is_no_failure(monkeypatch):
    monkeypatch.setattr(inverse, "check", lambda _: undecided())
    assert one_grid.failure(problem(-D2), Member((2,), [()] * 3)) is None


@pytest.mark.parametrize("cells", [(3, 2), (2, 3), (3,)], ids=str)
def test_a_grid_that_is_none_of_the_problems_is_refused(cells):
    asked = problem(Operator("A", 1, {(0, 0): {(0, 0): -1}}), least_cells=3)
    with pytest.raises(ProofError, match="none of the problem's"):
        one_grid.failure(asked, Member(cells, []))


def test_a_stencil_that_leaves_the_grid_is_not_folded_into_it():
    with pytest.raises(ProofError, match="leaves the grid"):
        one_grid.failure(problem(D2, F), Member((2,), [()] * 3))


def test_with_no_dirichlet_face_zero_row_sums_fail_only_if_all_members_have_them():
    assert one_grid.failure(problem(ROOT5 * D2, P), Member((2,), [])).entry is None
    asked = problem(D2 + Between(0, Fraction(1, 3)) * ONE, P)
    assert one_grid.failure(asked, Member((2,), [(False,)] * 2)) is None
    asked = problem(D2 + Between(-1, 0) * ONE, P)
    assert one_grid.failure(asked, Member((2,), [(True,), (False,)])).entry.value < 0


def test_a_singular_member_has_no_entry():
    member = Member((2,), [()] * 3)
    assert one_grid.failure(problem(D2 - 2 * ONE), member) == (member, None)


def test_a_cell_has_as_many_steps_as_the_period():
    asked = problem(Operator("A", 2, {(0,): {(0,): 5}, (1,): {(0,): 7}}))
    assert matrix(asked, only_member(asked, (2,))).mid.diagonal().tolist() == [1, 7, 5, 7, 1]


@pytest.mark.parametrize("place", [0, 1])
def test_a_root_or_a_row_sum_in_any_one_row_counts(place):
    a = Operator("A", 2, {(0,): D2.table[0,], (1,): D2.table[0,]})
    asked = problem(a + Operator("R", 2, {(place,): {(0,): -ROOT5}, (1 - place,): {}}), P)
    member = only_member(asked, (1,))
    assert not matrix(asked, member).rational
    assert one_grid.failure(asked, member).entry.value < 0


@pytest.mark.parametrize(("period", "layers"), [(1, 0), (1, 5), (2, 7), (5, 1)])
def test_a_grid_is_singular_just_if_it_lacks_the_one_place_with_a_row_sum(period, layers):
    along = places.TableAxis(period, layers, has_two_ends=True, has_faces=True).places
    for chosen in along:
        table = {(place,): {(0,): int(place == chosen)} for place in along}
        problem = Problem(Family(Operator("A", period, table)), (("free", "free"),))
        for cells in range(1, 15):
            rows = one_grid.rows(problem, Member((cells,), [()] * (period * cells + 1)))
            assert problem.is_singular_on((cells,)) is not any(rows)
        assert problem.is_singular_on((10**30,)) is problem.is_singular
