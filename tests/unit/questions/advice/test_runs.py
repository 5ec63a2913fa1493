"""What a verdict says of the step when it is repeated, against powers of the dense step."""

import re

import numpy as np
import pytest
from scipy import sparse

from spec import Mesh, assemble, certify, certify_step, monotonicity
from spec.questions.advice import repetition
from spec.search.matrix import solves

from .problems import line, lumped, triangles
from .stored import text_of

SAID = re.compile(r"repeated, values reach at least (.*) \(estimated in floats\)")


def ends_in(verdict):
    """Each value that the note on the run gives, with its count of steps."""
    found = re.findall(r"(\S+) after (\d+)", SAID.search(str(verdict))[1])
    return [(float(value), int(steps)) for value, steps in found]


def ends_by_step(stiffness, mass, fixed, dt, theta=1):
    """For each of 300 steps, the lowest and the highest value. The fixed nodes keep theirs."""
    new = mass + theta * dt * stiffness
    old = mass - (1 - theta) * dt * stiffness
    new[fixed] = old[fixed] = np.eye(len(mass))[fixed]
    step = np.linalg.solve(new, old)
    power = np.eye(len(mass))
    lowest = []
    highest = []
    for _ in range(300):
        power = step @ power
        lowest.append(power.clip(max=0).sum(axis=1).min())
        highest.append(power.clip(min=0).sum(axis=1).max())
    return np.array(lowest), np.array(highest)


def assert_true_and_nearly_the_worst(verdict, true):
    lowest, highest = true
    [(low, steps_to_low), (high, steps_to_high)] = ends_in(verdict)
    assert lowest[steps_to_low - 1] <= low <= 0.9 * lowest.min()
    assert highest[steps_to_high - 1] >= high >= 1 + 0.9 * (highest.max() - 1)


@pytest.mark.parametrize(
    ("problem", "dt", "theta"),
    [
        (triangles(8, flow=(0.01, 0)), 1e-3, 1),
        (triangles(14), 1e-3, 0.5),  # too many nodes to follow them all
        (lumped(triangles(8, shear=1)), 1e-2, 1),
        (lumped(line(30, peclet=20)), 1e-2, 0.5),
    ],
)
def test_the_run_is_that_of_the_powers_of_the_step(problem, dt, theta):
    stiffness, mass, fixed = problem
    true = ends_by_step(*problem, dt, theta)
    verdict = certify_step(stiffness, mass, dt, theta=theta, fixed=fixed)
    assert_true_and_nearly_the_worst(verdict, true)


@pytest.mark.parametrize("tolerance", [0, 0.1])
def test_a_step_on_a_mesh_and_one_within_a_tolerance(tolerance):
    mesh = Mesh.uniform(2, size=2)
    op = assemble(mesh, 3)
    problem = op.stiffness.toarray(), np.diag(op.mass), ~op.interior
    true = ends_by_step(*problem, 1e-3)
    on_mesh = monotonicity(mesh, 3, 1e3, boundary_data=True, tolerance=tolerance)
    as_given = certify_step(*problem[:2], 1e-3, fixed=problem[2], tolerance=tolerance)
    assert on_mesh.monotone is as_given.monotone is bool(tolerance)
    assert_true_and_nearly_the_worst(on_mesh, true)
    assert_true_and_nearly_the_worst(as_given, true)


def test_the_worst_output_of_one_step_may_be_harmless_later(monkeypatch):
    """One block forgets its input at once. The other, of a few nodes among many, turns it."""
    monkeypatch.setattr(repetition, "FOR_MORE_ROWS", 0)
    monkeypatch.setattr(repetition, "FOR_SCOUTS", 0)
    turn = 1.01 * np.array([[np.cos(0.01), -np.sin(0.01)], [np.sin(0.01), np.cos(0.01)]])
    right = sparse.block_diag([[[0, -0.5], [0, 0]], sparse.eye_array(99) / 2, turn], format="csr")
    [(lowest, _), _] = ends_in(certify(sparse.eye_array(103), rhs=right))
    assert lowest < -15


def test_a_square_r_may_be_no_step_and_the_text_says_so():
    text = str(certify(np.eye(2), rhs=[[-3, 0], [1, 0.5]]))
    assert "if this is a step that is repeated, values reach" in text
    assert "still growing 3-fold per step" in text


@pytest.mark.parametrize(("theta", "factor"), [(0, 1.1), (0.5, 1.11), (1, 1.11)])
def test_a_growing_run_has_its_factor_per_step(theta, factor):
    """K has the eigenvalue -1, whose mode is multiplied by (1 + (1 - θ) dt) / (1 - θ dt)."""
    text = str(certify_step([[1, 2], [2, 1]], [1, 1], 0.1, theta=theta))
    assert f"still growing {factor}-fold per step" in text


