"""The check of a certificate for either answer, at a cost linear in its size.

docs/mathematics/one-matrix.md has the arguments. Where the vectors come from does not matter.
"""

from functools import cached_property
from typing import assert_never

import numpy as np
from scipy import sparse

from spec.basics.arguments import Floats, Indices, Mask
from spec.proof.decision import Argument, Decision, Obstacle, all_hold, undecided
from spec.proof.matrix import vetting
from spec.proof.matrix.counterexamples import Refuter
from spec.proof.matrix.enclosure import Enclosure, row_numbers
from spec.proof.matrix.evidence import (
    Barriers,
    Evidence,
    LorenzWeight,
    NegativeMean,
    NegativeSolution,
    Search,
    Supports,
    Task,
    Weight,
)
from spec.proof.matrix.one_sided import lower_bound, positive_part, upper_bound
from spec.proof.matrix.question import Question
from spec.proof.matrix.rounding import SLACK


@np.errstate(all="ignore")
def check(question: Question, search: Search) -> Decision:
    """The answer, as soon as what the `search` yields proves one; or else "undecided"."""
    if not (question.left.is_finite and question.inputs.is_finite):
        return undecided(Obstacle.OUT_OF_RANGE)
    return question.answer(Audit(question).follow(search))


class Audit:
    """What a "yes" still lacks: a weight, barriers for A, and supports for R.

    Barriers and a weight give A^-1 >= 0. Then a support y gives A^-1 r >= y >= 0.
    """

    def __init__(self, question: Question) -> None:
        self._question = question
        self._upper = upper_bound(question.left).tocsc()
        self.needs_weight = not question.is_definite
        self.need_barriers = _with_positive_entry_off_diagonal(question.left)  # or e_j is one
        self.need_supports = _with_negative_entry(question.inputs)  # or 0 is one

    @cached_property
    def _lower(self) -> sparse.csr_array:
        return lower_bound(self._question.left)

    @cached_property
    def _targets(self) -> sparse.csc_array:
        return lower_bound(self._question.inputs).tocsc()

    @cached_property
    def _refuter(self) -> Refuter:
        return Refuter(self._question)

    def follow(self, search: Search) -> Decision:
        """Examine what the `search` yields, until there is an answer or it has no more."""
        if not self.conclusion().is_decided:
            for evidence in search(self._task()):
                decision = self.examine(evidence)
                if decision.is_decided:
                    return decision
        return self.conclusion()

    def _task(self) -> Task:
        """Copies of what a search needs to know."""
        targets = None if self._question.right is None else self._targets.copy()
        upper = self._upper.copy()
        return Task(upper, targets, self.need_barriers.copy(), self.need_supports.copy())

    def examine(self, evidence: Evidence) -> Decision:
        """Check the `evidence`, strike off what it proves, and return the decision so far."""
        size, width = self._question.inputs.shape
        match evidence:
            case Barriers():
                columns, vectors = vetting.by_columns(evidence, size, size)
                self._check_barriers(columns, _tame_columns(vectors))
            case Supports():
                columns, vectors = vetting.by_columns(evidence, size, width)
                self._check_supports(columns, _tame_columns(vectors))
            case Weight(vector):
                self._check_weight(positive_part(vetting.floats(vector, (size,), "the weight")))
            case LorenzWeight(vector):
                self._check_lorenz(positive_part(vetting.floats(vector, (size,), "the weight")))
            case NegativeSolution():
                return self._refuter.by_solution(evidence)
            case NegativeMean():
                return self._refuter.by_mean(evidence)
            case _:
                assert_never(evidence)
        return self.conclusion()

    def conclusion(self) -> Decision:
        """A "yes" if nothing is lacking, and else "undecided"."""
        is_z_matrix = self._question.left.is_z_matrix
        if self.needs_weight or self.need_barriers.any() or self.need_supports.any():
            return undecided(m_matrix=all_hold(is_z_matrix, None))
        return Decision(monotone=True, argument=Argument.CERTIFICATE, m_matrix=is_z_matrix)

    def _check_barriers(self, columns: Indices, vectors: sparse.csc_array) -> None:
        units = sparse.eye_array(self._question.size, format="csc")[:, columns]
        is_nonzero = _columns_with(vectors, vectors.data > 0)
        self.need_barriers[columns[self._stay_below(vectors, units) & is_nonzero]] = False

    def _check_supports(self, columns: Indices, vectors: sparse.csc_array) -> None:
        self.need_supports[columns[self._stay_below(vectors, self._targets[:, columns])]] = False

    def _stay_below(self, vectors: sparse.csc_array, targets: sparse.csc_array) -> Mask:
        """For each column y of `vectors`, whether A y is at most that column of `targets`."""
        excess = (self._upper @ vectors - targets).tocsc()
        return ~_columns_with(excess, ~(excess.data <= 0))

    def _check_weight(self, w: Floats) -> None:
        if (self._lower.T @ w > 0).all():
            self.needs_weight = False

    def _check_lorenz(self, w: Floats) -> None:
        """Check A <= (D - H)(I - D^-1 H), (D - H) w > 0 and A w > 0, which give A^-1 >= 0.

        D is the diagonal of A's upper bound, and H is half the size of its negative part.
        The product is D - 2H + H D^-1 H, so the positive part must be at most H D^-1 H.
        The second test makes D positive, and D - H an M-matrix, as the product theorem needs.
        SLACK covers the rounding in the sums of non-negative terms.
        """
        diagonal = self._upper.diagonal()
        halves = -self._upper.minimum(0) / 2
        if not (self._lower @ w > 0).all():
            return
        if not (diagonal * w > (halves @ w) * SLACK).all():
            return
        paths = halves @ sparse.diags_array(1 / SLACK / diagonal) @ halves
        positive = self._upper.maximum(0) - sparse.diags_array(diagonal)
        if not ((positive - paths).data <= 0).all():
            return
        self.need_barriers[:] = False
        self.needs_weight = False


def _with_positive_entry_off_diagonal(matrix: Enclosure) -> Mask:
    """The columns that may have one."""
    mid = matrix.mid
    marked = (mid.data > -matrix.radius.data) & (mid.indices != row_numbers(mid))
    return np.bincount(mid.indices[marked], minlength=matrix.shape[1]) > 0


def _with_negative_entry(matrix: Enclosure) -> Mask:
    """The columns that may have one."""
    mid = matrix.mid
    marked = mid.data < matrix.radius.data
    return np.bincount(mid.indices[marked], minlength=matrix.shape[1]) > 0


def _tame_columns(vectors: sparse.csc_array) -> sparse.csc_array:
    """The matrix with tame entries >= 0 in place of those that it stores."""
    parts = positive_part(vectors.data), vectors.indices, vectors.indptr
    return sparse.csc_array(sparse.csc_matrix(parts, vectors.shape))  # which narrows the indices


def _columns_with(matrix: sparse.csc_array, marked: Mask) -> Mask:
    """For each column, whether one of its stored values is `marked`."""
    marked_before = np.searchsorted(np.flatnonzero(marked), matrix.indptr)
    return np.asarray(np.diff(marked_before) > 0)
