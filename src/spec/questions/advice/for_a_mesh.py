"""For Q^k on a mesh: the run; and after a "no", a safe dt, a safe θ, or what is to blame."""

from dataclasses import replace
from decimal import ROUND_CEILING
from fractions import Fraction
from itertools import permutations
from math import inf, nextafter
from typing import NamedTuple

import numpy as np

from spec.basics import numerals
from spec.proof.decision import Decision, Method
from spec.proof.meshes import coverage, theorems
from spec.proof.meshes.matrices import extremes
from spec.proof.meshes.question import MeshQuestion
from spec.proof.meshes.widths import width_range
from spec.questions import routes, wording
from spec.questions.advice import blame, causes, cures, noise, runs, safe_steps
from spec.questions.advice.notes import Kind, Note
from spec.questions.advice.step_search import SHORTEST, StepSearch
from spec.questions.advice.tolerance import passing, yes_in_words
from spec.questions.advice.trials import Trials, on_helpful_changes
from spec.questions.inquiry import LONGEST, Inquiry
from spec.questions.verdict import Verdict
from spec.search import store

MAX_SEARCHED = 200_000  # unknowns, up to which a theorem's step is compared with the nearest
_TOO_HIGH = "the degree is too high: no change to the other cells or to their number helps"


class _Known(NamedTuple):
    """A step from which on all are safe, and the theorem's "yes" for it."""

    step: Fraction
    decision: Decision


def advise(verdict: Verdict, question: MeshQuestion) -> Verdict:
    """The `verdict`, with its run; and unless it is a "yes", with its cause and its cures."""
    if verdict.method is Method.HIGH_DEGREE:
        return replace(verdict, notes=(*verdict.notes, Note(Kind.FAULT, _TOO_HIGH)))
    may_be_cured = not (verdict.monotone or verdict.singular)
    if may_be_cured and not question.is_steady:
        verdict = _with_safe_step(verdict, question)
    notes = runs.on_the_run(verdict, question)
    if may_be_cured or verdict.method is Method.TOLERANCE:
        notes += likely_cause(question)
    if may_be_cured and verdict.is_decided:
        notes += (_blame(question), *_on_backward_euler(verdict, question))
        notes += _on_zero_data(verdict, question)
    return replace(verdict, notes=verdict.notes + notes)


def _on_zero_data(verdict: Verdict, question: MeshQuestion) -> tuple[Note, ...]:
    """A note if only the Dirichlet data make the answer a "no"."""
    if not (question.boundary_data and question.has_dirichlet_face):
        return ()
    entry = verdict.witness or verdict.counterexample
    if entry is not None and question.tolerance == 0 and question.is_unknown(entry.column):
        return ()  # zero data leave that entry as it is
    if not routes.decide(replace(question, boundary_data=False)).monotone:
        return ()
    seen = (
        "only the Dirichlet data make it fail: with zero data it is verified to be "
        f"{yes_in_words(question)} (boundary_data=False, or --no-boundary-data in the shell)"
    )
    return (Note(Kind.DATA, seen),)


def _on_backward_euler(verdict: Verdict, question: MeshQuestion) -> tuple[Note, ...]:
    """A note if θ = 1 cures the step, or removes most of its undershoot."""
    if question.is_steady:
        return ()
    verified, failing = cures.by_method(question)
    return verified + on_helpful_changes(Trials(verdict, question).helpful(failing), question)


def likely_cause(question: MeshQuestion) -> tuple[Note, ...]:
    """A note on a negative diagonal, and one on an unstable step."""
    has_negative_c = extremes(question.c)[0] < 0
    may_be_unstable = question.theta < Fraction(1, 2)
    if not (has_negative_c or may_be_unstable) or Inquiry(question).obstacle:
        return ()
    notes: tuple[Note, ...] = ()
    negative = np.flatnonzero(noise.has_negative_diagonal(question.left.mid))
    if len(negative):
        place = Inquiry(question).name(int(negative[0]))
        seen = f"c is so negative that the matrix has a negative diagonal at {place}"
        notes = (Note(Kind.DIAGONAL, f"likely cause: {seen}"),)
    if may_be_unstable:
        step = 1 / question.shift
        notes += causes.instability(*question.matrices, question.free, step, question.theta)
    return notes


