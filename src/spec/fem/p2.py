"""P² elements on right triangles, two to a cell, with the edge-midpoint quadrature rule."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import product
from typing import TypeVar

import numpy as np
from scipy import sparse

from spec.basics.arguments import Floats
from spec.fem.mesh import Mesh, node_counts
from spec.fem.nodes import grid_points, interior_mask
from spec.fem.system import System

# Vertices, anticlockwise, in half cells. Local nodes 3, 4, 5 are the midpoints of EDGES.
TRIANGLES = (((0, 0), (2, 0), (2, 2)), ((0, 0), (2, 2), (0, 2)))
EDGES = ((0, 1), (1, 2), (2, 0))
Value = TypeVar("Value", Fraction, float, Floats)  # an array holds one for each cell


def triangle(x: Sequence[Value], y: Sequence[Value]) -> tuple[list[list[Value]], list[Value]]:
    """Stiffness and quadrature weights from the vertices: Fractions, floats or arrays of them."""
    area = ((x[1] - x[0]) * (y[2] - y[0]) - (x[2] - x[0]) * (y[1] - y[0])) / 2
    # The gradients of the barycentric coordinates l; the basis is l(2l - 1) and 4 l l'.
    grad = [np.array([y[i - 2] - y[i - 1], x[i - 1] - x[i - 2]]) / (2 * area) for i in range(3)]
    at_midpoints = []
    for edge in EDGES:
        twice_l = [1 if i in edge else 0 for i in range(3)]
        at_midpoints.append(
            [(2 * twice_l[i] - 1) * grad[i] for i in range(3)]
            + [2 * (twice_l[i] * grad[j] + twice_l[j] * grad[i]) for i, j in EDGES]
        )
    stiffness = [
        [sum((g[i] * g[j]).sum(axis=0) for g in at_midpoints) * area / 3 for j in range(6)]
        for i in range(6)
    ]
    return stiffness, [0 * area] * 3 + [area / 3] * 3


def _triangles(
    hx: Value, hy: Value, row_length: int
) -> Iterator[tuple[list[int], list[list[Value]], list[Value]]]:
    """For both triangles of a cell: node numbers from the cell's corner, stiffness, weights."""
    for vertices in TRIANGLES:
        numbers = [i * row_length + j for i, j in vertices]
        numbers += [(numbers[i] + numbers[j]) // 2 for i, j in EDGES]
        stiffness, weights = triangle(
            x=[i * hx / 2 for i, _ in vertices], y=[j * hy / 2 for _, j in vertices]
        )
        yield numbers, stiffness, weights


def assemble(mesh: Mesh) -> System:
    """The scheme on a 2D mesh. Its nodes, and their order, are those of Q²."""
    shape = node_counts(mesh, 2)
    if mesh.dim != 2:
        raise ValueError(f"P² triangles need a mesh with dim 2, got {mesh.dim}")
    n = shape[0] * shape[1]
    hx, hy = (h.ravel() for h in np.meshgrid(*(a.widths for a in mesh.axes), indexing="ij"))
    corners = np.arange(n).reshape(shape)[:-1:2, :-1:2].ravel()
    stiffness = sparse.csr_array((n, n))
    mass = np.zeros(n)
    for numbers, local, weights in _triangles(hx, hy, shape[1]):
        nodes = np.add.outer(numbers, corners)
        rows, columns = np.broadcast_arrays(nodes[:, None], nodes[None, :])
        stiffness += sparse.csr_array((np.ravel(local), (rows.ravel(), columns.ravel())), (n, n))
        mass[nodes] += weights
    load = sparse.diags_array(mass, format="csr")
    return System(grid_points(mesh, 2), stiffness, load, interior_mask(shape))


def exact_matrices(cells: Sequence[int]) -> tuple[dict[tuple[int, int], Fraction], list[Fraction]]:
    """The non-zero stiffness entries and the weights on a mesh of unit cells, exactly."""
    row_length = 2 * cells[1] + 1
    entries: dict[tuple[int, int], Fraction] = defaultdict(Fraction)
    mass = [Fraction(0)] * ((2 * cells[0] + 1) * row_length)
    for numbers, local, weights in _triangles(Fraction(1), Fraction(1), row_length):
        for cx, cy in product(*map(range, cells)):
            nodes = [2 * (cx * row_length + cy) + number for number in numbers]
            for i, row, weight in zip(nodes, local, weights, strict=True):
                mass[i] += weight
                for j, value in zip(nodes, row, strict=True):
                    entries[i, j] += value
    return {place: value for place, value in entries.items() if value}, mass
