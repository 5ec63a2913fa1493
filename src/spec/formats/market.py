"""Matrix Market. `scipy.io.mmread` can crash on a NUL byte, and reads 1.5D+03 as 1.5."""

import re
from typing import NamedTuple

import numpy as np

from spec.formats import text
from spec.formats.text import INTEGER, REAL, Read, numbers, quote
from spec.proof.matrix.given import Array

BANNER = re.compile(
    rb"(?i)\s*+%%?matrixmarket[ \t]+matrix[ \t]+(coordinate|array)[ \t]+(\S+)[ \t]+"
    rb"(general|symmetric|skew-symmetric|hermitian)[ \t]*(?=\n|\Z)"
)
FIELDS = dict.fromkeys(["real", "double"], (REAL, "a real number", "f8"))
FIELDS |= dict.fromkeys(["integer", "unsigned-integer"], (INTEGER, "an integer", "i8"))


class _Header(NamedTuple):
    storage: str
    field: str
    symmetry: str
    shape: tuple[int, int]
    stored: int  # the number of values in the file


def read(data: bytes, square: bool = True) -> Read:
    """The matrix, which must be `square` unless that is False; and notes."""
    data = text.cleaned(data)
    header, end = _header(data, square=square)
    lines_so_far = b"\n" * data.count(b"\n", 0, end)
    body = re.sub(rb"%.*", b"", lines_so_far + memoryview(data)[end:])
    matrix = _array(body, header) if header.storage == "array" else _coordinates(body, header)
    return matrix, () if data[-1:].isspace() else (text.UNFINISHED,)


def words(head: bytes) -> list[str]:
    """Those of --format that hold of a sound file with this `head`."""
    banner = BANNER.match(head)
    assert banner is not None
    found = ["decimal-point", "size-line"]
    if banner[1].lower() == b"coordinate":
        found += ["triplets", "rows-first", "from-1", "summed"]
    if banner[3].lower() in (b"symmetric", b"hermitian"):
        found.append("symmetric")
    return found


def _header(data: bytes, *, square: bool) -> tuple[_Header, int]:
    """The banner and the line of sizes, and where that ends."""
    banner = BANNER.match(data)
    if not banner:
        raise ValueError(
            f"not a Matrix Market file: it starts with {quote(data)}, "
            "not with a line like '%%MatrixMarket matrix coordinate real general'"
        )
    storage, field, symmetry = (word.decode(errors="replace").lower() for word in banner.groups())
    if field not in FIELDS:
        raise ValueError(f"the entries are of type '{field}', and positivity needs real values")
    size_line = re.search(rb"(?m)^[ \t]*+[^\s%][^\n%]*", data)
    if not size_line:
        raise ValueError("the file is truncated: it ends before the line that gives the size")
    sizes = size_line[0].split()
    are_whole = all(size.isdigit() and len(size) < 30 for size in sizes)
    if len(sizes) != (2 if storage == "array" else 3) or not are_whole:
        number = data.count(b"\n", 0, size_line.end()) + 1
        line = f"line {number}, {quote(size_line[0])},"
        raise ValueError(f"{line} is not the size of a matrix in {storage} storage")
    rows, columns, *declared = map(int, sizes)
    if rows * columns == 0:
        raise ValueError(f"the matrix is empty: {rows} x {columns}")
    if rows != columns and (square or symmetry != "general"):
        raise ValueError(f"the matrix is not square: {rows} x {columns}")
    in_array = {"general": rows * columns, "skew-symmetric": rows * (rows - 1) // 2}
    count = declared[0] if declared else in_array.get(symmetry, rows * (rows + 1) // 2)
    return _Header(storage, field, symmetry, (rows, columns), count), size_line.end()


def _coordinates(body: bytes, header: _Header) -> Array:
    number, kind, dtype = FIELDS[header.field]
    table = numbers(body, [INTEGER, INTEGER, number], f"a row, a column and {kind}", dtype)
    text.check_count(header.stored, len(table))
    stored = text.triplets(table, header.shape)
    return stored if header.symmetry == "general" else text.mirrored(stored, header.symmetry)


def _array(body: bytes, header: _Header) -> Array:
    """The values run down the columns, and a line may have several."""
    number, kind, dtype = FIELDS[header.field]
    try:
        values = numbers(b"\n".join(body.split()), [number], kind, dtype).ravel()
    except ValueError:
        for place, line in enumerate(body.split(b"\n"), start=1):
            if not all(re.fullmatch(number, word) for word in line.split()):
                text.refuse_line(place, line, kind, is_last=False)
        raise
    text.check_count(header.stored, len(values))
    if header.symmetry == "general":
        return values.reshape(header.shape[::-1]).T
    columns, rows = np.triu_indices(
        header.shape[0], 1 if header.symmetry == "skew-symmetric" else 0
    )
    stored = text.triplets(np.column_stack([rows, columns, values]), header.shape, base=0)
    return text.mirrored(stored, header.symmetry).toarray()
