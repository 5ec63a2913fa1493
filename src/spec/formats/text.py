"""Numbers in text, as people, spreadsheets and Fortran write them."""

import codecs
import io
import re
import warnings
from contextlib import suppress
from typing import IO, Literal, NoReturn

import numpy as np
from numpy.lib.recfunctions import structured_to_unstructured
from numpy.typing import DTypeLike
from scipy import sparse

from spec.basics.arguments import Floats
from spec.proof.matrix.given import Array
from spec.proof.matrix.inverse import MAX_UNKNOWNS

# No pattern goes back over what it has matched, so that each takes linear time.
INTEGER = rb"[-+]?\d++"
REAL = rb"[-+]?(?:\d++(?:\.\d*+)?|\.\d++)(?:[edED][-+]?\d++)?"
EXPONENTS = bytes.maketrans(b"dD", b"ee")  # Fortran's
UNFINISHED = "the file does not end in a newline: if it was cut short, its last entry is wrong"
MAX_COLUMNS = 2 * 10**7  # of a matrix that is not square, whatever its entries
QUOTED = 70  # characters of a user's text
LOOKALIKES = {"\N{MINUS SIGN}": "-", "\N{EN DASH}": "-", "\N{ZERO WIDTH SPACE}": "", "\ufeff": ""}
Read = tuple[Array, tuple[str, ...]]  # a matrix, and notes on how it was read


def decode(data: bytes) -> str:
    """The text, with plain minus signs, Unix line ends and no byte-order mark."""
    text = data.decode(_encoding(data), errors="replace").removesuffix("\x1a")
    if not text.isascii():
        for lookalike, plain in LOOKALIKES.items():
            text = text.replace(lookalike, plain)
    if "\r" in text:
        text = re.sub("\r+\n?", "\n", text) if "\r\r\n" in text else _unix_ends(text)
    return text


def _unix_ends(text: str) -> str:
    return text.replace("\r\n", "\n").replace("\r", "\n")


def _encoding(data: bytes) -> str:
    if data.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return "utf-32"
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "utf-16"
    if re.match(rb"(?:[^\0]\0){4}", data):
        return "utf-16-le"
    if re.match(rb"(?:\0[^\0]){4}", data):
        return "utf-16-be"
    try:
        if not data.isascii():
            codecs.getincrementaldecoder("utf-8")().decode(data)  # it may end within a character
    except UnicodeDecodeError:
        return "cp1252"  # or another code page: digits are the same in all
    return "utf-8"


def cleaned(data: bytes) -> bytes:
    """The decoded text in UTF-8, with plain spaces too, for a format that separates by them."""
    if data.isascii() and not any(mark in data for mark in (b"\r", b"\0", b"\x1a")):
        return data
    return decode(data).replace("\N{NO-BREAK SPACE}", " ").encode()


def uncommented(text: bytes) -> bytes:
    """Without the comments, which start with # or %. The lines keep their numbers."""
    for comment in (rb"%(?<![^\s]%)[^\n]*", rb"#(?<![^\s]#)[^\n]*"):
        text = re.sub(comment, b"", text)
    return text


def numbers(body: bytes, fields: list[bytes], wanted: str, dtype: DTypeLike = float) -> np.ndarray:
    """The lines that are not blank, as an array.

    Args:
        body: lines of numbers that are separated by spaces.
        fields: the pattern of each number in a line.
        wanted: what a line should be, for the error that names one that is not.
        dtype: of the result.
    """
    _refuse_underflow(body)
    if not body or body.isspace():
        return np.zeros((0, len(fields)), dtype)
    with suppress(ValueError, OverflowError):
        plain = body.translate(EXPONENTS) if b"D" in body or b"d" in body else body
        table = as_triplets(io.BytesIO(plain)) if len(fields) == 3 and dtype == "f8" else None
        if table is None:
            table = _load(io.BytesIO(plain), dtype, delimiter=None, ndmin=2)
        has_nan_or_nul = any(letter in body for letter in b"nN\0")  # "inf" has an n too
        if table.shape[1] == len(fields) and not has_nan_or_nul:
            return table
    lines = body.rstrip().split(b"\n")
    for number, line in enumerate(lines, start=1):
        words = line.split()
        if words and not (len(words) == len(fields) and all(map(re.fullmatch, fields, words))):
            refuse_line(number, line, wanted, is_last=number == len(lines))
    raise ValueError("an integer is too large for 64 bits")


def as_triplets(lines: IO[str] | IO[bytes], delimiter: str | None = None) -> Floats | None:
    """The table, if each line is two integers and a number. Integers are far quicker to read."""
    try:
        rows = _load(lines, "i4,i4,f8", delimiter, ndmin=1)
    except (ValueError, OverflowError):
        return None
    return structured_to_unstructured(rows, dtype=np.dtype(float))


