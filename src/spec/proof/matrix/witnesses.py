"""The "no" that one entry of S shows, from a ball that contains it."""

from math import isfinite

from flint import arb

from spec.proof import ProofError
from spec.proof.decision import Argument, Decision, NegativeEntry
from spec.proof.matrix.rounding import EPS, LEAST, flushing_loss


def refutation(argument: Argument, row: int, column: int, value: arb) -> Decision:
    """A "no" for the entry (`row`, `column`). Raises unless its ball `value` is negative."""
    if not (value.is_finite() and value < 0):
        raise ProofError(f"the entry ({row}, {column}) is {value}, which may not be negative")
    witness = in_floats(row, column, value)
    if isfinite(witness.error):
        return Decision(monotone=False, argument=argument, witness=witness)
    return Decision(monotone=False, argument=argument, huge_entry=value)


def in_floats(row: int, column: int, value: arb) -> NegativeEntry:
    """The entry whose interval contains the ball `value`."""
    middle = float(value)
    conversion = abs(middle) * EPS  # a float is within one last place of the ball's midpoint
    own_rounding = 1 + 4 * EPS  # of the radius, the sum and the product below
    error = (float(value.rad()) + conversion) * own_rounding + 2 * LEAST + flushing_loss()
    return NegativeEntry(int(row), int(column), middle, error)
