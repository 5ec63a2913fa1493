"""Looks, in floats, for a member of a family whose inverse on one grid has a negative entry.

If row i of A changes by d, the entry (r, c) of its inverse G changes by about -G[r, i] d·G[:, c].
That shows which entries the coefficients can lower most, and what each node should choose for one.
"""

from collections.abc import Iterator, Mapping
from enum import Enum
from itertools import islice, product

import numpy as np
from flint import fmpq
from scipy import sparse
from scipy.sparse.linalg import splu

from spec.basics.arguments import Floats, Mask
from spec.proof.exact.field import Surd, sign
from spec.proof.exact.places import Along, Index, Place
from spec.proof.exact.stencils import Operator
from spec.proof.exact.tables import scaled
from spec.proof.schemes.combined_rows import Row, above
from spec.proof.schemes.problems import Problem
from spec.search.floats import rounded

ROUND_OFF = 1e-14  # of a float inverse, beside its largest entry
ILL_CONDITIONED = 1e11  # the size of an entry of the inverse, for rows of about the size 1
TARGETS = 3  # entries that are lowered in turn
ROUNDS = 6  # of choices, for each


class Look(Enum):
    """What floats show of an inverse. They prove nothing."""

    FAILS = "an entry is clearly negative"
    UNCLEAR = "some entry is lost in round-off"
    PASSES = "each entry is zero, or clearly positive"


