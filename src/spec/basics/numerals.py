"""Numbers in a verdict's text, each of which is true as printed.

A bound is rounded towards its safe side. An error covers the rounding of the value that it
belongs to. Any other number that lost digits says "about". They may have any size.
"""

from decimal import MAX_EMAX, MIN_EMIN, ROUND_CEILING, ROUND_HALF_EVEN, Context, Decimal
from fractions import Fraction

from spec.basics.arguments import Number

TYPED = 15  # digits: a decimal that has no more can be recovered from its float


def rounded(value: Number, digits: int, direction: str = ROUND_HALF_EVEN) -> Decimal:
    """The `value` to so many significant `digits`, in one of `decimal`'s directions."""
    numerator, denominator = value.as_integer_ratio()
    context = Context(digits, direction, MIN_EMIN, MAX_EMAX)
    return context.divide(Decimal(numerator), Decimal(denominator))


def text(number: Decimal) -> str:
    """All digits of the `number` but its trailing zeros, in the style of %g."""
    if number == 0:
        return "0"
    if -4 <= number.adjusted() < 6:
        return _without_trailing_zeros(f"{number:f}")
    significand, _, exponent = f"{number:e}".partition("e")
    return f"{_without_trailing_zeros(significand)}e{int(exponent):+03d}"


def _without_trailing_zeros(digits: str) -> str:
    return digits.rstrip("0").rstrip(".") if "." in digits else digits


def distance(shown: Decimal, value: Number) -> Fraction:
    """How far the printed number is from the `value`, exactly."""
    return abs(Fraction(shown) - Fraction(value))


def widened(error: float, *pairs: tuple[Decimal, float]) -> str:
    """An `error` that holds for the value in each (shown, value), made to hold for the shown."""
    in_print = max(distance(shown, value) for shown, value in pairs)
    return text(rounded(Fraction(error) + in_print, 1, ROUND_CEILING))


def about(value: Number, digits: int = 6) -> str:
    """The `value` as one would type it; or else "about", and so many of its `digits`."""
    typed = rounded(value, TYPED)
    if value in (Fraction(typed), float(typed)):  # as the shell reads it, or as Python does
        return text(typed)
    return f"about {text(rounded(value, digits))}"
