"""A quick guess, in floats, at whether a time step is safe. It only guides a search."""

from enum import Enum, auto

import numpy as np

from spec.proof.matrix.question import Question
from spec.questions.inquiry import float_tolerance
from spec.search.matrix import samples
from spec.search.matrix.samples import Sample
from spec.search.matrix.solves import Solver

LOOK_NEARBY = 8000  # unknowns, from which a few small problems are tried before the whole


class Guess(Enum):
    SAFE = auto()
    TOO_SHORT = auto()  # negative beside the source of an input
    TOO_LONG = auto()  # negative at the source itself, or unstable


@np.errstate(all="ignore")
def screen(question: Question) -> Guess:
    """Whether the step of the `question` looks safe, too short or too long, from sampled rows."""
    if not question.has_floats:
        return Guess.TOO_SHORT  # 1 / dt is out of range
    left = question.left.mid
    right = question.data.mid
    solver = Solver(left)
    if question.size > LOOK_NEARBY:
        guess = _guess(samples.sample_nearby(left, right), question)
        if guess is not Guess.SAFE and not _may_be_unstable(solver):
            return guess
        if not solver.is_direct:
            return guess
    guess = _guess([samples.sample(solver, right)], question)
    if guess is Guess.TOO_SHORT and not _has_positive_pivots(solver):
        return Guess.TOO_LONG
    return guess


def _guess(sampled: list[Sample], question: Question) -> Guess:
    tolerance = float_tolerance(question)
    if all(sample.lowest >= -tolerance * sample.highest for sample in sampled):
        return Guess.SAFE
    if any(sample.negative_at_source or np.isnan(sample.lowest) for sample in sampled):
        return Guess.TOO_LONG
    return Guess.TOO_SHORT


def _may_be_unstable(solver: Solver) -> bool:
    """Whether constants have a negative energy, as under a reaction that makes values grow."""
    return bool(solver.matrix.sum() < -1e-12 * solver.size.sum())


def _has_positive_pivots(solver: Solver) -> bool:
    """Whether A's pivots are positive, as for a short step. Past that, a mode changes its sign."""
    factors = solver.factors
    if factors is None:
        return False
    were_exchanged = (factors.perm_r != factors.perm_c).any()
    return bool(were_exchanged or (factors.U.diagonal() > 0).all())
