"""For a step with a user's matrices: what its verdict assumes, and what cures a "no"."""

from dataclasses import replace

from spec.proof.matrix.step import StepQuestion
from spec.proof.verdict import Verdict
from spec.questions import blame, cures, routes
from spec.questions.inquiry import Inquiry
from spec.questions.steps import StepSearch, time_scales


def with_assumptions(verdict: Verdict, question: StepQuestion) -> Verdict:
    """Say which Dirichlet data count. If the mass links them, changing ones are asked about."""
    notes = verdict.notes
    data = "no fixed node, so no Dirichlet data"
    if len(question.fixed):
        data = f"any Dirichlet data >= 0 at the {len(question.fixed):,} fixed nodes"
    if question.mass.part(question.free, question.fixed).count:
        if_changing = None
        if verdict.monotone:
            aside = Inquiry(replace(question, changing=True), frugal=True)
            if_changing = routes.follow(aside).monotone
        if not if_changing:
            data += ", held constant through the step"
        if if_changing is False:
            notes += ("Dirichlet data that change during the step can give negative values",)
    step = f"a step with theta = {float(question.theta):g} and this mass"
    return replace(verdict, notes=notes, assumes=f"{step}, no source, and {data}")


def advise(verdict: Verdict, question: StepQuestion) -> Verdict:
    """The `verdict`, which is "no" or "undecided", with each remedy that is verified."""
    free = question.free
    stiffness = question.stiffness.mid
    mass = question.mass.mid
    notes = verdict.notes
    notes += blame.negative_diagonal(stiffness, "the stiffness", free, may_negate=True)
    notes += blame.negative_diagonal(mass, "the mass", free, may_negate=False)
    if not verdict.is_decided or verdict.singular:
        return replace(verdict, notes=notes)
    scales = time_scales(mass.diagonal()[free], stiffness.diagonal()[free])
    search = StepSearch(lambda dt: replace(question, dt=dt), question.dt, scales)
    step = search.nearest(verdict)
    remedies = cures.verified(question)
    notes += (*remedies, search.note(step)) if step is None else (search.note(step), *remedies)
    if step is None and not remedies:
        notes += blame.in_step(stiffness, mass, free)
    return replace(verdict, safe_step=step, notes=notes)
