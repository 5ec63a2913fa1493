"""Operators with coefficients that may take any value in a range, at each node."""

from __future__ import annotations  # so that `help` shows types by their short names

import dataclasses
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import overload

from spec.proof.exact import drawing, stencils, tables
from spec.proof.exact.field import Exact, Surd, sign, surd
from spec.proof.exact.places import Index, Place
from spec.proof.exact.stencils import Operator, vetted_number
from spec.proof.exact.tables import Stencil

AXES = "xyz"


@dataclass(frozen=True, repr=False)
class Between:
    """A coefficient from `low` to `high`. Its product with an operator is a `Family`."""

    low: Surd
    high: Surd

    def __post_init__(self) -> None:
        object.__setattr__(self, "low", vetted_number(self.low, "low"))
        object.__setattr__(self, "high", vetted_number(self.high, "high"))
        if sign(self.high - self.low) < 0:
            raise ValueError(f"low must not be above high, got {self}")

    def __repr__(self) -> str:
        return f"between({drawing.number(self.low)}, {drawing.number(self.high)})"

    def times(self, factor: Surd) -> Between:
        """The range of this coefficient's products with the `factor`."""
        ends = factor * self.low, factor * self.high
        return Between(*(ends if sign(factor) >= 0 else reversed(ends)))

    @overload
    def __mul__(self, other: Operator) -> Family: ...
    @overload
    def __mul__(self, other: Exact) -> Between: ...
    def __mul__(self, other: Operator | Exact) -> Family | Between:
        if isinstance(other, Operator):
            term = Term(self, {(0,) * other.dim: other})
            return Family(replace(0 * other, name=other.name, boundary=1), (term,))
        return self.times(_factor(other))

    def __rmul__(self, other: Operator | Exact) -> Family | Between:
        if isinstance(other, Operator):
            check_is_diagonal(other, "between(...)")
        return self * other

    def __truediv__(self, other: Exact) -> Between:
        return self.times(stencils.reciprocal(other))

    def __neg__(self) -> Between:
        return self.times(surd(-1))


def check_is_diagonal(operator: Operator, coefficient: str) -> None:
    """Only then does it not matter on which side of it a `coefficient` stands."""
    if operator.reach > 0:
        name = operator.name
        raise TypeError(
            f"{name} * {coefficient} may mean {name} applied to b u, or b times "
            f"{name} u. Only the second is a family: type {coefficient} * {name}"
        )


@dataclass(frozen=True)
class Term:
    """A `coefficient` with one value at each node, and the `operators` that it multiplies.

    The row of the operator at an offset takes the value of the node at that offset from its own.
    In a family, the terms that have the same object as their `field` are one. A `between` has None.
    """

    coefficient: Between
    operators: Mapping[Index, Operator]
    field: object = dataclasses.field(default=None, compare=False)

    @cached_property
    def is_shared(self) -> bool:
        """Whether some row reads the value of another node."""
        return any(map(any, self.operators))

    def stencils(self, place: Place) -> Iterator[tuple[Index, Stencil]]:
        """Those at this `place` that are not empty, each after the offset of its value."""
        rows = ((offset, operator.table[place]) for offset, operator in self.operators.items())
        return ((offset, stencil) for offset, stencil in rows if stencil)


