"""The binary files of numpy, MATLAB and PETSc. Pickle is never used."""

import faulthandler
import io
import re
import warnings
from collections.abc import Callable, Iterator
from concurrent.futures import BrokenExecutor, ProcessPoolExecutor
from functools import partial
from zipfile import ZipFile

import numpy as np
import scipy.io
from scipy import sparse
from scipy.io import matlab

from spec.formats.variables import Unreadable

NUMPY = re.compile(rb"PK\x03\x04|PK\x05\x06|\x93NUMPY")
# Version 4 has no signature. It starts with a type, two sizes, a flag, and the length of a name.
MATLAB = re.compile(
    rb"(?s)MATLAB \d\.\d MAT|.\0\0\0.{8}[\0\1]\0\0\0[^\0]\0\0\0[A-Za-z]"
    rb"|\0\0[\3\4].{9}\0\0\0[\0\1]\0\0\0[^\0][A-Za-z]"
)
# PETSc's objects start with a class id: of a matrix, a vector or an index set.
PETSC = re.compile(rb"(?:\0{4})?\0\x12\x7b([\x50\x4e\x52])")  # 64-bit builds put zeros first
Variables = dict[str, object]


def load(reader: Callable[[bytes], Variables], data: bytes, kind: str) -> Variables:
    """What the `reader` finds in the `data`; or ValueError, with the cause."""
    try:
        return reader(data)
    except Exception as error:
        raise ValueError(_cause(error, f"{kind} file")) from None


def _cause(error: Exception, subject: str) -> str:
    if isinstance(error, MemoryError):
        return f"the {subject} declares a size too large for memory"
    detail = "it crashed the reader" if isinstance(error, BrokenExecutor) else error
    return f"the {subject} is truncated or damaged: {detail}"


def numpy_variables(data: bytes) -> Variables:
    """The arrays of an .npy or .npz file. A lone array has the empty name."""
    if not data.startswith(b"PK"):
        return {"": _numpy_array(lambda: data)}
    with ZipFile(io.BytesIO(data)) as archive:
        members = {name.removesuffix(".npy"): name for name in archive.namelist()}
        if {"format", "shape", "data"} <= members.keys():
            return {"": _vetted(sparse.load_npz(io.BytesIO(data)))}
        return {name: _numpy_array(partial(archive.read, members[name])) for name in members}


def _numpy_array(read: Callable[[], bytes]) -> object:
    try:
        return np.load(io.BytesIO(read()), allow_pickle=False)
    except Exception as error:
        if "pickle" not in str(error):
            return Unreadable(_cause(error, "numpy file"))
    cause = "the variable holds Python objects, and pickle is never used"
    return Unreadable(cause, None if b"scipy.sparse" in read() else ())  # that may be the matrix


def matlab_variables(data: bytes) -> Variables:
    """The variables of a .mat file. A damaged one can crash scipy, so another process reads it."""
    with ProcessPoolExecutor(1, initializer=faulthandler.disable) as pool:
        return pool.submit(_matlab_variables, data).result()


def _matlab_variables(data: bytes) -> Variables:
    """Each is loaded on its own, so that one which scipy cannot read spoils no other."""
    has_signature = data.startswith(b"MATLAB")
    parts = matlab.varmats_from_mat(io.BytesIO(data)) if has_signature else [("", io.BytesIO(data))]
    found: Variables = {}
    for name, part in parts:
        try:
            with warnings.catch_warnings(action="error", category=UserWarning):
                content = scipy.io.loadmat(part, spmatrix=False)
            for key in content:
                if not key.startswith("__"):
                    found.update(_fields(key, content[key]))
        except Exception as error:
            found[name] = Unreadable(_cause(error, "MATLAB file"))
    return found


def _fields(name: str, value: object) -> Iterator[tuple[str, object]]:
    """The variable; or the fields of a struct, which are called as in S.K."""
    if isinstance(value, matlab.MatlabOpaque | matlab.MatlabFunction):
        yield name, None
    elif isinstance(value, np.ndarray) and value.dtype.names and value.size == 1:
        for field in value.dtype.names:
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
    while kind := PETSC.match(data, start):
        is_matrix = kind[1] == b"\x50"
        try:
            value, start = (_petsc_matrix if is_matrix else _petsc_vector)(data, start, index)
        except ValueError:
            if start == 0:
                raise
            break  # PETSc's own loader would still give what came before
        (matrices if is_matrix else vectors).append(value)
    rest = data[start : start + 8]
    if rest and b"\0\x12\x7b" not in rest:  # which all of PETSc's objects start with
        raise ValueError("or else its entries are not real doubles")
    named = {str(number): matrix for number, matrix in enumerate(matrices, start=1)}
    if len(matrices) == 1:
        named = {"": matrices[0]}
    return named | {f"v{number}": vector for number, vector in enumerate(vectors, start=1)}


def _petsc_vector(data: bytes, start: int, index: np.dtype[np.integer]) -> tuple[object, int]:
    """The vector or the index set at this place in the data, and where it ends."""
    kind, count = map(int, np.frombuffer(data, index, 2, start))
    are_indices = kind == 0x127B52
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
