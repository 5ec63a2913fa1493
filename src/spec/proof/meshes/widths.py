"""The widths of a mesh's cells, exactly."""

from fractions import Fraction
from itertools import pairwise

import numpy as np

from spec.basics.arguments import Floats
from spec.fem.mesh import Axis
from spec.proof.matrix.rounding import sums_may_be_flushed

MAX_BREAK = 2.0**1000  # up to which no difference of two floats overflows


def exact_widths(axis: Axis, count: int) -> list[Fraction]:
    """The widths of the first `count` cells."""
    breaks = [axis.exact_break(i) for i in range(count + 1)]
    return [right - left for left, right in pairwise(breaks)]


def width_range(axis: Axis) -> tuple[Fraction, Fraction]:
    """The least and the greatest width of a cell."""
    if axis.given is None:
        return axis.mean_width, axis.mean_width
    if isinstance(axis.given, list) or _is_out_of_range(axis.given):
        widths = exact_widths(axis, axis.cells)
        return min(widths), max(widths)
    return _range_of_differences(axis.given)


def _is_out_of_range(breaks: Floats) -> bool:
    return float(abs(breaks).max()) > MAX_BREAK or sums_may_be_flushed(breaks)


def _range_of_differences(breaks: Floats) -> tuple[Fraction, Fraction]:
    """By Knuth's two-sum, each difference is exactly `rounded + error`, and sorts as that pair."""
    left = breaks[:-1]
    right = breaks[1:]
    rounded = right - left
    from_left = rounded - right
    from_right = rounded - from_left
    error = (right - from_right) - (left + from_left)
    order = np.lexsort((error, rounded))
    least, greatest = (Fraction(rounded[i]) + Fraction(error[i]) for i in (order[0], order[-1]))
    return least, greatest
