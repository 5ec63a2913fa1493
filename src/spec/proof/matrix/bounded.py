"""Sparse matrices of any size, as floats with a radius each; and the θ-step, made from them."""

from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from spec.proof.arithmetic import Rows, ball, midpoints, precision, ratio
from spec.proof.matrix.enclosure import EPS
from spec.proof.matrix.entries import Entries, of_rows

Indices = NDArray[np.intp]
LEAST = 5e-324


@dataclass(frozen=True)
class Bounded:
    """Each true entry lies within `values.imag` of `values.real`, unless these are not finite.

    One complex array keeps both on one pattern. `rows()` gives the true entries, slowly.
    """

    values: sparse.csr_array
    rows: Callable[[], Rows]
    rational: bool

    def __post_init__(self) -> None:
        self.values.sum_duplicates()  # so that nothing later reorders a pattern that is shared

    @classmethod
    def of(cls, entries: Entries, columns: int) -> "Bounded":
        floats = midpoints(entries.rows(), columns) if entries.floats is None else entries.floats
        with np.errstate(all="ignore"):
            data = floats.data + 1j * (2 * EPS * abs(floats.data) + LEAST)
        return cls(refilled(floats, data), entries.rows, entries.rational)

    @classmethod
    def identity(cls, n: int) -> "Bounded":
        ones = sparse.eye_array(n, dtype=complex, format="csr")
        return cls(ones, lambda: [{i: ratio(1)} for i in range(n)], True)

    def entries(self) -> Entries:
        return of_rows(self.rows(), self.rational, self.values.shape[1])

    def part(self, rows: Indices, columns: Indices) -> "Bounded":
        def true_rows() -> Rows:
            whole, new = self.rows(), {j: place for place, j in enumerate(columns.tolist())}
            return [{new[j]: v for j, v in whole[i].items() if j in new} for i in rows]

        return Bounded(self.values[rows][:, columns], true_rows, self.rational)

    def beside(self, other: "Bounded") -> "Bounded":
        def true_rows() -> Rows:
            pairs, width = zip(self.rows(), other.rows(), strict=True), self.values.shape[1]
            return [left | {width + j: v for j, v in right.items()} for left, right in pairs]

        values = sparse.hstack([self.values, other.values], format="csr")
        return Bounded(values, true_rows, self.rational and other.rational)


def refilled(pattern: sparse.csr_array, data: np.ndarray) -> sparse.csr_array:
    return sparse.csr_array((data, pattern.indices, pattern.indptr), shape=pattern.shape)


@precision()
@np.errstate(all="ignore")
def combination(*terms: tuple[Fraction, Bounded]) -> Bounded:
    """x A + y B, or x A alone."""
    shape, terms = terms[0][1].values.shape, tuple(term for term in terms if term[0])
    total = sparse.csr_array(shape, dtype=complex)
    for factor, matrix in terms:
        x, v = float(ball(factor)), matrix.values.data
        x = x if abs(x) > 1e-300 else np.nan
        radius = abs(x) * v.imag * (1 + 8 * EPS) + 4 * EPS * abs(x * v.real) + 4 * LEAST
        total = total + refilled(matrix.values, x * v.real + 1j * radius)

    @precision()
    def true_rows() -> Rows:
        rows: Rows = [{} for _ in range(shape[0])]
        for factor, matrix in terms:
            x = ratio(factor)
            for row, more in zip(rows, matrix.rows(), strict=True):
                row.update({j: v * x + row.get(j, 0) for j, v in more.items()})
        return [{j: v for j, v in row.items() if not v == 0} for row in rows]  # noqa: SIM201

    return Bounded(total, true_rows, all(matrix.rational for _, matrix in terms))


@dataclass(frozen=True)
class Step:
    """A u_new = R u_old on the `free` nodes, with A = σM + θK and R = σM - (1 - θ)K."""

    stiffness: Bounded
    mass: Bounded
    shift: Fraction
    theta: Fraction
    free: Indices
    fixed: Indices

    def left(self, columns: Indices | None = None, sign: int = 1) -> Bounded:
        whole = combination((sign * self.shift, self.mass), (sign * self.theta, self.stiffness))
        return whole.part(self.free, self.free if columns is None else columns)

    def right(self, columns: Indices | None = None) -> Bounded:
        whole = combination((self.shift, self.mass), (self.theta - 1, self.stiffness))
        return whole.part(self.free, self.free if columns is None else columns)

    def held(self) -> Bounded:
        """The columns of R for Dirichlet data that stay the same through the step."""
        return combination((Fraction(-1), self.stiffness.part(self.free, self.fixed)))

    def changing(self) -> Bounded:
        """Those for the old data, and then those for the new."""
        return self.right(self.fixed).beside(self.left(self.fixed, sign=-1))
