"""Finds barriers by linear programming. Untrusted: `barriers.check` has the last word."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import replace
from fractions import Fraction
from functools import lru_cache
from itertools import pairwise, product
from math import ceil, log2
from typing import NamedTuple

import numpy as np
from flint import fmpq
from scipy import sparse
from scipy.optimize import linprog

from spec.basics.arguments import Floats, Indices, Mask
from spec.proof import ProofError
from spec.proof.meshes import barriers
from spec.proof.meshes.barriers import Barrier, BoxCertificate, Piece, Ranges, Ratios, Split
from spec.proof.meshes.windows import (
    CONSTANT,
    NodeClass,
    Statement,
    classes,
    window_nodes,
    window_shape,
    window_terms,
)
from spec.search.floats import rounded

MAX_DEPTH = 12  # of splits
TANGENTS = 3  # for each doubling of a cell's aspect ratio
LEAST_MARGIN = 1e-9  # below this, a margin may be the LP solver's own error
AMPLE_MARGIN = 1e-6  # past this, a larger one is no reason to prefer a split
SHORTEST_PIECE = Fraction(1, 100)
NARROWEST_SPLIT = fmpq(21, 20)  # a cell's range of aspect ratios that is still worth halving
LARGEST_VALUE = 16  # of a barrier, as a multiple of its expected size


class _Attempt(NamedTuple):
    """The best barrier under some bounds on the widths."""

    ratios: Ratios
    margin: float
    barrier: list[int] | None  # if the margin is positive


class _Halves(NamedTuple):
    """The attempts below and above a value of width p over width q."""

    p: int
    q: int
    at: Fraction
    attempts: list[_Attempt]

    @property
    def promise(self) -> float:
        return sum(min(attempt.margin, AMPLE_MARGIN) for attempt in self.attempts)


def find(
    statement: Statement, progress: Callable[[int, int], None] | None = None
) -> BoxCertificate:
    """A certificate for the statement, or ProofError. `progress(done, total)` follows a piece."""
    needed = list(classes(statement))

    def cover(low: Fraction, high: Fraction) -> list[Piece]:
        found = {}
        for done, node_class in enumerate(needed, start=1):
            barrier = find_barrier(statement, node_class, low, high)
            if barrier is None:
                if high - low <= SHORTEST_PIECE:
                    raise ProofError(f"found no barrier for the window {node_class}")
                middle = Fraction(round((low + high) * 500), 1000)
                return cover(low, middle) + cover(middle, high)
            found[node_class] = barrier
            if progress:
                progress(done, len(needed))
        return [Piece(high, found)]

    return BoxCertificate(statement, cover(Fraction(1), statement.aspect))


def find_barrier(
    statement: Statement, node_class: NodeClass, low: Fraction, high: Fraction
) -> Barrier | None:
    """A barrier for all aspects from `low` to `high`, or on a graded mesh a tree of them."""
    cells = tuple(c for c, _ in node_class)

    def attempt(ratios: Ratios) -> _Attempt:
        bounds = barriers.ranges(statement, cells, ratios)
        return _Attempt(ratios, *_best(statement, node_class, sorted({low, high}), bounds))

    def splits(ratios: Ratios) -> Iterator[_Halves]:
        """Each cell's range, cut in the middle."""
        for p, q in product(range(cells[0]), range(cells[0], sum(cells))):
            if ratios[p][q] * ratios[q][p] > NARROWEST_SPLIT:
                middle = rounded(ratios[p][q] / ratios[q][p]) ** 0.5
                at = Fraction(round(64 * middle), 64)
                yield _Halves(p, q, at, [attempt(x) for x in barriers.halves(ratios, p, q, at)])

    def grow(start: _Attempt, depth: int) -> Barrier | None:
        if start.barrier is not None or statement.grading == 1 or depth == MAX_DEPTH:
            return start.barrier
        best = max(splits(start.ratios), key=lambda option: option.promise, default=None)
        if best is None:
            return None
        branches = {}
        harder_first = sorted((0, 1), key=lambda side: best.attempts[side].margin)
        for side in harder_first:
            branch = grow(best.attempts[side], depth + 1)
            if branch is None:
                return None
            branches[side] = branch
        return Split(best.p, best.q, best.at, below=branches[0], above=branches[1])

    return grow(attempt(barriers.all_ratios(statement, cells)), depth=0)


def polygon(low: float, high: float) -> list[tuple[float, float]]:
    """The corners of a polygon around the curve (t, 1/t): its ends, and where tangents meet."""
    touching = np.geomspace(low, high, 2 + int(TANGENTS * log2(high / low)))
    return [(2 * s * t / (s + t), 2 / (s + t)) for s, t in pairwise([low, *touching, high])]


