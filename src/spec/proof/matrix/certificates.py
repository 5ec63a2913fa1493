"""The check of a certificate for either answer, at a cost linear in its size.

docs/proofs.md has the arguments. Where the vectors come from does not matter.
"""

from functools import cached_property

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from spec.arguments import Floats
from spec.proof import ProofError
from spec.proof.matrix.bounded import Bounded, Indices, refilled
from spec.proof.matrix.enclosure import EPS, SLACK
from spec.proof.verdict import Verdict, all_hold

FLOOR = 2.0**-450  # between this and its reciprocal, no product underflows or overflows


class Bounds:
    """For C = 2^exponent times the matrix, and y >= 0: `lower @ y` <= C y <= `upper @ y`.

    That holds as computed in floats, and for the transposes too, if y is `tame`.
    """

    def __init__(self, matrix: Bounded) -> None:
        v = matrix.values
        if not np.isfinite(v.data).all():
            raise ProofError("the entries are out of the range of floats")
        largest = max(abs(v.data.real).max(initial=0), v.data.imag.max(initial=0))
        self.exponent = -int(np.frexp(largest)[1])
        middle, radius = np.ldexp(v.data.real, self.exponent), np.ldexp(v.data.imag, self.exponent)
        terms = max(np.diff(v.indptr).max(), np.bincount(v.indices, minlength=1).max())
        radius += (terms + 8) * EPS * (abs(middle) + radius) + FLOOR
        self.upper, self.lower = refilled(v, middle + radius), refilled(v, middle - radius)
        self.upper.data[abs(self.upper.data) < FLOOR] = FLOOR
        self.lower.data[abs(self.lower.data) < FLOOR] = -FLOOR


def tame(values: Floats) -> Floats:
    """Zero in place of each value that is out of range."""
    return np.where((abs(values) >= FLOOR) & (abs(values) <= 1 / FLOOR), values, 0.0)


class Cover:
    """Collects, for each column r of R, some y >= 0 with A y <= r.

    Without R, these are barriers: r is a column of the identity, and y must not be zero.
    """

    def __init__(self, a: Bounds, r: Bounds | None, missing: NDArray[np.bool_]) -> None:
        self._missing, self._barriers = missing, r is None
        targets = sparse.eye_array(len(missing)) if r is None else r.lower
        self._upper, self.targets = a.upper, targets.tocsc()

    @cached_property
    def matrix(self) -> sparse.csc_array:
        return self._upper.tocsc()

    @property
    def missing(self) -> NDArray[np.bool_]:
        return self._missing.copy()

    def offer(self, columns: Indices, vectors: sparse.csc_array) -> None:
        """Check these vectors, strike off the columns that they serve, and forget them."""
        y = sparse.csc_array(vectors, dtype=float, copy=True)
        y.sum_duplicates()
        y.data = tame(y.data).clip(0)
        excess = (self.matrix @ y - self.targets[:, columns]).tocsc()
        passed = ~_columns_with(excess, ~(excess.data <= 0))
        if self._barriers:
            passed &= _columns_with(y, y.data > 0)
        self._missing[columns[passed]] = False


class Checker:
    """Decides A^-1 R >= 0, or without R, A^-1 >= 0. A `definite` A needs no weight."""

    def __init__(self, a: Bounded, r: Bounded | None = None, definite: bool = False) -> None:
        self.a, self.r, self._weighted = Bounds(a), None if r is None else Bounds(r), definite
        terms, n = a.values.tocoo(), a.values.shape[0]
        off = terms.row != terms.col
        positive = off & (terms.data.real > -terms.data.imag)  # other columns have the barrier e_j
        certain = off & (terms.data.real > terms.data.imag)
        self.is_z = all_hold(not certain.any(), None if positive.any() else True)
        self.covers = [Cover(self.a, None, np.bincount(terms.col[positive], minlength=n) > 0)]
        if r is not None:  # a column that is non-negative has y = 0
            negative = r.values.indices[r.values.data.real < r.values.data.imag]
            missing = np.bincount(negative, minlength=r.values.shape[1]) > 0
            self.covers.append(Cover(self.a, self.r, missing))

    def weigh(self, w: Floats) -> bool:
        """Whether this w, or an earlier one, has w >= 0 and A^T w > 0."""
        self._weighted |= bool((self.a.lower.T @ tame(w).clip(0) > 0).all())
        return self._weighted

    def split(self, w: Floats) -> bool:
        """Lorenz's condition in place of barriers: A <= (D + N/2)(I + D^-1 N/2), and A w > 0.

        D and N are the diagonal and the negative part of A's upper bound.
        """
        w, diagonal, halves = tame(w).clip(0), self.a.upper.diagonal(), -self.a.upper.minimum(0) / 2
        if not ((self.a.lower @ w > 0) & (diagonal * w > halves @ w * SLACK)).all():
            return False
        paths = halves @ sparse.diags_array(1 / SLACK / diagonal) @ halves
        if (self.a.upper.maximum(0) - sparse.diags_array(diagonal) > paths).nnz:
            return False
        self.covers[0], self._weighted = Cover(self.a, None, np.zeros(len(w), bool)), True
        return True

    def conclude(self) -> Verdict:
        if not self._weighted or any(cover.missing.any() for cover in self.covers):
            return Verdict(None, "the certificate is incomplete", all_hold(self.is_z, None))
        reason = f"the {'step' if self.r else 'inverse'} is non-negative, by a checked certificate"
        return Verdict(True, reason, m_matrix=self.is_z)

    def refute(self, x: Floats) -> Verdict:
        """A "no" if A x >= 0 but not x >= 0; with R, if A^T x >= 0 but not R^T x >= 0."""
        plus, minus = tame(x).clip(0), tame(-x).clip(0)
        if self.r is None:
            shown = (self.a.lower @ plus >= self.a.upper @ minus).all() and minus.any()
        else:
            shown = (self.a.lower.T @ plus >= self.a.upper.T @ minus).all()
            shown &= (self.r.upper.T @ plus < self.r.lower.T @ minus).any()
        if not shown:
            return Verdict(None, "the vector refutes nothing")
        reason = "a non-negative input gives a negative value, by a checked counterexample"
        return Verdict(False, reason, m_matrix=all_hold(self.is_z, None if self.r else False))


def _columns_with(matrix: sparse.csc_array, marked: NDArray[np.bool_]) -> NDArray[np.bool_]:
    return np.array(np.diff(np.searchsorted(np.flatnonzero(marked), matrix.indptr)), dtype=bool)
