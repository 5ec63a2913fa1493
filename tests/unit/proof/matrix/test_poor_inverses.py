"""The whole inverse, from a poor float one and with wide radii, against exact arithmetic."""

from contextlib import contextmanager, suppress
from dataclasses import replace
from fractions import Fraction

import numpy as np
import pytest
from flint import arb, fmpq
from hypothesis import given
from hypothesis import strategies as st

from spec.proof.arithmetic import precision
from spec.proof.decision import Argument
from spec.proof.matrix import banded, float_inverse, float_signs, inverse, singularity
from spec.proof.matrix.enclosure import Enclosure
from spec.proof.matrix.float_inverse import FloatInverse
from spec.proof.matrix.float_signs import FloatSigns
from spec.proof.matrix.question import MatrixQuestion
from spec.proof.meshes.question import MeshQuestion

from . import wide
from .wide import Truth, enclosure, exact, many_examples, randoms

pytestmark = pytest.mark.filterwarnings("ignore::RuntimeWarning")


@contextmanager
def inverted_by(invert):
    """Also takes the columns two at a time, so that there are several blocks."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(np.linalg, "inv", invert)
        patch.setattr(float_inverse, "BLOCK", 2)
        yield


def poorly(random, invert=np.linalg.inv):
    return inverted_by(lambda a: wide.spoiled(invert(a), random))


def as_given(x):
    return inverted_by(lambda _: np.array(x, dtype=float))


@many_examples
@given(randoms)
def test_every_bound_of_a_float_inverse(random):
    question = wide.question(random)
    truth = Truth(question)
    try:
        with poorly(random):
            found = FloatInverse(question.left)
    except np.linalg.LinAlgError:
        return
    x = exact(found.x)
    residual = abs(exact(np.eye(question.size)) - truth.a @ x)
    error = abs(truth.inverse - x)
    assert (residual <= found.residual).all()
    assert (residual.sum(axis=0) <= found.column_sums).all()
    assert (abs(truth.inverse).max(axis=1) <= found.row_bounds).all()
    assert (truth.inverse[~found.reachable] == 0).all()
    assert (error <= found.normwise_error()).all()
    if found.relative_error() < np.inf:
        assert (error <= Fraction(found.relative_error()) * abs(x)).all()
    values, distance = found.product(question.inputs, found.normwise_error())
    assert (abs(truth.s - exact(values)) <= distance).all()
    if found.has_positive_image():
        w = exact(found.x.sum(axis=1))
        assert (w > 0).all()
        assert (truth.a @ w > 0).all()


@many_examples
@given(randoms, st.integers(0, 9))
def test_the_signs_by_bounds_and_by_refinement(random, most_columns):
    question = wide.question(random)
    truth = Truth(question)
    with poorly(random), suppress(np.linalg.LinAlgError):
        signs = FloatSigns(question.left, question.inputs)
        verdict = signs.by_bounds()
        truth.check_verdict(verdict)
        if not verdict.is_decided:
            truth.check_verdict(signs.by_refinement(most_columns))


@given(randoms)
def test_refined_balls_contain_the_solution(random):
    question = wide.question(random, has_rhs=True)
    truth = Truth(question)
    load = [row.get(0, 0) for row in question.inputs.rows()]
    with poorly(random), suppress(np.linalg.LinAlgError), precision():
        balls = float_signs.refined(question.left.rows(), FloatInverse(question.left), load)
        for ball, value in zip(balls, truth.s[:, 0], strict=True):
            assert ball.overlaps(arb(fmpq(*value.as_integer_ratio())))


@pytest.mark.parametrize("signs", [(1, 1), (1, -1)])
def test_refinement_where_it_converges_most_slowly(signs):
    """Each correction leaves 0.49 of the error. The two residuals must not cancel."""
    identity = enclosure(np.eye(2))
    with as_given(0.51 * np.eye(2)), precision():
        balls = float_signs.refined(identity.rows(), FloatInverse(identity), list(map(arb, signs)))
    assert [ball.contains(sign) for ball, sign in zip(balls, signs, strict=True)] == [True] * 2


def test_the_error_of_refinement_scales_with_the_row():
    small = enclosure([[2.0**-20]])
    with as_given([[0.51 * 2**20]]), precision():
        [ball] = float_signs.refined(small.rows(), FloatInverse(small), [arb(1)])
    assert ball.contains(2**20)


@many_examples
@given(randoms, st.sampled_from([0, 400]), st.sampled_from([0, 0, 0.1]))
def test_the_verdict_from_the_whole_inverse(random, max_dense, tolerance):
    question = wide.question(random, tolerance=tolerance)
    with poorly(random), pytest.MonkeyPatch.context() as patch:
        patch.setattr(inverse, "MAX_DENSE", max_dense)
        verdict = inverse.check(question)
    Truth(question).check_verdict(verdict)
    assert verdict.is_decided or max_dense == 0 or tolerance > 0


@many_examples
@given(randoms, st.sampled_from([0, 0, 0.1]))
def test_the_verdict_by_elimination(random, tolerance):
    question = wide.question(random, tolerance=tolerance)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(banded, "BLOCK", 2)
        verdict = banded.check(question)
    Truth(question).check_verdict(verdict)
    assert verdict.is_decided or tolerance > 0


def open_signs(*entries):
    """For S = the row of these `entries`, whose radii in floats hide every sign."""
    right = enclosure([[0.0] * len(entries)], offset=np.array([entries]))
    signs = FloatSigns(enclosure([[1]]), right)
    assert signs.by_bounds().monotone is None
    return signs


def test_refinement_answers_for_every_open_column_or_for_none():
    assert open_signs(1, 1, 1).by_refinement(most_columns=3).monotone is True
    assert open_signs(1, 1, -1).by_refinement(most_columns=3).monotone is False
    assert open_signs(1, 1, -1).by_refinement(most_columns=2).monotone is None


def test_a_column_is_open_if_any_of_its_entries_is():
    right = enclosure([[1], [0]], offset=np.array([[0], [-1]]))
    signs = FloatSigns(enclosure(np.eye(2)), right)
    assert signs.by_bounds().monotone is None
    assert signs.by_refinement(most_columns=1).monotone is False


def across_zero():
    """[[1, x], [0, 1]], for a ball x whose sign is open."""
    return Enclosure.of_rows([{0: arb(1), 1: arb(0, 1e-40)}, {1: arb(1)}], 2, rational=False)


@pytest.mark.parametrize("max_dense", [0, 400])
@pytest.mark.parametrize("is_left", [True, False])
def test_a_ball_across_zero_is_undecided(is_left, max_dense, monkeypatch):
    monkeypatch.setattr(inverse, "MAX_DENSE", max_dense)
    matrices = [across_zero()] if is_left else [enclosure(np.eye(2)), across_zero()]
    verdict = inverse.check(MatrixQuestion(*matrices))
    assert (verdict.monotone, verdict.m_matrix) == (None, None)
    assert banded.check(MatrixQuestion(*matrices)).monotone is None


def test_balls_that_may_hold_a_singular_matrix_do_not_show_one():
    matrix = Enclosure.of_rows([{0: arb(1, 2)}], 1, rational=False)
    verdict = inverse.check(MatrixQuestion(matrix))
    assert (verdict.monotone, verdict.singular) == (None, False)


def test_an_entry_that_cancels_to_zero_needs_exact_arithmetic(monkeypatch):
    question = MatrixQuestion(enclosure([[3, -1, 1], [0, 3, -3], [0, 0, 7]]))
    assert inverse.check(question).argument is Argument.EXACT_INVERSE
    assert banded.check(question).monotone is None
    monkeypatch.setattr(inverse, "MAX_DENSE", 0)
    assert inverse.check(question).monotone is None


@pytest.mark.parametrize("a", [[[1, 2], [2, 4]], [[1, 0], [1, 0]], [[1, -1], [-2, 2]]])
@pytest.mark.parametrize("tolerance", [0, 1])
def test_a_singular_matrix(a, tolerance):
    question = MatrixQuestion(enclosure(a), enclosure([[0], [0]]), tolerance=Fraction(tolerance))
    verdict = inverse.check(question)
    assert (verdict.monotone, verdict.singular, verdict.m_matrix) == (False, True, False)
    assert banded.check(question).monotone is None
    assert singularity.check(question).singular is (a[0] != [1, 2])


def test_an_m_matrix_does_not_answer_for_its_right_hand_side():
    assert inverse.check(MatrixQuestion(enclosure([[1]]), enclosure([[-1]]))).monotone is False


@pytest.mark.parametrize("check", [inverse.check, banded.check])
def test_a_safe_step_does_not_make_an_m_matrix(check):
    a = enclosure([[1, -2], [-2, 1]])
    verdict = check(MatrixQuestion(a, enclosure([[-1], [-1]])))
    assert (verdict.monotone, verdict.m_matrix) == (True, None)


@pytest.mark.parametrize("a", [[[1, -2], [-2, 1]], [[1, 0], [0, -1]], [[2, 1], [1, 2]]])
def test_a_positive_image_needs_a_z_matrix_and_a_positive_vector(a):
    assert inverse.check(MatrixQuestion(enclosure(a))).monotone is False


@pytest.mark.parametrize(("offset", "is_z_matrix"), [(0.3, False), (-0.3, True)])
def test_the_true_entries_settle_a_sign_pattern_that_floats_leave_open(offset, is_z_matrix):
    matrix = enclosure([[1, -0.1], [-0.1, 1]], np.array([[0, offset], [0, 0]]))
    assert matrix.is_z_matrix is None
    assert inverse.has_z_signs(matrix.rows()) is is_z_matrix
    assert inverse.check(MatrixQuestion(matrix)).m_matrix is is_z_matrix
    assert inverse.has_z_signs(across_zero().rows()) is None


def test_a_negative_entry_gives_no_answer_for_a_tolerance():
    question = MatrixQuestion(enclosure([[2, 1], [1, 2]]))
    for check in inverse.check, banded.check:
        assert check(question).monotone is False
        assert check(replace(question, tolerance=Fraction(1))).monotone is None


@pytest.mark.parametrize("side", ["matrix", "rhs"])
def test_entries_out_of_range_are_left_to_balls(side):
    one = enclosure([[1]])
    question = replace(MatrixQuestion(one, one), **{side: one.times(-(Fraction(10) ** 400))})
    with pytest.raises(np.linalg.LinAlgError):
        FloatSigns(question.left, question.inputs)
    assert inverse.check(question).monotone is False


@pytest.mark.parametrize("column", range(5))
def test_elimination_looks_at_every_block_of_columns(column, monkeypatch):
    monkeypatch.setattr(banded, "BLOCK", 2)
    r = np.ones((1, 5))
    r[0, column] = -1
    assert banded.check(MatrixQuestion(enclosure([[1]]), enclosure(r))).witness.column == column


def test_floats_alone_settle_a_clear_case_and_name_its_most_negative_entry():
    a = enclosure([[2, 0], [-1, 2]])
    assert FloatSigns(a, enclosure(np.eye(2))).by_bounds().monotone is True
    assert inverse.check(MatrixQuestion(a)).argument is Argument.M_MATRIX_CRITERION
    assert banded.check(MatrixQuestion(a)).m_matrix is True
    r = enclosure([[-0.9, -5, 1], [0, 99, 1]])
    assert FloatSigns(a, r).by_bounds().witness.column == 1


@pytest.mark.parametrize("r", [1, -1])
def test_sharper_floats_for_a_keep_the_right_hand_side(r):
    """A is -1, but its first floats say only that it lies in [-1, 3]."""
    verdict = inverse.check(MatrixQuestion(enclosure([[1]], offset=-2), enclosure([[r]])))
    assert (verdict.monotone, verdict.method) == (r < 0, "float inverse")


def test_a_stored_zero_has_the_sign_of_a_z_matrix():
    assert inverse.has_z_signs([{0: fmpq(1), 1: fmpq(0)}, {1: fmpq(1)}]) is True


def test_a_dense_solve_names_the_most_negative_entry():
    question = MatrixQuestion(enclosure([[1]]), enclosure([[1, 1, 1]]))
    assert (
        inverse.read_signs(
            [fmpq(-1), fmpq(-5), fmpq(1)], question, Argument.EXACT_INVERSE
        ).witness.column
        == 1
    )


def test_a_question_with_no_unknown_gets_a_yes():
    question = MeshQuestion.on_unit_cells(1, [1], boundary_data=False)
    assert question.size == 0
    assert inverse.check(question).monotone is True
