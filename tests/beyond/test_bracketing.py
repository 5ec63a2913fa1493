"""The step from a corner to whole meshes, tried against their float inverses."""

from fractions import Fraction

import numpy as np
import pytest
from flint import arb

from spec import Mesh, assemble
from spec.basics.faces import mesh_faces
from spec.proof.meshes.bracket import Bracket
from spec.proof.meshes.question import MeshQuestion

from ..dense import FACES, D, N, float_inverse, float_step

pytestmark = pytest.mark.claim("bracketing")


@pytest.mark.parametrize("faces", FACES, ids="-".join)
@pytest.mark.parametrize("cells", [2, 3, 6])
def test_the_brackets_contain_the_inverse(faces, cells):
    mesh = Mesh([np.cumsum(np.resize([3, 1, 2], cells + 1)), range(cells + 1)])
    faces = [faces, (D, N)]
    shift, a = Fraction(1, 9), Fraction(3)
    bracket = Bracket(MeshQuestion(mesh, 2, shift, mesh_faces(faces, 2), a), cells=[2, 2])
    green = np.linalg.solve(*float_step(mesh, 2, float(shift), faces, a))
    for u, v in [((1, 1), (1, 1)), ((1, 2), (3, 3)), ((3, 2), (3, 3))]:
        true = green.reshape([2 * cells + 1] * 4)[u + v]
        ball = bracket.enclose({u: arb(1)}, {v: arb(-2)})
        assert ball.overlaps(arb(-2 * true, 1e-12))
        assert ball.rad() < (1e-10 if cells == 2 else 3)


@pytest.mark.parametrize("cells", [2, 3])
def test_the_boundary_response_of_q8_is_that_of_a_real_mesh(cells):
    bracket = Bracket(MeshQuestion.on_unit_cells(8, [3, 3]), cells=[2, 2])
    node, source, value, _ = bracket.negative_boundary_response()
    mesh = Mesh.uniform(cells)
    response = -float_inverse(mesh, 8, 0, "dirichlet") @ assemble(mesh, 8).stiffness
    true = response.reshape([8 * cells + 1] * 4)[node + source]
    assert source[0] == 0
    assert value.overlaps(arb(true, 1e-14))
