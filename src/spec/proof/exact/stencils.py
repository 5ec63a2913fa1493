"""Exact operators on uniform grids, each given by a finite table of stencils.

A grid has the nodes 0..last along each axis. The row of a boundary node is a multiple of the
identity's; that of any other node is the table's stencil for the node's place.
"""

from __future__ import annotations  # so that `help` shows types by their short names

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import product
from numbers import Number

import sympy

from spec.basics.arguments import positive_integer
from spec.proof import ProofError
from spec.proof.exact import drawing, names, places, tables
from spec.proof.exact.field import FIELD, Exact, Matrix, Surd, show, surd
from spec.proof.exact.places import Index, Near, Place
from spec.proof.exact.tables import Stencil

_MOST_SUMMED = 100  # axes
# The mark of an operator from `along_each_axis`. It serves only to print that as it was typed.
_IS_A_SUM = "_is_a_sum"


@dataclass(frozen=True, repr=False)
class Operator:
    """A matrix on every grid. The table is checked and copied when the operator is made.

    Operators add and subtract, and take an exact factor, a `between` or a `field`. A sum has the
    layers of both and the least common period, and its Dirichlet rows are the identity's.

    Attributes:
        name: what answers and errors call it. That of a sum or a multiple is a formula.
            It does not count for ==.
        period: the steps of a cell, along each axis.
        table: a stencil for each position, and for no other. Along an axis, that is a node's
            index modulo the period, or else `near(n)`. The values are exact numbers.
        boundary: the diagonal entry in the row of a boundary node.
        nodes: the default for the `nodes` of `prove_order` and `decide`, if there is one.
            It does not count for ==.

    >>> Operator("D", 1, {(0,): picture("-1/2  [0]  1/2")}) * 2
    2*D, of period 1:
    at (0,):
      -1  [0]  1
    """

    name: str = field(compare=False)
    period: int
    table: Mapping[Place, Stencil]
    boundary: Surd = FIELD.one
    nodes: tuple[Surd, ...] = field(default=(), compare=False, kw_only=True)

    def __post_init__(self) -> None:
        object.__setattr__(self, "period", positive_integer(self.period, "period"))
        table = _vetted(self.name, self.table, "table")
        places.check_complete(self.name, self.period, table)
        object.__setattr__(self, "table", table)
        object.__setattr__(self, "boundary", vetted_number(self.boundary, "boundary"))
        nodes = tuple(vetted_number(x, "each of the nodes") for x in self.nodes)
        object.__setattr__(self, "nodes", nodes)

    @cached_property
    def dim(self) -> int:
        """The number of axes."""
        return len(next(iter(self.table)))

    @cached_property
    def _axis(self) -> places.TableAxis:
        return places.TableAxis.of(self.period, self.table)

    @property
    def layers(self) -> int:
        """How many layers of nodes at the boundary have stencils of their own."""
        return self._axis.layers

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

    def __add__(self, other: Operator) -> Operator:
        if not isinstance(other, Operator):
            return NotImplemented
        first, second = on_common_places([self, other])
        table = {p: tables.added([row, second.table[p]]) for p, row in first.table.items()}
        name = names.of_a_sum(str(self.name), str(other.name))
        return Operator(name, first.period, table, nodes=first.nodes)

    def __radd__(self, other: int) -> Operator:
        return self if other == 0 else NotImplemented  # `sum` starts from 0

    def __mul__(self, other: Exact) -> Operator:
        if not isinstance(other, Number | sympy.Expr | FIELD.dtype):
            return NotImplemented
        factor = vetted_number(other, "a factor")
        table = {place: tables.scaled(factor, stencil) for place, stencil in self.table.items()}
        return replace(self, name=names.of_a_multiple(factor, str(self.name)), table=table)

    __rmul__ = __mul__

    def __truediv__(self, other: Exact) -> Operator:
        return self.__mul__(reciprocal(other))

    def __neg__(self) -> Operator:
        return self * -1

    def __sub__(self, other: Operator) -> Operator:
        return self + -other

    def __repr__(self) -> str:
        return "\n".join(drawn(self, as_a_line=_IS_A_SUM in vars(self)))


def drawn(a: Operator, *, as_a_line: bool, has_boundary: bool = True) -> list[str]:
    """A heading, and the pictures of `a`: with `as_a_line` just the 1D ones, if those give it."""
    heading = f"{a.name}, of period {a.period}"
    if has_boundary and a.boundary != FIELD.one:
        heading += f", with {drawing.number(a.boundary)} in its Dirichlet rows"
    return [f"{heading}:", *drawing.pictures(a.table, a.period, as_a_line=as_a_line)]


def on_common_places(operators: Sequence[Operator]) -> list[Operator]:
    """Copies of the `operators` with the same rows, whose tables all have the same places."""
    first, *others = copies = [replace(operator) for operator in operators]
    for other in others:
        if other.dim != first.dim:
            raise ValueError(
                f"{first.name} has {first.dim} axes and {other.name} has {other.dim}, "
                "so they cannot be added. `along_each_axis` gives a 1D operator more"
            )
    axis = tables.common_axis(places.TableAxis.of(a.period, a.table) for a in copies)
    axis.check_size(first.name, first.dim)
    finer = (places.refined(a.period, a.table, axis) for a in copies)
    known = {a.nodes for a in copies if a.nodes and a.period == axis.period}
    nodes = known.pop() if len(known) == 1 else ()
    return [
        replace(a, period=axis.period, table=table, nodes=nodes)
        for a, table in zip(copies, finer, strict=True)
    ]


