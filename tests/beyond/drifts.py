"""Q^k for -Δu + b·∇u + σu, times h², where h is a cell's width over k. See docs/families.md."""

from fractions import Fraction
from functools import cache

import sympy

from spec import stencils
from spec.proof.exact import radicals
from spec.proof.exact.field import surd
from spec.stencils import between, near


def line(name, degree, matrix):
    """The operator of a cell's `matrix` over the lumped mass. A free face has just one cell."""
    weights = radicals.gauss_lobatto(degree).weights
    roles = {0: [0, degree], near(0): [0], near(0, far_end=True): [degree]}  # in the node's cells
    roles |= {i: [i] for i in range(1, degree)}
    table = {}
    for place, own in roles.items():
        row = table[place,] = {}
        for i in own:
            for j in range(degree + 1):
                entry = matrix[i, j] / sum(weights[k] for k in own)
                row[j - i,] = row.get((j - i,), 0) + entry
    return stencils.Operator(name, degree, table)


@cache
def derivatives(degree):
    """-h²u'' and hu', from ∫ u'φ' and ∫ u'φ by Gauss-Lobatto quadrature."""
    nodes, weights, _ = radicals.gauss_lobatto(degree)
    h = sympy.Rational(2, degree)  # on the reference cell
    slopes = [[slope.subs(radicals.X, x) for slope in radicals.slopes(degree)] for x in nodes]
    advection = sympy.diag(*weights) * sympy.Matrix(slopes)
    return line("H", degree, h**2 * radicals.stiffness(degree)), line("D", degree, h * advection)


@cache
def family(degree, dim, drift, reaction="1/3"):
    """At each node, any h|b| up to `drift` along each axis, and any h²σ from 0 to `reaction`."""
    second, first = derivatives(degree)
    bound = Fraction(drift)
    identity = stencils.Operator("I", 1, {(0,) * dim: {(0,) * dim: 1}})
    along_a_line = second + between(-bound, bound) * first
    return stencils.along_each_axis(along_a_line, dim) + between(0, Fraction(reaction)) * identity


def x(i, degree):
    """The coordinate of node `i`, for h = 1."""
    cell, inner = divmod(i, degree)
    return surd(degree * (cell + (1 + radicals.gauss_lobatto(degree).nodes[inner]) / 2))
