"""Finds barriers by linear programming. Untrusted: `barriers.check` has the last word."""

from collections import defaultdict
from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction
from functools import lru_cache
from itertools import pairwise, product
from math import ceil, log2
from typing import Any

import numpy as np
from flint import fmpq
from scipy import sparse
from scipy.optimize import linprog

from spec.arguments import Floats
from spec.proof import ProofError
from spec.proof.meshes import barriers
from spec.proof.meshes.barriers import Barrier, Certificate, Piece, Ranges, Ratios, Split
from spec.proof.meshes.windows import NodeClass, Statement, classes, window_nodes, window_terms

MAX_DEPTH = 12  # of splits
TANGENTS = 3  # for each doubling of a cell's aspect ratio
LEAST_MARGIN = 1e-9  # below this, a margin may be the LP solver's own error
SHORTEST_PIECE = Fraction(1, 100)


def find(statement: Statement, progress: Callable[[int, int], None] | None = None) -> Certificate:
    """A certificate for the statement, or ProofError. `progress(done, total)` follows a piece."""
    needed = list(classes(statement))

    def cover(low: Fraction, high: Fraction) -> list[Piece]:
        found = {}
        for done, node_class in enumerate(needed, start=1):
            barrier = find_barrier(statement, node_class, low, high)
            if barrier is None:
                if high - low <= SHORTEST_PIECE:
                    raise ProofError(f"found no barrier for class {node_class}")
                middle = Fraction(round((low + high) * 500), 1000)
                return cover(low, middle) + cover(middle, high)
            found[node_class] = barrier
            if progress:
                progress(done, len(needed))
        return [Piece(high, found)]

    return Certificate(statement, cover(Fraction(1), statement.aspect))


def find_barrier(
    statement: Statement, node_class: NodeClass, low: Fraction, high: Fraction
) -> Barrier | None:
    """A barrier for all aspects from `low` to `high`, or on a graded mesh a tree of them."""
    cells = tuple(c for c, _ in node_class)

    def best(ratios: Ratios) -> tuple[float, list[int] | None]:
        bounds = barriers.ranges(statement, cells, ratios)
        return _best(statement, node_class, sorted({low, high}), bounds)

    def grow(ratios: Ratios, found: list[int] | None, depth: int) -> Barrier | None:
        if found is not None or statement.grading == 1 or depth == MAX_DEPTH:
            return found
        options = []
        for p, q in product(range(cells[0]), range(cells[0], sum(cells))):
            if ratios[p][q] * ratios[q][p] > fmpq(21, 20):  # split a cell's range in the middle
                at = Fraction(round(64 * _float(ratios[p][q] / ratios[q][p]) ** 0.5), 64)
                parts = [(*best(half), half) for half in barriers.halves(ratios, p, q, at)]
                options.append((sum(min(margin, 1e-6) for margin, _, _ in parts), p, q, at, parts))
        if not options:
            return None
        _, p, q, at, parts = max(options, key=lambda option: option[0])
        branches: dict[int, Barrier] = {}
        for side in sorted((0, 1), key=lambda side: parts[side][0]):  # the harder one first
            if (branch := grow(parts[side][2], parts[side][1], depth + 1)) is None:
                return None
            branches[side] = branch
        return Split(p, q, at, branches[0], branches[1])

    return grow(ratios := barriers.all_ratios(statement, cells), best(ratios)[1], 0)


def _float(value: fmpq) -> float:
    return int(value.p) / int(value.q)  # python-flint 0.8 has no conversion


def polygon(low: float, high: float) -> list[tuple[float, float]]:
    """The corners of a polygon around the curve (t, 1/t): its ends, and where tangents meet."""
    touching = np.geomspace(low, high, 2 + int(TANGENTS * log2(high / low)))
    return [(2 * s * t / (s + t), 2 / (s + t)) for s, t in pairwise([low, *touching, high])]


