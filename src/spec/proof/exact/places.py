"""Which stencil of a table a node takes. Along each axis, that is told by the node's *place*.

A place from 0 up is the node's index modulo the period. The first few *layers* of nodes at the
boundary may have places of their own, which are negative:

    steps from the start of the axis     1   2   3  ...
    place                               -1  -3  -5
    steps from its far end               1   2   3  ...
    place                               -2  -4  -6

In a table that has no places for the far end, those for the start serve both ends, unmirrored.
A node on a free face is in layer 0, whose places are those of a layer past any limit.
"""

from collections.abc import Collection, Iterator, Mapping
from itertools import permutations, product
from numbers import Integral
from typing import NamedTuple, TypeVar

from spec.proof import ProofError

Index = tuple[int, ...]
_Value = TypeVar("_Value")

MOST_LAYERS = 1000
MOST_PLACES = 20_000  # in a table
MOST_AXES = 6  # for which all mirror images are made
_FACE = 10**6  # the layer that stands for 0


def near(layer: int, *, far_end: bool = False) -> int:
    """The place, along an axis, of the node that is so many steps from the boundary.

    `by_symmetry` gives the far end of the axis the mirror image of the stencil at this place.
    A node that has a place at both ends takes that of the nearer; at a tie, that of the far end.

    Args:
        layer: the number of steps, up to 1,000. With 0, it is the place of a node on a free face.
        far_end: for a table with no symmetry, the place at the far end alone.

    Returns:
        A negative int, for use in the keys of a table.

    >>> near(1) != near(2)
    True
    """
    if isinstance(layer, bool) or not isinstance(layer, Integral):
        raise TypeError(f"layer must be an integer, got {layer!r}")
    if not 0 <= layer <= MOST_LAYERS:
        raise ValueError(f"layer must be from 0 to the limit of {MOST_LAYERS:,}, got {layer}")
    return -2 * (int(layer) or _FACE) + (0 if far_end else 1)


def layer_of(place: int) -> int:
    """The number of steps from a negative `place` to its end of the axis."""
    return (1 - place) // 2 % _FACE


def is_at_far_end(place: int) -> bool:
    """Whether the `place` is in a layer at the far end."""
    return place < 0 and place % 2 == 0


def index_of(place: int) -> int:
    """The index of a node at this `place`, but for a multiple of the period."""
    if place >= 0:
        return place
    return -layer_of(place) if is_at_far_end(place) else layer_of(place)


def name_of(place: Index, ignored: Collection[int] = ()) -> str:
    """A place along all axes, as it is typed; with "any" along the `ignored` ones."""
    words = ["any" if axis in ignored else _word(along) for axis, along in enumerate(place)]
    return f"({', '.join(words)}{',' if len(place) == 1 else ''})"


def _word(place: int) -> str:
    if place >= 0:
        return str(place)
    return f"near({layer_of(place)}{', far_end=True' if is_at_far_end(place) else ''})"


class TableAxis(NamedTuple):
    """The places that a table has along each of its axes."""

    period: int
    layers: int
    has_two_ends: bool
    has_faces: bool = False  # whether it has the layer 0

    @classmethod
    def of(cls, period: int, places: Collection[Index]) -> "TableAxis":
        """The axis with the fewest places that has all the layers that these `places` name."""
        in_layers = {along for place in places for along in place if along < 0}
        layers = set(map(layer_of, in_layers))
        return cls(period, max(layers, default=0), any(map(is_at_far_end, in_layers)), 0 in layers)

    @property
    def own_layers(self) -> range:
        """Those that have places of their own."""
        return range(0 if self.has_faces else 1, self.layers + 1)

    @property
    def places(self) -> list[int]:
        """All of them."""
        ends = (False, True) if self.has_two_ends else (False,)
        in_layers = (near(n, far_end=end) for n in self.own_layers for end in ends)
        return [*range(self.period), *in_layers]

    def check_size(self, name: str, dim: int) -> None:
        """Raise ProofError if a table with these places along `dim` axes would have too many."""
        count = self.period + len(self.own_layers) * (1 + self.has_two_ends)
        if count ** min(dim, MOST_PLACES.bit_length()) > MOST_PLACES:
            raise ProofError(
                f"the table of {name} is too large. It has {count:,} places along each of {dim} "
                f"axes, and the limit is {MOST_PLACES:,} in all"
            )

    def place(self, i: int, last: int) -> int:
        """That of the node `i`, if the axis ends at `last`."""
        layer = min(i, last - i)
        if layer not in self.own_layers:
            return i % self.period
        return near(layer, far_end=self.has_two_ends and layer == last - i)

    def serving(self, place: int) -> int:
        """That of a node whose `place` on a finer axis, with two ends, is this one."""
        if place >= 0 or layer_of(place) not in self.own_layers:
            return index_of(place) % self.period
        return near(layer_of(place), far_end=self.has_two_ends and is_at_far_end(place))

    def mirrored(self, place: int) -> int:
        """What the `place` becomes if the axis is reflected."""
        if place >= 0:
            return -place % self.period
        return near(layer_of(place), far_end=not is_at_far_end(place))


