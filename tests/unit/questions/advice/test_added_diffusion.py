"""Upwinding gives another equation. Its note has one figure for how different that is."""

import re

import numpy as np
import pytest
from scipy import linalg

from spec import certify, certify_step
from spec.questions.advice import added_diffusion

from .problems import line, lumped
from .stored import stored, stored_fixed, text_of

RATES = re.compile(r"another equation, with added diffusion: .* from about (\S+) to (\S+)")


def upwinded(k):
    d = np.maximum(np.maximum(k, k.T), 0) * (1 - np.eye(len(k)))
    return k - d + np.diag(d.sum(axis=1))


@pytest.mark.parametrize(
    ("name", "step", "rates"),
    [
        ("q4_row_scaled", {"dt": 1e-6}, ("19.7", "69.8")),
        ("chebyshev", {"dt": 5e-7, "theta": 0}, ("7.75", "2010")),
    ],
)
def test_for_diffusion_of_high_order_the_rate_of_decay_changes_manyfold(name, step, rates):
    text = text_of(*stored(name), fixed=stored_fixed(name), **step)
    assert RATES.search(text).groups() == rates
    assert "accuracy" not in text


@pytest.mark.parametrize("size", [12, 160])
def test_a_constant_is_not_taken_for_the_slowest_mode(size):
    forward = np.roll(np.eye(size), 1, axis=1)
    k = 2 * np.eye(size) - forward - forward.T + 3 * (forward - forward.T)
    expected = [np.sort(linalg.eigvals(matrix).real)[1] for matrix in (k, upwinded(k))]
    text = text_of(k, np.ones(size), 1)
    assert list(map(float, RATES.search(text).groups())) == pytest.approx(expected, rel=0.006)


@pytest.mark.parametrize("cause", ["far from normal", "too large"])
def test_where_floats_cannot_tell_the_rate_the_figure_is_the_diagonals(cause, monkeypatch):
    if cause == "too large":
        monkeypatch.setattr(added_diffusion, "MOST_UNKNOWNS", 5)
    stiffness, mass, fixed = lumped(line(10 if cause == "too large" else 200, peclet=1.5))
    text = str(certify_step(stiffness, mass, 1, fixed=fixed))
    assert "a diagonal entry gains up to about 50% of its row's largest entry" in text


def test_a_steady_problem_has_the_change_in_one_solution():
    a = line(peclet=5)[0][1:-1, 1:-1]
    old, new = (np.linalg.solve(matrix, np.ones(9)) for matrix in (a, upwinded(a)))
    said = re.search(r"a load of ones changes by about (\d+)% of its peak", str(certify(a)))
    assert int(said[1]) == round(100 * abs(new - old).max() / abs(old).max())


def downwind(cells=40):
    """u_t + (2x - 1) u_x = 0.001 u_xx, differenced against the flow."""
    h = 1 / cells
    velocity = 2 * np.linspace(0, 1, cells + 1)[:, None] - 1
    one, ahead, behind = (np.eye(cells + 1, k=k) for k in (0, 1, -1))
    slope = np.where(velocity > 0, ahead - one, one - behind) / h
    return 0.001 * (2 * one - ahead - behind) / h**2 + velocity * slope


def test_the_least_real_part_is_not_that_of_the_eigenvalue_nearest_zero(monkeypatch):
    def text():
        return str(certify_step(downwind(), np.ones(41), 0.005, fixed=[0, 40]))

    assert "the least real part of a λ with K v = λ M v goes from about -31.1 to 0" in text()
    monkeypatch.setattr(added_diffusion, "ALL_MODES", 9)
    assert "of the λ nearest zero with K v = λ M v goes from about -0.635 to" in text()