def _best(
    s: Statement, node_class: NodeClass, aspects: list[Fraction], bounds: Ranges
) -> tuple[float, list[int] | None]:
    """The margin, and a barrier if it is positive. A small one is cheap to store and check."""
    (cells, own), k = zip(*node_class, strict=True), s.degree
    inner, rows = window_nodes(s, node_class)
    # One inequality for each row, parameter and corner of that parameter's range.
    blocks, keys = [], []
    for end, aspect in enumerate(aspects):
        for g, (x, y) in _matrices(s, cells, aspect).items():
            low, high = map(_float, bounds[g])
            for p, q in polygon(low, high) if s.grading > 1 and g else {(low, 0), (high, 0)}:
                blocks.append((p * x + q * y)[rows][:, inner])
                keys.append((end * len(rows) + np.arange(len(rows))) * len(bounds) + g)
    matrix, key = np.vstack(blocks), np.concatenate(keys)
    nodes = np.array(np.unravel_index(inner, [c * k + 1 for c in cells])).T
    distance = abs(nodes - own).max(axis=1)
    # With a shift, a barrier must decay fast. Measure each value against its expected size.
    decay = np.ones(len(inner))
    if s.shift:
        milder = _matrices(replace(s, shift=s.shift * 3 / 4), cells, aspects[0]).values()
        whole = np.sum([*milder], axis=(0, 1))
        response = abs(np.linalg.solve(whole[np.ix_(inner, inner)], 1.0 * (distance == 0)))
        decay = response / response[distance == 0]
    first, last = np.subtract(own, 1) // k * k, np.add(own, k) // k * k  # of the node's own cells
    supports: list[Any] = [distance == 0, ((nodes > first) & (nodes < last)).all(axis=1)]
    most = -np.inf
    for support in supports + [distance <= r for r in range(2 * k - 1, s.window * k, k)]:
        sizes, barrier = decay[support], np.zeros(len(inner))
        is_own = distance[support] == 0
        margin, values = _maximise(matrix[:, support] * sizes, key, len(bounds), is_own)
        if (most := max(most, margin)) > LEAST_MARGIN:
            # Rows have unit 1-norm, so rounding at this scale uses at most half of the margin.
            barrier[support] = values.clip(0) * sizes * 2.0 ** ceil(-log2(margin * sizes.min()))
            return margin, [round(value) for value in barrier]
    return most, None


@lru_cache(maxsize=8)
def _matrices(s: Statement, cells: tuple[int, ...], aspect: Fraction) -> dict[int, Any]:
    """X and Y for each parameter, in floats."""
    terms = window_terms(s, cells, aspect)
    pairs: dict[int, Any] = defaultdict(lambda: np.zeros((2, len(terms), len(terms))))
    for i, column in enumerate(terms):
        for (j, g, side), value in column.items():
            pairs[g][side, j, i] = float(value)
    return pairs


def _maximise(matrix: Floats, keys: Any, count: int, is_own: Any) -> tuple[float, Floats]:
    """Maximise t subject to b >= 0, b = 1 at its own node, and K b <= -t where b reaches.

    An extra variable bounds each term. Its key is its row times `count`, plus its parameter.
    """
    if not (reached := matrix.any(axis=1)).any():  # a lone unknown
        return 1.0, 1.0 * is_own
    matrix, (keys, term) = matrix[reached], np.unique(keys[reached], return_inverse=True)
    row, sizes = np.unique(keys // count, return_inverse=True)[1], np.zeros(len(keys))
    np.maximum.at(sizes, term, abs(matrix).sum(axis=1))
    matrix = matrix / np.bincount(row, sizes)[row[term], None]
    pick = sparse.eye_array(len(keys), format="csr")
    sums = sparse.csr_array((np.ones(len(keys)), (row, np.arange(len(keys)))))
    margins = np.ones((sums.shape[0], 1))
    system = sparse.block_array([[matrix, -pick[term], None], [None, sums, margins]])
    free = [(None, None)] * len(keys)
    result = linprog(
        c=[0] * (system.shape[1] - 1) + [-1],
        A_ub=system,
        b_ub=np.zeros(system.shape[0]),
        bounds=[*((1, 1) if own else (0, 16) for own in is_own), *free, (None, 1)],
        method="highs-ipm",
        options={"primal_feasibility_tolerance": 1e-10, "dual_feasibility_tolerance": 1e-10},
    )
    return (result.x[-1], result.x[: len(is_own)]) if result.success else (-1.0, np.zeros(0))
