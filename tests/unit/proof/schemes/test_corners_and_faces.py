"""Each condition that a family, or a face, adds to the checker of Z A <= L M has a false input."""

from fractions import Fraction

import pytest
from flint import fmpq

from spec.proof import ProofError
from spec.proof.exact.places import near
from spec.proof.exact.stencils import Operator, along_each_axis, by_symmetry
from spec.proof.schemes import bounds, combined_rows
from spec.proof.schemes.families import Between

from .certificates import Certificate, D, F, P, check, listed, problem

TINY = fmpq(1, 10**40)
D2 = {(-1,): -1, (0,): 2, (1,): -1}
H = by_symmetry("H", 1, {(0,): D2, (near(0),): {(0,): 2, (1,): -2}})
SLOPE = Operator("D", 1, {(0,): {(-1,): -1, (1,): 1}})
ONE = Operator("I", 1, {(0,): {(0,): 1}})
OWN = {(0,): 1}
HALF = fmpq(1, 2)


def exact(row):
    return {offset: fmpq(value) for offset, value in row.items()}


def same_at_every_node(*pairs, direction=(1,), epsilon=0):
    rows = [(exact(z_row), exact(l_row)) for z_row, l_row in pairs]
    return Certificate(Fraction(epsilon), 1, 2, direction, lambda *_: rows)


def own_rows(a, faces, direction, change=lambda node, last, pair: pair):
    """Z = M = I and L = A, but for a `change`."""
    asked = problem(a, faces)

    def rows(node, last):
        corners = bounds.of_the_corners(asked.family, asked.place(node, last))
        return [change(node, last, ({(0,) * a.dim: fmpq(1)}, row.base)) for row in corners]

    return Certificate(Fraction(0), 1, 1, direction, rows)


DRIFTING = H + Between(-Fraction(1, 2), Fraction(1, 2)) * SLOPE
LOW, HIGH = (D2 | {(-1,): -1 - drift, (1,): -1 + drift} for drift in (-HALF, HALF))


def test_each_corner_needs_its_own_pair_and_in_its_order():
    assert check(DRIFTING, same_at_every_node((OWN, LOW), (OWN, HIGH))._replace(l_radius=1))
    for pairs in [(LOW, LOW), (HIGH, HIGH), (HIGH, LOW)]:
        with pytest.raises(ProofError, match="Z A <= L M fails"):
            check(DRIFTING, same_at_every_node(*((OWN, row) for row in pairs)))
    for count in (0, 1, 3):
        with pytest.raises(ProofError, match=f"2 extreme cases have {count} pairs"):
            check(DRIFTING, same_at_every_node(*[(OWN, D2)] * count))


@pytest.mark.parametrize("false", [{(0,): 1, (1,): -TINY}, {(0,): 1, (2,): 0}])
def test_the_signs_and_entries_of_a_later_corner_are_checked_too(false):
    with pytest.raises(ProofError, match=r"Z (is negative|passes its radius)"):
        check(DRIFTING, same_at_every_node((OWN, LOW), (false, HIGH)))


@pytest.mark.parametrize("column", [(0,), (2,)])
def test_another_nodes_row_counts_with_its_highest_entry_at_each_offset(column):
    """Z takes the next node's row alone. That node may choose either corner, and so any mean."""
    a = DRIFTING + Between(0, 1) * ONE
    assert bounds.of_a_place(a, (0,)).base == {(-1,): -HALF, (0,): 3, (1,): -HALF}
    mixed = {(0,): 8, (1,): 1}
    true = [
        {(-1,): 8 * r[-1,], (0,): 24 - HALF, (1,): 8 * r[1,] + 3, (2,): -HALF} for r in (LOW, HIGH)
    ]
    assert check(a, same_at_every_node(*((mixed, r) for r in true), direction=(0,)), faces=P)
    false = [row | {column: row[column] - TINY} for row in true]
    with pytest.raises(ProofError, match="Z A <= L M fails"):
        check(a, same_at_every_node(*((mixed, r) for r in false), direction=(0,)), faces=P)


def test_the_least_row_sum_of_any_member_counts_though_its_corner_is_left_out():
    a = H + Between(-Fraction(1, 10**30), 1) * ONE
    with pytest.raises(ProofError, match=r"row sum -1/10+ < 0 at position \(0,\)"):
        check(a, own_rows(a, D, (1,)))


def test_the_row_sum_on_a_face_counts_only_if_that_is_free():
    a = by_symmetry("A", 1, {(0,): D2, (near(0),): {(0,): 1, (1,): -2}})
    assert check(a, own_rows(a, D, (1,)))
    with pytest.raises(ProofError, match=r"row sum -1 < 0 at position \(near\(0\),\)"):
        check(a, own_rows(a, [(F, D)], (1,)), faces=[(F, D)])


