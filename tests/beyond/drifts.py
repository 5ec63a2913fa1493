"""Q^k for -Δu + b·∇u + σu, times s², where s is a cell's side h over k."""

from fractions import Fraction
from functools import cache

from spec import stencils
from spec.proof.exact import radicals
from spec.proof.exact.field import surd
from spec.stencils import between


@cache
def derivatives(degree):
    """-s²u'' and su', from ∫ u'φ' and ∫ u'φ by Gauss-Lobatto quadrature."""
    s = Fraction(2, degree)  # on a cell of width 2
    second = stencils.spectral_element(degree, dim=1, a=s**2)
    first = stencils.spectral_element(degree, dim=1, a=0, b=s)
    return stencils.Operator("H", degree, second.table), stencils.Operator("D", degree, first.table)


@cache
def family(degree, dim, drift, reaction="1/3"):
    """At each node, any s|b| up to `drift` along each axis, and any s²σ from 0 to `reaction`."""
    second, first = derivatives(degree)
    bound = Fraction(drift)
    identity = stencils.Operator("I", 1, {(0,) * dim: {(0,) * dim: 1}})
    along_a_line = second + between(-bound, bound) * first
    return stencils.along_each_axis(along_a_line, dim) + between(0, Fraction(reaction)) * identity


def x(i, degree):
    """The coordinate of node `i`, for s = 1."""
    cell, inner = divmod(i, degree)
    return surd(degree * (cell + (1 + radicals.gauss_lobatto(degree).nodes[inner]) / 2))
