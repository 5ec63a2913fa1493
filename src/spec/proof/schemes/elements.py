"""Q¹ to Q³ for -∇·(a∇u) + b·∇u, with the Gauss-Lobatto rule, on cells of width 2."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cache

import sympy

from spec.proof.exact import radicals
from spec.proof.exact.elements import over_the_mass
from spec.proof.exact.field import Surd
from spec.proof.exact.stencils import Operator
from spec.proof.schemes import families
from spec.proof.schemes.families import Between, Family
from spec.proof.schemes.fields import FieldSum

MOST_DEGREE = 3  # from degree 4 on, the entries are not in Q(√5)


def spectral_element(
    degree: int, a: FieldSum | Surd, b: Sequence[FieldSum | Between | Surd]
) -> Family:
    """Mass^-1 times the matrix of ∫ a ∇u·∇φ + (b·∇u) φ. `b` has a component for each axis."""
    dim = len(b)
    total = families.along(_diffusion(degree, a), range(dim), dim)
    for axis, component in enumerate(b):
        total += families.along(_times(component, slope(degree)), [axis], dim)
    nodes = radicals.gauss_lobatto(degree).nodes
    return replace(total, fixed=replace(total.fixed, name=f"Q{degree}", nodes=nodes))


@cache
def slope(degree: int) -> Operator:
    """The operator of ∫ u' φ, which is u' at each node. At a knot it is the mean of both sides."""
    weights = sympy.diag(*radicals.gauss_lobatto(degree).weights)
    return over_the_mass("D", sympy.ImmutableMatrix(weights * radicals.slopes_at_the_nodes(degree)))


def _diffusion(degree: int, a: FieldSum | Surd) -> Family:
    if not isinstance(a, FieldSum):
        return _times(a, over_the_mass("H", radicals.stiffness(degree)))
    first, *others = (a.at(step) * _share(degree, step) for step in range(-degree, degree + 1))
    return sum(others, first)


@cache
def _share(degree: int, step: int) -> Operator:
    """The terms of ∫ u'φ' that the rule takes at the node that is this `step` from φ's own."""
    weights, slopes = radicals.gauss_lobatto(degree).weights, radicals.slopes_at_the_nodes(degree)

    def term(i: int, j: int) -> sympy.Expr:
        node = i + step
        return weights[node] * slopes[node, i] * slopes[node, j] if 0 <= node <= degree else 0

    return over_the_mass("H", sympy.ImmutableMatrix(degree + 1, degree + 1, term))


def _times(coefficient: FieldSum | Between | Surd, operator: Operator) -> Family:
    if isinstance(coefficient, FieldSum | Between):
        return coefficient * operator
    return Family(operator * coefficient)
