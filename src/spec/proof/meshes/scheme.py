"""One θ-step of Q^k for -div(a grad u) + c u on one mesh, with all its entries enclosed."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cache, cached_property, reduce
from itertools import accumulate, pairwise, product
from math import prod
from typing import Any

import numpy as np
from scipy import sparse

from spec.arguments import Floats
from spec.mesh import Axis, Mesh, node_counts
from spec.proof.arithmetic import Rows, ball, precision
from spec.proof.matrix.bounded import Bounded, Indices, Step
from spec.proof.matrix.enclosure import EPS
from spec.proof.meshes import balls
from spec.proof.meshes.problem import Problem
from spec.proof.verdict import Verdict, all_hold

Coefficient = Fraction | Floats  # a constant, or an array of the grid's shape
Term = tuple[Indices, Indices, np.ndarray]  # rows, columns, and what is added there


@dataclass(frozen=True)
class Scheme:
    mesh: Mesh
    degree: int
    shift: Fraction
    boundary: str | Sequence[tuple[str, str]]  # for all faces, or for the two of each axis
    a: Coefficient = Fraction(1)
    c: Coefficient = Fraction(0)
    theta: Fraction = Fraction(1)
    boundary_data: bool = False

    @property
    def faces(self) -> Sequence[tuple[str, str]]:
        b = self.boundary
        return [(b, b)] * self.mesh.dim if isinstance(b, str) else b

    @property
    def has_dirichlet(self) -> bool:
        return any("dirichlet" in pair for pair in self.faces)

    @property
    def nodes(self) -> list[range]:
        """The unknowns along each axis. A periodic axis ends in a copy of node 0."""
        axes = zip(self.faces, node_counts(self.mesh, self.degree), strict=True)
        return [range(first == "dirichlet", n - (last != "neumann")) for (first, last), n in axes]

    @property
    def size(self) -> int:
        return prod(axis.stop - axis.start for axis in self.nodes)

    @cached_property
    def reaction(self) -> tuple[Fraction, ...]:
        """The least and the greatest multiple of the mass in the matrix: σ + θc."""
        return tuple(self.shift + self.theta * c for c in extremes(self.c))

    @cached_property
    def local_contrast(self) -> Fraction:
        """At least max a / min a over the cells at any one node."""
        if isinstance(self.a, Fraction):
            return Fraction(1)
        k, ends = self.degree, []
        for pick in (np.maximum, np.minimum):
            values = self.a
            for n in self.mesh.cells:  # over each cell, and then over each two neighbours
                values = reduce(pick, (values[i : i + k * n : k] for i in range(k + 1)))
                values = np.moveaxis(pick(values[1:], values[:-1]) if n > 1 else values, 0, -1)
            ends.append(values)
        with np.errstate(over="ignore"):
            return Fraction(min((ends[0] / ends[1]).max(), 1e300)) * (1 + Fraction(1, 2**52))

    @property
    def is_definite(self) -> bool:
        low, high = self.reaction
        return low >= 0 and (high > 0 or (self.has_dirichlet and self.theta > 0))

    @property
    def is_plain(self) -> bool:
        """Whether a `Problem` describes it, with the reaction as its shift."""
        (low, high), names = self.reaction, {name for pair in self.faces for name in pair}
        simple = {*extremes(self.a), self.theta, len(names)} == {1}
        return simple and low == high and self.is_definite

    def by_inspection(self) -> Verdict | None:
        """The cases that need no computation."""
        if not any(self.reaction) and not self.has_dirichlet:
            reason = "the matrix is singular: with no Dirichlet face and no shift, it maps 1 to 0"
            return Verdict(False, reason, m_matrix=False, singular=True)
        if self.degree == self.theta == 1 and self.is_definite:
            reason = "the Q1 matrix is positive definite with no positive entry off its diagonal"
            return Verdict(True, reason, m_matrix=True)
        return None

    def problem(self, count: int | None = None) -> Problem:
        """With a = 1 and c = 0, on the whole mesh or on its first `count` cells along each axis."""
        widths = [
            [a.exact_break(i + 1) - a.exact_break(i) for i in range(a.cells)[:count]]
            for a in self.mesh.axes
        ]
        return Problem(self.degree, widths, self.shift, self.faces[0][0])

    def is_z_matrix(self) -> bool | None:
        """From the first three cells along each axis: with a constant a, more bring no news."""
        if not isinstance(self.a, Fraction):
            return None
        starts = (Mesh([accumulate(h, initial=0)]) for h in self.problem(3).widths)
        pairs = zip(starts, self.faces, strict=True)
        lines = (Scheme(mesh, self.degree, self.shift, [faces]) for mesh, faces in pairs)
        return all_hold(*(line.system()[0].entries().is_z_matrix for line in lines))

    def system(self) -> tuple[Bounded, Bounded | None, Indices]:
        """A, R, and the node of each input: the unknowns, then any Dirichlet nodes.

        For θ = 1 the unknowns' inputs are loads, so that without boundary data there is no R.
        """
        shape = node_counts(self.mesh, self.degree)
        axes = zip(shape, self.faces, strict=True)
        along = [np.arange(n) % (n - (pair[0] == "periodic")) for n, pair in axes]
        numbers: Any = np.ravel_multi_index(np.ix_(*along), shape).astype(np.int32)
        free = numbers[np.ix_(*self.nodes)].ravel()
        fixed = np.setdiff1d(numbers, free) if self.boundary_data else free[:0]
        step = Step(*self._matrices(numbers), self.shift, self.theta, free, fixed)
        right = None if self.theta == 1 else step.right()
        if len(fixed):
            right = (right or Bounded.identity(len(free))).beside(step.held())
        return step.left(), right, np.append(free, fixed)

    def _matrices(self, numbers: Indices) -> tuple[Bounded, Bounded]:
        """K and M on all nodes. In floats, the imaginary parts sum the sizes of the terms."""
        n, in_balls = numbers.size, np.frompyfunc(lambda x: ball(Fraction(x)), 1, 1)

        @cache
        @precision()
        def true_rows(which: int) -> Rows:
            widths = [in_balls(h) for h in self.problem().widths]
            a, c = in_balls(self.a), in_balls(self.c)
            rows: Rows = [{} for _ in range(n)]
            for term in terms(numbers, widths, a, c, *self._element())[which]:
                for i, j, value in zip(*(x.ravel().tolist() for x in term), strict=True):
                    rows[i][j] = rows[i].get(j, 0) + value
            return rows

        def bounded(which: int, parts: Iterator[Term]) -> Bounded:
            i, j, data = (np.concatenate(x, axis=None) for x in zip(*parts, strict=True))
            values = sparse.csr_array((data, (i, j)), shape=(n, n), dtype=complex)
            values.data.imag = (values.data.imag if which == 0 else values.data.real) * gamma
            return Bounded(values, lambda: true_rows(which), rational=False)

        with precision(), np.errstate(all="ignore"):
            spans = [*extremes(self.a), *(h for axis in self.mesh.axes for h in width_range(axis))]
            in_range = all(2**-150 < x < 2**150 for x in spans)  # so that no term underflows
            gamma = (self.degree + 40) * EPS if in_range else np.nan
            a, c = (float(ball(x)) if isinstance(x, Fraction) else x for x in (self.a, self.c))
            weights, table = (x.astype(float) for x in self._element())
            widths = [axis.widths if in_range else np.ones(axis.cells) for axis in self.mesh.axes]
            table = table + 1j * (abs(table) + 2.0**-100)
            k, m = terms(numbers, widths, a, c + 1j * np.abs(c), weights, table)
            return bounded(0, k), bounded(1, m)

    def _element(self) -> tuple[np.ndarray, np.ndarray]:
        _, weights, stiffness = balls.element(self.degree)
        table = np.array([stiffness]) if isinstance(self.a, Fraction) else by_point(self.degree)
        return np.array(weights), table


@precision()
def by_point(degree: int) -> np.ndarray:
    """[q, i, j]: what the quadrature point q adds to the entry (i, j) of the cell's stiffness."""
    _, weights, slopes = balls.rule(degree)
    return np.array([np.outer(s, s) * w for s, w in zip(np.array(slopes).T, weights, strict=True)])


