"""What a step S = A^-1 R does when it is repeated, in floats. It proves nothing.

R's first columns take the old values. Any others take data, which are held through the run.
Adjoint steps from an output give its row of S^n. Over inputs in [0, 1], that output is at its
lowest the sum of the row's negative entries, and at its highest that of the positive ones.

A small problem has all its outputs followed. A larger one has a few: the one that fails in one
step, the worst of many in the first steps, those that fall lowest from random values, and some
whose entries look worst. An input of ones is followed in every output.

A run that is still growing may turn later, as upwind advection does once it leaves the domain.
"""

from collections.abc import Iterator, Sequence
from itertools import islice
from typing import NamedTuple

import numpy as np
from scipy import sparse

from spec.basics.arguments import Floats, Indices
from spec.search.matrix import samples
from spec.search.matrix.solves import Solver

MOST_STEPS = 300
LEAST_STEPS = 8
LEAST_ROWS = 3
# The work is counted in entries of R and of A's factors that are read.
FOR_MORE_ROWS = 3e7  # up to which more than the least rows are followed
FOR_MORE_STEPS = 2e8  # up to which more than the least steps are taken
FOR_SCOUTS = 2e8  # up to which rows are followed for the least steps, to find the worst
ITERATIVE = 100  # passes over A, that a solve with no factors counts as
NOISE = 1e-10  # as a share of its row's size, a negative sum that may be round-off
GROWING = 1.01  # the factor over the last tenth of a run, from which it is still growing
LEVEL = 1e-4  # the share of an extreme that later steps may add, for it to count as met
BOUNDED = 10  # the size that the values of a bounded run stay below
OVERFLOW = 1e100  # at which a run ends


class End(NamedTuple):
    """The lowest or the highest value that was seen. The truth may be further out."""

    value: float
    steps: int  # after which it was met
    factor: float | None  # per step, if it was still growing when the run ended


class Run(NamedTuple):
    """The two ends of a run, over inputs in [0, 1]."""

    lowest: End
    highest: End

    @property
    def furthest(self) -> End:
        """The end that is further from 0."""
        return self.lowest if -self.lowest.value > self.highest.value else self.highest

    @property
    def is_bounded(self) -> bool:
        """Whether all values stayed small."""
        return abs(self.furthest.value) < BOUNDED

    @property
    def is_growing(self) -> bool:
        """Whether either end was still growing when the run ended."""
        return self.lowest.factor is not None or self.highest.factor is not None


@np.errstate(all="ignore")
def repeated(
    left: sparse.csr_array, right: sparse.csr_array, known: Sequence[int] = ()
) -> Run | None:
    """The run for A and R, from a few outputs that include the `known`; or None, if A fails."""
    solver = Solver(left)
    if solver.is_direct and solver.factors is None:
        return None
    cost = _cost_of_a_step(solver, right)
    row_count = max(LEAST_ROWS, int(FOR_MORE_ROWS / (cost * MOST_STEPS)))
    step_count = _step_count(cost * (row_count + 2))  # a random and a constant input count too
    rows = _rows_to_follow(solver, right, known, row_count, step_count)
    followed = islice(_ranges(solver, right, rows), step_count)
    depths = []
    heights = []
    for (lows, highs), constant in zip(followed, _from_ones(solver, right), strict=False):
        depths.append(-float(lows.min()))
        heights.append(float(max(highs.max(), constant.max())))
    return _run(depths, heights)


@np.errstate(all="ignore")
def repeated_if_safe(left: sparse.csr_array, right: sparse.csr_array) -> Run | None:
    """The run for A and R whose S is >= 0, so that an input of ones gives the highest values."""
    solver = Solver(left)
    step_count = _step_count(_cost_of_a_step(solver, right))
    heights = []
    for values in islice(_from_ones(solver, right), step_count):
        heights.append(float(values.max()))
        if heights[0] <= 1 + 10 * samples.ACCURACY:  # then no later step goes higher
            break
    return _run([0.0] * len(heights), heights)


def _cost_of_a_step(solver: Solver, right: sparse.csr_array) -> int:
    factors = solver.factors if solver.is_direct else None
    return int(right.nnz + (ITERATIVE * solver.matrix.nnz if factors is None else factors.nnz))


def _step_count(cost: int) -> int:
    """How many steps the budget allows, if each has this `cost`."""
    return min(max(LEAST_STEPS, int(FOR_MORE_STEPS / cost)), MOST_STEPS)


