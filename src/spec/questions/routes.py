"""The routes to a decision, in the order in which they are tried.

Each hands the question, and perhaps a search, to one checker in `spec.proof`. The order decides
how soon an answer comes, and never which.
"""

from collections.abc import Callable, Sequence

import numpy as np

from spec.proof.decision import Decision, Method, undecided
from spec.proof.matrix import banded, inverse, singularity
from spec.proof.matrix.question import Question
from spec.proof.meshes import cell_theorems, coverage, cut_off
from spec.proof.meshes.question import MeshQuestion, by_inspection
from spec.questions.inquiry import QUICK, SKIPPED, Inquiry
from spec.search import store

Route = Callable[[Inquiry], Decision]
SHARP = 1e-9  # the relative error of a witness on which the whole inverse could not improve


def _inspection(inquiry: Inquiry) -> Decision:
    if not isinstance(inquiry.question, MeshQuestion):
        return SKIPPED
    return _if_decided(by_inspection(inquiry.question))


def _theorem(inquiry: Inquiry) -> Decision:
    if not isinstance(inquiry.question, MeshQuestion):
        return SKIPPED
    on_a_box = coverage.check(inquiry.question, store.load)
    if on_a_box.is_decided:
        return on_a_box
    on_one_cell = cell_theorems.check(inquiry.question, store.load_cell)
    if on_one_cell.is_decided:
        return on_one_cell
    fault = on_a_box.message or on_one_cell.message  # of a certificate
    return undecided(message=fault) if fault else SKIPPED


def high_degree(inquiry: Inquiry) -> Decision:
    """The theorem's "no". It has a witness, where a search would give a counterexample."""
    if not isinstance(inquiry.question, MeshQuestion):
        return SKIPPED
    return _if_decided(cut_off.check(inquiry.question))


def _corner(inquiry: Inquiry) -> Decision:
    return inquiry.at_corner


def _small_inverse(inquiry: Inquiry) -> Decision:
    if not inquiry.is_small:
        return SKIPPED
    return inverse.check(inquiry.question, most_exact=inquiry.most_exact)


def _certificate(inquiry: Inquiry) -> Decision:
    if inquiry.obstacle:
        return SKIPPED
    if _rows_are_next(inquiry) and not inquiry.brief:
        return _if_decided(inquiry.by_certificate(brief=True))
    return inquiry.by_certificate(brief=inquiry.brief or inquiry.is_small)


def _rows_are_next(inquiry: Inquiry) -> bool:
    """Whether all rows should come before a search on large patches, which takes seconds."""
    return inquiry.is_medium or (inquiry.is_large and inquiry.question.tolerance > 0)


def _singularity(inquiry: Inquiry) -> Decision:
    return _if_decided(singularity.check(inquiry.question)) if inquiry.is_large else SKIPPED


def _rows(inquiry: Inquiry) -> Decision:
    """Only all rows can settle a tolerance. They also give a witness sooner than an inverse."""
    has_tolerance = inquiry.question.tolerance > 0
    if inquiry.obstacle or (inquiry.brief and not has_tolerance):
        return SKIPPED
    enclosed = inquiry.enclosed(is_needed=True)
    if enclosed is None:
        return SKIPPED
    return enclosed.decision if has_tolerance else _if_decided(enclosed.decision)


def _medium_inverse(inquiry: Inquiry) -> Decision:
    if inquiry.is_medium and not inquiry.brief:
        return inverse.check(inquiry.question)
    return SKIPPED


def _large_patches(inquiry: Inquiry) -> Decision:
    """The part of the search for a certificate that was put off."""
    if inquiry.brief or not _rows_are_next(inquiry):
        return SKIPPED
    return inquiry.by_certificate(brief=False)


def _elimination(inquiry: Inquiry) -> Decision:
    if inquiry.obstacle or inquiry.brief:
        return SKIPPED
    return _if_decided(banded.check(inquiry.question))


ROUTES = (
    _inspection,
    _theorem,
    high_degree,
    _corner,
    _small_inverse,
    _certificate,
    _singularity,
    _rows,
    _medium_inverse,
    _large_patches,
    _elimination,
)


@np.errstate(all="ignore")
def follow(inquiry: Inquiry, routes: Sequence[Route] = ROUTES) -> Decision:
    """The first answer that no later route could improve on; else the first answer or reason."""
    found = []
    for route in routes:
        decision = route(inquiry)
        if decision.is_decided and not _may_be_improved(decision, inquiry):
            return decision
        if decision is not SKIPPED:
            found.append(decision)
    answers = [decision for decision in found if decision.is_decided]
    if answers:
        return answers[0]
    return found[0] if found else undecided(message=inquiry.obstacle)


def _may_be_improved(decision: Decision, inquiry: Inquiry) -> bool:
    """Whether it is a "no" that lacks a sharp witness, where the whole inverse could give one."""
    if decision.monotone or inquiry.brief or inquiry.question.size > inverse.MAX_UNKNOWNS:
        return False
    if decision.method is Method.HIGH_DEGREE:
        return inquiry.question.size <= QUICK
    if decision.method is Method.CORNER and decision.witness is not None:
        return not decision.witness.error < SHARP * abs(decision.witness.value)
    lacks_a_witness = decision.witness is None and inquiry.question.tolerance == 0
    return lacks_a_witness and decision.method in (Method.CERTIFICATE, Method.ROWS)


def decide(question: Question, *, brief: bool = False) -> Decision:
    """The checkers' answer, with no words and no advice."""
    return follow(Inquiry(question, brief=brief))


def _if_decided(decision: Decision) -> Decision:
    return decision if decision.is_decided else SKIPPED
