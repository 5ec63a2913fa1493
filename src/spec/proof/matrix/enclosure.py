"""A float inverse X of A, with rigorous bounds on its error. docs/proofs.md derives them.

With R = I - A X, the inverse is X (I + R + R² + ...). The bounds hold for any X, and assume
only that a dot product in IEEE doubles, summed in any order, obeys the usual error bound.
"""

from functools import cached_property

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from scipy.sparse.csgraph import connected_components, shortest_path

from spec.arguments import Floats

EPS = 2.0**-52
TINY = 2.0**-1000  # covers all that underflow can lose in one dot product
SLACK = 1 + 2.0**-20  # covers the rounding in a sum or product of non-negative bounds
BLOCK = 512  # columns at a time, to bound the memory


class FloatInverse:
    """`matrix` must hold each entry of A to a relative error of EPS. May raise LinAlgError."""

    def __init__(self, matrix: sparse.csr_array) -> None:
        n = matrix.shape[0]
        self.reachable = _reachable(matrix)  # elsewhere the inverse is exactly zero
        self.x = np.linalg.inv(matrix.toarray())
        self.x[~self.reachable] = 0
        self.gamma = (np.diff(matrix.indptr).max() + 4) * EPS
        self.a = matrix.toarray() if matrix.nnz > n * n / 20 else matrix
        self.size = abs(self.a)
        self.blocks = [slice(j, j + BLOCK) for j in range(0, n, BLOCK)]
        self.residual = np.empty((n, n))  # at least |R|
        for block in self.blocks:
            x = np.ascontiguousarray(self.x[:, block])
            r = abs(np.eye(n, x.shape[1], -block.start) - self.a @ x)
            self.residual[:, block] = (r + self.gamma * (self.size @ abs(x)) + TINY) * SLACK
        self.column_sums = self.residual.sum(axis=0) * SLACK
        if not self.column_sums.max() < 0.5:
            raise np.linalg.LinAlgError("too ill-conditioned for a float inverse")

    @cached_property
    def row_bounds(self) -> Floats:
        """For each row of the true inverse, a bound on its entries."""
        largest: Floats = np.maximum(self.x.max(axis=1), -self.x.min(axis=1))
        return largest * 2

    def normwise_error(self) -> Floats:
        """A bound on |A^-1 - X| = |A^-1 R|."""
        return np.outer(self.row_bounds * SLACK, self.column_sums) + TINY

    def relative_error(self) -> float:
        """A bound on |A^-1 - X| / |X| for all entries, however small; or infinity."""
        size, theta = abs(self.x), 0.0
        for block in self.blocks:
            product = (size @ self.residual[:, block] + TINY) * SLACK
            ratios = (product / size[:, block])[self.reachable[:, block]]
            if not ratios.max() < 0.25:
                return np.inf
            theta = max(theta, float(ratios.max()))
        return 2 * theta  # |X||R| <= theta |X| gives theta / (1 - theta)

    def times(
        self, right: sparse.csr_array, scale: Floats, error: Floats
    ) -> tuple[Floats, Floats, NDArray[np.bool_]]:
        """X D R, a bound on its error, and where it may be non-zero; D is the diagonal `scale`.

        `error` bounds that of X. The imaginary part of `right` bounds that of R, its real part.
        """
        right = right.copy()
        right.data *= scale.repeat(np.diff(right.indptr))
        middle, radius, pattern = right.real, right.imag.copy(), right.real.copy()
        radius.data += (len(scale) + 4) * EPS * abs(middle.data) + TINY
        pattern.data[:] = 1
        error = np.where(self.reachable, error + TINY, 0)
        error = error @ (abs(middle) + radius) + abs(self.x) @ radius
        return self.x @ middle, error, self.reachable @ pattern > 0

    def has_positive_image(self) -> bool:
        """Whether w = X 1 has w > 0 and A w > 0: for a Z-matrix, proof of an M-matrix."""
        w = self.x.sum(axis=1)
        error = (self.gamma * (self.size @ w) + TINY) * SLACK
        return bool((w > 0).all() and (self.a @ w > error).all())


def _reachable(matrix: sparse.csr_array) -> NDArray[np.bool_]:
    """Where a path leads from i to j. The inverse, a polynomial in A, is zero elsewhere."""
    count, labels = connected_components(matrix != 0, connection="strong")
    i, j = matrix.nonzero()
    links = sparse.csr_array((np.ones(len(i)), (labels[i], labels[j])), shape=(count, count))
    reaches = np.isfinite(shortest_path(links, "D", unweighted=True))
    return np.asarray(reaches[np.ix_(labels, labels)])
