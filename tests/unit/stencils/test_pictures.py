"""Pictures are read as people type them, or refused for the right reason."""

import pytest
import sympy

from spec.proof.exact.field import ROOT5
from spec.stencils import picture

D2 = {(-1,): -1, (0,): 2, (1,): -1}
CROSS = {(0, 1): -1, (-1, 0): -1, (0, 0): 4, (1, 0): -1, (0, -1): -1}


@pytest.mark.parametrize(
    ("word", "value"),
    [
        ("4.8", sympy.Rational(24, 5)),
        ("1e-3", sympy.Rational(1, 1000)),
        ("−1/12", sympy.Rational(-1, 12)),
        ("√5", ROOT5),
        ("-√5/2", -ROOT5 / 2),
        ("(3√5-5)/4", (3 * ROOT5 - 5) / 4),
        ("(1/2)√5", ROOT5 / 2),
        ("1/(2√5)", ROOT5 / 10),
        ("2*sqrt(5)", 2 * ROOT5),
        ("2.e3", 2000),
        ("+.5E+1", 5),
        ("007", 7),
        ("5**.5", ROOT5),
        ("2**-3", sympy.Rational(1, 8)),
        ("-1/(1+√5)", (1 - ROOT5) / 4),
    ],
)
def test_an_entry_of_a_picture_is_exact(word, value):
    assert picture(f"{word} [{word}]") == {(-1,): value, (0,): value}


def test_a_picture_has_x_to_the_right_and_y_upward():
    assert picture("\r\n . 1 2\r\n\r\n 3\t[4] .\r\n") == {
        (0, 1): 1,
        (1, 1): 2,
        (-1, 0): 3,
        (0, 0): 4,
    }
    assert picture("1\n[.]") == {(0, 1): 1}


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "0 are in brackets"),
        ("-1 2 -1", "0 are in brackets"),
        ("[-1 2 -1]", "0 are in brackets"),
        ("[2 -1]", "0 are in brackets"),
        ("-1,5; [3]; -1,5", "comma has two meanings"),
        ("-1,5 [3] -1", "comma has two meanings"),
        ("[1#2]", "not a number"),
        ("[9**-9**9]", "past the limit"),
        ("[1e-3000*1e-3000]", "past the limit"),
        ("[-1e3000*1e3000]", "past the limit"),
        (". -1 .\n\n. -1 .\n-1 [6] -1\n. -1 .\n\n. -1 .", "two meanings.* not 1, 3, 1"),
        ("1 1\n1 1\n\n[1] 1\n1", "differ in length"),
        ("[2] - 1", "- is not a number"),
        *(
            (f"[{word}]", "past the limit of 4,000 digits")
            for word in ["1e999999999", "1e-4000", "9**9**9", "1e3000*1e3000", "1+" * 9000 + "1"]
        ),
        *(
            (f"[{word}]", "not a number")
            for word in ["(-1)**.5", "2**(1/3)", "0**-1", "e", "1.2.3"]
        ),
        ("[" + "-" * 15000 + "1]", "not a number"),
        ("[1] [2]", "2 are in brackets"),
        ("-1\n-1 [4] -1", "differ in length"),
        ("[1/2√5]", "two meanings"),
        *(
            (f"[1] {word}", "is not a number")
            for word in ["h", "√2", "√50", "1/0", "0/0", "1,5", "-", "()", "2(3)", "1//2", "exit()"]
        ),
    ],
    ids=lambda text: text[:20],
)
def test_a_picture_that_is_unclear_is_refused(text, cause):
    with pytest.raises(ValueError, match=cause):
        picture(text)


@pytest.mark.parametrize(
    "text",
    [
        "-1, [2], -1",
        "-1,[2],-1,",
        "-1; [2]; -1",
        "-1;[2];-1;",
        "-1 [ 2 ] -1",
        "–1  [2]  —1",
        "-1 & [2] & -1",
        "-1\u00a0[2]\t-1.",
        "-3 / 3  [ (7 - 1) / 3 ]  ( -1 )",
        "· -1 [1 + 1] -1 .",
    ],
)
def test_one_row_as_people_type_it(text):
    assert picture(text) == D2


@pytest.mark.parametrize(
    "text",
    [
        ". -1 .; -1 [4] -1; . -1 .",
        "., -1, .;\n-1, [4], -1;\n., -1, .",
        ". -1 .\n\n-1 [4] -1\n\n. -1 .",
        ". -1 .\n\n-1 [4] -1\n. -1 .\n\n",
    ],
)
def test_one_plane_as_people_type_it(text):
    assert picture(text) == CROSS


def test_commas_alone_may_part_whole_numbers():
    assert picture("1,5,[2]") == {(-2,): 1, (-1,): 5, (0,): 2}


def test_blank_lines_part_the_planes_and_z_is_upward():
    text = "\n 1 .\n . .\n\n \n . 2\n[3] .\n\n . .\n . 4\n"
    assert picture(text) == {(0, 1, 1): 1, (1, 1, 0): 2, (0, 0, 0): 3, (1, 0, -1): 4}
