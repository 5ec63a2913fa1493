"""A field is one function in all of its uses, and a step has a second table."""

from fractions import Fraction

import pytest

from spec.proof import ProofError
from spec.proof.exact.field import ROOT5, surd
from spec.proof.exact.places import near
from spec.proof.exact.stencils import Operator, along_each_axis, exact
from spec.proof.schemes import families, limits, one_grid, problems, theorems
from spec.proof.schemes.families import Between, Term
from spec.proof.schemes.one_grid import Entry, Failure, Member
from spec.stencils import field

from .certificates import D, F, P, listed, problem
from .test_corners_and_faces import ONE, SLOPE, H, own_rows

A = field(1, 2)
END = near(0, far_end=True)


def factors(family):
    """For each term, by the offset: the number that multiplies I."""
    return [
        {offset: operator.table[0,].get((0,), surd(0)) for offset, operator in t.operators.items()}
        for t in family.terms
    ]


@pytest.mark.parametrize(
    ("make", "constant", "by_step"),
    [
        (lambda: A, 0, {0: 1}),
        (lambda: A.at(2).at(-3), 0, {-1: 1}),
        (lambda: A.at((1,)) + A.at([1]), 0, {1: 2}),
        (lambda: (A + A.at(1)) / 2, 0, {0: Fraction(1, 2), 1: Fraction(1, 2)}),
        (lambda: 3 - A.at(-1) * ROOT5, 3, {-1: -ROOT5}),
        (lambda: 2 * (A - 5).at(1), -10, {1: 2}),
        (lambda: sum([A, A.at(1), 1]) - A.at(0) / 4, 1, {0: Fraction(3, 4), 1: 1}),
        (lambda: -(A + 1) + (A.at(1) + 2 + 4), 5, {0: -1, 1: 1}),
    ],
)
def test_fields_add_move_and_take_factors(make, constant, by_step):
    coefficient = make()
    family = coefficient * ONE
    assert factors(family) == [{(step,): surd(value) for step, value in by_step.items()}]
    assert (family.name, family.fixed) == ("I", constant * ONE)
    assert family.terms[0].coefficient == Between(1, 2)
    assert ONE * coefficient == family


def test_a_field_is_one_term_in_any_sum_and_another_with_its_range_is_not():
    other = field(1, 2)
    family = A * ONE + Between(0, 1) * ONE + other.at(1) * ONE
    total = 2 * family + A.at(-1) * ONE - family
    one, two = surd(1), surd(2)
    assert factors(total) == [{(-1,): one, (0,): one}, {(0,): two}, {(1,): one}, {(0,): -one}]
    assert total.fields == {0: "field 1", 2: "field 2"}
    assert family.fields == {2: "the field"}
    assert len(((A + other) * ONE).terms) == 2


def test_the_axes_share_a_field_and_no_between():
    line = (A.at(-1) + A) * SLOPE + Between(0, 1) * ONE
    shared, *own = families.along(line, [0, 1], dim=2).terms
    along_x, along_y = ({(-1, 0): -1, (1, 0): 1}, {(0, -1): -1, (0, 1): 1})
    assert {offset: a.table[0, 0] for offset, a in shared.operators.items()} == {
        (-1, 0): exact(along_x),
        (0, -1): exact(along_y),
        (0, 0): exact(along_x | along_y),
    }
    assert [term.is_shared for term in (shared, *own)] == [True, False, False]


@pytest.mark.parametrize("offset", [(0, 1), (-1, 0), (1, 1)], ids=str)
def test_a_value_along_any_one_axis_is_shared(offset):
    [term] = (A.at(*offset) * along_each_axis(ONE, 2)).terms
    assert (term.is_shared, list(term.operators)) == (True, [offset])


@pytest.mark.parametrize(
    ("make", "error", "cause"),
    [
        (lambda: field(2, 1), ValueError, "low must not be above high"),
        (lambda: field(1, 1.5), ValueError, "a float"),
        (lambda: A.at(Fraction(1, 2)), TypeError, "for a midpoint take a mean"),
        (lambda: A.at(1, 0.5), TypeError, "a whole number of steps"),
        (lambda: A.at([True]), TypeError, "a whole number of steps"),
        (lambda: A.at(), TypeError, "a whole number of steps"),
        (lambda: A.at((1,), 1), TypeError, "a whole number of steps"),
        (lambda: A.at(1).at(0, 1), ValueError, r"offset \(1,\), which must have 2 steps"),
        (lambda: A.at(0, 1) * H, ValueError, r"offset \(0, 1\), which must have 1 steps"),
        (lambda: H * A, TypeError, r"may mean H applied to b u.*type field\(...\) \* H"),
        (lambda: A * A, TypeError, "a term takes one field"),
        (lambda: A * Between(0, 1), TypeError, "a term takes one field"),
        (lambda: A * (A * H), TypeError, "a term takes one field"),
        (lambda: Between(0, 1) * A, TypeError, "a factor must be an exact number"),
        (lambda: A + H, TypeError, "multiply it by an operator first"),
        (lambda: A + A * H, TypeError, "multiply it by an operator first"),
        (lambda: H - A, TypeError, "multiply it by an operator first"),
        (lambda: A + Between(0, 1), TypeError, "multiply it by an operator first"),
        (lambda: A * 0.5, ValueError, "a float"),
        (lambda: A / A, TypeError, "a divisor must be an exact number"),
        (lambda: A / 0, ZeroDivisionError, "by zero"),
    ],
)
def test_what_has_no_meaning_is_refused(make, error, cause):
    with pytest.raises(error, match=cause):
        make()


