"""The two rational parts of a number of Q(√5)."""

from flint import fmpq
from sympy.polys.polyclasses import ANP


def parts(value: ANP) -> tuple[fmpq, fmpq]:
    """The rationals a and b of a + b√5."""
    b, a = (fmpq(int(p.numerator), int(p.denominator)) for p in [0, 0, *value.to_list()][-2:])
    return a, b
