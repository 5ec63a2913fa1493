"""For a step with a user's matrices: its run, and the cause and the cures of a "no"."""

from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction
from functools import cache, partial

from spec.proof.decision import Method
from spec.proof.matrix.step import StepQuestion
from spec.questions.advice import blame, causes, cures, diagonal, noise, runs, safe_steps
from spec.questions.advice.asymmetry import asymmetry_of
from spec.questions.advice.effects import Effects, on_the_entry
from spec.questions.advice.notes import Kind, Note, gives_way
from spec.questions.advice.step_search import StepSearch, time_scales
from spec.questions.advice.trials import Trials, on_helpful_changes
from spec.questions.verdict import Verdict


def advise(verdict: Verdict, question: StepQuestion, digits: float | None) -> Verdict:
    """The `verdict`, with its run; and after a "no", with its likely cause and its cures.

    The entries were printed to so many `digits`, if that is given.
    """
    notes = runs.on_the_run(verdict, question)
    if verdict.method is Method.TOLERANCE:
        notes += instability(question)
    if not verdict.monotone:
        notes += _faults(question)
    if verdict.monotone is not False or verdict.singular:
        return replace(verdict, notes=verdict.notes + notes)
    search = _step_search(question)
    step = search.nearest(verdict)
    has_near_step = step is not None and safe_steps.is_near(Fraction(step) / question.dt)
    notes += instability(question)
    notes += (search.note(step),)
    effects = cache(partial(on_the_entry, verdict, question))  # which a cure may make needless
    notes += _on_other_methods(verdict, question, digits, effects, has_near_step=has_near_step)
    if not gives_way(Kind.ENTRIES, notes):
        notes += blame.by_trial(question, effects())
    return replace(verdict, safe_step=step, notes=verdict.notes + notes)


def _step_search(question: StepQuestion) -> StepSearch:
    masses = question.mass.mid.diagonal()[question.free]
    stiffnesses = question.stiffness.mid.diagonal()[question.free]
    scales = time_scales(masses, stiffnesses)
    return StepSearch(lambda dt: replace(question, dt=dt), question.dt, scales)


def _on_other_methods(
    verdict: Verdict,
    question: StepQuestion,
    digits: float | None,
    effects: Callable[[], Effects | None],
    *,
    has_near_step: bool,
) -> tuple[Note, ...]:
    """Notes on what θ = 1 and lumping do at the same dt; and if they fail, on upwinding."""
    verified, failing = cures.by_method(question)
    if verified:
        return verified
    trials = Trials(verdict, question)
    left = trials.helpful(failing)
    if cures.IMPLICIT in left or cures.LUMPED in left:
        left.pop(cures.BOTH, None)
    notes = on_helpful_changes(left, question)
    if noise.is_zero_row(question.mass.mid)[question.free].any():
        return notes  # such a row is a constraint or a flux, which no diffusion may be added to
    asymmetry = asymmetry_of(question.stiffness, question.free, digits)
    if asymmetry.wrong_signs.nnz and cures.LUMPED not in left:
        cause = trials.on_the_asymmetry(asymmetry, effects())
    else:
        cause = ()
    if asymmetry.is_inside and (cause or not has_near_step):
        return notes + cause + cures.by_upwinding(question)
    return notes + cause


def _faults(question: StepQuestion) -> tuple[Note, ...]:
    """Notes on empty rows of K and M, and on their negative or huge diagonal entries."""
    free = question.free
    empty = causes.empty_rows({"K": question.stiffness, "M": question.mass}, free)
    if not empty and question.theta == 0:
        empty = causes.empty_rows({"M": question.mass}, free)
    notes = empty + diagonal.hint_to_negate(
        question.stiffness, "the stiffness", free, lambda other: replace(question, stiffness=other)
    )
    if not diagonal.may_be_growth(question.stiffness.mid, free):
        notes += diagonal.on_negative_entries(question.stiffness.mid, "the stiffness", free)
    notes += diagonal.on_negative_entries(question.mass.mid, "the mass", free)
    return notes + diagonal.on_penalties(question)


def instability(question: StepQuestion) -> tuple[Note, ...]:
    """A note if the step is unstable."""
    matrices = question.stiffness, question.mass
    return causes.instability(*matrices, question.free, question.dt, question.theta)
