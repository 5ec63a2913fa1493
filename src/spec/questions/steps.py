"""After a "no": which way the time step is wrong, and a step that is verified."""

from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction
from math import inf, sqrt

import numpy as np

from spec.arguments import Floats
from spec.proof.verdict import Verdict
from spec.questions.routes import QUICK
from spec.terminal import Progress

TRIALS = {QUICK: 20, 200_000: 6, inf: 2}  # steps that are tried, by the number of unknowns
NEVER = "no safe time step was found: as far as the search can tell, this is never safe"


def is_too_long(verdict: Verdict) -> bool:
    """With θ < 1, a long step overshoots at its source. A short one is negative beside it."""
    entry = verdict.witness or verdict.counterexample
    return entry is not None and entry.row == entry.column


def advise(
    verdict: Verdict,
    ask: Callable[[Fraction], Verdict],
    dt: Fraction,
    implicit: bool,
    scales: tuple[float, float],
    size: int,
    all_longer: bool = False,
) -> Verdict:
    """Bisect for the safe step nearest to dt. `scales` are the extremes of M_ii / K_ii."""
    start, (least, most) = float(min(max(dt, Fraction(1e-290)), Fraction(1e290))), scales
    too_long = not implicit and is_too_long(verdict)
    low, high = (0.0, start) if too_long else (start, inf)
    safe, leap, outcome, progress = None, 3.9, NEVER, Progress("steps tried")
    trials = next(count for limit, count in TRIALS.items() if size <= limit)
    for done in range(trials):
        if high == inf or not low:
            step = max(low * leap, 1.9 * most) if low else min(high / leap, 0.9 * least)
            leap *= leap
        else:
            step = sqrt(low) * sqrt(high)
        step = float(f"{step:.4g}")
        if not low < step < high or high < 1.005 * low or leap > 1e20 or (safe and size > QUICK):
            break
        progress(done, trials)
        if trial := ask(Fraction(step)):
            safe = step
        elif trial.monotone is None:
            outcome = "no safe time step was found, but some that were tried are undecided"
        if trial:  # back towards dt
            longer = too_long
        elif safe:  # on towards the step that was safe
            longer = not too_long
        else:
            longer = implicit or not is_too_long(trial)
        low, high = (step, high) if longer else (low, step)
    progress.clear()
    if safe is None:
        return replace(verdict, notes=(*verdict.notes, outcome))
    which = f"every step dt >= {safe:g}" if all_longer else f"the step dt = {safe:g}"
    cause = f"the time step is too {'long' if too_long else 'short'}"
    note = f"{cause}: {which} is safe under the assumptions below, by direct verification"
    return replace(verdict, safe_step=safe, notes=(*verdict.notes, note))


def scales(mass: Floats, stiffness: Floats) -> tuple[float, float]:
    usable = (mass > 0) & (stiffness > 0)
    ratios = mass[usable] / stiffness[usable] if usable.any() else np.ones(1)
    return float(ratios.min()), float(ratios.max())
