"""Reads a matrix that another code exported. The content decides the format."""

import bz2
import gzip
import io
import lzma
import re
import zlib
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from spec.formats import binary, market, tables, text

MAX_BYTES = 2**30
UNPACKERS: dict[bytes, Any] = {b"\x1f\x8b": gzip.open, b"BZh": bz2.open, b"\xfd7zXZ": lzma.open}
SAVE_AS_V7 = "in MATLAB or Octave, use save('-v7', ...)"
VIEW_AS_BINARY = "use PetscViewerBinaryOpen, or -mat_view binary:FILE"
# By how they start: formats that cannot be read, and what to export instead.
UNREADABLE = {
    rb"MATLAB 7.3": ("MATLAB v7.3 (HDF5)", SAVE_AS_V7),
    rb"\x89HDF|HDF5-based": ("HDF5", f"{SAVE_AS_V7}; in Julia, MatrixMarket.mmwrite"),
    rb"Octave-1-": ("Octave's binary format", SAVE_AS_V7),
    rb"Mat Object|row 0:": ("PETSc's default text", VIEW_AS_BINARY),
    rb"\[row 0\]": ("MFEM's Print format", "use SparseMatrix::PrintMatlab or PrintMM"),
    rb"\x80[\2-\5]": ("pickle", "use scipy.sparse.save_npz or numpy.save"),
    rb"(?s)PK.*(Content_Types|xl/|opendocument)": ("a spreadsheet", "save it as CSV"),
    rb"(?i)(.*\n){2}[RCPI][SUHZR][AE] ": ("Harwell-Boeing", "use scipy.io.hb_read, then mmwrite"),
}


class Content(NamedTuple):
    matrix: Any
    notes: tuple[str, ...]  # on how it was read
    digits: int | None = None  # that a text file printed, if they are too few for a double


def load(
    path: Path, variable: str | None = None, square: bool = True, layout: str | None = None
) -> Content:
    data = _content(path)
    for start, (name, advice) in UNREADABLE.items():
        if re.match(start, data[:400]):
            raise ValueError(f"{name} cannot be read; {advice}")
    is_matlab_4 = ".mat" in path.suffixes and b"\0" in data[:4]  # that version has no signature
    for fits, reader, kind in (
        (data.startswith((b"PK", b"\x93NUMPY")), binary.numpy_variables, "numpy"),
        (data.startswith((binary.PETSC, bytes(4) + binary.PETSC)), binary.petsc_variables, "PETSc"),
        (data.startswith(b"MATLAB") or is_matlab_4, binary.matlab_variables, "MATLAB"),
    ):
        if fits:
            return Content(*_choose(binary.load(reader, data, kind), variable))
    head = text.plain(data[:300_000])
    if re.match(rb"# (created by octave|name: )", head):
        return Content(*_choose(tables.octave_variables(data), variable), text.digits(head))
    if variable is not None:
        raise ValueError("--variable applies to .mat and .npz files only")
    if b"matrixmarket" in head[:999]:
        return Content(*market.read(data, square), text.digits(head))
    return Content(*tables.read(text.plain(data), square, layout), text.digits(head))


def read(path: Path, variable: str | None = None) -> text.Read:
    return load(path, variable)[:2]


def nodes(path: Path, count: int) -> Any:
    """Node numbers, in a row or a column; or a 0 or 1 for each node."""
    try:
        values = np.ravel(load(path, square=False, layout="dense").matrix)
        if not (np.isfinite(values) & (values % 1 == 0)).all():
            raise ValueError("the nodes must be whole numbers")
    except (ValueError, TypeError) as error:
        raise ValueError(f"{path}: {error}") from None
    is_mask = len(values) == count > 2 and set(values) <= {0, 1}
    return values.astype(bool if is_mask else int)


def negated(matrix: Any) -> Any:
    if sparse.issparse(matrix):  # term by term: scipy would sum repeated entries, and round
        terms = sparse.coo_array(matrix)
        return sparse.coo_array((negated(terms.data), terms.coords), shape=terms.shape)
    if matrix.dtype.kind in "biu" and matrix.size:  # minus would wrap around
        if max(int(matrix.max()), -int(matrix.min())) >= 2**63:
            raise ValueError("an entry is too large to negate as a 64-bit integer")
        matrix = matrix.astype(np.int64)
    return -matrix


def _content(path: Path) -> bytes:
    try:
        with path.open("rb") as stream:
            data = stream.read(MAX_BYTES + 1)
    except OSError as error:
        raise ValueError(f"cannot read the file: {error.strerror}") from None
    for magic, unpack in UNPACKERS.items():
        if data.startswith(magic) and len(data) <= MAX_BYTES:
            try:
                data = unpack(io.BytesIO(data)).read(MAX_BYTES + 1)
            except (OSError, EOFError, zlib.error, lzma.LZMAError) as error:
                raise ValueError(f"the compressed file is truncated or damaged: {error}") from None
    if len(data) > MAX_BYTES:
        raise ValueError(f"the content is too large: the limit is {MAX_BYTES:,} bytes")
    if not data or data.isspace():
        raise ValueError("the file is empty")
    return data


def _choose(variables: dict[str, Any], name: str | None) -> text.Read:
    arrays = {key: value for key, value in variables.items() if hasattr(value, "dtype")}
    shapes = {key: array.shape for key, array in arrays.items() if array.dtype.kind in "biufc"}
    listing = ", ".join(f"{k or 'one array'} {shapes.get(k, '(not numbers)')}" for k in variables)
    if name is None:
        square = [key for key, s in shapes.items() if len(s) == 2 and s[0] == s[1] > 1]
        square = ["Problem.A"] if "Problem.A" in shapes else square  # of the SuiteSparse collection
        if len(square) > 1:
            raise ValueError(f"several square matrices; choose one with --variable: {listing}")
        if not square and not len(shapes) == len(variables) == 1:
            raise ValueError(f"no square matrix of numbers; the file holds: {listing or 'nothing'}")
        name = (square or list(shapes))[0]
    if name not in shapes:
        raise ValueError(f"no matrix of numbers is called {name!r}; the file holds: {listing}")
    matrix = variables[name]
    if sparse.issparse(matrix):
        text.check_size(matrix.shape[0], matrix.nnz)
    return matrix, (f"read the variable {name}",) * (len(variables) > 1)
