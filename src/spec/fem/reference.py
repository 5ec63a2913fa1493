"""The plain assembler: one cell at a time, straight from the definition of the scheme.

It is slow, and it is what `spec.assemble` is tested against.
"""

from functools import reduce
from itertools import product
from math import prod

import numpy as np
from scipy import sparse

from spec.basics.arguments import Floats
from spec.basics.blas import without_flags
from spec.fem.assembled import Assembled
from spec.fem.mesh import Mesh, node_counts
from spec.fem.nodes import Field, coefficients, grid, grid_points, interior_mask, outer
from spec.fem.quadrature import gauss_lobatto


@without_flags()
def assemble(mesh: Mesh, degree: int, a: Field = 1, c: Field = 0) -> Assembled:
    """Sum w (a grad u . grad v + c u v) over the Gauss-Lobatto nodes of every cell."""
    shape = node_counts(mesh, degree)
    n = prod(shape)
    unit_weights = outer([gauss_lobatto(degree).weights / 2] * mesh.dim).ravel()
    unit_slopes = [_slopes(degree, mesh.dim, axis) for axis in range(mesh.dim)]
    a, c = coefficients(a, c, grid(mesh, degree), mesh.cells)
    numbers = np.arange(n).reshape(shape)
    mass = np.zeros(n)
    rows = []
    columns = []
    values = []
    for cell in product(*map(range, mesh.cells)):
        block = tuple(slice(i * degree, (i + 1) * degree + 1) for i in cell)
        nodes = numbers[block].ravel()
        widths = [axis.widths[i] for axis, i in zip(mesh.axes, cell, strict=True)]
        weights = unit_weights * prod(widths)
        a_here, c_here = (_on_cell(field, mesh, cell, block) for field in (a, c))
        local = np.diag(weights * c_here)
        for unit_slope, h in zip(unit_slopes, widths, strict=True):
            slope = unit_slope / h
            local += (slope.T * weights * a_here) @ slope
        i, j = local.nonzero()
        rows.append(nodes[i])
        columns.append(nodes[j])
        values.append(local[i, j])
        mass[nodes] += weights
    entries = np.concatenate(values), (np.concatenate(rows), np.concatenate(columns))
    stiffness = sparse.csr_array(entries, shape=(n, n))
    return Assembled(grid_points(mesh, degree), stiffness, mass, interior_mask(shape))


def _slopes(degree: int, dim: int, axis: int) -> Floats:
    """[node, basis function]: the derivatives along this `axis`, on the cell [0, 1]^`dim`."""
    factors: list[np.ndarray] = [np.eye(degree + 1)] * dim
    factors[axis] = 2 * gauss_lobatto(degree).derivative
    return reduce(np.kron, factors)


def _on_cell(field: Floats, mesh: Mesh, cell: tuple[int, ...], block: tuple[slice, ...]) -> Floats:
    """The `field`'s one value on this `cell`, or its values on the cell's `block` of nodes."""
    if field.shape == mesh.cells:
        return np.asarray(field[cell])
    return field[block].ravel() if field.ndim else field
