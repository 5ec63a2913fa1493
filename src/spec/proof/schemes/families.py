"""Operators with coefficients that are free, at each node, within a range."""

from __future__ import annotations  # so that `help` shows types by their short names

from dataclasses import dataclass, replace
from typing import NamedTuple

from spec.proof.exact import drawing, stencils, tables
from spec.proof.exact.field import Exact, Surd, sign, surd
from spec.proof.exact.stencils import Operator, vetted_number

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

    def __mul__(self, other: Operator | Exact) -> Family | Between:
        if isinstance(other, Operator):
            return Family(replace(0 * other, name=other.name, boundary=1), (Term(self, other),))
        return self.times(_factor(other))

    def __rmul__(self, other: Operator | Exact) -> Family | Between:
        if isinstance(other, Operator) and other.reach > 0:
            raise TypeError(
                f"{other.name} * between(...) may mean {other.name} applied to b u, or b times "
                f"{other.name} u. Only the second is a family: type between(...) * {other.name}"
            )
        return self.__mul__(other)

    def __neg__(self) -> Between:
        return self.times(surd(-1))


class Term(NamedTuple):
    """At each node, the row of the `operator` times any value of the `coefficient`."""

    coefficient: Between
    operator: Operator


@dataclass(frozen=True, repr=False)
class Family:
    """All sums of the `fixed` operator and the `terms`. The nodes choose independently.

    One such matrix is a *member*. Its Dirichlet rows are those of `fixed`.
    When a family is made, its operators are copied and given the same places.
    """

    fixed: Operator
    terms: tuple[Term, ...] = ()

    def __post_init__(self) -> None:
        fixed, *others = stencils.on_common_places(self.operators)
        terms = (Term(t.coefficient, other) for t, other in zip(self.terms, others, strict=True))
        object.__setattr__(self, "fixed", fixed)
        object.__setattr__(self, "terms", tuple(terms))

    @property
    def operators(self) -> list[Operator]:
        """The fixed one, and those of the terms."""
        return [self.fixed, *(term.operator for term in self.terms)]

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

    @property
    def reach(self) -> int:
        """The longest step of any stencil along an axis."""
        return max(operator.reach for operator in self.operators)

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
        terms = (Term(coefficient, operator * factor) for coefficient, operator in self.terms)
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
        for coefficient, operator in self.terms:
            heading, *pictures = stencils.drawn(operator, as_a_line=False, has_boundary=False)
            lines += [f"plus {coefficient} times {heading}", *pictures]
        return "\n".join(lines)


def _factor(value: object) -> Surd:
    if isinstance(value, Between | Family):
        raise TypeError("a term takes one `between`: multiply that by an operator of fixed numbers")
    return vetted_number(value, "a factor")


def along_each_axis(line: Family, dim: int) -> Family:
    """The sum of a 1D family along each axis, where each axis has coefficients of its own."""
    fixed = stencils.along_each_axis(line.fixed, dim)
    terms = []
    for coefficient, operator in line.terms:
        for axis in range(fixed.dim):
            name = f"{operator.name} along {name_of_axis(axis)}" if dim > 1 else operator.name
            table = tables.along(operator.table, [axis], fixed.dim)
            terms.append(Term(coefficient, Operator(name, operator.period, table)))
    return Family(fixed, tuple(terms))


def name_of_axis(axis: int) -> str:
    """x, y or z."""
    return AXES[axis] if axis < len(AXES) else f"axis {axis}"