def _blame(question: MeshQuestion) -> Note:
    """A note on what sets the mesh apart from those that the theorems cover."""
    faults = []
    if question.degree > 1:
        faults.append(f"degree {question.degree} puts positive entries off the diagonal of K")
    spans = [width_range(axis) for axis in question.mesh.axes]
    ratios = [long / short for (_, long), (short, _) in permutations(spans, 2)]
    if question.degree > 1 and max(ratios, default=1) > 1.01:
        faults.append(f"a cell has an aspect ratio of {numerals.about(max(ratios), 3)}")
    contrast = coverage.local_contrast(question)
    if question.degree > 1 and contrast > coverage.HUGE_CONTRAST:
        faults.append("a has a huge local contrast")
    elif question.degree > 1 and contrast > 1.01:
        faults.append(f"a has a local contrast of {numerals.about(contrast, 3)}")
    if extremes(question.c)[0] < 0:
        faults.append("c is negative")
    elif question.degree > 1 and extremes(question.c)[1] > 0:
        faults.append("c acts as a short time step does")
    return blame.for_these(faults or ["theta is less than 1"])


def _with_safe_step(verdict: Verdict, question: MeshQuestion) -> Verdict:
    known = _by_theorem(question)
    is_searchable = verdict.is_decided and not Inquiry(question).obstacle
    if is_searchable and (known is None or question.size <= MAX_SEARCHED):
        search = StepSearch(
            lambda dt: replace(question, shift=1 / dt), 1 / question.shift, _time_scales(question)
        )
        step = search.nearest(verdict, inf if known is None else _float_from(known.step))
        if step is not None or known is None:
            is_exact = question.tolerance == 0
            note = search.note(step, all_longer=question.longer_steps_inherit and is_exact)
            return replace(verdict, safe_step=step, notes=(*verdict.notes, note))
    return verdict if known is None else _with_known_step(verdict, known, question)


def _by_theorem(question: MeshQuestion) -> _Known | None:
    """The shortest step in the stated range of a theorem that covers the mesh."""
    if not question.longer_steps_inherit:
        return None
    stated = [Fraction(0)]
    for fit in coverage.fits(question):
        certified = theorems.STATEMENTS[fit.name].shift
        if certified > 0:
            stated.append(fit.most_reaction * (1 - theorems.MARGIN / certified))
    shift = max(stated) - extremes(question.c)[1]
    if shift < 1 / LONGEST:
        return None
    decision = coverage.check(replace(question, shift=shift), store.load)
    return _Known(1 / shift, decision) if decision.monotone else None


def _with_known_step(verdict: Verdict, known: _Known, question: MeshQuestion) -> Verdict:
    shown = numerals.text(numerals.rounded(known.step, 4, ROUND_CEILING))
    claim = (
        f"every step dt >= {shown} is {passing(question)} under the assumptions below, "
        f"by theorem {known.decision.theorem}"
    )
    if verdict.is_decided:
        note = safe_steps.on_a_step(claim, known.step * question.shift)
    else:
        note = Note(Kind.OTHER_STEP, claim)
    notes = (*verdict.notes, note, *wording.notes(known.decision))
    return replace(verdict, safe_step=_float_from(known.step), notes=notes)


def _float_from(step: Fraction) -> float:
    """The least float that is no shorter than the `step`, and so is safe too."""
    nearest = float(step)
    return nearest if nearest >= step else nextafter(nearest, inf)


def _time_scales(question: MeshQuestion) -> tuple[float, float]:
    """The extremes of M_ii / K_ii. Along each axis that is about h² / (2 k² a)."""

    def scale(a: Fraction, widths: tuple[Fraction, ...]) -> float:
        rate = 2 * question.degree**2 * a * sum(h**-2 for h in widths)
        return float(min(max(1 / rate, Fraction(SHORTEST)), Fraction(LONGEST)))

    least_a, greatest_a = extremes(question.a)
    narrowest, widest = zip(*map(width_range, question.mesh.axes), strict=True)
    return scale(greatest_a, narrowest), scale(least_a, widest)
