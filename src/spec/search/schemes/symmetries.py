"""The reflections and exchanges of axes that leave a table and its faces as they are."""

from collections.abc import Iterable, Mapping
from functools import cache, lru_cache
from itertools import permutations, product
from typing import NamedTuple, TypeVar

from spec.basics.faces import Faces
from spec.proof.exact.places import Index, Place, TableAxis
from spec.search.schemes.row_programs import FloatBound
from spec.search.schemes.row_windows import Window

_Value = TypeVar("_Value")


class Symmetry(NamedTuple):
    """The image's axis d is the axis `order`[d], reflected if `ways`[d] is -1."""

    order: Index
    ways: Index

    def offset(self, offset: Index) -> Index:
        return _moved(self, offset)

    def row(self, row: Mapping[Index, _Value]) -> dict[Index, _Value]:
        return {_moved(self, offset): value for offset, value in row.items()}

    def entries(self, entries: Iterable[tuple[Index, float]]) -> tuple[tuple[Index, float], ...]:
        return tuple(sorted((_moved(self, offset), value) for offset, value in entries))

    def bound(self, bound: FloatBound) -> FloatBound:
        rises = {(term, self.offset(at)): self.row(row) for (term, at), row in bound.rises.items()}
        return FloatBound(self.row(bound.base), rises, self.row(bound.minus_r))

    def place(self, place: Place, axis: TableAxis) -> Place:
        pairs = zip(self.order, self.ways, strict=True)
        return tuple(place[d] if way == 1 else axis.mirrored(place[d]) for d, way in pairs)

    def faces(self, faces: tuple[Faces, ...]) -> tuple[Faces, ...]:
        pairs = zip(self.order, self.ways, strict=True)
        return tuple(faces[d] if way == 1 else faces[d][::-1] for d, way in pairs)

    def windows(self, windows: tuple[Window, ...], axis: TableAxis) -> tuple[Window, ...]:
        pairs = zip(self.order, self.ways, strict=True)
        return tuple(windows[d] if way == 1 else _mirrored(windows[d], axis) for d, way in pairs)

    @property
    def inverse(self) -> "Symmetry":
        order = tuple(map(self.order.index, range(len(self.order))))
        return Symmetry(order, tuple(self.ways[d] for d in order))


@lru_cache(maxsize=1 << 16)
def _moved(symmetry: Symmetry, offset: Index) -> Index:
    return tuple(way * offset[d] for d, way in zip(*symmetry, strict=True))


@cache
def _mirrored(window: Window, axis: TableAxis) -> Window:
    places = tuple(map(axis.mirrored, reversed(window.places)))
    last = window.first + len(places) - 1
    by_end = window.is_free[::-1], window.links[::-1], window.takes_face[::-1]
    return Window(places, -last, window.after, window.before, *by_end)


def of(
    table: Mapping[Place, FloatBound], axis: TableAxis, faces: tuple[Faces, ...]
) -> list[Symmetry]:
    """Those of the `table`, which has places for both ends of an `axis`, and of the `faces`."""

    def keeps_both(symmetry: Symmetry) -> bool:
        if symmetry.faces(faces) != faces:
            return False
        images = ((symmetry.place(p, axis), symmetry.bound(row)) for p, row in table.items())
        return all(table.get(place) == row for place, row in images)

    dim = len(faces)
    candidates = product(permutations(range(dim)), product((1, -1), repeat=dim))
    return list(filter(keeps_both, map(Symmetry._make, candidates)))
