"""Numbers in text, as people, spreadsheets and Fortran write them."""

import codecs
import io
import re
from contextlib import suppress
from typing import Any

import numpy as np
from scipy import sparse

from spec.proof.matrix.inverse import MAX_UNKNOWNS

INTEGER = rb"[-+]?\d+"
REAL = rb"[-+]?(?:\d+\.?\d*|\.\d+)(?:[edED][-+]?\d+)?"
EXPONENTS = bytes.maketrans(b"dD", b"ee")  # Fortran's
UNFINISHED = "the file does not end in a newline: if it was cut short, its last entry is wrong"
Read = tuple[Any, tuple[str, ...]]  # a matrix, and notes on how it was read


def plain(data: bytes) -> bytes:
    """Lower case, with plain spaces and signs, Unix line ends and no byte-order mark."""
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        data = data.decode("utf-16", errors="replace").encode()
    data = data.removeprefix(codecs.BOM_UTF8).removesuffix(b"\x1a")
    if not data.isascii():
        data = data.replace("\N{MINUS SIGN}".encode(), b"-").replace(b"\xc2\xa0", b" ")
    return (data.replace(b"\r\n", b"\n").replace(b"\r", b"\n") if b"\r" in data else data).lower()


def uncommented(text: bytes) -> bytes:
    """The lines keep their numbers."""
    return re.sub(rb"#(?<![^\s]#)[^\n]*", b"", re.sub(rb"%(?<![^\s]%)[^\n]*", b"", text))


def numbers(body: bytes, fields: list[bytes], wanted: str, dtype: Any = float) -> np.ndarray:
    """The lines that are not blank, as an array. An error names any that is not these `fields`."""
    for tiny in re.finditer(rb"-(?<=[ed]-)\d{3,}(?![\d.])", body):  # perhaps an exponent
        word = body[max(tiny.start() - 40, 0) : tiny.end()].split()[-1].replace(b"d", b"e")
        if re.fullmatch(REAL, word) and not float(word) and re.search(rb"[1-9].*e", word):
            raise ValueError(f"the entry {word.decode()} is too small for a double")
    if not body or body.isspace():
        return np.zeros((0, len(fields)), dtype)
    with suppress(ValueError, OverflowError):
        table = np.loadtxt(io.BytesIO(body.translate(EXPONENTS)), dtype, comments=None, ndmin=2)
        if table.shape[1] == len(fields) and not any(c in body for c in b"nN\0"):  # n, as in nan
            return table
    line = re.compile(rb"\s*(?:%s\s*)?" % rb"\s+".join(fields))
    for number, text in enumerate(lines := body.rstrip().split(b"\n"), start=1):
        if not line.fullmatch(text):
            cause = f"is not {wanted}" + "; the file may be truncated" * (number == len(lines))
            if b"\0" in text:
                cause = "has a NUL byte (as from scipy's mmwrite at high precision: use 17 digits)"
            elif re.search(rb"(?i)nan|inf", text):
                cause = "has a NaN or infinite entry"
            raise ValueError(f"line {number}, {quote(text)}, {cause}")
    raise ValueError("an integer is too large for 64 bits")


def triplets(table: np.ndarray, shape: tuple[int, ...], base: int = 1) -> sparse.coo_array:
    """From rows of (i, j, value). Repeated entries are kept apart."""
    check_size(max(shape), len(table) if shape[0] == shape[1] else 10**7)
    index = table[:, :2] - base
    wrong = (index < 0) | (index >= shape) | (index != np.floor(index))
    for entry in np.flatnonzero(wrong.any(axis=1))[:1]:
        if base and table[:, :2].min() == 0:
            raise ValueError("the indices start at 0, but in this format they start at 1")
        raise ValueError(f"entry {entry + 1}: its row or column is out of bounds for {shape}")
    return sparse.coo_array((table[:, 2].copy(), tuple(index.T.astype(np.int32, order="C"))), shape)


def check_size(rows: int, entries: int) -> None:
    if rows > max(MAX_UNKNOWNS, 2 * entries):
        raise ValueError(f"the declared size, {rows:,} rows, is too large for {entries:,} entries")


def check_count(declared: int, found: int) -> None:
    if found != declared:
        cause = "too long" if found > declared else "truncated, or its declared size is too large"
        counts = f"{declared:,} entries, not {found:,}"
        raise ValueError(f"the header declares {counts}: the file is {cause}")


def digits(text: bytes) -> int | None:
    """The most significant digits in any of the first numbers, if that is too few for a double."""
    found = re.findall(rb"\d*\.\d+|\d+(?=[ed][-+]?\d)", uncommented(text[:300_000]))
    most = max((len(word.replace(b".", b"").lstrip(b"0")) for word in found), default=0)
    return most if 3 <= most < 15 else None


def quote(text: bytes) -> str:
    return repr(text[:999].strip()[:70].partition(b"\n")[0].decode(errors="replace"))
