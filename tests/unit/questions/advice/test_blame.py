"""A cause points to what makes the reported entry negative, and a trial bears it out."""

import re

import numpy as np
import pytest
from scipy import sparse

from spec import certify, certify_step
from spec.questions.advice import effects

from .problems import line, lumped

SIX_POINTS = np.array([-10, 15, 4, -14, 6, -1]) / 12


def with_closures(size=21):
    """Fourth-order differences, from a Dirichlet row to a one-sided slope."""
    stencil = np.array([1, -16, 30, -16, 1]) / 12
    a = sparse.diags_array(stencil, offsets=range(-2, 3), shape=(size, size)).toarray()
    a[0] = np.eye(size)[0]
    a[1, :6] = a[-2, :-7:-1] = SIX_POINTS
    a[-1, -5:] = 1 / 4, -4 / 3, 3, -4, 25 / 12
    return a


@pytest.mark.parametrize(("size", "way"), [(21, 1), (21, -1), (12, 1)])
def test_one_closure_is_named_and_no_upwinding_is_offered(size, way):
    text = str(certify(with_closures(size)[::way, ::way]))
    row = size - 1 if way == 1 else 0
    assert re.search(rf"likely to blame: .* at \({row}, \d+\); with those of row {row} moved", text)
    assert "upwinding" not in text


def test_so_too_among_many_rows_or_for_another_closure():
    assert re.search(r"likely to blame: .* at \(200, 198\)", str(certify(with_closures(201))))
    a = with_closures()
    a[-1, -5:] = 0, -1 / 3, 3 / 2, -3, 11 / 6
    assert re.search(r"likely to blame: .* at \(20, 18\)", str(certify(a)))


def test_that_closure_is_the_cause():
    a = with_closures()
    a[-1, -5:] = 0, 0, 1 / 2, -2, 3 / 2
    assert certify(a).monotone is True


def with_two_oddities():
    """The large positive entry is harmless, and the small one is not."""
    a = np.eye(5)
    a[0, 1:3] = -10, 5
    a[1, 2] = -1
    a[3, 4] = 0.25
    return a


@pytest.mark.parametrize(
    "ask",
    [certify, lambda a: certify(a, rhs=np.eye(5)), lambda a: certify_step(a, np.ones(5), 9)],
    ids=["steady", "with R", "a step"],
)
def test_the_largest_oddity_is_not_blamed_for_anothers_entry(ask):
    text = str(ask(with_two_oddities()))
    assert "0.25 at (3, 4)" in text
    assert "at (0, 2)" not in text


def test_so_too_for_a_negative_entry_of_r():
    """The mixing of the first two unknowns makes up for the large one."""
    a = [[2, -1, 0], [-1, 2, 0], [0, 0, 1]]
    rhs = [[1, -0.2, 0], [0, 1, 0], [-0.02, 0, 1]]
    assert "R has 2 negative entries, chiefly -0.02 at (2, 0)" in str(certify(a, rhs=rhs))


def test_entries_that_no_trial_bears_out_are_not_blamed():
    """The first two rows are not monotone, with or without the positive entry."""
    verdict = certify([[1, -2, 0], [-2, 1, 0], [0.001, 0, 1]])
    assert verdict.monotone is False
    assert "blame" not in str(verdict)


@pytest.mark.parametrize("theta", [1, 0.5])
@pytest.mark.parametrize("field", ["stiffness", "mass"])
def test_an_effect_is_the_derivative_of_the_entry(field, theta, monkeypatch):
    found = []
    original = effects.on_the_entry
    monkeypatch.setattr(
        "spec.questions.advice.for_a_step.on_the_entry",
        lambda *given: found.append(original(*given)) or found[-1],
    )
    stiffness, mass, fixed = lumped(line(5, peclet=5))
    matrices = {"stiffness": stiffness, "mass": mass}
    verdict = certify_step(**matrices, dt=0.1, theta=theta, fixed=fixed)
    assert verdict.notes

    def entry(stiffness, mass):
        new, old = mass / 0.1 + theta * stiffness, mass / 0.1 - (1 - theta) * stiffness
        new[fixed] = old[fixed] = np.eye(6)[fixed]
        return np.linalg.solve(new, old)[verdict.witness.row, verdict.witness.column]

    i, j = np.nonzero(np.ones((6, 6)))
    steps = (matrices | {field: matrices[field] + 1e-7 * unit.reshape(6, 6)} for unit in np.eye(36))
    slopes = [(entry(**changed) - entry(**matrices)) / 1e-7 for changed in steps]
    assert found[0].of(field, i, j, np.ones(36)) == pytest.approx(slopes, abs=1e-5)
