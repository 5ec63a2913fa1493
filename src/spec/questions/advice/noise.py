"""Round-off is no cause: how small an entry must be for the advice to pass over it."""

import numpy as np
from scipy import sparse

from spec.basics.arguments import Floats, Mask

IN_DOUBLES = 1e-10  # of a row's largest entry, that assembly may leave in place of zero
IN_SINGLES = 1e-4
LAST_PLACES = 64  # units in the last place of a usual row, up to which a whole row is zero


def share(matrix: sparse.csr_array) -> float:
    """The share of a row's largest entry up to which an entry of the `matrix` may be round-off."""
    return IN_SINGLES if _was_made_in_singles(matrix) else IN_DOUBLES


def has_negative_diagonal(matrix: sparse.csr_array) -> Mask:
    """For each row of the `matrix`, whether its diagonal entry is negative beyond round-off."""
    diagonal = matrix.diagonal()
    if not (diagonal < 0).any():
        return np.zeros(len(diagonal), dtype=bool)
    sizes = _row_sizes(matrix)
    # All of a row may be round-off, so it is set beside the other rows too.
    scale = np.where(is_coupled(matrix), np.maximum(sizes, np.median(sizes)), _usual(sizes))
    return np.asarray(diagonal < -share(matrix) * scale)


def is_coupled(matrix: sparse.csr_array) -> Mask:
    """For each row of the `matrix`, whether it has more than the one entry of an identity row."""
    return np.asarray(np.diff(matrix.indptr) > 1)


def is_zero_row(matrix: sparse.csr_array) -> Mask:
    """For each row of the `matrix`, whether it holds nothing but round-off."""
    sizes = _row_sizes(matrix)
    precision = np.finfo(np.float32 if _was_made_in_singles(matrix) else np.float64)
    return np.asarray(sizes <= LAST_PLACES * float(precision.eps) * _usual(sizes))


@np.errstate(all="ignore")
def _was_made_in_singles(matrix: sparse.csr_array) -> bool:
    """Whether all entries are singles, and some have too many digits to be exact."""
    are_singles = (matrix.data.astype(np.float32) == matrix.data).all()
    are_short = (np.ldexp(np.frexp(matrix.data)[0], 12) % 1 == 0).all()
    return bool(are_singles and not are_short)


def _row_sizes(matrix: sparse.csr_array) -> Floats:
    return np.asarray(abs(matrix).max(axis=1).toarray().ravel())


def _usual(sizes: Floats) -> float:
    """A size among the largest, but below that of a few rows with a penalty."""
    return float(np.quantile(sizes, 0.9, method="lower"))
