"""One mesh, with no theorem to lean on: its own matrix, or else the cells at its first corner."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from math import prod

import numpy as np

from spec.mesh import Axis, Mesh, node_counts
from spec.proof import ProofError
from spec.proof.arithmetic import ball, precision
from spec.proof.matrix import inverse
from spec.proof.meshes import balls, slabs
from spec.proof.meshes.bracket import Corner
from spec.proof.meshes.problem import Problem, grid_index, unknowns
from spec.proof.verdict import Verdict, Witness

MAX_DEGREE = 64  # for an element in ball arithmetic
MAX_CORNER = 2200  # nodes, for bracketing
QUICK = 1100  # unknowns, up to which the whole inverse takes a fraction of a second
LONG = 60  # cells along an axis, from which slabs are tried first


@dataclass(frozen=True)
class Question:
    mesh: Mesh
    degree: int
    shift: Fraction
    boundary: str

    @property
    def size(self) -> int:
        ranges = [unknowns(self.degree, n, self.boundary) for n in self.mesh.cells]
        return prod(r.stop - r.start for r in ranges)

    def problem(self, count: int | None = None) -> Problem:
        """On the whole mesh, or on its first `count` cells along each axis."""
        widths = [
            [a.exact_break(i + 1) - a.exact_break(i) for i in range(a.cells)[:count]]
            for a in self.mesh.axes
        ]
        return Problem(self.degree, widths, self.shift, self.boundary)

    def answer(self) -> Verdict:
        if self.degree > MAX_DEGREE:
            return Verdict(None, f"degree {self.degree} is past the limit of {MAX_DEGREE}")
        refuted = self._at_corner() if self.size > QUICK else None
        if refuted is not None and (w := refuted.witness) and w.error < 1e-9 * -w.value:
            return refuted  # the whole inverse would add nothing
        too_large = self.size > inverse.MAX_UNKNOWNS
        verdict = inverse.too_large(self.size) if too_large else self._on_whole_mesh()
        if verdict.monotone is not None:
            return replace(verdict, reason=f"verified directly: {verdict.reason}")
        if refuted is not None:
            return refuted
        return replace(verdict, reason=f"no theorem covers this case, and {verdict.reason}")

    def _on_whole_mesh(self) -> Verdict:
        problem = self.problem()
        if max(self.mesh.cells) >= LONG and (verdict := slabs.verdict(problem)):
            return verdict
        verdict = problem.verify()
        if w := verdict.witness:
            node, source = (grid_index(problem.nodes, i) for i in (w.row, w.column))
            return replace(verdict, witness=self._locate(w, node, source))
        return verdict

    def _at_corner(self) -> Verdict | None:
        def nodes(count: int) -> int:
            return prod(self.degree * min(count, n) + 1 for n in self.mesh.cells)

        count = max(c for c in range(2, 7) if c == 2 or nodes(c) <= QUICK)
        if nodes(count) > MAX_CORNER:
            return None
        try:
            with np.errstate(all="ignore"):
                corner = Corner(self.problem(count), [n > count for n in self.mesh.cells])
                found = corner.negative_entry()
        except (ProofError, np.linalg.LinAlgError):
            return None
        verdict = found.verdict()
        return replace(
            verdict, witness=verdict.witness and self._locate(verdict.witness, *found[:2])
        )

    @precision()
    def _locate(self, witness: Witness, node: Sequence[int], source: Sequence[int]) -> Witness:
        k, counts = self.degree, node_counts(self.mesh, self.degree)

        def number(index: Sequence[int]) -> int:
            return sum(i * prod(counts[d + 1 :]) for d, i in enumerate(index))

        def coordinate(axis: Axis, i: int) -> float:
            cell = min(i // k, axis.cells - 1)
            left, right = axis.exact_break(cell), axis.exact_break(cell + 1)
            inside = balls.element(k).nodes[i - cell * k]
            return float(ball(left) + ball(right - left) * inside)

        at, origin = (tuple(map(coordinate, self.mesh.axes, index)) for index in (node, source))
        return replace(witness, row=number(node), column=number(source), node=at, source=origin)