@pytest.mark.parametrize(("dt", "is_growing"), [(1.5, False), (1.9, True)])
def test_a_growth_that_has_passed_has_no_factor(dt, is_growing):
    stiffness = np.eye(40) - np.eye(40, k=-1)
    verdict = certify_step(stiffness, np.ones(40), dt, theta=0)
    assert_true_and_nearly_the_worst(verdict, ends_by_step(stiffness, np.eye(40), [], dt, theta=0))
    assert ("still growing" in str(verdict)) is is_growing


def test_a_safe_step_that_overshoots_has_a_run_too():
    """Each step multiplies by 1 / (1 - dt), and 300 of them by 20.39."""
    verdict = certify_step([[-1]], [1], 0.01)
    assert verdict.monotone is True
    assert ends_in(verdict) == [(20.3, 300)]


def test_the_highest_value_is_found_in_a_row_that_is_not_followed(monkeypatch):
    monkeypatch.setattr(repetition, "_rows_to_follow", lambda *_: np.array([0]))
    right = sparse.csr_array(np.diag([-0.5, 1.01]))
    run = repetition.repeated(sparse.eye_array(2, format="csr"), right)
    assert run.highest == pytest.approx((1.01**300, 300, 1.01))


def test_the_run_has_a_line_of_its_own():
    [note] = filter(SAID.search, certify_step(*triangles()[:2], 1e-3).notes)
    assert note.startswith("if repeated")


@pytest.mark.parametrize(
    "ask",
    [
        lambda: certify_step(*lumped(line())[:2], 9, theta=0.5),  # its first step is its worst
        lambda: certify_step(*line()[:2], 9),  # a "yes"
        lambda: certify_step([[1, 1e-17], [1e-17, 1]], [1, 1], 1e-3),  # far below round-off
        lambda: certify([[2, 1], [1, 2]]),
        lambda: certify(np.eye(2), rhs=[[-3, 0, 1], [1, 0, 1]]),
        lambda: monotonicity(Mesh.uniform(1), 6),
        lambda: monotonicity(Mesh.uniform(10**6), 3, 10**15),  # whose matrix is not formed
    ],
)
def test_where_there_is_no_run_to_speak_of(ask):
    assert "repeated, values" not in str(ask())


@pytest.mark.parametrize("factor", [-1e60, -1e200])
def test_a_run_that_overflows_at_once(factor):
    assert "nan" not in str(certify(np.eye(2), rhs=[[factor, factor], [0, 1]]))


def test_a_run_keeps_to_its_budget_with_no_factors_too(monkeypatch):
    stiffness, mass, _ = (sparse.csr_array(np.atleast_2d(x)) for x in triangles(8))
    direct = repetition.repeated(mass + 1e-3 * stiffness, mass)
    monkeypatch.setattr(repetition, "FOR_MORE_STEPS", 0)
    monkeypatch.setattr(solves, "DIRECT", 0)
    monkeypatch.setattr(solves, "NARROW", 0)
    short = repetition.repeated(mass + 1e-3 * stiffness, mass)
    assert (short.lowest.steps, short.is_growing) == (repetition.LEAST_STEPS, True)
    assert direct.lowest.value < short.lowest.value < 0


def test_a_singular_matrix_has_no_run():
    assert (
        repetition.repeated(sparse.csr_array(np.ones((2, 2))), sparse.eye_array(2).tocsr()) is None
    )


def test_no_limit_on_dt_is_given_while_its_run_is_still_falling(monkeypatch):
    """A short run of a K that is nearly normal does not get far below 0."""
    stiffness = 1.1 * np.eye(40) - np.eye(40, k=-1) / 9
    monkeypatch.setattr(repetition, "FOR_MORE_STEPS", 0)
    text = str(certify_step(stiffness, np.ones(40), 2, theta=0))
    assert "unstable" in text
    assert "stable only up to" not in text


def test_a_growth_that_passes_later_has_only_its_value_and_its_factor():
    text = text_of(np.eye(400) - np.eye(400, k=-1), np.ones(400), 1.02, theta=0)
    assert "-64400 after 300 steps, and 64400 after 300, still growing 1.04-fold" in text


def test_a_run_that_rises():
    """The lowest value has turned long before the highest settles."""
    text = text_of(np.diag([1, 0, 1]), line(2)[1] / 2, 0.01)
    assert "at least -0.051 after 15 steps, and 1.499 after 106 (estimated" in text
