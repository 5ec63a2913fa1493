"""What both assemblers return."""

from dataclasses import dataclass

from scipy import sparse

from spec.basics.arguments import Floats, Mask


@dataclass(frozen=True, eq=False)
class Assembled:
    """All n nodes, boundary included, with no boundary condition applied."""

    points: Floats  # (n, dim); the last axis runs fastest
    stiffness: sparse.csr_array  # (n, n); sorted, with no duplicates and no stored zeros
    mass: Floats  # (n,): the diagonal
    interior: Mask  # (n,)
