"""Round-off is no cause: how small an entry must be for the advice to pass over it."""

import numpy as np
from scipy import sparse

from spec.arguments import Mask

IN_DOUBLES = 1e-12  # of a row's largest entry, that assembly may leave in place of zero
IN_SINGLES = 2e-6


@np.errstate(all="ignore")
def share(matrix: sparse.csr_array) -> float:
    """That for this `matrix`. It was made in singles if its entries are such, and not all short."""
    are_singles = (matrix.data.astype(np.float32) == matrix.data).all()
    are_short = (np.ldexp(np.frexp(matrix.data)[0], 12) % 1 == 0).all()
    return IN_SINGLES if are_singles and not are_short else IN_DOUBLES


def has_negative_diagonal(matrix: sparse.csr_array) -> Mask:
    """For each row, whether it clearly has. A row of one entry is set beside the usual row."""
    diagonal = matrix.diagonal()
    if not (diagonal < 0).any():
        return np.zeros(len(diagonal), dtype=bool)
    sizes = abs(matrix).max(axis=1).toarray().ravel()
    scale = np.where(np.diff(matrix.indptr) > 1, sizes, np.quantile(sizes, 0.9, method="lower"))
    return np.asarray(diagonal < -share(matrix) * scale)
