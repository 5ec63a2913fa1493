"""The Q^k spectral element operator, assembled fast. `spec.fem.reference` is the plain version.

With Gauss-Lobatto quadrature a node couples only to the nodes on its own grid lines, so the
matrix has 2k diagonals per axis. With constant coefficients, `spec.fast.slabs` repeats its rows.
"""

from __future__ import annotations  # so that `help` shows types by their short names

from itertools import combinations_with_replacement
from math import prod

import numpy as np
from scipy import sparse

from spec.basics.arguments import Floats
from spec.basics.blas import without_flags
from spec.basics.memory import require_memory
from spec.fast import slabs
from spec.fem.assembled import Assembled
from spec.fem.mesh import Axis, Mesh, node_counts
from spec.fem.nodes import (
    Field,
    Part,
    along,
    axis_mass,
    coefficients,
    grid,
    grid_points,
    interior_mask,
    outer,
    weighted_by_cells,
    weighted_mass,
)
from spec.fem.quadrature import gauss_lobatto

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
        stiffness = _by_slabs(mesh, degree, float(a), float(c))
    else:
        stiffness = stiffness_matrix(mesh, degree, a, c)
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
    reaction = np.log10(max(abs(c).max(), 1)) + mass[1]
    if not np.abs([*mass, *stiffness.flat, reaction]).max() < MAX_DECADES:
        raise ValueError(f"the matrices on {mesh} are {OUT_OF_RANGE}")


def stiffness_matrix(mesh: Mesh, degree: int, a: Floats, c: Floats) -> sparse.csr_array:
    """The matrix for coefficients that are 0-d, by node or by cell, on any mesh."""
    return diagonals(mesh, degree, a, c).tocsr()  # drops the zeros that pad the diagonals


def diagonals(mesh: Mesh, degree: int, a: Floats, c: Floats) -> sparse.dia_array:
    """The matrix by diagonals, in increasing order of column minus row.

    On a grid line, a cell of width h couples its nodes i and j by

        (2 / h) (the mass across the line) Σ_q w_q a_q D_qi D_qj,

    where w are the rule's weights and D its derivative matrix. The diagonal also has c M.
    If a is given by cell, each cell beside the line adds its own a times its share of that mass.
    """
    shape = node_counts(mesh, degree)
    rule = gauss_lobatto(degree)
    D = rule.derivative
    strides = [prod(shape[d + 1 :]) for d in range(mesh.dim)]
    offsets = sorted({step * stride for step in range(-degree, degree + 1) for stride in strides})
    data = np.zeros((len(offsets), *shape))
    band = dict(zip(offsets, data, strict=True))  # each is indexed by column
    band[0] += weighted_mass(c, mesh, degree)
    for d, stride in enumerate(strides):
        local = local_nodes(mesh, degree, d)
        scaled_a = conductances(mesh, degree, a, d)
        for i, j in combinations_with_replacement(range(degree + 1), 2):
            terms = rule.weights * D[:, i] * D[:, j]
            entry = summed(terms, scaled_a) if a.shape == shape else terms.sum() * scaled_a
            band[(j - i) * stride][local[j]] += entry
            if i != j:
                band[(i - j) * stride][local[i]] += entry
    n = prod(shape)
    return sparse.dia_array((data.reshape(-1, n), offsets), shape=(n, n))


@without_flags()
def summed(terms: Floats, at_points: Floats) -> Floats:
    """The sum over a cell's points of each term times its array; or that for each row of terms."""
    sums = np.matmul(terms, at_points.reshape(len(at_points), -1))
    return np.reshape(sums, terms.shape[:-1] + at_points.shape[1:])


def local_nodes(mesh: Mesh, degree: int, d: int) -> list[Part]:
    """For each i, what picks node i of every cell along axis d, on all its grid lines."""
    last = degree * mesh.cells[d]
    return [along(d, slice(i, i + last, degree)) for i in range(degree + 1)]


def conductances(mesh: Mesh, degree: int, a: Floats, d: int) -> Floats:
    """(2 / h) (the mass across the line) a, for each cell of each grid line along axis d.

    If a is given by node, a first axis runs through the cell's nodes.
    """
    axis = mesh.axes[d]
    over_widths = 2 / axis.widths
    if a.shape == mesh.cells:
        across = weighted_by_cells(a, mesh, degree, [e for e in range(mesh.dim) if e != d])
        return across * np.expand_dims(over_widths, tuple(range(1, mesh.dim - d)))
    factors = [over_widths if e == d else axis_mass(x, degree) for e, x in enumerate(mesh.axes)]
    scale = outer(factors)
    return np.stack([a[q] * scale for q in local_nodes(mesh, degree, d)]) if a.ndim else a * scale


def laplacian(axes: tuple[Axis, ...], degree: int) -> sparse.dia_array:
    """The diagonals for a = 1 and c = 0, on the mesh of these axes."""
    return diagonals(Mesh.of_axes(axes), degree, a=np.array(1.0), c=np.array(0.0))


def index_type(size: int, entries: int) -> type[np.int32] | type[np.int64]:
    """The narrowest type that holds both column numbers and row pointers."""
    return np.int32 if max(size, entries) <= np.iinfo(np.int32).max else np.int64


@without_flags()
def _by_slabs(mesh: Mesh, degree: int, a: float, c: float) -> sparse.csr_array:
    first = mesh.axes[0]
    section = _cross_section(mesh.axes[1:], degree)
    index = index_type(*slabs.size(first.cells, degree, section))
    return slabs.stiffness(first, degree, section, a, c, index)


def _cross_section(axes: tuple[Axis, ...], degree: int) -> slabs.Section:
    if not axes:  # that of a line is a point
        return slabs.Section(sparse.csr_array(([0.0], [0], [0, 1])), mass=np.ones(1))
    mass = outer([axis_mass(axis, degree) for axis in axes]).ravel()
    return slabs.Section(laplacian(axes, degree).tocsr(), mass)