def refined(period: int, table: Mapping[Index, _Value], finer: TableAxis) -> Mapping[Index, _Value]:
    """A complete `table` with the same rows, at the places of a `finer` axis."""
    axis = TableAxis.of(period, table)
    dim = len(next(iter(table)))
    serving = {place: axis.serving(place) for place in finer.places}
    return {
        place: table[tuple(serving[p] for p in place)] for place in product(serving, repeat=dim)
    }


def with_two_ends(period: int, table: Mapping[Index, _Value]) -> Mapping[Index, _Value]:
    """A complete `table` with the same rows, in which the far end has places of its own."""
    return refined(period, table, TableAxis.of(period, table)._replace(has_two_ends=True))


def images(
    place: Index, stencil: Mapping[Index, _Value], axis: TableAxis
) -> Iterator[tuple[Index, dict[Index, _Value]]]:
    """The `place` and its `stencil`, under each reflection and exchange of the axes."""
    dim = len(place)
    for order, signs in product(permutations(range(dim)), product((1, -1), repeat=dim)):
        mapping = list(zip(order, signs, strict=True))
        image = tuple(place[d] if s == 1 else axis.mirrored(place[d]) for d, s in mapping)
        yield image, {tuple(s * o[d] for d, s in mapping): v for o, v in stencil.items()}


def check_indices(name: str, table: Collection[Index], offsets: list[Index]) -> None:
    """Each place of the `table` and each of the `offsets` has one int for each axis."""
    if not table:
        raise ProofError(f"{name} has no stencil")
    first = next(iter(table))
    for kind, indices in ("place", table), ("offset", offsets):
        for index in indices:
            if not _is_index(index):
                raise ProofError(_no_tuple(name, kind, index))
            if len(index) != len(first):
                raise ProofError(f"{name} has the {kind} {index}, but {len(first)} axes")
    for place in table:
        if any(p < -2 * MOST_LAYERS and p not in (near(0), near(0, far_end=True)) for p in place):
            raise ProofError(f"{name} has a layer past the limit of {MOST_LAYERS:,}")


def _no_tuple(name: str, kind: str, index: object) -> str:
    if not isinstance(index, Integral):
        return f"{name} has the {kind} {index!r}, which is no tuple of ints"
    word = _word(int(index)) if kind == "place" else str(index)
    return (
        f"{name} has the {kind} {word}, which is no tuple of ints. Each {kind} is a tuple with an "
        f"entry for each axis, so with one axis it needs a comma: ({word},)"
    )


def _is_index(index: object) -> bool:
    if not isinstance(index, tuple):
        return False
    return len(index) > 0 and all(isinstance(i, Integral) for i in index)


def check_complete(name: str, period: int, table: Collection[Index]) -> None:
    """The `table` has every combination of the places along its axes, and no other."""
    dim = len(next(iter(table)))
    for place in table:
        if max(place) >= period:
            raise ProofError(
                f"{name} has a stencil for place {name_of(place)}, "
                f"which no node has, as the period is {period}"
            )
    axis = TableAxis.of(period, table)
    axis.check_size(name, dim)
    for place in product(axis.places, repeat=dim):
        if place not in table:
            raise ProofError(f"{name} has no stencil for place {name_of(place)}")
