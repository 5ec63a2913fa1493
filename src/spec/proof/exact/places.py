"""Which stencil of a table a node takes. That is told by the node's *place* along each axis.

Along an axis, a place is the node's index modulo the period. But the first few *layers* of nodes
at an end may have places of their own, which are `Near` it. A node on a free face is in layer 0.

In a table that has no places for the far end, those for the start serve both ends, unmirrored.
"""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass
from functools import total_ordering
from itertools import permutations, product
from numbers import Integral
from typing import NamedTuple, TypeVar

from spec.proof import ProofError

MOST_LAYERS = 1000
MOST_PLACES = 20_000  # in a table
MOST_AXES = 6  # for which all mirror images are made


@total_ordering
@dataclass(frozen=True, slots=True, repr=False)
class Near:
    """The position that is `layer` steps from the start of an axis, or from its far end.

    Places sort as they lie: the layers at the start, the indices, and the layers at the far end.
    """

    layer: int
    far_end: bool

    def __repr__(self) -> str:
        return f"near({self.layer}{', far_end=True' if self.far_end else ''})"

    def __lt__(self, other: "int | Near") -> bool:
        if not isinstance(other, Near):
            return not self.far_end
        return (self.far_end, index_of(self)) < (other.far_end, index_of(other))


Index = tuple[int, ...]  # of a node or an offset, with an entry for each axis
Along = int | Near  # a place along one axis
Place = tuple[Along, ...]
_Value = TypeVar("_Value")


def near(layer: int, *, far_end: bool = False) -> Near:
    """The position, along an axis, of the node that is so many steps from the boundary.

    `by_symmetry` gives the far end of the axis the mirror image of the stencil at this position.
    A node that has a position at both ends takes that of the nearer; at a tie, that of the far end.

    Args:
        layer: the number of steps, up to 1,000. With 0, the node is on a free face.
        far_end: for a table with no symmetry, the position at the far end alone.

    Returns:
        The position, for use in the keys of a table. It has the attributes `layer` and `far_end`.

    >>> near(2).layer, near(2) == near(2, far_end=True)
    (2, False)
    """
    if isinstance(layer, bool) or not isinstance(layer, Integral):
        raise TypeError(f"layer must be an integer, got {layer!r}")
    if not 0 <= layer <= MOST_LAYERS:
        raise ValueError(f"layer must be from 0 to the limit of {MOST_LAYERS:,}, got {layer}")
    return Near(int(layer), bool(far_end))


def is_in_a_layer(place: Place) -> bool:
    """Whether the `place` is near an end of some axis."""
    return any(isinstance(along, Near) for along in place)


def index_of(place: Along) -> int:
    """The index of a node at this `place`, but for a multiple of the period."""
    if not isinstance(place, Near):
        return place
    return -place.layer if place.far_end else place.layer


def name_of(place: Place, ignored: Collection[int] = ()) -> str:
    """A place along all axes, as it is typed; with "any" along the `ignored` ones."""
    words = ["any" if axis in ignored else str(along) for axis, along in enumerate(place)]
    return f"({', '.join(words)}{',' if len(place) == 1 else ''})"


class TableAxis(NamedTuple):
    """The places that a table has along each of its axes."""

    period: int
    layers: int
    has_two_ends: bool
    has_faces: bool = False  # whether it has the layer 0

    @classmethod
    def of(cls, period: int, places: Collection[Place]) -> "TableAxis":
        """The axis with the fewest places that has all the layers that these `places` name."""
        in_layers = [along for place in places for along in place if isinstance(along, Near)]
        layers = {along.layer for along in in_layers}
        has_two_ends = any(along.far_end for along in in_layers)
        return cls(period, max(layers, default=0), has_two_ends, has_faces=0 in layers)

    @property
    def own_layers(self) -> range:
        """Those that have places of their own."""
        return range(0 if self.has_faces else 1, self.layers + 1)

    @property
    def places(self) -> list[Along]:
        """All of them."""
        ends = (False, True) if self.has_two_ends else (False,)
        in_layers = (Near(n, far_end=end) for n in self.own_layers for end in ends)
        return [*range(self.period), *in_layers]

    def check_size(self, name: str, dim: int) -> None:
        """Raise ProofError if a table with these places along `dim` axes would have too many."""
        count = self.period + len(self.own_layers) * (1 + self.has_two_ends)
        if count ** min(dim, MOST_PLACES.bit_length()) > MOST_PLACES:
            raise ProofError(
                f"the table of {name} is too large. It has {count:,} positions along each of {dim} "
                f"axes, and the limit is {MOST_PLACES:,} in all"
            )

    def place(self, i: int, last: int) -> Along:
        """That of the node `i`, if the axis ends at `last`."""
        layer = min(i, last - i)
        if layer not in self.own_layers:
            return i % self.period
        return Near(layer, far_end=self.has_two_ends and layer == last - i)

    def serving(self, place: Along) -> Along:
        """That of a node whose `place` on a finer axis, with two ends, is this one."""
        if isinstance(place, Near) and place.layer in self.own_layers:
            return Near(place.layer, far_end=self.has_two_ends and place.far_end)
        return index_of(place) % self.period

    def mirrored(self, place: Along) -> Along:
        """What the `place` becomes if the axis is reflected."""
        if isinstance(place, Near):
            return Near(place.layer, far_end=not place.far_end)
        return -place % self.period


