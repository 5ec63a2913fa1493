"""Periodic conditions for a float matrix, independently of `spec.proof`."""

import numpy as np
from scipy import sparse


def joining(shape):
    """J, such that J^T K J merges the last node of each axis into its first."""
    twins = np.ravel_multi_index(np.ix_(*(np.arange(n) % (n - 1) for n in shape)), shape).ravel()
    return sparse.eye_array(len(twins), format="csr")[twins]
