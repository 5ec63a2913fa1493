"""The cells of a line, and what each is: a number in some notation, a label, or neither."""

import csv
import re
from enum import Enum
from itertools import takewhile
from typing import NamedTuple

from spec.formats import text

SPACES = " "  # as a delimiter, any run of white space
SHOWN = 200  # cells, which are enough to show what kind of line a long one is
TRUTH = {"true": "1", "false": "0"}
DIGIT = re.compile(r"\d")
_SPACERS = " '\N{RIGHT SINGLE QUOTATION MARK}\N{NO-BREAK SPACE}\N{NARROW NO-BREAK SPACE}"


class Style(NamedTuple):
    """What the rows of one table have in common."""

    width: int  # the cells, with any label
    has_label: bool  # whether the first cell is one in words


class Notation(Enum):
    """How numbers are written. A value is the name in --format."""

    PROGRAM = ""  # as C and Fortran print them
    POINT = "decimal-point"  # and commas or spaces may set off thousands
    COMMA = "decimal-comma"  # and points or spaces may

    def plain(self, cell: str) -> str | None:
        """The cell as Python would write it, or None if it is no number in this notation."""
        if not _PATTERNS[self].fullmatch(cell):
            return None
        return TRUTH.get(cell.lower()) or cell.translate(_TO_PLAIN[self is Notation.COMMA])


def _pattern(mark: str, spacers: str) -> re.Pattern[str]:
    """No pattern goes back over what it has matched, so that each takes linear time."""
    whole = rf"(?:[1-9]\d{{0,2}}(?:[{spacers}]\d{{3}})++|\d++)" if spacers else r"\d++"
    number = rf"[-+]?(?:{whole}(?:[{mark}]\d*+)?|[{mark}]\d++)(?:[ed][-+]?\d++)?"
    return re.compile(f"{number}|true|false" if spacers else number, re.ASCII | re.IGNORECASE)


_PATTERNS = {
    Notation.PROGRAM: _pattern(".", ""),
    Notation.POINT: _pattern(".", "," + _SPACERS),
    Notation.COMMA: _pattern(",", "." + _SPACERS),
}
_ANY_NUMBER = [*_PATTERNS.values(), re.compile("(?i)[-+]?(nan|inf|infinity)")]
_TO_PLAIN = {
    False: str.maketrans("dD", "ee", "," + _SPACERS),
    True: str.maketrans(",dD", ".ee", "." + _SPACERS),
}


def split(line: str, delimiter: str) -> list[str]:
    """The cells, with no quotes, and with no empty ones at the end."""
    line = (" ".join(line.split()) if delimiter == SPACES else line).rstrip("; ")
    try:
        found = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
    except csv.Error:  # a cell is longer than any number
        return [line]
    row = [cell.strip() for cell in found]
    while row and not row[-1]:
        row.pop()
    return row


def is_number(cell: str) -> bool:
    """Whether it is one in some notation, or is NaN or infinite."""
    return any(pattern.fullmatch(cell) for pattern in _ANY_NUMBER)


def is_label(cell: str) -> bool:
    """Whether it names a row: it has a letter, or is as R's [1,], and is no damaged number."""
    if is_number(cell) or re.search(r"[;\t|]|^[-+.]?\d++[,.\s]", cell):
        return False
    return re.search(r"[^\W\d_]|^\[\d++,?\]$", cell) is not None


def style(row: list[str]) -> Style | None:
    """That of a `row` of data; None for any other row."""
    if not row or not all(cell == "" or is_number(cell) for cell in row[1:SHOWN]):
        return None
    if is_number(row[0]):
        return Style(len(row), has_label=False)
    return Style(len(row), has_label=True) if len(row) > 1 and is_label(row[0]) else None


def refuse_errors(content: str, *, is_a_vector: bool) -> None:
    """Raise if a spreadsheet's error may stand among numbers, where it would pass for a comment.

    That is any word in capitals straight after a #, as #N/A, #NV and #ЗНАЧ! are.
    A plain one that is alone on its line can be a cell only if the file `is_a_vector`.
    """
    for line in re.finditer(r"(?m)^[^#\n]*+#[^\s\d#].*", content) if "#" in content else ():
        words = re.findall(r'[^][\s,;|"]++', line[0])
        row = list(takewhile(lambda word: word[0] not in "#%" or _is_error(word), words))
        errors = list(filter(_is_error, row))
        is_a_title = len(row) == 1 and row[0][1:].isalpha() and not is_a_vector
        if errors and not is_a_title and all(is_number(x) or _is_error(x) for x in row[1:]):
            number = content.count("\n", 0, line.start()) + 1
            raise ValueError(
                f"line {number} has the spreadsheet error {errors[0]}, or else a comment that is "
                f"ambiguous without a space after its #: {text.quote(line[0])}"
            )


def _is_error(word: str) -> bool:
    return word.isupper() and re.fullmatch(r"#[¡¿]?[^\W\d][\w/.]*+[!?]?", word) is not None
