"""Rounds flint's fractions to floats, which python-flint 0.8 does not do itself."""

from flint import fmpq


def rounded(value: fmpq) -> float:
    return int(value.p) / int(value.q)
