"""The checker of Z A <= L M refuses each false input, and looks at every class of row."""

from contextlib import suppress
from fractions import Fraction
from itertools import product

import pytest
from flint import fmpq
from hypothesis import given
from hypothesis import strategies as st

from spec.proof import ProofError
from spec.proof.exact import mmatrix
from spec.proof.exact.field import ROOT5
from spec.proof.exact.places import TableAxis, near
from spec.proof.exact.stencils import Operator, moved
from spec.proof.schemes import bounds, combined_rows
from spec.proof.schemes.bounds import ROOT5_ABOVE, ROOT5_BELOW

from ..exact import drawn
from .certificates import Certificate, check, problem

TINY = fmpq(1, 10**40)
STEPS = [(1, 0), (-1, 0), (0, 1), (0, -1)]
CENTRE = (0, 0)
CROSS = {CENTRE: 4} | dict.fromkeys(STEPS, -1)
A = Operator("A", 1, {CENTRE: CROSS})


def certificate(z_row=None, l_row=CROSS, **changes):
    """The same rows at every node. By default Z = M = I and L = A."""
    rows = [{o: fmpq(v) for o, v in row.items()} for row in (z_row or {CENTRE: 1}, l_row)]
    return Certificate(Fraction(0), 0, 1, (1, 0), lambda *_: rows)._replace(**changes)


def test_an_m_matrix_is_its_own_certificate():
    assert check(A, certificate()) == 4**2
    assert check(A, certificate(), least_cells=3) == 3**2
    assert check(A, certificate({CENTRE: fmpq(1, 2)}, {o: fmpq(v, 2) for o, v in CROSS.items()}))


@pytest.mark.parametrize("epsilon", [Fraction(-1, 10**30), Fraction(1, 4)])
def test_epsilon_must_make_m_an_m_matrix_with_positive_row_sums(epsilon):
    with pytest.raises(ProofError, match="must be at least 0 and below 1/4"):
        check(A, certificate(epsilon=epsilon))


def test_epsilon_may_be_just_below_its_limit():
    with pytest.raises(ProofError, match="Z A <= L M fails"):
        check(A, certificate(epsilon=Fraction(1, 4) - Fraction(1, 10**30)))


def test_the_row_sums_of_a_are_checked():
    with pytest.raises(ProofError, match="row sum"):
        check(Operator("A", 1, {CENTRE: CROSS | {CENTRE: 3}}), certificate())
    with pytest.raises(ProofError, match="not positive on the boundary"):
        check(Operator("A", 1, {CENTRE: CROSS}, boundary=0), certificate())


@pytest.mark.parametrize("offset", [CENTRE, *STEPS], ids=str)
def test_one_false_entry(offset):
    with pytest.raises(ProofError, match=r"Z is negative at offset .*, at node \(1, 1\) of the"):
        check(A, certificate({CENTRE: 1, offset: -TINY}, z_radius=1))
    with pytest.raises(ProofError, match="Z A <= L M fails"):
        check(A, certificate(l_row=CROSS | {offset: CROSS[offset] - TINY}))
    assert check(A, certificate({offset: 0} | {CENTRE: 1}, z_radius=1))


@pytest.mark.parametrize("offset", STEPS, ids=str)
def test_l_may_be_zero_off_its_diagonal_and_no_more(offset):
    back = (-offset[0], -offset[1])
    assert check(A, certificate(l_row=CROSS | {offset: 0}, direction=back))
    with pytest.raises(ProofError, match="L is positive"):
        check(A, certificate(l_row=CROSS | {offset: TINY}, direction=back))
    with pytest.raises(ProofError, match="L has no link in the direction"):
        check(A, certificate(l_row=CROSS | {offset: 0}, direction=offset))


@pytest.mark.parametrize("direction", [CENTRE, (0.5, 0.5)], ids=str)
def test_a_direction_must_lead_somewhere(direction):
    with pytest.raises(ProofError, match="no link"):
        check(A, certificate(direction=direction))


def test_a_direction_is_weighed_along_all_axes():
    a = Operator("A", 1, {CENTRE: {CENTRE: 1, (1, -1): -1}})
    assert check(a, certificate(l_row={CENTRE: 1, (1, -1): -1}, direction=(2, 1)))
    with pytest.raises(ProofError, match="no link"):
        check(a, certificate(l_row={CENTRE: 1, (1, -1): -1}, direction=(1, 1)))


def test_the_first_entry_of_l_counts_too():
    with pytest.raises(ProofError, match="L is positive"):
        check(A, certificate(l_row={(0, 1): 0} | CROSS | {(0, 1): TINY}))


