"""The highest value from one poor solve, against exact arithmetic."""

from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given

from spec.proof.decision import Argument, Decision
from spec.proof.matrix import highest
from spec.proof.matrix.question import MatrixQuestion
from spec.proof.matrix.rounding import LEAST, UNIT

from . import wide
from .wide import Truth, enclosure, many_examples, randoms

YES = Decision(monotone=True, argument=Argument.CERTIFICATE)
TERMS = 200


def checked(question, u, w):
    found = highest.check(question, YES, np.array(u, dtype=float), np.array(w, dtype=float))
    if found is not None:
        Truth(question).check_reach(found)
    return found


@many_examples
@given(randoms)
def test_any_solution_and_weight_give_a_true_reach_or_none(random):
    question = wide.question(random, wrong=0)
    a = question.left.mid.toarray()
    u = np.linalg.solve(a, question.data.mid.sum(axis=1))
    w = np.linalg.solve(a, random.random(len(a)) + 0.1)
    assert checked(question, wide.spoiled(u, random), w * 0 + 1) is not None
    checked(question, wide.spoiled(u, random), wide.spoiled(w, random))


@pytest.mark.parametrize(
    ("a_offset", "r_offset", "u"),
    [(0, 0, 0.5), (0, 0, 1.5), (0, 0, -1), (-0.5, 0, 0), (-0.5, 0, 1), (0, 0.5, 1), (-0.5, 0.5, 1)],
)
@pytest.mark.parametrize("w", [1e-3, 1e3])
def test_each_term_of_the_error_is_needed(a_offset, r_offset, u, w):
    question = MatrixQuestion(enclosure([[1]], a_offset), enclosure([[1]], r_offset))
    found = checked(question, [u], [w])
    assert found.error == pytest.approx(abs(float(Truth(question).highest) - u), rel=1e-4)


def test_a_radius_counts_against_a_negative_solution_too():
    question = MatrixQuestion(enclosure([[1, -1], [0, 1]], np.array([[0, 0], [0, -0.5]])))
    assert checked(question, [0, -1], [9, 1]) is not None
    assert checked(MatrixQuestion(enclosure([[1]], -0.5)), [-1], [1]).error >= 2


def test_the_error_is_that_of_the_worst_row():
    question = MatrixQuestion(enclosure(np.diag([1, 0.01])))
    assert checked(question, [1, 50], [1, 100]).error >= 50


def test_every_row_of_the_weights_image_must_clear_its_radius():
    question = MatrixQuestion(enclosure(np.eye(2), np.diag([0, 1.5])))
    assert checked(question, [1, 1], [1, 1]) is None


def test_a_load_whose_sum_loses_its_small_terms():
    r = np.zeros((2, TERMS))
    r[0] = 1, *[UNIT] * (TERMS - 1)
    found = checked(MatrixQuestion(enclosure(np.eye(2)), enclosure(r)), [1, 0], [1, 1])
    assert (TERMS - 1) * UNIT / found.error > 0.98


def test_an_image_that_underflows():
    question = MatrixQuestion(enclosure([[2.0**-600]]), enclosure([[0]]))
    assert checked(question, [2.0**-500], [1]).error >= 2.0**-500
    assert checked(question, [0], [LEAST]) is None


@pytest.mark.parametrize(("u", "w"), [(np.inf, 1), (np.nan, 1), (1, 1e308), (1e308, 1)])
def test_values_out_of_range_give_no_reach(u, w):
    assert checked(MatrixQuestion(enclosure([[4]])), [u], [w]) is None


@pytest.mark.parametrize(
    ("monotone", "argument", "has_rhs", "applies"),
    [
        (True, Argument.ROWS, False, True),
        (True, Argument.CERTIFICATE, True, True),
        (True, Argument.ROWS, True, False),
        (True, Argument.ROWS_WITHIN_TOLERANCE, False, False),
        (False, Argument.CERTIFICATE, False, False),
        (None, None, False, False),
    ],
)
def test_only_a_yes_that_shows_a_monotone_a_will_do(monotone, argument, has_rhs, applies):
    one = enclosure([[1]])
    question = MatrixQuestion(one, one if has_rhs else None, tolerance=Fraction(1))
    found = highest.check(question, Decision(monotone, argument), np.ones(1), np.ones(1))
    assert (found is not None) is applies


@pytest.mark.parametrize(("a", "r", "w"), [(1e-200, 1e-301, 1e250), (1e200, 1e-200, 1e-100)])
def test_a_quotient_or_a_product_that_underflows(a, r, w):
    assert checked(MatrixQuestion(enclosure([[a]]), enclosure([[r]])), [0], [w]).error > 0


def test_one_row_of_the_weights_image_overflows():
    question = MatrixQuestion(enclosure(np.diag([1, 4])), enclosure([[0], [4]]))
    assert checked(question, [0, 0], [1, 1e308]) is None
