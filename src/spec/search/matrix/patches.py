"""Finds vectors y >= 0 with A y <= a target, by solving on small patches of nodes."""

from collections.abc import Callable, Iterable, Iterator
from itertools import chain
from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.linalg.lapack import dgetrf, dgetrs

from spec.basics.arguments import Floats, Indices, Mask
from spec.basics.terminal import progress
from spec.proof.matrix.one_sided import FLOOR
from spec.search.matrix.graph import Graph, stored

Boxes = Callable[[int], Iterable[Indices]]  # patches around a node that are worth trying first
SMALL = (150, 500)  # sizes of balls in the matrix's graph
LARGE = (1200, 2400)
SUSPECTS = 800  # nodes in the ball that is searched for a negative response
WORK = 10**8  # the budget for each unknown, where factorising p nodes costs p³
MARGIN = 2.0**-43  # room for rounding, as a share of the terms in a row
BATCH = 10**6  # values that are offered at once


class Found(NamedTuple):
    """A vector for each of these columns of the targets."""

    columns: Indices
    vectors: sparse.csc_array


class Resists(NamedTuple):
    """The column at this node has no small patch; or, if it is `final`, none at all."""

    node: int
    final: bool


class _Solved(NamedTuple):
    columns: Indices
    nodes: Indices
    values: Floats  # [column, node]


