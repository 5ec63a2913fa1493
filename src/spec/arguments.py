"""Argument checks, shared so that the same mistake always gets the same message."""

import math
import os
from fractions import Fraction
from numbers import Integral, Rational
from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Number = int | float | Fraction


def positive_integer(value: object, name: str) -> int:
    if isinstance(value, bool) or not isinstance(value, Integral):
        raise TypeError(f"{name} must be an integer, got {value!r}")
    if int(value) < 1:
        raise ValueError(f"{name} must be at least 1, got {value}")
    return int(value)


def exact(value: Any, name: str) -> Fraction:
    """The value as a fraction. A float stands for its binary value: nothing is rounded."""
    if isinstance(value, Rational):
        return Fraction(int(value.numerator), int(value.denominator))
    if not hasattr(value, "as_integer_ratio"):
        raise TypeError(f"{name} must be an int, a Fraction or a float, got {value!r}")
    if value != value or abs(value) == math.inf:
        raise ValueError(f"{name} must be finite, not NaN or infinite: got {value}")
    return Fraction(*value.as_integer_ratio())


def require_memory(size: int, task: str) -> None:
    """Refuse a task of `size` bytes that this machine cannot hold, before it starts."""
    try:
        limit = os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES")
    except (AttributeError, ValueError):  # Windows has no sysconf
        limit = 64 * 10**9
    if size > limit:
        raise ValueError(
            f"{task} is too large: it needs about {size // 10**9:,} GB, "
            f"and the limit is this machine's memory, {limit // 10**9} GB"
        )
