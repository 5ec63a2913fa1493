"""The Gauss-Lobatto nodes of a mesh, and functions sampled on them.

Nodes are numbered with the last axis running fastest, as in `numpy.ravel`.
"""

from collections.abc import Callable, Iterable, Sequence
from functools import reduce
from math import prod
from types import EllipsisType

import numpy as np
from numpy.typing import ArrayLike

from spec.basics.arguments import Floats, Mask, Number
from spec.fem.mesh import Axis, Mesh
from spec.fem.quadrature import gauss_lobatto

# A constant, one value per node, or a function of the coordinate arrays.
Field = Number | ArrayLike | Callable[..., ArrayLike]
Part = tuple[slice | list[int], ...]  # of the grid


def axis_nodes(axis: Axis, degree: int) -> Floats:
    """The coordinates of the nodes along one `axis`."""
    breaks = axis.breaks
    offsets = np.outer(axis.widths, (gauss_lobatto(degree).nodes[:-1] + 1) / 2)
    return np.append(breaks[:-1, None] + offsets, breaks[-1])


def axis_mass(axis: Axis, degree: int) -> Floats:
    """The diagonal of the 1D mass matrix."""
    weights = gauss_lobatto(degree).weights / 2
    mass = np.append(np.outer(axis.widths, weights[:-1]), 0.0)
    mass[degree::degree] += axis.widths * weights[-1]
    return mass


def interior_mass(axes: Sequence[Axis], degree: int) -> Floats:
    """The mass of each interior node, as a grid."""
    return outer([axis_mass(axis, degree)[1:-1] for axis in axes])


def weighted_mass(field: Floats, mesh: Mesh, degree: int) -> Floats:
    """The mass of each node times a `field` that is 0-d, by node or by cell, as a grid."""
    if field.shape == mesh.cells:
        return weighted_by_cells(field, mesh, degree, range(mesh.dim))
    return field * outer([axis_mass(axis, degree) for axis in mesh.axes])


def weighted_by_cells(values: Floats, mesh: Mesh, degree: int, axes: Iterable[int]) -> Floats:
    """Along these `axes`, each node gets the `values` of its cells times its weights in them."""
    weights = gauss_lobatto(degree).weights / 2
    for d in axes:
        axis = mesh.axes[d]
        by_cell = values * np.expand_dims(axis.widths, tuple(range(1, mesh.dim - d)))
        last = degree * axis.cells
        values = np.zeros((*values.shape[:d], last + 1, *values.shape[d + 1 :]))
        for i, weight in enumerate(weights):
            values[along(d, slice(i, i + last, degree))] += weight * by_cell
    return values


def outer(vectors: Sequence[Floats]) -> Floats:
    """The product of one entry from each vector, as a grid."""
    return reduce(np.multiply.outer, vectors)


def grid(mesh: Mesh, degree: int) -> Sequence[Floats]:
    """One coordinate array per axis, each of the grid's shape, as views that take no memory."""
    return np.meshgrid(*(axis_nodes(a, degree) for a in mesh.axes), indexing="ij", copy=False)


def grid_points(mesh: Mesh, degree: int) -> Floats:
    """The coordinates, in a row for each node."""
    x = grid(mesh, degree)
    points = np.empty((*x[0].shape, mesh.dim))
    points[:] = np.stack([coordinate[0] for coordinate in x], axis=-1)  # whole planes copy fastest
    points[..., 0] = x[0]
    return points.reshape(-1, mesh.dim)


def inside(dim: int) -> Part:
    """Picks the interior nodes of a grid."""
    return (slice(1, -1),) * dim


def along(d: int, planes: slice | list[int]) -> Part:
    """Picks the nodes that have these positions along axis d."""
    return (slice(None),) * d + (planes,)


def interior_mask(shape: Sequence[int]) -> Mask:
    """For each node, whether it is off the boundary."""
    mask = np.zeros(shape, dtype=bool)
    mask[inside(len(shape))] = True
    return mask.ravel()


def on_grid(
    field: Field,
    name: str,
    coordinates: Sequence[Floats],
    part: Part | EllipsisType = ...,
    cells: tuple[int, ...] | None = None,
) -> np.ndarray:
    """The field on `part` of the grid, in the type that it came in. A constant is a 0-d array.

    An array of the shape `cells`, if that is given, has a value for each cell and stays as it is.
    """
    shape = coordinates[0].shape
    if callable(field):
        arguments = [np.broadcast_to(x[part], x[part].shape) for x in coordinates]
        values = np.asarray(field(*arguments))
        if values.ndim and values.shape != arguments[0].shape:
            raise ValueError(f"{name} returned shape {values.shape}, not {arguments[0].shape}")
    else:
        values = np.asarray(field)
        if values.shape in (shape, (prod(shape),)):
            values = values.reshape(shape)[part]
        elif values.shape not in ((), cells):
            wanted = f"one value per node, ({prod(shape)},)"
            wanted += "" if cells is None else f", or per cell, {cells}"
            raise ValueError(f"{name} has shape {values.shape}, not {wanted}")
    if values.dtype.kind not in "biufO" or field is None:
        raise TypeError(f"{name} must be real numbers or a function that returns them")
    return values


def sample(
    field: Field,
    name: str,
    coordinates: Sequence[Floats],
    part: Part | EllipsisType = ...,
    cells: tuple[int, ...] | None = None,
) -> Floats:
    """The values of the `field` at the nodes, as finite floats. The result is read-only."""
    values = on_grid(field, name, coordinates, part, cells).astype(float, copy=False)
    values = values.view(float)  # where a long double is a double, `astype` leaves its type
    if not np.isfinite(values).all():
        raise ValueError(f"{name} must be finite, but is NaN or infinite at some node")
    return np.broadcast_to(values, values.shape)


def coefficients(
    a: Field, c: Field, coordinates: Sequence[Floats], cells: tuple[int, ...] | None = None
) -> tuple[Floats, Floats]:
    """The coefficients of -div(a grad u) + c u: at the nodes, or as given for these `cells`."""
    diffusion = sample(a, "a", coordinates, cells=cells)
    if diffusion.min() <= 0:
        raise ValueError(f"a must be positive, but its least value is {diffusion.min():g}")
    return diffusion, sample(c, "c", coordinates, cells=cells)
