"""When an answer needed no matrix, and the reach alone is not worth forming one."""

from dataclasses import replace

from spec.proof.decision import Method
from spec.proof.matrix.question import Question
from spec.proof.meshes import cell_theorems
from spec.proof.meshes.question import MeshQuestion
from spec.questions.advice.notes import Kind, Note
from spec.questions.inquiry import QUICK, Inquiry
from spec.questions.verdict import Verdict

# Unknowns, up to which the matrix is formed only for the reach, by what gave the answer.
MOST_UNKNOWNS = {
    Method.INSPECTION: QUICK,
    Method.THEOREM: QUICK,
    Method.HIGH_DEGREE: 200_000,
    Method.CORNER: 200_000,
}
NOT_COMPUTED = "the extreme values are not computed at this size, so an overshoot is not ruled out"


def is_never_computed(verdict: Verdict, inquiry: Inquiry) -> bool:
    """Whether the `verdict` of the `inquiry` has no reach, even for one who asks for it."""
    question = inquiry.question
    if inquiry.obstacle:
        return True
    is_by_one_cell = verdict.theorem in cell_theorems.STATEMENTS
    if is_by_one_cell and isinstance(question, MeshQuestion) and not question.has_values_by_cell:
        return False  # its text offers the reach, at any size
    return verdict.method in MOST_UNKNOWNS and question.size > MOST_UNKNOWNS[verdict.method]


def is_only_on_request(verdict: Verdict, inquiry: Inquiry) -> bool:
    """Whether it has a reach that printing must not wait for: by a theorem, on a large mesh."""
    is_by_theorem = verdict.method in (Method.THEOREM, Method.HIGH_DEGREE)
    is_large = inquiry.question.size > QUICK
    return is_by_theorem and is_large and not is_never_computed(verdict, inquiry)


def left_out(verdict: Verdict, question: Question) -> Verdict:
    """The `verdict` with no reach, and with a note if it then misses something."""
    if verdict.monotone and not question.is_steady:
        return replace(verdict, notes=(*verdict.notes, Note(Kind.BOUND, NOT_COMPUTED)))
    return verdict


def until_requested(verdict: Verdict, question: Question) -> Verdict:
    """The `verdict` with no reach, and with a note on how to get it."""
    note = "the extreme values are left out at this size"
    if verdict.monotone and not question.is_steady:
        note += ", so an overshoot is not ruled out"
    note += ": read .reach in Python, or add --json in the shell"
    return replace(verdict, notes=(*verdict.notes, Note(Kind.BOUND, note)))
