"""The stiffness by diagonals.

With Gauss-Lobatto quadrature a node couples only to the nodes on its own grid lines, so the
matrix has 2k diagonals per axis.
"""

from math import prod

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy import sparse

from spec.basics.arguments import Floats
from spec.basics.blas import without_flags
from spec.fem.mesh import Axis, Mesh, node_counts
from spec.fem.nodes import Part, along, axis_mass, outer, weighted_by_cells, weighted_mass
from spec.fem.quadrature import gauss_lobatto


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
    data = np.zeros((len(offsets), prod(shape)))
    band = dict(zip(offsets, data.reshape(-1, *shape), strict=True))  # each is indexed by column
    band[0][:] = weighted_mass(c, mesh, degree)
    is_by_node = a.shape == shape  # or else a cell's points share one value

    def terms(step: int) -> Floats:
        """The w_q D_qi D_qj with j = i + `step`, in a row for each i."""
        by_point = rule.weights * D.T[: degree + 1 - step] * D.T[step:]
        return by_point if is_by_node else by_point.sum(axis=1, keepdims=True)

    for d, stride in enumerate(strides):
        scaled_a = conductances(mesh, degree, a, d)
        at_points = scaled_a if is_by_node else scaled_a[None]
        own_entries = summed(terms(0), at_points)
        for part, entry in zip(local_nodes(mesh, degree, d), own_entries, strict=True):
            band[0][part] += entry
        for step in range(1, degree + 1):
            _write_links(terms(step), at_points, d, out=band[step * stride])
    for row, offset in enumerate(offsets[: len(offsets) // 2]):
        data[row, :offset] = data[-1 - row, -offset:]  # as K is symmetric
    return sparse.dia_array((data, offsets), shape=(prod(shape),) * 2)


@without_flags()
def _write_links(terms: Floats, at_points: Floats, d: int, out: Floats) -> None:
    """Along axis d, each cell's last nodes get a sum over its points, one for each row of terms."""
    lines = prod(out.shape[:d])
    cells = at_points.shape[1 + d]
    by_cell = at_points.reshape(len(at_points), lines, cells, -1).transpose(1, 2, 0, 3)
    past_the_first_knot = out.reshape(lines, out.shape[d], -1)[:, 1:]
    nodes = past_the_first_knot.reshape(lines, cells, -1, by_cell.shape[3])  # a view
    last_nodes = nodes[:, :, -len(terms) :]
    if d < out.ndim - 1:
        np.matmul(terms.copy(), by_cell, out=last_nodes)
    else:  # one product for each line, and not for each cell
        np.matmul(by_cell[..., 0], terms.T.copy(), out=last_nodes[..., 0])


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
    if a.ndim == 0:
        return a * scale
    by_cell = sliding_window_view(a, degree + 1, axis=d)[along(d, slice(None, None, degree))]
    return np.multiply(np.moveaxis(by_cell, -1, 0), scale, order="C")


def laplacian(axes: tuple[Axis, ...], degree: int) -> sparse.dia_array:
    """The diagonals for a = 1 and c = 0, on the mesh of these axes."""
    return diagonals(Mesh.of_axes(axes), degree, a=np.array(1.0), c=np.array(0.0))
