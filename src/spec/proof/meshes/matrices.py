"""K and M of Q^k for -div(a grad u) + c u on one mesh, with every entry enclosed.

With Gauss-Lobatto quadrature, M is diagonal and K couples the nodes of a cell along grid lines
only. On one such line, in a cell of width h, the entry (i, j) gains

    (the other axes' masses) / h  *  sum over the nodes q of  a(q) w(q) l_i'(q) l_j'(q).

If a is given by cell, each cell beside the line adds its own a times its share of those masses.

That formula is evaluated in floats for the midpoints, in sizes for the radii, and on request in
balls for the true entries.
"""

from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction
from functools import cache, reduce
from typing import NamedTuple

import numpy as np
from scipy import sparse

from spec.basics.arguments import Floats, Indices, exact
from spec.fem.mesh import Mesh
from spec.proof.arithmetic import Rows, ball, precision
from spec.proof.matrix.enclosure import Enclosure
from spec.proof.matrix.rounding import UNIT
from spec.proof.meshes import balls
from spec.proof.meshes.widths import exact_widths, width_range

Coefficient = Fraction | np.ndarray  # a constant; or floats or Fractions, by node or by cell

# The roundings that a term of an entry can pass through, besides the k of its sum over q:
#   10  two masses, each from a width (1), a weight (2), their product (1) and a sum (1)
#    4  1 / h (2), and its products with the masses (2)
#    3  a (2), and the product with it (1)
#    3  the element's table (2), and the product with it (1)
#   55  the sum of up to 56 terms, which meet at the corner of one periodic cube
#    5  to spare, for the terms of second order and the rounding of the radius itself
# By cell, a passes through the two masses, with one more product in each. It then needs none for
# itself or for their product, so the count is the same. So it is for c: 2, and 6 for each axis.
ROUNDINGS = 80

# No term underflows if a and all widths lie between this and its reciprocal. The term of c may,
# but it only joins the diagonal, whose radius is then far larger than the loss.
SMALLEST = Fraction(1, 2**150)

# Added to each size in the element's table. An entry that cancels to zero there has only the
# absolute accuracy of its ball, about 2^-250, and not a relative one.
TABLE_FLOOR = 2.0**-100


class _Numbers(NamedTuple):
    """What the formula reads: all in floats, or all in balls."""

    widths: Sequence[np.ndarray]  # of the cells, for each axis
    a: np.ndarray  # at each node; on each cell; or with no dimension if it is constant
    c: np.ndarray  # likewise
    weights: np.ndarray  # w, on the cell [0, 1]
    table: np.ndarray  # [q, i, j]: w(q) l_i'(q) l_j'(q); unless a is nodal, its sum over q


def is_by_cell(field: Coefficient, mesh: Mesh) -> bool:
    """Whether it has a value for each cell. A mesh has more nodes than cells along every axis."""
    return not isinstance(field, Fraction) and field.shape == mesh.cells


def extremes(field: Coefficient) -> tuple[Fraction, Fraction]:
    """The least and the greatest value."""
    if isinstance(field, Fraction):
        return field, field
    return exact(field.min(), "a coefficient"), exact(field.max(), "a coefficient")


@np.errstate(all="ignore")
def stiffness_and_mass(
    mesh: Mesh, degree: int, a: Coefficient, c: Coefficient, nodes: Indices
) -> tuple[Enclosure, Enclosure]:
    """K and M on all nodes, with no boundary condition applied.

    Args:
        mesh: the cells.
        degree: k.
        a: the diffusion coefficient, which is positive.
        c: the reaction coefficient.
        nodes: the number of each grid point. Points that share one are merged.
    """

    @cache
    def true() -> _Numbers:
        return _in_balls(mesh, degree, a, c)

    def enclose(
        places: tuple[Indices, Indices], formula: Callable[[_Numbers], np.ndarray]
    ) -> Enclosure:
        @cache
        @precision()
        def true_rows() -> Rows:
            return _summed(nodes.size, places, formula(true()))

        mid = sparse.coo_array((formula(floats), places), shape=(nodes.size, nodes.size))
        return Enclosure.of_floats(mid, share * formula(sizes), true_rows, rational=False)

    floats = _rounded(mesh, degree, a, c)
    sizes = floats._replace(c=abs(floats.c), table=abs(floats.table) + TABLE_FLOOR)
    share = (degree + ROUNDINGS) * UNIT
    stiffness = enclose(_stiffness_places(nodes, degree), _stiffness_terms)
    mass = enclose((nodes.ravel(), nodes.ravel()), _mass_terms)
    return stiffness, mass


def _axis_masses(numbers: _Numbers) -> list[np.ndarray]:
    """For each axis, the weights of its nodes. A knot has one from each of its cells."""
    degree = len(numbers.weights) - 1
    masses = []
    for widths in numbers.widths:
        mass = np.append(np.outer(widths, numbers.weights[:-1]), 0)
        mass[degree::degree] += widths * numbers.weights[-1]
        masses.append(mass)
    return masses


def _mass_terms(numbers: _Numbers) -> np.ndarray:
    return reduce(np.multiply.outer, _axis_masses(numbers)).ravel()


