"""For A u = f or A u = R f with a user's matrices: the run, the likely cause and any cure."""

from dataclasses import replace

import numpy as np

from spec.proof.matrix.question import MatrixQuestion
from spec.questions.advice import blame, causes, cures, diagonal, noise, runs
from spec.questions.advice.asymmetry import asymmetry_of
from spec.questions.advice.effects import Effects, on_the_entry
from spec.questions.advice.notes import Kind, Note
from spec.questions.advice.trials import Trials
from spec.questions.verdict import Verdict


def advise(verdict: Verdict, question: MatrixQuestion, digits: float | None) -> Verdict:
    """The `verdict`, with its advice. The entries were printed to so many `digits`, or None."""
    notes = runs.on_the_run(verdict, question)
    if verdict.monotone:
        notes += _after_a_yes(verdict, question)
    else:
        notes += _faults(question)
    if verdict.monotone is False and not verdict.singular:
        effects = on_the_entry(verdict, question)
        notes += _by_upwinding(verdict, question, digits, effects)
        notes += _on_entries(question, effects)
        notes += _on_levels(question)
    return replace(verdict, notes=verdict.notes + notes)


def _after_a_yes(verdict: Verdict, question: MatrixQuestion) -> tuple[Note, ...]:
    if question.rhs is not None:
        overshoots = verdict.reach is not None and verdict.reach.overshoots
        return _on_levels(question) if overshoots else ()
    if verdict.m_matrix is None:
        return ()
    caveat = "it is an M-matrix" if verdict.m_matrix else "it is not an M-matrix"
    return (Note(Kind.CAVEAT, caveat),)


def _faults(question: MatrixQuestion) -> tuple[Note, ...]:
    """Notes on empty rows of A, on its negative diagonal entries, and on the sign of R."""
    rows = np.arange(question.size)
    empty = causes.empty_rows({"the matrix": question.left}, rows)
    hint = diagonal.hint_to_negate(
        question.left, "the matrix", rows, lambda other: replace(question, matrix=other)
    )
    hint += diagonal.on_a_negated_rhs(question)
    return empty + hint + diagonal.on_negative_entries(question.left.mid, "the matrix", rows)


def _by_upwinding(
    verdict: Verdict, question: MatrixQuestion, digits: float | None, effects: Effects | None
) -> tuple[Note, ...]:
    """If A is not symmetric: a note if that is the cause, and one if upwinding cures."""
    asymmetry = asymmetry_of(question.left, np.arange(question.size), digits)
    may_upwind = asymmetry.is_inside and question.rhs is None
    cure = cures.steady_by_upwinding(question) if may_upwind else ()
    cause = Trials(verdict, question).on_the_asymmetry(
        asymmetry, effects, upwinding_cures=bool(cure)
    )
    return cause + cure


def _on_levels(question: MatrixQuestion) -> tuple[Note, ...]:
    return () if question.rhs is None else causes.time_levels(question.rhs)


def _on_entries(question: MatrixQuestion, effects: Effects | None) -> tuple[Note, ...]:
    """A note on the entries of the wrong sign, unless a negative diagonal says it all."""
    is_negative = noise.has_negative_diagonal(question.left.mid)
    has_no_others = question.left.is_z_matrix and question.rhs is None
    if is_negative.mean() > 1 / 2 or (is_negative.any() and has_no_others):
        return ()
    return blame.by_trial(question, effects)
