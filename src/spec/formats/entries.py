"""A sparse matrix from its entries: whose count and bounds are checked."""

import numpy as np
from scipy import sparse

from spec.proof.matrix.inverse import MAX_UNKNOWNS

MAX_COLUMNS = 2 * 10**7  # of a matrix that is not square, whatever its entries


def matrix(table: np.ndarray, shape: tuple[int, ...], base: int = 1) -> sparse.coo_array:
    """The matrix with rows of (i, j, value) that count from `base`. Repeats are kept apart."""
    check_shape(shape, len(table))
    index = table[:, :2] - base
    is_wrong = (index < 0) | (index >= shape) | (index != np.floor(index))
    if is_wrong.any():
        if base == 1 and table[:, :2].min() == 0:
            raise ValueError("the indices start at 0, but in this format they start at 1")
        entry = is_wrong.any(axis=1).argmax() + 1
        raise ValueError(f"entry {entry}: its row or column is out of bounds for {shape}")
    rows, columns = index.T.astype(np.int32, order="C")
    return sparse.coo_array((table[:, 2].copy(), (rows, columns)), shape)


def check_shape(shape: tuple[int, ...], count: int) -> None:
    """Refuse a sparse matrix whose `shape` would take far more memory than its entries do."""
    most = max(MAX_UNKNOWNS, 2 * count) if len(set(shape)) == 1 else max(MAX_COLUMNS, count)
    if max(shape) > most:
        size = " x ".join(f"{length:,}" for length in shape)
        raise ValueError(f"the declared size, {size}, is too large for {count:,} entries")


def check_count(declared: int, found: int, advice: str = "") -> None:
    """Refuse a file with more or fewer entries than it declares."""
    if found != declared:
        cause = "too long" if found > declared else "truncated, or its declared size is too large"
        counts = f"{declared:,} entries, not {found:,}"
        raise ValueError(f"the header declares {counts}: the file is {cause}{advice}")
