"""The plain assembler: one cell at a time, straight from the definition of the scheme.

It is slow, and it is what `spec.assemble` is tested against.
"""

from functools import reduce
from itertools import product
from math import prod

import numpy as np
from scipy import sparse

from spec.assembly import Assembled
from spec.mesh import Mesh, node_counts
from spec.nodes import Field, coefficients, grid, grid_points, interior_mask, outer
from spec.quadrature import gauss_lobatto


def assemble(mesh: Mesh, degree: int, a: Field = 1, c: Field = 0) -> Assembled:
    """Sum w (a grad u . grad v + c u v) over the Gauss-Lobatto nodes of every cell."""
    shape = node_counts(mesh, degree)
    n = prod(shape)
    rule = gauss_lobatto(degree)
    a, c = (np.broadcast_to(v, shape).ravel() for v in coefficients(a, c, grid(mesh, degree)))
    numbers = np.arange(n).reshape(shape)
    mass = np.zeros(n)
    rows = []
    columns = []
    values = []
    for cell in product(*map(range, mesh.cells)):
        nodes = numbers[tuple(slice(i * degree, (i + 1) * degree + 1) for i in cell)].ravel()
        widths = [axis.widths[i] for axis, i in zip(mesh.axes, cell, strict=True)]
        weights = outer([rule.weights * h / 2 for h in widths]).ravel()
        local = np.diag(weights * c[nodes])
        for axis, h in enumerate(widths):
            factors: list[np.ndarray] = [np.eye(degree + 1)] * mesh.dim
            factors[axis] = rule.derivative * 2 / h
            slope = reduce(np.kron, factors)
            local += (slope.T * weights * a[nodes]) @ slope
        i, j = np.nonzero(local)
        rows.append(nodes[i])
        columns.append(nodes[j])
        values.append(local[i, j])
        mass[nodes] += weights
    entries = np.concatenate(values), (np.concatenate(rows), np.concatenate(columns))
    stiffness = sparse.csr_array(entries, shape=(n, n))
    return Assembled(grid_points(mesh, degree), stiffness, mass, interior_mask(shape))
