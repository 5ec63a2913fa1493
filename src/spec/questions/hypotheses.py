"""What the verdict on a step assumes of its Dirichlet data. A second question decides that."""

from dataclasses import replace

from spec.basics.numerals import about
from spec.proof.decision import Decision, Method
from spec.proof.matrix.step import StepQuestion
from spec.questions import routes, wording
from spec.questions.advice.notes import Kind, Note
from spec.questions.inquiry import SKIPPED, Inquiry
from spec.questions.verdict import Verdict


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


def _on_changing_data(decision: Decision, inquiry: Inquiry) -> tuple[Note, ...]:
    """A note on Dirichlet data that change, from their `inquiry`, whose `decision` is no "safe"."""
    subject = "Dirichlet data that change during the step"
    if decision.monotone is False:
        return (Note(Kind.CAVEAT, f"{subject} can give negative values"),)
    enclosed = inquiry.enclosed(is_needed=True) if decision.monotone else None
    if enclosed is None:
        return ()
    reach = wording.reach(enclosed.reach, inquiry.question)
    caveat = f"{subject} are within the tolerance too; with them, {reach}"
    return (Note(Kind.CAVEAT, caveat),)