def _stiffness_terms(numbers: _Numbers) -> np.ndarray:
    """The terms of c, and then those of each axis, in the order of `_stiffness_places`."""
    degree = len(numbers.weights) - 1
    masses = _axis_masses(numbers)
    cells = tuple(map(len, numbers.widths))
    axes = range(len(cells))
    if numbers.c.shape == cells:
        terms = [_weighted(numbers.c, numbers, axes)]
    else:
        terms = [_mass_terms(numbers) * numbers.c.ravel()]
    for axis, widths in enumerate(numbers.widths):
        others = [other for other in axes if other != axis]
        if numbers.a.shape == cells:
            across = np.moveaxis(_weighted(numbers.a, numbers, others), axis, -1)
            scaled_a = (across * (1 / widths))[..., None]
        else:
            scale = reduce(np.multiply.outer, [*(masses[other] for other in others), 1 / widths])
            a = _by_cells(numbers.a, axis, degree) if numbers.a.ndim else numbers.a
            scaled_a = scale[..., None] * a
        terms.append(np.tensordot(scaled_a, numbers.table, axes=1))
    return np.concatenate(terms, axis=None)


def _weighted(values: np.ndarray, numbers: _Numbers, axes: Iterable[int]) -> np.ndarray:
    """Along these `axes`, each node gets the `values` of its cells times its weights in them."""
    degree = len(numbers.weights) - 1
    for axis in axes:
        by_cell = np.moveaxis(values, axis, -1) * numbers.widths[axis]
        last = degree * by_cell.shape[-1]
        by_node = np.zeros((*by_cell.shape[:-1], last + 1), dtype=by_cell.dtype)
        for i, weight in enumerate(numbers.weights):
            by_node[..., i : i + last : degree] += by_cell * weight
        values = np.moveaxis(by_node, -1, axis)
    return values


def _stiffness_places(nodes: Indices, degree: int) -> tuple[Indices, Indices]:
    """The row and the column of each term."""
    rows = [nodes]
    columns = [nodes]
    for axis in range(nodes.ndim):
        local = _by_cells(nodes, axis, degree)
        i, j = np.broadcast_arrays(local[..., :, None], local[..., None, :])
        rows.append(i)
        columns.append(j)
    return np.concatenate(rows, axis=None), np.concatenate(columns, axis=None)


def _by_cells(values: np.ndarray, axis: int, degree: int) -> np.ndarray:
    """Values on the grid, indexed by [grid line along the `axis`..., cell, node of that cell]."""
    knots = np.arange(0, values.shape[axis] - 1, degree)
    return np.moveaxis(values, axis, -1)[..., knots[:, None] + np.arange(degree + 1)]


def _summed(size: int, places: tuple[Indices, Indices], terms: np.ndarray) -> Rows:
    rows: Rows = [{} for _ in range(size)]
    for i, j, term in zip(places[0].tolist(), places[1].tolist(), terms.tolist(), strict=True):
        rows[i][j] = rows[i].get(j, 0) + term
    return rows


@precision()
def _in_balls(mesh: Mesh, degree: int, a: Coefficient, c: Coefficient) -> _Numbers:
    widths = [_to_balls(exact_widths(axis, axis.cells)) for axis in mesh.axes]
    return _Numbers(widths, _to_balls(a), _to_balls(c), *_element(mesh, degree, a))


@precision()
def _rounded(mesh: Mesh, degree: int, a: Coefficient, c: Coefficient) -> _Numbers:
    """If a term could underflow, the widths are NaN, so that the floats enclose nothing."""
    spans = [extremes(a), *map(width_range, mesh.axes)]
    if all(least > SMALLEST and greatest < 1 / SMALLEST for least, greatest in spans):
        widths = [axis.widths for axis in mesh.axes]
    else:
        widths = [np.full(axis.cells, np.nan) for axis in mesh.axes]
    weights, table = _element(mesh, degree, a)
    return _Numbers(widths, in_floats(a), in_floats(c), weights.astype(float), table.astype(float))


@precision()
def in_floats(field: Coefficient) -> Floats:
    """Each value, to within two roundings."""
    if isinstance(field, Fraction) or field.dtype == object:
        return np.asarray(_to_balls(field).astype(float))  # which may overflow, and not raise
    return np.asarray(field, dtype=float)


def _to_balls(values: Coefficient | list[Fraction]) -> np.ndarray:
    return np.asarray(np.vectorize(lambda value: ball(Fraction(value)), otypes=[object])(values))


def _element(mesh: Mesh, degree: int, a: Coefficient) -> tuple[np.ndarray, np.ndarray]:
    """The weights and the table, in balls."""
    element = balls.element(degree)
    is_nodal = not (isinstance(a, Fraction) or is_by_cell(a, mesh))
    table = by_point(degree) if is_nodal else np.array([element.stiffness])
    return np.array(element.weights), table


@precision()
def by_point(degree: int) -> np.ndarray:
    """[q, i, j]: what the quadrature point q adds to the entry (i, j) of the cell's stiffness."""
    _, weights, slopes = balls.rule(degree)
    at_points = zip(np.array(slopes).T, weights, strict=True)
    return np.array([np.outer(slope, slope) * weight for slope, weight in at_points])
