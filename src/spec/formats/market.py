"""Vets and tidies Matrix Market text before `scipy.io.mmread` sees it.

On its own that reader can crash on a NUL byte, and reads 1.5D+03 as 1.5 without a word.
"""

import codecs
import io
import re
from typing import Any

import scipy.io
from scipy import sparse

from spec.proof.matrix.inverse import MAX_UNKNOWNS

BANNER = re.compile(
    rb"\s*%%?matrixmarket[ \t]+matrix[ \t]+(coordinate|array)[ \t]+(\S+)[ \t]+"
    rb"(general|symmetric|skew-symmetric|hermitian)[ \t]*\n"
)
INTEGER = rb"[-+]?\d+"
REAL = rb"[-+]?(?:\d+\.?\d*|\.\d+)(?:[ed][-+]?\d+)?"
UNFINISHED = "the file does not end in a newline: if it was cut short, its last entry is wrong"


def read(data: bytes, square: bool = True) -> tuple[Any, tuple[str, ...]]:
    text = plain(data)
    notes = () if text[-1:].isspace() else (UNFINISHED,)
    text += b"\n"
    if not (banner := BANNER.match(text)):
        raise ValueError(
            f"not a Matrix Market, .mat or .npz file: it starts with {_quote(text)}, "
            "not with a line like '%%MatrixMarket matrix coordinate real general'"
        )
    storage, field, symmetry = (word.decode(errors="replace") for word in banner.groups())
    if field not in ("real", "double", "integer", "unsigned-integer"):
        raise ValueError(f"the entries are of type '{field}', and positivity needs real values")
    body = re.sub(rb"%[^\n]*", b"", text)  # the lines keep their numbers
    if not (size_line := re.search(rb"\S[^\n]*", body)):
        raise ValueError("the file is truncated: it ends before the line that gives the size")
    sizes = size_line[0].split()
    if len(sizes) != (3 if storage == "coordinate" else 2) or not all(map(bytes.isdigit, sizes)):
        raise _bad_line(body, size_line.start(), f"the size of a matrix in {storage} storage")
    n, columns, *declared = map(int, sizes)
    if not n * columns or (n != columns and (square or symmetry != "general")):
        raise ValueError(
            f"the matrix is {'not square' if n * columns else 'empty'}: {n} x {columns}"
        )

    is_integer = "integer" in field
    entries = _entries(body, size_line.end(), storage, INTEGER if is_integer else REAL)
    triangle = n * (n - 1 if symmetry == "skew-symmetric" else n + 1) // 2
    wanted = declared[0] if declared else n * columns if symmetry == "general" else triangle
    if (found := entries.count(b"\n")) != wanted:
        cause = "truncated, or its declared size is too large" if found < wanted else "too long"
        raise ValueError(
            f"the header declares {wanted:,} entries, not {found:,}: the file is {cause}"
        )
    check_size(max(n, columns), found if square else 10**7)

    def parse(symmetry: str) -> Any:
        head = f"%%MatrixMarket matrix {storage} {'integer' if is_integer else 'real'} {symmetry}\n"
        stream = io.BytesIO(head.encode() + b" ".join(sizes) + b"\n" + entries)
        try:
            return scipy.io.mmread(stream, spmatrix=False)
        except (ValueError, OverflowError) as error:  # its line numbers are not the file's
            raise ValueError(
                re.sub(r"Line (\d+)", lambda m: f"entry {int(m[1]) - 2}", str(error))
            ) from None

    if storage == "coordinate" and symmetry != "general":
        stored = parse("general")
        if sparse.tril(stored, -1).nnz and sparse.triu(stored, 1).nnz:
            raise ValueError(f"the header says {symmetry}, but entries lie in both triangles")
    return parse(symmetry.replace("hermitian", "symmetric")), notes


def check_size(rows: int, entries: int) -> None:
    if rows > max(MAX_UNKNOWNS, 2 * entries):
        raise ValueError(f"the declared size, {rows:,} rows, is too large for {entries:,} entries")


def plain(data: bytes) -> bytes:
    """Lower case, with plain spaces, Unix line ends and no byte-order mark."""
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        data = data.decode("utf-16", errors="replace").encode()
    data = data.removeprefix(codecs.BOM_UTF8).removesuffix(b"\x1a").replace(b"\xc2\xa0", b" ")
    return data.replace(b"\r\n", b"\n").replace(b"\r", b"\n").lower()


def _entries(body: bytes, start: int, storage: str, number: bytes) -> bytes:
    """One entry to a line, in the only spelling that the reader gets right."""
    index = rb"\d+[ \t]+\d+[ \t]+" if storage == "coordinate" else rb"(?:%s[ \t]+)*+" % number
    last = number if storage == "coordinate" else rb"(?:%s)?" % number
    bad_line = re.compile(rb"\n(?![ \t]*(?:%s%s[ \t]*)?(?:\n|\Z))" % (index, last))
    if bad := bad_line.search(body, start):
        kind = "an integer" if number == INTEGER else "a real number"
        raise _bad_line(body, bad.end(), "a row, a column and " * (storage == "coordinate") + kind)
    entries = body[start:].replace(b"d", b"e").replace(b"+", b"")
    for tiny in re.findall(rb"(?<!\S)\S+e-\d{3,}", entries):
        if float(tiny) == 0 and re.search(rb"[1-9].*e", tiny):
            raise ValueError(f"the entry {tiny.decode()} is too small for a double")
    lines = entries.split() if storage == "array" else map(bytes.strip, entries.split(b"\n"))
    return b"".join(line + b"\n" for line in lines if line)


def _bad_line(body: bytes, start: int, wanted: str) -> ValueError:
    line = body[start : body.index(b"\n", start)]
    cause = f"is not {wanted}"
    if b"\0" in line:
        cause = "has a NUL byte (scipy's mmwrite writes these at high precision; use 17 digits)"
    elif re.search(rb"nan|inf", line):
        cause = "has a NaN or infinite entry"
    elif not body[start + len(line) :].strip():
        cause += "; the file may be truncated"
    number = body.count(b"\n", 0, start) + 1
    return ValueError(f"line {number}, {_quote(line)}, {cause}")


def _quote(text: bytes) -> str:
    return repr(text[:70].strip().partition(b"\n")[0].decode(errors="replace"))
