"""Formulas about real vectors and square matrices, which all have one size that is never fixed.

They are written as in numpy, and `&`, `|` and `~` join them. A comparison holds if it does at each
entry, except that `x != y` says that some entry differs.

To the solver each operation is only a symbol, until `definitions.py` or `facts.py` speaks of it.
Each symbol takes an argument, so each constant in a formula is a *name*, which may have any value.
"""

from collections.abc import Sequence
from functools import cache
from typing import ClassVar, Literal, Self, TypeAlias, TypeVar

import z3

Formula: TypeAlias = z3.BoolRef
Node: TypeAlias = z3.ExprRef  # the index of an entry
Number: TypeAlias = z3.ArithRef | int
Value: TypeAlias = "Symbolic | z3.ExprRef"
NODE, REAL, INTEGER, TRUTH = z3.DeclareSort("Node"), z3.RealSort(), z3.IntSort(), z3.BoolSort()


def term_of(value: Value) -> z3.ExprRef:
    """What stands for the `value` in z3."""
    return value.term if isinstance(value, Symbolic) else value


def symbol(name: str, result: z3.SortRef, *arguments: Value) -> z3.ExprRef:
    """The symbol of this `name`, applied to the `arguments`."""
    terms = [term_of(argument) for argument in arguments]
    return _declared(name, *(term.sort() for term in terms), result)(*terms)


_declared = cache(z3.Function)


class Symbolic:
    """A term of a sort whose values the solver knows nothing about."""

    sort: ClassVar[z3.SortRef]

    def __init__(self, term: z3.ExprRef) -> None:
        self.term = term

    @classmethod
    def names(cls, letters: str) -> list[Self]:
        """A name for each word of the `letters`."""
        return [cls(name) for name in z3.Consts(letters, cls.sort)]

    @classmethod
    def made_by(cls, name: str, *arguments: Value) -> Self:
        """The result of the operation of this `name`."""
        return cls(symbol(name, cls.sort, *arguments))


class AnyVector(Symbolic):
    """In a comparison, a number stands for the vector that has it at each node."""

    sort = z3.DeclareSort("Vector")

    def __getitem__(self, i: Node) -> z3.ArithRef:
        return symbol("vector_entry", REAL, self, i)

    def __add__(self, other: "AnyVector") -> "AnyVector":
        return AnyVector.made_by("vector_sum", self, other)

    def __mul__(self, other: "AnyVector | Number") -> "AnyVector":
        if isinstance(other, AnyVector):
            return AnyVector.made_by("entrywise_product", self, other)
        return AnyVector.made_by("multiple", self, REAL.cast(other))

    def __truediv__(self, other: "AnyVector") -> "AnyVector":
        return AnyVector.made_by("quotient", self, other)

    def __neg__(self) -> "AnyVector":
        return self * -1

    def __sub__(self, other: "AnyVector") -> "AnyVector":
        return self + -other

    def __eq__(self, other: "AnyVector | Number") -> Formula:
        return symbol("vector_equals", TRUTH, self, _vector(other))

    def __ne__(self, other: "AnyVector | Number") -> Formula:
        return ~(self == other)

    def __le__(self, other: "AnyVector | Number") -> Formula:
        return symbol("vector_at_most", TRUTH, self, _vector(other))

    def __ge__(self, other: "AnyVector | Number") -> Formula:
        return _vector(other) <= self

    def __gt__(self, other: "AnyVector | Number") -> Formula:
        return symbol("vector_above", TRUTH, self, _vector(other))


_Operand = TypeVar("_Operand", AnyVector, "AnyMatrix")


class AnyMatrix(Symbolic):
    """In a comparison, 0 stands for the zero matrix."""

    sort = z3.DeclareSort("Matrix")

    def __getitem__(self, at: tuple[Node, Node]) -> z3.ArithRef:
        return symbol("matrix_entry", REAL, self, *at)

    def __add__(self, other: "AnyMatrix") -> "AnyMatrix":
        return AnyMatrix.made_by("matrix_sum", self, other)

    def __matmul__(self, other: _Operand) -> _Operand:
        return other.made_by("image" if isinstance(other, AnyVector) else "product", self, other)

    def __eq__(self, other: "AnyMatrix") -> Formula:  # type: ignore[override]
        return symbol("matrix_equals", TRUTH, self, other)

    def __le__(self, other: "AnyMatrix | Literal[0]") -> Formula:
        return symbol("matrix_at_most", TRUTH, self, _matrix(other))

    def __ge__(self, other: "AnyMatrix | Literal[0]") -> Formula:
        return _matrix(other) <= self

    @property
    def T(self) -> "AnyMatrix":
        """The transpose."""
        return AnyMatrix.made_by("transpose", self)

    @property
    def inverse(self) -> "AnyMatrix":
        """The inverse, if there is one; and otherwise some matrix."""
        return AnyMatrix.made_by("inverse", self)

    @property
    def diagonal(self) -> AnyVector:
        """The entries on the diagonal."""
        return AnyVector.made_by("diagonal", self)

    def row(self, i: Node) -> AnyVector:
        """That of the node `i`."""
        return AnyVector.made_by("row", self, i)

    def column(self, j: Node) -> AnyVector:
        """That of the node `j`."""
        return self.T.row(j)


class AnyFactors(Symbolic):
    """A sequence of matrices M[1], M[2], ..."""

    sort = z3.DeclareSort("Factors")

    def __getitem__(self, n: z3.ArithRef) -> AnyMatrix:
        return AnyMatrix.made_by("factor", self, n)

    def product(self, k: z3.ArithRef) -> AnyMatrix:
        """M[1] @ ... @ M[k]."""
        return AnyMatrix.made_by("first_factors", self, k)


def constant(value: Number) -> AnyVector:
    """The vector that has this `value` at each node."""
    return AnyVector.made_by("constant", REAL.cast(value))


def diag(x: AnyVector) -> AnyMatrix:
    """The diagonal matrix with these entries."""
    return AnyMatrix.made_by("diag", x)


def _vector(value: AnyVector | Number) -> AnyVector:
    return value if isinstance(value, AnyVector) else constant(value)


def _matrix(value: AnyMatrix | Literal[0]) -> AnyMatrix:
    if isinstance(value, AnyMatrix):
        return value
    if not isinstance(value, int) or value != 0:
        raise TypeError(f"a matrix is compared with a matrix or with 0, got {value!r}")
    return diag(constant(0))


def implies(given: Formula, then: Formula) -> Formula:
    """Either `then` holds, or what is `given` does not."""
    return z3.Implies(given, then)


def all_of(formulas: Sequence[Formula]) -> Formula:
    """Each of the `formulas` holds."""
    return z3.And(*formulas)


def any_of(formulas: Sequence[Formula]) -> Formula:
    """One of the `formulas` holds, at least."""
    return z3.Or(*formulas)


def every(names: list[Value], formula: Formula) -> Formula:
    """The `formula` holds for all values of these `names`."""
    return z3.ForAll([term_of(name) for name in names], formula)


def some(names: list[Value], formula: Formula) -> Formula:
    """The `formula` holds for some values of these `names`."""
    return z3.Exists([term_of(name) for name in names], formula)
