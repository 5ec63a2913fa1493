"""Finds barriers by linear programming. Untrusted: `barriers.check` has the last word."""

from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction
from functools import lru_cache
from math import ceil, log2

import numpy as np
from scipy import sparse
from scipy.optimize import linprog
from scipy.sparse.linalg import spsolve

from spec.proof import ProofError
from spec.proof.arithmetic import midpoints
from spec.proof.meshes.barriers import (
    Certificate,
    NodeClass,
    Piece,
    Statement,
    classes,
    window_nodes,
    window_operator,
)

LEAST_MARGIN = 1e-9  # below this, a margin may be the LP solver's own error
SHORTEST_PIECE = Fraction(1, 100)


def find(statement: Statement, progress: Callable[[int, int], None] | None = None) -> Certificate:
    """A certificate for the statement, or ProofError. `progress(done, total)` follows a piece."""
    needed = list(classes(statement))

    def cover(low: Fraction, high: Fraction) -> list[Piece]:
        barriers = {}
        for done, node_class in enumerate(needed, start=1):
            barrier = find_barrier(statement, node_class, low, high)
            if barrier is None:
                if high - low <= SHORTEST_PIECE:
                    raise ProofError(f"found no barrier for class {node_class}")
                middle = Fraction(round((low + high) * 500), 1000)
                return cover(low, middle) + cover(middle, high)
            barriers[node_class] = barrier
            if progress:
                progress(done, len(needed))
        return [Piece(high, barriers)]

    return Certificate(statement, cover(Fraction(1), statement.aspect))


def find_barrier(
    statement: Statement, node_class: NodeClass, low: Fraction, high: Fraction
) -> list[int] | None:
    """A barrier for all aspects from `low` to `high`. A small one is cheap to store and check."""
    cells = tuple(c for c, _ in node_class)
    inner, rows = window_nodes(statement, node_class)
    ends = [_matrix(statement, cells, aspect)[rows] for aspect in sorted({low, high})]
    matrix = sparse.vstack(ends, format="csr")[:, inner]
    k = statement.degree
    nodes = np.array(np.unravel_index(inner, [c * k + 1 for c in cells])).T
    distance = abs(nodes - [position for _, position in node_class]).max(axis=1)
    # With a shift, a barrier must decay fast. Measure each value against its expected size.
    decay = np.ones(len(inner))
    if statement.shift:
        milder = _matrix(replace(statement, shift=statement.shift * 3 / 4), cells, low)
        response = abs(spsolve(milder[inner][:, inner], (distance == 0).astype(float)))
        decay = response / response[distance == 0]
    for radius in (0, *range(k - 1, int(distance.max()) + k, k)):
        support = np.flatnonzero(distance <= radius)
        values = _maximise_margin(matrix[:, support], distance[support] == 0, decay[support])
        if values is not None:
            barrier = np.zeros(len(inner))
            barrier[support] = values
            return [int(value) for value in barrier]
    return None


@lru_cache(maxsize=64)
def _matrix(statement: Statement, cells: tuple[int, ...], aspect: Fraction) -> sparse.csr_array:
    return midpoints(window_operator(statement, cells, aspect).rows)


def _maximise_margin(
    matrix: sparse.csr_array, is_own: np.ndarray, decay: np.ndarray
) -> np.ndarray | None:
    """Maximise t subject to b >= 0, b = 1 at its own node, and K b <= -t where b reaches."""
    matrix = matrix[np.flatnonzero(abs(matrix).sum(axis=1))] @ sparse.diags_array(decay)
    matrix = sparse.diags_array(1 / abs(matrix).sum(axis=1)) @ matrix
    count, size = matrix.shape
    result = linprog(
        c=[0] * size + [-1],
        A_ub=sparse.hstack([matrix, sparse.csr_array(np.ones((count, 1)))]),
        b_ub=np.zeros(count),
        bounds=[(1, 1) if own else (0, 16) for own in is_own] + [(None, 1)],
        method="highs-ipm",
        options={"primal_feasibility_tolerance": 1e-10, "dual_feasibility_tolerance": 1e-10},
    )
    if not result.success or result.x[-1] < LEAST_MARGIN:
        return None
    # Rows have unit 1-norm, so rounding at this scale uses at most half of the margin.
    scale = 2.0 ** ceil(log2(1 / (result.x[-1] * decay.min())))
    values: np.ndarray = np.rint(result.x[:-1].clip(0) * decay * scale)
    return values if (matrix @ (values / decay) < 0).all() else None
