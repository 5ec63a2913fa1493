"""Finds every row of A^-1 approximately: on patches where they decay, or else from one LU.

Costs count the entries that a solve and its check read. A core reads 1 to 3 times 10⁹ a second.
"""

from collections.abc import Callable, Generator, Iterator
from functools import cached_property
from math import inf
from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import SuperLU

from spec.basics.arguments import Floats, Indices
from spec.basics.terminal import progress
from spec.proof.matrix.evidence import InverseRows
from spec.search.matrix.graph import Graph
from spec.search.matrix.solves import Solver
from spec.search.matrix.triangular import BlockSolver

CORE = 400  # nodes, whose rows one patch serves
LAYERS = (1, 2, 3, 4, 5, 6, 8, 10, 12, 16, 20, 26, 32, 48, 64, 128, 256)  # around a core
MAX_PATCH = 8000  # nodes
PROBES = 3  # cores, on which the layers are chosen
PROBE_ROWS = 24
PROBE_MARGIN = 8  # by which those rows must beat the accuracy, since others may be harder
RECENT = 6  # patches, whose solutions are kept
BLOCK = 48  # rows at a time
PASSES = 10  # over a row, in its check
SLOW_SOLVES = 2  # the cost of a patch's factors beside those of the whole, entry for entry


class Budget(NamedTuple):
    """The most that either way may cost."""

    whole: float
    patches: float


class RowSearch:
    """The search for rows of the inverse of the `solver`'s matrix.

    `tiles` may part the nodes into cores of a given size. On equal cells, most patches around
    such cores have the same matrix, and are solved once.
    """

    def __init__(self, solver: Solver, tiles: Callable[[int], list[Indices]] | None = None) -> None:
        self._solver = solver
        self._tiles = tiles
        self._recent: dict[bytes, _Solved] = {}
        self._size = len(solver.rows)

    @cached_property
    def whole_cost(self) -> float:
        """The cost of all rows from one LU."""
        if not self._solver.is_direct or self._solver.factors is None:
            return inf
        return self._size * _row_cost(self._solver.factors.nnz, self._solver.matrix)

    def by_whole(self) -> Iterator[InverseRows]:
        """The rows from one LU, right to round-off."""
        solve = BlockSolver(self._solver.factors)
        blocks = np.array_split(np.arange(self._size), self._size // BLOCK + 1)
        for rows in _with_progress(blocks):
            yield self._unscaled(rows, solve.nodes, solve(rows))

    def cheapest(self, accuracy: float, budget: Budget) -> Iterator[InverseRows]:
        """Rows whose residuals are at most the `accuracy`, unless that would pass the budget."""
        whole = self.whole_cost if self.whole_cost <= budget.whole else inf
        is_complete = yield from self._by_patches(accuracy, min(whole / 2, budget.patches))
        if not is_complete and whole < inf:
            yield from self.by_whole()

    def _by_patches(self, accuracy: float, budget: float) -> Generator[InverseRows, None, bool]:
        """Returns whether all rows were served."""
        per_row = budget / self._size
        graph = Graph(self._solver.matrix)
        cores = (self._tiles or graph.parts)(CORE)
        least = 0
        for core in cores[:: len(cores) // PROBES + 1]:
            rows = core[np.linspace(0, len(core) - 1, PROBE_ROWS, dtype=int)]
            probe = self._grown(graph, core, rows, accuracy / PROBE_MARGIN, least, per_row)
            if probe is None:
                return False
            least = probe.layers
        for core in _with_progress(cores):
            patch = self._grown(graph, core, core, accuracy, least, budget / len(core))
            if patch is None:
                return False
            budget -= patch.cost * len(core) / 2  # the probes may have been easier than most
            yield self._unscaled(core, patch.nodes, patch.values)
        return True

    def _grown(
        self, graph: Graph, core: Indices, rows: Indices, accuracy: float, least: int, most: float
    ) -> "_Patch | None":
        """The first patch of at `least` so many layers that serves these `rows` of the core.

        None if a row would cost more than `most`.
        """
        for layers in (count for count in LAYERS if count >= least):
            nodes = np.sort(graph.grown(core, layers))
            if len(nodes) > MAX_PATCH:
                return None
            around = self._solver.scaled[nodes]
            places = np.searchsorted(nodes, rows)
            pattern = around.indptr, around.indices - nodes[0], nodes - nodes[0], places
            key = b"".join(part.tobytes() for part in (around.data, *pattern))
            patch = self._recent.pop(key, None) or _solved(around, nodes, places, most)
            if patch.cost > most:
                return None
            self._recent[key] = patch
            if len(self._recent) > (RECENT if self._tiles else 0):
                del self._recent[next(iter(self._recent))]
            if patch.residual <= accuracy:
                return _Patch(layers, nodes, patch.values, patch.cost)
        return None

    def _unscaled(self, rows: Indices, nodes: Indices, values: Floats) -> InverseRows:
        return InverseRows(rows, nodes, values / self._solver.rows[nodes, None])


class _Patch(NamedTuple):
    layers: int
    nodes: Indices
    values: Floats
    cost: float  # of one row


class _Solved(NamedTuple):
    values: Floats  # none, if the patch is singular or too dear
    cost: float  # of one row
    residual: float = inf  # the largest, which lies on the patch's rim


def _solved(around: sparse.csr_array, nodes: Indices, rows: Indices, most: float) -> _Solved:
    """These `rows` of the inverse on the `nodes`, whose rows of the matrix are `around`."""
    inside = around[:, nodes]
    local = Solver(inside)
    if local.factors is None:
        return _Solved(np.zeros(0), cost=0)
    cost = _row_cost(SLOW_SOLVES * local.factors.nnz, inside)
    if cost > most:
        return _Solved(np.zeros(0), cost)
    values = _inverse_rows(local.factors, rows) / local.rows[:, None]
    rim = around[:, np.setdiff1d(around.indices, nodes)]
    return _Solved(values, cost, abs(rim.T @ values).sum(axis=0).max())


def _inverse_rows(factors: SuperLU, rows: Indices) -> Floats:
    units = np.zeros((factors.shape[0], len(rows)), order="F")
    units[rows, np.arange(len(rows))] = 1
    return np.ascontiguousarray(factors.solve(units, "T"))


def _row_cost(in_factors: int, matrix: sparse.csr_array) -> float:
    return float(in_factors + 2 * matrix.nnz + PASSES * matrix.shape[0])


def _with_progress(groups: list[Indices]) -> Iterator[Indices]:
    total = sum(map(len, groups))
    done = 0
    with progress("rows") as show:
        for rows in groups:
            show(done, total)
            yield rows
            done += len(rows)
