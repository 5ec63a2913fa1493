"""The linear program for one row of Z A <= L M and Z R >= 0, in floats.

l has a link of a set strength in each of some directions. Beside that, z and l are as small and as
compact as they can be, which keeps them quick to find and to check. The inequality has a margin,
so that z and l still meet it exactly once they are rounded to a few digits.
"""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.optimize import milp

from spec.basics.arguments import Floats, Indices, Mask
from spec.proof.exact.places import Index, Place
from spec.proof.schemes.bounds import Value
from spec.proof.schemes.combined_rows import directions
from spec.search.schemes.row_windows import Window, places_of

MARGIN = 1e-4  # a share of each term's size
# The strength of a link, far above the solver's tolerance of 1e-7, and whether HiGHS presolves.
TRIES = ((1e3, False), (1e6, True))
INFEASIBLE = 2  # as scipy's status
NOISE = 1e-13  # of a link's strength: a smaller entry of a solution is taken for zero
BITS = 18  # that are kept of each entry

FloatRow = Mapping[Index, float]  # by offset


class FloatBound(NamedTuple):
    """A row of A, as `bounds.RowBound` has it; and the row of -R, if R has a negative entry."""

    base: FloatRow
    rises: Mapping[Value, FloatRow]
    minus_r: FloatRow


class Arrays(NamedTuple):
    """A sparse row, with a row of `keys` for each of its `values`."""

    keys: Indices
    values: Floats

    @classmethod
    def of(cls, row: FloatRow, width: int) -> "Arrays":
        keys = np.array(list(row), dtype=int).reshape(-1, width)
        return cls(keys, np.array(list(row.values()), dtype=float))


class RowArrays(NamedTuple):
    """A `FloatBound`. A key of the `rises` has the column's offset, the value's, and the term."""

    base: Arrays
    rises: Arrays
    minus_r: Arrays

    @classmethod
    def of(cls, bound: FloatBound, dim: int) -> "RowArrays":
        rises = {
            (*column, *offset, term): value
            for (term, offset), row in bound.rises.items()
            for column, value in row.items()
        }
        rows = (bound.base, dim), (rises, 2 * dim + 1), (bound.minus_r, dim)
        return cls(*(Arrays.of(row, width) for row, width in rows))


class Entries(NamedTuple):
    """Some of the program's matrix: the inequality, the variable and the factor of each."""

    inequalities: Indices
    variables: Indices
    values: Floats


