"""The signs of S = A^-1 R, read from a float inverse and its error bounds."""

import numpy as np
from flint import arb
from numpy.typing import NDArray

from spec.basics.arguments import Floats, Indices, Mask
from spec.basics.memory import require_memory
from spec.proof.arithmetic import Rows, precision
from spec.proof.decision import Argument, Decision, Obstacle, undecided
from spec.proof.matrix import witnesses
from spec.proof.matrix.enclosure import Enclosure, row_numbers
from spec.proof.matrix.float_inverse import FloatInverse
from spec.proof.matrix.rounding import flushing_loss

BYTES = 64  # for each entry of S, at the peak
CORRECTIONS = 4  # each gains about as many digits as X has right
UNSETTLED = undecided(Obstacle.TINY_ENTRIES)


class FloatSigns:
    """Works on D A and D R C, for diagonal matrices of powers of two. That changes no sign of S.

    D tames penalty terms, and C keeps the products in range. May raise LinAlgError.

    Args:
        left: A.
        right: R.
    """

    def __init__(self, left: Enclosure, right: Enclosure) -> None:
        size, width = right.shape
        require_memory(BYTES * size * max(size, width), f"the inverse for {size:,} unknowns")
        if not right.is_finite:
            raise np.linalg.LinAlgError("the entries are out of the range of floats")
        rows = left.row_exponents()
        self._columns = _column_exponents(right, rows)
        self._left = left.scaled(rows, np.zeros(size, dtype=int))
        self._right = right.scaled(rows, self._columns)
        self.inverse = FloatInverse(self._left)
        self._may_be_nonzero: Mask = self.inverse.reachable @ right.pattern > 0
        self._open_columns: Indices = np.arange(width)

    def by_bounds(self) -> Decision:
        """The decision, if the error bounds settle every sign or show a negative entry."""
        error = self.inverse.normwise_error()
        decision = self._read(*self.inverse.product(self._right, error))
        if decision.is_decided:
            return decision
        share = self.inverse.relative_error()
        if share == np.inf:
            return decision
        relative = np.nextafter(share * abs(self.inverse.x), np.inf) + flushing_loss()
        error = np.minimum(error, relative)
        return self._read(*self.inverse.product(self._right, error))

    @precision()
    def by_refinement(self, most_columns: int) -> Decision:
        """The decision, from refining at most so many of the columns that `by_bounds` left open."""
        right = self._right.rows()
        for column in self._open_columns[:most_columns].tolist():
            values = refined(self._left.rows(), self.inverse, [r.get(column, 0) for r in right])
            rows = np.flatnonzero(self._may_be_nonzero[:, column]).tolist()
            negative = [row for row in rows if values[row] < 0]
            if negative:
                row = negative[0]
                return self._no(row, column, values[row], Argument.REFINEMENT)
            if not all(values[row] > 0 for row in rows):
                return UNSETTLED
        if len(self._open_columns) > most_columns:
            return UNSETTLED
        return Decision(monotone=True, argument=Argument.REFINEMENT)

    def _read(self, values: Floats, error: Floats) -> Decision:
        """The decision, given that each entry of the scaled S is within `error` of `values`."""
        negative = values < -error
        if negative.any():
            row, column = self._most_negative(np.where(negative, values, 0))
            entry = arb(values[row, column], error[row, column])
            return self._no(row, column, entry, Argument.FLOAT_BOUNDS)
        in_doubt = self._may_be_nonzero & ~(values > error)
        if not in_doubt.any():
            return Decision(monotone=True, argument=Argument.FLOAT_BOUNDS)
        columns = np.flatnonzero(in_doubt.any(axis=0))
        self._open_columns = columns[np.argsort(values.min(axis=0)[columns])]  # likely "no" first
        return UNSETTLED

    def _most_negative(self, values: Floats) -> tuple[int, int]:
        """The place of the least of these values <= 0, once the columns' scaling is undone."""
        column = int(np.argmax(np.log2(-values.min(axis=0)) - self._columns))
        return int(np.argmin(values[:, column])), column

    @precision()
    def _no(self, row: int, column: int, scaled: arb, argument: Argument) -> Decision:
        value = scaled * arb(2) ** -int(self._columns[column])
        return witnesses.refutation(argument, row, column, value)


@precision()
def refined(rows: Rows, inverse: FloatInverse, load: list[arb]) -> list[arb]:
    """Balls that contain A^-1 `load`, to about 50 digits, for the matrix A with these `rows`.

    For any x, the error is A^-1 r with r = load - A x; `inverse` bounds each row of A^-1.
    """
    x = [arb(0)] * len(rows)
    for _ in range(CORRECTIONS):
        correction = inverse.x @ [float(r) for r in _residual(rows, x, load)]
        x = [(value + more).mid() for value, more in zip(x, correction.tolist(), strict=True)]
    total = sum((abs(r) for r in _residual(rows, x, load)), arb(0))
    error = arb(0, total.upper())
    return [v + error * bound for v, bound in zip(x, inverse.row_bounds.tolist(), strict=True)]


def _residual(rows: Rows, x: list[arb], load: list[arb]) -> list[arb]:
    images = (sum((x[j] * entry for j, entry in row.items()), arb(0)) for row in rows)
    return [wanted - image for wanted, image in zip(load, images, strict=True)]


def _column_exponents(matrix: Enclosure, rows: NDArray[np.integer]) -> NDArray[np.integer]:
    """The powers of two that bring each column close to 1, once row i has 2^`rows`[i]."""
    mid = matrix.mid
    exponents = np.frexp(np.maximum(abs(mid.data), matrix.radius.data))[1] + rows[row_numbers(mid)]
    largest = np.full(matrix.shape[1], exponents.min(initial=0))
    np.maximum.at(largest, mid.indices, exponents)
    return -largest
