"""A user's a or c, as a question holds it. Nothing is rounded without a word."""

from collections.abc import Sequence
from fractions import Fraction
from math import prod
from numbers import Rational
from typing import NamedTuple, SupportsFloat

import numpy as np

from spec.basics import flushing
from spec.basics.arguments import exact
from spec.basics.memory import require_memory
from spec.fem.mesh import Mesh, node_counts
from spec.fem.nodes import Field, grid, on_grid, sample
from spec.proof.matrix.given import fits_doubles
from spec.proof.meshes.matrices import Coefficient


class Given(NamedTuple):
    """A coefficient, and how it was come by."""

    values: Coefficient
    is_sampled: bool  # whether it came as a function, or as values at the nodes
    is_rounded: bool  # whether some value is no ratio of integers, and stands as its float


def read(field: Field, name: str, mesh: Mesh, degree: int) -> Given:
    """A constant, or the values at the nodes or on the cells. Errors use the `name`."""
    given = field if callable(field) else _as_array(field)
    is_sampled = callable(given) or given.shape not in ((), mesh.cells)
    coordinates: Sequence[np.ndarray] = [np.ones(0)]
    if is_sampled:
        require_memory(40 * prod(node_counts(mesh, degree)), f"sampling {name} on {mesh}")
        coordinates = [np.broadcast_to(0.0, node_counts(mesh, degree))]  # only for their shape
    if callable(given):
        values = on_grid(lambda *x: _as_array(given(*x)), name, _coordinates(mesh, degree))
    else:
        values = on_grid(given, name, coordinates, cells=mesh.cells)
    is_rounded = False
    if fits_doubles(values) or all(type(value) is float for value in values.flat):
        flushing.check_readable(values.astype(float) if values.dtype == object else values, name)
        values = sample(values, name, coordinates, cells=mesh.cells).copy()
    else:
        is_rounded = not all(map(_is_ratio, values.flat))
        values = np.array([_fraction(value, name) for value in values.flat]).reshape(values.shape)
    is_constant = values.min() == values.max()
    return Given(Fraction(values.min()) if is_constant else values, is_sampled, is_rounded)


def _coordinates(mesh: Mesh, degree: int) -> Sequence[np.ndarray]:
    try:
        return grid(mesh, degree)
    except OverflowError:
        raise ValueError(f"floats cannot hold the nodes of {mesh}, to sample a function") from None


def _as_array(values: object) -> np.ndarray:
    """In a list that has a float too, numpy would round a large integer."""
    return np.asarray(values, dtype=object if isinstance(values, list | tuple) else None)


def _is_ratio(value: object) -> bool:
    return isinstance(value, Rational) or hasattr(value, "as_integer_ratio")


def _fraction(value: object, name: str) -> Fraction:
    if _is_ratio(value):
        return exact(value, name)
    if not isinstance(value, SupportsFloat) or isinstance(value, np.complexfloating | np.str_):
        raise TypeError(f"{name} must be real numbers or a function that returns them")
    return exact(float(value), name)
