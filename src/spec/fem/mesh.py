"""Tensor-product meshes of an interval, a rectangle or a box."""

from __future__ import annotations  # so that `help` shows types by their short names

import sys
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from fractions import Fraction
from functools import cached_property
from itertools import pairwise

import numpy as np

from spec.basics import flushing
from spec.basics.arguments import Floats, Number, exact, positive_integer

FLOAT_TYPES = (np.float32, np.float64)  # whose arrays a double holds exactly


@dataclass(frozen=True, eq=False)
class Axis:
    """The cells along one axis: between the `given` breaks, or equal ones if that is None."""

    cells: int
    start: Fraction
    stop: Fraction
    given: Floats | list[Fraction] | None = None
    epsilon: float = 0.0  # of the floats that described the axis; 0 for ints and Fractions

    @property
    def mean_width(self) -> Fraction:
        return (self.stop - self.start) / self.cells

    def exact_break(self, index: int) -> Fraction:
        if self.given is None:
            return self.start + index * self.mean_width
        return Fraction(self.given[index])

    def equal_cells(self, count: int) -> Axis:
        """An axis with `count` cells of this one's mean width."""
        return Axis(count, Fraction(0), count * self.mean_width)

    def scaled(self, exponent: int) -> Axis:
        """The axis times 2^exponent."""
        if not exponent:
            return self
        factor = Fraction(2) ** exponent
        given = self.given
        if isinstance(given, list):
            given = [x * factor for x in given]
        elif given is not None:
            given = np.ldexp(given, exponent)
        return replace(self, start=self.start * factor, stop=self.stop * factor, given=given)

    @property
    def breaks(self) -> Floats:
        if self.given is None:
            return np.linspace(float(self.start), float(self.stop), self.cells + 1)
        return np.array(self.given, dtype=float)

    @cached_property
    def widths(self) -> Floats:
        if self.given is None:
            return np.broadcast_to(float(self.mean_width), self.cells)
        if isinstance(self.given, list):
            return np.array([float(b - a) for a, b in pairwise(self.given)])
        return np.diff(self.given)

    @cached_property
    def is_even(self) -> bool:
        """Whether the widths agree so closely (1e-12) that float code may use their mean."""
        return self.given is None or bool(np.ptp(self.widths) <= 1e-12 * self.widths[0])


class Mesh:
    """A tensor-product mesh of an interval, a rectangle or a box. See also `Mesh.uniform`.

    Args:
        breaks: for each of 1, 2 or 3 axes, the increasing coordinates at which its cells begin and
            end. They are ints, Fractions or floats, and are kept exactly.

    Attributes:
        dim: the number of axes.
        cells: the number of cells along each axis.
        breaks: the breaks of each axis, as an array of floats.

    >>> Mesh([[0, 1, 3], [0, 2, 4, 6]]).cells
    (2, 3)
    """

    axes: tuple[Axis, ...]

    def __init__(self, breaks: Iterable[Iterable[Number]]) -> None:
        if not isinstance(breaks, Iterable):
            raise TypeError(f"breaks must hold one sequence per axis, got {breaks!r}")
        self.axes = tuple(_axis(b, f"breaks of axis {i}") for i, b in enumerate(breaks))
        _check_dim(self.dim)

    @classmethod
    def uniform(
        cls,
        cells: int | Sequence[int],
        dim: int | None = None,
        size: Number | Sequence[Number] = 1,
    ) -> Mesh:
        """A mesh of equal cells on [0, size]^dim. Its memory does not grow with their number.

        Args:
            cells: how many lie along each axis: one number for all axes, or one for each.
            dim: the number of axes. By default it is the length of `cells`, or 2 for one number.
            size: the length of the box: one number for all axes, or one for each.

        Returns:
            The mesh.
        """
        if dim is None:
            dim = int(np.size(cells)) if np.ndim(cells) else 2
        _check_dim(positive_integer(dim, "dim"))
        counts = _per_axis(cells, dim, "cells")
        lengths = _per_axis(size, dim, "size")
        axes = map(_equal_axis, counts, lengths)
        return cls.of_axes(axes)

    @classmethod
    def of_axes(cls, axes: Iterable[Axis]) -> Mesh:
        mesh = cls.__new__(cls)
        mesh.axes = tuple(axes)
        return mesh

    @property
    def dim(self) -> int:
        return len(self.axes)

    @property
    def cells(self) -> tuple[int, ...]:
        return tuple(axis.cells for axis in self.axes)

    @property
    def breaks(self) -> tuple[Floats, ...]:
        return tuple(axis.breaks for axis in self.axes)

    def __repr__(self) -> str:
        box = " x ".join(f"[{_shown(a.start)}, {_shown(a.stop)}]" for a in self.axes)
        return f"<Mesh of {' x '.join(map(str, self.cells))} cells on {box}>"


