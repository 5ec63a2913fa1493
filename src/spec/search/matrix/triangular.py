"""Many solves with one sparse LU. Rows that do not depend on each other are done together."""

from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.linalg.blas import dtrsm
from scipy.sparse.linalg import SuperLU

from spec.basics.arguments import Floats, Indices

GROUP = 96  # rows: narrower levels are joined, and solved as one dense triangle


class BlockSolver:
    """Call it on some rows of the factored matrix, for these rows of its inverse: [node, row].

    SuperLU streams its factors once for each right-hand side. This streams them once for a block.
    """

    def __init__(self, factors: SuperLU) -> None:
        upper = sparse.csc_array(factors.U)
        pivots = upper.diagonal()
        unit_upper = sparse.diags_array(1 / pivots) @ upper
        size = len(pivots)
        self._forward = _Triangle(sparse.triu(unit_upper, 1).T.tocsr(), range(size))
        self._backward = _Triangle(sparse.tril(factors.L, -1).T.tocsr(), range(size)[::-1])
        self._into_forward = self._forward.place[factors.perm_c]
        self._into_backward = self._forward.place[self._backward.order]
        self._pivots = pivots[self._backward.order, None]
        self.nodes = np.argsort(factors.perm_r)[self._backward.order]  # in the result's order

    def __call__(self, rows: Indices) -> Floats:
        x = np.zeros((len(self.nodes), len(rows)))
        x[self._into_forward[rows], np.arange(len(rows))] = 1
        self._forward.solve(x)
        x = x[self._into_backward]
        x /= self._pivots
        self._backward.solve(x)
        return x


class _Group(NamedTuple):
    rows: slice
    earlier: sparse.csr_array  # their entries in the columns of earlier groups
    own: Floats | None  # those in their own, if there are any


class _Triangle:
    """I + `links`, whose rows read only those that come before them in the `sequence`.

    It works on vectors in its own `order`, by levels; `place` is the reverse of that.
    """

    def __init__(self, links: sparse.csr_array, sequence: range) -> None:
        depth = np.zeros(len(sequence), dtype=int)
        starts = links.indptr.tolist()
        for i in sequence:
            depth[i] = depth[links.indices[starts[i] : starts[i + 1]]].max(initial=-1) + 1
        self.order = np.argsort(depth, kind="stable")
        self.place = np.argsort(self.order)
        ordered = links[self.order][:, self.order]
        self._groups = []
        for rows in _joined(np.bincount(depth)):
            own = ordered[rows, rows]
            dense = own.toarray() if own.nnz else None
            self._groups.append(_Group(rows, ordered[rows, : rows.start], dense))

    def solve(self, x: Floats) -> None:
        """Solve the triangular system, in place."""
        for rows, earlier, own in self._groups:
            x[rows] -= earlier @ x[: rows.start]
            if own is not None:
                x[rows] = dtrsm(1.0, own.T, x[rows].T, side=1, diag=1).T


def _joined(counts: Indices) -> list[slice]:
    """The rows of levels with these `counts`. Neighbours are joined up to GROUP rows."""
    groups = []
    start = 0
    stop = 0
    for count in counts.tolist():
        if stop + count - start > GROUP and stop > start:
            groups.append(slice(start, stop))
            start = stop
        stop += count
    return [*groups, slice(start, stop)]