def _rows_to_follow(
    solver: Solver, right: sparse.csr_array, known: Sequence[int], row_count: int, step_count: int
) -> Indices:
    """The `row_count` rows that look worst, with the `known`, for a run of `step_count` steps."""
    size = right.shape[0]
    if row_count >= size:
        return np.arange(size)
    rows = _worst_first(solver, right, known, step_count)
    scout_count = int(FOR_SCOUTS / (_cost_of_a_step(solver, right) * LEAST_STEPS))
    if scout_count > row_count:
        found = _scouted(solver, right, rows[:scout_count])
        rows = _distinct(found, rows)
    return rows[:row_count]


def _worst_first(
    solver: Solver, right: sparse.csr_array, known: Sequence[int], step_count: int
) -> Indices:
    """All rows: the `known`, then in turn those that fall low and those that look bad, then any."""
    low = _low_from_random_values(solver, right, step_count)
    suspects = samples.suspects(solver.matrix, right, 1).tolist()
    in_turn = [row for pair in zip(low, suspects, strict=False) for row in pair]
    others = np.random.default_rng(0).permutation(right.shape[0])
    return _distinct([*known, *in_turn, *low, *suspects], others)


def _low_from_random_values(solver: Solver, right: sparse.csr_array, step_count: int) -> list[int]:
    """The lowest row at several times, the latest first. One step's worst may be harmless later."""
    on_values = right[:, : right.shape[0]]
    values = np.random.default_rng(0).random(right.shape[0])
    rows = []
    for step in range(1, step_count + 1):
        values /= abs(values).max() or 1  # so that a long run does not overflow
        values = solver(on_values @ values, samples.ACCURACY)
        if step in (1, 4, 16, 64, step_count):
            rows.append(int(values.argmin()))
    return rows[::-1]


def _scouted(solver: Solver, right: sparse.csr_array, rows: Indices) -> list[int]:
    """The one of these `rows` that goes lowest in the first steps; or none, if they overflow."""
    lows = [low for low, _ in islice(_ranges(solver, right, rows), LEAST_STEPS)]
    if not lows:
        return []
    lowest_of_each_row = np.min(lows, axis=0)
    return [int(rows[lowest_of_each_row.argmin()])]


def _distinct(first: Sequence[int], then: Indices) -> Indices:
    """The rows of `first` and of `then`, in that order and each once."""
    rows = np.concatenate([np.array(first, dtype=np.intp), then])
    _, first_places = np.unique(rows, return_index=True)
    return np.asarray(rows[np.sort(first_places)])


def _ranges(
    solver: Solver, right: sparse.csr_array, rows: Indices
) -> Iterator[tuple[Floats, Floats]]:
    """After each step, the lowest and the highest value of each row. It ends at an overflow."""
    size = right.shape[0]
    transposed = sparse.csr_array(right.T)
    weights = np.zeros((right.shape[1], len(rows)))  # of the inputs, in each output
    weights[rows, np.arange(len(rows))] = 1
    while abs(weights).max() < OVERFLOW:
        on_data = weights[size:]
        weights = transposed @ solver.transposed_block(weights[:size], samples.ACCURACY)
        weights[size:] += on_data
        lows = np.minimum(weights, 0).sum(axis=0)
        highs = weights.sum(axis=0) - lows
        sizes = highs - lows
        if not np.isfinite(sizes).all():
            return
        yield np.where(lows < -NOISE * sizes, lows, 0), highs


def _from_ones(solver: Solver, right: sparse.csr_array) -> Iterator[Floats]:
    """After each step, all values, if every input was 1. It ends at an overflow."""
    size = right.shape[0]
    inputs = np.ones(right.shape[1])
    while abs(inputs).max() < OVERFLOW:
        values = solver(right @ inputs, samples.ACCURACY)
        if not np.isfinite(values).all():
            return
        yield values
        inputs[:size] = values


def _run(depths: list[float], heights: list[float]) -> Run | None:
    """The run whose values were so far below 0, and so far above it, after each step."""
    if not depths:
        return None
    deepest = _furthest(np.array(depths))
    return Run(deepest._replace(value=-deepest.value), _furthest(np.array(heights)))


def _furthest(distances: Floats) -> End:
    """The greatest of these `distances` from 0, of which there is one for each step."""
    so_far = np.maximum.accumulate(distances)
    tenth = 2 * max(1, len(so_far) // 20)  # even, since a run may change its sign at each step
    tenth = min(tenth, len(so_far) - 1)
    before = so_far[-1 - tenth]
    if before > 0 and so_far[-1] > GROWING * before:
        factor = float(so_far[-1] ** (1 / tenth) / before ** (1 / tenth))
        return End(float(so_far[-1]), int(distances.argmax()) + 1, factor)
    place = int(np.argmax(distances >= (1 - LEVEL) * so_far[-1]))
    return End(float(distances[place]), place + 1, None)
