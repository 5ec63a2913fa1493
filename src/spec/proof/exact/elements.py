"""The exact stencils of Q¹ to Q³, from the basis functions, on cells of width 2."""

from itertools import product

import sympy

from spec.proof.exact import radicals
from spec.proof.exact.field import FIELD, surd
from spec.proof.exact.places import Along, Place, is_in_a_layer, near
from spec.proof.exact.stencils import Operator, along_each_axis
from spec.proof.exact.tables import Stencil


def over_the_mass(name: str, cell: sympy.ImmutableMatrix) -> Operator:
    """Mass^-1 times the sum of this matrix over the cells of a line, with rows for free faces."""
    degree = cell.rows - 1
    weights = radicals.gauss_lobatto(degree).weights
    roles: dict[Along, list[int]] = {i: [i] for i in range(1, degree)}  # of a node, in its cells
    roles |= {0: [0, degree], near(0): [0], near(0, far_end=True): [degree]}
    line: dict[Place, Stencil] = {}
    for place, own in roles.items():
        mass = surd(sum(weights[i] for i in own))
        row = line[place,] = {}
        for i, j in product(own, range(degree + 1)):
            row[j - i,] = row.get((j - i,), FIELD.zero) + surd(cell[i, j]) / mass
    return Operator(name, degree, line)


def spectral_element(degree: int, dim: int) -> Operator:
    """The paper's Mass^-1 stiffness, with no free face: h²/4 times that on cells of width h."""
    table = over_the_mass("A", radicals.stiffness(degree)).table
    line = {place: row for place, row in table.items() if not is_in_a_layer(place)}
    return along_each_axis(Operator("A", degree, line), dim)
