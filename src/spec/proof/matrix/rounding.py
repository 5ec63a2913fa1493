"""What floats may lose. Every allowance in `proof/` is built from these.

The model is that of IEEE doubles. An operation returns its exact result times 1 + d with
|d| <= UNIT; or, if it underflows, is off by at most LEAST / 2; or is not finite. A dot product
may be summed in any order. No bound is used unless it, and what it bounds, are finite.
`ldexp` may be off by all of LEAST, since on Windows it can truncate.

A process may also *flush*: it takes any number below 2^-1022 for zero, so that an underflow loses
up to that much. TINY always covers this, and each smaller allowance adds `flushing_loss()`.
"""

from math import nextafter

import numpy as np

from spec.basics import flushing
from spec.basics.arguments import Floats

UNIT = 2.0**-53  # the relative error of one rounding
EPS = 2 * UNIT  # one unit in the last place
LEAST = nextafter(0, 1)  # the least positive float, 2^-1074

# A sum has fewer than 2^31 terms, and (1 - UNIT)^(2^32) * SLACK > 1.
SLACK = 1 + 2.0**-20

# Each of those terms may be flushed, and so may its addition. And 2^32 * 2^-1022 < TINY.
TINY = 2.0**-980

# A float of this size or more is a multiple of 2^-1022. So is any sum of them, rounded or not.
_SUMS_STAY_NORMAL = 2.0**-970


def dot_error(terms: int | np.ndarray) -> Floats:
    """The share of |x| . |y| by which a float dot product of so many `terms` may be off.

    A term passes through one product and at most `terms` - 1 sums. So the share is at most
    (1 + UNIT)^terms - 1, which is below terms * UNIT * SLACK. Underflow comes on top.
    """
    return np.asarray(terms * UNIT * SLACK)


def rounded_up(bound: Floats) -> Floats:
    """At least the exact value of a float `bound` that is a sum of products of numbers >= 0."""
    return (bound + TINY) * SLACK


def flushing_loss() -> float:
    """At least what eight operations may lose by flushing; so zero, if the process does not."""
    return 8 * flushing.LEAST_NORMAL if flushing.is_on() else 0.0


def sums_may_be_flushed(values: Floats) -> bool:
    """Whether a sum or a difference of these `values` may be taken for zero, though it is not."""
    return flushing.is_on() and bool(((values != 0) & (abs(values) < _SUMS_STAY_NORMAL)).any())
