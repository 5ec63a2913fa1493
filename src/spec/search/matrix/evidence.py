"""The search for either certificate, on a sparse matrix of any size."""

from collections.abc import Iterator
from functools import cached_property

import numpy as np
from scipy import sparse

from spec.basics.arguments import Floats
from spec.proof.matrix.evidence import (
    Barriers,
    Evidence,
    LorenzWeight,
    NegativeMean,
    NegativeSolution,
    Supports,
    Task,
    Weight,
)
from spec.search.matrix.patches import LARGE, Boxes, Found, PatchSolver
from spec.search.matrix.solves import Solver

MAX_SUSPECTS = 24  # columns that are solved for, in the hope of a negative entry
MAX_ROW = 40  # entries, for Lorenz's condition, which squares the matrix
MAX_STUCK = 3  # columns that no patch serves
ACCURACIES = (1e-3, 1e-7, 1e-13)  # to which a weight is solved for, in turn


class EvidenceSearch:
    """Yields evidence until the checker has enough, or the budget is spent.

    Args:
        solver: for A, in floats.
        right: R, in floats, if there is one.
        boxes: patches to try before those from the matrix's graph.
        brief: whether to try no large patch, and to stop at the first column that resists.

    Attributes:
        stuck: the nodes that no patch served.
    """

    def __init__(
        self, solver: Solver, right: sparse.csr_array | None, boxes: Boxes | None, *, brief: bool
    ) -> None:
        self.stuck: list[int] = []
        self.tried: set[int] = set()
        self._solver = solver
        self._right = right
        self._boxes = boxes
        self._brief = brief
        self._may_meet_lorenz = np.diff(solver.matrix.indptr).max() <= MAX_ROW

    def __call__(self, task: Task) -> Iterator[Evidence]:
        self._task = task
        if task.need_supports.any():
            yield from self._cover(self._inputs, Supports)
        if task.need_barriers.any() and not self.stuck:
            yield from self._cover(self._columns, Barriers)
        if not self.stuck:
            yield from self._weights()

    @cached_property
    def _columns(self) -> PatchSolver:
        """The patches that look for barriers."""
        units = sparse.eye_array(self._task.upper.shape[0], format="csc")
        return PatchSolver(self._task.upper, units, self._task.need_barriers, self._boxes)

    @cached_property
    def _inputs(self) -> PatchSolver:
        """The patches that look for supports of the columns of R, which may be the identity."""
        task = self._task
        if task.targets is None:
            return self._columns
        return PatchSolver(task.upper, task.targets, task.need_supports, self._boxes)

    def _cover(self, patches: PatchSolver, kind: type[Barriers | Supports]) -> Iterator[Evidence]:
        """Vectors for all columns; and where one resists, other evidence."""
        for event in patches.serve(large=() if self._brief else LARGE):
            if isinstance(event, Found):
                yield kind(event.columns, event.vectors)
            elif event.final:
                self.stuck.append(event.node)
                if len(self.stuck) >= (1 if self._brief else MAX_STUCK):
                    return
            else:
                if kind is Barriers and self._may_meet_lorenz:
                    # No local barrier exists if a positive entry lies at a corner of the stencil.
                    self._may_meet_lorenz = False
                    yield LorenzWeight(_normalised(self._solver(self._solver.rows, 1e-4)))
                yield from self._refutations(event.node)

    def _weights(self) -> Iterator[Evidence]:
        """Ever better solutions of A^T w > 0. If none will do, A may be indefinite."""
        w = np.ones(len(self._solver.rows))
        yield Weight(w)
        sizes = self._solver.size.T @ (1 / self._solver.rows)
        for accuracy in ACCURACIES:
            w = _normalised(self._solver.transposed(sizes, accuracy))
            yield Weight(w)
        yield from self._refutations(int(w.argmin()))

    def _refutations(self, node: int) -> Iterator[Evidence]:
        """Counterexamples from the inputs near this node."""
        if len(self.tried) >= MAX_SUSPECTS:
            return
        for column in self._inputs.suspects(node):
            if column not in self.tried:
                self.tried.add(column)
                yield from self._refutations_by(column)

    def _refutations_by(self, column: int) -> Iterator[Evidence]:
        solver = self._solver
        size = len(solver.rows)
        if self._right is None:
            load = _unit(column, size) * solver.rows
            if solver(load).min() < 0:
                yield from (NegativeSolution(_normalised(x)) for x in solver.lifted(load))
            return
        response = solver(self._right @ _unit(column, self._right.shape[1]))
        if response.min() < 0:
            for z in solver.lifted(_unit(int(response.argmin()), size), transposed=True):
                yield NegativeMean(_normalised(z), column, response)


def _unit(place: int, size: int) -> Floats:
    vector = np.zeros(size)
    vector[place] = 1
    return vector


def _normalised(vector: Floats) -> Floats:
    """Times the power of two that brings it into the range that the checker takes."""
    return np.asarray(np.ldexp(vector, -np.frexp(abs(vector).max())[1]))