def node_counts(mesh: Mesh, degree: int) -> tuple[int, ...]:
    """The number of Q^degree nodes along each axis. Checks both arguments."""
    if not isinstance(mesh, Mesh):
        raise TypeError(f"mesh must be a spec.Mesh, got {type(mesh).__name__}")
    return tuple(positive_integer(degree, "degree") * n + 1 for n in mesh.cells)


def node_number(position: Sequence[int], shape: Sequence[int]) -> int:
    """The number of the node at this position in a grid of this shape. It may pass 64 bits."""
    number = 0
    for index, count in zip(position, shape, strict=True):
        number = number * count + int(index)
    return number


def node_position(number: int, shape: Sequence[int]) -> tuple[int, ...]:
    """The reverse of `node_number`."""
    backwards = []
    for count in reversed(shape):
        number, index = divmod(number, count)
        backwards.append(index)
    return tuple(reversed(backwards))


def _shown(end: Fraction) -> str:
    if abs(end) > sys.float_info.max:
        return f"{Decimal(end.numerator) / end.denominator:.6g}"
    return f"{float(end):g}"


def _check_dim(dim: int) -> None:
    if dim not in (1, 2, 3):
        raise ValueError(f"dim, the number of axes, must be 1, 2 or 3, got {dim}")


def _per_axis(value: object, dim: int, name: str) -> list[object]:
    is_listed = np.ndim(np.asarray(value, dtype=object)) > 0
    values = list(value) if is_listed and isinstance(value, Iterable) else [value] * dim
    if len(values) != dim:
        raise ValueError(f"{name} has {len(values)} entries, but dim is {dim}")
    return values


def _epsilon(value: object) -> float:
    return float(np.finfo(type(value)).eps) if isinstance(value, float | np.floating) else 0.0


def _equal_axis(cells: object, length: object) -> Axis:
    stop = exact(length, "size")
    if stop <= 0:
        raise ValueError(f"size must be positive, got {length}")
    return Axis(positive_integer(cells, "cells"), Fraction(0), stop, epsilon=_epsilon(length))


def _axis(breaks: object, name: str) -> Axis:
    if isinstance(breaks, str) or not isinstance(breaks, Iterable):
        raise TypeError(f"{name} must be a sequence, as in Mesh([[0, 1, 3]]), got {breaks!r}")
    values = breaks if isinstance(breaks, np.ndarray) else list(breaks)
    if len(values) < 2:
        raise ValueError(f"{name} give no cells: at least two are needed, got {len(values)}")
    given: Floats | list[Fraction]
    if isinstance(values, np.ndarray) and values.dtype in FLOAT_TYPES and values.ndim == 1:
        flushing.check_readable(values, name)
        given = np.array(values, dtype=float).view(float)  # or a long double may keep its type
        epsilon = _epsilon(values[0])
        if not np.isfinite(given).all():
            raise ValueError(f"{name} must be finite, not NaN or infinite")
    else:
        given = [exact(value, name) for value in values]
        epsilon = max(map(_epsilon, values))
    array = np.asarray(given)
    is_unsorted = array[1:] <= array[:-1]
    if is_unsorted.any():
        i = int(is_unsorted.argmax())
        raise ValueError(
            f"{name} must be sorted, strictly increasing: {values[i]} comes before {values[i + 1]}"
        )
    return Axis(len(given) - 1, Fraction(given[0]), Fraction(given[-1]), given, epsilon)
