"""Where the values of one step leave their bounds."""

from typing import NamedTuple

from spec.proof.matrix.step import StepQuestion
from spec.proof.meshes.question import MeshQuestion
from spec.questions.advice import causes, noise
from spec.questions.advice.notes import Kind, Note
from spec.questions.findings import Reach
from spec.questions.inquiry import Inquiry

ACCURACY = 1e-7  # of an iterative solve for the response to a constant


class Located(NamedTuple):
    """A reach, and the unknowns at which its two ends are met."""

    reach: Reach
    lowest_row: int
    highest_row: int


def on_places(found: Located, inquiry: Inquiry) -> tuple[Note, ...]:
    """A note on where the values that are clearly out of bounds are met."""
    reach = found.reach
    names = {}
    if reach.lowest < -(reach.error or 0):
        names["lowest"] = inquiry.name(found.lowest_row)
    if reach.overshoots:
        names["highest"] = inquiry.name(found.highest_row)
    if not names:
        return ()
    places = [f"the {end} value is at {name}" for end, name in names.items()]
    if len(names) == 2 and names["lowest"] == names["highest"]:
        places = [f"the lowest and the highest value are at {names['lowest']}"]
    counting = "" if isinstance(inquiry.question, MeshQuestion) else ", counting from 0"
    return (Note(Kind.PLACE, ", and ".join(places) + counting),)


def on_an_overshoot(found: Located, inquiry: Inquiry) -> tuple[Note, ...]:
    """A note on K's row sum at the highest value, if a constant gives most of the overshoot."""
    question = inquiry.question
    if not (found.reach.overshoots and isinstance(question, StepQuestion | MeshQuestion)):
        return ()
    if isinstance(question, StepQuestion):
        stiffness, mass = question.stiffness, question.mass
    else:
        stiffness, mass = question.matrices
    row = int(question.free[found.highest_row])
    note = causes.row_sum(stiffness.mid, row)
    if not note or noise.is_zero_row(mass.mid)[row]:
        return ()
    of_a_constant = inquiry.solver(question.data.mid.sum(axis=1), ACCURACY)[found.highest_row]
    return note if of_a_constant - 1 > (found.reach.highest - 1) / 2 else ()