def _vetted(name: str, table: object, argument: str) -> dict[Place, Stencil]:
    """A copy of the `table`, with ints and with `exact` stencils. It may still lack places."""
    if not isinstance(table, Mapping):
        raise TypeError(f"{argument} must map positions to stencils: got {type(table).__name__}")
    for place, stencil in table.items():
        if not isinstance(stencil, Mapping):
            raise TypeError(
                f"{name} at position {place} must map offsets to numbers: got {stencil!r}"
            )
    offsets = [offset for stencil in table.values() for offset in stencil]
    places.check_indices(name, table, offsets)
    vetted = {}
    for place, stencil in table.items():
        what = f"in {argument}, each entry of {name} at position {places.name_of(place)}"
        values = {tuple(map(int, o)): vetted_number(value, what) for o, value in stencil.items()}
        vetted[tuple(p if isinstance(p, Near) else int(p) for p in place)] = exact(values)
    return vetted


def vetted_number(value: object, what: str) -> Surd:
    """The `value` in the field. If it is no number, the error says `what` it was given as."""
    try:
        return surd(value)
    except (TypeError, AttributeError, sympy.SympifyError):
        raise TypeError(
            f"{what} must be an exact number, such as an int or a Fraction: "
            f"got {type(value).__name__}"
        ) from None


def reciprocal(divisor: object) -> Surd:
    """1 over an exact number."""
    if not (value := vetted_number(divisor, "a divisor")):
        raise ZeroDivisionError("an operator cannot be divided by zero")
    return FIELD.one / value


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
    name: str, period: int, pictures: Mapping[Place, Mapping[Index, Exact]], boundary: Exact = 1
) -> Operator:
    """Complete the stencils at a few positions, by reflections and exchanges of the axes.

    Raises ProofError if two pictures disagree, or if some position is still without a stencil.

    Args:
        name: what errors call the operator.
        period: the steps of a cell, along each axis. Finite differences have 1, and Q^k has k.
        pictures: stencils by position. That has an entry for each axis: the node's index modulo
            the period, or `near(n)` for node n, whose mirror image serves the far end. A stencil
            maps offsets to ints, Fractions or sympy's a + b√5, as `picture` returns it.
        boundary: the diagonal entry in the row of a boundary node, which has no other.

    Returns:
        An `Operator`, which stands for the matrix on every grid.

    >>> len(by_symmetry("A", 1, {(0,): {(-1,): -1, (0,): 2, (1,): -1}}).table)
    1
    """
    given = _vetted(name, pictures, "pictures")
    axis = places.TableAxis.of(positive_integer(period, "period"), given)
    dim = len(next(iter(given)))
    if dim > places.MOST_AXES:
        raise ProofError(f"{name} has {dim} axes, and the limit is {places.MOST_AXES}")
    axis._replace(has_two_ends=True).check_size(name, dim)
    table: dict[Place, Stencil] = {}
    for typed, picture in given.items():
        place = tuple(along if isinstance(along, Near) else along % period for along in typed)
        for image, stencil in places.images(place, picture, axis):
            first = table.setdefault(image, stencil)
            if first != stencil:
                _refuse_asymmetry(f"{name} at position {places.name_of(place)}", first, stencil)
    return Operator(name, period, table, boundary)


def _refuse_asymmetry(subject: str, first: Stencil, image: Stencil) -> None:
    try:
        check_equal(f"{subject} is not symmetric", first, image)
    except ProofError as error:
        raise ProofError(
            f"{error}. `Operator` takes a table with no symmetry, as for a drift or for stretched "
            "cells: give it a stencil for every position"
        ) from None


def along_each_axis(line: Operator, dim: int) -> Operator:
    """The sum of a 1D operator along each of `dim` axes, with its name, period and boundary."""
    if not isinstance(line, Operator):
        raise TypeError(f"line must be an operator, as from by_symmetry: got {type(line).__name__}")
    dim = vetted_dim(dim)
    total = along(line, range(dim), dim)
    vars(total)[_IS_A_SUM] = True
    return total


def along(line: Operator, axes: Iterable[int], dim: int) -> Operator:
    """The same along just these `axes`, out of `dim`."""
    if line.dim != 1:
        raise ValueError(f"line must have one axis, but {line.name} has {line.dim}")
    places.TableAxis.of(line.period, line.table).check_size(line.name, dim)
    return replace(line, table=tables.along(line.table, axes, dim))


def vetted_dim(dim: int) -> int:
    """The number of axes of a sum along each of them."""
    dim = positive_integer(dim, "dim")
    if dim > _MOST_SUMMED:
        raise ValueError(f"dim is {dim}, and the limit is {_MOST_SUMMED}")
    return dim
