"""For A u = f or A u = R f with a user's matrices: the run, the likely cause and any cure."""

from dataclasses import replace

import numpy as np

from spec.proof.matrix.question import MatrixQuestion
from spec.proof.verdict import Verdict
from spec.questions._advice import blame, causes, cures, ends, noise
from spec.questions._advice.asymmetry import asymmetry_of
from spec.questions._advice.runs import with_run
from spec.questions._advice.trials import Trials, on_the_skew_part


def advise(verdict: Verdict, question: MatrixQuestion, digits: float | None) -> Verdict:
    """The `verdict`, with those notes. The entries were printed to so many `digits`, or None."""
    verdict = with_run(verdict, question)
    if verdict.monotone:
        return replace(verdict, notes=verdict.notes + _after_a_yes(verdict, question))
    rows = np.arange(question.size)
    faults = causes.empty_rows({"the matrix": question.left}, rows)
    faults += blame.negative_diagonal(question.left.mid, "the matrix", rows, may_negate=True)
    if not verdict.is_decided or verdict.singular:
        return replace(verdict, notes=verdict.notes + faults)
    asymmetry = asymmetry_of(question.left, rows, digits)
    may_upwind = asymmetry.exists and question.rhs is None
    cure = cures.steady_by_upwinding(question) if may_upwind else ()
    is_by_skew = Trials(verdict, question).blame_the_skew_part(
        asymmetry, upwinding_cures=bool(cure)
    )
    likely = faults + _on_levels(question)
    cause = _on_entries(question, is_an_aside=bool(likely) or is_by_skew)
    if is_by_skew:
        cause = ("; ".join((on_the_skew_part("the matrix"), *cause)),)
    places, others = ends.places_and_other_notes(verdict)
    notes = others if cure else places + others  # with a cure, the place matters less
    return replace(verdict, notes=notes + likely + cause + cure)


def _after_a_yes(verdict: Verdict, question: MatrixQuestion) -> tuple[str, ...]:
    if question.rhs is not None:
        overshoots = verdict.reach is not None and verdict.reach.overshoots
        return _on_levels(question) if overshoots else ()
    if verdict.m_matrix is None:
        return ()
    return ("it is an M-matrix" if verdict.m_matrix else "it is not an M-matrix",)


def _on_levels(question: MatrixQuestion) -> tuple[str, ...]:
    return () if question.rhs is None else causes.time_levels(question.rhs)


def _on_entries(question: MatrixQuestion, *, is_an_aside: bool) -> tuple[str, ...]:
    """Those of the wrong sign, unless a note on the diagonal has said all that they would."""
    is_negative = noise.has_negative_diagonal(question.left.mid)
    has_no_others = question.left.is_z_matrix and question.rhs is None
    if is_negative.mean() > 1 / 2 or (is_negative.any() and has_no_others):
        return ()
    entries = blame.in_matrices(question.left, question.rhs)
    return blame.as_an_aside(entries) if is_an_aside else entries