@pytest.mark.parametrize(("small", "large"), [({(3,): TINY}, {}), ({}, {(3,): -TINY})])
def test_a_column_that_only_one_product_reaches(small, large):
    with pytest.raises(ProofError, match=r"fails in the column of node \(3,\)"):
        combined_rows._check_below("Z A <= L M", small, large)


def test_an_entry_that_only_one_side_has():
    with pytest.raises(ProofError, match=r"fails in the column of node \(2, 2\)"):
        check(A, certificate(l_row=CROSS | {(1, 1): -TINY}))
    with pytest.raises(ProofError, match=r"fails in the column of node \(2, 2\)"):
        check(Operator("A", 1, {CENTRE: CROSS | {(1, 1): Fraction(1, 10**40)}}), certificate())


@pytest.mark.parametrize("step", STEPS, ids=str)
def test_a_row_must_keep_to_its_radius_and_to_the_grid(step):
    far = (2 * step[0], 2 * step[1])
    with pytest.raises(ProofError, match="Z passes its radius"):
        check(A, certificate({CENTRE: 1, step: 0}))
    with pytest.raises(ProofError, match="L passes its radius"):
        check(A, certificate(l_row=CROSS | {far: 0}))
    with pytest.raises(ProofError, match="Z leaves the grid"):
        check(A, certificate({CENTRE: 1, far: 0}, z_radius=2))
    with pytest.raises(ProofError, match="L leaves the grid"):
        check(A, certificate(l_row=CROSS | {far: 0}, l_radius=2))


@pytest.mark.parametrize("offset", [(0,), (0, 0, 0), (0, 0.5)], ids=str)
def test_an_offset_that_is_none_is_refused(offset):
    with pytest.raises((ProofError, ValueError)):
        check(A, certificate(l_row=CROSS | {offset: 0}))


@pytest.mark.parametrize("value", [1.0, float("nan")])
def test_a_float_is_refused(value):
    with pytest.raises(ProofError, match=r"Z has .* which is not exact"):
        check(A, certificate(rows=lambda *_: ({CENTRE: value}, {})))


def test_a_direction_of_another_dimension_is_refused():
    with pytest.raises(ProofError, match="not one for 2 axes"):
        check(A, certificate(direction=(1,)))


def test_a_must_stay_in_the_grid_even_in_a_row_that_z_leaves_out():
    """Z takes each node's row from its left neighbour. So none reads the last interior row."""
    a = Operator("A", 1, {(0,): {(0,): 1, (2,): -1}})
    rows = {(-1,): fmpq(1)}, {(1,): fmpq(-1)}
    with pytest.raises(ProofError, match="A leaves the grid along axis 0"):
        check(a, Certificate(Fraction(0), 1, 1, (1,), lambda *_: rows))


@pytest.mark.parametrize("way", [1, -1])
def test_an_entry_with_a_root_is_bounded_from_above(way):
    assert ROOT5_BELOW**2 < 5 < ROOT5_ABOVE**2
    a = Operator("A", 1, {CENTRE: CROSS | {CENTRE: 9 + way * 2 * ROOT5}})
    low, high = sorted(9 + way * 2 * root for root in (ROOT5_BELOW, ROOT5_ABOVE))
    assert check(a, certificate(l_row=CROSS | {CENTRE: high}))
    with pytest.raises(ProofError, match="fails"):
        check(a, certificate(l_row=CROSS | {CENTRE: low}))


@given(drawn.operators(), st.data())
def test_both_products_are_those_of_the_whole_matrices(a, data):
    last = (6,) * a.dim
    node = data.draw(st.tuples(*[st.integers(1, 5)] * a.dim))
    offsets = product((-1, 0, 1), repeat=a.dim)
    weights = {offset: fmpq(data.draw(st.integers(-9, 9))) for offset in offsets}
    epsilon = fmpq(1, 7)

    def entry_of_m(row, column):
        distance = sum(abs(i - j) for i, j in zip(row, column, strict=True))
        is_interior = 0 < min(row) <= max(row) < 6
        return 1 if distance == 0 else -epsilon if distance == 1 and is_interior else 0

    def entry_of_a(row, column):
        value = a.row(row, last).get(tuple(j - i for i, j in zip(row, column, strict=True)))
        return int(value.to_list()[0]) if value else 0

    asked = problem(a)
    rows = combined_rows._Rows(asked, epsilon, (1,) * a.dim)
    l_m = rows._times_m(combined_rows._by_node(weights, node), last)
    of_a = bounds.of_a(asked)
    z_a = bounds.greatest(weights, {at: of_a[asked.place(moved(node, at), last)] for at in weights})
    for found, entry in (l_m, entry_of_m), (combined_rows._by_node(z_a, node), entry_of_a):
        with suppress(ProofError):  # a drawn stencil may leave the grid
            for column in product(range(7), repeat=a.dim):
                terms = (w * entry(moved(node, offset), column) for offset, w in weights.items())
                assert found.get(column, 0) == sum(terms)


