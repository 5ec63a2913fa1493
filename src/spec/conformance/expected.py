"""What the gate expects: the element in ball arithmetic, rounded once, and Kronecker sums.

Nothing here comes from the float quadrature or the assembler, which a fork may have changed.
"""

from functools import cached_property, reduce

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from spec.arguments import Floats
from spec.conformance.cases import EPS, Case
from spec.proof.meshes import balls


class Expected:
    """Nodes are numbered with the last axis running fastest."""

    def __init__(self, case: Case) -> None:
        self.case, k = case, case.degree
        element = balls.element(k)
        x, self.weights = (np.array([float(v) for v in part]) for part in element[:2])
        self.local = np.array([[float(v) for v in row] for row in element.stiffness])
        self.breaks = [line.breaks for line in case.lines]
        self.widths = [np.diff(b) for b in self.breaks]
        self.axes = self.spaced(x)
        self.points = np.stack(np.meshgrid(*self.axes, indexing="ij"), -1).reshape(-1, case.dim)
        masses = [self._line(np.diag(self.weights), h).diagonal() for h in self.widths]
        self.mass: Floats = reduce(np.multiply.outer, masses).ravel()
        self.accuracy = case.accuracy
        self.relative = 4 * EPS * 6.0 ** min(k, 8)  # to the entry: a monomial basis's condition

    def spaced(self, x: Floats) -> list[Floats]:
        """The coordinates along each axis, for cells whose nodes lie at x in [0, 1]."""
        return [np.append(b[:-1, None] + np.outer(np.diff(b), x[:-1]), b[-1]) for b in self.breaks]

    @cached_property
    def interior(self) -> NDArray[np.bool_]:
        mask = np.zeros(self.case.shape, dtype=bool)
        mask[(slice(1, -1),) * self.case.dim] = True
        return mask.ravel()

    @cached_property
    def stiffness(self) -> sparse.csr_array:
        return self._tensor(np.diag(self.weights))[0]

    def integrated_exactly(self) -> tuple[sparse.csr_array, sparse.csr_array]:
        """Stiffness and mass with Gauss quadrature. Lobatto errs only on the top Legendre mode."""
        mode = np.sqrt(self.weights) * (-1.0) ** np.arange(len(self.weights))
        return self._tensor(np.diag(self.weights) - np.outer(mode, mode) / (2 * len(mode) - 1))

    def name(self, node: int) -> str:
        """A node by its coordinates and its type."""
        index = np.unravel_index(node, self.case.shape)
        inside = sum(int(i) % self.case.degree != 0 for i in index)
        kind = [*["knot", "edge point", "face point"][: self.case.dim], "interior point"]
        where = ", ".join(f"{x:.9g}" for x in self.points[node])
        return f"the {kind[inside]} ({where})" + ("" if self.interior[node] else " on the boundary")

    def _tensor(self, local_mass: Floats) -> tuple[sparse.csr_array, sparse.csr_array]:
        stiffness, mass = sparse.csr_array((1, 1)), sparse.csr_array([[1.0]])
        for h in self.widths:
            s, m = self._line(self.local, 1 / h), self._line(local_mass, h)
            stiffness = sparse.kron(stiffness, m, "csr") + sparse.kron(mass, s, "csr")
            mass = sparse.kron(mass, m, "csr")
        return sparse.csr_array(stiffness), mass

    def _line(self, local: Floats, scales: Floats) -> sparse.csr_array:
        i, j = np.nonzero(local)
        first = self.case.degree * np.arange(len(scales))[:, None]
        values = np.outer(scales, local[i, j]).ravel()
        return sparse.csr_array((values, ((first + i).ravel(), (first + j).ravel())))
