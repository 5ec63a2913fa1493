"""What every verdict that a user gets has, whatever the question: its reach and its caveats."""

from collections.abc import Callable
from dataclasses import replace
from threading import RLock
from typing import Generic, TypeVar

from spec.basics.blas import without_flags
from spec.basics.memory import within_memory
from spec.basics.numerals import about
from spec.proof.decision import Method
from spec.proof.matrix.question import Question
from spec.questions import costly_reach, extent, routes, wording
from spec.questions.advice.notes import Kind, Note, arranged
from spec.questions.findings import Counterexample
from spec.questions.inquiry import Inquiry
from spec.questions.verdict import Later, Verdict, unfinished

_ONE_STEP = "this speaks of one step: over many, the undershoots can add up"
_MOST_SEARCHED = 200_000  # unknowns, up to which a copy or --json searches for a counterexample
_Result = TypeVar("_Result")


class _Once(Generic[_Result]):
    """Does some `work` at the first call that succeeds. It then lets go of all that this held."""

    def __init__(self, work: Callable[[], _Result]) -> None:
        self._work: Callable[[], _Result] | None = work
        self._turn = RLock()

    def __call__(self) -> _Result:
        with self._turn, without_flags(), within_memory("the rest of the verdict"):
            if self._work is not None:
                self._result = self._work()
                self._work = None
        return self._result


@without_flags()
def answered(question: Question, advise: Callable[[Verdict], Verdict]) -> Verdict:
    """The verdict by the first route that gives one. Its reach and advice are left until read.

    Args:
        question: it must share no array with the caller.
        advise: adds the notes, the safe step and the assumptions. The reach is known by then.
    """
    inquiry = Inquiry(replace(question))  # a copy, so that a kept verdict holds no matrix of it
    decision = routes.follow(inquiry)
    answer = wording.verdict(decision, inquiry.question)
    resumed = inquiry.resumed(replace(question))
    with_reach = _Once(lambda: extent.with_reach(answer, decision, resumed))
    with_advice = _Once(lambda: with_caveats(advise(with_reach()), question))
    brief = None
    if costly_reach.is_only_on_request(answer, resumed):
        brief = with_caveats(advise(costly_reach.until_requested(answer, question)), question)
    search = None
    if answer.method is Method.HIGH_DEGREE and resumed.is_large:
        search = _Once(lambda: _counterexample(replace(question)))
    is_search_long = question.size > _MOST_SEARCHED
    return unfinished(answer, Later(with_reach, with_advice, brief, search, is_search_long))


def _counterexample(question: Question) -> Counterexample | None:
    """What the routes find, if the theorem on high degrees is left aside."""
    others = [route for route in routes.ROUTES if route is not routes.high_degree]
    return wording.verdict(routes.follow(Inquiry(question), others), question).counterexample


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
