"""Steps after those that people report. The advice on each says only what a trial showed."""

import re
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest
from scipy import sparse

from spec import Mesh, assemble, certify_step
from spec.proof.matrix import given, inverse
from spec.proof.matrix.question import MatrixQuestion
from spec.questions import routes
from spec.questions._advice import trials

from .problems import line

CASES = Path(__file__).parents[1] / "cases"
GUESSES = "convection|flow|reaction|without bound|eigenvalue"


def stored(name):
    return [sparse.load_npz(CASES / f"{name}.{part}.npz") for part in "KM"]


def text_of(*arguments, **options):
    verdict = certify_step(*arguments, **options)
    assert verdict.monotone is False
    assert not re.search(GUESSES, str(verdict))
    return str(verdict)


def test_a_growth_term_is_right_as_given():
    """Fisher's equation near 0. Backward Euler multiplies a constant by 1 / (1 - dt) = 1.0526."""
    op = assemble(Mesh.uniform(30, 1), 2)
    text = text_of(1e-5 * op.stiffness - sparse.diags_array(op.mass), op.mass, 0.05)
    assert not re.search("negate|negative diagonal", text)
    assert "4.82e+06 after 300, still growing 1.053-fold per step" in text


def test_one_sided_differences_are_only_called_not_symmetric():
    stencil = np.array([1, -16, 30, -16, 1]) / 12
    stiffness = sparse.diags_array(stencil, offsets=range(-2, 3), shape=(30, 30)).toarray()
    stiffness[1, :6] = stiffness[-2, :-7:-1] = np.array([-10, 15, 4, -14, 6, -1]) / 12
    text = text_of(stiffness, np.ones(30), 0.05, fixed=[0, 29])
    assert "K is not symmetric, with 0.5 at (1, 4) and 0 at (4, 1); upwinding that part" in text


def test_a_growth_that_passes_later_has_only_its_value_and_its_factor():
    text = text_of(np.eye(400) - np.eye(400, k=-1), np.ones(400), 1.02, theta=0)
    assert "-64400 after 300 steps, and 64400 after 300, still growing 1.04-fold" in text


def test_a_run_that_rises():
    """The lowest value has turned long before the highest settles."""
    text = text_of(np.diag([1, 0, 1]), line(2)[1] / 2, 0.01)
    assert "at least -0.051 after 15 steps, and 1.499 after 106 (estimated" in text


def test_a_safe_step_that_is_of_no_use_is_no_cause_and_hides_no_cure():
    text = text_of(*stored("keller_segel_dt"), 0.01)
    assert "too short" not in text
    assert "dt = 17780 is safe under the assumptions below, but that is about 1.8e+06" in text
    assert "safe with discrete upwinding" in text


def test_a_cure_whose_run_diverges_says_so():
    text = text_of(*stored("fp_cure_diverges"), 0.002)
    assert "lumped by row sums (but its run reaches about 9.7e+26 after 300 steps)" in text


@pytest.mark.parametrize("round_off", [0, 1e-19])
def test_fluxes_with_no_mass_are_not_upwinded(round_off):
    stiffness, mass = stored("mixed_darcy")
    text = text_of(stiffness, mass + round_off * sparse.eye_array(336), 0.001)
    assert not re.search("upwinding|not symmetric|a constant grows", text)


def test_round_off_on_the_diagonal_is_no_cause():
    text = text_of(*stored("dg_roundoff_diagonal"), 0.02)
    assert "negative diagonal" not in text
    assert "at least -1.38 after 5 steps" in text


def test_a_trial_makes_no_large_exact_inverse(monkeypatch):
    """With R = A, the step's zeros come from cancellation, which only exact arithmetic shows."""
    matrix = given.enclose(np.array([[3, 1], [1, Fraction(7, 3)]]))
    question = MatrixQuestion(matrix, matrix)
    assert trials.passes(question)
    monkeypatch.setattr(trials, "MOST_EXACT", 1)
    assert trials.decide(question).monotone is None
    assert routes.decide(question).reason.endswith("by exact arithmetic")
    assert inverse.check(question, most_exact=2).monotone is True
