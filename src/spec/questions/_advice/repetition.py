"""What a step S = A^-1 R does when it is repeated, in floats. It proves nothing.

R's first columns take the old values. Any others take data, which are held through the run.
Adjoint steps from an output give its row of S^n, whose negative entries mark its worst input.
"""

from collections.abc import Iterator, Sequence
from itertools import islice
from typing import NamedTuple

import numpy as np
from scipy import sparse

from spec.arguments import Floats, Indices
from spec.search import samples
from spec.search.solves import Solver

MOST_STEPS = 300
LEAST_STEPS = 8
LEAST_ROWS = 3
# The work is counted in entries of R and of A's factors that are read.
FOR_MORE_ROWS = 3e7  # up to which more than the least rows are followed
FOR_MORE_STEPS = 2e8  # up to which more than the least steps are taken
ITERATIVE = 100  # passes over A, that a solve with no factors counts as
NOISE = 1e-10  # as a share of its row's size, a negative sum that may be round-off
ONE_MODE = 0.05  # the share of other modes, below which one has taken over
SETTLED = 1e-5  # and below which further steps would show nothing new
OVERFLOW = 1e100  # at which a run ends


class Run(NamedTuple):
    """The worst that was seen, over inputs in [0, 1]. The truth may be lower."""

    lowest: float
    steps: int  # after which it was met
    is_falling: bool  # whether that was at the run's end
    is_unbounded: bool  # whether it then still grew by a steady factor
    factor: float | None  # of the mode that took over, if one did


@np.errstate(all="ignore")
def repeated(
    left: sparse.csr_array, right: sparse.csr_array, known: Sequence[int] = ()
) -> Run | None:
    """The run for A and R, from a few outputs that include the `known`; or None, if A fails."""
    solver = Solver(left)
    if solver.is_direct and solver.factors is None:
        return None
    row_count, step_count = _budget(solver, right)
    low_rows, factor = _probe(solver, right, step_count)
    rows = _distinct(row_count, known, low_rows, samples.suspects(left, right, 1), left.shape[0])
    may_stop_early = factor is None or abs(factor) <= 1
    depths: list[float] = []  # after each step, how far the lowest value is below 0
    worst = 0  # the place of the greatest
    for depth in islice(_depths(solver, right, rows), step_count):
        depths.append(depth)
        if depth > depths[worst]:
            worst = len(depths) - 1
        has_faded = depth <= depths[worst] / 2 and len(depths) > 2 * worst + 30
        if has_faded and may_stop_early:
            break
    if not depths:
        return None
    is_worst_at_the_end = worst >= 0.9 * (len(depths) - 1)
    has_deepened_since_halfway = depths[worst] > 1.01 * depths[worst // 2]
    is_falling = is_worst_at_the_end and has_deepened_since_halfway
    return Run(
        lowest=-depths[worst],
        steps=worst + 1,
        is_falling=is_falling,
        is_unbounded=is_falling and _grows_steadily(np.array(depths)),
        factor=factor,
    )


def _budget(solver: Solver, right: sparse.csr_array) -> tuple[int, int]:
    """How many rows to follow, and for how many steps."""
    factors = solver.factors if solver.is_direct else None
    cost = right.nnz + (ITERATIVE * solver.matrix.nnz if factors is None else factors.nnz)
    rows = max(LEAST_ROWS, int(FOR_MORE_ROWS / (cost * MOST_STEPS)))
    steps = int(FOR_MORE_STEPS / (cost * (rows + 1)))  # the probe counts as a row
    return rows, min(max(LEAST_STEPS, steps), MOST_STEPS)


def _probe(solver: Solver, right: sparse.csr_array, steps: int) -> tuple[list[int], float | None]:
    """From random values: the rows that fell lowest, and the factor of the last step.

    The worst output for one step may be harmless later, so the rows come from several times.
    """
    on_values = right[:, : right.shape[0]]
    values = np.random.default_rng(0).random(right.shape[0])
    rows = []
    for step in range(1, steps + 1):
        before = values / (abs(values).max() or 1)
        values = solver(on_values @ before, samples.ACCURACY)
        if step in (1, 4, 16, 64, steps):
            rows.append(int(values.argmin()))
            factor = float(values @ before / (before @ before))
            other_modes = np.linalg.norm(values - factor * before) / np.linalg.norm(values)
            if not other_modes > SETTLED:
                break
    return rows[::-1], factor if other_modes < ONE_MODE else None


def _distinct(
    count: int, known: Sequence[int], low: Sequence[int], suspects: Indices, size: int
) -> Indices:
    """So many rows: the `known`, then the `low` and the `suspects` in turn, and then any."""
    in_turn = [row for pair in zip(low, suspects.tolist(), strict=False) for row in pair]
    others = np.random.default_rng(0).choice(size, min(count, size), replace=False)
    return np.array(list(dict.fromkeys([*known, *in_turn, *low, *suspects, *others]))[:count])


def _depths(solver: Solver, right: sparse.csr_array, rows: Indices) -> Iterator[float]:
    """After each step, how far below 0 one of these outputs can be. It ends at an overflow."""
    size = right.shape[0]
    transposed = sparse.csr_array(right.T)
    weights = np.zeros((right.shape[1], len(rows)))  # of the inputs, in each output
    weights[rows, np.arange(len(rows))] = 1
    while abs(weights).max() < OVERFLOW:
        on_data = weights[size:]
        weights = transposed @ _solved(solver, weights[:size])
        weights[size:] += on_data
        lowest = np.minimum(weights, 0).sum(axis=0)
        sizes = weights.sum(axis=0) - 2 * lowest
        if not np.isfinite(sizes).all():
            return
        yield float(np.where(lowest < -NOISE * sizes, -lowest, 0).max())


def _solved(solver: Solver, columns: Floats) -> Floats:
    """A^-T times these `columns`."""
    if solver.is_direct and solver.factors is not None:
        return np.asarray(solver.factors.solve(columns, "T") / solver.rows[:, None])
    return np.column_stack([solver.transposed(column, samples.ACCURACY) for column in columns.T])


def _grows_steadily(depths: Floats) -> bool:
    """Whether the last quarter of the run multiplied the depth, about as the one before did.

    A power of the number of steps would not, and nor would a passing growth near its peak.
    A run that all but overflowed counts too.
    """
    if depths.max() > OVERFLOW / 10:
        return True
    so_far = np.maximum.accumulate(depths)
    quarter = len(depths) // 4
    last = np.log(so_far[-1] / so_far[-1 - quarter])
    one_before = np.log(so_far[-1 - quarter] / so_far[-1 - 2 * quarter])
    return bool(so_far[-1] > 100 and last > max(1, 0.8 * one_before))
