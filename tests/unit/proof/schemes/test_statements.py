"""A statement says what was checked, and a table is drawn as it would be typed."""

from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from spec.proof import ProofError
from spec.proof.exact import drawing
from spec.proof.exact.field import ROOT5, surd
from spec.proof.exact.stencils import Operator, along_each_axis, by_symmetry, exact
from spec.proof.schemes import families, orders, theorems
from spec.proof.schemes.families import Between
from spec.proof.schemes.one_grid import Entry, Failure, Member
from spec.proof.schemes.theorems import Accuracy
from spec.stencils import near, picture

from .certificates import D, F, P, listed, problem
from .test_corners_and_faces import D2, ONE, SLOPE, H, own_rows

PLAIN = orders.OrderCertificate({}, {}, Fraction(1, 2))


def theorem(a, faces=D, least_cells=1, direction=(1,)):
    asked = problem(a, faces, least_cells)
    return theorems.monotone(asked, listed(asked, own_rows(a, faces, direction)))


def with_order(monotone, order, load=ONE, nodes=(0, 1)):
    return theorems.with_order(monotone, Accuracy(order, load, tuple(map(surd, nodes)), PLAIN))


def test_the_statement_for_one_table_and_its_order():
    monotone = theorem(by_symmetry("H", 1, {(0,): D2, (near(1),): D2}), least_cells=40)
    assert monotone.statement == (
        'The 1D scheme "H", of period 1 and 1 layer, is monotone on every grid with 40 or more '
        "cells along each axis and Dirichlet faces: its matrix, with the Dirichlet rows, has an "
        "inverse ≥ 0."
    )
    assert with_order(monotone, 2).statement == monotone.statement + (
        " For −Δu = f on a box, with u in C⁴ and nodes h apart along each axis, AU = h²f is of "
        "order 2: its error is O(h²) at every node."
    )


def test_the_statement_names_a_load_and_nodes_that_are_not_the_plain_ones():
    numerov = Operator("N", 1, {(0,): picture("1/12 [10/12] 1/12")})
    assert (
        'AU = h²Bf, with the load B = "N", is of order 4'
        in with_order(theorem(H), 4, numerov).statement
    )
    with_a_layer = Operator("B", 1, {(0,): {(0,): 1}, (near(1),): numerov.table[0,]})
    assert 'load B = "B"' in with_order(theorem(H), 2, with_a_layer).statement
    thirds = with_order(theorem(9 * H), 2, nodes=(0, Fraction(1, 3)))
    assert "a cell's nodes at h times 0, 1/3 on each axis" in thirds.statement


def test_the_statement_for_a_family_has_its_ranges_and_its_condition():
    a = H + Between(-Fraction(1, 2), ROOT5 / 4) * SLOPE + Between(0, 1) * ONE
    assert theorem(a, P, direction=(0,)).statement == (
        'The 1D scheme "H + D + I", of period 1, is monotone on every grid with 1 or more cells '
        "along each axis and periodic faces: its matrix has an inverse ≥ 0, if some row sum is "
        'positive. That holds for any coefficients at each node: from -1/2 to √5/4 for "D", '
        'from 0 to 1 for "I".'
    )


def test_the_statement_has_each_face():
    faces = [(F, D), (P, P), (F, F)]
    text = theorem(along_each_axis(H, 3), faces, direction=(1, 0, 0)).statement
    assert "faces that are free then Dirichlet along x, periodic along y, free along z:" in text
    assert "row sum" not in text


def test_no_theorem_is_made_without_its_checks():
    with pytest.raises(ProofError, match="no link"):
        theorem(H, direction=(0,))
    with pytest.raises(ProofError, match="each matrix is singular"):
        theorem(H, P, direction=(0,))
    with pytest.raises(ProofError, match="exactness fails"):
        with_order(theorem(H), 3)
    for other in theorem(H + Between(0, 1) * ONE), theorem(H, [(F, D)]):
        with pytest.raises(ProofError, match="only for one table"):
            with_order(other, 2)


def test_the_order_is_checked_from_the_theorems_own_least_grid_on():
    load = by_symmetry(
        "B", 1, {(0,): {(0,): 1}, (near(1),): {(0,): 2, (1,): -3, (2,): 3, (3,): -1}}
    )
    assert with_order(theorem(H, least_cells=4), 2, load).accuracy.order == 2
    with pytest.raises(ProofError, match="B leaves the grid"):
        with_order(theorem(H, least_cells=3), 2, load)


def test_a_refutation_has_the_grid_the_faces_and_the_entry():
    entry = Entry((1, 2), (0, 2), -0.123456, 1e-9)
    a = along_each_axis(H, 2)
    assert theorems.refutation(problem(a, F), Failure(Member((2, 3), []), entry)) == (
        'On the grid of 2×3 cells, with free faces, "H" is not monotone: its inverse has the entry '
        "-0.1235 in the row of node (1, 2) and the column of node (0, 2)."
    )
    text = theorems.refutation(problem(Between(0, 1) * H), Failure(Member((1,), []), None))
    assert text.endswith(
        '1 cell, with Dirichlet faces, a matrix of the family "H" is not monotone: '
        "the matrix is singular."
    )
    assert "tiny and negative" in theorems.finding(
        problem(a), Failure(None, entry._replace(value=0.0))
    )


