"""After a "no": the nearest time step that is safe. Floats search, and a checker confirms."""

from collections.abc import Callable
from fractions import Fraction
from math import inf, sqrt

import numpy as np

from spec.basics.arguments import Floats
from spec.basics.numerals import rounded, text
from spec.basics.terminal import progress
from spec.proof.decision import Decision
from spec.proof.matrix.question import Question
from spec.proof.meshes.question import MeshQuestion
from spec.questions import routes
from spec.questions.advice import growth, runs, safe_steps, tolerance
from spec.questions.advice.notes import Kind, Note
from spec.questions.advice.screen import Guess, screen
from spec.questions.inquiry import LONGEST, QUICK, Inquiry
from spec.questions.verdict import Verdict

SHORTEST = 1e-290
MAX_SCREENS = 30
LEAPS = (3.9, 15, 230, 5e4)  # by which the search moves out, until it has passed a safe step
FINE = 1.005  # the ratio to which the nearest safe step of a small problem is narrowed down
COARSE = 1.03  # and that of a larger one
CLOSE = 1.1  # the ratio to which it is narrowed down by verification, if the floats erred
RETREATS = (1, 1.02, 1.08, 1.18, 1.5, 3, 20)  # from the floats' step, until one is verified
QUARTER = 1.25


class StepSearch:
    """The search around a step that is not safe.

    Args:
        at: gives the same question for another time step.
        dt: the step that is not safe.
        scales: the least and the greatest M_ii / K_ii, near which safe steps tend to lie.

    Attributes:
        too_long: whether the search goes towards shorter steps.
        some_undecided: whether a step looked safe, but could not be verified.
    """

    def __init__(
        self, at: Callable[[Fraction], Question], dt: Fraction, scales: tuple[float, float]
    ) -> None:
        self.too_long = False
        self.some_undecided = False
        self._at = at
        self._exact_dt = dt
        self._dt = float(min(max(dt, Fraction(SHORTEST)), Fraction(LONGEST)))
        self._scales = scales
        question = at(dt)
        self._is_small = question.size <= QUICK
        self._is_exact = question.tolerance == 0
        self._passing = tolerance.passing(question)
        self._may_work_hard = True
        self._nearly_safe = ""  # an undecided step whose values are bounded, in words
        self._not_offered = ""  # a safe step that amplifies too much, in words
        self._show: Callable[[int, int], None] = lambda _done, _total: None
        self._tried = 0

    def nearest(self, refutation: Verdict, known: float = inf) -> float | None:
        """A verified step near the nearest safe one that amplifies about as its equation; or None.

        Args:
            refutation: the "no" for dt.
            known: a longer step that a theorem shows to be safe. None is returned if that is
                within a quarter of the nearest.
        """
        with progress("steps tried") as self._show:
            if known < inf:
                step = self._shorter_than(known / QUARTER)
            else:
                self.too_long = self._is_too_long(refutation)
                low, high = (0.0, self._dt) if self.too_long else (self._dt, inf)
                step = self._bisect(low, high, safe=None)
            verified = None if step is None else self._verified_near(step, limit=known / CLOSE)
            return None if verified is None else self._away_from_the_pole(verified)

    def _away_from_the_pole(self, step: float) -> float | None:
        """The verified `step`; but if that amplifies far too much, a shorter one or None."""
        excess = growth.excess(self._at(Fraction(step)))
        if excess is None:
            return step
        shorter = _rounded(step * excess.share)
        if self._is_verified(shorter, work_hard=True):
            return shorter
        self._not_offered = (
            f"no time step is offered: dt = {step:g} passes, but its run grows about "
            f"{text(rounded(excess.of_the_step, 2))}-fold per step, where the equation grows "
            f"{text(rounded(excess.of_the_equation, 2))}-fold"
        )
        return None

    def _shorter_than(self, step: float) -> float | None:
        if step <= self._dt or self._screen(step) is not Guess.SAFE:
            return None
        return self._bisect(self._dt, step, safe=step)

    def _is_too_long(self, refutation: Verdict) -> bool:
        guess = self._screen(self._dt)
        if guess is not Guess.SAFE:
            return guess is Guess.TOO_LONG
        entry = refutation.witness or refutation.counterexample  # which the sample missed
        return entry is not None and entry.row == entry.column

    def _bisect(self, low: float, high: float, safe: float | None) -> float | None:
        """The step between `low` and `high` that looks safe and is nearest to dt."""
        least, greatest = self._scales
        leaps = iter(LEAPS)
        for _ in range(MAX_SCREENS):
            if high == inf:
                step = max(low * next(leaps, inf), 1.9 * greatest)
            elif low == 0:
                step = min(high / next(leaps, inf), 0.9 * least)
            else:
                step = sqrt(low) * sqrt(high)
            step = _rounded(step)
            is_narrow = high < low * (FINE if self._is_small else COARSE)
            if is_narrow or not max(low, SHORTEST) < step < min(high, LONGEST):
                break
            guess = self._screen(step)
            if guess is Guess.SAFE:
                safe = step
                go_longer = self.too_long  # back towards dt
            elif safe is not None:
                go_longer = not self.too_long  # on towards the step that looked safe
            else:
                go_longer = guess is Guess.TOO_SHORT
            low, high = (step, high) if go_longer else (low, step)
        return safe

    def _verified_near(self, start: float, limit: float) -> float | None:
        """The first step from `start` on, away from dt and below the `limit`, that is verified."""
        failed = None
        for retreat in RETREATS:
            step = _rounded(start / retreat if self.too_long else start * retreat)
            if step > limit:
                return None
            if self._is_verified(step, work_hard=retreat > 1.05):
                return step if failed is None else self._verified_between(failed, step)
            failed = step
        return None

    def _verified_between(self, failed: float, verified: float) -> float:
        while max(failed / verified, verified / failed) > CLOSE:
            step = _rounded(sqrt(failed) * sqrt(verified))
            if self._is_verified(step, work_hard=False):
                verified = step
            else:
                failed = step
        return verified

    def _is_verified(self, step: float, *, work_hard: bool) -> bool:
        """Whether the `step` passes, by brief inquiries; or once in a search, by full ones.

        Python reads the printed step as a float, and the shell as a decimal. Both must be safe.
        """
        may_work_hard = work_hard and self._may_work_hard
        readings = sorted({Fraction(step), Fraction(f"{step:g}")})
        for reading in readings:
            question = self._trial(reading)
            decision = routes.decide(question, brief=True)
            if not decision.is_decided and may_work_hard:
                self._may_work_hard = False
                decision = self._by_full_inquiry(question, step)
            self.some_undecided |= not decision.is_decided
            if not decision.monotone:
                return False
            if _vouches_for_longer_steps(question):
                break
        return True

    def _by_full_inquiry(self, question: Question, step: float) -> Decision:
        inquiry = Inquiry(question, frugal=True)
        decision = routes.follow(inquiry)
        enclosed = None if decision.is_decided else inquiry.enclosed(is_needed=False)
        share = inf if enclosed is None else tolerance.deepest_share(enclosed)
        if share <= tolerance.HARMLESS and self._is_exact:
            self._nearly_safe = f"at dt = {step:g}, {tolerance.bound_in_words(share)}"
        return decision

    def _screen(self, step: float) -> Guess:
        return screen(self._trial(step))

    def _trial(self, step: float | Fraction) -> Question:
        self._tried += 1
        self._show(self._tried, MAX_SCREENS + len(RETREATS))
        return self._at(Fraction(step))

    def note(self, step: float | None, *, all_longer: bool = False) -> Note:
        """The outcome in words. With `all_longer`, a safe `step` vouches for all longer ones."""
        if step is None:
            return self._on_finding_none()
        which = f"every step dt >= {step:g}" if all_longer else f"the step dt = {step:g}"
        claim = f"{which} is {self._passing} under the assumptions below"
        ratio = Fraction(step) / self._exact_dt
        if safe_steps.is_near(ratio):
            claim += runs.warning_for(self._at(Fraction(step)))
        return safe_steps.on_a_step(claim, ratio)

    def _on_finding_none(self) -> Note:
        if self._not_offered:
            return Note(Kind.OTHER_STEP, self._not_offered)
        if self._nearly_safe:
            nearly = f"no time step was shown to be exactly safe, but {self._nearly_safe}"
            return Note(Kind.OTHER_STEP, nearly)
        sought = "safe time step" if self._is_exact else f"time step {self._passing}"
        if self.some_undecided:
            return Note(
                Kind.NO_STEP, f"no {sought} was found, but some that were tried are undecided"
            )
        return Note(Kind.NO_STEP, f"no {sought} was found for this theta and this mass")


def _vouches_for_longer_steps(question: Question) -> bool:
    is_exact = question.tolerance == 0
    return is_exact and isinstance(question, MeshQuestion) and question.longer_steps_inherit


def _rounded(step: float) -> float:
    return float(f"{step:.4g}")


@np.errstate(all="ignore")
def time_scales(mass: Floats, stiffness: Floats) -> tuple[float, float]:
    """The extremes of M_ii / K_ii, from these diagonals, where both are positive."""
    ratios = mass / stiffness
    usable = ratios[(mass > 0) & (ratios > SHORTEST) & (ratios < LONGEST)]
    if not len(usable):
        return 1.0, 1.0
    return float(usable.min()), float(usable.max())
