"""Reads a matrix that another code exported, with scipy's readers and never with pickle."""

import bz2
import faulthandler
import gzip
import io
import lzma
import re
import warnings
import zlib
from concurrent.futures import BrokenExecutor, ProcessPoolExecutor
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import scipy.io
from scipy import sparse

from spec.formats import market

MAX_BYTES = 2**30
UNPACKERS: dict[bytes, Any] = {b"\x1f\x8b": gzip.open, b"BZh": bz2.open, b"\xfd7zXZ": lzma.open}
SAVE_AS_V7 = "in MATLAB or Octave, use save('-v7', ...)"


class Content(NamedTuple):
    matrix: Any
    notes: tuple[str, ...]  # on how it was read
    digits: int | None  # that a text file printed, if they are too few for a double


def load(path: Path, variable: str | None = None, square: bool = True) -> Content:
    """The content decides the format."""
    data = _content(path)
    return Content(*_parse(data, path, variable, square), _digits(data))


def read(path: Path, variable: str | None = None) -> tuple[Any, tuple[str, ...]]:
    return load(path, variable)[:2]


def nodes(path: Path, count: int) -> Any:
    """Node numbers, as text in any layout or as a numpy array; or a 0 or 1 for each node."""
    try:
        data = _content(path)
        if data.startswith((b"PK", b"\x93NUMPY", b"MATLAB")):
            values = np.ravel(_parse(data, path, None, False)[0])
        else:
            text = re.sub(rb"[#%].*|[][,;]", b" ", market.plain(data))
            values = np.array(text.decode(errors="replace").split(), dtype=float)
        if not (np.isfinite(values) & (values == np.floor(values * 1.0))).all():
            raise ValueError("the nodes must be whole numbers")
    except ValueError as error:
        raise ValueError(f"{path}: {error}") from None
    is_mask = len(values) == count > 2 and set(values) <= {0, 1}
    return values.astype(bool if is_mask else int)


def _digits(data: bytes) -> int | None:
    sample = re.sub(rb"[#%].*", b"", market.plain(data[:200_000]))
    mantissas = re.findall(rb"(\d*\.\d*|\d+(?=[ed][-+]?\d))", sample) if b"\0" not in sample else []
    most = max((len(m.replace(b".", b"").lstrip(b"0")) for m in mantissas), default=0)
    return most if 3 <= most < 15 else None


def _parse(
    data: bytes, path: Path, variable: str | None, square: bool
) -> tuple[Any, tuple[str, ...]]:
    if data.startswith((b"MATLAB 7.3", b"\x89HDF")):
        raise ValueError(f"MATLAB v7.3 (HDF5) files cannot be read; {SAVE_AS_V7}")
    if data.startswith(b"# Created by Octave"):
        raise ValueError(f"Octave's text format cannot be read; {SAVE_AS_V7}")
    if data.startswith((b"PK", b"\x93NUMPY")):
        return _choose(_load(_numpy_variables, data, "numpy"), variable)
    if data.startswith(b"MATLAB") or (".mat" in path.suffixes and b"\0" in data[:4]):  # or v4
        return _choose(_load(_matlab_variables, data, "MATLAB"), variable)
    if variable is not None:
        raise ValueError("--variable applies to .mat and .npz files only")
    return market.read(data, square)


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
    if not data.strip():
        raise ValueError("the file is empty")
    return data


def _load(reader: Any, data: bytes, kind: str) -> dict[str, Any]:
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


def _numpy_variables(data: bytes) -> dict[str, Any]:
    archive = np.load(io.BytesIO(data), allow_pickle=False)
    if isinstance(archive, np.ndarray):
        return {"": archive}
    if {"format", "shape", "data"} <= set(archive):
        return {"": _vetted(sparse.load_npz(io.BytesIO(data)))}
    return dict(archive)


def _matlab_variables(data: bytes) -> dict[str, Any]:
    with warnings.catch_warnings():
        warnings.simplefilter("error", UserWarning)  # such as an unreadable variable
        content = scipy.io.loadmat(io.BytesIO(data), spmatrix=False)
    return {name: _vetted(value) for name, value in content.items() if not name.startswith("__")}


def _vetted(value: Any) -> Any:
    if hasattr(value, "check_format"):  # indices out of range would be followed blindly
        value.check_format(full_check=True)
    return value


def _choose(variables: dict[str, Any], name: str | None) -> tuple[Any, tuple[str, ...]]:
    shapes = {
        key: value.shape
        for key, value in variables.items()
        if hasattr(value, "dtype") and value.dtype.kind in "biufc"
    }
    listing = ", ".join(
        f"{key or 'one array'} {shapes.get(key, '(not numbers)')}" for key in variables
    )
    if name is None:
        square = [key for key, s in shapes.items() if len(s) == 2 and s[0] == s[1] > 1]
        if len(square) > 1:
            raise ValueError(f"several square matrices; choose one with --variable: {listing}")
        if not square and not len(shapes) == len(variables) == 1:
            raise ValueError(f"no square matrix of numbers; the file holds: {listing or 'nothing'}")
        name = (square or list(shapes))[0]
    if name not in shapes:
        raise ValueError(f"no matrix of numbers is called {name!r}; the file holds: {listing}")
    matrix = variables[name]
    if sparse.issparse(matrix):
        market.check_size(matrix.shape[0], matrix.nnz)
    return matrix, (f"read the variable {name}",) * (len(variables) > 1)