@dataclass(frozen=True, repr=False)
class Family:
    """All sums of the `fixed` operator and the `terms`, for any values of their coefficients.

    One such matrix is a *member*. Its Dirichlet rows are those of `fixed`.
    When a family is made, its operators are copied and given the same places.
    """

    fixed: Operator
    terms: tuple[Term, ...] = ()

    def __post_init__(self) -> None:
        object.__setattr__(self, "terms", _one_for_each_field(self.terms))
        copies = iter(stencils.on_common_places(self.operators))
        object.__setattr__(self, "fixed", next(copies))
        terms = (replace(t, operators={o: next(copies) for o in t.operators}) for t in self.terms)
        object.__setattr__(self, "terms", tuple(terms))

    @property
    def operators(self) -> list[Operator]:
        """The fixed one, and those of the terms."""
        return [self.fixed, *(a for term in self.terms for a in term.operators.values())]

    @property
    def fields(self) -> dict[int, str]:
        """What each shared term is called, by its number among all terms."""
        shared = [number for number, term in enumerate(self.terms) if term.is_shared]
        if len(shared) == 1:
            return {shared[0]: "the field"}
        return {number: f"field {count}" for count, number in enumerate(shared, start=1)}

    @property
    def name(self) -> str:
        """What errors call it."""
        return self.fixed.name

    @property
    def dim(self) -> int:
        """The number of axes."""
        return self.fixed.dim

    @property
    def period(self) -> int:
        """The steps of a cell, along each axis."""
        return self.fixed.period

    @property
    def layers(self) -> int:
        """How many layers of nodes at the boundary have stencils of their own."""
        return self.fixed.layers

    @cached_property
    def reach(self) -> int:
        """The longest step along an axis: of any stencil, or to a value that a row reads."""
        steps = [abs(step) for term in self.terms for offset in term.operators for step in offset]
        return max([*steps, *(operator.reach for operator in self.operators)])

    def __add__(self, other: Family | Operator) -> Family:
        if isinstance(other, Operator):
            other = Family(other)
        if not isinstance(other, Family):
            return NotImplemented
        return Family(self.fixed + other.fixed, self.terms + other.terms)

    def __radd__(self, other: Operator | int) -> Family:
        if isinstance(other, Operator):
            return Family(other) + self
        return self if other == 0 else NotImplemented  # `sum` starts from 0

    def __mul__(self, other: Exact) -> Family:
        factor = _factor(other)
        terms = (
            replace(term, operators={offset: a * factor for offset, a in term.operators.items()})
            for term in self.terms
        )
        return Family(self.fixed * factor, tuple(terms))

    __rmul__ = __mul__

    def __truediv__(self, other: Exact) -> Family:
        return self.__mul__(stencils.reciprocal(other))

    def __neg__(self) -> Family:
        return self * -1

    def __sub__(self, other: Family | Operator) -> Family:
        return self + -other

    def __rsub__(self, other: Operator) -> Family:
        return other + -self

    def __repr__(self) -> str:
        lines = stencils.drawn(self.fixed, as_a_line=len(self.fixed.table) > 1)
        for number, term in enumerate(self.terms):
            factor = str(term.coefficient)
            for offset, operator in term.operators.items():
                if term.is_shared:
                    factor = f"{self.fields[number]}, {term.coefficient}, at the offset {offset},"
                heading, *pictures = stencils.drawn(operator, as_a_line=False, has_boundary=False)
                lines += [f"plus {factor} times {heading}", *pictures]
        return "\n".join(lines)


def _factor(value: object) -> Surd:
    if isinstance(value, Between | Family):
        raise TypeError("a term takes one `between`: multiply that by an operator of fixed numbers")
    return vetted_number(value, "a factor")


def _one_for_each_field(terms: Iterable[Term]) -> tuple[Term, ...]:
    joined: dict[object, Term] = {}
    for term in terms:
        key = object() if term.field is None else term.field
        earlier = joined[key].operators if key in joined else {}
        joined[key] = replace(term, operators=_added([*earlier.items(), *term.operators.items()]))
    return tuple(joined.values())


def _added(operators: Iterable[tuple[Index, Operator]]) -> dict[Index, Operator]:
    """The sum of those at each offset, in the order of the offsets."""
    sums: dict[Index, Operator] = {}
    for offset, operator in operators:
        sums[offset] = sums[offset] + operator if offset in sums else operator
    return {offset: sums[offset] for offset in sorted(sums)}


def along(line: Family, axes: Sequence[int], dim: int) -> Family:
    """The sum of a 1D family along these `axes`. They share each field, and no `between`."""
    fixed = stencils.along(line.fixed, axes, dim)
    terms = []
    for term in line.terms:
        for axis in axes:
            operators = {
                tables.on_an_axis(step, axis, dim): _along_one_axis(operator, axis, dim)
                for (step,), operator in term.operators.items()
            }
            terms.append(replace(term, operators=operators))
    return Family(fixed, tuple(terms))


def _along_one_axis(line: Operator, axis: int, dim: int) -> Operator:
    name = f"{line.name} along {name_of_axis(axis)}" if dim > 1 else line.name
    return replace(stencils.along(line, [axis], dim), name=name, boundary=1)


def name_of_axis(axis: int) -> str:
    """x, y or z."""
    return AXES[axis] if axis < len(AXES) else f"axis {axis}"
