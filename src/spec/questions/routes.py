"""The routes to a verdict, in the order in which they are tried.

Each hands the question, and perhaps a search, to one checker in `spec.proof`. The order decides
how soon an answer comes, and never which.
"""

from collections.abc import Callable, Sequence

import numpy as np

from spec.proof.matrix import inverse, singularity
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
    """Far cheaper than a medium inverse. Its "no" has no witness, so only a brief one takes it."""
    if not inquiry.is_medium:
        return SKIPPED
    verdict = inquiry.by_certificate(brief=True)
    return verdict if verdict.monotone or inquiry.brief else SKIPPED


def _medium_inverse(inquiry: Inquiry) -> Verdict:
    if inquiry.is_medium and not inquiry.brief:
        return inverse.check(inquiry.question)
    return SKIPPED


def _certificate(inquiry: Inquiry) -> Verdict:
    if inquiry.obstacle or (inquiry.is_medium and inquiry.brief):
        return SKIPPED
    return inquiry.by_certificate(brief=inquiry.brief or inquiry.is_small)


def _singularity(inquiry: Inquiry) -> Verdict:
    return _if_decided(singularity.check(inquiry.question)) if inquiry.is_large else SKIPPED


def _corner(inquiry: Inquiry) -> Verdict:
    return inquiry.at_corner


ROUTES = (
    _inspection,
    _theorem,
    _corner_if_best,
    _small_inverse,
    _quick_certificate,
    _medium_inverse,
    _certificate,
    _singularity,
    _corner,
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
    return follow(Inquiry(question, brief))


def _if_decided(verdict: Verdict) -> Verdict:
    return verdict if verdict.is_decided else SKIPPED
