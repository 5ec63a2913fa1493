"""Our P² scheme against scikit-fem's. `tox -e adapters` runs this file."""

import numpy as np
import pytest
import skfem
from skfem.models import laplace, mass

import spec
from spec.fem import p2

EDGE_MIDPOINTS = np.array([[0.5, 0.5, 0], [0, 0.5, 0.5]]), np.full(3, 1 / 6)


@pytest.mark.parametrize(
    "breaks",
    [[[0, 1], [0, 1]], [[0, 1, 2, 3], [0, 1, 2, 3]], [[0, 1, 3, 4], [-2, 0.5, 1]]],
    ids=str,
)
def test_the_p2_matrices_agree(breaks):
    ours = p2.assemble(spec.Mesh(breaks))
    mesh = skfem.MeshTri.init_tensor(*(np.array(b, dtype=float) for b in breaks))
    basis = skfem.Basis(mesh, skfem.ElementTriP2(), quadrature=EDGE_MIDPOINTS)
    order = np.lexsort(basis.doflocs.round(12)[::-1])
    np.testing.assert_allclose(basis.doflocs.T[order], ours.points, atol=1e-14)
    for form, matrix in ((laplace, ours.stiffness), (mass, ours.load)):
        theirs = form.assemble(basis).toarray()[np.ix_(order, order)]
        np.testing.assert_allclose(theirs, matrix.toarray(), atol=1e-13)
