"""Float matrices whose products, as computed, bound those of a true matrix B from one side.

Let C = 2^exponent(B) B. For any `tame` y >= 0, in floats,

    lower_bound(B) @ y  <=  C y  <=  upper_bound(B) @ y,

and the same holds for the transposes. It still holds if, in the middle, each entry of y is off by
one rounding. All factors lie between FLOOR and its reciprocal, so no product underflows or
overflows.

Why the upper bound holds; the lower one is its mirror image. Take an entry of C, with the midpoint
m and the radius r, and put s = |m| + r. Its bound is m + t, for some t >= r + share * s.

1. In a product of n terms, the entry's term meets at most N = n + 2 roundings: that of m + t, the
   n of the dot product, and that of y. Together they cost at most g |m + t|, where
   g = N UNIT / (1 - N UNIT). So we need m + t - g |m + t| >= m + r.
2. The left side grows with t. At t = r + share * s we have |m + t| <= s + share * s, so it is
   enough that share >= g (1 + share). That is, share >= N UNIT / (1 - 2 N UNIT).
3. As N <= 2^31, the divisor is at least 1 - 2^-21, whose reciprocal is below SLACK. So
   share = dot_error(N) will do: its SLACK pays for all terms of second order.
"""

import numpy as np
from scipy import sparse

from spec.basics.arguments import Floats
from spec.proof import ProofError
from spec.proof.matrix.enclosure import Enclosure
from spec.proof.matrix.rounding import dot_error, rounded_up

FLOOR = 2.0**-450

MORE_ROUNDINGS = 2  # N - n, in step 1


def tame(values: Floats) -> Floats:
    """Zero in place of each value that is out of range, or is not a number."""
    in_range = (abs(values) >= FLOOR) & (abs(values) <= 1 / FLOOR)
    return np.where(in_range, values, 0.0)


def positive_part(values: Floats) -> Floats:
    """A tame vector >= 0, made from any vector."""
    return tame(np.asarray(values, dtype=float)).clip(min=0)


def exponent(matrix: Enclosure) -> int:
    """The power of two that brings the largest midpoint or radius just below 1."""
    if not matrix.is_finite:
        raise ProofError("the entries are out of the range of floats")
    largest = max(abs(matrix.mid.data).max(initial=0), matrix.radius.data.max(initial=0))
    return -int(np.frexp(largest)[1])


def upper_bound(matrix: Enclosure) -> sparse.csr_array:
    """The matrix whose products are at least those of C."""
    return _bound(matrix, side=1)


def lower_bound(matrix: Enclosure) -> sparse.csr_array:
    """The matrix whose products are at most those of C."""
    return _bound(matrix, side=-1)


def _bound(matrix: Enclosure, side: int) -> sparse.csr_array:
    """Each entry moves towards the `side`, 1 or -1, by its radius and its share of the rounding."""
    power = exponent(matrix)
    result = matrix.mid
    mid = np.ldexp(result.data, power)
    radius = np.ldexp(matrix.radius.data, power)
    longest_row = int(np.diff(result.indptr).max())
    longest_column = int(np.bincount(result.indices, minlength=1).max())
    share = dot_error(max(longest_row, longest_column) + MORE_ROUNDINGS)
    move = rounded_up(radius + share * (abs(mid) + radius))  # t; it covers an underflow in ldexp
    result.data = mid + side * move
    result.data[abs(result.data) < FLOOR] = side * FLOOR  # which only moves it further
    return result
