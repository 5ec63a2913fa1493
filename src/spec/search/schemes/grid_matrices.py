"""The matrices of a family's members on one grid, in floats."""

from collections.abc import Iterator, Mapping
from itertools import product
from typing import NamedTuple

import numpy as np
from flint import fmpq
from scipy import sparse

from spec.basics.arguments import Floats, Indices, Mask
from spec.proof.exact import tables
from spec.proof.exact.places import Along, Index, Place
from spec.proof.schemes import one_grid
from spec.proof.schemes.bounds import Row, Value, above
from spec.proof.schemes.problems import Problem
from spec.search.floats import rounded

Shares = Floats | Mask  # by term and by node: from 0 for the low end to 1 for the high end


class Rise(NamedTuple):
    """What a `term` adds to each row, if the value that the row `reads` goes from low to high."""

    term: int
    reads: Indices  # for each row, a node
    matrix: sparse.coo_array


class GridMatrices:
    """Each row of A is scaled to about the size 1, and that of R alike.

    Attributes:
        is_unknown: for each node.
        rises: one for each operator of each term.
        right: R, or the identity.
    """

    def __init__(self, problem: Problem, cells: Index) -> None:
        self._shape = one_grid.shape(problem, cells)
        self._nodes: dict[Place, Indices] = {}  # by place: a row for each axis
        by_axis = [self._by_place(problem, axis, n) for axis, n in enumerate(cells)]
        for place in product(*by_axis):
            spans = [indices[along] for indices, along in zip(by_axis, place, strict=True)]
            self._nodes[place] = np.array(np.meshgrid(*spans)).reshape(len(cells), -1)
        self.size = int(np.prod(self._shape))
        self.is_unknown = np.zeros(self.size, dtype=bool)
        for nodes in self._nodes.values():
            self.is_unknown[self._numbers(nodes)] = True

        at_low = {place: _at_the_low_ends(problem, place) for place in self._nodes}
        rises = dict(self._rises(problem))
        all_tables = [at_low, *rises.values()]
        self._sizes = {p: max(_size(table[p]) for table in all_tables) or fmpq(1) for p in at_low}
        dirichlet_rows = sparse.diags_array(1.0 * ~self.is_unknown)
        self._low = sparse.coo_array(self._matrix(at_low) + dirichlet_rows)
        every_node = np.indices(self._shape).reshape(len(cells), -1)
        self.rises = [
            Rise(term, self._numbers(every_node + np.array(offset)[:, None]), self._matrix(table))
            for (term, offset), table in rises.items()
        ]
        self.right = sparse.eye_array(self.size, format="csc")
        if problem.rhs is not None:
            of_r = {place: above(problem.rhs.table[place]) for place in self._nodes}
            self.right = sparse.csc_array(self._matrix(of_r) + dirichlet_rows)

    def _by_place(self, problem: Problem, axis: int, cells: int) -> dict[Along, list[int]]:
        indices: dict[Along, list[int]] = {}
        for i in range(self._shape[axis]):
            place = problem.place_along(axis, i, problem.family.period * cells)
            if place is not None:
                indices.setdefault(place, []).append(i)
        return indices

    def _numbers(self, nodes: Indices) -> Indices:
        return np.asarray(np.ravel_multi_index(tuple(nodes), self._shape, mode="wrap"))

    def _rises(self, problem: Problem) -> Iterator[tuple[Value, dict[Place, Row]]]:
        for number, term in enumerate(problem.family.terms):
            width = term.coefficient.high - term.coefficient.low
            for offset, operator in term.operators.items():
                table = {p: above(tables.scaled(width, operator.table[p])) for p in self._nodes}
                yield (number, offset), table

    def _matrix(self, table: Mapping[Place, Row]) -> sparse.coo_array:
        rows, columns, values = [np.zeros(0, int)], [np.zeros(0, int)], [np.zeros(0)]
        for place, nodes in self._nodes.items():
            offsets = np.array(list(table[place]), dtype=int).reshape(-1, len(self._shape))
            rows.append(np.tile(self._numbers(nodes), len(offsets)))
            columns.append(self._numbers(nodes[:, None, :] + offsets.T[:, :, None]).ravel())
            entries = [rounded(value / self._sizes[place]) for value in table[place].values()]
            values.append(np.repeat(entries, nodes.shape[1]))
        places = np.concatenate(rows), np.concatenate(columns)
        return sparse.coo_array((np.concatenate(values), places), shape=(self.size, self.size))

    def member(self, shares: Shares) -> sparse.csr_array:
        """The matrix A for these `shares`."""
        parts = [self._low, *(rise.matrix for rise in self.rises)]
        values = (a.data * shares[term, reads[a.row]] for term, reads, a in self.rises)
        places = np.concatenate([a.row for a in parts]), np.concatenate([a.col for a in parts])
        return sparse.csr_array(
            (np.concatenate([self._low.data, *values]), places), self._low.shape
        )

    def slopes(self, left: Floats, right: Floats, terms: int) -> Floats:
        """By term and by node, how much its share adds to `left` A `right`."""
        total = np.zeros((terms, self.size))
        for term, reads, a in self.rises:
            total[term] += np.bincount(reads[a.row], left[a.row] * a.data * right[a.col], self.size)
        return total


def _at_the_low_ends(problem: Problem, place: Place) -> Row:
    family = problem.family
    terms = (
        tables.scaled(term.coefficient.low, stencil)
        for term in family.terms
        for _, stencil in term.stencils(place)
    )
    return above(tables.added([family.fixed.table[place], *terms]))


def _size(row: Row) -> fmpq:
    return max(map(abs, row.values()), default=fmpq(0))
