"""The Gauss-Lobatto element in exact radicals, derived from its basis functions with sympy."""

from functools import cache
from typing import NamedTuple

import sympy

from spec.basics.arguments import positive_integer

MAX_DEGREE = 6  # from degree 7 on, the nodes need cube roots of complex numbers
X = sympy.Symbol("x")


class ExactRule(NamedTuple):
    """A quadrature rule, and the degree of the polynomials that it integrates exactly."""

    nodes: tuple[sympy.Expr, ...]
    weights: tuple[sympy.Expr, ...]
    exact_to: int


@cache
def gauss_lobatto(degree: int) -> ExactRule:
    """The rule on [-1, 1] with `degree + 1` nodes."""
    if positive_integer(degree, "degree") > MAX_DEGREE:
        raise ValueError(f"degree {degree} is past {MAX_DEGREE}, the limit for real radicals")
    legendre = sympy.legendre_poly(degree, X, polys=True)
    nodes = (-sympy.S.One, *sorted(sympy.roots(legendre.diff(X)), key=float), sympy.S.One)
    squares = (sympy.expand(legendre.as_expr().subs(X, x) ** 2) for x in nodes)
    weights = (sympy.expand(sympy.radsimp(2 / (degree * (degree + 1) * s))) for s in squares)
    return ExactRule(nodes, tuple(weights), exact_to=2 * degree - 1)


@cache
def slopes(degree: int) -> tuple[sympy.Expr, ...]:
    """The derivatives of the Lagrange basis polynomials."""
    nodes = gauss_lobatto(degree).nodes
    basis = (
        sympy.prod((X - b) * sympy.radsimp(1 / (a - b)) for b in nodes if b != a) for a in nodes
    )
    return tuple(sympy.expand(p).diff(X) for p in basis)


@cache
def slopes_at_the_nodes(degree: int) -> sympy.ImmutableMatrix:
    """A row for each node, and a column for each basis polynomial."""
    nodes = gauss_lobatto(degree).nodes
    return sympy.ImmutableMatrix([[s.subs(X, x) for s in slopes(degree)] for x in nodes]).expand()


@cache
def stiffness(degree: int) -> sympy.ImmutableMatrix:
    """The integrals of the products of two slopes over [-1, 1], by the rule."""
    d = slopes_at_the_nodes(degree)
    return sympy.ImmutableMatrix((d.T * sympy.diag(*gauss_lobatto(degree).weights) * d).expand())
