"""After a "no" for a time step: the changes of method that a practitioner would try."""

from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction

from spec.proof.matrix.question import Question
from spec.proof.matrix.step import StepQuestion
from spec.proof.meshes.question import MeshQuestion
from spec.questions import routes
from spec.questions.inquiry import Inquiry
from spec.questions.screen import Guess, screen

IMPLICIT = "theta = 1 (backward Euler)"
LUMPED = "the mass lumped by row sums"


def verified(question: StepQuestion | MeshQuestion) -> tuple[str, ...]:
    """A note that lists each change for which the same step is shown to be safe, if any is."""
    names = [name for name, changed in _changes(question) if _is_safe(changed)]
    if not names:
        return ()
    return (f"this step is verified to be safe with {', or with '.join(names)}",)


def _changes(question: StepQuestion | MeshQuestion) -> Iterator[tuple[str, Question]]:
    if question.theta < 1:
        yield IMPLICIT, replace(question, theta=Fraction(1))
    lumped = question.lumped() if isinstance(question, StepQuestion) else None
    if lumped is None:
        return
    yield LUMPED, lumped
    if question.theta < 1:
        yield f"theta = 1 and {LUMPED} together", replace(lumped, theta=Fraction(1))


def _is_safe(question: Question) -> bool:
    if isinstance(question, StepQuestion) and screen(question) is not Guess.SAFE:
        return False
    verdict = routes.decide(question, brief=True)
    if not verdict.is_decided:
        verdict = routes.follow(Inquiry(question, frugal=True))
    return verdict.monotone is True
