"""What the gate expects: the element in ball arithmetic, rounded once, and Kronecker sums.

Nothing here comes from the float quadrature or the assembler, which a fork may have changed.
"""

from functools import cached_property, partial, reduce

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from spec.basics.arguments import Floats
from spec.conformance.cases import EPS, Case
from spec.proof.meshes import balls

_kron = partial(sparse.kron, format="csr")


class Expected:
    """The nodes and matrices of a case. Nodes are numbered with the last axis running fastest."""

    def __init__(self, case: Case) -> None:
        self.case = case
        element = balls.element(case.degree)
        self.weights = np.array(element.weights, dtype=float)
        self.local = np.array(element.stiffness, dtype=float)
        self.breaks = [line.breaks for line in case.lines]
        self.widths = [np.diff(breaks) for breaks in self.breaks]
        self.axes = self.spaced(np.array(element.nodes, dtype=float))
        self.points = np.stack(np.meshgrid(*self.axes, indexing="ij"), -1).reshape(-1, case.dim)
        masses = [self._line(np.diag(self.weights), h).diagonal() for h in self.widths]
        self.mass: Floats = reduce(np.multiply.outer, masses).ravel()
        self.accuracy = case.accuracy
        self.relative = 4 * EPS * 6.0 ** min(case.degree, 8)  # a monomial basis's condition

    def spaced(self, x: Floats) -> list[Floats]:
        """The coordinates along each axis, for cells whose nodes lie at x in [0, 1]."""
        return [np.append(b[:-1, None] + np.outer(np.diff(b), x[:-1]), b[-1]) for b in self.breaks]

    @cached_property
    def interior(self) -> NDArray[np.bool_]:
        """For each node, whether it is off the boundary."""
        mask = np.zeros(self.case.shape, dtype=bool)
        mask[(slice(1, -1),) * self.case.dim] = True
        return mask.ravel()

    @cached_property
    def derivative(self) -> Floats:
        """On the cell [0, 1], the slope at each node (the row) of each basis function."""
        _, _, slopes = balls.rule(self.case.degree)
        return np.array(slopes, dtype=float).T

    @cached_property
    def stiffness(self) -> sparse.csr_array:
        """The sum of the axes' terms."""
        return sparse.csr_array(sum(self.term(axis) for axis in range(self.case.dim)))

    def term(
        self,
        axis: int,
        local: Floats | None = None,
        local_mass: Floats | None = None,
        over: int | None = None,
    ) -> sparse.csr_array:
        """The stiffness of the derivatives along one `axis`. The other arguments make it wrong.

        Args:
            axis: counting from 0.
            local: in place of the stiffness of the cell [0, 1].
            local_mass: in place of its mass.
            over: in place of `axis`, the axis by whose widths the term is divided.
        """
        local = self.local if local is None else local
        local_mass = np.diag(self.weights) if local_mass is None else local_mass
        over = axis if over is None else over
        factors = [
            self._line(local if other == axis else local_mass, 1 / h if other == over else h)
            for other, h in enumerate(self.widths)
        ]
        return sparse.csr_array(reduce(_kron, factors))

    def integrated_exactly(self) -> tuple[sparse.csr_array, sparse.csr_array]:
        """Stiffness and mass with Gauss quadrature. Lobatto errs only on the top Legendre mode."""
        mode = np.sqrt(self.weights) * (-1.0) ** np.arange(len(self.weights))
        exact = np.diag(self.weights) - np.outer(mode, mode) / (2 * len(mode) - 1)
        stiffness = sum(self.term(axis, local_mass=exact) for axis in range(self.case.dim))
        mass = reduce(_kron, [self._line(exact, h) for h in self.widths])
        return sparse.csr_array(stiffness), sparse.csr_array(mass)

    def name(self, node: int) -> str:
        """A node by its coordinates and its type."""
        index = np.unravel_index(node, self.case.shape)
        axes_inside_a_cell = np.count_nonzero(np.mod(index, self.case.degree))
        kinds = [*["knot", "edge point", "face point"][: self.case.dim], "interior point"]
        where = ", ".join(f"{x:.9g}" for x in self.points[node])
        side = "" if self.interior[node] else " on the boundary"
        return f"the {kinds[axes_inside_a_cell]} ({where}){side}"

    def _line(self, local: Floats, scales: Floats) -> sparse.csr_array:
        """The sum over the cells of an axis of the `local` matrix, times each cell's scale."""
        i, j = np.nonzero(local)
        first = self.case.degree * np.arange(len(scales))[:, None]
        values = np.outer(scales, local[i, j]).ravel()
        size = self.case.degree * len(scales) + 1
        places = (first + i).ravel(), (first + j).ravel()
        return sparse.csr_array((values, places), shape=(size, size))
