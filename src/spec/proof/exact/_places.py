"""Which stencil of a table a node takes. Along each axis, that is told by the node's *place*.

A place from 0 up is the node's index modulo the period. The first few *layers* of nodes at the
boundary may have places of their own, which are negative:

    steps from the start of the axis     1   2   3  ...
    place                               -1  -3  -5
    steps from its far end               1   2   3  ...
    place                               -2  -4  -6

In a table that has no places for the far end, those for the start serve both ends, unmirrored.
"""

from collections.abc import Collection, Mapping
from itertools import product
from numbers import Integral
from typing import NamedTuple, TypeVar

from spec.arguments import positive_integer
from spec.proof import ProofError

Index = tuple[int, ...]
_Stencil = TypeVar("_Stencil")


def near(layer: int, *, far_end: bool = False) -> int:
    """The place, along an axis, of the node that is so many steps from the boundary.

    `by_symmetry` gives the far end of the axis the mirror image of the stencil at this place.
    A node that has a place at both ends takes that of the nearer; at a tie, that of the far end.

    Args:
        layer: the number of steps, from 1 on.
        far_end: for a table with no symmetry, the place at the far end alone.

    Returns:
        A negative int, for use in the keys of a table.

    >>> near(1) != near(2)
    True
    """
    return -2 * positive_integer(layer, "layer") + (0 if far_end else 1)


def layer_of(place: int) -> int:
    """The number of steps from a negative `place` to its end of the axis."""
    return (1 - place) // 2


def is_at_far_end(place: int) -> bool:
    """Whether the `place` is in a layer at the far end."""
    return place < 0 and place % 2 == 0


def index_of(place: int) -> int:
    """The index of a node at this `place`, but for a multiple of the period."""
    if place >= 0:
        return place
    return -layer_of(place) if is_at_far_end(place) else layer_of(place)


def name_of(place: Index) -> str:
    """A place along all axes, as it is typed."""

    def word(along: int) -> str:
        if along >= 0:
            return str(along)
        return f"near({layer_of(along)}{', far_end=True' if is_at_far_end(along) else ''})"

    return f"({', '.join(map(word, place))}{',' if len(place) == 1 else ''})"


class Axis(NamedTuple):
    """The places that a table has along each of its axes."""

    period: int
    layers: int
    has_two_ends: bool

    @classmethod
    def of(cls, period: int, places: Collection[Index]) -> "Axis":
        """The axis with the fewest places that has all the layers that these `places` name."""
        in_layers = [along for place in places for along in place if along < 0]
        layers = max(map(layer_of, in_layers), default=0)
        return cls(period, layers, any(map(is_at_far_end, in_layers)))

    @property
    def places(self) -> list[int]:
        """All of them."""
        ends = (False, True) if self.has_two_ends else (False,)
        layers = range(1, self.layers + 1)
        return [*range(self.period), *(near(n, far_end=end) for n in layers for end in ends)]

    def place(self, i: int, last: int) -> int:
        """That of the interior node `i`, if the axis ends at `last`."""
        layer = min(i, last - i)
        if layer > self.layers:
            return i % self.period
        return near(layer, far_end=self.has_two_ends and layer == last - i)

    def mirrored(self, place: int) -> int:
        """What the `place` becomes if the axis is reflected."""
        if place >= 0:
            return -place % self.period
        return near(layer_of(place), far_end=not is_at_far_end(place))


def with_two_ends(period: int, table: Mapping[Index, _Stencil]) -> Mapping[Index, _Stencil]:
    """A complete `table` with the same rows, in which the far end has places of its own."""
    axis = Axis.of(period, table)
    if axis.has_two_ends:
        return table
    dim = len(next(iter(table)))
    places = product(axis._replace(has_two_ends=True).places, repeat=dim)
    return {
        place: table[tuple(p if p >= 0 else near(layer_of(p)) for p in place)] for place in places
    }


def check_indices(name: str, period: int, table: Collection[Index], offsets: list[Index]) -> None:
    """Each place of the `table` and each of the `offsets` has one int for each axis."""
    if not table:
        raise ProofError(f"{name} has no stencil")
    first = next(iter(table))
    for kind, indices in ("place", table), ("offset", offsets):
        for index in indices:
            if not _is_index(index):
                raise ProofError(f"{name} has the {kind} {index!r}, which is no tuple of ints")
            if len(index) != len(first):
                raise ProofError(f"{name} has the {kind} {index}, but {len(first)} axes")
    for place in table:
        if max(place) >= period:
            raise ProofError(
                f"{name} has a stencil for place {name_of(place)}, "
                f"which no node has, as the period is {period}"
            )


def _is_index(index: object) -> bool:
    if not isinstance(index, tuple):
        return False
    return len(index) > 0 and all(isinstance(i, Integral) for i in index)


def check_complete(name: str, period: int, table: Collection[Index]) -> None:
    """The `table` has every combination of the places along its axes."""
    dim = len(next(iter(table)))
    for place in product(Axis.of(period, table).places, repeat=dim):
        if place not in table:
            raise ProofError(f"{name} has no stencil for place {name_of(place)}")
