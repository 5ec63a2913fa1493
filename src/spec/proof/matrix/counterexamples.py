"""The check of a vector that refutes A^-1 R >= 0, and of the numbers that are shown for it."""

import numpy as np
from scipy import sparse

from spec.basics.arguments import Floats
from spec.proof.decision import Argument, Decision, FailingInput, all_hold, undecided
from spec.proof.matrix import vetting
from spec.proof.matrix.evidence import NegativeMean, NegativeSolution
from spec.proof.matrix.one_sided import exponent, lower_bound, positive_part, upper_bound
from spec.proof.matrix.question import Question
from spec.proof.matrix.rounding import SLACK

RESIDUAL = 1e-6  # that a response may leave, as a share of the terms in a row


class Refuter:
    """Either vector shows that A is singular or that S has a negative entry. Both mean "no"."""

    def __init__(self, question: Question) -> None:
        self._question = question
        self._lower = lower_bound(question.left)
        self._upper = upper_bound(question.left)
        self._exponent = exponent(question.left)

    def by_solution(self, evidence: NegativeSolution) -> Decision:
        """A "no" if A u >= 0 and u has a negative entry; otherwise u = A^-1 (A u) >= 0."""
        u = _tame(vetting.floats(evidence.vector, (self._question.size,), "the solution"))
        least, greatest = _image(self._lower, self._upper, u)
        if self._question.right is not None or (least < 0).any() or not (u < 0).any():
            return undecided()
        # The next float up covers the subtraction in `_image`, so that A u / peak is in [0, 1].
        peak = np.nextafter(greatest.max(), np.inf) if greatest.any() else 1.0
        load = (least + greatest) / 2 / peak
        # The quotient of tame numbers cannot underflow. It has the one rounding that is allowed.
        response = np.ldexp(u / peak, self._exponent)
        example = None
        if _is_normal(response[u != 0]):
            row = int(response.argmin())
            example = FailingInput(row, int(load.argmax()), _listed(load), _listed(response))
        return _refuted(example, m_matrix=False)

    def by_mean(self, evidence: NegativeMean) -> Decision:
        """A "no" if g = A^T z >= 0 and z . r < 0; then A u = r gives g . u = z . r < 0."""
        right = self._question.inputs
        z, column, response = vetting.negative_mean(evidence, *right.shape)
        least, greatest = _image(self._lower.T, self._upper.T, z)
        product = _image(lower_bound(right).T, upper_bound(right).T, z)[1][column]
        if (least < 0).any() or not product < 0:
            return undecided()
        load = np.zeros(right.shape[1])
        load[column] = 1
        row = int(least.argmax())
        mean = product / (greatest.sum() * SLACK)  # SLACK moves it towards 0, past all rounding
        at_most = float(np.ldexp(mean, self._exponent - exponent(right)))
        example = None
        if (
            _is_normal(np.array([mean, at_most]))
            and response[row] < 0
            and self._solves(response, load)
        ):
            vectors = _listed(load), _listed(response)
            example = FailingInput(row, column, *vectors, at_most=at_most)
        return _refuted(example, m_matrix=all_hold(self._question.left.is_z_matrix, None))

    def _solves(self, response: Floats, load: Floats) -> bool:
        """Whether A `response` = R `load`, but for a small residual."""
        matrix = self._question.left.mid
        wanted = self._question.inputs.mid @ load
        allowed = RESIDUAL * (abs(matrix).sum(axis=1) * abs(response).max() + abs(wanted))
        residual = abs(matrix @ response - wanted)
        return bool(np.isfinite(allowed).all() and (residual <= allowed).all())


def _refuted(example: FailingInput | None, *, m_matrix: bool | None) -> Decision:
    """The "no". It has an `example` only if the numbers to be shown were checked too."""
    argument = Argument.COUNTEREXAMPLE
    return Decision(monotone=False, argument=argument, m_matrix=m_matrix, counterexample=example)


def _is_normal(values: Floats) -> bool:
    """Whether none of these results, which are not truly zero, has overflowed or underflowed."""
    return bool((np.isfinite(values) & (abs(values) >= np.finfo(float).smallest_normal)).all())


def _tame(vector: Floats) -> Floats:
    return positive_part(vector) - positive_part(-vector)


def _image(lower: sparse.sparray, upper: sparse.sparray, x: Floats) -> tuple[Floats, Floats]:
    """Bounds from below and above on the true product with `_tame(x)`.

    The last subtraction is rounded, but a float difference always has the right sign.
    """
    plus = positive_part(x)
    minus = positive_part(-x)
    return lower @ plus - upper @ minus, upper @ plus - lower @ minus


def _listed(vector: Floats) -> tuple[float, ...]:
    return tuple(vector.tolist())
