"""The one type for a matrix: true entries, each enclosed by a float and a radius."""

from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from functools import cache, cached_property

import numpy as np
from flint import arb
from numpy.typing import NDArray
from scipy import sparse

from spec.basics.arguments import Floats, Indices, Mask
from spec.proof.arithmetic import Rows, precision, ratio
from spec.proof.matrix.rounding import (
    EPS,
    LEAST,
    SLACK,
    TINY,
    UNIT,
    dot_error,
    flushing_loss,
    rounded_up,
)

# `times` rounds its factor x, and the product p = x * mid: that is 2 UNIT |p|. Its radius prepays
# a third UNIT |p|, for the one addition that `weighted_sum` goes on to make. That addition, of p
# and q, is off by at most UNIT (|p| + |q|), so the two radii already cover it and are just added.
# SLACK covers the terms of second order, the rounding of the radii, and that of their sum.
SUM_ERROR = 3 * UNIT

# The product p, and the three products in its radius, may each lose LEAST / 2 to underflow.
# Where they are flushed, so may the addition be: `flushing_loss` covers all five.
SUM_UNDERFLOW = 2 * LEAST


@dataclass(frozen=True)
class Enclosure:
    """If it `is_finite`, each true entry lies within `radius` of `mid`. Others are exactly zero.

    Attributes:
        packed: mid + i radius. One complex array keeps both on one pattern through slices and
            sums. No other module reads it.
        rows: returns the true entries, slowly.
        rational: whether those are exact rationals, and not balls.
    """

    packed: sparse.csr_array
    rows: Callable[[], Rows]
    rational: bool

    def __post_init__(self) -> None:
        self.packed.sum_duplicates()

    @classmethod
    def of_floats(
        cls, mid: sparse.coo_array, radius: Floats, rows: Callable[[], Rows], *, rational: bool
    ) -> "Enclosure":
        """The enclosure with the array `mid`, and a `radius` for each stored value.

        Repeats are summed in floats, so their radii must prepay the rounding of those sums.
        """
        data = mid.data.astype(complex)
        data.imag = radius
        return cls(sparse.csr_array((data, mid.coords), shape=mid.shape), rows, rational)

    @classmethod
    @precision()
    def of_rows(cls, rows: Rows, columns: int, *, rational: bool) -> "Enclosure":
        """The tightest floats around true `rows`, for a matrix with so many `columns`."""
        balls = [arb(value) for row in rows for value in row.values()]
        mids = [_midpoint(value) for value in balls]
        radii = [_distance(value, mid) for value, mid in zip(balls, mids, strict=True)]
        indices = [j for row in rows for j in row]
        starts = np.cumsum([0, *map(len, rows)])
        mid = sparse.csr_array((mids, indices, starts), shape=(len(rows), columns), dtype=float)
        packed = _pack(mid, mid.data, np.array(radii))
        packed.eliminate_zeros()
        return cls(packed, lambda: rows, rational)

    @classmethod
    def identity(cls, size: int) -> "Enclosure":
        """The identity matrix, exactly."""
        ones = sparse.eye_array(size, dtype=complex, format="csr")
        return cls(ones, lambda: [{i: ratio(1)} for i in range(size)], rational=True)

    @property
    def shape(self) -> tuple[int, int]:
        """The numbers of rows and of columns."""
        return self.packed.shape[0], self.packed.shape[1]

    @property
    def count(self) -> int:
        """The number of entries that may be non-zero."""
        return int(self.packed.nnz)

    @property
    def mid(self) -> sparse.csr_array:
        """The midpoints, as a copy."""
        return refilled(self.packed, self.packed.data.real.copy())

    @property
    def radius(self) -> sparse.csr_array:
        """The radii, as a copy. They are stored in the same order as the midpoints."""
        return refilled(self.packed, self.packed.data.imag.copy())

    @property
    def pattern(self) -> sparse.csr_array:
        """A 1 for each entry that may be non-zero."""
        return refilled(self.packed, np.ones(self.count))

    @cached_property
    def is_finite(self) -> bool:
        """Whether the floats enclose anything."""
        return bool(np.isfinite(self.packed.data).all())

    @property
    def is_sharp(self) -> bool:
        """Whether the true entries could give no better floats."""
        last_place = EPS * abs(self.packed.data.real)
        return self.is_finite and bool((self.packed.data.imag <= last_place).all())

    @cached_property
    def is_z_matrix(self) -> bool | None:
        """Whether no entry off the diagonal is positive; None if the floats cannot tell."""
        if not self.is_finite:
            return None
        entries = self.packed.tocoo()
        off_diagonal = entries.data[entries.row != entries.col]
        if (off_diagonal.real > off_diagonal.imag).any():
            return False
        if (off_diagonal.real <= -off_diagonal.imag).all():
            return True
        return None

    def sharpened(self) -> "Enclosure":
        """The same matrix, with its floats taken anew from the true entries."""
        return Enclosure.of_rows(self.rows(), self.shape[1], rational=self.rational)

    def part(self, rows: Indices, columns: Indices) -> "Enclosure":
        """The submatrix of these `rows` and of these distinct `columns`, in the order given."""
        source = self.rows  # and not `self`, whose floats can then be freed

        @cache
        def true_rows() -> Rows:
            whole = source()
            place = {j: new for new, j in enumerate(columns.tolist())}
            return [{place[j]: v for j, v in whole[i].items() if j in place} for i in rows]

        return Enclosure(self.packed[rows][:, columns], true_rows, self.rational)

    def beside(self, other: "Enclosure") -> "Enclosure":
        """This matrix's columns, and then the `other`'s."""
        width = self.shape[1]
        sources = self.rows, other.rows

        def true_rows() -> Rows:
            first, second = (source() for source in sources)
            moved = [{width + j: v for j, v in row.items()} for row in second]
            return [left | right for left, right in zip(first, moved, strict=True)]

        packed = sparse.hstack([self.packed, other.packed], format="csr")
        return Enclosure(packed, true_rows, self.rational and other.rational)

    @np.errstate(all="ignore")
    def times(self, factor: Fraction) -> "Enclosure":
        """The matrix times a number. The radii prepay one addition: see SUM_ERROR."""
        source = self.rows
        size = self.shape[0]
        if factor == 0:
            zero = sparse.csr_array(self.shape, dtype=complex)
            return Enclosure(zero, lambda: [{} for _ in range(size)], rational=True)

        @precision()
        def true_rows() -> Rows:
            x = ratio(factor)
            return [{j: v * x for j, v in row.items()} for row in source()]

        x = float(factor) if TINY < abs(factor) < 1 / TINY else np.nan
        mid = x * self.packed.data.real
        radius = (abs(x) * self.packed.data.imag + SUM_ERROR * abs(mid)) * SLACK + SUM_UNDERFLOW
        radius += flushing_loss()
        return Enclosure(_pack(self.packed, mid, radius), true_rows, self.rational)

    def negated(self, is_negated: Mask) -> "Enclosure":
        """The matrix with the opposite sign in each row that `is_negated`. Nothing is rounded."""
        signs = np.where(is_negated, -1, 1)

        @precision()
        def true_rows() -> Rows:
            pairs = zip(signs.tolist(), self.rows(), strict=True)
            return [{j: sign * v for j, v in row.items()} for sign, row in pairs]

        mid = signs[row_numbers(self.packed)] * self.packed.data.real
        packed = _pack(self.packed, mid, self.packed.data.imag)
        return Enclosure(packed, cache(true_rows), self.rational)

    @np.errstate(all="ignore")
    def scaled(self, rows: NDArray[np.integer], columns: NDArray[np.integer]) -> "Enclosure":
        """The matrix with the entry (i, j) times 2^(`rows`[i] + `columns`[j])."""

        @precision()
        def true_rows() -> Rows:
            two = ratio(2)
            return [
                {j: v * two ** int(rows[i] + columns[j]) for j, v in row.items()}
                for i, row in enumerate(self.rows())
            ]

        exponents = rows[row_numbers(self.packed)] + columns[self.packed.indices]
        mid = np.ldexp(self.packed.data.real, exponents)
        radius = np.ldexp(self.packed.data.imag, exponents)
        # Each is exact, or loses up to LEAST to underflow. Two floats up covers both losses.
        radius = np.nextafter(np.nextafter(radius, np.inf), np.inf) + flushing_loss()
        return Enclosure(_pack(self.packed, mid, radius), cache(true_rows), self.rational)

    @np.errstate(all="ignore")
    def lumped(self) -> "Enclosure":
        """The diagonal matrix of the row sums."""

        @precision()
        def true_rows() -> Rows:
            return [{i: sum(row.values(), ratio(0))} for i, row in enumerate(self.rows())]

        mid = self.mid
        rounding = dot_error(np.diff(mid.indptr)) * abs(mid).sum(axis=1)
        radius = rounded_up(self.radius.sum(axis=1) + rounding)
        sums = sparse.coo_array((mid.sum(axis=1), np.diag_indices(self.shape[0])))
        return Enclosure.of_floats(sums, radius, true_rows, rational=self.rational)

    def row_exponents(self) -> NDArray[np.integer]:
        """For each row, the power of two that brings its largest entry close to 1."""
        largest = abs(self.mid).max(axis=1).toarray().ravel()
        return np.asarray(-np.frexp(largest)[1])


