"""Calls of BLAS are judged by their values, and never by the flags that they leave.

Apple's Accelerate sets those of overflow, of division by zero and of an invalid value in products
that are right (numpy's issues 28687 and 29820). numpy would warn of them, or raise.
"""

import numpy as np


def without_flags() -> np.errstate:
    """A context, or a decorator, in which numpy takes no notice of any flag."""
    return np.errstate(all="ignore")
