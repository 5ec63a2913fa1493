"""For a step with a user's matrices: what its verdict assumes, and what cures a "no"."""

from dataclasses import replace
from typing import NamedTuple

from spec.proof.matrix.step import StepQuestion
from spec.proof.numerals import about
from spec.proof.verdict import Method, Verdict
from spec.questions import routes
from spec.questions._advice import blame, causes, cures
from spec.questions._advice.asymmetry import Asymmetry, asymmetry_of
from spec.questions._advice.cures import _BOTH, _tried
from spec.questions._advice.runs import with_run
from spec.questions._advice.step_search import StepSearch, time_scales
from spec.questions._advice.trials import Trials, on_helpful_changes, on_the_skew_part
from spec.questions.inquiry import SKIPPED, Inquiry

_ENOUGH = 2  # notes on what to blame and what to do, past which the weaker ones are left out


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


def _on_changing_data(verdict: Verdict, inquiry: Inquiry) -> tuple[str, ...]:
    """From the `verdict` of the `inquiry` into those data, which is no exact "yes"."""
    subject = "Dirichlet data that change during the step"
    if verdict.monotone is False:
        return (f"{subject} can give negative values",)
    enclosed = inquiry.enclosed(is_needed=True) if verdict.monotone else None
    if enclosed is None:
        return ()
    return (f"{subject} are within the tolerance too; with them, {enclosed.reach}",)


def advise(verdict: Verdict, question: StepQuestion, digits: float | None = None) -> Verdict:
    """The `verdict`, which is "no" or "undecided", with its run, its likely cause and its cures.

    The entries were printed to so many `digits`, if that is given.
    """
    faults = _faults(question)
    if not verdict.is_decided or verdict.singular:
        return replace(verdict, notes=verdict.notes + faults)
    free = question.free
    scales = time_scales(
        question.mass.mid.diagonal()[free], question.stiffness.mid.diagonal()[free]
    )
    search = StepSearch(lambda dt: replace(question, dt=dt), question.dt, scales)
    step = search.nearest(verdict)
    changes = _try_changes(verdict, question, digits, has_safe_step=step is not None)
    likely = faults + instability(question)
    if step is None:
        advice = _with_no_safe_step(changes, question, search.note(None), has_cause=bool(likely))
    else:
        on_the_step = "; ".join((search.note(step), *changes.helpful))
        advice = (*changes.skew, on_the_step, *changes.verified, *changes.upwinding)
    verdict = with_run(verdict, question)
    return replace(verdict, safe_step=step, notes=verdict.notes + likely + advice)


class _Changes(NamedTuple):
    """What changes of method show, at the same dt. Each has one note or none."""

    skew: tuple[str, ...]  # that K's skew part is the cause
    verified: tuple[str, ...]  # that θ = 1 or lumping passes
    helpful: tuple[str, ...]  # that it only removes most of the undershoot
    upwinding: tuple[str, ...]  # that this passes


def _try_changes(
    verdict: Verdict, question: StepQuestion, digits: float | None, *, has_safe_step: bool
) -> _Changes:
    trials = Trials(verdict, question)
    verified, others = _tried(question)
    left = trials.helpful(others)
    if cures.IMPLICIT in left or cures.LUMPED in left:
        left.pop(_BOTH, None)
    helpful = on_helpful_changes(left)
    if verified:
        return _Changes(skew=(), verified=verified, helpful=helpful, upwinding=())
    asymmetry = asymmetry_of(question.stiffness, question.free, digits)
    is_by_skew = cures.LUMPED not in left and trials.blame_the_skew_part(asymmetry)
    may_upwind = is_by_skew or (asymmetry.exists and not has_safe_step)
    return _Changes(
        skew=(_on_skew(question, asymmetry),) if is_by_skew else (),
        verified=(),
        helpful=helpful,
        upwinding=cures.by_upwinding(question) if may_upwind else (),
    )


def _on_skew(question: StepQuestion, asymmetry: Asymmetry) -> str:
    k = question.stiffness.mid
    i, j = divmod(int(asymmetry.wrong_signs.argmax()), k.shape[1])
    seen = f"{about(k[i, j], 3)} at ({i}, {j}), and {about(k[j, i], 3)} at ({j}, {i})"
    return f"{on_the_skew_part('K')}: it has {seen}"


def _with_no_safe_step(
    changes: _Changes, question: StepQuestion, none_found: str, *, has_cause: bool
) -> tuple[str, ...]:
    """What the changes showed. The entries of the wrong sign, and `none_found`, give way to it."""
    notes = changes.skew + changes.verified + changes.helpful + changes.upwinding
    if len(notes) < _ENOUGH and not (changes.skew or changes.verified):
        entries = blame.in_step(question.stiffness, question.mass, question.free)
        if has_cause or changes.helpful:
            entries = blame.as_an_aside(entries)
        notes = changes.helpful + entries + changes.upwinding
    return (*notes, none_found) if len(notes) < _ENOUGH else notes


def _faults(question: StepQuestion) -> tuple[str, ...]:
    """Notes on what no sound K and M have."""
    free = question.free
    empty = causes.empty_rows({"K": question.stiffness, "M": question.mass}, free)
    if not empty and question.theta == 0:
        empty = causes.empty_rows({"M": question.mass}, free)
    in_k = blame.negative_diagonal(question.stiffness.mid, "the stiffness", free, may_negate=True)
    in_m = blame.negative_diagonal(question.mass.mid, "the mass", free, may_negate=False)
    return empty + in_k + in_m


def instability(question: StepQuestion) -> tuple[str, ...]:
    """A note if the step is unstable."""
    matrices = question.stiffness, question.mass
    return causes.instability(*matrices, question.free, question.dt, question.theta)
