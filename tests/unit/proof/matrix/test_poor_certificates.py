"""Certificates at the edge of validity, for wide radii: what is accepted holds exactly."""

from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from scipy import sparse

from spec.proof.matrix import certificates, one_sided, vetting
from spec.proof.matrix.certificates import Audit
from spec.proof.matrix.counterexamples import Refuter
from spec.proof.matrix.evidence import (
    Barriers,
    LorenzWeight,
    NegativeMean,
    NegativeSolution,
    Supports,
    Weight,
)
from spec.proof.matrix.question import MatrixQuestion

from . import wide
from .wide import Truth, enclosure, exact, many_examples, randoms, true_entries

pytestmark = pytest.mark.filterwarnings("ignore::RuntimeWarning")


def scaled(matrix):
    """The true entries, times the power of two that the checker applies."""
    return true_entries(matrix) * Fraction(2) ** one_sided.exponent(matrix)


def near_solution(a, target, random):
    """Of a x = `target`, with an error of either sign in each equation."""
    error = random.choice([1e-12, 1e-4, 0.05]) * random.uniform(-3, 1, np.shape(target))
    return np.linalg.solve(a.astype(float), np.array(target, dtype=float) + error)


@many_examples
@given(randoms)
def test_one_sided_products_hold_for_the_true_entries(random):
    matrix = wide.question(random, has_rhs=True).rhs
    y = random.random(matrix.shape[1])
    true = scaled(matrix) @ exact(y)
    assert (one_sided.lower_bound(matrix) @ y <= true).all()
    assert (true <= one_sided.upper_bound(matrix) @ y).all()


@many_examples
@given(randoms)
def test_a_column_is_struck_off_only_if_it_has_a_barrier_or_a_support(random):
    question = wide.question(random, has_rhs=True, wrong=0.3)
    a, r = scaled(question.left), scaled(question.inputs)
    size, width = r.shape
    barriers = near_solution(a, np.eye(size), random)
    supports = near_solution(a, r, random)
    audit = Audit(question)
    audit.examine(Barriers(np.arange(size), sparse.csc_array(barriers)))
    audit.examine(Supports(np.arange(width), sparse.csc_array(supports)))
    for j in np.flatnonzero(~audit.need_barriers):
        candidates = np.eye(size)[j], barriers[:, j].clip(min=0)
        assert any(b.any() and (np.delete(a @ exact(b), j) <= 0).all() for b in candidates)
    for j in np.flatnonzero(~audit.need_supports):
        candidates = np.zeros(size), supports[:, j].clip(min=0)
        assert any((a @ exact(y) <= r[:, j]).all() for y in candidates)


@many_examples
@given(randoms)
def test_a_weight_is_accepted_only_if_it_is_one(random):
    question = wide.question(random)
    a = scaled(question.left)
    w = -near_solution(a.T, -np.eye(len(a))[0], random)
    audit = Audit(question)
    audit.examine(Weight(w))
    assert audit.needs_weight or (a.T @ exact(w.clip(min=0)) > 0).all()


@many_examples
@given(randoms)
def test_lorenzs_weight_is_accepted_only_for_a_monotone_matrix(random):
    """The positive entries are as large as the condition allows, or a little larger."""
    size = random.integers(3, 6)
    halves = random.random((size, size)) * (random.random((size, size)) < 0.5) * (1 - np.eye(size))
    diagonal = random.uniform(0.2, 2, size) * (halves.sum(axis=1) + 0.1)
    paths = halves @ np.diag(1 / diagonal) @ halves * (1 - np.eye(size)) * (halves == 0)
    mid = np.diag(diagonal) - 2 * halves + random.choice([0.9, 0.999, 1.5, 5]) * paths
    question = MatrixQuestion(enclosure(mid, random.choice([0, 0.01, -0.01]) * abs(mid)))
    w = -near_solution(mid, -random.random(size), random)
    if certificates.check(question, lambda _: [LorenzWeight(w)]).monotone:
        assert (Truth(question).inverse >= 0).all()


def test_lorenzs_first_factor_must_be_an_m_matrix():
    """A is just below (I - H)², and has A 1 > 0. But three rows of (I - H) 1 are negative."""
    h = np.array([[0, 3, 0, 0.5], [0, 0, 3, 0], [3, 0, 0, 0], [0, 0, 0, 0]])
    a = np.eye(4) - 2 * h + 0.99 * h @ h
    question = MatrixQuestion(enclosure(a))
    assert (a.sum(axis=1) > 0).all()
    assert not Truth(question).monotone
    for w in np.ones(4), np.full(4, 99):
        assert Audit(question).examine(LorenzWeight(w)).monotone is None


def test_lorenzs_weight_must_clear_the_radii():
    question = MatrixQuestion(enclosure([[1, -0.9], [-0.9, 1]], offset=-0.1))
    assert (Truth(question).inverse < 0).all()
    assert certificates.check(question, lambda _: [LorenzWeight(np.ones(2))]).monotone is None


