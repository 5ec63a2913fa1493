"""The check of a certificate for one matrix rejects all false evidence."""

import numpy as np
import pytest
from flint import arb
from scipy import sparse

from spec.proof.matrix import certificates, given
from spec.proof.matrix.enclosure import Enclosure
from spec.proof.matrix.evidence import (
    Barriers,
    LorenzWeight,
    NegativeMean,
    NegativeSolution,
    Supports,
    Weight,
)
from spec.proof.matrix.question import MatrixQuestion

ULP = 2.0**-52
MONOTONE = [[2, -1, 0.25], [-1, 2, -1], [0, -1, 2]]


def question(a, r=None):
    arrays = [m if sparse.issparse(m) else np.array(m) for m in (a, r) if m is not None]
    return MatrixQuestion(*map(given.enclose, arrays))


def verdict(a, *evidence, r=None):
    return certificates.check(question(a, r), lambda _: evidence)


def vector(*values):
    return np.array(values, dtype=float)


def for_column(kind, column, values):
    return kind(np.array([column]), sparse.csc_array(vector(*values)[:, None]))


WEIGHT = Weight(vector(3, 4, 3))
BARRIER = for_column(Barriers, 2, [0.1, 0.5, 1])


def test_a_true_certificate_needs_all_its_parts():
    assert verdict(MONOTONE, WEIGHT, BARRIER).monotone is True
    assert verdict(MONOTONE, WEIGHT).monotone is None
    assert verdict(MONOTONE, BARRIER).monotone is None


@pytest.mark.parametrize(
    "values", [[0, 0, 1], [0, 0, 0], [-1, 0, 0], [0, 0, 1e-200], [np.nan] * 3, [0, np.inf, 1]]
)
def test_a_false_barrier_is_rejected(values):
    assert verdict(MONOTONE, WEIGHT, for_column(Barriers, 2, values)).monotone is None


def test_a_support_does_not_pass_for_a_barrier():
    assert verdict(MONOTONE, WEIGHT, for_column(Supports, 2, [0, 0, 0])).monotone is None


@pytest.mark.parametrize("scale", [1, 2.0**-1000, 2.0**1000])
@pytest.mark.parametrize(("last", "accepted"), [(1, False), (1.001, True)])
def test_a_barrier_that_only_rounding_lets_through_is_rejected(last, accepted, scale):
    a = np.array([[1, 1, 2.0**-60, -1], *-np.ones((3, 4))]) * scale
    assert (sparse.csr_array(a) @ [0, 1, 1, 1])[0] == 0
    audit = certificates.Audit(question(a))
    audit.examine(for_column(Barriers, 1, [0, 1, 1, last]))
    assert audit.need_barriers[1] != accepted


@pytest.mark.parametrize("w", [[1, 1], [-1, -1], [0, 0], [np.nan, 1], [np.inf, 1]])
@pytest.mark.parametrize("a", [[[1, -2], [-2, 1]], [[1, -1], [-1, 1]]])
def test_a_false_weight_is_rejected(a, w):
    assert verdict(a, Weight(vector(*w))).monotone is None


def test_a_weight_is_for_the_transpose():
    assert verdict([[1, -3], [0, 1]], Weight(vector(4, 1))).monotone is None
    assert verdict([[1, -3], [0, 1]], Weight(vector(1, 4))).m_matrix is True


@pytest.mark.parametrize(
    ("y", "monotone"),
    [([1.2, 0], True), ([0, 0], None), ([0.4, 0], None), ([1.6, 0], None), ([-1, -1], None)],
)
def test_supports_for_a_right_hand_side(y, monotone):
    evidence = Weight(vector(1, 1)), for_column(Supports, 0, y)
    assert verdict([[2, -1], [-1, 2]], *evidence, r=[[3], [-1]]).monotone is monotone


def with_corner(corner, last=2):
    return [[2, -1, corner], [-1, 2, -1], [0, -1, last]]


@pytest.mark.parametrize(
    ("a", "w", "monotone"),
    [
        (with_corner(0.1249), [3, 4, 3], True),
        (with_corner(0.125 - 1e-9), [3, 4, 3], None),  # within the allowance of (1/2)(1/2)/2
        (with_corner(0.1251), [3, 4, 3], None),
        (with_corner(0.1, last=1.3), [3, 4, 3], None),  # A w is not positive
        (with_corner(0.1), [-3, -4, -3], None),
        ([[1, -3, 9], [0, 1, 0], [0, 0, 1]], [1, 1, 1], None),  # nor is (D - H) w
    ],
)
def test_lorenzs_condition_is_checked_in_full(a, w, monotone):
    assert verdict(a, LorenzWeight(vector(*w))).monotone is monotone


@pytest.mark.parametrize(
    ("a", "u", "monotone"),
    [
        ([[2, 1], [1, 2]], [2, -0.9], False),
        ([[1, 0], [0, -1]], [0, -1], False),
        ([[2, 1], [1, 2]], [2, -1.1], None),
        ([[2, 1], [1, 2]], [2, 1], None),
        ([[2, 1], [1, 2]], [0, 0], None),
        ([[2, 1], [1, 2]], [1, -1e-300], None),
        ([[2, 1], [1, 2]], [np.nan, -1], None),
        ([[2, 1], [1, 2]], [np.inf, -1], None),
        ([[1, 1], [1, 1]], [1, -1 - ULP], None),
    ],
)
def test_a_negative_solution(a, u, monotone):
    assert verdict(a, NegativeSolution(vector(*u))).monotone is monotone


def test_a_negative_solution_says_nothing_of_a_step():
    a = [[2, 1], [1, 2]]
    assert verdict(a, NegativeSolution(vector(2, -0.9)), r=a).monotone is None


@pytest.mark.parametrize(
    ("r", "z", "monotone"),
    [
        ([[1], [-2]], [1, 0.6], False),
        ([[1], [-1]], [1, 0.6], None),
        ([[1], [-1]], [0.5, 0.1], None),
        ([[1], [-1]], [-1, 0], None),
        ([[0], [0]], [1, 1], None),
    ],
)
def test_a_negative_mean(r, z, monotone):
    evidence = NegativeMean(vector(*z), 0, vector(0, -1))
    assert verdict([[2, -1], [0, 2]], evidence, r=r).monotone is monotone


def test_a_response_that_solves_nothing_is_not_shown():
    def shown(*response):
        evidence = NegativeMean(vector(0, 1), 0, vector(*response))
        return verdict([[2, -1], [0, 2]], evidence, r=[[1], [-2]]).counterexample

    assert shown(0, -1).at_most == pytest.approx(-1, rel=1e-5)
    assert shown(0, -7) is None
    assert shown(np.nan, -1) is None


def test_what_a_no_shows_of_an_m_matrix():
    z_matrix = [[1, -2], [-2, 1]]
    mean = NegativeMean(vector(-1, -1), 0, vector(-1, -1))
    assert verdict(z_matrix, NegativeSolution(vector(-1, -1))).m_matrix is False
    assert verdict(z_matrix, mean, r=[[1], [1]]).m_matrix is None


def test_an_entry_of_unknown_sign_needs_a_barrier():
    rows = [{0: arb(2), 1: arb(0, 1e-30)}, {1: arb(2)}]
    audit = certificates.Audit(MatrixQuestion(Enclosure.of_rows(rows, 2, rational=False)))
    assert audit.need_barriers.tolist() == [False, True]
