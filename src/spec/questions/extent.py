"""How far out of bounds a question's outputs go: enclosed where that is affordable."""

from dataclasses import replace

import numpy as np

from spec.proof.decision import Decision, Method
from spec.proof.matrix import highest
from spec.questions import costly_reach, wording
from spec.questions.advice import ends, tolerance
from spec.questions.advice.ends import Located
from spec.questions.findings import Reach
from spec.questions.inquiry import Inquiry
from spec.questions.verdict import Verdict
from spec.search.matrix import samples

ACCURACY = 1e-7  # of an iterative solve for the highest value
GOOD_ENOUGH = 1e-3  # the error of that value, as a share of it


@np.errstate(all="ignore")
def with_reach(verdict: Verdict, decision: Decision, inquiry: Inquiry) -> Verdict:
    """The `verdict` for the inquiry's `decision`, with its reach and the notes on that."""
    question = inquiry.question
    if verdict.singular or question.size == 0:
        return verdict
    if costly_reach.is_never_computed(verdict, inquiry):
        return costly_reach.left_out(verdict, question)
    if not question.has_floats:
        return verdict
    found = _by_one_solve(decision, inquiry)
    enclosed = inquiry.enclosed(is_needed=False) if found is None else None
    notes = verdict.notes
    if enclosed is not None:
        found = Located(wording.reach(enclosed.reach, question), *enclosed.rows)
        notes += tolerance.on_a_bound(verdict, enclosed)
    found = found or _by_samples(verdict, inquiry)
    if found is None:
        return verdict
    if verdict.monotone and verdict.method is not Method.TOLERANCE:
        found = found._replace(reach=replace(found.reach, lowest=0.0))
    notes += ends.on_places(found, inquiry)
    notes += ends.on_an_overshoot(found, inquiry)
    return replace(verdict, reach=found.reach, notes=notes)


def _by_one_solve(decision: Decision, inquiry: Inquiry) -> Located | None:
    question = inquiry.question
    if not highest.applies(question, decision):
        return None
    solver = inquiry.solver
    load = question.data.mid.sum(axis=1)
    u = solver(load, ACCURACY)
    loads_every_row = (load / solver.rows).min() > 1e-3 * (load / solver.rows).max()
    weight = u if loads_every_row else solver(solver.rows, 1e-6)
    reach = highest.check(question, decision, u, weight)
    if reach is None or reach.error > GOOD_ENOUGH * reach.highest:
        return None
    return Located(wording.reach(reach, question), 0, int(u.argmax()))


def _by_samples(verdict: Verdict, inquiry: Inquiry) -> Located | None:
    if inquiry.is_ill_conditioned:  # then sampled rows would be noise
        return None
    entry = verdict.witness or verdict.counterexample
    values, rows = inquiry.sampled_rows(None if entry is None else entry.row)
    lows, highs = samples.ends(values)
    if not (np.isfinite(lows).all() and np.isfinite(highs).all()):
        return None
    reach = Reach(float(lows.min()), float(highs.max()), None, inquiry.question.is_steady)
    return Located(reach, int(rows[lows.argmin()]), int(rows[highs.argmax()]))
