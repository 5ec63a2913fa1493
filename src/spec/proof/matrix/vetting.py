"""The shape and the type of evidence, checked where it enters a checker.

numpy would broadcast an array of the wrong shape, and `all` is true of an empty one. Such an
array is a fault of the search, so it raises ValueError. Its values may still be anything.
"""

import numpy as np
from scipy import sparse

from spec.basics.arguments import Floats, Indices
from spec.proof.matrix.evidence import Barriers, InverseRows, NegativeMean, Supports


def by_columns(
    given: Barriers | Supports, size: int, count: int
) -> tuple[Indices, sparse.csc_array]:
    """Some of `count` columns, and a vector of this `size` for each. No entry is stored twice."""
    columns = _places(given.columns, count, "the columns")
    array = given.vectors if sparse.issparse(given.vectors) else np.asarray(given.vectors)
    _require_real(array, (size, len(columns)), "the vectors")
    vectors = sparse.csc_array(array, dtype=float, copy=True)
    vectors.check_format(full_check=True)
    vectors.sum_duplicates()
    return columns, vectors


def negative_mean(given: NegativeMean, size: int, width: int) -> NegativeMean:
    """The `given` evidence in plain arrays, for an R of `size` rows and `width` columns."""
    return NegativeMean(
        floats(given.vector, (size,), "the mean's vector"),
        int(_places([given.column], width, "the mean's column")[0]),
        floats(given.response, (size,), "the response"),
    )


def inverse_rows(batch: InverseRows, size: int) -> InverseRows:
    """The `batch` in plain arrays, for a matrix A of this `size`."""
    rows = _places(batch.rows, size, "the rows")
    nodes = _places(batch.nodes, size, "the nodes")
    for name, places in (("row", rows), ("node", nodes)):
        if (np.diff(np.sort(places)) == 0).any():
            raise ValueError(f"a {name} is listed twice in one batch")
    return InverseRows(rows, nodes, floats(batch.values, (len(nodes), len(rows)), "the values"))


def floats(values: object, shape: tuple[int, ...], name: str) -> Floats:
    """The `values`, which must be real and have this `shape`. Errors use their `name`."""
    array = np.asarray(values)
    _require_real(array, shape, name)
    return array.astype(float, copy=False)


def _require_real(array: np.ndarray | sparse.sparray, shape: tuple[int, ...], name: str) -> None:
    if array.dtype.kind not in "biuf":
        raise ValueError(f"{name} must hold real numbers, not {array.dtype}")
    if array.shape != shape:
        raise ValueError(f"{name} must have the shape {shape}, not {array.shape}")


def _places(values: object, count: int, name: str) -> Indices:
    """A new list of places among `count`. As in Python, a negative one counts from the end."""
    array = np.asarray(values)
    if array.ndim != 1:
        raise ValueError(f"{name} must be a list, not of the shape {array.shape}")
    if array.size and array.dtype.kind not in "iu":
        raise ValueError(f"{name} must be integers, not {array.dtype}")
    if ((array < -count) | (array >= count)).any():
        raise ValueError(f"{name} must lie among {count} places")
    return array.astype(np.intp) % count