def check_load_and_solution(truth, example):
    image = truth.a @ exact(example.response)
    assert ((image >= 0) & (image <= 1)).all()
    assert example.response[example.row] < 0
    assert all(0 <= value <= 1 for value in example.load)
    assert example.load[example.column] == max(example.load)


@many_examples
@given(randoms)
def test_a_negative_solution_and_all_that_is_shown_for_it(random):
    question = wide.question(random, has_rhs=False, wrong=0.7)
    truth = Truth(question)
    u = -near_solution(scaled(question.left), -np.eye(question.size)[0], random)
    verdict = Refuter(question).by_solution(NegativeSolution(u))
    truth.check_verdict(verdict)
    if verdict.is_decided:
        check_load_and_solution(truth, verdict.counterexample)


@many_examples
@given(randoms)
def test_a_negative_mean_and_all_that_is_shown_for_it(random):
    question = wide.question(random, has_rhs=True, wrong=0.5)
    truth = Truth(question)
    row, column = np.unravel_index(truth.s.argmin(), truth.s.shape)
    z = -near_solution(scaled(question.left).T, -np.eye(question.size)[row], random)
    response = np.linalg.solve(question.left.mid.toarray(), question.inputs.mid.toarray())
    verdict = Refuter(question).by_mean(NegativeMean(z, column, response[:, column]))
    truth.check_verdict(verdict)
    example = verdict.counterexample
    if example is not None:
        weights = truth.a.T @ exact(z)
        assert (weights >= 0).all()
        assert weights @ truth.s[:, column] / weights.sum() <= example.at_most < 0
        assert (example.row, example.column) == (row, column)
        assert example.load == tuple(np.eye(len(example.load))[column])


@pytest.mark.parametrize("scale", [1e-3, 1, 7, 1e5])
def test_the_load_that_is_shown_stays_within_1_at_the_rim_of_a_radius(scale):
    question = MatrixQuestion(enclosure([[-scale]], offset=-scale / 2))
    example = Refuter(question).by_solution(NegativeSolution(np.array([-3.0]))).counterexample
    check_load_and_solution(Truth(question), example)
    assert example.response[0] == pytest.approx(-1 / (1.5 * scale))
    assert example.load[0] == pytest.approx(1 / 1.5)


@pytest.mark.parametrize(("scale", "u"), [(1e-310, [1, -0.9]), (1e300, [1, -1e-30])])
def test_a_response_out_of_the_range_of_floats_is_not_shown(scale, u):
    question = MatrixQuestion(enclosure(np.array([[1, 0], [1, 1]]) * scale))
    verdict = Refuter(question).by_solution(NegativeSolution(np.array(u)))
    assert (verdict.monotone, verdict.counterexample) == (False, None)


def test_a_mean_that_underflows_is_not_shown():
    question = MatrixQuestion(enclosure([[2.0**1000]]), enclosure([[-(2.0**-40)]]))
    verdict = Refuter(question).by_mean(NegativeMean(np.ones(1), 0, np.array([-(2.0**-1040)])))
    assert (verdict.monotone, verdict.counterexample) == (False, None)


def test_a_mean_leaves_room_for_the_rounding_of_a_long_sum():
    question = MatrixQuestion(enclosure([[1]]), enclosure([[-1]]))
    example = Refuter(question).by_mean(NegativeMean(np.ones(1), 0, -np.ones(1))).counterexample
    assert -1 + 2.0**-22 < example.at_most < -0.999


@pytest.mark.parametrize("u", [[-1e3, 0], [-1e100, 1e-3]])
def test_a_load_is_scaled_by_its_largest_entry(u):
    question = MatrixQuestion(enclosure(np.diag([-1, 1])))
    example = Refuter(question).by_solution(NegativeSolution(np.array(u))).counterexample
    check_load_and_solution(Truth(question), example)


def test_a_solution_with_no_load_is_shown_as_it_is():
    question = MatrixQuestion(enclosure([[0, 0], [0, 0.5]]))
    example = Refuter(question).by_solution(NegativeSolution(np.array([-3, 0]))).counterexample
    assert (example.load, example.response) == ((0, 0), (-3, 0))


@pytest.mark.parametrize("scale", [1e-9, 1, 1e9])
@pytest.mark.parametrize("size", [1e-9, 1, 1e9])
@pytest.mark.parametrize(
    ("second", "is_shown"),
    [(1e-7, True), (1e-4, False), (-1e-4, False), (np.inf, False), (1e308, False)],
)
def test_a_response_must_solve_every_row_to_six_digits(second, is_shown, size, scale):
    """The solution is (-`size`, 0, 0)."""
    a = np.array([[1, 0, 0], [0, 4, -4], [0, 0, 1]]) * scale
    question = MatrixQuestion(enclosure(a), enclosure([[-size * scale], [0], [0]]))
    evidence = NegativeMean(np.eye(3)[0], 0, np.array([-size, second * size, 0]))
    verdict = Refuter(question).by_mean(evidence)
    assert verdict.monotone is False
    assert (verdict.counterexample is not None) is is_shown


