"""Argument checks, shared so that the same mistake always gets the same message."""

from fractions import Fraction
from numbers import Integral, Rational

import numpy as np
from numpy.typing import NDArray

from spec.basics import flushing

Floats = NDArray[np.float64]
Indices = NDArray[np.intp]
Mask = NDArray[np.bool_]
Number = int | float | Fraction


def positive_integer(value: object, name: str) -> int:
    """The value of the argument with this `name`, as an int."""
    if isinstance(value, bool) or not isinstance(value, Integral):
        raise TypeError(f"{name} must be an integer, got {value!r}")
    if int(value) < 1:
        raise ValueError(f"{name} must be at least 1, got {value}")
    return int(value)


def exact(value: object, name: str) -> Fraction:
    """The value as a fraction. A float stands for its binary value: nothing is rounded."""
    if isinstance(value, Rational):
        return Fraction(int(value.numerator), int(value.denominator))
    if not hasattr(value, "as_integer_ratio"):
        raise TypeError(f"{name} must be an int, a Fraction or a float, got {value!r}")
    flushing.check_readable(value, name)
    try:
        return Fraction(*value.as_integer_ratio())
    except (ValueError, OverflowError):
        raise ValueError(f"{name} must be finite, not NaN or infinite: got {value}") from None


def non_negative(value: object, name: str) -> Fraction:
    """The `value` as a Fraction. If it is negative, the error has this `name`."""
    result = exact(value, name)
    if result < 0:
        raise ValueError(f"{name} must not be negative, got {value}")
    return result


def unit_interval(value: object, name: str) -> Fraction:
    """The `value` as a Fraction. If it is not from 0 to 1, the error has this `name`."""
    result = exact(value, name)
    if not 0 <= result <= 1:
        raise ValueError(f"{name} must be from 0 to 1, got {value}")
    return result
