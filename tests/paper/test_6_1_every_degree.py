"""§6.1: in 1D the scheme is monotone for any k. The steps are in docs/mathematics/one-cell.md.

R_n is P_n' / P_n'(1), κ = k (k + 1), and c_n = 1 - n (n + 1) / κ.
"""

import numpy as np
import pytest
import sympy
from flint import arb, arb_mat, arb_poly, fmpq_poly
from hypothesis import example, given
from hypothesis import strategies as st

from spec.proof.arithmetic import precision
from spec.proof.meshes import balls

claim = pytest.mark.claim
n, k, z = sympy.symbols("n k z")


def term(m):
    """The coefficient of R_m in the sum, for a symbolic degree k."""
    return (2 * m + 1) * (1 - m * (m + 1) / (k * (k + 1)))


def up(m):
    """z R_m is up(m) R_(m+1) + down(m) R_(m-1)."""
    return (m + 2) / sympy.S(2 * m + 1)


def down(m):
    return (m - 1) / sympy.S(2 * m + 1)


def is_zero(expression):
    return sympy.cancel(expression) == 0


@claim("1d-any-degree")
def test_the_sum_telescopes_for_all_degrees_at_once():
    """(1 - z) Σ term(n) R_n, from n = 1 to k - 1, is 2 R_1 - 2 R_k."""
    assert is_zero(term(k))  # so the sum may as well run to k
    assert is_zero(down(1))  # so there is no R_0
    first = term(1) - term(2) * down(2)
    middle = term(n) - term(n - 1) * up(n - 1) - term(n + 1) * down(n + 1)
    last = -term(k - 1) * up(k - 1)
    assert is_zero(first - 2)
    assert is_zero(middle)
    assert is_zero(last + 2)


def test_with_the_recurrence_reversed_the_sum_does_not_telescope():
    assert not is_zero(term(n) - term(n - 1) * down(n - 1) - term(n + 1) * up(n + 1))


def polynomial(m):
    """R_m."""
    slope = sympy.legendre_poly(m, z, polys=True).diff(z)
    return slope.as_expr() / slope.eval(1)


def cosine_moment(power):
    """The mean of cos^power φ, with the weight sin² φ on [0, π]: a Catalan number."""
    return 0 if power % 2 else sympy.catalan(power // 2) / 2**power


@claim("1d-classical-facts")
@pytest.mark.parametrize("m", range(1, 7))
def test_the_recurrence_the_product_formula_and_the_positive_combination(m):
    below = polynomial(m - 1) if m > 1 else 0
    assert is_zero(z * polynomial(m) - up(m) * polynomial(m + 1) - down(m) * below)

    x, y, t = sympy.symbols("x y t")  # t stands for s_i s_j cos φ
    in_t = sympy.Poly(polynomial(m).subs(z, x * y + t), t).terms()
    squares = (1 - x**2) * (1 - y**2)
    mean = sum(value * cosine_moment(p) * squares ** (p // 2) for (p,), value in in_t)
    assert is_zero(mean - polynomial(m).subs(z, x) * polynomial(m).subs(z, y))

    combination = sum((2 * j + 1) * sympy.legendre(j, z) for j in range(m - 1, -1, -2))
    assert is_zero(polynomial(m) * m * (m + 1) / 2 - combination)


def closed_formula(degree, i, j):
    """The entry (i, j) of the inverse on [-1, 1], with the nodes counted from 0.

    The mean is by the Gauss rule for the weight sin² φ, which is exact for this polynomial.
    """
    nodes, weights, _ = balls.rule(degree)
    x, y = 2 * nodes[i] - 1, 2 * nodes[j] - 1
    slope = fmpq_poly.legendre_p(degree).derivative()
    quotient = arb_poly((1 - slope / slope(1)) // fmpq_poly([1, -1]))
    sines = ((1 - x * x) * (1 - y * y)).sqrt()
    angles = [arb.pi() * q / (degree + 1) for q in range(1, degree + 1)]
    values = [phi.sin() ** 2 * quotient(x * y + sines * phi.cos()) for phi in angles]
    mean = 2 * sum(values) / (degree + 1)
    on_diagonal = (1 - x * x) / (degree * (degree + 1) * 2 * weights[i]) if i == j else 0
    return sines**2 / 4 * mean + on_diagonal


@claim("1d-closed-formula")
@given(st.integers(2, 64), st.integers(0, 10**6))
@example(64, 0)
def test_the_closed_formula_is_the_enclosed_inverse(degree, seed):
    i, j = map(int, np.random.default_rng(seed).integers(1, degree, 2))
    with precision():
        inner = [row[1:-1] for row in balls.element(degree).stiffness[1:-1]]
        inverse = 2 * arb_mat(inner).inv()  # the element is on [0, 1]
        for row, column in (i, j), (i, i), (1, degree - 1):
            entry = inverse[row - 1, column - 1]
            assert abs(closed_formula(degree, row, column) - entry) < entry / 10**20