@pytest.mark.parametrize("first", [0, 0.5])
def test_a_response_must_be_negative_at_its_row(first):
    question = MatrixQuestion(enclosure(np.eye(2)), enclosure([[first], [-9]]))
    verdict = Refuter(question).by_mean(NegativeMean(np.array([2, 1]), 0, np.array([first, -9])))
    assert (verdict.monotone, verdict.counterexample) == (False, None)


@pytest.mark.parametrize("value", [1e-200, 1e200])
def test_a_vector_out_of_range_is_not_used(value):
    """Its products could underflow to zero or overflow, and so pass for anything."""
    a = enclosure([[1, 1e-135], [1e-135, 1]])
    vectors = sparse.csc_array(np.eye(2) * value)
    audit = Audit(MatrixQuestion(a, enclosure([[0, 1], [-1e-300, 1]])))
    audit.examine(Barriers(np.arange(2), vectors))
    audit.examine(Weight(np.full(2, value)))
    audit.examine(LorenzWeight(np.full(2, value)))
    assert audit.need_barriers.all()
    assert audit.needs_weight


@pytest.mark.parametrize("kind", [Weight, LorenzWeight])
def test_a_negative_weight_is_none(kind):
    question = MatrixQuestion(enclosure([[1, -3], [-3, 1]]))
    assert certificates.check(question, lambda _: [kind(-np.ones(2))]).monotone is None


def test_a_negative_support_is_none():
    question = MatrixQuestion(enclosure([[1]]), enclosure([[-1]]))
    evidence = Weight(np.ones(1)), Supports(np.array([0]), sparse.csc_array([[-9.0]]))
    assert certificates.check(question, lambda _: evidence).monotone is None


def test_a_support_must_stay_below_the_whole_radius():
    a = enclosure([[1, 0], [-1, 1]])
    question = MatrixQuestion(a, enclosure([[1], [-0.9]], np.array([[0], [-0.2]])))
    evidence = Weight(np.array([2, 1])), Supports(np.array([0]), sparse.csc_array([[0.95], [0]]))
    assert not Truth(question).monotone
    assert certificates.check(question, lambda _: evidence).monotone is None


def test_an_input_whose_sign_is_open_needs_a_support():
    question = MatrixQuestion(enclosure([[1]]), enclosure([[0.1, 0.2]], offset=-0.2))
    assert Audit(question).need_supports.tolist() == [True, False]


def test_a_certificate_does_not_answer_for_a_tolerance_with_a_negative_entry():
    question = MatrixQuestion(enclosure([[2, 1], [1, 2]]), tolerance=Fraction(1))
    verdict = certificates.check(question, lambda _: [NegativeSolution(np.array([2, -0.9]))])
    assert verdict.monotone is None


def test_entries_out_of_range_are_undecided():
    one, huge = enclosure([[1]]), enclosure([[1e300]]).times(Fraction(10**20))
    for question in MatrixQuestion(huge, one), MatrixQuestion(one, huge):
        assert certificates.check(question, lambda _: [Weight(np.ones(1))]).monotone is None


def test_every_column_needs_its_support():
    question = MatrixQuestion(enclosure([[1]]), enclosure([[1, -1]]))
    assert Audit(question).examine(Weight(np.ones(1))).monotone is None


@pytest.mark.parametrize("field", ["upper", "targets", "need_barriers", "need_supports"])
def test_a_search_cannot_reach_the_checker_through_its_task(field):
    """In each question, only the field at hand stands between this evidence and a "yes"."""
    a, r = (
        ([[2, 1], [1, 2]], np.eye(2))
        if field in ("upper", "need_barriers")
        else (np.eye(2), -np.eye(2))
    )

    def search(task):
        part = getattr(task, field)
        (part.data if sparse.issparse(part) else part)[:] = 0
        yield Weight(np.ones(2))
        yield Barriers(np.arange(2), sparse.eye_array(2, format="csc"))
        yield Supports(np.arange(2), sparse.csc_array((2, 2)))

    assert certificates.check(MatrixQuestion(enclosure(a), enclosure(r)), search).monotone is None


def test_no_entry_of_a_vector_is_stored_twice():
    """Or a row's product would have more terms than its rounding was allowed for."""
    twice = sparse.csc_array(([1.0, 2.0], [0, 0], [0, 2]), shape=(1, 1))
    _, vectors = vetting.by_columns(Barriers([0], twice), 1, 1)
    assert vectors.data.tolist() == [3]
    assert vetting.by_columns(Barriers([], [[]]), 1, 1)[1].shape == (1, 0)


def test_a_yes_stands_under_a_tolerance():
    question = MatrixQuestion(enclosure([[1]]), tolerance=Fraction(1))
    assert certificates.check(question, lambda _: [Weight(np.ones(1))]).monotone is True
