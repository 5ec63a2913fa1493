"""A scheme on a grid, ready to solve a Dirichlet problem."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from scipy.sparse.linalg import spsolve

from spec.basics.arguments import Floats


@dataclass(frozen=True)
class System:
    """`stiffness @ u = load @ f` at the interior points. Both matrices span all points."""

    points: Floats
    stiffness: sparse.csr_array
    load: sparse.csr_array
    interior: NDArray[np.bool_]

    def solve(self, f: Callable[..., Floats], g: Callable[..., Floats]) -> Floats:
        inside = self.interior
        u = np.where(inside, 0.0, g(*self.points.T))
        right = self.load @ f(*self.points.T) - self.stiffness @ u
        u[inside] = spsolve(self.stiffness[inside][:, inside], right[inside])
        return u
