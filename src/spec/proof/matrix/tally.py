"""What the checker of the reach keeps of each approximate row z of A^-1.

Here r = e_i - z A, and p is the product z R as floats give it. `reach.py` draws the conclusions.
"""

from math import ceil, log2

import numpy as np
from scipy import sparse

from spec.basics.arguments import Floats, Indices
from spec.proof.matrix import vetting
from spec.proof.matrix.enclosure import Enclosure
from spec.proof.matrix.evidence import InverseRows
from spec.proof.matrix.float_inverse import spread
from spec.proof.matrix.question import Question
from spec.proof.matrix.rounding import dot_error, rounded_up

CLEAR = 2.0**10  # times |r|_1 and its row's largest entry: an entry that should prove positive


class Tally:
    """A few numbers for each row. The vectors z themselves are forgotten.

    Attributes:
        residual: at least |r|_1; infinite until the row is offered.
        negative: the float sum of the negative entries of p.
        positive: the float sum of its positive entries.
        rounding: at least |p - z R|_1, plus the rounding of either sum.
        largest: the largest size of an entry of p.
        threshold: a guess at a size that the error of an entry stays below. It is positive.
        doubtful: how many entries of p are not above that, in the columns where R is not zero.
        least: an entry of p, or 0. It is a candidate for a witness.
        least_column: where that entry is.
    """

    def __init__(self, question: Question) -> None:
        self._left = _Products(question.left)
        self._right = _Products(question.data)
        self._width = len(np.unique(question.data.pattern.indices))
        self.residual = np.full(question.size, np.inf)
        self.negative = np.zeros(question.size)
        self.positive = np.zeros(question.size)
        self.rounding = np.zeros(question.size)
        self.largest = np.zeros(question.size)
        self.threshold = np.zeros(question.size)
        self.doubtful = np.zeros(question.size, dtype=np.intp)
        self.least = np.zeros(question.size)
        self.least_column = np.zeros(question.size, dtype=np.intp)

    def add(self, batch: InverseRows) -> None:
        """Take in these rows, in place of any that were offered for them before."""
        rows, nodes, z = vetting.inverse_rows(batch, len(self.residual))
        sizes: Floats = np.abs(z)

        columns, image = self._left.times(nodes, z)
        places = np.searchsorted(columns, rows).clip(max=len(columns) - 1)
        if not (len(rows) and (columns[places] == rows).all()):
            return  # there is no z, or some r has an entry of 1
        image[places, np.arange(len(rows))] -= 1
        computed = np.abs(image, out=image).sum(axis=0)
        self.residual[rows] = rounded_up(computed + self._left.error(nodes, sizes))

        columns, product = self._right.times(nodes, z)
        self._add_entries(rows, columns, product)
        negative = _folded_sum(np.minimum(product, 0))
        positive = _folded_sum(np.maximum(product, 0, out=product))
        sum_error = dot_error(ceil(log2(len(columns)))) * (positive - negative)
        self.negative[rows] = negative
        self.positive[rows] = positive
        self.rounding[rows] = rounded_up(self._right.error(nodes, sizes) + sum_error)

    def _add_entries(self, rows: Indices, columns: Indices, product: Floats) -> None:
        """Tally the entries of each p in these `columns`. Its others are 0, and so doubtful."""
        least = product.min(axis=0)
        self.largest[rows] = np.maximum(product.max(axis=0), -least)
        self.threshold[rows] = rounded_up(CLEAR * self.residual[rows] * self.largest[rows])
        self.doubtful[rows] = self._width - np.count_nonzero(product > self.threshold[rows], axis=0)
        worst = int(least.argmin())  # one candidate for a witness is enough
        self.least[rows] = 0  # an earlier z's entry need not be within this z's error
        self.least[rows[worst]] = min(least[worst], 0)
        self.least_column[rows[worst]] = columns[product[:, worst].argmin()]


class _Products:
    """Products z B for vectors z that vanish outside some nodes, at a cost that is local."""

    def __init__(self, matrix: Enclosure) -> None:
        self._mid = matrix.mid
        # An entry is a term of a dot product that has as many terms as its column has entries.
        terms = np.bincount(self._mid.indices)[self._mid.indices]
        self._row_errors = rounded_up(spread(matrix, terms).sum(axis=1))
        self._nodes = np.zeros(0, dtype=np.intp)

    def times(self, nodes: Indices, z: Floats) -> tuple[Indices, Floats]:
        """The columns that the `nodes` reach, in order, and the products there: [column, z]."""
        if not (len(nodes) and np.array_equal(nodes, self._nodes)):
            self._restrict(nodes)
        return self._columns, self._transposed @ z

    def error(self, nodes: Indices, sizes: Floats) -> Floats:
        """For each z with these `sizes`, at least the 1-norm of its product's error.

        The caller must pass it through `rounded_up`, which also covers underflow in the product.
        """
        return np.asarray(self._row_errors[nodes] @ sizes)

    def _restrict(self, nodes: Indices) -> None:
        part = self._mid[nodes]
        self._nodes = nodes
        self._columns = np.union1d(part.indices, [0])  # so that there is always one
        places = np.searchsorted(self._columns, part.indices)
        shape = len(self._columns), len(nodes)
        self._transposed = sparse.csc_array((part.data, places, part.indptr), shape).tocsr()


def _folded_sum(values: Floats) -> Floats:
    """The sum of n rows, which it overwrites. No term is rounded more than ⌈log2 n⌉ times."""
    count = len(values)
    while count > 1:
        half = count // 2
        values[:half] += values[count - half : count]
        count -= half
    return np.array(values[0])
