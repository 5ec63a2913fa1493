"""Numbers and matrices over Q(√5), with exact signs. sympy and FLINT do the arithmetic."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache
from itertools import product
from typing import Any, TypeAlias

import numpy as np
import sympy
from flint import fmpq, fmpq_mat
from numpy.typing import NDArray

from spec.proof.exact import surds

ROOT5 = sympy.sqrt(5)
FIELD = sympy.QQ.algebraic_field(ROOT5)
Surd = Any  # an element of FIELD
Exact: TypeAlias = int | Fraction | sympy.Expr


def surd(value: Exact | Surd) -> Surd:
    """An int, a Fraction or a sympy expression, as an element of the field. Floats are refused."""
    return value if isinstance(value, FIELD.dtype) else _convert(value)


@lru_cache(maxsize=None, typed=True)  # typed, or the float 0.5 would pass for the Fraction
def _convert(value: Exact) -> Surd:
    if isinstance(value, int | Fraction):
        return FIELD([sympy.QQ(value.numerator, value.denominator)])
    expanded = sympy.expand(value)
    if expanded.has(sympy.Float):
        raise ValueError(
            f"{value} is not an exact number: a float may be a rounded one, and a proof for it "
            "would be about another scheme. Give an int, or a Fraction such as Fraction(1, 12)"
        )
    if any(power.exp.is_negative for power in expanded.atoms(sympy.Pow)):  # as in 1/(1 + √5)
        expanded = sympy.expand(sympy.radsimp(expanded))
    a, rest = expanded.as_independent(ROOT5, as_Add=True)
    b = sympy.expand(rest / ROOT5)
    if not (a.is_Rational and b.is_Rational):
        raise ValueError(f"{value} is not an exact number a + b√5 with rational a and b")
    return FIELD([sympy.QQ(b.p, b.q), sympy.QQ(a.p, a.q)])


def show(value: Surd) -> str:
    """A number of the field as a formula."""
    return str(FIELD.to_sympy(value))


def _sign(a: fmpq, b: fmpq) -> int:
    """The sign of a + b√5: that of whichever term has the larger square."""
    larger = a if a * a > 5 * b * b else b
    return int(larger > 0) - int(larger < 0)


def sign(value: Surd) -> int:
    """-1, 0 or 1, exactly."""
    return _sign(*surds.parts(value))


@dataclass(frozen=True)
class Matrix:
    """A matrix over Q(√5), held as a rational one: a + b√5 is the block [[a, 5b], [b, a]]."""

    blocks: fmpq_mat

    @classmethod
    def of(cls, rows: Iterable[Iterable[Exact]]) -> "Matrix":
        """The matrix with these rows."""
        table = [list(row) for row in rows]
        if len({len(row) for row in table}) != 1:
            raise ValueError("a matrix needs rows, all of the same length")
        entries = {(i, j): v for i, row in enumerate(table) for j, v in enumerate(row)}
        return cls.sparse(entries, len(table), len(table[0]))

    @classmethod
    def sparse(cls, entries: Mapping[tuple[int, int], Exact], rows: int, columns: int) -> "Matrix":
        """The matrix of this size with these entries, by row and column; the others are zero."""
        blocks = fmpq_mat(2 * rows, 2 * columns)
        for (i, j), value in entries.items():
            a, b = surds.parts(surd(value))
            blocks[2 * i, 2 * j] = blocks[2 * i + 1, 2 * j + 1] = a
            blocks[2 * i, 2 * j + 1], blocks[2 * i + 1, 2 * j] = 5 * b, b
        return cls(blocks)

    @property
    def shape(self) -> tuple[int, int]:
        """The numbers of rows and of columns."""
        return self.blocks.nrows() // 2, self.blocks.ncols() // 2

    def __add__(self, other: "Matrix") -> "Matrix":
        return Matrix(self.blocks + other.blocks)

    def __sub__(self, other: "Matrix") -> "Matrix":
        return Matrix(self.blocks - other.blocks)

    def __matmul__(self, other: "Matrix") -> "Matrix":
        return Matrix(self.blocks * other.blocks)

    def inverse(self) -> "Matrix":
        """Raises ZeroDivisionError if the matrix is singular."""
        return Matrix(self.blocks.inv())

    def signs(self) -> NDArray[np.int_]:
        """The exact sign of each entry."""
        (rows, columns), m = self.shape, self.blocks
        places = product(range(0, 2 * rows, 2), range(0, 2 * columns, 2))
        return np.reshape([_sign(m[i, j], m[i + 1, j]) for i, j in places], self.shape)

    def where(self, mask: NDArray[np.bool_]) -> "Matrix":
        """These entries only, and zero elsewhere."""
        blocks = fmpq_mat(self.blocks.nrows(), self.blocks.ncols())
        for i, j in np.argwhere(mask.repeat(2, axis=0).repeat(2, axis=1)).tolist():
            blocks[i, j] = self.blocks[i, j]
        return Matrix(blocks)
