"""`certify`: the verdict on a user's matrix."""

from dataclasses import replace
from typing import Any

import numpy as np
from scipy import sparse

from spec.proof.matrix import entries, inverse
from spec.proof.verdict import Verdict

ASSUMES = (
    "the entries are exact, and the question is A u = f with f >= 0; "
    "boundary data count only if the matrix has rows for them, and a mass matrix does not"
)


def certify(matrix: Any) -> Verdict:
    """Decide whether a square dense or sparse matrix has a non-negative inverse.

    >>> verdict = certify([[2, 1], [1, 2]])
    >>> verdict.monotone, round(verdict.witness.value, 6)
    (False, -0.333333)
    """
    matrix = entries.square(matrix)
    if matrix.shape[0] > inverse.MAX_UNKNOWNS:
        return replace(inverse.too_large(matrix.shape[0]), assumes=ASSUMES)
    a = entries.of_matrix(matrix)
    verdict = inverse.decide(a)
    notes = verdict.notes
    if verdict.monotone:
        notes += ("it is an M-matrix" if verdict.m_matrix else "it is not an M-matrix",)
    elif a.floats is not None and _looks_negated(a.floats):
        notes += (
            "hint: the diagonal is negative; for the opposite sign convention, Δ rather than -Δ, "
            "negate the matrix (--negate on the command line)",
        )
    return replace(verdict, notes=notes, assumes=ASSUMES)


def _looks_negated(a: sparse.csr_array) -> bool:
    """Whether the diagonal is negative, but perhaps for the identity rows of a boundary."""
    negative = a.diagonal() < 0
    return bool(negative.any() and negative[np.diff(a.indptr) > 1].all())
