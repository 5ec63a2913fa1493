"""The reach from one solve, once A^-1 and S are known to be non-negative.

The lowest output is then 0, and the highest is the largest entry of S 1. If A w > 0 and
|R 1 - A u| <= t A w, then A^-1 >= 0 gives |S 1 - u| <= t w.
"""

import numpy as np

from spec.basics.arguments import Floats
from spec.proof.decision import Decision, Extremes, Method
from spec.proof.matrix import vetting
from spec.proof.matrix.enclosure import Enclosure
from spec.proof.matrix.float_inverse import spread
from spec.proof.matrix.question import Question
from spec.proof.matrix.rounding import rounded_up


def applies(question: Question, decision: Decision) -> bool:
    """Whether this `decision` on the question shows both. One within a tolerance shows neither."""
    if decision.monotone is not True or decision.method is Method.TOLERANCE:
        return False
    return question.takes_loads or decision.method is Method.CERTIFICATE


@np.errstate(all="ignore")
def check(question: Question, decision: Decision, u: Floats, w: Floats) -> Extremes | None:
    """The reach, from any vectors `u` and `w`; or None if they or the `decision` do not show it."""
    u = vetting.floats(u, (question.size,), "the solution")
    w = vetting.floats(w, (question.size,), "the weight")
    if not (applies(question, decision) and question.has_floats):
        return None
    load, load_error = _product(question.data, np.ones(question.data.shape[1]))
    image, image_error = _product(question.left, u)
    weight, weight_error = _product(question.left, w)
    least_weight = weight - weight_error  # rounded once, which the next `rounded_up` covers
    if not (np.isfinite(least_weight).all() and (least_weight > 0).all()):
        return None
    residual = rounded_up(abs(load - image) + load_error + image_error)
    share = rounded_up(residual / least_weight).max()
    error = float(rounded_up(share * w).max())
    if not np.isfinite([error, u.max()]).all():
        return None
    return Extremes(0.0, max(float(u.max()), 0.0), error)


def _product(matrix: Enclosure, x: Floats) -> tuple[Floats, Floats]:
    """The float product, and a bound on its distance from the true one."""
    mid = matrix.mid
    longest_row = np.diff(mid.indptr).max()
    return mid @ x, rounded_up(spread(matrix, longest_row) @ abs(x))
