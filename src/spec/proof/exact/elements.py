"""The exact stencils of Q¹ to Q³, from the basis functions."""

from itertools import product

from spec.proof.exact import radicals
from spec.proof.exact.field import FIELD, surd
from spec.proof.exact.places import Place
from spec.proof.exact.stencils import Operator, along_each_axis
from spec.proof.exact.tables import Stencil


def spectral_element(degree: int, dim: int) -> Operator:
    """Mass^-1 stiffness for Q² or Q³ on cells of width 2: h²/4 times that on cells of width h."""
    weights, stiffness = radicals.gauss_lobatto(degree).weights, radicals.stiffness(degree)
    line: dict[Place, Stencil] = {}
    for place in range(degree):
        roles = [place] if place else [0, degree]  # a knot is a node of two cells
        mass = surd(sum(weights[i] for i in roles))
        row: Stencil = {}
        for i, j in product(roles, range(degree + 1)):
            row[j - i,] = row.get((j - i,), FIELD.zero) + surd(stiffness[i, j]) / mass
        line[place,] = row
    return along_each_axis(Operator("A", degree, line), dim)
