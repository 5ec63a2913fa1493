"""What floats may lose. Every allowance in `proof/` is built from these.

The model is that of IEEE doubles. An operation returns its exact result times 1 + d with
|d| <= UNIT; or, if it underflows, is off by at most LEAST / 2; or is not finite. A dot product
may be summed in any order. No bound is used unless it, and what it bounds, are finite.
"""

import numpy as np

from spec.arguments import Floats

UNIT = 2.0**-53  # the relative error of one rounding
EPS = 2 * UNIT  # one unit in the last place
LEAST = 2.0**-1074  # the least positive float

# A sum has fewer than 2^31 terms, and (1 - UNIT)^(2^32) * SLACK > 1.
SLACK = 1 + 2.0**-20

# Each of those terms loses at most LEAST to underflow, and 2^31 * LEAST < TINY.
TINY = 2.0**-1000


def dot_error(terms: int | np.ndarray) -> Floats:
    """The share of |x| . |y| by which a float dot product of so many `terms` may be off.

    A term passes through one product and at most `terms` - 1 sums. So the share is at most
    (1 + UNIT)^terms - 1, which is below terms * UNIT * SLACK. Underflow comes on top.
    """
    return np.asarray(terms * UNIT * SLACK)


def rounded_up(bound: Floats) -> Floats:
    """At least the exact value of a float `bound` that is a sum of products of numbers >= 0."""
    return (bound + TINY) * SLACK
