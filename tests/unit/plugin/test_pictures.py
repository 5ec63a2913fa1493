"""A picture shows the stencil as it lies, and flags just the entries that differ or fail."""

from fractions import Fraction

import pytest

from spec.plugin import pictures, text_pictures
from spec.plugin.claims import Claim
from spec.plugin.exhibits import Exhibits, Picture
from spec.proof import ProofError
from spec.proof.exact import chain
from spec.proof.exact.pictures import picture
from spec.proof.exact.stencils import Operator

SKEWED = {(0, 0): "4.8", (-1, 0): "-5/2+1/2", (0, 1): "√5", (1, -1): "0"}
VALUES = picture(". √5 . \n -2 [24/5] .")


def test_x_runs_to_the_right_and_y_upward_and_the_words_stay_as_typed():
    [shown] = pictures.of_a_stencil("A", "knot", SKEWED, VALUES)
    assert shown.rows == [["", "√5", ""], ["-5/2+1/2", "4.8", ""], ["", "", "0"]]
    assert (shown.caption, shown.centre, shown.flagged) == ("knot: printed = computed", (1, 1), [])


def test_a_stencil_that_was_not_compared_is_not_called_equal():
    [shown] = pictures.of_a_stencil("A", "knot", {(1,): Fraction(-1, 3)})
    assert shown == Picture("A", "knot", [["", "-1/3"]], centre=(0, 0))


@pytest.mark.parametrize(
    ("offset", "cell"),
    [((-1, 0), (1, 0)), ((0, 1), (0, 1)), ((2, 0), (1, 3)), ((0, -2), (3, 1))],
    ids=str,
)
def test_one_entry_that_differs_slightly_is_flagged_in_both_pictures(offset, cell):
    computed = VALUES | {offset: VALUES.get(offset, 0) + Fraction(1, 10**30)}
    both = pictures.of_a_stencil("A", "knot", SKEWED, computed)
    assert [(each.caption, each.flagged) for each in both] == [
        ("knot: printed", [cell]),
        ("knot: computed", [cell]),
    ]


def test_a_stencil_in_3d_is_refused():
    with pytest.raises(ValueError, match="only a stencil in 1D or 2D"):
        pictures.of_a_stencil("A", "knot", {(0, 0, 0): 1})


def line(name, text, boundary=1):
    return Operator(name, 1, {(0,): picture(text)}, boundary)


M, Z = line("M", "-1  [4]  -1"), line("Z", "-2  [0]  -1", boundary=0)


def inequality(lower):
    shown = pictures.of_an_inequality(lower, M, Z, product="ML", points={"node": (0,)})
    return {each.caption: (*each.rows, each.flagged) for each in shown}


def test_both_sides_and_the_margins_are_those_of_the_product_by_hand():
    """ML = M + M Z/4. Next to the start, the row lacks the 1/4 that comes from the boundary."""
    assert inequality(line("A", "-4  [4]  -2")) == {
        "A": (["0", "-4", "4", "-2", "0"], []),
        "ML": (["0.5", "-3", "4.75", "-2", "0.25"], []),
        "margin": (["0.5", "1", "0.75", "0", "0.25"], []),
        "least margin in any row": (["0.5", "1", "0", "0", "0.25"], []),
    }


def test_a_failure_that_only_the_boundary_has_is_flagged():
    lower = line("A", "-4  [4.1]  -2")
    with pytest.raises(ProofError):
        chain.check_inequality(lower, M, Z)
    shown = inequality(lower)
    assert shown["margin"] == (["0.5", "1", "0.65", "0", "0.25"], [])
    assert shown["least margin in any row"] == (["0.5", "1", "-0.1", "0", "0.25"], [(0, 2)])


def test_a_tiny_failure_is_not_rounded_away():
    [*_, margin, _], flagged = inequality(line("A", "-4  [4]  -2+1/10**30"))["margin"]
    assert (margin, flagged) == ("-1e-30", [(0, 3)])


def in_the_terminal(*shown):
    exhibits = {"test": Exhibits(0, "", None, pictures=list(shown))}
    claim = Claim("c", "", "§1", "", "proved", None, exhibits=exhibits)
    return text_pictures.lines([claim])[2:-3]


def test_in_the_terminal_small_pictures_stand_side_by_side():
    assert in_the_terminal(*pictures.of_a_stencil("A", "x", {(0,): 2}, {(0,): 2, (1,): -1})) == [
        "  A",
        "    x: printed     x: computed",
        "    [2]  .!        [2]  -1!",
    ]


def test_in_the_terminal_a_letter_stands_for_a_long_entry_that_would_not_fit():
    long = "1+" * 20 + "1"
    lines = in_the_terminal(Picture("A", "x", [[long, "2", long]], centre=(0, 1)))
    assert lines[2:] == ["    a  [2]  a", f"    a = {long}"]
