"""What every verdict that a user gets has, whatever the question: its reach and its caveats."""

from dataclasses import replace

from spec.proof.matrix.question import Question
from spec.proof.numerals import about
from spec.proof.verdict import Verdict
from spec.questions import extent, routes
from spec.questions.inquiry import Inquiry


def with_reach(question: Question) -> Verdict:
    """The verdict by the first route that gives one, and how far out of bounds the values go."""
    inquiry = Inquiry(question)
    return extent.with_reach(routes.follow(inquiry), inquiry)


def with_caveats(verdict: Verdict, question: Question) -> Verdict:
    """The `verdict`, with the assumptions that all questions share added to its own."""
    assumes = f"{verdict.assumes}; unknowns are point values, and inputs are independent"
    if question.tolerance > 0:
        assumes += f"; a tolerance of {about(question.tolerance)} of the highest value"
    return replace(verdict, assumes=assumes)
