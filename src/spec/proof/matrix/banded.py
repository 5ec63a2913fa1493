"""The signs of S for a narrow band of exact entries, by elimination in balls.

Balls have no least exponent, and a structural zero stays exact. So this settles steps on a line,
whose entries decay past the range of floats.
"""

from flint import arb, arb_mat

from spec.proof.arithmetic import BITS, Rows, precision
from spec.proof.decision import Argument, Decision, all_hold, undecided
from spec.proof.matrix import witnesses
from spec.proof.matrix.enclosure import row_numbers
from spec.proof.matrix.question import Question

BITS_PER_ROW = 2  # that the radii may gain on the entries, at each step of a substitution
BUDGET = 3 * 10**10  # operations on balls, times their bits
BLOCK = 200  # columns at a time, to bound the memory


def check(question: Question) -> Decision:
    """The answer, if the entries are exact and the band is narrow enough; or else "undecided"."""
    size, width = question.inputs.shape
    pattern = question.left.pattern
    offsets = pattern.indices - row_numbers(pattern)
    band = int(offsets.max(initial=0) - offsets.min(initial=0)) + 1
    bits = BITS + BITS_PER_ROW * size
    is_exact = question.left.rational and question.inputs.rational
    if not is_exact or size * width * band * bits > BUDGET:
        return undecided()
    with precision(bits):
        try:
            return _read_signs(question)
        except ZeroDivisionError:
            return undecided()


def _read_signs(question: Question) -> Decision:
    width = question.inputs.shape[1]
    right = question.inputs.rows()
    is_settled = True
    for first in range(0, width, BLOCK):
        columns = range(first, min(first + BLOCK, width))
        loads = [arb_mat([[row.get(j, 0) for j in columns]]) for row in right]
        for i, solution in enumerate(_solved(question.left.rows(), loads)):
            for j, value in zip(columns, solution.entries(), strict=True):
                if value < 0:
                    no = witnesses.refutation(Argument.ELIMINATION, i, j, value)
                    return question.answer(question.refutation(no))
                is_settled = is_settled and value >= 0
    if not is_settled:
        return undecided()
    m_matrix = all_hold(question.left.is_z_matrix, True if question.right is None else None)
    return Decision(monotone=True, argument=Argument.ELIMINATION, m_matrix=m_matrix)


def _solved(matrix: Rows, x: list[arb_mat]) -> list[arb_mat]:
    """The rows of A^-1 X. Raises ZeroDivisionError if a pivot may be zero."""
    upper: list[dict[int, arb]] = []  # the rows of U, divided by their pivots and without them
    for i, given in enumerate(matrix):
        row = {j: arb(value) for j, value in given.items()}
        while min(row, default=i) < i:
            k = min(row)
            factor = row.pop(k)
            x[i] -= x[k] * factor
            for j, value in upper[k].items():
                row[j] = row.get(j, 0) - factor * value
        pivot = row.pop(i, arb(0))
        if pivot.contains(0):
            raise ZeroDivisionError
        upper.append({j: value / pivot for j, value in row.items()})
        x[i] *= 1 / pivot
    for i in reversed(range(len(x))):
        for j, value in upper[i].items():
            x[i] -= x[j] * value
    return x
