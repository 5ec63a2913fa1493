"""A few rows of S = A^-1 R in floats, chosen where it is likely to be worst. They prove nothing."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy import sparse

from spec.basics.arguments import Floats, Indices
from spec.search.matrix.graph import Graph
from spec.search.matrix.solves import Solver

ALL_ROWS = 300  # unknowns, up to which no row is left out
PER_KIND = 8  # rows for each reason to suspect one, if solves are cheap; else a single row
ACCURACY = 1e-9  # of a solve, if it is iterative
NEARBY = 1500  # nodes, in a local look at a large matrix


class Sample(NamedTuple):
    """The extremes of the sampled outputs, over all inputs in [0, 1]."""

    lowest: float
    highest: float
    negative_at_source: bool  # whether some unknown's own input gives it a negative value


def sample(solver: Solver, right: sparse.csr_array, known: Sequence[int] = ()) -> Sample:
    """The sampled extremes for the `solver`'s A and for R, whose first columns are the unknowns'.

    The `known` rows are sampled too.
    """
    return summary(*sampled_rows(solver, right, known))


def sampled_rows(
    solver: Solver, right: sparse.csr_array, known: Sequence[int] = ()
) -> tuple[Floats, Indices]:
    """The rows of S that `sample` looks at, and their numbers."""
    size = right.shape[0]
    if size <= ALL_ROWS:
        return _rows(solver, right, np.arange(size)), np.arange(size)
    count = PER_KIND if solver.is_direct else 1
    rows = np.unique(
        [*known, *suspects(solver.matrix, right, count), *_extremes(solver, right, count)]
    )
    values = _rows(solver, right, rows)
    if solver.is_direct:
        worst = rows[values.clip(max=0).sum(axis=1).argmin()]
        near = Graph(solver.matrix).ball(int(worst), 2 * count)
        rows = np.append(rows, near)
        values = np.vstack([values, _rows(solver, right, near)])
    return values, rows


def sample_nearby(left: sparse.csr_array, right: sparse.csr_array) -> list[Sample]:
    """Rows of small problems around a few suspect nodes, at a cost that hardly grows with A."""
    graph = Graph(left)
    samples = []
    for node in suspects(left, right, count=1).tolist():
        nodes = graph.ball(node, NEARBY)
        inner = nodes[: len(nodes) // 3 + 1]  # further out, the patch's rim distorts the values
        rim = nodes[len(inner) :]
        columns = np.setdiff1d(right[inner].indices, np.append(inner, right[rim].indices))
        inputs = right[nodes][:, np.append(inner, columns)]
        rows = np.arange(min(PER_KIND, len(inner)))
        samples.append(summary(_rows(Solver(left[nodes][:, nodes]), inputs, rows), rows))
    return samples


def suspects(left: sparse.csr_array, right: sparse.csr_array, count: int) -> Indices:
    """So many rows of each kind: by weight of the wrong sign, by fewest links, and by data.

    The rows that lean most on their diagonal count too: there, a step is shortest for its cell.
    """
    sizes = abs(left).sum(axis=1)
    wrong_in_left = (left.maximum(0).sum(axis=1) - left.diagonal().clip(min=0)) / sizes
    wrong_in_right = -right.minimum(0).sum(axis=1) / sizes
    links = np.diff(left.indptr)
    at_corner = np.where(links > 1, -links, -np.inf)
    at_data = abs(right[:, left.shape[0] :]).sum(axis=1) / sizes
    dominance = np.where(wrong_in_left > 1e-12, left.diagonal() / sizes, 0)
    leak = np.where(links >= np.median(links), left.sum(axis=1) / sizes, 0)
    scores = (dominance, leak, wrong_in_left, wrong_in_right, at_corner, at_data)
    return np.unique([np.argsort(-score, kind="stable")[:count] for score in scores])


def _extremes(solver: Solver, right: sparse.csr_array, count: int) -> list[int]:
    """The rows with the least output for random inputs of 0 and 1, and the greatest for ones."""
    random = np.random.default_rng(0)
    width = right.shape[1]
    rows = [int(solver(right @ np.ones(width), ACCURACY).argmax())]
    for density in np.geomspace(0.5, 1 / width, count):
        inputs = random.random(width) < density
        rows.append(int(solver(right @ inputs.astype(float), ACCURACY).argmin()))
    return rows


def _rows(solver: Solver, right: sparse.csr_array, rows: Indices) -> Floats:
    """The `rows` of S = A^-1 R with these numbers."""
    units = sparse.eye_array(right.shape[0], format="csr")[rows].toarray()
    return np.asarray(solver.transposed_block(units.T, ACCURACY).T @ right)


def ends(values: Floats) -> tuple[Floats, Floats]:
    """For each of these rows of S, its lowest and its highest output over inputs in [0, 1]."""
    return values.clip(max=0).sum(axis=1), values.clip(min=0).sum(axis=1)


def summary(values: Floats, rows: Indices) -> Sample:
    """The extremes of the `values`, which are the `rows` of S with these numbers."""
    lows, highs = ends(values)
    has_source = np.flatnonzero(rows < values.shape[1])
    at_source = values[has_source, rows[has_source]]
    return Sample(float(lows.min()), float(highs.max()), bool((at_source < 0).any()))
