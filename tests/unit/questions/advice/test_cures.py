"""After a "no": the remedies that are verified, and what is to blame if there is none."""

import re
from fractions import Fraction

import numpy as np
import pytest
from scipy import sparse

from spec import Mesh, certify, certify_step, monotonicity
from spec.cli.main import main
from spec.proof.decision import Argument
from spec.proof.matrix import given, inverse
from spec.proof.matrix.question import MatrixQuestion
from spec.questions import routes
from spec.questions.advice import screen, step_search, trials
from spec.questions.advice.screen import Guess

from ....depth import deep
from ....elements import bilinear, linear
from .problems import triangles
from .stored import CASES, stored, text_of


@pytest.mark.parametrize(
    ("name", "options", "code", "said", "unsaid"),
    [
        ("outlet", "--dt 5", 0, "from 0 to 6 .*an overshoot of 5", "blame"),
        ("layers", "--dt 1 --theta .5", 1, "verified to be safe with theta = 1", "blame|never"),
        ("galerkin", "--dt 1", 1, "likely cause: K is not symmetric", "negative diagonal"),
    ],
)
def test_stored_steps_in_the_shell(name, options, code, said, unsaid, capsys, monkeypatch):
    monkeypatch.chdir(CASES)
    line = f"check {name}.K.mtx --mass {name}.M.mtx --fixed {name}.fixed.txt {options}"
    assert main(line.split()) == code
    lines = pytest.LineMatcher(capsys.readouterr().out.splitlines())
    lines.re_match_lines([f".*{said}"])
    lines.no_re_match_line(f".*({unsaid})")
    on_files = [line for line in lines.lines if line.startswith("  read ")]
    assert len(on_files) == 3
    assert len(lines.lines) - len(on_files) <= 10


@pytest.mark.parametrize(
    ("dt", "theta", "cures"),
    [
        (0.01, 1, {"lumped"}),
        (0.01, 0.5, {"lumped", "both"}),
        (50, 0.5, {"implicit"}),
    ],
)
def test_each_remedy_is_listed_exactly_if_it_is_safe(dt, theta, cures):
    stiffness, mass = linear(6)
    text = str(certify_step(stiffness, mass, dt, theta=theta))
    words = {"lumped": "with the mass lumped", "implicit": "(backward Euler)", "both": "together"}
    assert {cure for cure in words if words[cure] in text} == cures
    assert bool(certify_step(stiffness, mass.sum(axis=1), dt, theta=theta)) is ("lumped" in cures)
    assert bool(certify_step(stiffness, mass, dt)) is ("implicit" in cures)


@pytest.mark.parametrize(
    ("dt", "theta", "said"),
    [
        (1e-3, 1, "too short: the step dt = 0.1"),
        (1e-4, 1, "but that is about 1700 times this one"),
        (500, 0.5, "too long: the step dt = 0."),
        (5000, 0.5, r"but that is about 0.0001\d times this one"),
    ],
)
def test_only_a_safe_step_that_is_near_names_a_cause(dt, theta, said):
    stiffness, mass = linear(6)
    verdict = certify_step(stiffness, mass, dt, theta=theta)
    assert re.search(said, str(verdict))
    assert ("the time step is too" in str(verdict)) is (1e-3 < verdict.safe_step / dt < 1e3)
    assert certify_step(stiffness, mass, verdict.safe_step, theta=theta).monotone is True


def test_nor_does_a_theorems_step_that_is_far():
    text = str(monotonicity(Mesh.uniform(3), 3, shift=1e7))
    assert re.search(r"by theorem 2d-q3-shift-data, but that is about \d+ times this one", text)
    assert "too short" not in text
    assert "likely to blame: degree 3" in text


@pytest.mark.parametrize("tolerance", [0, 1e-9])
@pytest.mark.parametrize("rate", [0, 3])
def test_each_cure_whose_own_run_grows_says_so(rate, tolerance):
    """Lumped, a step multiplies a constant by 1 / (1 - rate dt). So 300 give 9,302 for rate 3."""
    stiffness, mass = (matrix.astype(float) for matrix in linear(6))
    growing = stiffness - rate * np.diag(mass.sum(axis=1))
    text = str(certify_step(growing, mass, 0.01, tolerance=tolerance))
    assert ("row sums (but its run reaches about 9300 after 300 steps)" in text) is bool(rate)
    assert ("assumptions below (but its run reaches about" in text) is bool(rate)


def test_a_mass_that_lumps_to_zero_is_no_remedy():
    mass = [[1, -1], [-1, 3]]
    verdict = certify_step([[2, -1], [-1, 2]], mass, 1)
    assert verdict.monotone is False
    assert "lumped" not in str(verdict)


def test_the_lumped_mass_encloses_its_row_sums():
    lumped = given.enclose(np.array([[1, *[2.0**-53] * 99]] * 100)).lumped()
    true = lumped.rows()[0][0]
    assert true.p == 2**53 + 99
    assert abs(99 * 2.0**-53 - (lumped.mid[0, 0] - 1)) <= lumped.radius[0, 0]


