"""A family of operators, with the grids on which it is to be monotone.

A grid has the nodes 0..last along each axis. A node on a Dirichlet face has a multiple of the
identity's row. Any other node is an *unknown*, and has the stencil of its place. A periodic axis
has no ends, and so no layers: its node `last` is its node 0.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import product

from spec.basics.arguments import positive_integer
from spec.basics.faces import Face, Faces, scheme_faces
from spec.proof import ProofError
from spec.proof.exact import chain, places
from spec.proof.exact.field import FIELD, Surd
from spec.proof.exact.places import Along, Index, Place
from spec.proof.exact.stencils import Operator, on_common_places
from spec.proof.exact.tables import Stencil
from spec.proof.schemes.families import Family

LONG = 1000  # cells. What is checked from so many on holds from any greater number on

NodeInGrid = tuple[Index, Index]  # and the last node of its grid
Class = tuple[Index, ...]  # along each axis: the index modulo the period, and the steps to each end


@dataclass(frozen=True)
class Problem:
    """The members of a `family`, on all grids with these `faces`, from `least_cells` a side on.

    With an `rhs` R, it also asks for A^-1 R >= 0. On a Dirichlet face, R has the rows of A.
    """

    family: Family
    faces: tuple[Faces, ...]
    least_cells: int = 1
    rhs: Operator | None = None

    def __post_init__(self) -> None:
        if self.rhs is not None:
            fixed, rhs = on_common_places([self.family.fixed, self.rhs])
            object.__setattr__(self, "family", replace(self.family, fixed=fixed))
            object.__setattr__(self, "rhs", replace(rhs, boundary=fixed.boundary))
        object.__setattr__(self, "faces", scheme_faces(self.faces, self.family.dim))
        object.__setattr__(self, "least_cells", positive_integer(self.least_cells, "least_cells"))

    @cached_property
    def axis(self) -> places.TableAxis:
        """The places of the family's tables along each axis."""
        return places.TableAxis.of(self.family.period, self.family.fixed.table)

    @property
    def name(self) -> str:
        """What an error calls its stencils, if it may be about any of them."""
        return self.family.name + ("" if self.rhs is None else " or its right-hand side")

    @property
    def reach(self) -> int:
        """The longest step along an axis, of the family or of the right-hand side."""
        return max(self.family.reach, 0 if self.rhs is None else self.rhs.reach)

    @cached_property
    def has_dirichlet_face(self) -> bool:
        """If not, a member is singular unless one of its row sums is other than zero."""
        return any(Face.DIRICHLET in pair for pair in self.faces)

    @property
    def is_one_table_with_dirichlet_faces(self) -> bool:
        """Whether it is of the kind for which an order can be proved."""
        faces = {face for pair in self.faces for face in pair}
        return faces == {Face.DIRICHLET} and not self.family.terms and self.rhs is None

    def is_periodic(self, axis: int) -> bool:
        """Whether this `axis` is."""
        return Face.PERIODIC in self.faces[axis]

    def unknowns(self, axis: int, last: int) -> range:
        """The indices along this `axis`, if it ends at `last`, that are on no Dirichlet face."""
        start, end = self.faces[axis]
        first = 1 if start is Face.DIRICHLET else 0
        final = last if end is Face.FREE else last - 1  # on a periodic axis, `last` is node 0
        return range(first, final + 1)

    def place_along(self, axis: int, i: int, last: int) -> Along | None:
        """That of the index `i` on this `axis`; or None, on a Dirichlet face."""
        if self.is_periodic(axis):
            return i % self.axis.period
        return self.axis.place(i, last) if i in self.unknowns(axis, last) else None

    def place(self, node: Index, last: Index) -> Place | None:
        """That of a `node`; or None, on a Dirichlet face."""
        along_the_axes = map(self.place_along, range(len(node)), node, last)
        place = tuple(along for along in along_the_axes if along is not None)
        return place if len(place) == len(node) else None

    def classes(self, reach: int) -> Iterator[NodeInGrid]:
        """An unknown and its grid, for each place and all distances to the faces within `reach`."""
        for axes in product(*(self.classes_along(axis, reach) for axis in range(len(self.faces)))):
            yield tuple(i for i, _ in axes), tuple(last for _, last in axes)

    def classes_along(self, axis: int, reach: int) -> list[tuple[int, int]]:
        """The same along one `axis`. For a periodic one, these are far from a long axis's ends."""
        period = self.axis.period
        if self.is_periodic(axis):
            return [self.far_from_the_ends(i, reach) for i in range(period)]
        found = chain.axis_classes(period, reach, min(self.least_cells, LONG))
        return [(i, last) for i, last in found if i in self.unknowns(axis, last)]

    def far_from_the_ends(self, i: int, reach: int) -> tuple[int, int]:
        """An index in the place of `i`, and a last index, with both ends out of its `reach`."""
        margin = self.axis.period * (reach + 1)
        return margin + i % self.axis.period, 2 * margin + self.axis.period

    @cached_property
    def places(self) -> list[Place]:
        """Those that some unknown of some grid has."""
        return list(product(*map(self.places_along, range(len(self.faces)))))

    def places_along(self, axis: int) -> list[Along]:
        """The same along one `axis`."""
        found = (self.place_along(axis, *at) for at in self.classes_along(axis, self.axis.layers))
        return sorted({place for place in found if place is not None})

    def offsets(self, place: Place) -> set[Index]:
        """Those of all the nodes that the rows at this `place` read: for a column, or a value."""
        found = set(self.family.fixed.table[place])
        for term in self.family.terms:
            for offset, stencil in term.stencils(place):
                found |= {offset, *stencil}
        return found if self.rhs is None else found.union(self.rhs.table[place])

    def row_sums(self, place: Place) -> tuple[Surd, Surd]:
        """The least and the greatest that a member can have at this `place`."""
        least = greatest = row_sum(self.family.fixed.table[place])
        for term in self.family.terms:
            for _, stencil in term.stencils(place):
                share = term.coefficient.times(row_sum(stencil))
                least += share.low
                greatest += share.high
        return least, greatest

    @property
    def is_singular(self) -> bool:
        """Whether A 1 = 0, for every member on every grid."""
        return self._sums_to_zero(self.places)

    def is_singular_on(self, cells: Index) -> bool:
        """The same on one grid. It has all the places that a smaller one has, and perhaps more."""
        by_axis = []
        for axis, count in enumerate(cells):
            enough = 2 * self.axis.layers // self.axis.period + 3  # cells, to have every place
            last = self.axis.period * min(count, enough)
            places = {self.place_along(axis, i, last) for i in range(last + 1)}
            by_axis.append([place for place in places if place is not None])
        return self._sums_to_zero(product(*by_axis))

    def _sums_to_zero(self, places: Iterable[Place]) -> bool:
        return not self.has_dirichlet_face and not any(any(self.row_sums(p)) for p in places)


