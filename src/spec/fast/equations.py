"""The equations K u = load at the interior nodes: their residual, and bounds on their condition."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from spec.basics.arguments import Floats
from spec.basics.blas import without_flags
from spec.fast.bands import conductances, local_nodes, summed
from spec.fem.mesh import Mesh
from spec.fem.nodes import inside, interior_mass, weighted_mass
from spec.fem.quadrature import gauss_lobatto


@dataclass(frozen=True, eq=False)
class Equations:
    """Those of -div(a grad u) + c u. Each coefficient is 0-d, by node or by cell."""

    mesh: Mesh
    degree: int
    a: Floats
    c: Floats

    @without_flags()
    def image(self, u: Floats) -> Floats:
        """K u at the interior nodes, for a u on the whole grid.

        The entries of K have round-off in proportion to a, which can swamp a neighbour whose a is
        far smaller. So no entry is formed: each cell passes on the fluxes that its slopes give.
        """
        rule = gauss_lobatto(self.degree)
        to_slopes = rule.derivative[:, 1:]  # from the rises over the cell's first node
        to_shares = to_slopes.T * rule.weights
        total = self._reaction * u
        for d in range(self.mesh.dim):
            first, *others = local_nodes(self.mesh, self.degree, d)
            rises = np.stack([u[node] for node in others])
            rises -= u[first]
            fluxes = summed(to_slopes, rises)
            fluxes *= self._conductances[d]
            shares = summed(to_shares, fluxes)
            for node, share in zip(others, shares, strict=True):
                total[node] += share
            total[first] -= shares.sum(axis=0)  # so that the cell loses nothing
        return total[inside(self.mesh.dim)]

    @cached_property
    def _conductances(self) -> list[Floats]:
        return [conductances(self.mesh, self.degree, self.a, d) for d in range(self.mesh.dim)]

    @cached_property
    def _reaction(self) -> Floats:
        return weighted_mass(self.c, self.mesh, self.degree) if self.c.any() else np.array(0.0)

    @cached_property
    def mass(self) -> Floats:
        """That of each interior node."""
        return interior_mass(self.mesh.axes, self.degree)

    @cached_property
    def growth(self) -> Floats:
        """The mass of each interior node, times minus the negative part of c."""
        if self.c.min() >= 0:
            return np.array(0.0)
        growth = weighted_mass(np.maximum(-self.c, 0), self.mesh, self.degree)
        return growth[inside(self.mesh.dim)]

    @cached_property
    def contrast(self) -> float:
        """The greatest a over the least."""
        return float(self.a.max()) / float(self.a.min())

    @cached_property
    def least_eigenvalue(self) -> float:
        """A bound from below on that of M^-1 K. It may be negative."""
        lengths = [float(axis.stop - axis.start) for axis in self.mesh.axes]
        of_laplacian = sum(6 / length**2 for length in lengths)  # which tends to π² for the 6
        return float(self.a.min()) * of_laplacian + float(self.c.min())

    @cached_property
    def stiffest_row(self) -> float:
        """About the most that a diagonal entry of M^-1 K can have from the diffusion."""
        narrowest = [float(axis.widths.min()) for axis in self.mesh.axes]
        return float(self.a.max()) * sum(2 * self.degree**4 / width**2 for width in narrowest)