def _load(
    lines: IO[str] | IO[bytes], dtype: DTypeLike, delimiter: str | None, ndmin: Literal[1, 2]
) -> np.ndarray:
    """numpy's reader. Its older versions take 1.5 for the integer 1, with only a warning."""
    with warnings.catch_warnings(action="error", category=DeprecationWarning):
        return np.loadtxt(lines, dtype, comments=None, delimiter=delimiter, ndmin=ndmin)


def _refuse_underflow(body: bytes) -> None:
    for exponent in re.finditer(rb"-(?<=[edED]-)\d{3,}+(?!\.)", body):
        word = body[max(exponent.start() - 40, 0) : exponent.end()].split()[-1]
        if re.fullmatch(REAL, word) and underflows(word.translate(EXPONENTS).decode()):
            raise ValueError(f"the entry {quote(word)} is too small for a double")


def underflows(number: str) -> bool:
    """Whether this number is not zero, though the nearest double is."""
    return float(number) == 0 and re.match(r"[-+0.]*+[1-9]", number) is not None


def refuse_line(number: int, line: bytes | str, wanted: str, *, is_last: bool) -> NoReturn:
    """Raise the error for a `line` with this `number` that is not what is `wanted`."""
    text = line.decode(errors="replace") if isinstance(line, bytes) else line
    cause = f"is not {wanted}"
    if "\0" in text:
        cause = "has a NUL byte (as from scipy's mmwrite at high precision: use 17 digits)"
    elif re.search(r"(?i)\b(nan|inf|infinity)\b", text):
        cause = "has a NaN or infinite entry"
    elif is_last:
        cause += "; the file may be truncated"
    raise ValueError(f"line {number}, {quote(text)}, {cause}")


def triplets(table: np.ndarray, shape: tuple[int, ...], base: int = 1) -> sparse.coo_array:
    """The matrix with rows of (i, j, value) that count from `base`. Repeats are kept apart."""
    check_shape(shape, len(table))
    index = table[:, :2] - base
    is_wrong = (index < 0) | (index >= shape) | (index != np.floor(index))
    if is_wrong.any():
        if base == 1 and table[:, :2].min() == 0:
            raise ValueError("the indices start at 0, but in this format they start at 1")
        entry = is_wrong.any(axis=1).argmax() + 1
        raise ValueError(f"entry {entry}: its row or column is out of bounds for {shape}")
    rows, columns = index.T.astype(np.int32, order="C")
    return sparse.coo_array((table[:, 2].copy(), (rows, columns)), shape)


def mirrored(stored: sparse.coo_array, symmetry: str, says: str = "the header") -> sparse.coo_array:
    """The whole of a matrix, of which one triangle or both are `stored`, by what `says` so."""
    i, j = stored.coords
    sign = -1 if symmetry == "skew-symmetric" else 1
    if sign < 0 and stored.data[i == j].any():
        raise ValueError("the header says skew-symmetric, but such a matrix has no diagonal entry")
    if (i < j).any() and (i > j).any():  # as Eigen writes it
        if (stored.tocsr() != sign * stored.tocsr().T).nnz:
            raise ValueError(f"{says} says {symmetry}, but entries in both triangles disagree")
        return stored
    off = i != j
    places = np.append(i, j[off]), np.append(j, i[off])
    return sparse.coo_array((np.append(stored.data, sign * stored.data[off]), places), stored.shape)


def check_shape(shape: tuple[int, ...], entries: int) -> None:
    """Refuse a sparse matrix whose `shape` would take far more memory than its `entries` do."""
    if len(set(shape)) == 1:
        check_size(shape[0], entries)
    elif max(shape) > max(MAX_COLUMNS, entries):
        size = " x ".join(f"{count:,}" for count in shape)
        raise ValueError(f"the declared size, {size}, is too large for {entries:,} entries")


def check_size(rows: int, entries: int) -> None:
    """Raise if a square matrix declares far more `rows` than its `entries` could fill."""
    if rows > max(MAX_UNKNOWNS, 2 * entries):
        raise ValueError(f"the declared size, {rows:,} rows, is too large for {entries:,} entries")


def check_count(declared: int, found: int) -> None:
    """Refuse a file with more or fewer entries than it declares."""
    if found != declared:
        cause = "too long" if found > declared else "truncated, or its declared size is too large"
        counts = f"{declared:,} entries, not {found:,}"
        raise ValueError(f"the header declares {counts}: the file is {cause}")


def digits(text: bytes) -> int | None:
    """The most significant digits in any of the first numbers, if that is too few for a double."""
    inexact = rb"(?<!\d)(?:\d*+\.\d++|\d++(?=[edED][-+]?\d))"
    found = re.findall(inexact, uncommented(text[:300_000]))
    most = max((len(word.replace(b".", b"").lstrip(b"0")) for word in found), default=0)
    return most if 3 <= most < 15 else None


def quote(text: bytes | str) -> str:
    """The start of its first line, as the user wrote it."""
    start = text[:999].decode(errors="replace") if isinstance(text, bytes) else text[:999]
    line = start.strip().partition("\n")[0].rstrip()
    return repr(line) if len(line) <= QUOTED else f"{line[:QUOTED]!r}..."
