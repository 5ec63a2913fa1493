"""The error bounds of a float inverse hold however poor it is, or else are refused."""

from fractions import Fraction

import numpy as np
import pytest

from spec.proof.matrix import given
from spec.proof.matrix.float_inverse import FloatInverse

from ...questions.test_certify import chain, exact_inverse


def enclose(a, x, monkeypatch):
    monkeypatch.setattr(np.linalg, "inv", lambda _: np.array(x, dtype=float))
    return FloatInverse(given.enclose(np.array(a, dtype=float)))


@pytest.mark.parametrize("error", [0, 1e-9, 1e-3])
def test_the_error_bounds_hold_for_a_poor_float_inverse(error, monkeypatch):
    a = (chain(5, 2.5) @ chain(5, 3.0)).toarray() * [1, 3, 7, 2, 5]
    exact = exact_inverse(a)
    poor = np.linalg.inv(a) * (1 + error * np.cos(np.arange(25).reshape(5, 5)) / 10)
    enclosure = enclose(a, poor, monkeypatch)
    errors = np.array([float(abs(v - Fraction(x))) for v, x in zip(exact, poor.flat, strict=True)])
    assert (errors <= enclosure.normwise_error().ravel()).all()
    assert (errors <= enclosure.relative_error() * poor.ravel()).all()
    assert enclosure.relative_error() < 1e-11 + 1e3 * error


def test_an_error_counts_in_its_own_column(monkeypatch):
    enclosure = enclose([[1, -1], [0, 1]], [[1, 1.2], [0, 1]], monkeypatch)
    assert enclosure.normwise_error()[0, 1] >= 0.2


def test_too_large_a_residual_gives_no_bound(monkeypatch):
    assert enclose([[1]], [[0.7]], monkeypatch).relative_error() == np.inf
    with pytest.raises(np.linalg.LinAlgError):
        enclose([[1]], [[0.4]], monkeypatch)


def test_a_residual_that_rounds_to_zero_is_not_zero():
    assert 3 * (1 / 3) == 1
    error = abs(Fraction(1, 3) - Fraction(1 / 3))
    assert FloatInverse(given.enclose(np.array([[3.0]]))).normwise_error()[0, 0] >= error > 0
