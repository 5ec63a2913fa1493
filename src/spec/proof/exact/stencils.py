"""Exact operators on uniform grids, each given by a finite table of stencils.

A grid has the nodes 0..last along each axis. The row of a boundary node is a multiple of the
identity's; that of any other node is the table's stencil for the node's place.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property
from itertools import permutations, product

from spec.proof import ProofError
from spec.proof.exact import radicals
from spec.proof.exact.field import FIELD, Exact, Matrix, Surd, show, surd

Index = tuple[int, ...]
Stencil = dict[Index, Surd]  # by offset; zeros are left out
NEAR = -1  # the place, along an axis, of a node next to the boundary, if the table has one
_NEAR_END = -2  # the same at the far end of the axis, if the table tells the two ends apart


@dataclass(frozen=True)
class Operator:
    """Along an axis, a node's place is its index modulo `period`, or else NEAR."""

    name: str
    period: int
    table: Mapping[Index, Stencil]
    boundary: Surd = FIELD.one

    @cached_property
    def dim(self) -> int:
        """The number of axes."""
        return len(next(iter(self.table)))

    @cached_property
    def has_near(self) -> bool:
        """Whether nodes next to the boundary have stencils of their own."""
        return (NEAR,) * self.dim in self.table

    @cached_property
    def reach(self) -> int:
        """The longest step of any stencil along an axis."""
        offsets = (offset for stencil in self.table.values() for offset in stencil)
        return max((abs(step) for offset in offsets for step in offset), default=0)

    def row(self, node: Index, last: Index) -> Stencil:
        """The stencil of a `node` in the grid that ends at `last`. Raises if it leaves the grid."""
        axes = list(zip(node, last, strict=True))
        if any(i in (0, n) for i, n in axes):
            return exact({(0,) * self.dim: self.boundary})
        place = tuple(self._place(i, n) for i, n in axes)
        for offset in self.table[place]:
            if not all(0 <= i + step <= n for (i, n), step in zip(axes, offset, strict=True)):
                raise ProofError(f"{self.name} at node {node} leaves the grid at offset {offset}")
        return self.table[place]

    def _place(self, i: int, last: int) -> int:
        """The place of the interior node `i`, along an axis that ends at `last`."""
        if i == last - 1 and (_NEAR_END,) * self.dim in self.table:
            return _NEAR_END
        if i in (1, last - 1) and self.has_near:
            return NEAR
        return i % self.period

    def matrix(self, last: Index) -> Matrix:
        """The matrix on all nodes, with the last axis running fastest."""
        number = {node: i for i, node in enumerate(product(*(range(n + 1) for n in last)))}
        entries = {
            (i, number[moved(node, offset)]): value
            for node, i in number.items()
            for offset, value in self.row(node, last).items()
        }
        return Matrix.sparse(entries, len(number), len(number))

    def map(self, name: str, change: Callable[[Index, Surd], Exact], boundary: int) -> "Operator":
        """The operator with `change(offset, value)` for each entry."""
        table = {p: exact({o: change(o, v) for o, v in s.items()}) for p, s in self.table.items()}
        return Operator(name, self.period, table, surd(boundary))


def moved(node: Index, offset: Index) -> Index:
    """The node at this offset from another."""
    return tuple(i + step for i, step in zip(node, offset, strict=True))


def exact(stencil: Mapping[Index, Exact]) -> Stencil:
    """The stencil with its values in the field, and without its zeros."""
    values = {offset: surd(value) for offset, value in stencil.items()}
    return {offset: value for offset, value in values.items() if value}


def check_equal(name: str, expected: Mapping[Index, Exact], found: Mapping[Index, Exact]) -> None:
    """Raise ProofError, with the offset and both values, unless two stencils are equal."""
    a, b = exact(expected), exact(found)
    for offset in sorted(a.keys() | b.keys()):
        x, y = a.get(offset, FIELD.zero), b.get(offset, FIELD.zero)
        if x != y:
            raise ProofError(f"{name}, offset {offset}: expected {show(x)}, found {show(y)}")


def by_symmetry(
    name: str, period: int, pictures: Mapping[Index, Mapping[Index, Exact]], boundary: Exact = 1
) -> Operator:
    """Complete the stencils at a few places, by reflections and exchanges of the axes.

    A picture at the place NEAR is for node 1. The far end of the axis gets its mirror image.
    """
    dim = len(next(iter(pictures)))
    table: dict[Index, Stencil] = {}
    for order, signs in product(permutations(range(dim)), product((1, -1), repeat=dim)):
        mapping = list(zip(order, signs, strict=True))
        for place, picture in pictures.items():
            image = tuple(_image(place[d], s, period) for d, s in mapping)
            stencil = exact({tuple(s * o[d] for d, s in mapping): v for o, v in picture.items()})
            first = table.setdefault(image, stencil)
            check_equal(f"{name} at place {place} is not symmetric", first, stencil)
    along_an_axis = set(range(period)).union(*table)
    for place in product(sorted(along_an_axis), repeat=dim):
        if place not in table:
            raise ProofError(f"{name} has no stencil for place {place}")
    return Operator(name, period, table, surd(boundary))


def _image(place: int, way: int, period: int) -> int:
    """The `place` along an axis, once that axis is reflected (`way` = -1) or kept (`way` = 1)."""
    if place == NEAR:
        return NEAR if way == 1 else _NEAR_END
    return way * place % period


def spectral_element(degree: int, dim: int) -> Operator:
    """Mass^-1 stiffness for Q² or Q³ on cells of width 2: h²/4 times that on cells of width h."""
    weights, stiffness = radicals.gauss_lobatto(degree).weights, radicals.stiffness(degree)
    line = []
    for place in range(degree):
        roles = [place] if place else [0, degree]  # a knot is a node of two cells
        mass = surd(sum(weights[i] for i in roles))
        pairs = product(roles, range(degree + 1))
        line.append([(j - i, surd(stiffness[i, j]) / mass) for i, j in pairs])
    table = {}
    for places in product(range(degree), repeat=dim):
        stencil: Stencil = {}
        for axis, place in enumerate(places):
            for step, value in line[place]:
                offset = tuple(step * (d == axis) for d in range(dim))
                stencil[offset] = stencil.get(offset, FIELD.zero) + value
        table[places] = exact(stencil)
    return Operator("A", degree, table)
