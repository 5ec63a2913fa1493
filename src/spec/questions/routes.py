"""The routes to a verdict, in the order in which they are tried.

Each hands the question, and perhaps a search, to one checker in `spec.proof`. The order decides
how soon an answer comes, and never which.
"""

from collections.abc import Callable, Sequence

import numpy as np

from spec.proof.matrix import banded, inverse, singularity
from spec.proof.matrix.question import Question
from spec.proof.meshes import coverage
from spec.proof.meshes.question import MeshQuestion, by_inspection
from spec.proof.verdict import Verdict
from spec.questions.inquiry import SKIPPED, Inquiry
from spec.search import store

Route = Callable[[Inquiry], Verdict]
SHARP = 1e-9  # the relative error of a witness on which the whole inverse could not improve


def _inspection(inquiry: Inquiry) -> Verdict:
    if not isinstance(inquiry.question, MeshQuestion):
        return SKIPPED
    return _if_decided(by_inspection(inquiry.question))


def _theorem(inquiry: Inquiry) -> Verdict:
    if not isinstance(inquiry.question, MeshQuestion):
        return SKIPPED
    return _if_decided(coverage.check(inquiry.question, store.load))


def _corner_if_best(inquiry: Inquiry) -> Verdict:
    """The corner's "no", unless the whole inverse is about to give a better witness."""
    witness = inquiry.at_corner.witness
    is_sharp = witness is not None and witness.error < SHARP * abs(witness.value)
    if is_sharp or inquiry.brief or inquiry.question.size > inverse.MAX_UNKNOWNS:
        return inquiry.at_corner
    return SKIPPED


def _small_inverse(inquiry: Inquiry) -> Verdict:
    return inverse.check(inquiry.question) if inquiry.is_small else SKIPPED


def _quick_certificate(inquiry: Inquiry) -> Verdict:
    """Far cheaper than the next two. Its "no" has no witness, so only a brief inquiry takes it."""
    has_tolerance = inquiry.question.tolerance > 0
    if not (inquiry.is_medium or (inquiry.is_large and has_tolerance)):
        return SKIPPED
    verdict = inquiry.by_certificate(brief=True)
    return verdict if verdict.monotone or inquiry.brief else SKIPPED


def _rows_first(inquiry: Inquiry) -> Verdict:
    """Only all rows can settle a tolerance. They also give a witness sooner than an inverse."""
    wants_witness = inquiry.is_medium and not inquiry.brief
    if inquiry.obstacle or not (wants_witness or inquiry.question.tolerance > 0):
        return SKIPPED
    enclosed = inquiry.enclosed(is_needed=True)
    if enclosed is None:
        return SKIPPED
    verdict = enclosed.verdict
    if inquiry.question.tolerance > 0 or verdict.monotone or verdict.witness is not None:
        return verdict
    return SKIPPED


def _medium_inverse(inquiry: Inquiry) -> Verdict:
    if inquiry.is_medium and not inquiry.brief:
        return inverse.check(inquiry.question)
    return SKIPPED


def _certificate(inquiry: Inquiry) -> Verdict:
    was_tried = inquiry.brief and (inquiry.is_medium or inquiry.question.tolerance > 0)
    if inquiry.obstacle or was_tried:
        return SKIPPED
    return inquiry.by_certificate(brief=inquiry.brief or inquiry.is_small)


def _singularity(inquiry: Inquiry) -> Verdict:
    return _if_decided(singularity.check(inquiry.question)) if inquiry.is_large else SKIPPED


def _elimination(inquiry: Inquiry) -> Verdict:
    if inquiry.obstacle or inquiry.brief:
        return SKIPPED
    return _if_decided(banded.check(inquiry.question))


def _rows_last(inquiry: Inquiry) -> Verdict:
    """If they do not give a "no", they still bound how low the values can go."""
    if inquiry.obstacle or inquiry.brief:
        return SKIPPED
    enclosed = inquiry.enclosed(is_needed=True)
    return SKIPPED if enclosed is None else _if_decided(enclosed.verdict)


def _corner(inquiry: Inquiry) -> Verdict:
    return inquiry.at_corner


ROUTES = (
    _inspection,
    _theorem,
    _corner_if_best,
    _small_inverse,
    _quick_certificate,
    _rows_first,
    _medium_inverse,
    _certificate,
    _singularity,
    _corner,
    _elimination,
    _rows_last,
)


@np.errstate(all="ignore")
def follow(inquiry: Inquiry, routes: Sequence[Route] = ROUTES) -> Verdict:
    """The first answer that a route gives; or else the first reason why there is none."""
    undecided = []
    for route in routes:
        verdict = route(inquiry)
        if verdict.is_decided:
            return verdict
        if verdict is not SKIPPED:
            undecided.append(verdict)
    return undecided[0] if undecided else Verdict(None, inquiry.obstacle)


def decide(question: Question, *, brief: bool = False) -> Verdict:
    """The verdict alone, with no advice."""
    return follow(Inquiry(question, brief=brief))


def _if_decided(verdict: Verdict) -> Verdict:
    return verdict if verdict.is_decided else SKIPPED
