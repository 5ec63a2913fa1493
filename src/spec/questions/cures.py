"""After a "no": the changes of method that a practitioner would try."""

from dataclasses import replace
from fractions import Fraction

import numpy as np
from scipy import sparse

from spec.proof.matrix import given
from spec.proof.matrix.enclosure import Enclosure
from spec.proof.matrix.question import MatrixQuestion, Question
from spec.proof.matrix.step import StepQuestion
from spec.proof.meshes.question import MeshQuestion
from spec.questions import routes
from spec.questions.answers import passing
from spec.questions.inquiry import Inquiry
from spec.questions.screen import Guess, screen

IMPLICIT = "theta = 1 (backward Euler)"
LUMPED = "the mass lumped by row sums"


def verified(question: StepQuestion | MeshQuestion) -> tuple[str, ...]:
    """A note that lists each change for which the same step is shown to pass, if any is."""
    names = []
    implicit_cures = question.theta < 1 and _is_safe(_implicit(question))
    if implicit_cures:
        names.append(IMPLICIT)
    lumped = question.lumped() if isinstance(question, StepQuestion) else None
    if lumped is not None and _is_safe(lumped):
        names.append(LUMPED)
    may_need_both = question.theta < 1 and not implicit_cures
    if lumped is not None and may_need_both and _is_safe(_implicit(lumped)):
        names.append(f"theta = 1 and {LUMPED} together")
    if not names:
        return ()
    return (f"this step is verified to be {passing(question)} with {', or with '.join(names)}",)


def by_upwinding(question: StepQuestion) -> tuple[str, ...]:
    """For a K with convection: two notes, if the step is shown to pass once that is upwinded."""
    lumped = question.lumped()
    changed = replace(lumped or question, stiffness=_upwinded(question.stiffness))
    name = "discrete upwinding" if lumped is None else f"discrete upwinding and {LUMPED}"
    if not _is_safe(changed):
        if question.theta == 1 or not _is_safe(_implicit(changed)):
            return ()
        name = f"theta = 1 and {name}"
    return (f"this step is verified to be {passing(question)} with {name}", _on_upwinding("K"))


def steady_by_upwinding(question: MatrixQuestion) -> tuple[str, ...]:
    """The same for A u = f."""
    changed = replace(question, matrix=_upwinded(question.matrix))
    if not routes.decide(changed, brief=True).monotone:
        return ()
    answer = "monotone" if question.tolerance == 0 else passing(question)
    return (f"the matrix is verified to be {answer} with discrete upwinding", _on_upwinding("A"))


def _upwinded(matrix: Enclosure) -> Enclosure:
    """In floats, as the user's code would do it."""
    k = matrix.mid
    d = k.maximum(k.T).maximum(0)
    d = d - sparse.diags_array(d.diagonal())
    upwinded = k - d + sparse.diags_array(d.sum(axis=1))
    return given.enclose(upwinded) if np.isfinite(upwinded.data).all() else matrix


def _on_upwinding(name: str) -> str:
    return (
        f"discrete upwinding replaces {name} by {name} - D + diag(row sums of D), where "
        f"D = max({name}, {name}^T, 0) off the diagonal; that adds diffusion, and costs accuracy"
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
