"""What the checker of the reach keeps of each approximate row z of A^-1, with r = e_i - z A."""

from math import ceil, log2

import numpy as np
from scipy import sparse

from spec.arguments import Floats, Indices
from spec.proof.matrix.enclosure import Enclosure
from spec.proof.matrix.evidence import InverseRows
from spec.proof.matrix.question import Question
from spec.proof.matrix.rounding import dot_error, rounded_up

CLEAR = 2.0**10  # times |r|_1 and its row's largest entry: an entry that should prove positive


class Tally:
    """A few numbers for each row. The vectors z themselves are forgotten.

    Attributes:
        residual: at least |r|_1; infinite until the row is offered.
        negative: the float sum of the negative entries of the float product z R.
        positive: the same for its positive entries.
        rounding: at least the error of either sum, and of any one entry, against the true z R.
        largest: the largest size of an entry of that product.
        threshold: a positive number, far above the error that an entry is likely to have.
        doubtful: how many entries are not above it, but for columns in which R is zero.
        least: the least entry, or 0.
        least_column: where it is.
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
        rows = np.arange(len(self.residual))[batch.rows]
        if len(np.unique(rows)) < len(rows):
            raise ValueError("a row is listed twice in one batch")
        z = np.asarray(batch.values, dtype=float)
        sizes: Floats = np.abs(z)

        columns, image = self._left.times(batch.nodes, z)
        places = np.searchsorted(columns, rows).clip(max=len(columns) - 1)
        if not (columns[places] == rows).all():
            return  # some r has an entry of 1
        image[places, np.arange(len(rows))] -= 1
        image_error = self._left.error(batch.nodes, sizes)
        self.residual[rows] = rounded_up(np.abs(image, out=image).sum(axis=0) + image_error)

        columns, product = self._right.times(batch.nodes, z)
        self._add_entries(rows, columns, product)
        negative = _folded_sum(np.minimum(product, 0))
        positive = _folded_sum(np.maximum(product, 0, out=product))
        sum_error = dot_error(ceil(log2(len(columns)))) * (positive - negative)
        self.negative[rows] = negative
        self.positive[rows] = positive
        self.rounding[rows] = rounded_up(self._right.error(batch.nodes, sizes) + sum_error)

    def _add_entries(self, rows: Indices, columns: Indices, product: Floats) -> None:
        least = product.min(axis=0)
        self.largest[rows] = np.maximum(product.max(axis=0), -least)
        self.threshold[rows] = rounded_up(CLEAR * self.residual[rows] * self.largest[rows])
        self.doubtful[rows] = self._width - np.count_nonzero(product > self.threshold[rows], axis=0)
        worst = int(least.argmin())  # one candidate for a witness is enough
        self.least[rows] = 0
        self.least[rows[worst]] = min(least[worst], 0)
        self.least_column[rows[worst]] = columns[product[:, worst].argmin()]


class _Products:
    """Products z B for vectors z that vanish outside some nodes, at a cost that is local."""

    def __init__(self, matrix: Enclosure) -> None:
        self._mid = matrix.mid
        terms = np.bincount(self._mid.indices, minlength=matrix.shape[1])[self._mid.indices]
        spread = matrix.radius
        spread.data = rounded_up(spread.data + dot_error(terms) * abs(self._mid.data))
        self._row_errors = rounded_up(spread.sum(axis=1))
        self._nodes = np.zeros(0, dtype=np.intp)

    def times(self, nodes: Indices, z: Floats) -> tuple[Indices, Floats]:
        """The columns that the `nodes` reach, in order, and the products there: [column, z]."""
        if not (len(nodes) and np.array_equal(nodes, self._nodes)):
            self._restrict(np.array(nodes))
        return self._columns, self._transposed @ z

    def error(self, nodes: Indices, sizes: Floats) -> Floats:
        """For each z with these `sizes`, the 1-norm of its product's error, but for rounding."""
        return np.asarray(self._row_errors[nodes] @ sizes)

    def _restrict(self, nodes: Indices) -> None:
        if len(np.unique(nodes % self._mid.shape[0])) < len(nodes):
            raise ValueError("a node is listed twice, which the bounds do not allow for")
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
