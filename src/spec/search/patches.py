"""Finds the vectors that a `Cover` wants, by solving on small patches of nodes."""

from collections.abc import Callable, Iterable, Iterator
from itertools import chain
from typing import Any

import numpy as np
from scipy import sparse
from scipy.linalg.lapack import dgetrf, dgetrs

from spec.arguments import Floats
from spec.proof.matrix.bounded import Indices
from spec.proof.matrix.certificates import FLOOR, Cover
from spec.terminal import Progress

Boxes = Callable[[int], Iterable[Indices]]  # patches around a node that are worth trying first
SIZES = (150, 500, 1200, 2400)  # of the balls in the matrix's graph
WORK = 10**8  # the budget for each unknown, where factorising p nodes costs p³
MARGIN = 2.0**-43  # room for rounding, as a share of the terms in a row
BATCH = 10**6  # values that are offered at once


class Patches:
    def __init__(self, cover: Cover, boxes: Boxes | None = None) -> None:
        self.cover, self.boxes, self.todo = cover, boxes or (lambda _: ()), cover.missing
        self.a, self.targets = cover.matrix, cover.targets
        n, m = self.targets.shape
        pattern = abs(self.a)
        self.graph = (pattern + pattern.T).tocsc()
        size, owners = abs(self.targets.data), _gather(self.targets, np.arange(m))[1]
        order = np.lexsort((size, owners))
        self.home = np.zeros(m, dtype=int)  # of each column: the row of its largest entry
        self.home[owners[order]] = self.targets.indices[order]
        self.guests = sparse.csc_array((np.ones(m), (np.arange(m), self.home)), shape=(m, n))
        self.place = np.full(n, -1)  # scratch: where a node is in the patch at hand
        self.work, self.held = WORK * (n + 1000), 0
        self.found: list[tuple[Indices, Indices, Floats]] = []

    def search(self, sizes: tuple[int, ...] = SIZES) -> Iterator[tuple[int, bool]]:
        """Serve every column. Yield the node of one that resists, and whether it is given up."""
        progress, total = Progress("barriers"), int(self.todo.sum())
        try:
            for column in np.flatnonzero(self.todo).tolist():
                if not self.todo[column]:
                    continue
                node = int(self.home[column])
                small = chain(self.boxes(node), (self.ball(node, size) for size in sizes[:2]))
                if not any(self._serve(nodes, column) for nodes in small):
                    yield node, False
                    if not any(self._serve(self.ball(node, size), column) for size in sizes[2:]):
                        sizes = sizes[:2]  # only a "no" is still to be had
                        yield node, True
                if self.held > BATCH:
                    self._offer()
                    progress(total - int(self.todo.sum()), total)
            self._offer()
        finally:
            progress.clear()

    def ball(self, node: int, size: int) -> Indices:
        """About `size` of the nearest nodes in the graph, in order of distance."""
        levels, count = [np.array([node])], 1
        while len(levels[-1]) and count < size:
            self.place[levels[-1]] = 0
            near = self.graph.indices[_gather(self.graph, levels[-1])[0]]
            levels.append(np.unique(near[self.place[near] < 0]))
            count += len(levels[-1])
        nodes = np.concatenate(levels)
        self.place[nodes] = -1
        if count > 1.3 * size and count - len(levels[-1]) > size / 3:  # whole levels prune best
            return nodes[: count - len(levels[-1])]
        return nodes[: int(1.3 * size)]

    def suspects(self, node: int) -> list[int]:
        """The node's own columns, and those near it whose local response is the most negative."""
        nodes = self.ball(node, 800)
        columns = self._guests(nodes[: len(nodes) // 4 + 1])
        a, right = (block[: len(nodes)] for block in self._blocks(nodes, columns))
        y = dgetrs(*dgetrf(a)[:2], right)[0][: len(nodes) // 2 + 1] if len(columns) else right
        worst = columns[np.argsort(y.min(axis=0) / abs(y).max(axis=0))[:3]]
        return [*self._guests(nodes[:1])[:2].tolist(), *worst.tolist()]

    def _guests(self, nodes: Indices) -> Indices:
        columns: Indices = self.guests.indices[_gather(self.guests, nodes)[0]]
        return columns

    def _blocks(self, nodes: Indices, columns: Indices) -> list[Floats]:
        """These columns of A and of the targets, dense, with the rows of the patch first."""
        parts = [(m, *_gather(m, c), len(c)) for m, c in ((self.a, nodes), (self.targets, columns))]
        rows = np.concatenate([m.indices[at] for m, at, _, _ in parts])
        self.place[nodes] = 0
        rows = np.append(nodes, np.unique(rows[self.place[rows] < 0]))
        self.place[rows] = np.arange(len(rows))
        blocks = [np.zeros((len(rows), width)) for *_, width in parts]
        for block, (m, at, owners, _) in zip(blocks, parts, strict=True):
            block[self.place[m.indices[at]], owners] = m.data[at]
        self.place[rows] = -1
        return blocks

    def _serve(self, nodes: Indices, column: int) -> bool:
        """Prune the patch until it suits this column; then serve all the columns that it can."""
        columns = self._guests(nodes)
        columns = np.append(column, columns[self.todo[columns] & (columns != column)])
        (a, right), kept = self._blocks(nodes, columns), np.arange(len(nodes))
        while True:
            self.work -= len(kept) ** 3
            if self.work < 0 or not len(kept):
                return False
            block = a[:, kept]
            factors = dgetrf(block[kept])[:2]
            y = dgetrs(*factors, right[kept, 0])[0]
            excess = block @ y > right[:, 0]
            excess[kept] = False
            drop = (block[excess] > 0).any(axis=0) | ((y < FLOOR) & (y != 0))
            if not drop.any():
                break
            if nodes[kept[drop]].tolist().count(self.home[column]):
                return False
            kept = kept[~drop]
        inner, load = block[kept], right[kept]
        y = dgetrs(*factors, load)[0]
        change = dgetrs(*factors, load - inner @ y - MARGIN * (abs(inner) @ abs(y) + abs(load)))[0]
        y = np.where((y > 2 * FLOOR) & (abs(change) < y / 2), y + change, 0)  # the rest is noise
        image = block @ y + MARGIN / 16 * (abs(block) @ y)
        served: Any = (image <= right).all(axis=0) & y.any(axis=0)
        self.todo[columns[served]] = False
        self.found.append((columns[served], nodes[kept], y[:, served].T))
        self.held += self.found[-1][2].size
        return bool(served[0])

    def _offer(self) -> None:
        if self.found:
            columns, nodes, values = zip(*self.found, strict=True)
            counts = [len(c) for c in columns]
            starts = np.append(0, np.repeat([len(p) for p in nodes], counts).cumsum())
            rows = np.concatenate([*map(np.tile, nodes, counts)])
            data, shape = np.concatenate(values, axis=None), (len(self.place), sum(counts))
            self.cover.offer(np.concatenate(columns), sparse.csc_array((data, rows, starts), shape))
        self.found, self.held = [], 0


def _gather(matrix: sparse.csc_array, columns: Indices) -> tuple[Indices, Indices]:
    """Where the entries of these columns are stored, and to which of the columns each belongs."""
    starts = matrix.indptr[columns]
    counts = matrix.indptr[columns + 1] - starts
    owners = np.arange(len(columns)).repeat(counts)
    return np.arange(len(owners)) + (starts - counts.cumsum() + counts)[owners], owners
