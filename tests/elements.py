"""Low-order elements with their consistent mass, as another code would export them."""

from fractions import Fraction

import numpy as np
from scipy import sparse


def linear(cells):
    """K and M on a line of unit cells, exactly."""
    k, m = np.zeros((2, cells + 1, cells + 1), dtype=object)
    for i in range(cells):
        k[i : i + 2, i : i + 2] += [[1, -1], [-1, 1]]
        m[i : i + 2, i : i + 2] += np.array([[2, 1], [1, 2]]) * Fraction(1, 6)
    return k, m


def bilinear(cells):
    """K, M and a mask of the boundary nodes, on so many unit squares a side."""
    k, m = (sparse.csr_array(matrix.astype(float)) for matrix in linear(cells))
    on_boundary = np.pad(np.zeros([cells - 1] * 2, dtype=bool), 1, constant_values=True)
    return sparse.kron(k, m) + sparse.kron(m, k), sparse.kron(m, m, "csr"), on_boundary.ravel()
