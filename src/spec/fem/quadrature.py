"""Gauss-Lobatto rules in floats. `spec.proof.exact.radicals` has the exact ones."""

from functools import cache
from typing import NamedTuple

import numpy as np
from scipy.special import eval_legendre, roots_jacobi

from spec.basics.arguments import Floats, positive_integer

MAX_DEGREE = 1000  # assembly takes time in proportion to degree³


class Rule(NamedTuple):
    """A rule on [-1, 1]; `derivative[q, j]` is the slope of basis function j at node q."""

    nodes: Floats
    weights: Floats
    derivative: Floats
    exact_to: int


def gauss_lobatto(degree: int) -> Rule:
    """The rule with `degree + 1` nodes, exact for polynomials of degree `2 * degree - 1`."""
    return _rule(positive_integer(degree, "degree"))


@cache
def _rule(k: int) -> Rule:
    if k > MAX_DEGREE:
        raise ValueError(f"degree {k} is too large: the limit is {MAX_DEGREE}")
    inner = roots_jacobi(k - 1, 1, 1)[0] if k > 1 else []
    x = np.concatenate([[-1.0], inner, [1.0]])
    x = (x - x[::-1]) / 2
    legendre = eval_legendre(k, x)
    weights = 2 / (k * (k + 1) * legendre**2)
    weights = (weights + weights[::-1]) / 2
    derivative = np.outer(legendre, 1 / legendre) / (np.subtract.outer(x, x) + np.eye(k + 1))
    derivative -= np.diag(derivative.sum(axis=1))  # constants have no slope
    for array in (x, weights, derivative):
        array.flags.writeable = False
    return Rule(x, weights, derivative, exact_to=2 * k - 1)
