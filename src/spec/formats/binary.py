"""The binary files of numpy, MATLAB and PETSc. Pickle is never used."""

import faulthandler
import io
import warnings
from collections.abc import Iterator
from concurrent.futures import BrokenExecutor, ProcessPoolExecutor
from typing import Any

import numpy as np
import scipy.io
from scipy import sparse

PETSC = b"\0\x12\x7b\x50"  # the class id of a matrix; 64-bit builds put four zero bytes first


def load(reader: Any, data: bytes, kind: str) -> dict[str, Any]:
    """In a process of its own, since a damaged file can crash scipy's compiled code."""
    try:
        with ProcessPoolExecutor(1, initializer=faulthandler.disable) as pool:
            return dict(pool.submit(reader, data).result())
    except MemoryError:
        raise ValueError(f"the {kind} file declares a size too large for memory") from None
    except Exception as error:
        if "pickle" in str(error):
            raise ValueError("the file holds Python objects, and pickle is never used") from None
        detail = "it crashed the reader" if isinstance(error, BrokenExecutor) else error
        raise ValueError(f"the {kind} file is truncated or damaged: {detail}") from None


def numpy_variables(data: bytes) -> dict[str, Any]:
    archive = np.load(io.BytesIO(data), allow_pickle=False)
    if isinstance(archive, np.ndarray):
        return {"": archive}
    if {"format", "shape", "data"} <= set(archive):
        return {"": _vetted(sparse.load_npz(io.BytesIO(data)))}
    return dict(archive)


def matlab_variables(data: bytes) -> dict[str, Any]:
    with warnings.catch_warnings():
        warnings.simplefilter("error", UserWarning)  # such as an unreadable variable
        content = scipy.io.loadmat(io.BytesIO(data), spmatrix=False)
    return {k: v for name in content if name[:2] != "__" for k, v in _fields(name, content[name])}


def _fields(name: str, value: Any) -> Iterator[tuple[str, Any]]:
    if getattr(value, "dtype", None) is not None and value.dtype.names and value.size == 1:
        for field in value.dtype.names:  # of a struct
            yield from _fields(f"{name}.{field}", value[field].flat[0])
    else:
        yield name, _vetted(value)


def petsc_variables(data: bytes) -> dict[str, Any]:
    """The first object in the file."""
    index = np.dtype(">i4" if data.startswith(PETSC) else ">i8")
    _, rows, columns, count = map(int, np.frombuffer(data, index, 4))
    pattern = np.frombuffer(data, index, rows + count if count >= 0 else 0, 4 * index.itemsize)
    start = 4 * index.itemsize + pattern.nbytes
    stored = count if count >= 0 else rows * columns  # a negative count marks a dense matrix
    values = np.frombuffer(data, ">f8", stored, start).astype(float)
    if (rest := data[start + values.nbytes :][:8]) and PETSC[:3] not in rest:
        raise ValueError("or else its entries are not real doubles")
    if count < 0:
        return {"": values.reshape(rows, columns)}
    parts = values, pattern[rows:].astype(int), np.append(0, pattern[:rows].cumsum())
    return {"": _vetted(sparse.csr_array(parts, (rows, columns)))}


def _vetted(value: Any) -> Any:
    if hasattr(value, "check_format"):  # indices out of range would be followed blindly
        value.check_format(full_check=True)
    return value
