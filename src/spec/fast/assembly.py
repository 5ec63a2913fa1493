"""The Q^k spectral element operator, assembled fast. `spec.fem.reference` is the plain version.

With constant coefficients, `spec.fast.slabs` repeats its rows.
"""

from __future__ import annotations  # so that `help` shows types by their short names

from math import prod

import numpy as np
from scipy import sparse

from spec.basics.arguments import Floats
from spec.basics.memory import require_memory
from spec.fast import slabs
from spec.fast.bands import diagonals, laplacian
from spec.fem.assembled import Assembled
from spec.fem.mesh import Axis, Mesh, node_counts
from spec.fem.nodes import (
    Field,
    axis_mass,
    coefficients,
    grid,
    grid_points,
    interior_mask,
    outer,
)

OUT_OF_RANGE = "out of the range of floats: choose other units"
MAX_DECADES = 303  # from 1, for an entry's scale; this leaves room for the rule's factors


def assemble(mesh: Mesh, degree: int, a: Field = 1, c: Field = 0) -> Assembled:
    """Discretise -div(a grad u) + c u = f as K u = M f, with no boundary condition applied.

    The method is Q^k spectral elements: polynomials of degree k along each axis of a cell, with
    Gauss-Lobatto quadrature. So the mass M is diagonal.

    Args:
        mesh: the cells.
        degree: k, from 1 on.
        a: the diffusion coefficient, which is positive. It is a constant, a function of the
            coordinate arrays such as `lambda x, y: 1 + x`, an array with a value for each node, or
            an array of the shape `mesh.cells`. Only the last can jump at the face of a cell.
        c: the reaction coefficient, in any of the forms of `a`.

    Returns:
        An object with four attributes, for all n nodes, boundary included.

        points: the coordinates, of shape (n, dim). The last axis runs fastest.
        stiffness: K, as a sparse CSR array of shape (n, n). It has the term in c.
        mass: the diagonal of M, of shape (n,).
        interior: a mask of shape (n,), true at the nodes off the boundary.

    >>> assemble(Mesh([[0, 1, 2]]), degree=1).stiffness.toarray()
    array([[ 1., -1.,  0.],
           [-1.,  2., -1.],
           [ 0., -1.,  1.]])
    """
    shape = node_counts(mesh, degree)
    require_memory(16 * prod(shape) * mesh.dim * (degree + 2), f"assembly on {mesh}")
    a, c = coefficients(a, c, grid(mesh, degree), mesh.cells)
    _require_range(mesh, a, c)
    is_constant = a.ndim == 0 and c.ndim == 0
    if is_constant and mesh.cells[0] > 2:  # with fewer cells, little repeats
        section = _cross_section(mesh.axes[1:], degree)
        stiffness = slabs.stiffness(mesh.axes[0], degree, section, float(a), float(c))
    else:
        stiffness = diagonals(mesh, degree, a, c).tocsr()  # drops the zeros that pad the diagonals
    # These come last, so that they reuse the memory of the matrix's temporaries.
    mass = outer([axis_mass(axis, degree) for axis in mesh.axes]).ravel()
    return Assembled(grid_points(mesh, degree), stiffness, mass, interior_mask(shape))


def _require_range(mesh: Mesh, a: Floats, c: Floats) -> None:
    """Refuse entries that would overflow, or would underflow and lose their digits.

    Each quantity is a pair of logarithms: for the least, and for the greatest.
    """
    with np.errstate(divide="ignore", invalid="ignore"):
        widths = np.log10([(axis.widths.min(), axis.widths.max()) for axis in mesh.axes])
        mass = widths.sum(axis=0)
        stiffness = mass - widths.sum(axis=1, keepdims=True) + np.log10([a.min(), a.max()])
    reaction = np.log10(max(c.max(), -c.min(), 1)) + mass[1]
    if not np.abs([*mass, *stiffness.flat, reaction]).max() < MAX_DECADES:
        raise ValueError(f"the matrices on {mesh} are {OUT_OF_RANGE}")


def _cross_section(axes: tuple[Axis, ...], degree: int) -> slabs.Section:
    if not axes:  # that of a line is a point
        return slabs.Section(sparse.csr_array(([0.0], [0], [0, 1])), mass=np.ones(1))
    mass = outer([axis_mass(axis, degree) for axis in axes]).ravel()
    return slabs.Section(laplacian(axes, degree).tocsr(), mass)
