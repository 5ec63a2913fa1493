"""Two signs of a singular matrix that can be checked at any size."""

from scipy.sparse.csgraph import structural_rank

from spec.proof.decision import Argument, Decision, undecided
from spec.proof.matrix.enclosure import Enclosure
from spec.proof.matrix.question import Question

MAX_EXACT_ENTRIES = 2_000_000  # past which the true rows take too long
SINGULAR = Decision(monotone=False, argument=Argument.SINGULAR, m_matrix=False)


def check(question: Question) -> Decision:
    """A "no" if A's zeros leave it short of full rank, or if its rows sum to exactly zero."""
    matrix = question.left
    if structural_rank(matrix.pattern) < question.size or _maps_ones_to_zero(matrix):
        return SINGULAR
    return undecided()


def _maps_ones_to_zero(matrix: Enclosure) -> bool:
    if not matrix.rational or matrix.count > MAX_EXACT_ENTRIES:
        return False
    mid = matrix.mid
    if (abs(mid.sum(axis=1)) > 1e-6 * abs(mid).sum(axis=1)).any():  # this only saves time
        return False
    return all(sum(row.values()) == 0 for row in matrix.rows())
