"""Monotonicity on a long mesh, slab by slab. docs/every-mesh.md has the argument.

With a shift, the inverse decays past the range of floats along a long axis. A slab's does not.
"""

import numpy as np
from flint import arb

from spec.proof.matrix import entries, inverse
from spec.proof.meshes.problem import Problem
from spec.proof.verdict import Verdict

CELLS = 8  # in a slab


def are_monotone(problem: Problem) -> bool:
    """True proves that the problem is monotone, if it is not singular. False proves nothing."""
    axis = int(np.argmax([len(h) for h in problem.widths]))
    k, cells, along = problem.degree, len(problem.widths[axis]), problem.nodes[axis]
    if k < 2 or cells <= CELLS:
        return False
    rows = problem.rows()
    numbers = np.arange(len(rows)).reshape([len(nodes) for nodes in problem.nodes])

    def plane(position: int) -> list[int]:
        """The unknowns at this position along the axis: none, beyond its ends."""
        if problem.boundary == "periodic":
            position %= k * cells
        if position not in along:
            return []
        return [int(i) for i in numbers.take([along.index(position)], axis).flat]

    # Neighbours share a cell, so every node is strictly inside some slab.
    for first in range(-k, k * cells, k * (CELLS - 1)):
        cut = plane(first) + plane(first + k * CELLS)
        inside = [i for step in range(1, k * CELLS) for i in plane(first + step)]
        new = {node: i for i, node in enumerate(inside + cut)}
        slab = [{new[j]: value for j, value in rows[i].items()} for i in inside]
        if not inverse.decide(entries.of_rows(slab + [{new[i]: arb(1)} for i in cut])):
            return False
    return True


def verdict(problem: Problem) -> Verdict:
    reason = "overlapping slabs of the mesh obey the maximum principle"
    return Verdict(are_monotone(problem) or None, reason, m_matrix=problem.is_z_matrix())
