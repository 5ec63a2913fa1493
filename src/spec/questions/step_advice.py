"""For a step with a user's matrices: what its verdict assumes, and what cures a "no"."""

from dataclasses import replace

from spec.proof.matrix.step import StepQuestion
from spec.proof.numerals import about
from spec.proof.verdict import Method, Verdict
from spec.questions import blame, causes, cures, routes
from spec.questions.inquiry import SKIPPED, Inquiry
from spec.questions.steps import StepSearch, time_scales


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


def advise(verdict: Verdict, question: StepQuestion) -> Verdict:
    """The `verdict`, which is "no" or "undecided", with its likely cause and each verified cure."""
    faults = _faults(question)
    if not verdict.is_decided or verdict.singular:
        return replace(verdict, notes=verdict.notes + faults)
    free = question.free
    convection = () if faults else causes.convection(question.stiffness.part(free, free).mid, "K")
    likely = faults or instability(question) + convection
    scales = time_scales(
        question.mass.mid.diagonal()[free], question.stiffness.mid.diagonal()[free]
    )
    search = StepSearch(lambda dt: replace(question, dt=dt), question.dt, scales)
    step = search.nearest(verdict)
    remedies = cures.verified(question) + (cures.by_upwinding(question) if convection else ())
    if step is None and not remedies:
        entries = blame.in_step(question.stiffness, question.mass, free)
        likely += blame.as_an_aside(entries) if likely else entries
    remedies = (*remedies, search.note(step)) if step is None else (search.note(step), *remedies)
    return replace(verdict, safe_step=step, notes=verdict.notes + likely + remedies)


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