def _best(
    s: Statement, node_class: NodeClass, aspects: list[Fraction], bounds: Ranges
) -> tuple[float, list[int] | None]:
    """The margin, and a barrier if it is positive. A small one is cheap to store and check."""
    cells, own = zip(*node_class, strict=True)
    inner, _ = window_nodes(s, node_class)
    matrix, keys = _inequalities(s, node_class, aspects, bounds)
    nodes = np.array(np.unravel_index(inner, window_shape(s, cells))).T
    is_own = (nodes == own).all(axis=1)
    decay = _expected_sizes(s, cells, aspects[0], inner, is_own)
    most = -np.inf
    for support in _supports(s, nodes, np.array(own)):
        sizes = decay[support]
        margin, values = _maximise(matrix[:, support] * sizes, keys, len(bounds), is_own[support])
        most = max(most, margin)
        if margin > LEAST_MARGIN:
            # Rows have unit 1-norm, so rounding at this scale uses at most half of the margin.
            scale = 2.0 ** ceil(-log2(margin * sizes.min()))
            barrier = np.zeros(len(inner))
            barrier[support] = values.clip(0) * sizes * scale
            return margin, [round(value) for value in barrier]
    return most, None


def _inequalities(
    s: Statement, node_class: NodeClass, aspects: list[Fraction], bounds: Ranges
) -> tuple[Floats, Indices]:
    """One for each row, parameter and corner of that parameter's range; and its key.

    The key is the row's number times the count of parameters, plus the parameter's number.
    """
    cells = tuple(c for c, _ in node_class)
    inner, rows = window_nodes(s, node_class)
    blocks = []
    keys = []
    for end, aspect in enumerate(aspects):
        row_numbers = end * len(rows) + np.arange(len(rows))
        for g, (x, y) in _matrices(s, cells, aspect).items():
            low, high = map(rounded, bounds[g])
            is_curve = s.grading > 1 and g != CONSTANT
            for p, q in polygon(low, high) if is_curve else {(low, 0), (high, 0)}:
                blocks.append((p * x + q * y)[rows][:, inner])
                keys.append(row_numbers * len(bounds) + g)
    return np.vstack(blocks), np.concatenate(keys)


def _expected_sizes(
    s: Statement, cells: tuple[int, ...], aspect: Fraction, inner: list[int], is_own: Mask
) -> Floats:
    """With a shift, a barrier must decay fast: about as the response does with a milder one."""
    if s.shift == 0:
        return np.ones(len(inner))
    milder = _matrices(replace(s, shift=s.shift * 3 / 4), cells, aspect)
    whole = np.sum(list(milder.values()), axis=(0, 1))
    response: Floats = abs(np.linalg.solve(whole[np.ix_(inner, inner)], is_own.astype(float)))
    return response / response[is_own]


def _supports(s: Statement, nodes: Indices, own: Indices) -> Iterator[Mask]:
    """Ever larger sets of the window's inner `nodes`: one, its own cells, then boxes around it."""
    k = s.degree
    distance = abs(nodes - own).max(axis=1)
    yield distance == 0
    first = (own - 1) // k * k
    last = (own + k) // k * k
    yield np.asarray(((nodes > first) & (nodes < last)).all(axis=1))
    for radius in range(2 * k - 1, s.window * k, k):
        yield distance <= radius


@lru_cache(maxsize=8)
def _matrices(s: Statement, cells: tuple[int, ...], aspect: Fraction) -> dict[int, Floats]:
    """X and Y for each parameter, in floats."""
    terms = window_terms(s, cells, aspect)
    pairs: dict[int, Floats] = defaultdict(lambda: np.zeros((2, len(terms), len(terms))))
    for i, column in enumerate(terms):
        for (j, g, side), value in column.items():
            pairs[g][side, j, i] = float(value)
    return pairs


def _maximise(matrix: Floats, keys: Indices, count: int, is_own: Mask) -> tuple[float, Floats]:
    """Maximise t subject to b >= 0, b = 1 at its own node, and K b <= -t where b reaches.

    The variables are b, then a bound on the term of each key, then t. There are `count` parameters.
    """
    reached = matrix.any(axis=1)
    if not reached.any():  # a lone unknown
        return 1.0, is_own.astype(float)
    matrix = matrix[reached]
    terms, term_of = np.unique(keys[reached], return_inverse=True)
    _, row_of = np.unique(terms // count, return_inverse=True)
    sizes = np.zeros(len(terms))
    np.maximum.at(sizes, term_of, abs(matrix).sum(axis=1))
    matrix = matrix / np.bincount(row_of, sizes)[row_of[term_of], None]
    own_term = sparse.eye_array(len(terms), format="csr")[term_of]
    row_sums = sparse.csr_array((np.ones(len(terms)), (row_of, np.arange(len(terms)))))
    margins = np.ones((row_sums.shape[0], 1))
    system = sparse.block_array([[matrix, -own_term, None], [None, row_sums, margins]])
    value_bounds = [(1, 1) if own else (0, LARGEST_VALUE) for own in is_own]
    result = linprog(
        c=[0] * (system.shape[1] - 1) + [-1],
        A_ub=system,
        b_ub=np.zeros(system.shape[0]),
        bounds=[*value_bounds, *[(None, None)] * len(terms), (None, 1)],
        method="highs-ipm",
        options={"primal_feasibility_tolerance": 1e-10, "dual_feasibility_tolerance": 1e-10},
    )
    if not result.success:
        return -1.0, np.zeros(0)
    return result.x[-1], result.x[: len(is_own)]