def test_a_field_prints_as_it_is_typed_and_a_family_with_each_offset():
    assert str(A) == "field(1, 2)"
    assert str(3 - A.at(0, 1) / 2 + A) == "-field(1, 2).at(0, 1)/2 + field(1, 2) + 3"
    assert str((A.at(-1) + A) * ONE + Between(0, 3) * ONE).splitlines()[3::3] == [
        "plus the field, between(1, 2), at the offset (-1,), times I, of period 1:",
        "plus the field, between(1, 2), at the offset (0,), times I, of period 1:",
        "plus between(0, 3) times I, of period 1:",
    ]


def test_each_value_of_a_field_takes_its_own_end_in_a_row_sum():
    assert problem((A - 3 * A.at(1)) * ONE).row_sums((0,)) == (surd(1 - 6), surd(2 - 3))


@pytest.mark.parametrize("way", [-1, 1])
def test_a_value_must_be_in_the_grid_unless_its_stencil_is_empty(way):
    assert problems.misfit(problem(A.at(way) * ONE)) is None
    assert problems.misfit(problem(A.at(3 * way) * ONE, P)) is None
    assert problems.misfit(problem(A.at(2 * way) * ONE))[3] == 2 * way
    assert problems.misfit(problem(A.at(way) * ONE, F))[3] == way
    inside = Operator("I", 1, {(0,): {(0,): 1}, (near(0),): {}})
    assert problems.misfit(problem(A.at(way) * inside, F)) is None


def test_the_limits_count_a_fields_offsets_and_a_steps_stencils():
    wide = sum(A.at(step) for step in range(200)) * ONE + Between(0, 1) * ONE
    limits.check(problem(wide, P), 0, 199)
    with pytest.raises(ProofError, match="read at 201 offsets, and the limit is 200"):
        limits.check(problem(wide + field(1, 2).at(-1) * ONE, P), 0, 199)
    assert problem(ONE).reach == 0
    far = Operator("R", 1, {(0,): {(-7,): 1}})
    assert [problem(wide).reach, problem(H, rhs=far).reach, problem(far, rhs=H).reach] == [
        199,
        7,
        7,
    ]


def test_both_sides_of_a_step_get_the_same_places_and_dirichlet_rows():
    a = Operator("A", 2, {(0,): {(0,): 2}, (1,): {(0,): 3}}, boundary=5) * 1
    rhs = Operator("R", 3, {(i,): {(0,): 7} for i in (0, 1, 2, near(1))})
    asked = problem(families.Family(a, (Term(Between(0, 1), {(0,): ONE}),)), rhs=rhs)
    assert (asked.family.period, asked.family.layers, asked.rhs.boundary) == (6, 1, surd(5))
    assert all(side.table.keys() == asked.rhs.table.keys() for side in asked.family.operators)
    assert not problem(H, rhs=ONE).is_one_table_with_dirichlet_faces


def test_a_right_hand_side_must_fit():
    with pytest.raises(ProofError, match="H or its right-hand side leaves the grid"):
        problems.check_fit(problem(H, rhs=Operator("R", 1, {(0,): {(2,): 1}})))


def test_a_members_rows_read_each_value_at_its_own_node():
    """Node 2 of 3 is high. On a periodic axis, it is also the node before node 0."""
    asked = problem(A.at(-1) * ONE + 10 * A * ONE + Between(0, 100) * ONE, P)
    rows = one_grid.rows(asked, Member((3,), [(False, True), (False, False), (True, False)]))
    assert rows == [{(0,): surd(112)}, {(1,): surd(11)}, {(2,): surd(21)}]


def test_a_step_fails_only_by_an_entry_of_its_own():
    member = Member((2,), [()] * 3)
    a = Operator("A", 1, {(0,): {(0,): 4, (1,): 1}}, boundary=2)  # which is not monotone
    assert one_grid.failure(problem(a), member).entry.column == (2,)
    assert one_grid.failure(problem(a, rhs=a), member) is None
    entry = one_grid.failure(problem(a, rhs=a - Operator("E", 1, {(0,): {(-1,): 1}})), member).entry
    assert entry[:3] == ((1,), (0,), -1 / 4)


def test_a_statement_has_the_fields_and_the_step():
    def statement(a, faces, rhs):
        asked = problem(a, faces, rhs=rhs)
        rows = own_rows(a, faces, (int(faces == D),))
        return theorems.monotone(asked, listed(asked, rows)).statement

    a = H + ONE + field(0, 0).at(1) * ONE + Between(0, 1) * ONE
    assert statement(a, D, ONE).endswith(
        'has an inverse ≥ 0. Its step with the right-hand side R = "I" then keeps positivity: '
        "A⁻¹R ≥ 0, where R has the Dirichlet rows of A. That holds for any coefficients at each "
        'node: from 0 to 0 for the field, from 0 to 1 for "I".'
    )
    assert statement(H + ONE, P, ONE).endswith("then keeps positivity: A⁻¹R ≥ 0.")


def test_a_refutation_of_a_step_does_not_say_that_its_matrix_is_not_monotone():
    failure = Failure(Member((2,), []), Entry((1,), (0,), -0.5, 0))
    assert theorems.refutation(problem(H, rhs=ONE), failure) == (
        'On the grid of 2 cells, with Dirichlet faces, "H" does not keep positivity with the '
        'right-hand side R = "I": A⁻¹R has the entry -0.5 in the row of node (1,) and the column '
        "of node (0,)."
    )
