"""What an answer says is true of the operators that it names, and of the rows that it examined."""

import re
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from spec import stencils
from spec.proof.exact.field import ROOT5
from spec.stencils import Operator, ProofError, between, by_symmetry, decide, near, picture

from ...beyond.differences import D2, D4
from .test_decide import ONE, SLOPE, words

H = Operator("H", 1, {(0,): D2})
NAMED = {"H": H, "D": SLOPE, "I": ONE}
factors = st.fractions(-3, 3, max_denominator=4)
formulas = st.recursive(
    st.sampled_from(list(NAMED.values())),
    lambda parts: (
        st.builds(lambda a, b: a + b, parts, parts)
        | st.builds(lambda a, b: a - b, parts, parts)
        | st.builds(lambda c, a: c * a, factors, parts)
    ),
    max_leaves=5,
)


@given(formulas)
def test_an_operators_name_is_a_formula_that_gives_it(a):
    exact = re.sub(r"\d+", r"Fraction(\g<0>)", a.name)
    assert eval(exact, NAMED | {"Fraction": Fraction}).table == a.table


def test_names_read_as_they_were_typed():
    made = H - ONE, SLOPE / 10, H + H, -(H - ONE), H - 2 * ONE, (1 - ROOT5) * H
    assert [a.name for a in made] == ["H - I", "D/10", "H + H", "-(H - I)", "H - 2*I", "-(√5-1)*H"]
    for name in ("H+I", "H-I", "H−I", "H less I"):
        assert (2 * Operator(name, 1, H.table)).name == f"2*({name})"


def test_a_range_is_for_the_operator_that_is_named():
    statement = decide(H + between(-10, 10) * (SLOPE / 10)).statement
    assert 'scheme "H + D/10"' in statement
    assert 'from -10 to 10 for "D/10"' in statement
    assert '"H - I" is not monotone' in decide(H - ONE).statement


def test_a_coefficient_on_the_right_is_refused_unless_that_is_the_same():
    with pytest.raises(TypeError, match=r"D applied to b u, or b times D u"):
        SLOPE * between(-1, 1)
    assert ONE * between(0, 1) == between(0, 1) * ONE
    assert 2 * between(0, 1) == between(0, 2)


@pytest.mark.parametrize(("dim", "drift"), [(1, 0), (1, 1), (2, 0)])
def test_a_grid_on_which_every_member_is_singular_is_not_called_monotone(dim, drift):
    pictures = {(near(0),): picture("[1] -1"), (near(1),): D2, (0,): picture("-1 [3] -1")}
    line = by_symmetry("H", 1, pictures)
    if drift:
        line += between(0, 1) * by_symmetry("G", 1, pictures | {(0,): D2})
    a = stencils.along_each_axis(line, dim)
    answer = decide(a, faces="free")
    assert (answer.monotone, answer.least_cells) == (True, 4)
    assert "3 cells, with free faces" in words(answer)
    assert decide(a, 3, faces="free").statement.endswith("the matrix is singular.")
    with pytest.raises(ProofError, match="the matrix is singular"):
        stencils.prove_monotone(a, faces="free")


def test_the_rows_on_a_free_face_are_not_spoken_for():
    a = by_symmetry("H", 1, {(near(0),): picture("[7] -1"), (0,): D2})
    assert words(decide(a, faces="free")).startswith("Inside the free faces, the rows of H are ex")


def test_one_row_of_another_operator_is_not_taken_for_all():
    wall = by_symmetry("H", 1, {(near(1),): picture("-2 [3] -1"), (0,): D2})
    assert words(decide(wall)).startswith(
        "The rows of H are of −u″ inside, away from the layers. But for these nodes, at position "
        "(near(1),) the row is of −3/2 u_xx + u_x."
    )
    typo = by_symmetry("H", 1, {(near(1),): D2, (0,): picture("-1 [3] -1")})
    assert "another operator than −u″ at 1 of the 3 positions: at position (0,)" in words(
        decide(typo)
    )


@pytest.mark.parametrize(("a", "faces"), [(H + ONE, "periodic"), (H + between(0, 1) * ONE, None)])
def test_a_load_is_refused_where_no_order_can_be_proved(a, faces):
    with pytest.raises(ValueError, match="load is only for the order"):
        decide(a, faces=faces or "dirichlet", load=picture("1/12 [5/6] 1/12"))


def test_no_grid_is_said_to_pass_for_a_family():
    """On 2 cells there is one unknown, and it passes with any coefficient of this term."""
    far = by_symmetry("F", 1, {(near(1),): {}, (0,): picture("1 [0] 1")})
    text = words(decide(H + between(0, 2) * far, 2))
    assert "is not monotone" in text
    assert "no failure" not in text
    assert "no failure on 2, 3 cells" in words(decide(H + 2 * far, 2)).replace(" cells,", ",")


@pytest.mark.parametrize(("reaction", "is_monotone"), [(2, True), (3, True), (4, False)])
@pytest.mark.parametrize("period", [1, 2])
def test_a_periodic_search_may_go_on_to_a_larger_radius(reaction, is_monotone, period):
    """At 3 the operator is (H + 6)²/12. That is the very limit, which may stay undecided."""
    fourth_order = Operator("D4", period, {(i,): D4 for i in range(period)})
    answer = decide(fourth_order + reaction * ONE, faces="periodic")
    assert answer.monotone is is_monotone or (reaction, answer.monotone) == (3, None)


@pytest.mark.parametrize("a", [H, ONE])
def test_dirichlet_rows_that_are_not_positive_give_a_no(a):
    negative, zero = (decide(Operator("A", 1, a.table, boundary)) for boundary in (-1, 0))
    assert (negative.monotone, zero.monotone) == (False, False)
    assert (negative.entry.value, zero.entry) == (pytest.approx(-1), None)


def test_a_name_does_not_reach_the_terminal():
    assert "\x1b" not in str(decide(Operator("\x1b[2J", 1, (H + ONE).table)))


def test_operators_are_equal_by_their_rows_whatever_their_formulas():
    assert H + H == 2 * H != 3 * H
