"""Sums of tables of stencils. A table has a stencil for each place, as `places.py` tells them."""

from collections.abc import Iterable, Mapping
from itertools import product
from math import lcm

from spec.proof.exact.field import FIELD, Surd
from spec.proof.exact.places import Index, Place, TableAxis

Stencil = dict[Index, Surd]  # by offset; zeros are left out
Table = Mapping[Place, Stencil]


def added(stencils: Iterable[Stencil]) -> Stencil:
    """The sum of these `stencils`."""
    total: Stencil = {}
    for stencil in stencils:
        for offset, value in stencil.items():
            total[offset] = total.get(offset, FIELD.zero) + value
    return {offset: value for offset, value in total.items() if value}


def scaled(factor: Surd, stencil: Stencil) -> Stencil:
    """The `stencil` times the `factor`."""
    return {offset: factor * value for offset, value in stencil.items()}


def common_axis(axes: Iterable[TableAxis]) -> TableAxis:
    """One that tells apart all the nodes that any of these `axes` does."""
    periods, layers, _, faces = zip(*axes, strict=True)
    return TableAxis(lcm(*periods), max(layers), max(layers) > 0 or any(faces), any(faces))


def along(line: Table, axes: Iterable[int], dim: int) -> Table:
    """The sum of the 1D table `line` along these `axes`, out of `dim`."""
    turned = [
        (axis, {place: _turned(stencil, axis, dim) for (place,), stencil in line.items()})
        for axis in axes
    ]
    return {
        places: added(table[places[axis]] for axis, table in turned)
        for places in product([place for (place,) in line], repeat=dim)
    }


def _turned(stencil: Stencil, axis: int, dim: int) -> Stencil:
    return {on_an_axis(step, axis, dim): value for (step,), value in stencil.items()}


def on_an_axis(step: int, axis: int, dim: int) -> Index:
    """The offset with this `step` along one `axis`, out of `dim`."""
    return tuple(step * (d == axis) for d in range(dim))
