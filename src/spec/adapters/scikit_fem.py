"""scikit-fem, with a nodal Gauss-Lobatto element: its own high-order elements are not nodal."""

from collections.abc import Sequence
from itertools import product

import numpy as np
import skfem
from numpy.polynomial import Legendre
from scipy import sparse
from skfem.models import laplace, mass

from spec.basics.arguments import Floats


def build(
    degree: int, breaks: Sequence[Floats]
) -> tuple[Floats, sparse.csr_matrix, sparse.csr_matrix]:
    basis = lobatto_basis(degree, breaks)
    return basis.doflocs.T, laplace.assemble(basis), mass.assemble(basis)


def lobatto_basis(degree: int, breaks: Sequence[Floats]) -> skfem.CellBasis:
    dim = len(breaks)
    if dim == 3 and degree > 3:
        raise NotImplementedError("too slow for a test")
    mesh = (skfem.MeshLine1, skfem.MeshQuad1, skfem.MeshHex1)[dim - 1].init_tensor(*breaks)
    legendre = Legendre.basis(degree, domain=[0, 1])
    x = np.concatenate([[0], np.sort(legendre.deriv().roots().real), [1]])
    w = 1 / (degree * (degree + 1) * legendre(x) ** 2)
    lagrange = [Legendre.fit(x, row, degree) for row in np.eye(degree + 1)]
    index = np.array(list(product(range(degree + 1), repeat=dim)))

    class Element(skfem.ElementH1):  # type: ignore[misc]
        """All nodes count as interior to their cell; the numbering below joins the cells."""

        interior_dofs = len(index)
        maxdeg = dim * degree
        refdom = mesh.refdom
        doflocs = x[index]

        def lbasis(self, at: Floats, i: int) -> tuple[Floats, Floats]:
            factors = [(lagrange[j], t) for j, t in zip(index[i], at, strict=True)]
            values, slopes = (np.array([p.deriv(m)(t) for p, t in factors]) for m in (0, 1))
            gradient = [slopes[d] * np.delete(values, d, axis=0).prod(axis=0) for d in range(dim)]
            return values.prod(axis=0), np.array(gradient)

    # Number the nodes by position, since scikit-fem does not orient those on an edge or a face.
    dofs = skfem.assembly.Dofs(mesh, Element())
    positions = mesh.mapping().F(x[index].T)
    lines = [np.append(b[:-1, None] + np.outer(np.diff(b), x[:-1]), b[-1]) for b in breaks]
    places = [
        np.searchsorted((t[1:] + t[:-1]) / 2, p) for t, p in zip(lines, positions, strict=True)
    ]
    dofs.element_dofs = np.ravel_multi_index(places, [len(t) for t in lines]).T
    dofs.N = int(dofs.element_dofs.max()) + 1
    rule = x[index].T, w[index].prod(axis=1)
    return skfem.Basis(mesh, dofs.element, quadrature=rule, dofs=dofs)
