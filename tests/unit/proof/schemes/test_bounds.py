"""The bound term by term is the most that any member gives, and Z R >= 0 is checked exactly."""

from collections import defaultdict
from fractions import Fraction
from itertools import product

import pytest
from flint import fmpq
from hypothesis import given
from hypothesis import strategies as st

from spec.proof import ProofError
from spec.proof.exact.field import ROOT5
from spec.proof.exact.stencils import Operator
from spec.proof.schemes import bounds
from spec.proof.schemes.families import Between, Family, Term
from spec.stencils import field

from .certificates import P, check, problem
from .test_corners_and_faces import D2, ONE, OWN, SLOPE, TINY, H, exact, same_at_every_node

STEPS = st.integers(-1, 1)
ROWS = st.dictionaries(STEPS, st.integers(-3, 3))
TERMS = st.tuples(
    st.lists(st.integers(-3, 3), min_size=2, max_size=2).map(sorted),
    st.dictionaries(STEPS, ROWS, min_size=1, max_size=2),
)


def operator(row):
    return Operator("A", 1, {(0,): {(step,): value for step, value in row.items()}})


@given(ROWS, st.lists(TERMS, max_size=2), st.dictionaries(STEPS, st.integers(0, 3), max_size=2))
def test_it_is_the_greatest_over_all_choices_of_the_ends(fixed, terms, weights):
    made = (Term(Between(*ends), {(s,): operator(r) for s, r in of.items()}) for ends, of in terms)
    row = bounds.of_a_place(Family(operator(fixed), tuple(made)), (0,))
    found = bounds.greatest(exact({(j,): w for j, w in weights.items()}), defaultdict(lambda: row))
    values = sorted({(n, j + s) for n, (_, of) in enumerate(terms) for s in of for j in weights})

    def entry(column, j, value):
        shares = (
            value[n, j + s] * r.get(column - j, 0)
            for n, (_, of) in enumerate(terms)
            for s, r in of.items()
        )
        return fixed.get(column - j, 0) + sum(shares)

    members = [
        dict(zip(values, v, strict=True)) for v in product(*(terms[n][0] for n, _ in values))
    ]
    for column in range(-2, 3):
        sums = (sum(w * entry(column, j, value) for j, w in weights.items()) for value in members)
        assert found.get((column,), 0) == max(sums)


def test_a_value_that_two_rows_share_cancels_and_two_values_do_not():
    a, weights = field(0, 1), exact({(0,): 1, (1,): 1})
    for other, most in (a, 0), (field(0, 1), 1):
        row = bounds.of_a_place(a.at(1) * operator({1: 1}) - other * ONE, (0,))
        assert bounds.greatest(weights, defaultdict(lambda row=row: row)).get((1,), 0) == most


@pytest.mark.parametrize(
    ("sizes", "left_out"),
    [
        ([1] * 7, 6),
        ([1, 2, 2, 2, 2, 2, 2], 0),
        ([3, 3, 3, ROOT5, 3, 3, Fraction(9, 4)], 3),
        ([-3, 3, 3, 3, 2, 3, 3], 4),
    ],
    ids=str,
)
def test_of_seven_terms_the_narrowest_has_no_corners(sizes, left_out):
    """Term n has the entries 1 and -1, at offsets of its own."""
    rows = (operator({-1 - n: -1, 1 + n: 1}) * size for n, size in enumerate(sizes))
    corners = bounds.of_the_corners(sum(Between(5, 6) * row for row in rows), (0,))
    values = [[corner.base[1 + n,] for corner in corners] for n in range(7)]
    assert [len(set(of_one)) for of_one in values] == [1 if n == left_out else 2 for n in range(7)]
    assert len(corners) == 64
    assert values[5 if left_out == 6 else 6][0] != values[5 if left_out == 6 else 6][1]


def test_a_terms_width_has_its_range_and_each_entry():
    wide = [Between(0, 3) * SLOPE] * 6  # of the width 6
    for last, is_split in [
        (Between(10, 12) * SLOPE, False),
        (Between(0, 1) * operator({0: 1, 1: -4}), False),
        (Between(-2, 2) * SLOPE, True),
        (Between(0, 2) * operator({0: 1, 1: -3}), True),
        (Between(0, 2) * operator({0: 3, 1: -1}), True),
    ]:
        assert (6 in bounds._widest(sum(wide) + last, (0,))) is is_split


def test_a_shared_term_has_no_corners():
    assert len(bounds.of_the_corners(field(1, 2).at(1) * SLOPE, (0,))) == 1


def test_one_pair_for_all_corners_must_serve_each():
    a = H + Between(-Fraction(1, 2), Fraction(1, 2)) * SLOPE + ONE
    highest = {(-1,): fmpq(-1, 2), (0,): 3, (1,): fmpq(-1, 2)}
    assert check(a, same_at_every_node(*[(OWN, highest)] * 2, direction=(0,)), faces=P)
    for offset in highest:
        false = OWN, highest | {offset: highest[offset] - TINY}
        with pytest.raises(ProofError, match="Z A <= L M fails"):
            check(a, same_at_every_node(false, false, direction=(0,)), faces=P)


MIXED = {(0,): 4, (1,): 1}, {(-1,): -4, (0,): 11, (1,): -1, (2,): -1}  # for H + I


@pytest.mark.parametrize("offset", [(0,), (1,), (2,)])
def test_z_r_may_be_zero_and_no_less_in_any_column(offset):
    rows = same_at_every_node(MIXED, direction=(0,))
    true = {(-1,): 4, (0,): -1, (1,): Fraction(1, 4), (2,): 0}
    assert check(H + ONE, rows, faces=P, rhs=Operator("R", 1, {(0,): true}))
    false = true | {offset: true[offset] - Fraction(1, 10**40)}
    with pytest.raises(ProofError, match="Z R >= 0 fails in the column"):
        check(H + ONE, rows, faces=P, rhs=Operator("R", 1, {(0,): false}))


def test_z_r_is_checked_for_a_later_corner_too():
    a = H + ONE + Between(0, Fraction(1, 9)) * SLOPE
    loose = {(0,): 99, (-1,): -1, (1,): fmpq(-1, 2)}
    rhs, mixed = operator({-1: 4, 0: -1, 1: 1}), (MIXED[0], loose)
    assert check(a, same_at_every_node(mixed, mixed, direction=(0,)), faces=P, rhs=rhs)
    with pytest.raises(ProofError, match="Z R >= 0 fails"):
        check(a, same_at_every_node(mixed, (OWN, loose), direction=(0,)), faces=P, rhs=rhs)


@pytest.mark.parametrize("way", [1, -1])
def test_a_root_in_r_is_taken_from_below(way):
    rhs = Operator("R", 1, {(0,): {(0,): way * ROOT5}})
    minus_r = bounds.of_minus_r(problem(H, rhs=rhs))[0,].base[0,]
    assert minus_r == {1: -bounds.ROOT5_BELOW, -1: bounds.ROOT5_ABOVE}[way]


def test_on_a_dirichlet_face_r_has_the_row_of_a():
    a = Operator("A", 1, {(0,): D2}, boundary=7)
    assert bounds.of_minus_r(problem(a, rhs=ONE))[None] == ({(0,): -7}, {})
    assert bounds.of_minus_r(problem(a)) == {}