@pytest.mark.parametrize("way", [1, -1])
def test_the_direction_must_lead_to_a_dirichlet_face(way):
    faces = [(F, D)[::way]]
    assert check(H, own_rows(H, faces, (way,)), faces=faces)
    with pytest.raises(ProofError, match="no link in the direction"):
        check(H, own_rows(H, faces, (-way,)), faces=faces)


@pytest.mark.parametrize("axis", [0, 1])
def test_the_direction_must_not_run_round_a_periodic_axis(axis):
    """Links along that axis alone would leave each ring of nodes singular."""
    a = along_each_axis(H, 2)
    faces = [(P, P), (D, D)][:: 1 - 2 * axis]
    assert check(a, own_rows(a, faces, (axis, 1 - axis)), faces=faces)
    with pytest.raises(ProofError, match="runs along a periodic axis"):
        check(a, own_rows(a, faces, (1 - axis, axis)), faces=faces)


@pytest.mark.parametrize("faces", [F, P])
@pytest.mark.parametrize("step", [(1, 0), (-1, 0), (0, 1), (0, -1)], ids=str)
def test_with_no_dirichlet_face_l_links_each_neighbour(step, faces):
    a = along_each_axis(H, 2)
    assert check(a, own_rows(a, faces, (0, 0)), faces=faces)

    def without_that_link(node, last, pair):
        return pair[0], {offset: value * (offset != step) for offset, value in pair[1].items()}

    with pytest.raises(
        ProofError, match=rf"no link to the neighbour at offset \({step[0]}, {step[1]}"
    ):
        check(a, own_rows(a, faces, (0, 0), without_that_link), faces=faces)


def test_with_no_dirichlet_face_z_keeps_each_nodes_own_row():
    """Or else a positive row sum might be lost."""
    pair = {(1,): 1, (-1,): 1}, {(-2,): -1, (-1,): 0, (0,): -2, (1,): 0, (2,): -1}
    with pytest.raises(ProofError, match="Z is zero on its diagonal"):
        check(H, same_at_every_node(pair, direction=(0,)), faces=P)


@pytest.mark.parametrize("faces", [D, P])
def test_a_row_needs_no_link_if_each_member_has_a_positive_sum_there_and_z_keeps_it(faces):
    assert check(ONE, same_at_every_node((OWN, OWN), direction=(0,)), faces=faces)
    with pytest.raises(ProofError, match="no link"):
        check(Between(0, 1) * ONE, same_at_every_node((OWN, OWN), direction=(0,)), faces=faces)
    with pytest.raises(ProofError, match=r"no link|zero on its diagonal"):
        check(ONE, same_at_every_node(({(0,): 0}, OWN), direction=(0,)), faces=faces)


def test_on_a_free_face_m_has_a_row_of_its_own_that_stays_in_the_grid():
    rows = combined_rows._Rows(problem(H, [(F, D)]), fmpq(1, 4), (1,))
    assert rows._times_m({(0,): 1}, (3,)) == {(0,): 1, (1,): fmpq(-1, 4)}
    assert rows._times_m({(3,): 1}, (3,)) == {(3,): 1}
    rows = combined_rows._Rows(problem(H, F), fmpq(1, 4), (1,))
    assert rows._times_m({(3,): 1}, (3,)) == {(3,): 1, (2,): fmpq(-1, 4)}


def test_z_may_take_a_dirichlet_row_which_has_the_operators_own_diagonal():
    a = Operator("A", 1, {(0,): D2}, boundary=7)
    assert bounds.of_a(problem(a))[None] == ({(0,): 7}, {})


def test_the_certificate_has_each_class_and_no_other():
    asked = problem(H)
    true = listed(asked, own_rows(H, D, (1,)))
    for key in true.pairs:
        others = {other: pairs for other, pairs in true.pairs.items() if other != key}
        with pytest.raises(ProofError, match="1 extreme cases have 0 pairs"):
            combined_rows.check(asked, true._replace(pairs=others))
    with pytest.raises(ProofError, match="a class that no grid has"):
        combined_rows.check(asked, true._replace(pairs=true.pairs | {((0, 0, 2),): []}))


def test_progress_is_told_of_each_class():
    told = []
    combined_rows.check(
        problem(H), listed(problem(H), own_rows(H, D, (1,))), lambda *at: told.append(at)
    )
    assert told == [(done, 4) for done in range(1, 5)]
