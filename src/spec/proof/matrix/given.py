"""A user's matrix, vetted and enclosed. A float stands for its exact binary value."""

from collections.abc import Iterable
from functools import cache
from math import fsum
from typing import TypeAlias

import numpy as np
from scipy import sparse

from spec.basics import flushing
from spec.basics.arguments import exact
from spec.basics.memory import require_memory
from spec.proof.arithmetic import Rows, ratio
from spec.proof.matrix.enclosure import Enclosure
from spec.proof.matrix.rounding import LEAST, UNIT, flushing_loss, sums_may_be_flushed

Array: TypeAlias = np.ndarray | sparse.sparray
LEAST_BYTES = 64  # that a verdict takes for an entry. Most take two to four times as many
LARGEST_EXACT_INTEGER = 2**53  # up to which doubles hold every integer


def square(matrix: object, name: str = "the matrix") -> Array:
    """The `vetted` matrix, which must be square."""
    array = _as_array(matrix)
    if array.ndim != 2 or array.shape[0] != array.shape[1]:
        raise ValueError(f"{name} is not square: its shape is {array.shape}")
    return vetted(array, name)


def vetted(matrix: object, name: str) -> Array:
    """The matrix as a sparse or dense array, with its entries unchanged. Errors use its `name`."""
    array = _as_array(matrix)
    if 0 in array.shape:
        raise ValueError(f"{name} is empty")
    if array.dtype.kind == "c":
        raise ValueError(f"{name} is complex, and positivity needs real entries")
    if array.dtype.kind not in "biufO":
        raise TypeError(f"{name} must hold numbers, not {array.dtype}")
    _require_room(array, name)
    if array.dtype.kind == "f" and not np.isfinite(_stored_values(array)).all():
        raise ValueError(f"{name} has a NaN or infinite entry")
    if array.dtype.kind == "f" and flushing.is_on():
        flushing.check_readable(_unconverted_values(array), name, array.dtype)
    return array


def enclose(matrix: Array) -> Enclosure:
    """The entries of a `vetted` matrix. Those that a sparse one repeats are summed exactly."""
    if not fits_doubles(matrix):
        return Enclosure.of_rows(_exact_rows(matrix), matrix.shape[1], rational=True)
    terms = _terms_in_doubles(matrix)
    true_rows = cache(lambda: _exact_rows(terms))
    sums = terms.tocsr()
    has_repeats = sums.nnz < terms.nnz
    if has_repeats and sums_may_be_flushed(terms.data):
        return Enclosure.of_rows(true_rows(), matrix.shape[1], rational=True)
    if has_repeats:
        try:
            _round_once(sums, terms)
        except OverflowError:
            return Enclosure.of_rows(true_rows(), matrix.shape[1], rational=True)
    sums.eliminate_zeros()
    radius = np.zeros(sums.nnz)
    if has_repeats:
        radius = UNIT * abs(sums.data) + LEAST + flushing_loss()
    return Enclosure.of_floats(sums.tocoo(), radius, true_rows, rational=True)


def _require_room(array: Array, name: str) -> None:
    """Refuse at once an array whose entries are plainly too many for a verdict."""
    if isinstance(array, np.ndarray):
        require_memory(array.nbytes, name)  # which a view may never have held
    count = np.count_nonzero(array) if isinstance(array, np.ndarray) else array.nnz
    require_memory(LEAST_BYTES * int(count), f"{name}, with {count:,} entries,")


def _as_array(matrix: object) -> Array:
    if sparse.issparse(matrix) or isinstance(matrix, np.ndarray):
        return matrix
    return np.array(matrix, dtype=object)  # or a large int might round


def _stored_values(matrix: Array) -> np.ndarray:
    return np.asarray(sparse.coo_array(matrix).data if sparse.issparse(matrix) else matrix)


def _unconverted_values(matrix: Array) -> np.ndarray:
    """The stored values. For two sparse formats, scipy's conversion could flush some."""
    layout = getattr(matrix, "format", None)
    if layout == "dia":
        return np.asarray(matrix.data)
    if layout == "lil":
        return np.array([value for row in np.asarray(matrix.data) for value in row])
    return _stored_values(matrix)


def fits_doubles(matrix: Array) -> bool:
    """Whether a double holds each stored value exactly."""
    if matrix.dtype.kind == "O" or matrix.dtype.itemsize > 8:
        return False
    if matrix.dtype.kind not in "iu":
        return True
    values = _stored_values(matrix)
    largest = max(int(values.max(initial=0)), -int(values.min(initial=0)))
    return largest <= LARGEST_EXACT_INTEGER


def _terms_in_doubles(matrix: Array) -> sparse.coo_array:
    """The stored values, with repeats kept apart: scipy's `astype` would sum them."""
    if not sparse.issparse(matrix):
        return sparse.coo_array(np.asarray(matrix, dtype=float))
    terms = sparse.coo_array(matrix)
    places = tuple(axis.copy() for axis in terms.coords)  # the caller may change its own later
    return sparse.coo_array((terms.data.astype(float), places), shape=terms.shape)


def _exact_rows(matrix: Array) -> Rows:
    places: Iterable[tuple[int, ...]] = np.ndindex(matrix.shape)
    if sparse.issparse(matrix):
        places = zip(*sparse.coo_array(matrix).coords, strict=True)
    rows: Rows = [{} for _ in range(matrix.shape[0])]
    for (i, j), value in zip(places, _stored_values(matrix).flat, strict=True):
        term = exact(value, "each entry of the matrix")
        if term != 0:
            rows[i][int(j)] = rows[i].get(int(j), 0) + ratio(term)
    return [{j: value for j, value in row.items() if value != 0} for row in rows]


def _round_once(sums: sparse.csr_array, terms: sparse.coo_array) -> None:
    """Make each of the `sums` the float nearest to the exact sum of its `terms`.

    A finite sum of two terms is that already. Raises OverflowError if there is no such float.
    """
    places = np.ravel_multi_index(terms.coords, terms.shape)
    order = np.argsort(places)
    values = terms.data[order]
    starts = np.flatnonzero(np.diff(places[order], prepend=-1, append=-1))
    doubtful = (np.diff(starts) > 2) | ~np.isfinite(sums.data)
    for entry in np.flatnonzero(doubtful):
        sums.data[entry] = fsum(values[starts[entry] : starts[entry + 1]])