def terms(
    numbers: Indices, widths: list[Any], a: Any, c: Any, weights: np.ndarray, table: np.ndarray
) -> tuple[Iterator[Term], Iterator[Term]]:
    """Those of K and those of M, in floats or in balls. For a constant a, `table` has one layer."""
    k = len(weights) - 1
    masses = [np.append(np.outer(h, weights[:-1]), 0 * h[0]) for h in widths]
    for mass, h in zip(masses, widths, strict=True):
        mass[k::k] += h * weights[-1]
    mass = reduce(np.multiply.outer, masses)

    def stiffness() -> Iterator[Term]:
        yield numbers, numbers, mass * c
        for d, h in enumerate(widths):
            local = [(slice(None),) * d + (slice(i, i + k * len(h), k),) for i in range(k + 1)]
            scale = reduce(np.multiply.outer, [*masses[:d], 1 / h, *masses[d + 1 :]])
            weighted = [scale * a[q] for q in local] if np.ndim(a) else [scale * a]
            for i, j in product(range(k + 1), repeat=2):
                entry: Any = sum(w * t for w, t in zip(weighted, table[:, i, j], strict=True))
                yield numbers[local[i]], numbers[local[j]], entry

    return stiffness(), iter([(numbers, numbers, mass)])


def extremes(field: Coefficient) -> tuple[Fraction, Fraction]:
    if isinstance(field, Fraction):
        return field, field
    return Fraction(field.min()), Fraction(field.max())


def width_range(axis: Axis) -> tuple[Fraction, Fraction]:
    """The least and the greatest width of a cell, exactly."""
    if axis.given is None:
        return axis.mean_width, axis.mean_width
    if isinstance(axis.given, list):
        widths = [b - a for a, b in pairwise(axis.given)]
    else:  # Knuth's two-sum: each width is exactly rounded + error
        a, b = axis.given[:-1], axis.given[1:]
        rounded = b - a
        error = (b - (rounded - (rounded - b))) - (a + (rounded - b))
        ends = np.lexsort((error, rounded))[[0, -1]]
        widths = [Fraction(rounded[i]) + Fraction(error[i]) for i in ends]
    return min(widths), max(widths)
