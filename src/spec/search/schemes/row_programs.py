"""The linear program for one row of Z A <= L M, in floats.

l has a link of a set strength in each of some directions. Beside that, z and l are as small and as
compact as they can be, which keeps them quick to find and to check. The inequality has a margin,
so that z and l still meet it exactly once they are rounded to a few digits.
"""

from collections.abc import Mapping, Sequence
from itertools import product
from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.optimize import milp

from spec.basics.arguments import Floats, Indices, Mask
from spec.proof.exact.places import Along, Index, Place
from spec.proof.schemes.combined_rows import directions

MARGIN = 1e-4  # a share of each term's size
# The strength of a link, far above the solver's tolerance of 1e-7, and whether HiGHS presolves.
TRIES = ((1e3, False), (1e6, True))
INFEASIBLE = 2  # as scipy's status
NOISE = 1e-13  # of a link's strength: a smaller entry of a solution is taken for zero
BITS = 18  # that are kept of each entry

FloatRow = Mapping[Index, float]  # by offset


class Window(NamedTuple):
    """All that a row's program reads of one axis.

    Attributes:
        places: of the unknowns that z may combine, in order.
        first: the offset of the first of those.
        before: the steps back to the face, or to just past the reach of l.
        after: the same, forwards.
        is_free: whether each of those two is a free face.
        links: whether l needs a link backwards, and forwards.
    """

    places: tuple[Along, ...]
    first: int
    before: int
    after: int
    is_free: tuple[bool, bool]
    links: tuple[bool, bool]


class Arrays(NamedTuple):
    """A stencil, with a row of `steps` for each of its `values`."""

    steps: Indices
    values: Floats

    @classmethod
    def of(cls, stencil: FloatRow, dim: int) -> "Arrays":
        steps = np.array(list(stencil), dtype=int).reshape(-1, dim)
        return cls(steps, np.array(list(stencil.values()), dtype=float))


