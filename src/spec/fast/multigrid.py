"""Algebraic multigrid, from pyamg."""

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import LinearOperator


def cycle(matrix: sparse.sparray, interpolation: str) -> LinearOperator:
    """One Ruge-Stüben cycle. "direct" `interpolation` is quicker to set up than "classical"."""
    import pyamg  # slow to import

    a = sparse.csr_matrix(matrix)
    a.indices, a.indptr = sparse.safely_cast_index_arrays(a, np.int32)
    levels = pyamg.ruge_stuben_solver(
        a, interpolation=interpolation, max_coarse=500, coarse_solver="splu"
    )
    return levels.aspreconditioner()