class GridMatrices:
    """A family's matrices on one grid. Each row is scaled to about the size 1."""

    def __init__(self, problem: Problem, cells: Index, shape: Index) -> None:
        family = problem.family
        self._has_dirichlet_face = problem.has_dirichlet_face
        self._has_failing_face = problem.has_dirichlet_face and sign(family.fixed.boundary) <= 0
        self._shape = shape
        self._nodes: dict[Place, np.ndarray] = {}  # by place: an array for each axis
        by_axis = [self._by_place(problem, axis, n) for axis, n in enumerate(cells)]
        for place in product(*by_axis):
            spans = [indices[along] for indices, along in zip(by_axis, place, strict=True)]
            self._nodes[place] = np.array(np.meshgrid(*spans)).reshape(len(shape), -1)
        self._is_unknown = np.zeros(np.prod(shape), dtype=bool)
        for nodes in self._nodes.values():
            self._is_unknown[np.ravel_multi_index(tuple(nodes), shape)] = True

        # A term is its low end, which joins the fixed part, and a step up to its high end.
        lowest = tuple(term.coefficient.low for term in family.terms)
        at_low = {place: above(problem.stencil(place, lowest)) for place in self._nodes}
        steps = [self._step(op, c.high - c.low) for c, op in family.terms]
        tables = [at_low, *steps]
        sizes = {p: max(_size(table[p]) for table in tables) or fmpq(1) for p in self._nodes}
        self._low, *self._steps = (self._matrix(table, sizes) for table in tables)
        self._low += sparse.diags_array(1.0 * ~self._is_unknown)

    def _by_place(self, problem: Problem, axis: int, cells: int) -> dict[Along, list[int]]:
        indices: dict[Along, list[int]] = {}
        for i in range(self._shape[axis]):
            place = problem.place_along(axis, i, problem.family.period * cells)
            if place is not None:
                indices.setdefault(place, []).append(i)
        return indices

    def _step(self, operator: Operator, width: Surd) -> dict[Place, Row]:
        return {place: above(scaled(width, operator.table[place])) for place in self._nodes}

    def _matrix(self, table: Mapping[Place, Row], sizes: Mapping[Place, fmpq]) -> sparse.csr_array:
        rows, columns, values = [np.zeros(0, int)], [np.zeros(0, int)], [np.zeros(0)]
        for place, nodes in self._nodes.items():
            offsets = np.array(list(table[place]), dtype=int).reshape(-1, len(self._shape))
            reached = nodes[:, None, :] + offsets.T[:, :, None]
            rows.append(np.tile(np.ravel_multi_index(tuple(nodes), self._shape), len(offsets)))
            columns.append(np.ravel_multi_index(tuple(reached), self._shape, mode="wrap").ravel())
            entries = [rounded(value / sizes[place]) for value in table[place].values()]
            values.append(np.repeat(entries, nodes.shape[1]))
        places = np.concatenate(rows), np.concatenate(columns)
        return sparse.csr_array((np.concatenate(values), places), shape=[self._is_unknown.size] * 2)

    def _member(self, choices: Floats | Mask) -> sparse.csr_array:
        """Each row of `choices` is a term's: from 0 for its low end to 1 for its high end."""
        matrix = self._low
        for shares, step in zip(choices, self._steps, strict=True):
            matrix = matrix + sparse.diags_array(1.0 * shares) @ step
        return matrix

    def _inverse(self, choices: Floats | Mask) -> Floats | None:
        """Its rows for the unknowns. Solving for those alone keeps the zeros exact."""
        rows = self._member(choices)[self._is_unknown].toarray()
        inverse = np.zeros_like(rows)
        try:
            inverse[:, self._is_unknown] = np.linalg.inv(rows[:, self._is_unknown])
        except np.linalg.LinAlgError:
            return None
        given = ~self._is_unknown
        inverse[:, given] = -inverse[:, self._is_unknown] @ rows[:, given]
        return inverse if abs(inverse).max(initial=0) < ILL_CONDITIONED else None

    @np.errstate(all="ignore")
    def worst(self) -> tuple[Look, Mask]:
        """How the worst member that was found looks, and its choices by term and by node."""
        found: dict[Look, Mask] = {}
        for choices in self._candidates():
            look = self._look(choices)
            found.setdefault(look, choices)
            if look is Look.FAILS:
                break
        return next((look, found[look]) for look in Look if look in found)

    def _look(self, choices: Mask) -> Look:
        if self._has_failing_face:
            return Look.FAILS
        inverse = self._inverse(choices)
        if inverse is None:
            return Look.UNCLEAR
        noise = ROUND_OFF * abs(inverse).max(initial=0)
        if (inverse < -noise).any():
            return Look.FAILS
        return Look.UNCLEAR if ((inverse < noise) & (inverse != 0)).any() else Look.PASSES

    def _candidates(self) -> Iterator[Mask]:
        """The members with the greatest and the least row sums, and some that lower one entry."""
        rises = np.array([step.sum(axis=1) for step in self._steps]).reshape(-1, self._low.shape[0])
        rises[abs(rises) < ROUND_OFF] = 0
        yield rises >= 0
        if not self._steps:
            return
        if (self._member(rises < 0).sum(axis=1) < -ROUND_OFF).any():
            yield rises < 0
        middle = np.where(rises == 0, 0.5, rises > 0)
        for target in islice(self._targets(middle), TARGETS):
            if (choices := self._lowering(target, middle)) is not None:
                yield choices

    def _targets(self, middle: Floats) -> Iterator[tuple[int, int]]:
        """Entries, by how much of their value the coefficients can take off. Twins count once."""
        rows = self._inverse(middle)
        if rows is None or rows.size == 0:
            return
        inverse = np.eye(self._is_unknown.size)
        inverse[self._is_unknown] = rows
        falls = np.zeros_like(inverse)
        for shares, step in zip(middle, self._steps, strict=True):
            change = step @ inverse
            falls += np.maximum((1 - shares[:, None]) * change, -shares[:, None] * change)
        shares_lost = np.nan_to_num(abs(rows) @ falls / rows, posinf=0, neginf=0)
        _, firsts = np.unique(-shares_lost.astype(np.float32), return_index=True)
        for first in firsts.tolist():
            row, column = divmod(first, len(inverse))
            yield int(np.flatnonzero(self._is_unknown)[row]), column

    def _lowering(self, target: tuple[int, int], start: Floats) -> Mask | None:
        """Choices that make the `target` entry low; or None, if they make the matrix singular."""
        row, column = np.eye(self._is_unknown.size)[list(target)]
        choices = start
        for _ in range(ROUNDS):
            try:
                factors = splu(sparse.csc_array(self._member(choices)))
            except RuntimeError:
                return None
            from_the_column = factors.solve(column)
            falls = factors.solve(row, "T") * np.array([s @ from_the_column for s in self._steps])
            previous, choices = choices, 1.0 * (falls > 0)
            if (choices == previous).all():
                break
        is_anchored = self._has_dirichlet_face or self._member(choices).sum() > ROUND_OFF * row.size
        return choices > 0 if is_anchored else None


def _size(row: Row) -> fmpq:
    return max(map(abs, row.values()), default=fmpq(0))
