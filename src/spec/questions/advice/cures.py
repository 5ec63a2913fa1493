"""After a "no": the changes of method that a practitioner would try."""

from dataclasses import replace
from fractions import Fraction
from typing import TypeVar

from spec.proof.matrix.question import MatrixQuestion, Question
from spec.proof.matrix.step import StepQuestion
from spec.proof.meshes.question import MeshQuestion
from spec.questions.advice import added_diffusion, runs, trials
from spec.questions.advice.asymmetry import upwinded
from spec.questions.advice.notes import Kind, Note
from spec.questions.advice.tolerance import passing, yes_in_words

IMPLICIT = "theta = 1 (backward Euler)"
LUMPED = "the mass lumped by row sums"
BOTH = f"theta = 1 and {LUMPED} together"

_Step = TypeVar("_Step", bound=StepQuestion | MeshQuestion)


def by_method(
    question: StepQuestion | MeshQuestion,
) -> tuple[tuple[Note, ...], dict[str, Question]]:
    """A note if the step passes with θ = 1, lumping or both; and by name, the changes that fail."""
    changes: dict[str, Question] = {}
    if question.theta < 1:
        changes[IMPLICIT] = _implicit(question)
    lumped = question.lumped() if isinstance(question, StepQuestion) else None
    if lumped is not None:
        changes[LUMPED] = lumped
    names = [name for name, changed in changes.items() if trials.passes(changed)]
    if lumped is not None and question.theta < 1 and IMPLICIT not in names:
        changes[BOTH] = _implicit(lumped)
        if trials.passes(changes[BOTH]):
            names.append(BOTH)
    failing = {name: changed for name, changed in changes.items() if name not in names}
    if not names:
        return (), failing
    listed = ", or with ".join(name + runs.warning_for(changes[name]) for name in names)
    note = Note(Kind.METHOD, f"this step is verified to be {passing(question)} with {listed}")
    return (note,), failing


def by_upwinding(question: StepQuestion) -> tuple[Note, ...]:
    """For a K that is not symmetric: a note, if the step is shown to pass once that is upwinded."""
    lumped = question.lumped()
    changed = replace(lumped or question, stiffness=upwinded(question.stiffness))
    name = "discrete upwinding" if lumped is None else f"discrete upwinding and {LUMPED}"
    if not trials.passes(changed):
        if question.theta == 1:
            return ()
        changed = _implicit(changed)
        name = f"theta = 1 and {name}"
        if not trials.passes(changed):
            return ()
    cure = f"this step is verified to be {passing(question)} with {name}{runs.warning_for(changed)}"
    figure = added_diffusion.in_a_step(question, changed)
    return (Note(Kind.UPWINDING, f"{cure}; {_on_upwinding('K', figure)}"),)


def steady_by_upwinding(question: MatrixQuestion) -> tuple[Note, ...]:
    """For an A that is not symmetric: a note, if A u = f is shown to pass once A is upwinded."""
    changed = replace(question, matrix=upwinded(question.matrix))
    if not trials.decide(changed).monotone:
        return ()
    cure = f"the matrix is verified to be {yes_in_words(question)} with discrete upwinding"
    figure = added_diffusion.in_a_steady_problem(question.matrix, changed.matrix)
    return (Note(Kind.STEADY_UPWINDING, f"{cure}; {_on_upwinding('A', figure)}"),)


def _on_upwinding(name: str, figure: str) -> str:
    return (
        f"upwinding takes {name} - D + diag(row sums of D), where D = max({name}, {name}^T, 0) "
        f"off the diagonal. That gives another equation, with added diffusion: {figure}"
    )


def _implicit(question: _Step) -> _Step:
    return replace(question, theta=Fraction(1))