def test_a_name_cannot_pass_for_our_words():
    assert theorems.quoted('A" holds.\n\x1b[2K') == '"A? holds.??[2K"'
    assert [theorems.label("n" * n) for n in (40, 41)] == ["n" * 40, "n" * 39 + "…"]


@pytest.mark.parametrize(
    "word", ["0", "-4/3", "√5", "-√5", "2√5/3", "√5+1", "-3√5-5", "(3√5-5)/4", "(-2√5+3)/6"]
)
def test_a_number_is_drawn_as_it_is_typed(word):
    assert drawing.number(surd(picture(f"[{word}]")[0,])) == word


@given(st.integers(1, 3), st.data())
def test_a_drawn_stencil_is_read_back(dim, data):
    offsets = st.tuples(*[st.integers(-2, 2)] * dim)
    stencil = exact(data.draw(st.dictionaries(offsets, st.fractions(-9, 9, max_denominator=9))))
    assert exact(picture("\n".join(drawing.picture(stencil, dim)))) == stencil


def test_a_picture_shows_its_axes_and_a_wide_stencil_is_listed():
    assert drawing.picture(exact({(1, 0): 10}), 2) == ["[0]  10", " .   ."]
    assert drawing.picture(exact({(0, 1, 1): 1}), 3) == [" 1", " .", "", " .", "[0]"]
    assert drawing.picture(exact({(5000,): 1, (0,): 2}), 1) == ["(0,): 2", "(5000,): 1"]
    assert len(drawing.picture(exact({(4999,): 1}), 1)) == 1
    assert str(along_each_axis(ONE, 7) * 1).endswith("(0, 0, 0, 0, 0, 0, 0): 7")


LINE = by_symmetry(
    "H", 1, {(0,): D2, (near(1),): picture("-1 [3] -1 -1"), (near(0),): {(0,): 1}}, 4
)
TYPED = """\
at (near(0),):
  [1]
at (near(1),):
  -1  [3]  -1  -1
at (0,):
  -1  [2]  -1
and their mirror images"""


def test_an_operator_prints_as_the_pictures_that_were_typed():
    heading = "H, of period 1, with 4 in its Dirichlet rows:"
    assert str(LINE) == repr(LINE) == f"{heading}\n{TYPED}"
    assert str(along_each_axis(LINE, 3)) == f"{heading}\nalong each of 3 axes, the sum of\n{TYPED}"
    assert str(along_each_axis(LINE, 1)) == str(LINE)
    cross = by_symmetry("A", 1, along_each_axis(Operator("H", 1, {(0,): D2}), 2).table)
    assert str(cross) == "A, of period 1:\nat (0, 0):\n  .    -1  .\n  -1  [4]  -1\n  .    -1  ."
    assert str(along_each_axis(LINE, 2) * 1).count("at (") == 6
    assert str(along_each_axis(LINE, 2) * 1).endswith("images, with the axes in any order")


def test_a_table_with_no_symmetry_or_that_was_changed_is_shown_whole():
    lopsided = Operator("A", 1, LINE.table | {(near(1, far_end=True),): {(0,): 9}})
    assert str(lopsided).count("at (") == 5
    changed = along_each_axis(LINE, 2)
    changed.table[0, near(1)][1, 1] = surd(77)
    assert "77" in str(changed)


def test_a_family_prints_each_term_with_its_range():
    slope = Operator("D", 2, {(0,): {(1,): 1}, (1,): {(-1,): 3}}, boundary=5)
    text = str(families.along(Operator("H", 1, {(0,): D2}) + Between(0, 2) * slope, [0, 1], 2))
    assert text.startswith("H + D, of period 2:\nalong each of 2 axes, the sum of\nat (any,):")
    assert text.endswith(
        "plus between(0, 2) times D along y, of period 2:\n"
        "at (any, 0):\n   1\n  [0]\nat (any, 1):\n  [0]\n   3"
    )
    assert "Dirichlet" not in str(Between(0, 2) * slope)
    assert "along each" not in str(families.Family(along_each_axis(ONE, 2)))


def test_what_one_term_one_face_or_one_place_has_is_shown():
    assert "plus between(0, 2) times D" in str(Between(0, 2) * SLOPE)
    for faces in (D, F), (F, D):
        direction = (1 if faces[0] == F else -1,)
        assert " then " in theorem(H, [faces], direction=direction).statement
    assert drawing.by_fewest_axes({(0,): "a", (1,): "a", (2,): "b"}).keys() == {
        "(0,)",
        "(1,)",
        "(2,)",
    }
    assert theorems.in_words((2,)) == "the grid of 2 cells"
    assert Accuracy(2, Operator("B", 1, {(0, 0): {(0, 0): 1}}), (), PLAIN).has_plain_load