def weighted_sum(x: Fraction, a: Enclosure, y: Fraction, b: Enclosure) -> Enclosure:
    """The matrix x A + y B."""
    first = a.times(x)
    second = b.times(y)
    sources = first.rows, second.rows

    @cache
    @precision()
    def true_rows() -> Rows:
        rows, others = (source() for source in sources)
        for row, more in zip(rows, others, strict=True):
            for j, value in more.items():
                row[j] = row.get(j, 0) + value
        return rows

    packed = first.packed + second.packed  # the midpoints, and the radii that prepaid this sum
    return Enclosure(packed, true_rows, first.rational and second.rational)


def refilled(pattern: sparse.csr_array, data: np.ndarray) -> sparse.csr_array:
    """A new matrix with this `data` in place of the values that `pattern` stores."""
    parts = data, pattern.indices.copy(), pattern.indptr.copy()
    return sparse.csr_array(parts, shape=pattern.shape)


def row_numbers(matrix: sparse.csr_array) -> Indices:
    """The row of each stored value."""
    return np.repeat(np.arange(matrix.shape[0]), np.diff(matrix.indptr))


def _pack(pattern: sparse.csr_array, mid: Floats, radius: Floats) -> sparse.csr_array:
    data = mid.astype(complex)
    data.imag = radius
    return refilled(pattern, data)


def _midpoint(value: arb) -> float:
    """A float near the ball `value`, but none so small that it might be flushed."""
    mid = float(value)
    return 0.0 if abs(mid) < flushing_loss() else mid


def _distance(value: arb, mid: float) -> float:
    """At least the distance from `mid` to any point of the ball `value`."""
    gap = abs(value - mid).upper()
    if gap.is_zero():
        return 0.0
    return float(gap) * SLACK + LEAST + flushing_loss()  # it may be rounded down, or underflow
