"""Arb balls, each of which contains a true value. A comparison holds only for all their points."""

from collections.abc import Iterator
from contextlib import contextmanager
from fractions import Fraction
from threading import RLock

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


def ratio(value: Fraction | int) -> fmpq:
    return fmpq(value.numerator, value.denominator)


def ball(value: Fraction | int) -> arb:
    return arb(ratio(value))


@precision()
def midpoints(rows: Rows, columns: int | None = None) -> sparse.csr_array:
    """The nearest float matrix. It is an approximation, and proves nothing by itself."""
    i = [i for i, row in enumerate(rows) for _ in row]
    j = [j for row in rows for j in row]
    values = [float(arb(v)) for row in rows for v in row.values()]
    return sparse.csr_array((values, (i, j)), shape=(len(rows), columns or len(rows)), dtype=float)
