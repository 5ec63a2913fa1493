"""The three derivations of the element (floats, radicals, balls) agree, and are exact enough."""

from fractions import Fraction

import numpy as np
import pytest
import sympy

from spec.fem.quadrature import gauss_lobatto
from spec.proof.arithmetic import midpoints, precision
from spec.proof.exact import radicals
from spec.proof.meshes import balls


@pytest.mark.parametrize("degree", [1, 2, 3, 4, 9, 30])
def test_floats_lie_at_the_balls(degree):
    rule, element = gauss_lobatto(degree), balls.element(degree)
    stiffness = 2 * (rule.derivative.T * rule.weights) @ rule.derivative
    for found, exact in zip(
        ((rule.nodes + 1) / 2, rule.weights / 2, stiffness), element, strict=True
    ):
        rounded = np.array(exact, dtype=float)
        np.testing.assert_allclose(found, rounded, rtol=0, atol=1e-13 * rounded.max())


@pytest.mark.parametrize("degree", [1, 2, 3, 8, 15])
def test_the_balls_are_tight_and_exact_to_the_stated_degree_only(degree):
    x, w, stiffness = balls.element(degree)
    assert all(entry.rad() < 1e-60 for row in stiffness for entry in row)
    with precision():
        for p in range(2 * degree + 1):
            error = sum(a * b**p for a, b in zip(w, x, strict=True)) * (p + 1) - 1
            assert error.contains(0) == (p <= gauss_lobatto(degree).exact_to)


@pytest.mark.parametrize("degree", range(1, 7))
def test_radicals_are_exact_to_the_stated_degree_only(degree):
    nodes, weights, exact_to = radicals.gauss_lobatto(degree)
    for p in range(exact_to + 2):
        total = sympy.expand(sum(w * x**p for x, w in zip(nodes, weights, strict=True)))
        assert (total == sympy.Rational(1 + (-1) ** p, p + 1)) == (p <= exact_to)


@pytest.mark.parametrize("periodic", [False, True])
def test_a_line_of_two_linear_cells_written_out(periodic):
    line = balls.line(1, [Fraction(1, 2), Fraction(1, 4)], periodic)
    stiffness = [[6, -6], [-6, 6]] if periodic else [[2, -2, 0], [-2, 6, -4], [0, -4, 4]]
    assert midpoints(line.rows).toarray().tolist() == stiffness
    assert [8 * float(m) for m in line.mass] == ([3, 3] if periodic else [2, 3, 1])
