"""A float inverse X of A, with rigorous bounds on its error.

With the residual E = I - A X, the inverse is X + A^-1 E = X (I + E + E² + ...). The bounds hold
for any X.
"""

from functools import cached_property

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components, shortest_path

from spec.basics.arguments import Floats, Indices, Mask
from spec.proof.matrix.enclosure import Enclosure
from spec.proof.matrix.rounding import dot_error, rounded_up

BLOCK = 512  # columns at a time, to bound the memory
DENSE = 1 / 20  # the share of non-zero entries from which dense products are faster


class FloatInverse:
    """X, and a bound on |E|. Raises LinAlgError unless each column of that sums to below 1/2.

    Attributes:
        x: X.
        reachable: where the true inverse may be non-zero.
        residual: at least |E|, entry by entry.
        column_sums: at least those of |E|.
    """

    def __init__(self, matrix: Enclosure) -> None:
        if not matrix.is_finite:
            raise np.linalg.LinAlgError("the entries are out of the range of floats")
        size = matrix.shape[0]
        self.reachable = _reachable(matrix.pattern)
        self.x = np.linalg.inv(matrix.mid.toarray())
        self.x[~self.reachable] = 0
        self._mid = matrix.mid
        self._spread = spread(matrix, terms=np.diff(self._mid.indptr).max())
        if matrix.count > DENSE * size**2:
            self._mid = self._mid.toarray()
            self._spread = self._spread.toarray()
        self._blocks = [slice(j, j + BLOCK) for j in range(0, size, BLOCK)]
        self.residual = np.empty((size, size))
        for block in self._blocks:
            x = np.ascontiguousarray(self.x[:, block])
            computed = np.eye(size, x.shape[1], -block.start) - self._mid @ x
            self.residual[:, block] = rounded_up(abs(computed) + self._spread @ abs(x))
        self.column_sums = rounded_up(self.residual.sum(axis=0))
        if not self.column_sums.max() < 0.5:  # or is NaN
            raise np.linalg.LinAlgError("too ill-conditioned for a float inverse")

    @cached_property
    def row_bounds(self) -> Floats:
        """For each row of the true inverse, a bound on its entries.

        By A^-1 = X + A^-1 E, the row's largest entry m has m <= max |X| + m / 2.
        """
        largest: Floats = np.maximum(self.x.max(axis=1), -self.x.min(axis=1))
        return 2 * largest

    def normwise_error(self) -> Floats:
        """A bound on |A^-1 - X| = |A^-1 E|, entry by entry."""
        return rounded_up(np.outer(self.row_bounds, self.column_sums))

    def relative_error(self) -> float:
        """A bound on |A^-1 - X| / |X| for all entries, however small; or infinity.

        If |X||E| <= t |X|, the series gives t / (1 - t), which is below 2 t for t < 1/4.
        """
        size = abs(self.x)
        largest = 0.0
        for block in self._blocks:
            product = rounded_up(size @ self.residual[:, block])
            ratios = (product / size[:, block])[self.reachable[:, block]]
            if not ratios.max() < 0.25:  # or is NaN
                return np.inf
            largest = max(largest, float(ratios.max()))
        return 2 * largest

    def has_positive_image(self) -> bool:
        """Whether w = X 1 has w > 0 and A w > 0: for a Z-matrix, proof of an M-matrix."""
        w = self.x.sum(axis=1)
        image = self._mid @ w
        error = rounded_up(self._spread @ w)
        return bool((w > 0).all() and np.isfinite(image).all() and (image > error).all())

    def product(self, right: Enclosure, error: Floats) -> tuple[Floats, Floats]:
        """X R in floats, and a bound on its distance from A^-1 R; infinite where there is none.

        Args:
            right: R.
            error: a bound on |A^-1 - X|.
        """
        mid = right.mid
        values = self.x @ mid
        longest_column = int(np.bincount(mid.indices, minlength=1).max())
        from_inverse = np.where(self.reachable, error, 0) @ (abs(mid) + right.radius)
        from_product = abs(self.x) @ spread(right, longest_column)
        distance = rounded_up(from_inverse + from_product)
        distance[~(np.isfinite(values) & np.isfinite(distance))] = np.inf
        return values, distance


def spread(matrix: Enclosure, terms: int | Indices) -> sparse.csr_array:
    """A matrix W with |B y - float(mid y)| <= W |y| for the true matrix B, but for underflow.

    That allows for B's radii, and for the rounding of dot products with so many `terms`: one
    number, or one for each stored entry.
    """
    result = matrix.radius
    result.data = rounded_up(result.data + dot_error(terms) * abs(matrix.mid.data))
    return result


def _reachable(pattern: sparse.csr_array) -> Mask:
    """Where a path leads from i to j. The inverse, a polynomial in A, is zero elsewhere."""
    count, labels = connected_components(pattern, connection="strong")
    i, j = pattern.nonzero()
    links = sparse.csr_array((np.ones(len(i)), (labels[i], labels[j])), shape=(count, count))
    reaches = np.isfinite(shortest_path(links, "D", unweighted=True))
    return np.asarray(reaches[np.ix_(labels, labels)])
