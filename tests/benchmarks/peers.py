"""Other ways to assemble and to solve Q³. Each returns the work to time, its set-up done."""

from functools import reduce

import numpy as np
import pytest
from scipy import linalg, sparse
from scipy.sparse.linalg import splu

import spec


def lines(mesh):
    return [spec.assemble(spec.Mesh([breaks]), 3) for breaks in mesh.breaks]


def kron(mesh):
    axes = [(op.stiffness, sparse.diags_array(op.mass, format="csr")) for op in lines(mesh)]

    def term(axis):
        factors = [s if d == axis else m for d, (s, m) in enumerate(axes)]
        return reduce(lambda a, b: sparse.kron(a, b, format="csr"), factors)

    return lambda: reduce(lambda a, b: a + b, map(term, range(mesh.dim)))


def pymfem(mesh):
    mfem = pytest.importorskip("mfem.ser")
    from spec.adapters.pymfem import Space

    space = Space(3, mesh.breaks)
    return space.points(), lambda: space.matrix(mfem.DiffusionIntegrator())


def scikit_fem(mesh):
    models = pytest.importorskip("skfem.models")
    from spec.adapters.scikit_fem import lobatto_basis

    basis = lobatto_basis(3, mesh.breaks)
    return basis.doflocs.T, lambda: models.laplace.assemble(basis)


class NGSolve:
    """Its basis is hierarchical, so its results are compared as functions, not by entries."""

    def __init__(self, mesh):
        self.ng = ng = pytest.importorskip("ngsolve")
        from ngsolve.meshes import MakeStructured2DMesh, MakeStructured3DMesh

        ng.SetNumThreads(1)
        counts = dict(zip(("nx", "ny", "nz"), mesh.cells, strict=False))
        if mesh.dim == 2:
            self.mesh = MakeStructured2DMesh(quads=True, **counts)
        else:
            self.mesh = MakeStructured3DMesh(hexes=True, **counts)
        self.space = ng.H1(self.mesh, order=3, dirichlet=".*")
        cell = spec.assemble(spec.Mesh.uniform(1, mesh.dim), 3)
        rule = ng.IntegrationRule([*map(tuple, cell.points.tolist())], cell.mass.tolist())
        self.dx = ng.dx(intrules={(ng.QUAD, ng.HEX)[mesh.dim - 2]: rule})

    def assemble(self):
        u, v = self.space.TnT()
        return self.ng.BilinearForm(self.ng.grad(u) * self.ng.grad(v) * self.dx).Assemble().mat

    def energy(self, matrix):
        """Of u = x³y."""
        u = self.ng.GridFunction(self.space)
        u.Set(self.ng.x**3 * self.ng.y)
        return self.ng.InnerProduct((matrix * u.vec).Evaluate(), u.vec)

    def solver(self):
        """The value at the centre, for f = 1."""
        matrix = self.assemble()
        load = self.ng.LinearForm(self.space.TestFunction() * self.dx).Assemble().vec
        u = self.ng.GridFunction(self.space)

        def solve():
            u.vec.data = matrix.Inverse(self.space.FreeDofs(), inverse="sparsecholesky") * load
            return u(self.mesh(0.5, 0.5))

        return solve


def plain_diagonalisation(mesh):
    """On a square: one eigenproblem, and four matrix products; f = 1."""
    op = lines(mesh)[0]
    s, m = op.stiffness.toarray()[1:-1, 1:-1], op.mass[1:-1]

    def solve():
        values, v = linalg.eigh(s / np.sqrt(np.outer(m, m)), driver="evd")
        v /= np.sqrt(m)[:, None]
        return (v @ (v.T @ np.outer(m, m) @ v / np.add.outer(values, values)) @ v.T).ravel()

    return solve


def _system(mesh):
    op = spec.assemble(mesh, 3)
    return op.stiffness[op.interior][:, op.interior], op.mass[op.interior]


def pyamg(mesh):
    amg, (matrix, load) = pytest.importorskip("pyamg"), _system(mesh)
    matrix = sparse.csr_matrix(matrix)
    return lambda: amg.ruge_stuben_solver(matrix).solve(load, tol=1e-9, accel="cg")


def sparse_lu(mesh):
    matrix, load = _system(mesh)
    options = {"diag_pivot_thresh": 0, "options": {"SymmetricMode": True}}
    return lambda: splu(matrix.T, "MMD_AT_PLUS_A", **options).solve(load)