def refined(period: int, table: Mapping[Place, _Value], finer: TableAxis) -> Mapping[Place, _Value]:
    """A complete `table` with the same rows, at the places of a `finer` axis."""
    axis = TableAxis.of(period, table)
    dim = len(next(iter(table)))
    serving = {place: axis.serving(place) for place in finer.places}
    return {
        place: table[tuple(serving[p] for p in place)] for place in product(serving, repeat=dim)
    }


def with_two_ends(period: int, table: Mapping[Place, _Value]) -> Mapping[Place, _Value]:
    """A complete `table` with the same rows, in which the far end has places of its own."""
    return refined(period, table, TableAxis.of(period, table)._replace(has_two_ends=True))


def images(
    place: Place, stencil: Mapping[Index, _Value], axis: TableAxis
) -> Iterator[tuple[Place, dict[Index, _Value]]]:
    """The `place` and its `stencil`, under each reflection and exchange of the axes."""
    dim = len(place)
    for order, signs in product(permutations(range(dim)), product((1, -1), repeat=dim)):
        mapping = list(zip(order, signs, strict=True))
        image = tuple(place[d] if s == 1 else axis.mirrored(place[d]) for d, s in mapping)
        yield image, {tuple(s * o[d] for d, s in mapping): v for o, v in stencil.items()}


def check_indices(name: str, table: Collection[Place], offsets: list[Index]) -> None:
    """Each place of the `table` and each of the `offsets` has one entry for each axis."""
    if not table:
        raise ProofError(f"{name} has no stencil")
    first = next(iter(table))
    for kind, indices, entry in ("position", table, Integral | Near), ("offset", offsets, Integral):
        for index in indices:
            is_tuple = isinstance(index, tuple) and len(index) > 0
            if not (is_tuple and all(isinstance(i, entry) for i in index)):
                raise ProofError(_no_tuple(name, kind, index))
            if len(index) != len(first):
                raise ProofError(f"{name} has the {kind} {index}, but {len(first)} axes")
    for place in table:
        if any(not isinstance(along, Near) and along < 0 for along in place):
            raise ProofError(
                f"{name} has the position {name_of(place)}, but no position is negative. "
                "A node that is n steps from the boundary has the position near(n)"
            )


def _no_tuple(name: str, kind: str, index: object) -> str:
    if not isinstance(index, Integral | Near):
        return f"{name} has the {kind} {index!r}, which is no tuple of ints"
    return (
        f"{name} has the {kind} {index}, which is no tuple of ints. Each {kind} is a tuple with an "
        f"entry for each axis, so with one axis it needs a comma: ({index},)"
    )


def check_complete(name: str, period: int, table: Collection[Place]) -> None:
    """The `table` has every combination of the places along its axes, and no other."""
    dim = len(next(iter(table)))
    for place in table:
        if any(not isinstance(along, Near) and along >= period for along in place):
            raise ProofError(
                f"{name} has a stencil for position {name_of(place)}, "
                f"which no node has, as the period is {period}"
            )
    axis = TableAxis.of(period, table)
    axis.check_size(name, dim)
    for place in product(axis.places, repeat=dim):
        if place not in table:
            raise ProofError(f"{name} has no stencil for position {name_of(place)}")
