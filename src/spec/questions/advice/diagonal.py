"""A negative or a huge diagonal, or a negative R: where it is, and a change that is sound."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
from scipy import sparse

from spec.basics.arguments import Indices
from spec.proof.matrix.enclosure import Enclosure
from spec.proof.matrix.question import MatrixQuestion, Question
from spec.proof.matrix.step import StepQuestion
from spec.questions.advice import noise, repetition, runs, trials
from spec.questions.advice.asymmetry import off_diagonal
from spec.questions.advice.blame import first_few
from spec.questions.advice.notes import Kind, Note
from spec.questions.advice.tolerance import yes_in_words

PENALTY = 1e10  # times the largest link of any row, from which a diagonal entry looks like one


def on_negative_entries(matrix: sparse.csr_array, name: str, rows: Indices) -> tuple[Note, ...]:
    """A note on the negative diagonal entries in these `rows` of the `matrix` with this `name`."""
    negative = rows[noise.has_negative_diagonal(matrix)[rows]]
    if not len(negative):
        return ()
    where = f"in the rows {first_few(negative)}, counting from 0"
    return (Note(Kind.DIAGONAL, f"{name} has a negative diagonal entry {where}"),)


@np.errstate(all="ignore")
def on_penalties(question: StepQuestion) -> tuple[Note, ...]:
    """A note on free rows of K that a huge diagonal entry pins, as some codes do at a boundary."""
    stiffness = question.stiffness.mid
    largest_link = abs(off_diagonal(stiffness)).max()
    pinned = question.free[stiffness.diagonal()[question.free] >= PENALTY * largest_link]
    if not (largest_link > 0 and 0 < len(pinned) < len(question.free)):
        return ()
    seen = (
        f"the rows {first_few(pinned)}, counting from 0, have a huge diagonal entry, and look like "
        "Dirichlet rows: if they are, give them as fixed (--fixed in the shell)"
    )
    if trials.passes(replace(question, fixed=np.union1d(question.fixed, pinned))):
        seen += f"; then this step is verified to be {yes_in_words(question)}"
    return (Note(Kind.CAVEAT, seen),)


@np.errstate(all="ignore")
def hint_to_negate(
    matrix: Enclosure, name: str, rows: Indices, asked_of: Callable[[Enclosure], Question]
) -> tuple[Note, ...]:
    """A hint if the `matrix` has the signs of Δ, and the negated question is tried and is sound.

    Args:
        matrix: K of a step, or A.
        name: what to call it.
        rows: those of the unknowns.
        asked_of: gives the same question for another matrix in its place.
    """
    floats = matrix.mid
    if not (matrix.is_finite and _is_negative_throughout(floats, rows)):
        return ()
    if not _has_positive_links(floats, rows):
        return ()  # a growth term: negated, it decays, and a run is bounded for that reason alone
    is_kept = ~noise.is_coupled(floats) & (floats.diagonal() > 0)
    outcome = _how_it_is_sound(asked_of(matrix.negated(~is_kept)))
    if not outcome:
        return ()
    how = ", but not its identity rows" if is_kept[rows].any() else " (--negate in the shell)"
    return (Note(Kind.NEGATION, f"hint: if you negate {name}{how}, {outcome}"),)


@np.errstate(all="ignore")
def on_a_negated_rhs(question: MatrixQuestion) -> tuple[Note, ...]:
    """A note if the entries of R have a negative sum, and A's diagonal is not negative too."""
    rhs = question.rhs
    if rhs is None or not rhs.mid.sum() < 0 < question.left.mid.trace():
        return ()
    seen = "R is of the opposite sign to the matrix"
    outcome = _how_it_is_sound(replace(question, rhs=rhs.negated(np.ones(question.size, bool))))
    if outcome:
        return (Note(Kind.NEGATION, f"hint: {seen}; if you negate R, {outcome}"),)
    return (Note(Kind.DIAGONAL, f"{seen}: no entry is positive"),) if rhs.mid.max() <= 0 else ()


@np.errstate(all="ignore")
def may_be_growth(stiffness: sparse.csr_array, rows: Indices) -> bool:
    """Whether these `rows` have the signs of a diffusion less a large multiple of the mass."""
    return _is_negative_throughout(stiffness, rows) and not _has_positive_links(stiffness, rows)


def _is_negative_throughout(matrix: sparse.csr_array, rows: Indices) -> bool:
    """Whether the diagonal is negative in all of these `rows` that are coupled, and some are."""
    coupled = rows[noise.is_coupled(matrix)[rows]]
    return len(coupled) > 0 and bool(noise.has_negative_diagonal(matrix)[coupled].all())


def _has_positive_links(matrix: sparse.csr_array, rows: Indices) -> bool:
    """Whether the entries off the diagonal in these `rows` have a sum above 0, as those of Δ do."""
    links = off_diagonal(matrix)[rows]
    return bool(links.sum() > noise.share(matrix) * abs(links).sum())


def _how_it_is_sound(question: Question) -> str:
    """Words that say that the `question` passes, or that its run stays bounded; or else none."""
    if trials.passes(question):
        return f"it is verified to be {yes_in_words(question)}{runs.warning_for(question)}"
    if not (runs.can_be_repeated(question) and question.has_floats):
        return ""
    run = repetition.repeated(question.left.mid, question.data.mid)
    if run is None or not run.is_bounded:
        return ""
    return f"a trial run stays within ±{repetition.BOUNDED}"
