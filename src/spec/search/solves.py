"""Solves with a whole sparse matrix, in floats, for weights and counterexamples."""

from collections.abc import Iterator
from contextlib import suppress
from functools import cached_property
from typing import Any
from warnings import catch_warnings

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import LinearOperator, bicgstab, splu

from spec.arguments import Floats
from spec.search.patches import MARGIN

DIRECT = 15_000  # unknowns, up to which sparse LU is the first choice
MAX_DIRECT = 300_000  # and up to which it stands in if multigrid fails
ITERATIONS = 100


class Solver:
    """Call it on a right-hand side. The result may be inaccurate, or NaN."""

    def __init__(self, matrix: sparse.csr_array) -> None:
        self.matrix, self.is_direct = matrix, matrix.shape[0] <= DIRECT
        self.size = abs(matrix)
        self.rows = self.size @ np.ones(matrix.shape[0])  # dividing by these tames penalty terms

    def __call__(self, right: Floats, rtol: float = 1e-13) -> Floats:
        n, right = len(right), right / self.rows
        unit = abs(right).max()
        if not self.is_direct:
            with suppress(ValueError, RuntimeError, ImportError), catch_warnings(record=True):
                matrix = LinearOperator((n, n), lambda x: self.matrix @ x / self.rows, dtype=float)
                guess = LinearOperator((n, n), lambda r: self._cycle @ (r * self.rows), dtype=float)
                x, failed = bicgstab(matrix, right / unit, rtol=rtol, maxiter=ITERATIONS, M=guess)
                if not failed or n > MAX_DIRECT:
                    return np.asarray(x * unit)
            self.is_direct = True
        return np.asarray(self._factors.solve(right) if self._factors else right * np.nan)

    def lifted(self, right: Floats) -> Iterator[Floats]:
        """Solutions, moved a little so that A x >= right may survive rounding."""
        x = self(right)
        room = (abs(right - self.matrix @ x) + MARGIN * (self.size @ abs(x))) / self.rows
        for floor in (room.max(), 0):
            yield x + self(2 * (room + floor) * self.rows, 1e-5)

    @cached_property
    def _factors(self) -> Any:
        scaled = (sparse.diags_array(1 / self.rows) @ self.matrix).tocsc()
        if len(self.rows) <= MAX_DIRECT:
            with suppress(RuntimeError):  # singular
                return splu(scaled, "MMD_AT_PLUS_A", 0.01, options={"SymmetricMode": True})
        return None

    @cached_property
    def _cycle(self) -> LinearOperator:
        import pyamg  # slow to import

        a = sparse.csr_matrix(self.matrix)
        a.indices, a.indptr = sparse.safely_cast_index_arrays(a, np.int32)
        levels = pyamg.ruge_stuben_solver(
            a, interpolation="direct", max_coarse=500, coarse_solver="splu"
        )
        return levels.aspreconditioner()
