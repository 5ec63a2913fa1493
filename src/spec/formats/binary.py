"""The binary files of numpy, MATLAB and PETSc. Pickle is never used."""

import faulthandler
import io
import warnings
from collections.abc import Callable, Iterator
from concurrent.futures import BrokenExecutor, ProcessPoolExecutor
from zipfile import ZipFile

import numpy as np
import scipy.io
from scipy import sparse

# PETSc's objects start with a class id. 64-bit builds put four zero bytes first.
PETSC = b"\0\x12\x7b\x50"  # a matrix
PETSC_VECTOR = b"\0\x12\x7b\x4e"
PETSC_INDICES = b"\0\x12\x7b\x52"
PETSC_STARTS = tuple(
    zeros + kind for zeros in (b"", bytes(4)) for kind in (PETSC, PETSC_VECTOR, PETSC_INDICES)
)
NPY_HEADER = 40  # bytes, which hold an array's type
Variables = dict[str, object]


class _Refusal(ValueError):
    """A file that is sound, but is not read."""


def load(reader: Callable[[bytes], Variables], data: bytes, kind: str) -> Variables:
    """Read in a process of its own, since a damaged file can crash scipy's compiled code."""
    try:
        with ProcessPoolExecutor(1, initializer=faulthandler.disable) as pool:
            return pool.submit(reader, data).result()
    except MemoryError:
        raise ValueError(f"the {kind} file declares a size too large for memory") from None
    except _Refusal as error:
        raise ValueError(str(error)) from None
    except Exception as error:
        detail = "it crashed the reader" if isinstance(error, BrokenExecutor) else error
        raise ValueError(f"the {kind} file is truncated or damaged: {detail}") from None


def numpy_variables(data: bytes) -> Variables:
    """The arrays of an .npy or .npz file. A lone array has the empty name."""
    if data.startswith(b"PK"):
        with ZipFile(io.BytesIO(data)) as members:
            headers = [members.open(name).read(NPY_HEADER) for name in members.namelist()]
    else:
        headers = [data[:NPY_HEADER]]
    if any(b"'descr': '|O'" in header for header in headers):
        raise _Refusal("the file holds Python objects, and pickle is never used")
    archive = np.load(io.BytesIO(data), allow_pickle=False)
    if isinstance(archive, np.ndarray):
        return {"": archive}
    if {"format", "shape", "data"} <= set(archive):
        return {"": _vetted(sparse.load_npz(io.BytesIO(data)))}
    return dict(archive)


def matlab_variables(data: bytes) -> Variables:
    """The variables of a .mat file. A struct's field is called as in S.K."""
    with warnings.catch_warnings():
        warnings.simplefilter("error", UserWarning)  # such as an unreadable variable
        content = scipy.io.loadmat(io.BytesIO(data), spmatrix=False)
    names = [name for name in content if not name.startswith("__")]
    return dict(field for name in names for field in _fields(name, content[name]))


def _fields(name: str, value: object) -> Iterator[tuple[str, object]]:
    if isinstance(value, np.ndarray) and value.dtype.names and value.size == 1:
        for field in value.dtype.names:  # of a struct
            yield from _fields(f"{name}.{field}", value[field].flat[0])
    else:
        yield name, _vetted(value)


def petsc_variables(data: bytes) -> Variables:
    """The matrices are called 1, 2, ..., and the vectors and index sets v1, v2, ...

    A lone matrix has no name.
    """
    index = np.dtype(">i8" if data.startswith(bytes(4)) else ">i4")
    matrices: list[object] = []
    vectors: list[object] = []
    start = 0
    while data.startswith(PETSC_STARTS, start):
        is_matrix = data.startswith(PETSC, start + index.itemsize - 4)
        try:
            value, start = (_petsc_matrix if is_matrix else _petsc_vector)(data, start, index)
        except ValueError:
            if start == 0:
                raise
            break  # PETSc's own loader would still give what came before
        (matrices if is_matrix else vectors).append(value)
    rest = data[start : start + 8]
    if rest and PETSC[:3] not in rest:  # which all of PETSc's objects start with
        raise ValueError("or else its entries are not real doubles")
    named = {str(number): matrix for number, matrix in enumerate(matrices, start=1)}
    if len(matrices) == 1:
        named = {"": matrices[0]}
    return named | {f"v{number}": vector for number, vector in enumerate(vectors, start=1)}


def _petsc_vector(data: bytes, start: int, index: np.dtype[np.integer]) -> tuple[object, int]:
    """The vector or the index set at this place in the data, and where it ends."""
    are_indices = data.startswith(PETSC_INDICES, start + index.itemsize - 4)
    _, count = map(int, np.frombuffer(data, index, 2, start))
    if count < 0:
        raise ValueError("a vector has a negative length")
    start += 2 * index.itemsize
    values = np.frombuffer(data, index if are_indices else ">f8", count, start)
    return values.astype(int if are_indices else float), start + values.nbytes


def _petsc_matrix(data: bytes, start: int, index: np.dtype[np.integer]) -> tuple[object, int]:
    """The matrix at this place in the data, and where it ends."""
    _, rows, columns, count = map(int, np.frombuffer(data, index, 4, start))
    start += 4 * index.itemsize
    if count < 0:  # which marks a dense matrix
        values = np.frombuffer(data, ">f8", rows * columns, start)
        return values.astype(float).reshape(rows, columns), start + values.nbytes
    pattern = np.frombuffer(data, index, rows + count, start)
    values = np.frombuffer(data, ">f8", count, start + pattern.nbytes)
    parts = values.astype(float), pattern[rows:].astype(int), np.append(0, pattern[:rows].cumsum())
    return _vetted(sparse.csr_array(parts, (rows, columns))), start + pattern.nbytes + values.nbytes


def _vetted(value: object) -> object:
    if hasattr(value, "check_format"):  # indices out of range would be followed blindly
        value.check_format(full_check=True)
    return value
