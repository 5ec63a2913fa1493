"""Reads a matrix that another code exported. The content decides the format."""

import bz2
import gzip
import io
import lzma
import re
import zlib
from collections.abc import Callable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import IO, NamedTuple

import numpy as np
from scipy import sparse

from spec.basics.terminal import one_line
from spec.formats import (
    binary,
    frames,
    market,
    node_sets,
    scripts,
    tables,
    text,
    triangles,
    triplets,
    variables,
)
from spec.formats.grids import untitled
from spec.formats.readings import Reading, Rival, Role, Wanted, choose
from spec.proof.matrix.given import Array, fits_doubles

MAX_BYTES = 2**30
HEAD = 300_000  # bytes, which show a text's format and its digits
UNPACKERS: dict[bytes, Callable[[IO[bytes]], io.BufferedIOBase]] = {
    b"\x1f\x8b": lambda stream: gzip.GzipFile(fileobj=stream),
    b"BZh": bz2.BZ2File,
    b"\xfd7zXZ": lzma.LZMAFile,
}
SAVE_AS_V7 = "in MATLAB or Octave, use save('-v7', ...)"
VIEW_AS_BINARY = "use PetscViewerBinaryOpen, or -mat_view binary:FILE"
_SAVE_AS_CSV = "save the sheet as CSV"
_WRITE_IN_R = "Matrix::writeMM or write.csv"
_R_STREAM = rb"X\n\0\0\0[\2\3]|B\n[\2\3]\0\0\0|A\n[23]\n\d{6}\n(131840|197888)\n"
# By how they start: formats that cannot be read, and what to export instead.
UNREADABLE = {
    rb"MATLAB 7.3": ("MATLAB v7.3 (HDF5)", SAVE_AS_V7),
    rb"\x89HDF|HDF5-based": ("HDF5", f"{SAVE_AS_V7}; in Julia, MatrixMarket.mmwrite"),
    rb"Octave-1-": ("Octave's binary format", SAVE_AS_V7),
    rb"Mat Object|row 0:": ("PETSc's default text", VIEW_AS_BINARY),
    rb"\[row 0\]": ("MFEM's Print format", "use SparseMatrix::PrintMatlab or PrintMM"),
    rb"\x80[\2-\5]": ("pickle", "use scipy.sparse.save_npz or numpy.save"),
    rb"(?s)PK.*(Content_Types|xl/work|docProps/)": ("a spreadsheet (xlsx)", _SAVE_AS_CSV),
    rb"(?s)PK.*opendocument": ("a spreadsheet (ods)", _SAVE_AS_CSV),
    rb"\xd0\xcf\x11\xe0": ("a spreadsheet (xls)", _SAVE_AS_CSV),
    rb"PAR1[\0-\x08\x15-\x19]": ("Parquet", "in pandas, use read_parquet and then to_csv"),
    rb"ARROW1\0": ("Arrow's Feather", "in pandas, use read_feather and then to_csv"),
    _R_STREAM: ("R's rds", f"in R, use readRDS and then {_WRITE_IN_R}"),
    rb"RD[XAB][23]\n": ("R's RData", f"in R, use load and then {_WRITE_IN_R}"),
    rb"(?i)(.*\n){2}[RCPI][SUHZR][AE] {2,}\d+ +\d+ +\d": (
        "Harwell-Boeing",
        "use scipy.io.hb_read, then mmwrite",
    ),
}


class _Format(NamedTuple):
    """One that holds variables."""

    name: str
    base: int  # the first index in the programs that write it


NUMPY = _Format("numpy's format", 0)
PETSC = _Format("PETSc's binary format", 0)
MATLAB = _Format("MATLAB's format", 1)
OCTAVE = _Format("Octave's text", 1)
SCRIPT = _Format("a script for MATLAB", 1)


def notes_on(path: Path, reading: Reading) -> tuple[str, ...]:
    """Any warnings, and then how the file was read."""
    return (*reading.notes, one_line(f"read {path.name}: {reading}"))