def test_m_makes_room_for_a_positive_entry_but_not_through_a_boundary_node():
    """A has 1/16 two steps on, where L M has ε times L's link, if the node between is interior."""
    stencil = {(0,): 2, (1,): -2, (2,): Fraction(1, 16)}
    table = {(0,): stencil, (near(1),): stencil, (near(1, far_end=True),): {(0,): 2, (1,): -2}}
    rows = {(0,): fmpq(1)}, {(0,): fmpq(0), (1,): fmpq(-1)}
    a = Operator("A", 1, table)

    def with_diagonal(value, epsilon):
        return Certificate(epsilon, 0, 1, (1,), lambda *_: (rows[0], {(0,): value, (1,): fmpq(-1)}))

    with pytest.raises(ProofError, match=r"column of node \(0,\)"):  # where L M has -2ε
        check(a, with_diagonal(fmpq(2), Fraction(1, 16)))
    both_ways = {place: row | {(-1,): -1, (0,): 3} for place, row in table.items()}
    assert check(Operator("A", 1, both_ways), with_diagonal(fmpq(3), Fraction(1, 16)))
    with pytest.raises(ProofError, match=r"column of node \(3,\)"):
        check(Operator("A", 1, both_ways), with_diagonal(fmpq(3), Fraction(1, 17)))


def seen_from(node, last, axis, z_radius, l_radius):
    """All that a row's conditions read: places, boundary nodes and the ends of the grid."""

    def along(i, n):
        def kind(j):
            return "outside" if not 0 <= j <= n else "boundary" if j in (0, n) else "interior"

        near_by = range(i - z_radius, i + z_radius + 1)
        places = [axis.place(j, n) if kind(j) == "interior" else kind(j) for j in near_by]
        return *places, *map(kind, range(i - l_radius, i + l_radius + 1))

    return tuple(map(along, node, last))


@given(
    axis=st.builds(TableAxis, st.integers(1, 3), st.integers(0, 4), st.booleans()),
    z_radius=st.integers(0, 3),
    l_radius=st.integers(0, 5),
    least_cells=st.integers(1, 9),
    dim=st.integers(1, 2),
)
def test_the_classes_are_all_the_rows_of_whole_grids(axis, z_radius, l_radius, least_cells, dim):
    assert_all_rows_are_checked(axis, z_radius, l_radius, least_cells, dim)


@pytest.mark.parametrize(("layers", "z_radius", "l_radius"), [(2, 2, 0), (0, 0, 4), (3, 0, 0)])
def test_each_radius_counts_for_the_classes(layers, z_radius, l_radius):
    axis = TableAxis(period=1, layers=layers, has_two_ends=True)
    assert_all_rows_are_checked(axis, z_radius, l_radius, least_cells=1, dim=1)


def assert_all_rows_are_checked(axis, z_radius, l_radius, least_cells, dim):
    a = Operator("A", axis.period, {p: {} for p in product(axis.places, repeat=dim)})
    empty = Certificate(Fraction(0), z_radius, l_radius, (1,) * dim, lambda *_: ({}, {}))
    checked = []
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(combined_rows._Rows, "check", lambda _, pairs, *at: checked.append(at))
        check(a, empty, least_cells=least_cells)

    def views(rows):
        return {seen_from(*row, axis, z_radius, l_radius) for row in rows}

    lengths = range(axis.period * least_cells, 45, axis.period)
    on_a_line = views(((i,), (last,)) for last in lengths for i in range(1, last))
    assert views(checked) == set(product([view for (view,) in on_a_line], repeat=dim))
    assert all(n in lengths for _, last in checked for n in last)


@given(drawn.operators(), st.integers(1, 2))
def test_what_is_accepted_of_a_drawn_table_is_true_of_its_whole_matrices(a, least_cells):
    """L is offered as A without its positive links, which is right only if it has none."""

    def rows(node, last):
        row = {offset: fmpq(int(v.to_list()[0])) for offset, v in a.row(node, last).items()}
        return {(0,) * a.dim: fmpq(1)}, {o: v for o, v in row.items() if v < 0 or not any(o)}

    try:
        check(a, Certificate(Fraction(0), 0, 2, (1,) * a.dim, rows), least_cells=least_cells)
    except ProofError:
        return
    for last in drawn.grids(a, least_cells):
        assert mmatrix.is_m_matrix(a.matrix(last))
