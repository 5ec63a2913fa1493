"""Exact operators on uniform grids, each given by a finite table of stencils.

A grid has the nodes 0..last along each axis. The row of a boundary node is a multiple of the
identity's; that of any other node is the table's stencil for the node's place.
"""

from __future__ import annotations  # so that `help` shows types by their short names

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property
from itertools import permutations, product

from spec.arguments import positive_integer
from spec.proof import ProofError
from spec.proof.exact import _places, radicals
from spec.proof.exact.field import FIELD, Exact, Matrix, Surd, show, surd

Index = tuple[int, ...]
Stencil = dict[Index, Surd]  # by offset; zeros are left out
NEAR = _places.near(1)


@dataclass(frozen=True)
class Operator:
    """A matrix on every grid. The table is checked and copied when the operator is made.

    Attributes:
        name: what errors call it.
        period: the steps of a cell, along each axis.
        table: a stencil for each place, and for no other. Along an axis, a node's place is its
            index modulo the period, or else `near(n)`. The values are exact numbers.
        boundary: the diagonal entry in the row of a boundary node.
    """

    name: str
    period: int
    table: Mapping[Index, Stencil]
    boundary: Surd = FIELD.one

    def __post_init__(self) -> None:
        table = _vetted(self.name, self.period, self.table)
        _places.check_complete(self.name, self.period, table)
        object.__setattr__(self, "table", table)
        object.__setattr__(self, "boundary", surd(self.boundary))

    @cached_property
    def dim(self) -> int:
        """The number of axes."""
        return len(next(iter(self.table)))

    @cached_property
    def _axis(self) -> _places.Axis:
        return _places.Axis.of(self.period, self.table)

    @property
    def layers(self) -> int:
        """How many layers of nodes at the boundary have stencils of their own."""
        return self._axis.layers

    @property
    def has_near(self) -> bool:
        """Whether any has."""
        return self.layers > 0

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
        place = tuple(self._axis.place(i, n) for i, n in axes)
        for offset in self.table[place]:
            if not all(0 <= i + step <= n for (i, n), step in zip(axes, offset, strict=True)):
                raise ProofError(f"{self.name} at node {node} leaves the grid at offset {offset}")
        return self.table[place]

    def matrix(self, last: Index) -> Matrix:
        """The matrix on all nodes, with the last axis running fastest."""
        number = {node: i for i, node in enumerate(product(*(range(n + 1) for n in last)))}
        entries = {
            (i, number[moved(node, offset)]): value
            for node, i in number.items()
            for offset, value in self.row(node, last).items()
        }
        return Matrix.sparse(entries, len(number), len(number))

    def map(self, name: str, change: Callable[[Index, Surd], Exact], boundary: int) -> Operator:
        """The operator with `change(offset, value)` for each entry."""
        table = {p: {o: change(o, v) for o, v in s.items()} for p, s in self.table.items()}
        return Operator(name, self.period, table, boundary)


def _vetted(
    name: str, period: int, table: Mapping[Index, Mapping[Index, Exact]]
) -> dict[Index, Stencil]:
    """A copy of the `table`, with `exact` stencils. It may still lack places."""
    for place, stencil in table.items():
        if not isinstance(stencil, Mapping):
            raise TypeError(f"{name} at place {place} must map offsets to numbers: got {stencil!r}")
    offsets = [offset for stencil in table.values() for offset in stencil]
    _places.check_indices(name, positive_integer(period, "period"), table, offsets)
    return {place: exact(stencil) for place, stencil in table.items()}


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

    Raises ProofError if two pictures disagree, or if some place is still without a stencil.

    Args:
        name: what errors call the operator.
        period: the steps of a cell, along each axis. Finite differences have 1, and Q^k has k.
        pictures: stencils by place. A place has an entry for each axis: the node's index modulo
            the period, or `near(n)` for node n, whose mirror image serves the far end. A stencil
            maps offsets to ints, Fractions or sympy's a + b√5, as `picture` returns it.
        boundary: the diagonal entry in the row of a boundary node, which has no other.

    Returns:
        An `Operator`, which stands for the matrix on every grid.

    >>> len(by_symmetry("A", 1, {(0,): {(-1,): -1, (0,): 2, (1,): -1}}).table)
    1
    """
    given = _vetted(name, period, pictures)
    axis = _places.Axis.of(period, given)
    dim = len(next(iter(given)))
    table: dict[Index, Stencil] = {}
    for order, signs in product(permutations(range(dim)), product((1, -1), repeat=dim)):
        mapping = list(zip(order, signs, strict=True))
        for place, picture in given.items():
            image = tuple(place[d] if s == 1 else axis.mirrored(place[d]) for d, s in mapping)
            stencil = {tuple(s * o[d] for d, s in mapping): v for o, v in picture.items()}
            first = table.setdefault(image, stencil)
            check_equal(
                f"{name} at place {_places.name_of(place)} is not symmetric", first, stencil
            )
    return Operator(name, period, table, boundary)


def along_each_axis(line: Operator, dim: int) -> Operator:
    """The sum of a 1D operator along each axis. In 2D that is H⊗I + I⊗H, with boundary rows.

    Args:
        line: the 1D operator H.
        dim: the number of axes.

    Returns:
        An `Operator`, with the name, the period and the boundary of the `line`.

    >>> line = by_symmetry("H", 1, {(0,): {(-1,): -1, (0,): 2, (1,): -1}})
    >>> sorted(along_each_axis(line, dim=2).table[0, 0])
    [(-1, 0), (0, -1), (0, 0), (0, 1), (1, 0)]
    """
    if not isinstance(line, Operator):
        raise TypeError(f"line must be an operator, as from by_symmetry: got {type(line).__name__}")
    if line.dim != 1:
        raise ValueError(f"line must have one axis, but {line.name} has {line.dim}")
    table = {}
    for places in product([place for (place,) in line.table], repeat=positive_integer(dim, "dim")):
        stencil: Stencil = {}
        for axis, place in enumerate(places):
            for (step,), value in line.table[place,].items():
                offset = tuple(step * (d == axis) for d in range(dim))
                stencil[offset] = stencil.get(offset, FIELD.zero) + value
        table[places] = stencil
    return Operator(line.name, line.period, table, line.boundary)


def spectral_element(degree: int, dim: int) -> Operator:
    """Mass^-1 stiffness for Q² or Q³ on cells of width 2: h²/4 times that on cells of width h."""
    weights, stiffness = radicals.gauss_lobatto(degree).weights, radicals.stiffness(degree)
    line: dict[Index, Stencil] = {}
    for place in range(degree):
        roles = [place] if place else [0, degree]  # a knot is a node of two cells
        mass = surd(sum(weights[i] for i in roles))
        row: Stencil = {}
        for i, j in product(roles, range(degree + 1)):
            row[j - i,] = row.get((j - i,), FIELD.zero) + surd(stiffness[i, j]) / mass
        line[place,] = row
    return along_each_axis(Operator("A", degree, line), dim)
