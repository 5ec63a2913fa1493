"""With a growth term, the step that is offered amplifies at most twice as much as the equation."""

import numpy as np
import pytest
from scipy import linalg

from spec import Mesh, assemble, certify_step, monotonicity

from ....depth import crossed
from .problems import line, lumped, triangles
from .stored import stored, stored_fixed


def excess(stiffness, mass, fixed, dt, theta=1):
    """The step's largest factor, over that of the equation in the same time."""
    free = np.setdiff1d(np.arange(len(mass)), fixed)
    rates = linalg.eigvals(stiffness[np.ix_(free, free)], mass[np.ix_(free, free)])
    factors = (1 - (1 - theta) * dt * rates) / (1 + theta * dt * rates)
    return abs(factors).max() / np.exp(-dt * rates.real.min())


def test_a_stored_step_past_the_pole():
    stiffness, mass = (matrix.toarray() for matrix in stored("growth_pole"))
    fixed = stored_fixed("growth_pole")
    step = certify_step(stiffness, mass, 0.1, fixed=fixed).safe_step
    assert 1.7 < excess(stiffness, mass, fixed, step) <= 2
    assert certify_step(stiffness, mass, step, fixed=fixed).monotone


@pytest.mark.parametrize(
    ("problem", "rate", "theta", "where"),
    crossed([line, triangles], [20, 3e4], [1, 0.7, 0.5], ["everywhere", "at one node"]),
)
def test_a_step_that_is_too_long(problem, rate, theta, where):
    stiffness, mass, fixed = lumped(problem())
    grows = np.ones(len(mass)) if where == "everywhere" else np.eye(len(mass))[8]
    stiffness = stiffness - rate * mass * grows
    step = certify_step(stiffness, mass, 9 / rate, theta=theta, fixed=fixed).safe_step
    assert 1.7 < excess(stiffness, mass, fixed, step, theta) <= 2


def test_on_a_mesh():
    mesh = Mesh.uniform(20, dim=1)
    step = monotonicity(mesh, 2, shift=10, c=-30).safe_step
    op = assemble(mesh, 2, c=-30)
    found = excess(op.stiffness.toarray(), np.diag(op.mass), np.flatnonzero(~op.interior), step)
    assert 1.7 < found <= 2


@pytest.mark.parametrize("dt", [1e-4, 9])
def test_no_step_is_offered_if_all_safe_ones_are_near_the_pole(dt):
    """With the consistent mass, a step is safe only if 1/dt - rate <= 6. The pole is at 0.1."""
    stiffness, mass, fixed = line()
    verdict = certify_step(stiffness - 60 * mass, mass, dt, fixed=fixed)
    assert verdict.safe_step is None
    assert "is safe" not in str(verdict)


def test_the_text_then_says_why():
    stiffness, mass, fixed = line()
    text = str(certify_step(stiffness - 40 * mass, mass, 0.02, fixed=fixed))
    assert "no time step is offered: dt = 0.0217" in text
    assert "grows about 7.6-fold per step, where the equation grows 2.4-fold" in text