def row_sum(stencil: Stencil) -> Surd:
    """The sum of its entries."""
    return sum(stencil.values(), FIELD.zero)


def class_of(node: Index, last: Index, period: int, reach: int) -> Class:
    """What the `node` shares with all of its class. Distances past `reach` count as one."""
    far = reach + 1
    return tuple(
        (i % period, min(i, far), min(n - i, far)) for i, n in zip(node, last, strict=True)
    )


def check_fit(problem: Problem) -> None:
    """Raise ProofError if a stencil leaves one of the `problem`'s grids."""
    if (found := misfit(problem)) is not None:
        axis, i, last, step = found
        raise ProofError(
            f"{problem.name} leaves the grid along axis {axis}: "
            f"node {i} of the nodes 0 to {last} reaches node {i + step}"
        )


def misfit(problem: Problem) -> tuple[int, int, int, int] | None:
    """An axis, an index, the last index, and a step that leaves the grid there; or None.

    If there are several, it is one on the longest grid.
    """
    family = problem.family
    found = []
    for axis in range(family.dim):
        steps: dict[Along | None, set[int]] = {}  # by the place along this axis
        for place in problem.places:
            steps.setdefault(place[axis], set()).update(o[axis] for o in problem.offsets(place))
        for i, last in problem.classes_along(axis, max(problem.reach, family.layers)):
            reached = steps[problem.place_along(axis, i, last)]
            found += [(axis, i, last, step) for step in reached if not 0 <= i + step <= last]
    return min(found, key=lambda at: (-at[2], at), default=None)
