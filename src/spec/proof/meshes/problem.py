"""K + shift M on one mesh, with a boundary condition, in ball arithmetic."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import product

import numpy as np
from flint import arb

from spec.proof.arithmetic import Rows
from spec.proof.matrix import entries, inverse
from spec.proof.meshes import balls
from spec.proof.verdict import Verdict, all_hold

BOUNDARIES = ("dirichlet", "neumann", "periodic")


def unknowns(degree: int, cells: int, boundary: str) -> range:
    """The nodes of an axis that are unknown. A periodic axis ends in a copy of node 0."""
    return range(boundary == "dirichlet", degree * cells + (boundary == "neumann"))


@dataclass(frozen=True)
class Problem:
    degree: int
    widths: Sequence[Sequence[Fraction]]  # of the cells, per axis
    shift: Fraction = Fraction(0)
    boundary: str = "dirichlet"

    @classmethod
    def unit_cells(cls, degree: int, cells: Sequence[int]) -> "Problem":
        return cls(degree, [[Fraction(1)] * n for n in cells])

    @property
    def nodes(self) -> list[range]:
        return [unknowns(self.degree, len(h), self.boundary) for h in self.widths]

    def lines(self) -> list[balls.Operator]:
        return [
            balls.line(self.degree, h, self.boundary == "periodic").restrict(nodes)
            for h, nodes in zip(self.widths, self.nodes, strict=True)
        ]

    def rows(self) -> Rows:
        return balls.tensor(self.lines(), self.shift).rows

    def is_z_matrix(self) -> bool | None:
        return all_hold(*(entries.of_rows(line.rows).is_z_matrix for line in self.lines()))

    def verify(self) -> Verdict:
        """Decide the signs of the inverse. A witness counts the unknowns, last axis fastest."""
        return inverse.decide(entries.of_rows(self.rows()))

    def verify_with_boundary_rows(self) -> Verdict:
        """The same for the Dirichlet matrix on all nodes, with identity rows on the boundary."""
        whole = replace(self, boundary="neumann")
        rows = whole.rows()
        for i, node in enumerate(product(*whole.nodes)):
            if any(j in (0, axis[-1]) for j, axis in zip(node, whole.nodes, strict=True)):
                rows[i] = {i: arb(1)}
        return inverse.decide(entries.of_rows(rows))


def grid_index(nodes: Sequence[range], number: int) -> tuple[int, ...]:
    """The position along each axis of the unknown with this number."""
    places = np.unravel_index(number, [len(axis) for axis in nodes])
    return tuple(axis[place] for axis, place in zip(nodes, places, strict=True))