def interpreted(path: Path, wanted: Wanted, variable: str | None) -> tuple[Reading, int | None]:
    """The file's reading, and the digits that it printed, if they are too few for a double."""
    data = _content(path)
    signature = _signature(data)
    for start, (name, advice) in UNREADABLE.items():
        if re.match(start, signature):
            raise ValueError(f"{name} cannot be read; {advice}")
    if wanted.role is Role.FIXED and frames.FREE_NAMES.fullmatch(path.name.partition(".")[0]):
        node_sets.refuse_as_free(f"the file's name {path.name!r}")
    found = _binary_variables(data, path)
    digits = None
    if found is None:
        head = text.cleaned(data[:HEAD])
        reading = _text(data, head, wanted, variable)
        digits = text.digits(head.replace(b",", b".") if "decimal-comma" in reading.words else head)
    else:
        usual = ["1"] if data.startswith(binary.PETSC_STARTS) else []  # as PETSc's loader does
        reading = _variable(*found, variable, wanted, usual)
    return triangles.settled(reading, wanted), digits


def _signature(data: bytes) -> bytes:
    """The start of a file; and the end of an archive, which lists its members."""
    return data[:400] + (data[-1000:] if data.startswith(b"PK\3\4") else b"")


def _binary_variables(data: bytes, path: Path) -> tuple[binary.Variables, _Format] | None:
    """The variables and the format, if it is a binary one."""
    is_matlab_4 = ".mat" in path.suffixes and b"\0" in data[:4]  # that version has no signature
    if data.startswith((b"PK\3\4", b"PK\5\6", b"\x93NUMPY")):
        return binary.load(binary.numpy_variables, data, "numpy"), NUMPY
    if data.startswith(binary.PETSC_STARTS):
        return binary.load(binary.petsc_variables, data, "PETSc"), PETSC
    if re.match(rb"MATLAB \d\.\d MAT", data) or is_matlab_4:
        return binary.load(binary.matlab_variables, data, "MATLAB"), MATLAB
    return None


def _text(data: bytes, head: bytes, wanted: Wanted, variable: str | None) -> Reading:
    if scripts.OCTAVE.match(head):
        found = scripts.octave_variables(data)
        types = (np.float64, np.bool_) if wanted.role is Role.FIXED else (np.float64,)
        usual = [
            name for name, value in found.items() if value is not None and value.dtype in types
        ]
        return _variable(found, OCTAVE, variable, wanted, usual)
    is_script = scripts.SIZE.search(head[:999]) or head.startswith(b"%Vec Object")
    if is_script and not market.BANNER.match(head):
        return _variable(scripts.sized_variables(data), SCRIPT, variable, wanted, [])
    if variable is not None:
        raise ValueError(
            f"the file holds one table and no variables, so none is called {variable!r}"
        )
    if b"matrixmarket" in head[:999].lower():
        matrix, notes = market.read(data, square=wanted.role is Role.MATRIX)
        reading = _of_array(matrix, "Matrix Market", wanted)
        return replace(reading, notes=notes).also(*market.words(head))
    content = text.decode(data)
    reading = tables.read_table(content, wanted)
    if content[-1].isspace():
        return reading
    return replace(reading, notes=(text.UNFINISHED, *reading.notes))


