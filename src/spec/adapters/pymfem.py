"""PyMFEM: its default H1 basis has Gauss-Lobatto nodes, so only the rule needs choosing."""

from collections.abc import Sequence
from typing import Any

import mfem.ser as mfem
import numpy as np
from scipy import sparse

from spec.arguments import Floats

RULES = mfem.IntegrationRules(0, mfem.Quadrature1D.GaussLobatto)


def build(
    degree: int, breaks: Sequence[Floats]
) -> tuple[Floats, sparse.csr_array, sparse.csr_array]:
    dim, cells = len(breaks), [len(b) - 1 for b in breaks]
    if dim == 1:
        mesh = mfem.Mesh.MakeCartesian1D(*cells)
    elif dim == 2:
        mesh = mfem.Mesh.MakeCartesian2D(*cells, mfem.Element.QUADRILATERAL)
    else:
        mesh = mfem.Mesh.MakeCartesian3D(*cells, mfem.Element.HEXAHEDRON)
    vertices = mfem.Vector()
    mesh.GetVertices(vertices)
    for x, b in zip(vertices.GetDataArray().reshape(dim, -1), breaks, strict=True):
        x[:] = b[np.rint(x * (len(b) - 1)).astype(int)]
    mesh.SetVertices(vertices)

    elements = mfem.H1_FECollection(degree, dim)
    space, vectors = (mfem.FiniteElementSpace(mesh, elements, n) for n in (1, dim))
    nodes = mfem.GridFunction(vectors)
    mesh.GetNodes(nodes)
    rule = RULES.Get(mesh.GetElementBaseGeometry(0), 2 * degree - 1)

    def matrix(integrator: Any) -> sparse.csr_array:
        integrator.SetIntRule(rule)
        form = mfem.BilinearForm(space)
        form.AddDomainIntegrator(integrator)
        form.Assemble()
        form.Finalize()
        m = form.SpMat()
        return sparse.csr_array((m.GetDataArray(), m.GetJArray(), m.GetIArray()), copy=True)

    points = nodes.GetDataArray().reshape(dim, -1).T.copy()
    return points, matrix(mfem.DiffusionIntegrator()), matrix(mfem.MassIntegrator())
