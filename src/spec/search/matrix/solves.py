"""Solves with a whole sparse matrix, in floats. A result may be inaccurate, or NaN."""

from collections.abc import Iterator
from functools import cached_property
from warnings import catch_warnings

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import LinearOperator, SuperLU, bicgstab, splu

from spec.basics.arguments import Floats
from spec.fast import multigrid
from spec.search.matrix.graph import Graph

DIRECT = 15_000  # unknowns, up to which sparse LU is the first choice
NARROW = 1400  # and past them too, if the graph is at most this wide, as in 2D
MAX_DIRECT = 300_000  # unknowns, up to which LU is used at all
ITERATIONS = 100
WEAK_DIAGONAL = 1e-3  # beside the largest entry of its row, one that needs pivoting
STABLE = 1e-13  # the residual, as a share of the terms, past which LU is redone with pivoting
MARGINS = (2.0**-48, 2.0**-43)  # room for rounding, as a share of the terms in a row


class Solver:
    """Call it on a right-hand side. It works on the rows divided by `rows`, to tame penalties."""

    def __init__(self, matrix: sparse.csr_array) -> None:
        self.matrix = sparse.csr_array(matrix)
        largest = abs(self.matrix).max(axis=1).toarray().ravel()
        self.rows = np.ldexp(0.5, np.frexp(largest)[1])
        self._multigrid_failed = False

    @cached_property
    def size(self) -> sparse.csr_array:
        """The sizes of the entries."""
        return abs(self.matrix)

    @cached_property
    def _is_cheap_to_factor(self) -> bool:
        if len(self.rows) <= DIRECT:
            return True
        return len(self.rows) <= MAX_DIRECT and Graph(self.matrix).width() <= NARROW

    @property
    def is_direct(self) -> bool:
        """Whether it uses sparse LU, so that each further solve is cheap."""
        return self._is_cheap_to_factor or self._multigrid_failed

    def __call__(self, right: Floats, rtol: float = 1e-13) -> Floats:
        """The solution of A x = right."""
        return self._solve(right / self.rows, rtol, transposed=False)

    def transposed(self, right: Floats, rtol: float = 1e-13) -> Floats:
        """The solution of A^T x = right."""
        return np.asarray(self._solve(right, rtol, transposed=True) / self.rows)

    def transposed_block(self, columns: Floats, rtol: float = 1e-13) -> Floats:
        """The same for each of these `columns`. LU is quicker on a block, unless transposed."""
        if not self.is_direct or self.factors is None:
            return np.column_stack([self.transposed(column, rtol) for column in columns.T])
        if self._is_symmetric:
            return np.asarray(self.factors.solve(columns / self.rows[:, None]))
        return np.asarray(self.factors.solve(columns, "T") / self.rows[:, None])

    @cached_property
    def _is_symmetric(self) -> bool:
        return not (self.matrix != self.matrix.T).nnz

    def lifted(self, right: Floats, *, transposed: bool = False) -> Iterator[Floats]:
        """Solutions, moved ever further so that A x >= right may survive rounding."""
        solve = self.transposed if transposed else self
        matrix = self.matrix.T if transposed else self.matrix
        x = solve(right)
        terms = abs(matrix) @ abs(x)
        for margin in MARGINS:
            room = 2 * (abs(right - matrix @ x) + margin * terms)
            yield x + solve(room, 1e-5)
        yield x + solve(room + room.max(), 1e-5)
        sizes = abs(matrix) @ (1 / self.rows) if transposed else self.rows
        yield x + solve(room + (room / sizes).max() * sizes, 1e-5)

    def _solve(self, right: Floats, rtol: float, *, transposed: bool) -> Floats:
        """The solution for the scaled matrix, or for its transpose."""
        if not self.is_direct:
            x, converged = self._iterate(right, rtol, transposed=transposed)
            if converged or len(self.rows) > MAX_DIRECT:
                return x
            self._multigrid_failed = True
        if self.factors is None:
            return right * np.nan
        return np.asarray(self.factors.solve(right, "T" if transposed else "N"))

    @cached_property
    def scaled(self) -> sparse.csr_array:
        """The matrix with its rows divided by `rows`."""
        result = self.matrix.copy()
        result.data = result.data / self.rows.repeat(np.diff(result.indptr))
        return result

    @cached_property
    def factors(self) -> SuperLU | None:
        """LU of the scaled matrix, or None if it is singular.

        Pivots on the diagonal keep the factors sparse. Any exchange of rows would ruin that
        ordering, so where they will not do, the ordering is one that allows for all exchanges.
        """
        matrix = self.scaled.tocsc()
        try:
            if abs(matrix.diagonal()).min() > WEAK_DIAGONAL:
                factors = splu(matrix, "MMD_AT_PLUS_A", 0, options={"SymmetricMode": True})
                if _is_stable(matrix, factors):
                    return factors
        except RuntimeError:  # a zero pivot
            pass
        try:
            return splu(matrix, "COLAMD")
        except RuntimeError:
            return None

    def _iterate(self, right: Floats, rtol: float, *, transposed: bool) -> tuple[Floats, bool]:
        """BiCGStab with a multigrid cycle, and whether it converged."""
        rows = self.rows / self.rows.max()

        def guess(residual: Floats) -> Floats:
            if transposed:
                return np.asarray(rows * (self._transposed_cycle @ residual))
            return np.asarray(self._cycle @ (rows * residual))

        matrix = self.scaled.T if transposed else self.scaled
        unit = abs(right).max() or 1.0
        try:
            with catch_warnings(record=True):
                cycle = LinearOperator(matrix.shape, guess, dtype=float)
                x, failed = bicgstab(matrix, right / unit, rtol=rtol, maxiter=ITERATIONS, M=cycle)
        except (ValueError, RuntimeError, ImportError):
            return right * np.nan, False
        return np.asarray(x * unit), not failed

    @cached_property
    def _cycle(self) -> LinearOperator:
        return multigrid.cycle(self.matrix / self.rows.max(), interpolation="direct")

    @cached_property
    def _transposed_cycle(self) -> LinearOperator:
        if abs(self.matrix - self.matrix.T).max() <= 1e-12 * self.rows.min():
            return self._cycle
        return multigrid.cycle(self.matrix.T / self.rows.max(), interpolation="direct")


def _is_stable(matrix: sparse.csc_array, factors: SuperLU) -> bool:
    right = np.cos(np.arange(matrix.shape[0]))
    x = factors.solve(right)
    return bool(abs(matrix @ x - right).max() <= STABLE * abs(x).max())
