"""The lowest and the highest output of S = A^-1 R, over all inputs in [0, 1].

Output i ranges from the sum of the negative entries of row i of S to that of its positive ones.
For any row vector z, put r = e_i - z A, and let p be the float product z R. Then

    row i of S  =  p  +  (z R - p)  +  r S.                                             (*)

`tally.py` keeps a few numbers of each p, with `residual` >= |r|_1 and `rounding` >= |z R - p|_1.
If every residual is below 1, then A is nonsingular, and each bound below follows from (*).
"""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from decimal import ROUND_CEILING, ROUND_FLOOR
from fractions import Fraction

import numpy as np
from flint import arb

from spec.basics import numerals
from spec.basics.arguments import Floats
from spec.proof.arithmetic import precision
from spec.proof.matrix.evidence import InverseRows
from spec.proof.matrix.question import Question
from spec.proof.matrix.rounding import rounded_up
from spec.proof.matrix.tally import Tally
from spec.proof.verdict import Method, Reach, Verdict, all_hold

MAX_RESIDUAL = 0.5  # so that 1 minus a residual is rounded by a small share of itself
HOW = "by an enclosure of every row"


@dataclass(frozen=True)
class Enclosed:
    """What the rows show."""

    reach: Reach
    floor: float  # at most the true lowest value, and often far closer to it than the error
    verdict: Verdict
    rows: tuple[int, int] = (0, 0)  # where the lowest and the highest value of p are


@np.errstate(all="ignore")
def check(question: Question, batches: Iterable[InverseRows]) -> Enclosed | None:
    """The reach and the answer; or None, unless the `batches` have a good z for every row."""
    if not question.has_floats:
        return None
    tally = Tally(question)
    for batch in batches:
        tally.add(batch)
    if not tally.residual.max() < MAX_RESIDUAL:  # or is NaN
        return None
    errors = _sum_errors(tally)
    lowest = float(tally.negative.min())
    highest = float(tally.positive.max())
    error = float(errors.max())
    if not np.isfinite([lowest, highest, error]).all():
        return None
    reach = Reach(lowest, highest, error, question.is_steady)
    floor = _floor(tally, errors)
    verdict = _yes(question, floor, least_highest=Fraction(highest) - Fraction(error))
    if not verdict.is_decided:
        verdict = _no(question, reach, tally, errors)
    rows = int(tally.negative.argmin()), int(tally.positive.argmax())
    return Enclosed(reach, floor, verdict, rows)


def _errors(tally: Tally, sizes: Floats) -> Floats:
    """For each row, at least `rounding` + |r S|, in the 1-norm or in the maximum norm.

    `sizes` must be at least each |z R| in that norm. Let m be the largest norm of a row of S.
    Then |r S| <= |r|_1 m, and by (*), m <= max sizes + m max |r|_1.
    """
    largest_row = rounded_up(sizes.max() / (1 - tally.residual.max()))  # at least m
    return rounded_up(tally.residual * largest_row + tally.rounding)


def _sum_errors(tally: Tally) -> Floats:
    """For each row of S, how far its two sums, or any one entry, can be from those of p.

    None of these changes by more than the row does, in the 1-norm.
    """
    return _errors(tally, sizes=tally.positive - tally.negative + 2 * tally.rounding)


def _entry_errors(tally: Tally) -> Floats:
    """For each row of S, how far one entry can be from that of p. This is often far smaller."""
    return _errors(tally, sizes=tally.largest + tally.rounding)


def _floor(tally: Tally, sum_errors: Floats) -> float:
    """At most the negative sum of every row of S."""
    entry_errors = _entry_errors(tally)

    # An entry of p that is above its error is positive in S too. If the threshold is at least
    # that error, this leaves only the doubtful entries to be negative.
    others_are_positive = tally.threshold >= entry_errors

    # Each of those is at most its error below that of p, and their float sum was rounded.
    from_doubtful = rounded_up(tally.doubtful * entry_errors + tally.rounding)

    below = np.where(others_are_positive, np.minimum(sum_errors, from_doubtful), sum_errors)
    floors = np.nextafter(tally.negative - below, -np.inf)  # the subtraction may round up
    floors[others_are_positive & (tally.doubtful == 0)] = 0  # no entry can be negative
    return float(floors.min())


def _yes(question: Question, floor: float, least_highest: Fraction) -> Verdict:
    """A "yes" if the `floor` is 0, or is within the tolerance; and else "undecided"."""

    def is_within(share: Fraction) -> bool:
        return bool(np.isfinite(floor)) and Fraction(floor) >= -share * least_highest

    m_matrix = all_hold(question.left.is_z_matrix, None)
    if floor == 0:
        m_matrix = question.left.is_z_matrix if question.takes_loads else m_matrix
        reason = f"{question.subject} is non-negative, {HOW}"
        return Verdict(monotone=True, reason=reason, m_matrix=m_matrix, method=Method.ROWS)
    if is_within(question.tolerance):
        reason = f"nothing falls below {_limit(question, is_within, ROUND_CEILING)}, {HOW}"
        return Verdict(monotone=True, reason=reason, m_matrix=m_matrix, method=Method.TOLERANCE)
    return Verdict(None, "the rows do not show a yes")


def _no(question: Question, reach: Reach, tally: Tally, errors: Floats) -> Verdict:
    """A "no" if the lowest value is past the tolerance by more than the `errors`."""

    def is_past(share: Fraction) -> bool:
        error = Fraction(errors.max())
        return Fraction(reach.lowest) + error < -share * (Fraction(reach.highest) + error)

    if not is_past(question.tolerance):
        reason = "the lowest value is within its error of the limit"
        return Verdict(None, reason, all_hold(question.left.is_z_matrix, None))
    reason = f"{question.subject} has a negative entry, {HOW}"
    if question.tolerance > 0:
        reason = f"some value falls below {_limit(question, is_past, ROUND_FLOOR)}, {HOW}"
    row = int(tally.least.argmin())
    column = int(tally.least_column[row])
    with precision():
        entry = arb(tally.least[row], errors[row]) / question.unit(column)
    verdict = Verdict(monotone=False, reason=reason, method=Method.ROWS)
    if entry.is_finite() and entry < 0:
        verdict = Verdict.negative(reason, row, column, entry, Method.ROWS)
    return question.numbered(question.refutation(verdict))


def _limit(question: Question, holds: Callable[[Fraction], bool], safe_side: str) -> str:
    """The tolerance in words, with digits for which the statement still `holds`."""
    share = numerals.rounded(question.tolerance, numerals.TYPED)
    if not holds(Fraction(share)):
        share = numerals.rounded(question.tolerance, numerals.TYPED, safe_side)
    return f"-{numerals.text(share)} times the highest value"
