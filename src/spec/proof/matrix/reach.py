"""The lowest and the highest output of S = A^-1 R, over all inputs in [0, 1].

Output i ranges from the sum of the negative entries of row i of S to that of its positive ones.
For any row vector z, put r = e_i - z A; then that row is z R + r S. So if every row has a z with
|r|_1 <= p < 1, then A is nonsingular, |S|_inf <= max |z R|_1 / (1 - p), and each of the row's two
sums is within |r|_1 |S|_inf of that of z R.

The same holds entry by entry, with the largest entry of |S| in place of its norm. So an entry of
z R that is well above |r|_1 is truly positive, and only the others can add to the negative sum.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction

import numpy as np
from flint import arb

from spec.arguments import Floats
from spec.proof.arithmetic import precision
from spec.proof.matrix.evidence import InverseRows
from spec.proof.matrix.question import Question
from spec.proof.matrix.rounding import rounded_up
from spec.proof.matrix.tally import Tally
from spec.proof.verdict import Method, Reach, Verdict, all_hold

MAX_RESIDUAL = 0.5  # p, so that 1 - p is rounded by a small share of itself
HOW = "by an enclosure of every row"


@dataclass(frozen=True)
class Enclosed:
    """What the rows show."""

    reach: Reach
    floor: float  # at most the true lowest value, and often far closer to it than the error
    verdict: Verdict


@np.errstate(all="ignore")
def check(question: Question, batches: Iterable[InverseRows]) -> Enclosed | None:
    """The reach and the answer; or None, unless the `batches` have a good z for every row."""
    if not (question.left.is_finite and question.data.is_finite):
        return None
    tally = Tally(question)
    for batch in batches:
        tally.add(batch)
    residual = tally.residual.max()
    if not residual < MAX_RESIDUAL:  # or is NaN
        return None
    norm = rounded_up((tally.positive - tally.negative + 2 * tally.rounding).max() / (1 - residual))
    errors = rounded_up(tally.residual * norm + tally.rounding)
    lowest = float(tally.negative.min())
    highest = float(tally.positive.max())
    if not np.isfinite([lowest, highest, errors.max()]).all():
        return None
    reach = Reach(lowest, highest, float(errors.max()), question.is_steady)
    floor = _floor(tally, errors)
    verdict = _yes(question, floor, least_highest=Fraction(highest) - Fraction(errors.max()))
    if not verdict.is_decided:
        verdict = _no(question, reach, tally, errors)
    return Enclosed(reach, floor, verdict)


def _floor(tally: Tally, errors: Floats) -> float:
    """At most the negative sum of every row of S, whose sums have these `errors`."""
    largest_entry = (tally.largest + tally.rounding).max() / (1 - tally.residual.max())
    entry_errors = rounded_up(tally.residual * rounded_up(largest_entry) + tally.rounding)
    others_are_positive = tally.threshold >= entry_errors
    from_doubtful = rounded_up(tally.doubtful * entry_errors + tally.rounding)
    below = np.where(others_are_positive, np.minimum(errors, from_doubtful), errors)
    floors = np.nextafter(tally.negative - below, -np.inf)
    floors[others_are_positive & (tally.doubtful == 0)] = 0
    return float(floors.min())


def _yes(question: Question, floor: float, least_highest: Fraction) -> Verdict:
    """A "yes" if the `floor` is 0, or is within the tolerance; and else "undecided"."""
    m_matrix = all_hold(question.left.is_z_matrix, None)
    if floor == 0:
        m_matrix = question.left.is_z_matrix if question.takes_loads else m_matrix
        reason = f"{question.subject} is non-negative, {HOW}"
        return Verdict(monotone=True, reason=reason, m_matrix=m_matrix, method=Method.ROWS)
    if np.isfinite(floor) and Fraction(floor) >= -question.tolerance * least_highest:
        reason = f"nothing falls below {_limit(question)}, {HOW}"
        return Verdict(monotone=True, reason=reason, m_matrix=m_matrix, method=Method.TOLERANCE)
    return Verdict(None, "the rows do not show a yes")


def _no(question: Question, reach: Reach, tally: Tally, errors: Floats) -> Verdict:
    """A "no" if the lowest value is past the tolerance by more than the `errors`."""
    error = Fraction(errors.max())
    if Fraction(reach.lowest) + error >= -question.tolerance * (Fraction(reach.highest) + error):
        reason = "the lowest value is within its error of the limit"
        return Verdict(None, reason, all_hold(question.left.is_z_matrix, None))
    reason = f"{question.subject} has a negative entry, {HOW}"
    if question.tolerance > 0:
        reason = f"some value falls below {_limit(question)}, {HOW}"
    row = int(tally.least.argmin())
    column = int(tally.least_column[row])
    with precision():
        entry = arb(tally.least[row], errors[row]) / question.unit(column)
    verdict = Verdict(monotone=False, reason=reason, method=Method.ROWS)
    if entry.is_finite() and entry < 0:
        verdict = Verdict.negative(reason, row, column, entry, Method.ROWS)
    return question.numbered(question.refutation(verdict))


def _limit(question: Question) -> str:
    return f"-{float(question.tolerance):g} times the highest value"
