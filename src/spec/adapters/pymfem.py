"""PyMFEM: its default H1 basis has Gauss-Lobatto nodes, so only the rule needs choosing."""

from collections.abc import Sequence

import mfem.ser as mfem
import numpy as np
from scipy import sparse

from spec.basics.arguments import Floats

RULES = mfem.IntegrationRules(0, mfem.Quadrature1D.GaussLobatto)


def build(
    degree: int, breaks: Sequence[Floats]
) -> tuple[Floats, sparse.csr_array, sparse.csr_array]:
    s = Space(degree, breaks)
    return s.points(), s.matrix(mfem.DiffusionIntegrator()), s.matrix(mfem.MassIntegrator())


class Space:
    def __init__(self, degree: int, breaks: Sequence[Floats]) -> None:
        self.dim = len(breaks)
        cells = [len(b) - 1 for b in breaks]
        if self.dim == 1:
            self.mesh = mfem.Mesh.MakeCartesian1D(*cells)
        elif self.dim == 2:
            self.mesh = mfem.Mesh.MakeCartesian2D(*cells, mfem.Element.QUADRILATERAL)
        else:
            self.mesh = mfem.Mesh.MakeCartesian3D(*cells, mfem.Element.HEXAHEDRON)
        vertices = mfem.Vector()
        self.mesh.GetVertices(vertices)
        for x, b in zip(vertices.GetDataArray().reshape(self.dim, -1), breaks, strict=True):
            x[:] = b[np.rint(x * (len(b) - 1)).astype(int)]
        self.mesh.SetVertices(vertices)
        self.elements = mfem.H1_FECollection(degree, self.dim)
        self.space = mfem.FiniteElementSpace(self.mesh, self.elements)
        self.rule = RULES.Get(self.mesh.GetElementBaseGeometry(0), 2 * degree - 1)

    def points(self) -> Floats:
        vectors = mfem.FiniteElementSpace(self.mesh, self.elements, self.dim)
        nodes = mfem.GridFunction(vectors)
        self.mesh.GetNodes(nodes)
        return np.array(nodes.GetDataArray().reshape(self.dim, -1).T)

    def matrix(self, integrator: mfem.BilinearFormIntegrator) -> sparse.csr_array:
        integrator.SetIntRule(self.rule)
        form = mfem.BilinearForm(self.space)
        form.AddDomainIntegrator(integrator)
        form.Assemble()
        form.Finalize()
        m = form.SpMat()
        return sparse.csr_array((m.GetDataArray(), m.GetJArray(), m.GetIArray()), copy=True)
