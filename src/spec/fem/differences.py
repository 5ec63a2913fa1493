"""The nine-point, compact and Bramble-Hubbard schemes, built from the second difference.

A stencil maps offsets to coefficients, which stay exact if the spacings are.
"""

from collections import defaultdict
from collections.abc import Callable, Sequence
from fractions import Fraction
from itertools import product
from math import prod
from typing import Literal

import numpy as np
from scipy import sparse

from spec.basics.arguments import Number, positive_integer
from spec.basics.memory import require_memory
from spec.fem.mesh import Mesh
from spec.fem.nodes import grid_points, interior_mask
from spec.fem.system import System

Stencil = dict[tuple[int, ...], Number]
Form = Literal["kronecker", "five-point"]


def _add(*terms: tuple[Number, Stencil]) -> Stencil:
    total: Stencil = defaultdict(int)
    for factor, stencil in terms:
        for offset, value in stencil.items():
            total[offset] += factor * value
    return {offset: value for offset, value in total.items() if value != 0}


def _compose(a: Stencil, b: Stencil) -> Stencil:
    def moved(by: tuple[int, ...]) -> Stencil:
        return {tuple(i + j for i, j in zip(by, o, strict=True)): v for o, v in b.items()}

    return _add(*((value, moved(offset)) for offset, value in a.items()))


def _difference(axis: int, dim: int) -> Stencil:
    """D, minus the second difference along an axis: h²(-u'') = (D + D²/12) u + O(h⁶)."""
    values = {-1: -1, 0: 2, 1: -1}
    return {tuple(s if d == axis else 0 for d in range(dim)): v for s, v in values.items()}


TWELFTH = Fraction(1, 12)
IDENTITY: Stencil = {(0, 0): 1}
DX = _difference(axis=0, dim=2)
DY = _difference(axis=1, dim=2)
AVERAGE_X, AVERAGE_Y = (_add((1, IDENTITY), (-TWELFTH, d)) for d in (DX, DY))
NINE_POINT_LOAD = _add((1, IDENTITY), (-TWELFTH, DX), (-TWELFTH, DY))
COMPACT_LOAD = _compose(AVERAGE_X, AVERAGE_Y)


def nine_point_stencil(dx: Number, dy: Number) -> Stencil:
    return _add((dx**-2, _compose(DX, AVERAGE_Y)), (dy**-2, _compose(DY, AVERAGE_X)))


def bramble_hubbard_stencil(near: Sequence[bool], form: Form) -> Stencil:
    """h² times the scheme at a point that is, or is not, `near` the boundary along each axis.

    Next to the boundary the five-point difference does not fit. The "kronecker" form falls back
    to three points along that axis only, the "five-point" form along all axes.
    """
    if form not in ("kronecker", "five-point"):
        raise ValueError(f"form must be 'kronecker' or 'five-point', got {form!r}")
    terms: list[tuple[Number, Stencil]] = []
    for axis, is_near in enumerate(near):
        d = _difference(axis, len(near))
        terms.append((1, d))
        if not (is_near if form == "kronecker" else any(near)):
            terms.append((TWELFTH, _compose(d, d)))
    return _add(*terms)


def nine_point(nx: int, ny: int | None = None, compact: bool = False) -> System:
    """The scheme on the unit square, with nx by ny interior points."""
    counts = [positive_integer(n, "the number of points") for n in (nx, nx if ny is None else ny)]
    stencil = nine_point_stencil(*(Fraction(1, n + 1) for n in counts))
    return _system(counts, lambda _: stencil, COMPACT_LOAD if compact else NINE_POINT_LOAD)


def bramble_hubbard(n: int, dim: int = 2, form: Form = "kronecker") -> System:
    """The scheme on the unit interval or square, with n interior points a side."""
    counts = [positive_integer(n, "the number of points")] * positive_integer(dim, "dim")
    return _system(
        counts,
        lambda near: _add(((n + 1) ** 2, bramble_hubbard_stencil(near, form))),
        {(0,) * dim: 1},
    )


def _system(
    counts: list[int], rule: Callable[[tuple[bool, ...]], Stencil], load: Stencil
) -> System:
    mesh = Mesh.uniform([n + 1 for n in counts])
    shape = [n + 2 for n in counts]
    size = prod(shape)
    require_memory(500 * size, f"assembly on {mesh}")
    numbers = np.arange(size).reshape(shape)
    strides = np.array(numbers.strides) // numbers.itemsize

    def matrix(stencil: Stencil, rows: np.ndarray) -> sparse.csr_array:
        columns = np.add.outer(rows, np.array(list(stencil)) @ strides).ravel()
        values = np.tile([float(value) for value in stencil.values()], len(rows))
        return sparse.csr_array((values, (rows.repeat(len(stencil)), columns)), (size, size))

    stiffness = sparse.csr_array((size, size))
    for near in product([False, True], repeat=len(counts)):
        along = [sorted({1, n}) if b else range(2, n) for n, b in zip(counts, near, strict=True)]
        stiffness += matrix(rule(near), numbers[np.ix_(*along)].ravel())
    interior = interior_mask(shape)
    return System(grid_points(mesh, 1), stiffness, matrix(load, np.flatnonzero(interior)), interior)
