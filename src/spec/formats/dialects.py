"""What separates a table's cells, and how its numbers may be written."""

import re
from collections.abc import Sequence
from itertools import dropwhile
from typing import NoReturn

from spec.formats import cells, text
from spec.formats.cells import SPACES, Notation
from spec.formats.text import TextLine

DELIMITERS = (";", "\t", ",", "|", SPACES)
SAMPLE_LINES = 80
SAMPLE_SIZE = 50_000  # characters, once there are a few lines
QUOTED_COMMA = re.compile(r'"[-+]?[\d.]*+,\d[\d,.eE+-]*+"(?![^,\n])')


def sample(body: str) -> list[TextLine]:
    """The first lines: enough to pass any titles, and to show the data's style."""
    found = []
    size = 0
    for line in text.lines(body):
        found.append(line)
        size += len(line.text)
        if len(found) == SAMPLE_LINES or (len(found) >= 8 and size > SAMPLE_SIZE):
            break
    return found


def delimiters(head: Sequence[TextLine]) -> list[str]:
    """The one with which most of these lines are rows of data. Raises if none is.

    Only a comma can either separate two cells or lie within one, so SPACES may follow that.
    """
    rows = {delimiter: _rows(head, delimiter) for delimiter in DELIMITERS}
    best = max(rows, key=lambda delimiter: len(rows[delimiter]))
    if not rows[best]:
        _refuse(head)
    lines = "\n".join(rows[SPACES])
    is_csv = re.search(r'(?m),[^\S\n]|,$|",|,"|^,0$', lines)
    if best != "," or len(rows[SPACES]) < len(rows[","]) or is_csv:
        return [best]
    return [SPACES] if re.search(r",0\d", lines) else [",", SPACES]  # no number is written as 05


def _rows(head: Sequence[TextLine], delimiter: str) -> list[str]:
    """The lines that are rows of data with this `delimiter`. All have a label, or none has."""
    labelled: list[str] = []
    plain: list[str] = []
    for line in head:
        row = list(dropwhile(lambda cell: not cell, cells.split(line.text, delimiter)))
        if (style := cells.style(row)) is None:
            continue
        values = row[style.has_label :]
        is_aligned_by_tabs = delimiter == "\t" and any(not cell or " " in cell for cell in values)
        is_csv = delimiter == SPACES and style.has_label and "," in row[0].removesuffix(",]")
        if not (is_aligned_by_tabs or is_csv):
            (labelled if style.has_label else plain).append(line.text)
    found = max(plain, labelled, key=len)
    return found if delimiter == SPACES or delimiter in "".join(found) else []


def _refuse(head: Sequence[TextLine]) -> NoReturn:
    """Raise, since none of these lines is a row of numbers. Names one that nearly is."""
    message = f"not a Matrix Market or other known file: it starts with {text.quote(head[0].text)}"
    for line in head:
        row = re.findall(r"[^\s,;]++", line.text)[: cells.SHOWN]
        others = [cell for cell in row if not cells.is_number(cell)]
        if 0 < 2 * len(others) <= len(row):
            raise ValueError(
                f"{message}; in line {line.number}, {text.quote(others[0])} is no number"
            )
    raise ValueError(f"{message}, and has no row of numbers")


def without_indent(body: str, delimiter: str) -> str:
    """The text without the empty columns that come before every row of data."""
    if delimiter == SPACES:
        return body
    rows = (cells.split(line, delimiter) for line in _rows(sample(body), delimiter))
    indent = min(next(place for place, cell in enumerate(row) if cell) for row in rows)
    return re.sub(f'(?m)^(?: *+(?:"")?[{delimiter}]){{{indent}}}', "", body) if indent else body


def notations(data: str, delimiter: str) -> list[Notation]:
    """Those that the `data` may be in: a decimal point, and perhaps a decimal comma."""
    if delimiter == ",":
        has_comma = '"' in data and QUOTED_COMMA.search(data) is not None
    else:
        has_comma = "," in data
    may_have_thousands = delimiter in (";", "\t") and "." in data  # as from a spreadsheet
    return [Notation.POINT, Notation.COMMA] if has_comma or may_have_thousands else [Notation.POINT]


def suggests_decimal_commas(data: str, delimiter: str) -> bool:
    """Whether a number has a comma, or the first lines have points that look like thousands.

    Numbers with a fixed count of decimals all have a point, and others end in no zero. So the
    signs are 1.500 beside a number with no point, and 1.234 beside one of three digits.
    """
    if "," in data and re.search(r",(?<=\d,)\d", data):
        return True
    rows = [cells.split(line.text, delimiter) for line in sample(data[:SAMPLE_SIZE])]
    if rows[0] == [str(number) for number in range(len(rows[0]))]:  # it may be a heading
        del rows[0]
    first = min((i for row in rows for i, cell in enumerate(row) if "." in cell), default=0)
    values = [cell.lstrip("-+") for row in rows for cell in row[first:]]
    whole = [value for value in values if value.isdecimal()]
    is_padded = any("." in value and value.endswith("0") for value in values)
    return any(is_padded or len(value) == 3 for value in whole)