class RowProgram:
    """The program of one row. Its matrix has a row for each node, and a column for each weight.

    The weights are the entries of z, and then the sizes of those of l.

    Args:
        table: the stencils of A, or bounds on them, whose entries are about 1 or less.
        own_row: the stencil at the node itself.
        windows: for each axis.
        l_radius: the longest step of l.
        epsilon: ε.
    """

    def __init__(
        self,
        table: Mapping[Place, Arrays],
        own_row: Arrays,
        windows: Sequence[Window],
        l_radius: int,
        epsilon: float,
    ) -> None:
        self._windows = windows
        self._before = np.array([w.before for w in windows])
        self._after = np.array([w.after for w in windows])
        self._z_offsets = _box([range(w.first, w.first + len(w.places)) for w in windows])
        self._l_offsets = _box(
            [range(-min(w.before, l_radius), min(w.after, l_radius) + 1) for w in windows]
        )
        self._l_signs = np.where(self._l_offsets.any(axis=1), -1, 1)
        stencils = [table[place] for place in product(*(w.places for w in windows))]
        self._own = int(np.flatnonzero(~self._z_offsets.any(axis=1))[0])  # the node's own weight
        stencils[self._own] = own_row
        of_a = self._terms_of_a(stencils)
        of_m = self._terms_of_m(epsilon)
        self._weights: Indices = np.concatenate([of_a[0], of_m[0]])
        nodes = np.concatenate([of_a[1], of_m[1]])
        self._values: Floats = np.concatenate([of_a[2], of_m[2]])
        shape = self._before + self._after + 1
        self._nodes = np.ravel_multi_index(tuple((nodes + self._before).T), shape.tolist())
        self._node_count = int(shape.prod())

    def _terms_of_a(self, stencils: list[Arrays]) -> tuple[Indices, Indices, Floats]:
        """For each term of z A: its weight's number, its node's offset and its factor."""
        counts = [len(stencil.values) for stencil in stencils]
        weights = np.repeat(np.arange(len(stencils)), counts)
        steps, values = map(np.concatenate, zip(*stencils, strict=True))
        return weights, self._z_offsets[weights] + steps, values

    def _terms_of_m(self, epsilon: float) -> tuple[Indices, Indices, Floats]:
        """The same for -l M."""
        offsets = self._l_offsets
        is_free = np.array([w.is_free for w in self._windows])
        first, last = 1 - self._before - is_free[:, 0], self._after - 1 + is_free[:, 1]
        unknowns = np.flatnonzero(((first <= offsets) & (offsets <= last)).all(axis=1))
        steps = directions(len(first)) if epsilon else []
        weights = np.concatenate([np.arange(len(offsets)), *(unknowns for _ in steps)])
        nodes = np.concatenate([offsets, *(offsets[unknowns] + step for step in steps)])
        of_m = np.where(np.arange(len(weights)) < len(offsets), 1, -epsilon)
        values = -self._l_signs[weights] * of_m
        in_the_grid = ((-self._before <= nodes) & (nodes <= self._after)).all(axis=1)
        weights += len(self._z_offsets)
        return weights[in_the_grid], nodes[in_the_grid], values[in_the_grid]

    def _demands(self, *, to_neighbours: bool) -> Mask:
        """A row for each sum of weights that must be positive."""
        wanted = [is_wanted for w in self._windows for is_wanted in reversed(w.links)]
        ways = np.array(directions(len(self._windows)))[wanted]
        if to_neighbours:
            links = (ways[:, None, :] == self._l_offsets).all(axis=2)
        else:
            links = ways @ self._l_offsets.T > 0
        demands = np.pad(links, [(0, int(to_neighbours)), (len(self._z_offsets), 0)])
        demands[len(links) :, self._own] = True
        return demands

    def solve(self, *, to_neighbours: bool) -> tuple[FloatRow, FloatRow] | None:
        """z and l; or None.

        With `to_neighbours`, l's links are one step long, and z is positive at the node itself.
        """
        z_count = len(self._z_offsets)
        offsets = np.concatenate([self._z_offsets, self._l_offsets])
        demands = self._demands(to_neighbours=to_neighbours)
        demand, weight = np.nonzero(demands)
        rows = np.concatenate([self._nodes, self._node_count + demand])
        columns = np.concatenate([self._weights, weight])
        values = np.concatenate([self._values + MARGIN * abs(self._values), -np.ones(len(weight))])
        limits = np.repeat([0.0, -1.0], [self._node_count, len(demands)])
        matrix = sparse.csc_array((values, (rows, columns)), shape=(len(limits), len(offsets)))
        costs = 1 + (offsets**2).sum(axis=1)
        for link, presolve in TRIES:
            constraints = matrix, -np.inf, link * limits
            result = milp(costs, constraints=constraints, options={"presolve": presolve})
            if result.status == INFEASIBLE:
                return None
            if not result.success:
                continue
            x = _rounded(np.where(result.x > NOISE * link, result.x, 0))
            if self._holds(x):
                z_row = _by_offset(self._z_offsets, x[:z_count])
                return z_row, _by_offset(self._l_offsets, x[z_count:] * self._l_signs)
        return None

    def _holds(self, weights: Floats) -> bool:
        """Whether z A <= l M has room left for round-off. The solver's tolerance may use it up."""
        terms = self._values * weights[self._weights]
        return bool((np.bincount(self._nodes, terms + 1e-9 * abs(terms)) <= 0).all())


def _box(spans: list[range]) -> Indices:
    """A row for each offset whose steps are in these `spans`. The last axis runs fastest."""
    from_the_corner = np.indices([len(span) for span in spans]).reshape(len(spans), -1).T
    return np.asarray(from_the_corner + np.array([span.start for span in spans]))


def _rounded(x: Floats) -> Floats:
    fractions, exponents = np.frexp(x)
    rounded: Floats = np.ldexp(np.round(fractions * 2**BITS), exponents - BITS)
    return rounded


def _by_offset(offsets: Indices, values: Floats) -> FloatRow:
    is_used = values != 0
    return dict(zip(map(tuple, offsets[is_used].tolist()), values[is_used].tolist(), strict=True))
