"""After a "no": the changes of method that a practitioner would try."""

from dataclasses import replace
from fractions import Fraction

from spec.proof.matrix.question import MatrixQuestion, Question
from spec.proof.matrix.step import StepQuestion
from spec.proof.meshes.question import MeshQuestion
from spec.questions import routes
from spec.questions._advice.asymmetry import upwinded
from spec.questions._advice.screen import Guess, screen
from spec.questions.answers import passing
from spec.questions.inquiry import Inquiry

IMPLICIT = "theta = 1 (backward Euler)"
LUMPED = "the mass lumped by row sums"
_BOTH = f"theta = 1 and {LUMPED} together"


def _tried(question: StepQuestion | MeshQuestion) -> tuple[tuple[str, ...], dict[str, Question]]:
    """A note on each change for which the step is shown to pass; and by name, the others."""
    changes: dict[str, Question] = {}
    if question.theta < 1:
        changes[IMPLICIT] = _implicit(question)
    lumped = question.lumped() if isinstance(question, StepQuestion) else None
    if lumped is not None:
        changes[LUMPED] = lumped
    names = [name for name, changed in changes.items() if _is_safe(changed)]
    if lumped is not None and question.theta < 1 and IMPLICIT not in names:
        changes[_BOTH] = _implicit(lumped)
        if _is_safe(changes[_BOTH]):
            names.append(_BOTH)
    others = {name: changed for name, changed in changes.items() if name not in names}
    if not names:
        return (), others
    note = f"this step is verified to be {passing(question)} with {', or with '.join(names)}"
    return (note,), others


def by_upwinding(question: StepQuestion) -> tuple[str, ...]:
    """For a K that is not symmetric: a note, if the step is shown to pass once that is upwinded."""
    lumped = question.lumped()
    changed = replace(lumped or question, stiffness=upwinded(question.stiffness))
    name = "discrete upwinding" if lumped is None else f"discrete upwinding and {LUMPED}"
    if not _is_safe(changed):
        if question.theta == 1 or not _is_safe(_implicit(changed)):
            return ()
        name = f"theta = 1 and {name}"
    return (f"this step is verified to be {passing(question)} with {name}; {_on_upwinding('K')}",)


def steady_by_upwinding(question: MatrixQuestion) -> tuple[str, ...]:
    """The same for A u = f."""
    changed = replace(question, matrix=upwinded(question.matrix))
    if not routes.decide(changed, brief=True).monotone:
        return ()
    answer = "monotone" if question.tolerance == 0 else passing(question)
    return (f"the matrix is verified to be {answer} with discrete upwinding; {_on_upwinding('A')}",)


def _on_upwinding(name: str) -> str:
    return (
        f"upwinding takes {name} - D + diag(row sums of D), where D = max({name}, {name}^T, 0) "
        "off the diagonal, and costs accuracy"
    )


def _implicit(question: StepQuestion | MeshQuestion) -> Question:
    return replace(question, theta=Fraction(1))


def _is_safe(question: Question) -> bool:
    if isinstance(question, StepQuestion) and screen(question) is not Guess.SAFE:
        return False
    verdict = routes.decide(question, brief=True)
    if not verdict.is_decided:
        verdict = routes.follow(Inquiry(question, frugal=True))
    return verdict.monotone is True
