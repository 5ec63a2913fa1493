"""A square matrix as the verifier sees it: true entries, and floats where these are faithful."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cache
from math import fsum
from typing import Any

import numpy as np
from flint import arb
from scipy import sparse

from spec.arguments import exact
from spec.proof.arithmetic import Rows, midpoints, precision, ratio


@dataclass(frozen=True)
class Entries:
    size: int
    rows: Callable[[], Rows]  # of fmpq if `rational`, or else of balls
    rational: bool
    floats: sparse.csr_array | None  # each to a relative error of 2^-52, if floats can do that
    is_z_matrix: bool | None


def of_rows(rows: Rows, rational: bool = False, columns: int | None = None) -> Entries:
    with precision():
        enclosed = [{j: arb(v) for j, v in row.items()} for row in rows]
    values = [v for row in enclosed for v in row.values()]
    faithful = all(1e-300 < abs(float(v)) < 1e300 and v.rel_accuracy_bits() > 60 for v in values)
    off = [v for i, row in enumerate(rows) for j, v in row.items() if i != j]
    is_z = False if any(v > 0 for v in off) else True if all(v <= 0 for v in off) else None
    floats = midpoints(enclosed, columns) if faithful else None
    return Entries(len(rows), lambda: rows, rational, floats, is_z)


def square(matrix: Any, name: str = "the matrix") -> Any:
    matrix = _as_array(matrix)
    if matrix.ndim != 2 or matrix.shape[0] != matrix.shape[1]:
        raise ValueError(f"{name} is not square: its shape is {matrix.shape}")
    return vetted(matrix, name)


def vetted(matrix: Any, name: str) -> Any:
    """The matrix as a sparse or dense array, with its entries unchanged."""
    matrix = _as_array(matrix)
    if 0 in matrix.shape:
        raise ValueError(f"{name} is empty")
    if matrix.dtype.kind == "c":
        raise ValueError(f"{name} is complex, and positivity needs real entries")
    if matrix.dtype.kind not in "biufO":
        raise TypeError(f"{name} must hold numbers, not {matrix.dtype}")
    if matrix.dtype.kind == "f":
        values = sparse.coo_array(matrix).data if sparse.issparse(matrix) else matrix
        if not np.isfinite(values).all():
            raise ValueError(f"{name} has a NaN or infinite entry")
    return matrix


def _as_array(matrix: Any) -> Any:
    is_array = sparse.issparse(matrix) or isinstance(matrix, np.ndarray)
    return matrix if is_array else np.array(matrix, dtype=object)  # or a large int might round


def of_matrix(matrix: Any) -> Entries:
    """The entries of a `vetted` matrix. A float stands for its exact binary value."""
    (n, columns), kind, is_sparse = matrix.shape, matrix.dtype.kind, sparse.issparse(matrix)
    matrix = sparse.coo_array(matrix) if is_sparse else np.asarray(matrix)
    values = matrix.data if is_sparse else matrix
    large = kind in "iu" and values.size and max(int(values.max()), -int(values.min())) > 2**53
    if kind == "O" or large or matrix.dtype.itemsize > 8:
        places = zip(*matrix.coords, strict=True) if is_sparse else np.ndindex(matrix.shape)
        return of_rows(_summed(n, places, values.flat), True, columns)
    terms = sparse.coo_array(matrix if is_sparse else values.astype(float))
    terms = sparse.coo_array((terms.data.astype(float), terms.coords), shape=terms.shape)

    @cache
    def exact_rows() -> Rows:
        return _summed(n, zip(*terms.coords, strict=True), terms.data.tolist())

    try:
        floats = _rounded_once(terms)
    except OverflowError:
        return of_rows(exact_rows(), True, columns)
    is_z = np.count_nonzero(floats.data > 0) == np.count_nonzero(floats.diagonal() > 0)
    return Entries(n, exact_rows, True, floats, bool(is_z))


def _summed(n: int, places: Iterable[Any], values: Iterable[Any]) -> Rows:
    rows: Rows = [{} for _ in range(n)]
    for (i, j), value in zip(places, values, strict=True):
        if entry := exact(value, "each entry of the matrix"):
            rows[i][int(j)] = rows[i].get(int(j), 0) + ratio(entry)
    return [{j: v for j, v in row.items() if v} for row in rows]


def _rounded_once(terms: sparse.coo_array) -> sparse.csr_array:
    """Each entry is the float nearest to the exact sum of its terms."""
    floats = terms.tocsr()
    if floats.nnz < terms.nnz:
        places = np.ravel_multi_index(terms.coords, terms.shape)
        order = np.argsort(places)
        starts = np.flatnonzero(np.diff(places[order], prepend=-1, append=-1))
        values = terms.data[order]
        for entry in np.flatnonzero((np.diff(starts) > 2) | ~np.isfinite(floats.data)):
            floats.data[entry] = fsum(values[starts[entry] : starts[entry + 1]])
    floats.eliminate_zeros()
    return floats
