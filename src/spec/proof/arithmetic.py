"""Arb balls, each of which contains a true value. A comparison holds only for all their points."""

import functools
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from fractions import Fraction
from threading import RLock
from typing import TYPE_CHECKING

from flint import arb, ctx, fmpq
from scipy import sparse

BITS = 256
Rows = list[dict[int, arb | fmpq]]  # of a sparse matrix: for each row, its entries by column
_TURN = RLock()


@contextmanager
def precision(bits: int = BITS) -> Iterator[None]:
    """Wraps all ball arithmetic. FLINT has one precision for the process, so threads take turns."""
    with _TURN, ctx.workprec(bits):
        yield


if TYPE_CHECKING:
    from functools import cached_property as cached_property
else:

    def cached_property(method):
        """Python's own, without the lock that it has in 3.11, which could deadlock with ours."""
        result = functools.cached_property(method)
        result.lock = nullcontext()
        return result


def ratio(value: Fraction | int) -> fmpq:
    """A number as FLINT's exact rational."""
    return fmpq(value.numerator, value.denominator)


def ball(value: Fraction | int) -> arb:
    """A ball that contains the number."""
    return arb(ratio(value))


@precision()
def midpoints(rows: Rows) -> sparse.csr_array:
    """The nearest float matrix, which is square. It proves nothing by itself."""
    row_numbers = [i for i, row in enumerate(rows) for _ in row]
    column_numbers = [j for row in rows for j in row]
    values = [float(arb(value)) for row in rows for value in row.values()]
    shape = (len(rows), len(rows))
    return sparse.csr_array((values, (row_numbers, column_numbers)), shape=shape, dtype=float)
