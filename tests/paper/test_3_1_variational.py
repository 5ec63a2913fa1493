"""Section 3.1: the scheme for -div(a grad u) + c u = f with Dirichlet data."""

import numpy as np
import pytest
from hypothesis import given

import spec
from spec.fem import reference

from ..accuracy import assert_order, smooth
from ..strategies import spaces

pytestmark = pytest.mark.claim("variational-scheme")


def a(x, y):
    return 2 + np.sin(x * y)


def c(x, y):
    return 1 + np.cos(x - y)


def f(x, y):
    """For u = sin(1 + 2x + 3y)."""
    slope = np.cos(1 + 2 * x + 3 * y) * np.cos(x * y) * (2 * y + 3 * x)  # grad a . grad u
    return (13 * a(x, y) + c(x, y)) * smooth(x, y) - slope


@given(spaces(dims=[2], degrees=[2, 3]))
def test_the_solution_satisfies_the_variational_form(space):
    """Equation (7). With the rule of Figure 2, A_h(u_h, v) = <f, v>_h - A_h(g_I, v) for every v."""
    op = reference.assemble(*space, a=a, c=c)  # A_h on each pair of basis functions
    g_i = np.where(op.interior, 0, smooth(*op.points.T))
    u_h = spec.solve(*space, f=f, g=smooth, a=a, c=c) - g_i
    left, right = op.stiffness @ u_h, op.mass * f(*op.points.T) - op.stiffness @ g_i
    assert not u_h[~op.interior].any()
    assert (
        abs(left - right)[op.interior].max() <= 1e-12 * (abs(op.stiffness) @ abs(u_h + g_i)).max()
    )


@pytest.mark.parametrize(("degree", "cap"), [(2, 1e-5), (3, 1e-7)])
def test_variable_coefficients_keep_the_order(degree, cap):
    """Equation (7) converges to the solution of Equation (5), at order 4 for Q² and 5 for Q³."""

    def error(cells):
        mesh = spec.Mesh.uniform(cells, dim=2)
        exact = smooth(*spec.assemble(mesh, degree).points.T)
        return spec.solve(mesh, degree, f=f, g=smooth, a=a, c=c) - exact

    assert_order(degree + 2, {n: error(n) for n in (8, 16, 24)}, cap)
