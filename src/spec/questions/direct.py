"""One mesh, with no theorem to lean on: its own matrix, or else the cells at its first corner."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from itertools import accumulate
from math import prod
from operator import mul
from typing import Any

import numpy as np

from spec.mesh import Axis, Mesh, node_counts
from spec.proof import ProofError
from spec.proof.arithmetic import ball, precision
from spec.proof.matrix import inverse
from spec.proof.matrix.bounded import Indices
from spec.proof.meshes import balls
from spec.proof.meshes.bracket import Corner
from spec.proof.meshes.problem import Problem, grid_index
from spec.proof.meshes.scheme import Scheme
from spec.proof.verdict import Verdict
from spec.questions.routes import QUICK, System, most_entries, renumbered

MAX_DEGREE = 64  # for an element in ball arithmetic
MAX_CORNER = 2200  # nodes, for bracketing
BOX = 130  # nodes, in a patch that is tried first


class Question(Scheme):
    def answer(self, brief: bool = False) -> Verdict:
        if self.degree > MAX_DEGREE:
            return Verdict(None, f"degree {self.degree} is past the limit of {MAX_DEGREE}")
        refuted = self._at_corner() if self.size > QUICK else None
        if refuted is not None and (w := refuted.witness):
            is_sharp = w.error < 1e-9 * -w.value
            if is_sharp or brief or self.size > inverse.MAX_UNKNOWNS:
                return refuted  # no better witness is to come
        limit = most_entries() // (self.mesh.dim * (self.degree + 2))
        verdict = inverse.too_large(self.size, limit) if self.size > limit else self._whole(brief)
        if verdict.monotone is not None:
            return replace(verdict, reason=f"verified directly: {verdict.reason}")
        if refuted is not None:
            return refuted
        return replace(verdict, reason=f"no theorem covers this case, and {verdict.reason}")

    def _whole(self, brief: bool) -> Verdict:
        if not self.size:
            return inverse.NO_UNKNOWNS
        (a, r, inputs), shape = self.system(), node_counts(self.mesh, self.degree)

        def name(unknown: int) -> str:
            return f"the node {self._point(grid_index(self.nodes, unknown))}"

        def located(entry: Any) -> Any:
            if not entry:
                return None
            is_load = self.theta == 1 and entry.column in inputs[: self.size]
            node, source = (np.unravel_index(i, shape) for i in (entry.row, entry.column))
            return self._locate(entry, node, source, is_load)

        verdict = System(a, r, None, self.is_definite, self._boxes, name).decide(brief)
        verdict = renumbered(verdict, inputs, prod(shape))
        witness, example = located(verdict.witness), located(verdict.counterexample)
        return replace(verdict, witness=witness, counterexample=example)

    def _boxes(self, unknown: int) -> Iterator[Indices]:
        """The insides of boxes of cells: one that reaches ahead of the node, and two around it."""
        k, nodes = self.degree, self.nodes
        ahead, index = max(2, int(BOX ** (1 / len(nodes)) + 1) // k), grid_index(nodes, unknown)
        for cells, back in ((ahead, 1), (3, k), (5, 2 * k)):
            along = []
            for i, axis, (face, _) in zip(index, nodes, self.faces, strict=True):
                first = (i - back) // k * k
                inside = np.arange(first + 1, first + cells * k)
                inside = np.unique(inside % axis.stop) if face == "periodic" else inside
                along.append(inside[(inside >= axis.start) & (inside < axis.stop)] - axis.start)
            if prod(map(len, along)) <= MAX_CORNER:
                yield np.ravel_multi_index(np.ix_(*along), [*map(len, nodes)]).ravel()

    def _at_corner(self) -> Verdict | None:
        def nodes(count: int) -> int:
            return prod(self.degree * min(count, n) + 1 for n in self.mesh.cells)

        count = max(c for c in range(2, 7) if c == 2 or nodes(c) <= QUICK)
        if nodes(count) > MAX_CORNER or not self.is_plain:
            return None
        try:
            with np.errstate(all="ignore"):
                problem = replace(self.problem(count), shift=self.reaction[0])
                corner = Corner(problem, [n > count for n in self.mesh.cells])
                try:
                    found, is_load = corner.negative_entry(), True
                except ProofError:
                    if not (self.boundary_data and self.has_dirichlet):
                        raise
                    found, is_load = corner.negative_boundary_response(), False
        except (ProofError, np.linalg.LinAlgError):
            return None
        verdict = found.verdict()
        witness = verdict.witness and self._locate(verdict.witness, *found[:2], is_load)
        return replace(verdict, witness=witness)

    def _locate(self, entry: Any, node: Sequence[Any], source: Sequence[Any], is_load: bool) -> Any:
        counts = node_counts(self.mesh, self.degree)
        strides = [prod(counts[d + 1 :]) for d in range(len(counts))]  # they may pass 64 bits
        row, column = (sum(map(mul, map(int, index), strides)) for index in (node, source))
        entry = replace(entry, row=row, column=column, of="the inverse" if is_load else "the step")
        return replace(entry, node=self._point(node), source=self._point(source))

    @precision()
    def _point(self, index: Sequence[Any]) -> tuple[float, ...]:
        def coordinate(axis: Axis, i: int) -> float:
            cell = min(i // self.degree, axis.cells - 1)
            left, right = axis.exact_break(cell), axis.exact_break(cell + 1)
            inside = balls.element(self.degree).nodes[i - cell * self.degree]
            return float(ball(left) + ball(right - left) * inside)

        return tuple(map(coordinate, self.mesh.axes, map(int, index)))


CELLS = 8  # with `are_monotone`, the interface of release 0.1's `spec.proof.slabs`


def are_monotone(problem: Problem) -> bool:
    if problem.degree < 2 or max(map(len, problem.widths)) <= CELLS:
        return False
    mesh = Mesh(accumulate(widths, initial=Fraction(0)) for widths in problem.widths)
    return bool(Question(mesh, problem.degree, problem.shift, problem.boundary).answer())
