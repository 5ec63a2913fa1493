"""What every verdict that a user gets has, whatever the question: its reach and its caveats."""

from dataclasses import replace

from spec.basics.blas import without_flags
from spec.basics.numerals import about
from spec.proof.matrix.question import Question
from spec.proof.verdict import Method, Verdict
from spec.questions import costly_reach, extent, routes
from spec.questions.advice.notes import Kind, Note, arranged
from spec.questions.deferred import Stage, deferred
from spec.questions.inquiry import Inquiry

_ONE_STEP = "this speaks of one step: over many, the undershoots can add up"
_MOST_SEARCHED = 200_000  # unknowns, up to which a copy or --json searches for a counterexample


@without_flags()
def answered(question: Question, with_advice: Stage, worded: Stage | None = None) -> Verdict:
    """The verdict by the first route that gives one. Its reach and advice are left until read.

    Args:
        question: it must share no array with the caller.
        with_advice: adds the notes, the safe step and the assumptions. The reach is known by then.
        worded: puts the checker's reason and witness in the user's terms.
    """
    inquiry = Inquiry(replace(question))  # a copy, so that a stored verdict keeps no matrix of it
    verdict = routes.follow(inquiry)
    later = inquiry.resumed(replace(question))
    in_users_terms = worded or (lambda unchanged: unchanged)
    answer = in_users_terms(verdict)

    def with_reach(known: Verdict) -> Verdict:
        return extent.with_reach(known, later)

    def with_the_rest(known: Verdict) -> Verdict:
        return with_caveats(with_advice(known), question)

    def with_counterexample(known: Verdict) -> Verdict:
        others = [route for route in routes.ROUTES if route is not routes.high_degree]
        direct = routes.follow(Inquiry(replace(question)), others)
        return replace(known, counterexample=in_users_terms(direct).counterexample)

    brief = None
    if costly_reach.is_only_on_request(answer, later):
        brief = with_the_rest(costly_reach.until_requested(answer, question))
    may_have_both = answer.method is Method.HIGH_DEGREE and later.is_large
    return deferred(
        answer,
        with_reach,
        with_the_rest,
        brief=brief,
        with_counterexample=with_counterexample if may_have_both else None,
        only_on_request=question.size > _MOST_SEARCHED,
        cost=costly_reach.cost(answer, later),
    )


def with_caveats(verdict: Verdict, question: Question) -> Verdict:
    """The finished `verdict`: with the assumptions that all questions share, and notes in order."""
    assumes = f"{verdict.assumes}; unknowns are point values, and inputs are independent"
    notes = verdict.notes
    if question.tolerance > 0:
        assumes += f"; a tolerance of {about(question.tolerance)} of the highest value"
    if question.tolerance > 0 and not question.is_steady:
        assumes += ", in one step"
        if verdict.method is Method.TOLERANCE:
            notes += (Note(Kind.CAVEAT, _ONE_STEP),)
    return replace(verdict, notes=arranged(notes), assumes=assumes)
