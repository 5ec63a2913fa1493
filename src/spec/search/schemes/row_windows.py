"""The nodes around one row, as far as its linear program can tell them apart."""

from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import product
from typing import NamedTuple

from spec.proof.exact.places import Along, Index, Place


class Window(NamedTuple):
    """All that a row's program reads of one axis.

    Attributes:
        places: of the unknowns that z may combine, in order.
        first: the offset of the first of those.
        before: the steps back to the face, or to just past the reach of l.
        after: the same, forwards.
        is_free: whether each of those two is a free face.
        links: whether l needs a link backwards, and forwards.
        takes_face: whether z may take the Dirichlet node before those unknowns, and after them.
    """

    places: tuple[Along, ...]
    first: int
    before: int
    after: int
    is_free: tuple[bool, bool]
    links: tuple[bool, bool]
    takes_face: tuple[bool, bool]

    @property
    def steps(self) -> range:
        """Those to the nodes that z may combine."""
        before, after = self.takes_face
        return range(self.first - before, self.first + len(self.places) + after)

    def place_at(self, step: int) -> Along | None:
        """That of the node at one of those `steps`; or None, on a Dirichlet face."""
        number = step - self.first
        return self.places[number] if 0 <= number < len(self.places) else None


def place_at(windows: Sequence[Window], offset: Index) -> Place | None:
    """The same along all axes."""
    return _place(tuple(map(Window.place_at, windows, offset)))


def places_of(windows: Sequence[Window]) -> Iterator[Place | None]:
    """The same for each node that z may combine. The last axis runs fastest."""
    return map(_place, product(*(map(window.place_at, window.steps) for window in windows)))


@lru_cache(maxsize=1 << 15)
def _place(along_the_axes: tuple[Along | None, ...]) -> Place | None:
    place = tuple(along for along in along_the_axes if along is not None)
    return place if len(place) == len(along_the_axes) else None