class PatchSolver:
    """Serves the columns of `targets` that are marked `todo`, for the matrix A that is `upper`."""

    def __init__(
        self, upper: sparse.csc_array, targets: sparse.csc_array, todo: Mask, boxes: Boxes | None
    ) -> None:
        size, width = targets.shape
        self.upper = upper
        self.targets = targets
        self.todo = todo
        self.graph = Graph(upper)
        self.home = _rows_of_largest(targets)  # the node to which each column belongs
        self._boxes = boxes
        self._guests = sparse.csc_array(
            (np.ones(width), (np.arange(width), self.home)), (width, size)
        )
        self._place = np.full(size, -1)  # scratch: where a node is in the patch at hand
        self._work = WORK * (size + 1000)
        self._solved: list[_Solved] = []
        self._held = 0

    def serve(self, large: tuple[int, ...]) -> Iterator[Found | Resists]:
        """Serve every column. Balls of the `large` sizes are tried until they fail once."""
        total = int(self.todo.sum())
        with progress("barriers") as show:
            for column in np.flatnonzero(self.todo).tolist():
                node = int(self.home[column])
                boxes = self._boxes(node) if self._boxes and self.todo[column] else ()
                if self.todo[column] and not self._try(column, boxes, SMALL):
                    yield Resists(node, final=False)
                    if not self._try(column, (), large):
                        large = ()  # only a "no" is still to be had
                        yield Resists(node, final=True)
                if self._held > BATCH:
                    show(total - int(self.todo.sum()), total)
                    yield self._batch()
            if self._solved:
                yield self._batch()

    def suspects(self, node: int) -> list[int]:
        """The node's own columns, and those near it whose local response is the most negative."""
        nodes = self.graph.ball(node, SUSPECTS)
        columns = self._columns_at(nodes[: len(nodes) // 4 + 1])
        if not len(columns):
            return []
        matrix, targets = self._blocks(nodes, columns)
        responses = _solver(matrix[: len(nodes)])(targets[: len(nodes)])
        near = responses[: len(nodes) // 2 + 1]  # further out, the patch's rim distorts them
        worst = np.argsort(near.min(axis=0) / abs(near).max(axis=0))
        return [*self._columns_at(nodes[:1])[:2].tolist(), *columns[worst[:3]].tolist()]

    def _try(self, column: int, boxes: Iterable[Indices], sizes: tuple[int, ...]) -> bool:
        balls = (self.graph.ball(int(self.home[column]), size) for size in sizes)
        return any(self._serve(nodes, column) for nodes in chain(boxes, balls))

    def _columns_at(self, nodes: Indices) -> Indices:
        columns: Indices = self._guests.indices[stored(self._guests, nodes)[0]]
        return columns

    def _blocks(self, nodes: Indices, columns: Indices) -> tuple[Floats, Floats]:
        """A's columns at the `nodes` and these of the targets, dense. The nodes' rows lead."""
        in_matrix = stored(self.upper, nodes)
        in_targets = stored(self.targets, columns)
        touched = np.append(self.upper.indices[in_matrix[0]], self.targets.indices[in_targets[0]])
        self._place[nodes] = 0
        rows = np.append(nodes, np.unique(touched[self._place[touched] < 0]))
        self._place[rows] = np.arange(len(rows))

        def dense(source: sparse.csc_array, at: Indices, owners: Indices, width: int) -> Floats:
            block = np.zeros((len(rows), width))
            block[self._place[source.indices[at]], owners] = source.data[at]
            return block

        matrix = dense(self.upper, *in_matrix, len(nodes))
        targets = dense(self.targets, *in_targets, len(columns))
        self._place[rows] = -1
        return matrix, targets

    def _serve(self, nodes: Indices, column: int) -> bool:
        """Prune the patch until it suits this column; then serve all the columns that it can."""
        others = self._columns_at(nodes)
        columns = np.append(column, others[self.todo[others] & (others != column)])
        matrix, targets = self._blocks(nodes, columns)
        kept = np.arange(len(nodes))
        while True:
            self._work -= len(kept) ** 3
            if self._work < 0 or not len(kept):
                return False
            block = matrix[:, kept]
            solve = _solver(block[kept])
            spoils = _spoilers(block, kept, solve(targets[kept, 0]), targets[:, 0])
            if not spoils.any():
                break
            if self.home[column] in nodes[kept[spoils]]:
                return False
            kept = kept[~spoils]
        y = _below(block[kept], targets[kept], solve)
        image = block @ y + MARGIN / 16 * (abs(block) @ y)
        served = np.asarray((image <= targets).all(axis=0) & y.any(axis=0))
        self.todo[columns[served]] = False
        self._solved.append(_Solved(columns[served], nodes[kept], y[:, served].T))
        self._held += self._solved[-1].values.size
        return bool(served[0])

    def _batch(self) -> Found:
        """All that was solved since the last batch."""
        columns = np.concatenate([part.columns for part in self._solved])
        rows = np.concatenate([np.tile(part.nodes, len(part.columns)) for part in self._solved])
        values = np.concatenate([part.values for part in self._solved], axis=None)
        lengths = [len(part.nodes) for part in self._solved for _ in part.columns]
        starts = np.cumsum([0, *lengths])
        self._solved = []
        self._held = 0
        shape = (len(self._place), len(columns))
        return Found(columns, sparse.csc_array((values, rows, starts), shape))


def _solver(matrix: Floats) -> Callable[[Floats], Floats]:
    """LU with no complaint at a singular matrix: the result is then not finite."""
    factors, pivots, _ = dgetrf(matrix)
    return lambda right: dgetrs(factors, pivots, right)[0]


def _spoilers(block: Floats, kept: Indices, y: Floats, target: Floats) -> Mask:
    """The patch's nodes where y is not positive, or that push a row outside past its target."""
    excess = block @ y > target
    excess[kept] = False
    return np.asarray((block[excess] > 0).any(axis=0) | ((y < FLOOR) & (y != 0)))


def _below(matrix: Floats, targets: Floats, solve: Callable[[Floats], Floats]) -> Floats:
    """Solutions, lowered so that A y <= the targets survives rounding. Noise becomes zero."""
    y = solve(targets)
    room = MARGIN * (abs(matrix) @ abs(y) + abs(targets))
    change = solve(targets - matrix @ y - room)
    return np.where((y > 2 * FLOOR) & (abs(change) < y / 2), y + change, 0)


def _rows_of_largest(matrix: sparse.csc_array) -> Indices:
    """For each column, the row of its largest entry."""
    _, owners = stored(matrix, np.arange(matrix.shape[1]))
    order = np.lexsort((abs(matrix.data), owners))
    rows = np.zeros(matrix.shape[1], dtype=np.intp)
    rows[owners[order]] = matrix.indices[order]  # the last to be written is the largest
    return rows
