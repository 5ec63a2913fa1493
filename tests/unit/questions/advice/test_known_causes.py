"""Small problems with one known cause each. None is given another."""

import re

import numpy as np
import pytest

from spec import Mesh, certify, certify_step, monotonicity

from ....depth import deep
from .problems import (
    differences,
    interior_penalty,
    line,
    lumped,
    spectral_differences,
    triangles,
    with_identity_rows,
)

# How a verdict points at each cause.
WORDS = {
    "mass": r"(safe|about \S+) with the mass lumped|too short",
    "theta": r"(safe|about \S+) with theta = 1 \(|too long",
    "entries": r"likely to blame: (K|the matrix) has \S+ positive",
    "skew": "not symmetric",
    "unstable": "unstable",
    "diagonal": "negative diagonal",
    "row sum": "K sums to",
    "empty": "empty",
}
SLOW = (0.01, 0.005)
FAST = (20, 10)
TURNED = ((1, -0.9), (-0.9, 1))


def step(problem, dt, theta=1):
    stiffness, mass, fixed = problem
    return lambda: certify_step(stiffness, mass, dt, theta=theta, fixed=fixed)


def steady(problem):
    return lambda: certify(with_identity_rows(problem))


CASES = {
    "mass": {
        "line": step(line(), 0.01),
        "line, slow flow": step(line(peclet=0.01), 0.01),
        "line, resolved flow": step(line(peclet=0.9), 0.001),
        "line, Crank-Nicolson": step(line(), 0.01, theta=0.5),
        "triangles": step(triangles(), 0.01),
        "triangles, slow flow": step(triangles(flow=SLOW), 0.001),
        "triangles, slow flow across": step(triangles(flow=(0.05, -0.02)), 0.01),
        "acute triangles, slow flow": step(triangles(shear=-0.5, flow=SLOW), 0.01),
    },
    "theta": {
        "line": step(lumped(line()), 9, theta=0.5),
        "line, slow flow": step(lumped(line(peclet=0.1)), 9, theta=0.5),
        "line, consistent mass": step(line(), 9, theta=0.5),
        "triangles": step(lumped(triangles()), 9, theta=0.5),
        "triangles, slow flow": step(lumped(triangles(flow=SLOW)), 9, theta=0.5),
        "explicit, yet stable": step(lumped(triangles(shear=-0.5)), 0.31, theta=0),
    },
    "entries": {
        "obtuse": step(lumped(triangles(shear=1)), 0.1),
        "obtuse, slow flow": step(lumped(triangles(shear=1, flow=SLOW)), 0.1),
        "obtuse, steady": steady(triangles(shear=1)),
        "obtuse, steady, slow flow": steady(triangles(shear=1, flow=SLOW)),
        "anisotropy": step(lumped(triangles(tensor=TURNED)), 0.1),
        "anisotropy, slow flow": step(lumped(triangles(tensor=TURNED, flow=SLOW)), 0.1),
        "anisotropy, steady": steady(triangles(tensor=TURNED)),
        "anisotropy, steady, slow flow": steady(triangles(tensor=TURNED, flow=SLOW)),
    },
    "entries, or too short a step for them": {
        "interior penalty": step(lumped(interior_penalty()), 0.01),
        "interior penalty, slow flow": step(lumped(interior_penalty(peclet=0.01)), 0.01),
        "interior penalty, large": step(lumped(interior_penalty(penalty=40)), 0.01),
        "even differences": step(differences(1), 0.01),
        "uneven differences": step(differences(1.1), 0.01),
        "very uneven differences": step(differences(1.3), 0.01),
        "spectral differences": step(spectral_differences([0, 1, 2, 3]), 1e-3),
        "uneven spectral differences": step(spectral_differences([0, 1, 4, 13]), 1e-3),
    },
    "skew": {
        "line": step(lumped(line(peclet=5)), 0.1),
        "line, consistent mass": step(line(peclet=15), 0.1),
        "line, barely unresolved": step(lumped(line(peclet=1.2)), 0.1),
        "line, steady": steady(line(peclet=5)),
        "triangles": step(lumped(triangles(flow=FAST)), 0.1),
        "triangles, consistent mass": step(triangles(flow=FAST), 0.1),
        "triangles, steady": steady(triangles(flow=FAST)),
        "acute triangles": step(lumped(triangles(shear=-0.5, flow=FAST)), 0.01),
    },
    "unstable": {
        "line": step(lumped(line()), 0.7, theta=0),
        "triangles, slow flow": step(lumped(triangles(flow=SLOW)), 0.4, theta=0),
    },
}
# What may be said of each, of which something must be.
RIGHT = {cause: {cause} for cause in CASES}
RIGHT["entries, or too short a step for them"] = {"entries", "mass"}
RIGHT["unstable"] = {"unstable", "theta"}


@pytest.mark.parametrize(
    ("cause", "name"),
    [
        deep(cause, name) if turn % 3 else (cause, name)
        for cause in CASES
        for turn, name in enumerate(CASES[cause])
    ],
)
def test_no_problem_is_given_a_wrong_cause(cause, name):
    verdict = CASES[cause][name]()
    assert verdict.monotone is False
    named = {other for other, words in WORDS.items() if re.search(words, str(verdict))}
    assert named, str(verdict)
    assert named <= RIGHT[cause], str(verdict)
    assert len(str(verdict).splitlines()) <= 10


def test_lumping_that_only_helps_is_named_with_the_value_that_it_leaves():
    problem = triangles(flow=SLOW)
    left = float(re.search(r"about (\S+) with the mass lumped", str(step(problem, 0.001)()))[1])
    assert left == pytest.approx(step(lumped(problem), 0.001)().reach.lowest, rel=0.05)


def test_backward_euler_that_only_helps_is_named_with_the_value_that_it_leaves():
    problem = lumped(triangles(flow=SLOW))
    left = float(re.search(r"about (\S+) with theta = 1", str(step(problem, 9, 0.5)()))[1])
    assert left == pytest.approx(step(problem, 9)().reach.lowest, rel=0.05)


def test_backward_euler_that_only_helps_on_a_mesh():
    arguments = Mesh.uniform(2, size=[1, 4]), 3, 1
    text = str(monotonicity(*arguments, theta=0.5))
    left = float(re.search(r"about (\S+) with theta = 1", text)[1])
    assert left == pytest.approx(monotonicity(*arguments).reach.lowest, rel=0.05)
    assert "to blame" not in text


def test_a_change_that_removes_little_is_not_mentioned():
    assert "by a trial" not in str(step(triangles(shear=2), 1, theta=0.9)())


@pytest.mark.parametrize("streamline", [0.02, 0.1])
def test_upwinding_is_offered_for_supg(streamline):
    problem = triangles(flow=(20, -7), streamline=streamline)
    assert "safe with discrete upwinding" in str(step(problem, 0.1)())
    assert "monotone with discrete upwinding" in str(steady(problem)())


def test_of_two_species_all_that_is_said_is_that_k_is_not_symmetric():
    diffusion, _, _ = line(4)
    stiffness = np.kron(np.eye(2), diffusion) + np.kron([[0, 2], [0, 0]], np.eye(5))
    said = "K is not symmetric, with 2 at (0, 5) and 0 at (5, 0); upwinding that part removes"
    assert said in str(certify_step(stiffness, np.ones(10), 0.5))
