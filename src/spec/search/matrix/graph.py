"""The graph of a sparse matrix, in which two nodes are neighbours if an entry links them."""

from math import ceil

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import breadth_first_order, connected_components, dijkstra

from spec.basics.arguments import Indices

OVERSHOOT = 1.3  # by which a ball may pass its size, to end on a whole level


class Graph:
    def __init__(self, matrix: sparse.sparray) -> None:
        sizes = abs(matrix)
        self._links = sparse.csc_array(sizes + sizes.T)
        self._seen = np.zeros(matrix.shape[0], dtype=bool)  # scratch: all False between calls

    def ball(self, node: int, size: int) -> Indices:
        """About `size` of the nodes nearest to this one, in order of distance."""
        levels = self._levels(np.array([node]), most_nodes=size, most_levels=size)
        nodes = np.concatenate(levels)
        inner = len(nodes) - len(levels[-1])
        if len(nodes) > OVERSHOOT * size and inner > size / 3:  # whole levels prune best
            return nodes[:inner]
        return nodes[: int(OVERSHOOT * size)]

    def grown(self, core: Indices, layers: int) -> Indices:
        """These nodes, and all within so many links of them."""
        return np.concatenate(self._levels(core, len(self._seen), most_levels=layers))

    def parts(self, size: int) -> list[Indices]:
        """Compact groups of at most `size` nodes, by halving each along its longest way."""
        found = []
        waiting = [(np.arange(len(self._seen)), sparse.csr_array(self._links.T))]
        while waiting:
            nodes, links = waiting.pop()
            if len(nodes) <= size:
                found.append(nodes)
                continue
            end = breadth_first_order(links, 0, return_predecessors=False)[-1]
            reached = breadth_first_order(links, end, return_predecessors=False)
            order = np.append(reached, np.setdiff1d(np.arange(len(nodes)), reached))
            groups = ceil(len(nodes) / size)
            cut = len(nodes) * (groups // 2) // groups
            waiting += [(nodes[half], links[half][:, half]) for half in (order[:cut], order[cut:])]
        return found

    def width(self) -> int:
        """The most nodes at one distance from an end of the graph. It measures the cost of LU."""
        _, parts = connected_components(self._links.T, directed=False)
        start = int(np.argmax(parts == np.bincount(parts).argmax()))
        end = breadth_first_order(self._links.T, start, return_predecessors=False)[-1]
        distances = dijkstra(self._links.T, indices=end, unweighted=True)
        return int(np.bincount(distances[np.isfinite(distances)].astype(int)).max())

    def _levels(self, start: Indices, most_nodes: int, most_levels: int) -> list[Indices]:
        """The nodes at each distance from the `start`, until either limit is reached."""
        levels = [start]
        count = len(start)
        while len(levels[-1]) and count < most_nodes and len(levels) <= most_levels:
            self._seen[levels[-1]] = True
            near = self._links.indices[stored(self._links, levels[-1])[0]]
            levels.append(np.unique(near[~self._seen[near]]))
            count += len(levels[-1])
        self._seen[np.concatenate(levels)] = False
        return levels


def stored(matrix: sparse.csc_array, columns: Indices) -> tuple[Indices, Indices]:
    """Where the entries of these columns are stored, and to which of the columns each belongs."""
    starts = matrix.indptr[columns]
    counts = matrix.indptr[columns + 1] - starts
    owners = np.arange(len(columns)).repeat(counts)
    before = counts.cumsum() - counts
    return np.arange(len(owners)) + (starts - before)[owners], owners
