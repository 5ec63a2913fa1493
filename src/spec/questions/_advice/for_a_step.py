"""For a step with a user's matrices: what its verdict assumes, and what cures a "no"."""

from dataclasses import replace
from fractions import Fraction

from spec.proof.matrix.step import StepQuestion
from spec.proof.numerals import about
from spec.proof.verdict import Method, Verdict
from spec.questions import routes
from spec.questions._advice import blame, causes, cures, diagonal, noise, runs, safe_steps
from spec.questions._advice.asymmetry import asymmetry_of
from spec.questions._advice.notes import Kind, Note
from spec.questions._advice.step_search import StepSearch, time_scales
from spec.questions._advice.trials import Trials, on_helpful_changes
from spec.questions.inquiry import SKIPPED, Inquiry


def with_assumptions(verdict: Verdict, question: StepQuestion) -> Verdict:
    """Say which Dirichlet data the answer and the reach speak of.

    Data that change during the step give the same of both if the mass does not link them to the
    free nodes, or if the step is exactly safe for them. Either way, the responses to a node's old
    and new value have one sign, and their sum is the response to a value that is held.
    """
    notes = verdict.notes
    data = "no fixed node, so no Dirichlet data"
    if len(question.fixed):
        data = f"any Dirichlet data >= 0 at the {len(question.fixed):,} fixed nodes"
    if question.mass.part(question.free, question.fixed).count:
        aside = Inquiry(replace(question, changing=True), frugal=True)
        changing = routes.follow(aside) if verdict.monotone else SKIPPED
        if not changing.monotone or changing.method is Method.TOLERANCE:
            data += ", held constant through the step"
            notes += _on_changing_data(changing, aside)
    step = f"a step with theta = {about(question.theta)} and this mass"
    return replace(verdict, notes=notes, assumes=f"{step}, no source, and {data}")


def _on_changing_data(verdict: Verdict, inquiry: Inquiry) -> tuple[Note, ...]:
    """A note on Dirichlet data that change, from their `inquiry`, whose `verdict` is no "safe"."""
    subject = "Dirichlet data that change during the step"
    if verdict.monotone is False:
        return (Note(Kind.CAVEAT, f"{subject} can give negative values"),)
    enclosed = inquiry.enclosed(is_needed=True) if verdict.monotone else None
    if enclosed is None:
        return ()
    caveat = f"{subject} are within the tolerance too; with them, {enclosed.reach}"
    return (Note(Kind.CAVEAT, caveat),)


def advise(verdict: Verdict, question: StepQuestion, digits: float | None = None) -> Verdict:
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
    notes += _on_other_methods(verdict, question, digits, has_near_step=has_near_step)
    notes += blame.in_step(question.stiffness, question.mass, question.free)
    return replace(verdict, safe_step=step, notes=verdict.notes + notes)


def _step_search(question: StepQuestion) -> StepSearch:
    masses = question.mass.mid.diagonal()[question.free]
    stiffnesses = question.stiffness.mid.diagonal()[question.free]
    scales = time_scales(masses, stiffnesses)
    return StepSearch(lambda dt: replace(question, dt=dt), question.dt, scales)


def _on_other_methods(
    verdict: Verdict, question: StepQuestion, digits: float | None, *, has_near_step: bool
) -> tuple[Note, ...]:
    """Notes on what θ = 1 and lumping do at the same dt; and if they fail, on upwinding."""
    verified, failing = cures.by_method(question)
    if verified:
        return verified
    trials = Trials(verdict, question)
    left = trials.helpful(failing)
    if cures.IMPLICIT in left or cures.LUMPED in left:
        left.pop(cures.BOTH, None)
    notes = on_helpful_changes(left)
    if noise.is_zero_row(question.mass.mid)[question.free].any():
        return notes  # such a row is a constraint or a flux, which no diffusion may be added to
    asymmetry = asymmetry_of(question.stiffness, question.free, digits)
    cause = () if cures.LUMPED in left else trials.on_the_asymmetry(asymmetry)
    if cause or (asymmetry.exists and not has_near_step):
        notes += cause + cures.by_upwinding(question)
    return notes


def _faults(question: StepQuestion) -> tuple[Note, ...]:
    """Notes on empty rows of K and M, and on their negative diagonal entries."""
    free = question.free
    empty = causes.empty_rows({"K": question.stiffness, "M": question.mass}, free)
    if not empty and question.theta == 0:
        empty = causes.empty_rows({"M": question.mass}, free)
    notes = empty + diagonal.hint_to_negate(
        question.stiffness, "the stiffness", free, lambda other: replace(question, stiffness=other)
    )
    if not diagonal.may_be_growth(question.stiffness.mid, free):
        notes += diagonal.on_negative_entries(question.stiffness.mid, "the stiffness", free)
    return notes + diagonal.on_negative_entries(question.mass.mid, "the mass", free)


def instability(question: StepQuestion) -> tuple[Note, ...]:
    """A note if the step is unstable."""
    matrices = question.stiffness, question.mass
    return causes.instability(*matrices, question.free, question.dt, question.theta)