def test_backward_euler_as_a_cure_on_a_mesh():
    assert "safe with theta = 1" in str(monotonicity(Mesh.uniform(4, size=4), 2, 1, theta=0.5))


def test_a_theorems_step_is_offered_only_if_it_is_close_to_the_nearest():
    graded = monotonicity(Mesh([[0, 0.3, 0.6, 1], [0, 0.35, 0.6, 1]]), 3, 1000, boundary_data=False)
    assert graded.safe_step == pytest.approx(0.0066, rel=0.01)
    uniform = monotonicity(Mesh.uniform(3), 3, shift=1000)
    assert "by theorem 2d-q3-shift-data" in str(uniform)


@pytest.mark.deep
@pytest.mark.parametrize(
    "cells",
    [36, 75, 100],
)
def test_the_step_that_is_offered_is_within_a_quarter_of_the_nearest(cells):
    stiffness, mass, _ = bilinear(cells)
    step = certify_step(stiffness, mass, 0.05).safe_step
    assert certify_step(stiffness, mass, step).monotone is True
    assert certify_step(stiffness, mass, step / 1.25).monotone is False


def test_floats_that_see_no_fault_cannot_make_a_step_safe(monkeypatch):
    monkeypatch.setattr(step_search, "screen", lambda _: Guess.SAFE)
    stiffness, mass = linear(6)
    step = certify_step(stiffness, mass, 0.1).safe_step
    assert 0.1 < step < 1.25 / 6
    assert certify_step(stiffness, mass, step).monotone is True


def test_a_local_look_guides_the_search_as_the_whole_does(monkeypatch):
    stiffness, mass, fixed = bilinear(7)
    whole = certify_step(stiffness, mass, 0.01, fixed=fixed).safe_step
    monkeypatch.setattr(screen, "LOOK_NEARBY", 0)
    assert certify_step(stiffness, mass, 0.01, fixed=fixed).safe_step == pytest.approx(whole, 0.1)


@pytest.mark.parametrize(
    ("ask", "said"),
    [
        (lambda: certify([[2, 1], [0, 2]]), "one positive entry off its diagonal, 1 at (0, 1)"),
        (lambda: certify([[1.5]], rhs=[[2, -0.5]]), "R has one negative entry, -0.5 at (0, 1)"),
        (lambda: certify([[1, -2], [-2, 1]]), "the diagonal is too small"),
        (lambda: monotonicity(Mesh.uniform(2, size=[1, 4]), 3), "an aspect ratio of 4"),
        (lambda: monotonicity(Mesh.uniform(3, 1), 1, c=-20), "c is negative"),
    ],
)
def test_what_is_to_blame(ask, said):
    verdict = ask()
    assert said in str(verdict)
    assert "unknowns are point values, and inputs are independent" in verdict.assumes


@pytest.mark.deep
def test_an_indefinite_matrix_with_penalty_rows():
    stiffness, mass, fixed = bilinear(130)
    verdict = certify(mass - stiffness / 9 + sparse.diags_array(1e30 * fixed))
    assert verdict.monotone is False
    assert verdict.reach.lowest < 0


@pytest.mark.deep
def test_a_safe_step_that_is_of_no_use_is_no_cause_and_hides_no_cure():
    text = text_of(*stored("keller_segel_dt"), 0.01)
    assert "too short" not in text
    assert "dt = 17780 is safe under the assumptions below, but that is about 1.8e+06" in text
    assert "safe with discrete upwinding" in text


@pytest.mark.deep
def test_a_cure_whose_run_diverges_says_so():
    text = text_of(*stored("fp_cure_diverges"), 0.002)
    assert "lumped by row sums (but its run reaches about 9.7e+26 after 300 steps)" in text


@pytest.mark.parametrize("round_off", [deep(0), 1e-19])
def test_fluxes_with_no_mass_are_not_upwinded(round_off):
    stiffness, mass = stored("mixed_darcy")
    text = text_of(stiffness, mass + round_off * sparse.eye_array(336), 0.001)
    assert not re.search("upwinding|not symmetric|a constant grows", text)


def test_a_trial_makes_no_large_exact_inverse(monkeypatch):
    """With R = A, the step's zeros come from cancellation, which only exact arithmetic shows."""
    matrix = given.enclose(np.array([[3, 1], [1, Fraction(7, 3)]]))
    question = MatrixQuestion(matrix, matrix)
    assert trials.passes(question)
    monkeypatch.setattr(trials, "MOST_EXACT", 1)
    assert trials.decide(question).monotone is None
    assert routes.decide(question).argument is Argument.EXACT_INVERSE
    assert inverse.check(question, most_exact=2).monotone is True


@pytest.mark.parametrize(("cells", "is_sampled"), [(12, False), (22, True)])
def test_what_a_change_leaves_says_if_it_is_from_sampled_rows(cells, is_sampled):
    stiffness, mass, fixed = triangles(cells, shear=0.1)
    text = text_of(stiffness, mass, 0.01, fixed=fixed)
    assert "the lowest value is only about" in text
    assert ("in sampled rows; others may go lower" in text) == is_sampled
