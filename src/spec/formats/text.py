"""A file's text: its characters, its lines, its comments, and how an error quotes it."""

import io
import re
from collections.abc import Iterator
from typing import NamedTuple, NoReturn

import chardet

# Digits are the same in every code page, so one stands for all.
ENCODINGS = ("utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252")
PLAIN_SIGNS = {
    "\N{MINUS SIGN}": "-",
    "\N{EN DASH}": "-",
    "\N{ZERO WIDTH SPACE}": "",
    "\N{BYTE ORDER MARK}": "",
}
COMMENT = re.compile(r"[#%](?<!\S.).*")  # at the start of a word
HEAD = 300_000  # characters, which show a text's format and its digits
QUOTED = 70  # characters of a user's text


class TextLine(NamedTuple):
    """One line, or a run of them."""

    number: int  # counting from 1
    start: int  # its place in the whole text
    text: str


def decoded(data: bytes) -> str:
    """The text, with plain minus signs and Unix line ends, and without DOS's closing mark."""
    encoding = chardet.detect(data, include_encodings=ENCODINGS)["encoding"]
    text = data.decode(encoding or "utf-8", errors="replace").removesuffix("\x1a")
    for sign, plain in PLAIN_SIGNS.items():
        text = text.replace(sign, plain)
    return io.IncrementalNewlineDecoder(None, translate=True).decode(text, final=True)


def uncommented(text: str) -> str:
    """The text without its comments. The lines keep their numbers."""
    return COMMENT.sub("", text) if "#" in text or "%" in text else text


def runs(text: str, least: int, start: int = 0) -> Iterator[str]:
    """The text from the `start` on, in runs of whole lines with at `least` so many characters."""
    while start < len(text):
        end = text.find("\n", start + least) + 1 or len(text)
        yield text[start:end]
        start = end


def lines(text: str, number: int = 1, least: int = 0) -> Iterator[TextLine]:
    """The lines, or the `runs` of them, that are not blank. The first has this `number`."""
    start = 0
    for run in runs(text, least):
        if not run.isspace():
            yield TextLine(number, start, run.removesuffix("\n"))
        number += run.count("\n")
        start += len(run)


def digits(text: str) -> int | None:
    """The most significant digits in any of the first numbers, if that is too few for a double."""
    inexact = r"(?<!\d)(?:\d*+\.\d++|\d++(?=[edED][-+]?\d))"
    found = re.findall(inexact, uncommented(text[:HEAD]))
    most = max((len(word.replace(".", "").lstrip("0")) for word in found), default=0)
    return most if 3 <= most < 15 else None


def quote(text: str) -> str:
    """The start of its first line, as the user wrote it."""
    line = text[:999].strip().partition("\n")[0].rstrip()
    return repr(line) if len(line) <= QUOTED else f"{line[:QUOTED]!r}..."


def refuse_line(line: TextLine, wanted: str, *, is_last: bool = False) -> NoReturn:
    """Raise the error for a `line` that is not what is `wanted`."""
    cause = f"is not {wanted}"
    if "\0" in line.text:
        cause = "has a NUL byte (as from scipy's mmwrite at high precision: use 17 digits)"
    elif re.search(r"(?i)\b(nan|inf|infinity)\b", line.text):
        cause = "has a NaN or infinite entry"
    elif is_last:
        cause += "; the file may be truncated"
    raise ValueError(f"line {line.number}, {quote(line.text)}, {cause}")
