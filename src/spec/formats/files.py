"""Reads a matrix that another code exported. The content decides the format."""

import io
import re
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse
from xopen import xopen

from spec.basics.terminal import one_line
from spec.formats import (
    binary,
    market,
    names,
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
UNFINISHED = "the file does not end in a newline: if it was cut short, its last entry is wrong"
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
BINARY = {
    "numpy": (binary.NUMPY, binary.numpy_variables, NUMPY),
    "PETSc": (binary.PETSC, binary.petsc_variables, PETSC),
    "MATLAB": (binary.MATLAB, binary.matlab_variables, MATLAB),
}


def notes_on(path: Path, reading: Reading) -> tuple[str, ...]:
    """Any warnings, and then how the file was read."""
    return (*reading.notes, one_line(f"read {path.name}: {reading}"))


def interpreted(path: Path, wanted: Wanted, variable: str | None) -> tuple[Reading, int | None]:
    """The file's reading, and the digits that it printed, if they are too few for a double."""
    data = _content(path)
    signature = data[:400] + (data[-1000:] if data.startswith(b"PK") else b"")  # with the members
    for start, (name, advice) in UNREADABLE.items():
        if re.match(start, signature):
            raise ValueError(f"{name} cannot be read; {advice}")
    if wanted.role is Role.FIXED:
        names.refuse_free(f"the file's name {path.name!r}", path.name.partition(".")[0])
    for program, (pattern, reader, kind) in BINARY.items():
        if pattern.match(data):
            found = binary.load(reader, data, program)
            return triangles.settled(_variable(found, kind, variable, wanted), wanted), None
    content = text.decoded(data)
    del data  # which may be large
    reading = _text(content, wanted, variable)
    head = content[: text.HEAD]
    digits = text.digits(head.replace(",", ".") if "decimal-comma" in reading.words else head)
    return triangles.settled(reading, wanted), digits


def _content(path: Path) -> bytes:
    """It is read in pieces, since one `read(MAX_BYTES)` reserves that much for any file."""
    content = io.BytesIO()
    try:
        with (
            path.open("rb") as file,
            open(file.fileno(), "rb", closefd=False) as nameless,  # or xopen would go by its suffix
            xopen(nameless, "rb", threads=0) as stream,
        ):
            while content.tell() <= MAX_BYTES and (piece := stream.read(1 << 20)):
                content.write(piece)
    except MemoryError:
        raise
    except Exception as error:  # each method of compression has its own
        if isinstance(error, OSError) and error.strerror:
            raise ValueError(f"cannot read the file: {error.strerror}") from None
        raise ValueError(f"the compressed file is truncated or damaged: {error}") from None
    data = content.getvalue()
    if len(data) > MAX_BYTES:
        raise ValueError(f"the content is too large: the limit is {MAX_BYTES:,} bytes")
    if not data or data.isspace():
        raise ValueError("the file is empty")
    return data


def _text(content: str, wanted: Wanted, variable: str | None) -> Reading:
    spaced = content.replace("\N{NO-BREAK SPACE}", " ")  # which in a table may set off thousands
    start = spaced[:999]
    if scripts.OCTAVE.match(start):
        return _variable(scripts.octave_variables(spaced), OCTAVE, variable, wanted)
    is_script = scripts.SIZE.search(start) or scripts.PETSC_OBJECT.match(start)
    if is_script and not market.BANNER.match(start):
        return _variable(scripts.sized_variables(spaced), SCRIPT, variable, wanted)
    if variable is not None:
        raise ValueError(f"the file is one table, with no variable called {variable!r}")
    if "matrixmarket" in start.lower():
        found = market.read(spaced, square=wanted.role is Role.MATRIX)
        reading = _of_array(found.value, found.how, wanted).also(*found.words)
    else:
        reading = tables.read_table(content, wanted)
    return reading if content[-1].isspace() else replace(reading, notes=(UNFINISHED,))


def _variable(
    found: Mapping[str, Any], kind: _Format, asked: str | None, wanted: Wanted
) -> Reading:
    """The variable that is `asked` for or that fits, among those `found` in this `kind` of file."""
    usual = ["1"] if kind is PETSC else []  # as its own loader takes
    if kind is OCTAVE:
        types = (np.float64, np.bool_) if wanted.role is Role.FIXED else (np.float64,)
        usual = [name for name in found if found[name] is not None and found[name].dtype in types]
    name, matrix, others = variables.choose(found, asked, wanted, usual)
    if wanted.role is Role.FIXED:
        names.refuse_free(f"the variable's name {name!r}", name.rpartition(".")[2])
    how = f"the variable {name} in {kind.name}" if name else kind.name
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
    if not array.dtype.isnative:  # scipy.sparse takes neither this, nor half floats
        array = array.astype(array.dtype.newbyteorder("="))
    if array.dtype == np.float16:
        array = array.astype(np.float32)
    if wanted.role is Role.FIXED:
        return node_sets.in_array(array, wanted, how)
    if array.ndim == 1:
        how = f"{array.shape[0]:,} entries, {how}"
    if sparse.issparse(array):
        return Reading(array, how)
    # For any but the first matrix, the word `triplets` only settles a doubt.
    is_table = array.shape[1:] == (3,) and len(array) not in (0, wanted.size)
    is_real = array.dtype.kind in "iuf" and fits_doubles(array)
    if is_table and is_real and "triplets" in wanted.words:
        try:
            reading = choose(triplets.readings(untitled(array.astype(float)), wanted), wanted)
            return replace(reading, how=f"{how}, {reading.how}")
        except ValueError:
            if array.shape != (3, 3):  # or else the word was for another file
                raise
    return Reading(array, how).also("dense")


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
