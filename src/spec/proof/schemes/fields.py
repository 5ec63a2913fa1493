"""Fields: coefficients with one value at each node, which all the rows that read it share."""

from __future__ import annotations  # so that `help` shows types by their short names

from collections.abc import Sequence
from dataclasses import dataclass, replace
from numbers import Integral
from typing import NamedTuple, overload

from spec.proof.exact import drawing, names
from spec.proof.exact.field import FIELD, Exact, Surd, surd
from spec.proof.exact.places import Index
from spec.proof.exact.stencils import Operator, moved, reciprocal, vetted_number
from spec.proof.schemes.families import Between, Family, Term, check_is_diagonal


class FieldValue(NamedTuple):
    """The `factor` times a field's value at an `offset` from a row's node, or at that node.

    `field` is an object whose identity tells this field from another with the same `bounds`.
    """

    field: object
    bounds: Between
    offset: Index | None = None
    factor: Surd = FIELD.one

    def offset_for(self, dim: int) -> Index:
        """The offset, if that is one for so many axes."""
        if self.offset is not None and len(self.offset) != dim:
            raise ValueError(
                f"a field is read at the offset {self.offset}, which must have {dim} steps: "
                "one for each axis"
            )
        return self.offset or (0,) * dim


@dataclass(frozen=True, repr=False)
class FieldSum:
    """A `constant` plus some `values` of fields. Its product with an operator is a `Family`."""

    values: tuple[FieldValue, ...]
    constant: Surd = FIELD.zero

    @classmethod
    def within(cls, bounds: Between) -> FieldSum:
        """A new field, at each row's own node."""
        return cls((FieldValue(object(), bounds),))

    def at(self, *offset: int | Index) -> FieldSum:
        """The same at the node that is so many steps from each row's: `at(-1)`, or `at((0, 1))`."""
        steps = _vetted_offset(offset)
        values = (v._replace(offset=moved(v.offset_for(len(steps)), steps)) for v in self.values)
        return replace(self, values=tuple(values))

    def __add__(self, other: FieldSum | Exact) -> FieldSum:
        if isinstance(other, FieldSum):
            return FieldSum(self.values + other.values, self.constant + other.constant)
        if isinstance(other, Between | Family | Operator):
            raise TypeError("a field adds to fields and numbers: multiply it by an operator first")
        return replace(self, constant=self.constant + vetted_number(other, "a field's summand"))

    __radd__ = __add__

    def __neg__(self) -> FieldSum:
        return self._scaled(surd(-1))

    def __sub__(self, other: FieldSum | Exact) -> FieldSum:
        return self + -other

    def __rsub__(self, other: Exact) -> FieldSum:
        return -self + other

    @overload
    def __mul__(self, other: Operator) -> Family: ...
    @overload
    def __mul__(self, other: Exact) -> FieldSum: ...
    def __mul__(self, other: Operator | Exact) -> Family | FieldSum:
        if isinstance(other, FieldSum | Between | Family):
            raise TypeError("a term takes one field: multiply that by an operator of fixed numbers")
        if not isinstance(other, Operator):
            return self._scaled(vetted_number(other, "a factor"))
        terms = (
            Term(value.bounds, {value.offset_for(other.dim): other * value.factor}, value.field)
            for value in self.values
        )
        return Family(replace(other * self.constant, name=other.name, boundary=1), tuple(terms))

    def __rmul__(self, other: Operator | Exact) -> Family | FieldSum:
        if isinstance(other, Operator):
            check_is_diagonal(other, "field(...)")
        return self * other

    def __truediv__(self, other: Exact) -> FieldSum:
        return self._scaled(reciprocal(other))

    def _scaled(self, factor: Surd) -> FieldSum:
        values = (value._replace(factor=factor * value.factor) for value in self.values)
        return FieldSum(tuple(values), factor * self.constant)

    def __repr__(self) -> str:
        text, *others = map(_formula, self.values)
        for other in others + [drawing.number(self.constant)] * bool(self.constant):
            text = names.of_a_sum(text, other)
        return text


def _formula(value: FieldValue) -> str:
    low, high = map(drawing.number, (value.bounds.low, value.bounds.high))
    at = "" if value.offset is None else f".at({', '.join(map(str, value.offset))})"
    return names.of_a_multiple(value.factor, "{}").format(f"field({low}, {high}){at}")


def _vetted_offset(given: tuple[int | Index, ...]) -> Index:
    steps: Sequence[object] = given
    if len(given) == 1 and isinstance(given[0], tuple | list):
        steps = given[0]
    whole = [int(s) for s in steps if isinstance(s, Integral) and not isinstance(s, bool)]
    if not steps or len(whole) < len(steps):
        raise TypeError(
            f"an offset has a whole number of steps for each axis: got {tuple(steps)}. A field has "
            "values only at the nodes, so for a midpoint take a mean, such as (a + a.at(1)) / 2"
        )
    return tuple(whole)
