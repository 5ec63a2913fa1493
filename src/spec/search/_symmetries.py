"""The reflections and exchanges of axes that leave a table of stencils as it is."""

from collections.abc import Mapping
from functools import cache
from itertools import permutations, product
from typing import NamedTuple

from spec.proof.exact._places import Axis
from spec.search._row_programs import FloatRow, Index, Window


class Symmetry(NamedTuple):
    """The image's axis d is the axis `order`[d], reflected if `ways`[d] is -1."""

    order: Index
    ways: Index

    def offset(self, offset: Index) -> Index:
        return tuple(way * offset[d] for d, way in zip(self.order, self.ways, strict=True))

    def place(self, place: Index, axis: Axis) -> Index:
        pairs = zip(self.order, self.ways, strict=True)
        return tuple(place[d] if way == 1 else axis.mirrored(place[d]) for d, way in pairs)

    def windows(self, windows: tuple[Window, ...], axis: Axis) -> tuple[Window, ...]:
        pairs = zip(self.order, self.ways, strict=True)
        return tuple(windows[d] if way == 1 else _mirrored(windows[d], axis) for d, way in pairs)

    @property
    def inverse(self) -> "Symmetry":
        order = tuple(map(self.order.index, range(len(self.order))))
        return Symmetry(order, tuple(self.ways[d] for d in order))


@cache
def _mirrored(window: Window, axis: Axis) -> Window:
    places = tuple(map(axis.mirrored, reversed(window.places)))
    last = window.first + len(places) - 1
    return Window(places, -last, window.after, window.before)


def of(table: Mapping[Index, FloatRow], axis: Axis) -> list[Symmetry]:
    """Those of the `table`, which has places for both ends of an `axis`."""

    def keeps_the_table(symmetry: Symmetry) -> bool:
        return all(
            table[symmetry.place(place, axis)] == {symmetry.offset(o): v for o, v in row.items()}
            for place, row in table.items()
        )

    dim = len(next(iter(table)))
    candidates = product(permutations(range(dim)), product((1, -1), repeat=dim))
    return list(filter(keeps_the_table, map(Symmetry._make, candidates)))
