"""Where a verdict's values leave their bounds."""

import numpy as np

from spec.proof.matrix.question import Question
from spec.proof.verdict import Reach, Verdict


def out_of_bounds(reach: Reach) -> list[str]:
    """Those of its two ends that clearly are. If there is one, a verdict's first note places it."""
    is_out = {"lowest": reach.lowest < -(reach.error or 0), "highest": reach.overshoots}
    return [end for end in is_out if is_out[end]]


def places_and_other_notes(verdict: Verdict) -> tuple[tuple[str, ...], tuple[str, ...]]:
    """That first note, if there is one; and the rest."""
    count = 1 if verdict.reach is not None and out_of_bounds(verdict.reach) else 0
    return verdict.notes[:count], verdict.notes[count:]


def failing_row(verdict: Verdict, question: Question) -> list[int]:
    """The unknown at which the witness or the counterexample is negative, if there is either."""
    entry = verdict.witness or verdict.counterexample
    if entry is None:
        return []
    nodes = question.input_nodes
    return [entry.row if nodes is None else int(np.argmax(nodes == entry.row))]
