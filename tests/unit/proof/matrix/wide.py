"""Questions with wide radii, whose true entries lie at the very rim; and their exact answers.

A good search has tiny residuals and a user's matrix has tiny radii, so neither would show that a
bound lacks a term. Here every term is large.
"""

from dataclasses import dataclass
from fractions import Fraction

import numpy as np
from flint import fmpq, fmpq_mat
from hypothesis import settings
from hypothesis import strategies as st
from scipy import sparse

from spec.proof.matrix.enclosure import Enclosure
from spec.proof.matrix.question import MatrixQuestion

many_examples = settings(max_examples=settings().max_examples * 8)
randoms = st.integers(0, 2**32).map(np.random.default_rng)


def exact(values):
    """An array of the same numbers, as Fractions."""
    return np.frompyfunc(Fraction, 1, 1)(np.asarray(values, dtype=object))


def enclosure(mid, offset=0.0):
    """The matrix `mid` + `offset`, known only to within |`offset`| of `mid`."""
    mid = np.array(mid, dtype=float)
    offset = np.broadcast_to(offset, mid.shape)
    true = exact(mid) + exact(offset)
    rows = [{j: fmpq(*x.as_integer_ratio()) for j, x in enumerate(row) if x} for row in true]
    places = np.nonzero((mid != 0) | (offset != 0))
    floats = sparse.coo_array((mid[places], places), shape=mid.shape)
    return Enclosure.of_floats(floats, abs(offset[places]), lambda: rows, rational=True)


def true_entries(matrix):
    width = matrix.shape[1]
    entries = [[Fraction(str(row.get(j, 0))) for j in range(width)] for row in matrix.rows()]
    return np.array(entries, dtype=object).reshape(matrix.shape)


def solved(a, r):
    """A^-1 R, exactly. Raises ZeroDivisionError if A is singular."""
    left, right = ([[fmpq(*x.as_integer_ratio()) for x in row] for row in m] for m in (a, r))
    return exact([[str(x) for x in row] for row in fmpq_mat(left).solve(fmpq_mat(right)).tolist()])


@dataclass
class Truth:
    """What exact arithmetic says of a question with a nonsingular A."""

    question: MatrixQuestion

    def __post_init__(self):
        self.a = true_entries(self.question.left)
        self.r = true_entries(self.question.data)
        self.s = solved(self.a, self.r)
        self.inverse = solved(self.a, exact(np.eye(len(self.a))))
        self.lowest = np.minimum(self.s, 0).sum(axis=1).min()
        self.highest = np.maximum(self.s, 0).sum(axis=1).max()
        self.monotone = bool(self.lowest >= -self.question.tolerance * self.highest)
        is_z_matrix = (self.a[~np.eye(len(self.a), dtype=bool)] <= 0).all()
        self.m_matrix = bool(is_z_matrix and (self.inverse >= 0).all())

    def check_reach(self, reach):
        assert abs(Fraction(reach.lowest) - self.lowest) <= reach.error
        assert abs(Fraction(reach.highest) - self.highest) <= reach.error

    def check_verdict(self, verdict):
        assert verdict.monotone in (self.monotone, None)
        assert verdict.m_matrix in (self.m_matrix, None)
        assert not verdict.singular
        if verdict.witness is not None:
            entry = self.s[verdict.witness.row, verdict.witness.column]
            assert entry < 0
            assert abs(entry - Fraction(verdict.witness.value)) <= verdict.witness.error


def question(random, *, has_rhs=None, wrong=None, tolerance=0):
    """A small one, of which a share of the signs is `wrong`. A is diagonally dominant."""
    size = random.integers(1, 5)
    if wrong is None:
        wrong = random.choice([0, 0, 0.02, 0.3])
    if has_rhs is None:
        has_rhs = random.random() < 0.6

    def entries(width):
        return (random.random((size, width)) - wrong) * (random.random((size, width)) < 0.8)

    def widened(mid):
        share = random.choice([0, 1e-9, 1e-3, 0.05])
        is_aligned = random.random() < 0.5
        signs = random.choice([-1, 1], () if is_aligned else mid.shape)
        return enclosure(mid, share * signs * abs(mid))

    a = -entries(size)
    np.fill_diagonal(a, 0)
    np.fill_diagonal(a, abs(a).sum(axis=1) * random.choice([1.2, 3]) + 0.1)
    a *= random.choice([1, 1, -1], p=[0.45, 0.45, 0.1]) if wrong else 1
    scale = random.choice([1, 1, 1e-7, 1e7])
    rhs = widened(entries(random.integers(1, 6)) * random.choice([1, 99])) if has_rhs else None
    return MatrixQuestion(widened(a * scale), rhs, tolerance=Fraction(tolerance))


def spoiled(values, random):
    """The `values`, with errors from none up to those at which a checker gives up."""
    size = random.choice([0, 1e-10, 1e-5, 1e-3, 0.03, 0.2, 0.45])
    signs = random.choice([-1, 1], () if random.random() < 0.5 else values.shape)
    is_relative = random.random() < 0.6
    return values + size * signs * (values if is_relative else abs(values).max() / len(values))
