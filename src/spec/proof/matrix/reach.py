"""The lowest and the highest output of S = A^-1 R, over all inputs in [0, 1].

Output i ranges from the sum of the negative entries of row i of S to that of its positive ones.
For any row vector z, put r = e_i - z A, and let p be the float product z R. Then

    row i of S  =  p  +  (z R - p)  +  r S.                                             (*)

`tally.py` keeps a few numbers of each p, with `residual` >= |r|_1 and `rounding` >= |z R - p|_1.
If every residual is below 1, then A is nonsingular, and each bound below follows from (*).
"""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from fractions import Fraction

import numpy as np
from flint import arb

from spec.basics.arguments import Floats
from spec.proof.arithmetic import precision
from spec.proof.decision import Argument, Decision, Extremes, Obstacle, all_hold, undecided
from spec.proof.matrix import witnesses
from spec.proof.matrix.evidence import InverseRows
from spec.proof.matrix.question import Question
from spec.proof.matrix.rounding import rounded_up
from spec.proof.matrix.tally import Tally

MAX_RESIDUAL = 0.5  # so that 1 minus a residual is rounded by a small share of itself


@dataclass(frozen=True)
class Enclosed:
    """What the rows show."""

    reach: Extremes
    floor: float  # at most the true lowest value, and often far closer to it than the error
    decision: Decision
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
    reach = Extremes(lowest, highest, error)
    floor = _floor(tally, errors)
    decision = _yes(question, floor, least_highest=Fraction(highest) - Fraction(error))
    if not decision.is_decided:
        decision = _no(question, reach, tally, errors)
    rows = int(tally.negative.argmin()), int(tally.positive.argmax())
    return Enclosed(reach, floor, decision, rows)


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


def _yes(question: Question, floor: float, least_highest: Fraction) -> Decision:
    """A "yes" if the `floor` is 0, or is within the tolerance; and else "undecided"."""
    m_matrix = all_hold(question.left.is_z_matrix, None)
    if floor == 0:
        m_matrix = question.left.is_z_matrix if question.takes_loads else m_matrix
        return Decision(monotone=True, argument=Argument.ROWS, m_matrix=m_matrix)
    if not (np.isfinite(floor) and least_highest > 0):
        return undecided()
    share = -Fraction(floor) / least_highest
    if share > question.tolerance:
        return undecided()
    argument = Argument.ROWS_WITHIN_TOLERANCE
    return Decision(monotone=True, argument=argument, m_matrix=m_matrix, share=share)


def _no(question: Question, reach: Extremes, tally: Tally, errors: Floats) -> Decision:
    """A "no" if the lowest value is past the tolerance by more than its error, which is > 0."""
    error = Fraction(reach.error)
    share = -(Fraction(reach.lowest) + error) / (Fraction(reach.highest) + error)
    if share <= question.tolerance:
        m_matrix = all_hold(question.left.is_z_matrix, None)
        return undecided(Obstacle.AT_THE_TOLERANCE, m_matrix=m_matrix)
    row = int(tally.least.argmin())
    column = int(tally.least_column[row])
    with precision():
        entry = arb(tally.least[row], errors[row]) / question.unit(column)
    decision = Decision(monotone=False, argument=Argument.ROWS)
    if entry.is_finite() and entry < 0:
        decision = witnesses.refutation(Argument.ROWS, row, column, entry)
    if question.tolerance > 0:
        decision = replace(decision, share=share)
    return question.numbered(question.refutation(decision))