class RowProgram:
    """The program of one row. Each inequality says that a sum of its variables is at most 0.

    The variables are the entries of z, then the sizes of those of l, and then the *excesses*. An
    excess is at least 0, and at least what one value of a shared term can add to one column.
    There is an inequality for each column of z A <= l M, for each excess, and for each column of R.

    Args:
        table: the rows, by place, whose entries are about 1 or less.
        own_base: that of the row at the node itself.
        windows: for each axis.
        l_radius: the longest step of l.
        epsilon: ε.
    """

    def __init__(
        self,
        table: Mapping[Place | None, RowArrays],
        own_base: Arrays,
        windows: Sequence[Window],
        l_radius: int,
        epsilon: float,
    ) -> None:
        self._windows = windows
        self._before = np.array([w.before for w in windows])
        self._after = np.array([w.after for w in windows])
        self._z_offsets = _box([w.steps for w in windows])
        self._l_offsets = _box(
            [range(-min(w.before, l_radius), min(w.after, l_radius) + 1) for w in windows]
        )
        self._l_signs = np.where(self._l_offsets.any(axis=1), -1, 1)
        self._own = int(np.flatnonzero(~self._z_offsets.any(axis=1))[0])  # the node's own weight
        self._weight_count = len(self._z_offsets) + len(self._l_offsets)
        self._column_count = int(np.prod(self._before + self._after + 1))
        self._excess_count = 0

        rows = [table[place] for place in places_of(windows)]
        rows[self._own] = rows[self._own]._replace(base=own_base)
        bases, rises, of_r = zip(*rows, strict=True)
        weights, nodes, values = self._combined(bases, offsets_in_a_key=1)
        parts = [Entries(self._columns(nodes), weights, values), self._terms_of_m(epsilon)]
        if any(len(row.values) for row in rises):
            parts += self._terms_of_the_rises(rises)
        if any(len(row.values) for row in of_r):
            weights, nodes, values = self._combined(of_r, offsets_in_a_key=1)
            first = self._column_count + self._excess_count
            parts.append(Entries(first + _numbered(nodes), weights, values / abs(values).max()))
        self._entries = Entries(*map(np.concatenate, zip(*parts, strict=True)))

    def _columns(self, nodes: Indices) -> Indices:
        """The inequality of z A <= l M for each of these `nodes`."""
        shape = (self._before + self._after + 1).tolist()
        return np.asarray(np.ravel_multi_index(tuple((nodes + self._before).T), shape))

    def _combined(
        self, rows: Sequence[Arrays], offsets_in_a_key: int
    ) -> tuple[Indices, Indices, Floats]:
        """For each entry of the `rows` of z: its weight's number, its key from here, its value."""
        weights = np.repeat(np.arange(len(rows)), [len(row.values) for row in rows])
        keys, values = map(np.concatenate, zip(*rows, strict=True))
        shifts = np.tile(self._z_offsets[weights], offsets_in_a_key)
        keys[:, : shifts.shape[1]] += shifts
        return weights, keys, values

    def _terms_of_the_rises(self, rises: Sequence[Arrays]) -> list[Entries]:
        """A gathered sum needs an excess only if its terms differ in sign."""
        weights, keys, values = self._combined(rises, offsets_in_a_key=2)
        columns = self._columns(keys[:, : len(self._windows)])
        sums = _numbered(keys)
        may_rise, may_fall = (np.bincount(sums, way * values > 0)[sums] > 0 for way in (1, -1))
        always, at_times = may_rise & ~may_fall, may_rise & may_fall
        _, firsts, excesses = np.unique(sums[at_times], return_index=True, return_inverse=True)
        self._excess_count = len(firsts)
        each, ones = np.arange(len(firsts)), np.ones(len(firsts))
        return [
            Entries(columns[always], weights[always], values[always]),
            Entries(columns[at_times][firsts], self._weight_count + each, ones),
            Entries(self._column_count + excesses, weights[at_times], values[at_times]),
            Entries(self._column_count + each, self._weight_count + each, -ones),
        ]

    def _terms_of_m(self, epsilon: float) -> Entries:
        """Those of -l M."""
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
        return Entries(self._columns(nodes[in_the_grid]), weights[in_the_grid], values[in_the_grid])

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
        inequalities, variables, values = self._entries
        count = int(inequalities.max()) + 1
        demands = self._demands(to_neighbours=to_neighbours)
        demand, weight = np.nonzero(demands)
        rows = np.concatenate([inequalities, count + demand])
        columns = np.concatenate([variables, weight])
        values = np.concatenate([values + MARGIN * abs(values), -np.ones(len(weight))])
        limits = np.repeat([0.0, -1.0], [count, len(demands)])
        offsets = np.concatenate([self._z_offsets, self._l_offsets])
        costs = np.pad(1 + (offsets**2).sum(axis=1), (0, self._excess_count))
        matrix = sparse.csc_array((values, (rows, columns)), shape=(len(limits), len(costs)))
        for link, presolve in TRIES:
            constraints = matrix, -np.inf, link * limits
            result = milp(costs, constraints=constraints, options={"presolve": presolve})
            if result.status == INFEASIBLE:
                return None
            if not result.success:
                continue
            weights = _rounded(np.where(result.x > NOISE * link, result.x, 0)[: len(offsets)])
            if self._holds(weights):
                of_z, of_l = np.split(weights, [len(self._z_offsets)])
                z_row = _by_offset(self._z_offsets, of_z)
                return z_row, _by_offset(self._l_offsets, of_l * self._l_signs)
        return None

    def _holds(self, weights: Floats) -> bool:
        """Whether they have room left for round-off. The solver's tolerance may use it up."""
        of_the_excesses = slice(self._column_count, self._column_count + self._excess_count)
        gathered = self._sums(np.pad(weights, (0, self._excess_count)))[of_the_excesses]
        sums = self._sums(np.concatenate([weights, np.maximum(gathered, 0)]))
        sums[of_the_excesses] = 0
        return bool((sums <= 0).all())

    def _sums(self, x: Floats) -> Floats:
        """Each inequality's, rounded up."""
        inequalities, variables, values = self._entries
        terms = values * x[variables]
        return np.asarray(np.bincount(inequalities, terms + 1e-9 * abs(terms)), dtype=float)


def _numbered(keys: Indices) -> Indices:
    """A number for each row of `keys`, from 0 on. Equal rows get the same."""
    from_zero = keys - keys.min(axis=0)
    flat = np.ravel_multi_index(tuple(from_zero.T), (from_zero.max(axis=0) + 1).tolist())
    return np.asarray(np.unique(flat, return_inverse=True)[1])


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