def _variable(
    found: Mapping[str, object], kind: _Format, asked: str | None, wanted: Wanted, usual: list[str]
) -> Reading:
    """The variable that is `asked` for or that fits, among those `found` in this `kind` of file."""
    name, matrix = variables.choose(found, asked, wanted, usual)
    if wanted.role is Role.FIXED and frames.FREE_NAMES.fullmatch(name.rpartition(".")[2]):
        node_sets.refuse_as_free(f"the variable's name {name!r}")
    how = f"the variable {name} in {kind.name}" if name else kind.name
    others = variables.rivals(found, name, wanted) if asked is None else []
    if others:
        how += f", and not {' or '.join(others[:3])}"
    reading = _of_array(matrix, how, replace(wanted, base=max(wanted.base or 0, kind.base)))
    if reading.base is None:
        reading = replace(reading, base=kind.base)
    if kind is SCRIPT and sparse.issparse(matrix):
        return replace(reading, may_be_half=True).also("triplets", "rows-first", "from-1", "summed")
    if kind is PETSC and sparse.issparse(matrix):  # whose symmetric type has no lower triangle
        rivals = [
            Rival(Reading(found[other], f"the variable {other}"), f"FILE:{name} or FILE:{other}")
            for other in others
        ]
        return replace(reading, may_be_half=not triangles.filled(matrix)[1], rivals=tuple(rivals))
    return reading


def _of_array(array: Array, how: str, wanted: Wanted) -> Reading:
    """The reading of an array, for a format that gives the shape itself."""
    if wanted.role is Role.FIXED:
        return node_sets.chosen_nodes(array, wanted, how)
    if array.ndim == 1:
        how = f"{array.shape[0]:,} entries, {how}"
    as_it_is = Reading(array, how) if sparse.issparse(array) else Reading(array, how).also("dense")
    if not _may_hold_triplets(array, wanted):
        return as_it_is
    try:
        reading = choose(
            triplets.readings(untitled(array.astype(float)), wanted, has_comments=False), wanted
        )
    except ValueError:
        if array.shape == (3, 3):  # then the word was for another file
            return as_it_is
        raise
    return replace(reading, how=f"{how}, {reading.how}")


def _may_hold_triplets(array: Array, wanted: Wanted) -> bool:
    """Whether --format says so. For any but the first matrix, that only settles a doubt."""
    is_table = isinstance(array, np.ndarray) and array.shape[1:] == (3,) and len(array) > 0
    if not (is_table and "triplets" in wanted.words and array.shape[0] != wanted.size):
        return False
    return array.dtype.kind in "iuf" and fits_doubles(array)


def negated(matrix: Array) -> Array:
    """Minus the matrix, exactly."""
    if isinstance(matrix, sparse.sparray | sparse.spmatrix):
        terms = sparse.coo_array(matrix)  # term by term: scipy would sum repeats, and round
        return sparse.coo_array((negated(terms.data), terms.coords), shape=terms.shape)
    if matrix.dtype.kind in "biu" and matrix.size:  # minus would wrap around
        if max(int(matrix.max()), -int(matrix.min())) >= 2**63:
            raise ValueError("an entry is too large to negate as a 64-bit integer")
        matrix = matrix.astype(np.int64)
    return -matrix


def _up_to_the_limit(stream: io.BufferedIOBase) -> bytes:
    """The content of the `stream`; or its start, if that is already longer than MAX_BYTES.

    It is read in pieces, since one `read(MAX_BYTES)` reserves that much even for a small file.
    """
    content = io.BytesIO()
    while content.tell() <= MAX_BYTES and (piece := stream.read(1 << 20)):
        content.write(piece)
    return content.getvalue()


def _content(path: Path) -> bytes:
    try:
        with path.open("rb") as stream:
            data = _up_to_the_limit(stream)
    except OSError as error:
        raise ValueError(f"cannot read the file: {error.strerror}") from None
    for magic, unpack in UNPACKERS.items():
        if data.startswith(magic) and len(data) <= MAX_BYTES:
            try:
                data = _up_to_the_limit(unpack(io.BytesIO(data)))
            except (OSError, EOFError, zlib.error, lzma.LZMAError) as error:
                raise ValueError(f"the compressed file is truncated or damaged: {error}") from None
    if len(data) > MAX_BYTES:
        raise ValueError(f"the content is too large: the limit is {MAX_BYTES:,} bytes")
    if not data or data.isspace():
        raise ValueError("the file is empty")
    return data
