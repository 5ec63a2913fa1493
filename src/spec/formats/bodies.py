"""The numbers of a table: by numpy's reader where that serves, and else cell by cell."""

import io
import re
from collections.abc import Iterator
from math import isfinite

import numpy as np

from spec.basics.arguments import Floats
from spec.formats import cells, dialects, text
from spec.formats.cells import Notation
from spec.formats.dialects import DELIMITERS, LISTS, PAIRS, SPACES, Dialect, TextLine
from spec.formats.structure import Structure

CHUNK = 2**20  # characters, so that one odd line slows only its neighbours
QUOTED_COMMA = re.compile(r'"[-+]?[\d.]*+,\d[\d,.eE+-]*+"(?![^,\n])')
PLAIN_COMMENT = re.compile(r"[#%](?<!\S.)(?:(?<=%)|(?![\w¡¿])).*+")  # that can be no error cell
PLAIN_PAIRS = re.compile(r"(?:\s*+\(?\d++, ?\d++\)?[ \t]++[^\s(),]++)*+\s*+")


class LineError(ValueError):
    """A line that cannot be read. Of two notations, the one that gets further is blamed."""

    def __init__(self, message: str, number: int) -> None:
        super().__init__(message)
        self.number = number


def notations(body: str, dialect: Dialect) -> list[Notation]:
    """The notations that the `body` may be in: a decimal point, and perhaps a decimal comma."""
    if dialect.delimiter == ",":
        has_comma = '"' in body and QUOTED_COMMA.search(body) is not None
    else:
        has_comma = "," in body and dialect.delimiter not in (PAIRS, LISTS)
    from_spreadsheet = dialect.delimiter in (";", "\t")
    if has_comma or (from_spreadsheet and "." in body):
        return [Notation.POINT, Notation.COMMA]
    return [Notation.POINT]


def suggests_thousands(body: str, dialect: Dialect) -> bool:
    """Whether a number has a comma, or the first lines have points that look like thousands.

    Numbers with a fixed count of decimals all have a point, and others end in no zero. So the
    signs are 1.500 beside a number with no point, and 1.234 beside one of three digits.
    """
    if "," in body and re.search(r",(?<=\d,)\d", body):
        return True
    rows = [dialect.split(line.text) for line in dialects.sample(body[: dialects.SAMPLE_SIZE])]
    if rows[0] == [str(number) for number in range(len(rows[0]))]:  # it may be a heading
        del rows[0]
    first = min((i for row in rows for i, cell in enumerate(row) if "." in cell), default=0)
    values = [cell.lstrip("-+") for row in rows for cell in row[first:]]
    whole = [value for value in values if value.isdecimal()]
    is_padded = any("." in value and value.endswith("0") for value in values)
    return any(is_padded or len(value) == 3 for value in whole)


def read(whole: str, dialect: Dialect, structure: Structure, notation: Notation) -> Floats:
    """The rows of data in the `whole` text, without labels in words. Raises LineError."""
    parts = []
    for chunk in _chunks(whole, structure.first):
        part = _by_numpy(chunk.text, dialect, structure, notation)
        if part is None:
            is_last = not whole[chunk.start + len(chunk.text) :][:CHUNK].strip()
            part = _by_cells(chunk, dialect, structure, notation, is_last=is_last)
        parts.append(part)
    return np.concatenate(parts)


def _chunks(whole: str, first: TextLine) -> Iterator[TextLine]:
    """Runs of whole lines, from the `first` on."""
    start = first.start
    number = first.number
    while start < len(whole):
        end = whole.find("\n", start + CHUNK) + 1 or len(whole)
        yield TextLine(number, start, whole[start:end])
        number += whole.count("\n", start, end)
        start = end


def _by_numpy(
    chunk: str, dialect: Dialect, structure: Structure, notation: Notation
) -> Floats | None:
    """The rows, if they are plain finite numbers of the right width; or else None."""
    tidy = _tidied(chunk, dialect, structure)
    if tidy is None or not tidy[0].strip():
        return None
    chunk, delimiter = tidy
    if notation is Notation.COMMA:
        if "." in chunk or delimiter == ",":
            return None
        chunk = chunk.replace(",", ".")
    try:
        table = _load(chunk.replace("D", "E").replace("d", "e"), delimiter, structure)
    except ValueError:
        return None
    may_underflow = not table.all() and re.search(r"-(?<=[edED]-)\d{3}|0{300}", chunk)
    if table.shape[1] != structure.width or not np.isfinite(table).all() or may_underflow:
        return None
    return table[:, 1:] if structure.has_names else table


def _tidied(chunk: str, dialect: Dialect, structure: Structure) -> tuple[str, str] | None:
    """The lines with no comments and no empty cells at their ends, and their delimiter; or None."""
    delimiter = dialect.delimiter
    if "#" in chunk or "%" in chunk:
        chunk = PLAIN_COMMENT.sub("", chunk)
    if "#" in chunk or "%" in chunk:
        try:
            chunk = "\n".join(_uncommented(line, dialect, structure) for line in chunk.split("\n"))
        except ValueError:
            return None
    if delimiter == PAIRS and PLAIN_PAIRS.fullmatch(chunk):
        return chunk.translate(str.maketrans("(),", "   ")), SPACES
    if delimiter == LISTS and not re.search(r"[,;]\s*+[,;]", chunk):
        return "\n".join(re.sub("[,;]", " ", x.strip("[],; \t")) for x in chunk.split("\n")), SPACES
    if delimiter not in (SPACES, *DELIMITERS) or "\0" in chunk:
        return None
    if delimiter != SPACES:
        chunk = _without_empty_ends(chunk, dialect)
    return chunk, delimiter


def _without_empty_ends(chunk: str, dialect: Dialect) -> str:
    """Each line without the dialect's indent, and without delimiters after its last cell."""
    delimiter = dialect.delimiter
    has_empty_end = re.search(f"\n(?<=[{delimiter} ]\n)", chunk + "\n")  # "\n" first, for speed
    if not (dialect.indent or has_empty_end):
        return chunk
    indent = re.compile(f"(?: *+[{delimiter}]){{{dialect.indent}}}")
    lines = []
    for line in chunk.split("\n"):
        trimmed = line.rstrip(f"{delimiter} ")
        start = indent.match(trimmed)
        lines.append(trimmed[start.end() :] if start else trimmed)
    return "\n".join(lines)


def _uncommented(line: str, dialect: Dialect, structure: Structure) -> str:
    """Raises ValueError if its comment may be a spreadsheet's error."""
    rest = cells.without_comment(line)
    if "#" in rest or "%" in rest:
        cells.refuse_error_cells(0, line, dialect.split(line), structure.width)
    return "" if cells.is_comment(rest) else rest


def _load(chunk: str, delimiter: str, structure: Structure) -> Floats:
    """The numbers as numpy reads them, with a dummy number for each label. Raises ValueError."""
    separator = None if delimiter == SPACES else delimiter
    table = text.as_triplets(io.StringIO(chunk), separator) if structure.width == 3 else None
    if table is not None:
        return table
    return np.loadtxt(
        io.StringIO(chunk),
        delimiter=separator,
        converters={0: len} if structure.has_names else None,
        comments=None,
        quotechar='"',
        ndmin=2,
    )


def _by_cells(
    chunk: TextLine, dialect: Dialect, structure: Structure, notation: Notation, *, is_last: bool
) -> Floats:
    lines = list(dialects.lines(chunk.text, number=chunk.number))
    rows = []
    for line in lines:
        row = dialect.split(line.text)
        try:
            cells.refuse_error_cells(line.number, line.text, row, structure.width)
            if row and not cells.is_comment(line.text):
                rows.append(
                    _row(line, row, structure, notation, is_last=is_last and line is lines[-1])
                )
        except ValueError as error:
            raise LineError(str(error), line.number) from None
    width = structure.width - 1 if structure.has_names else structure.width
    return np.array(rows, dtype=float).reshape(-1, width)


def _row(
    line: TextLine, row: list[str], structure: Structure, notation: Notation, *, is_last: bool
) -> list[float]:
    values = row[1:] if structure.has_names else row
    if "" in values:
        raise ValueError(f"line {line.number} has an empty cell: write 0 there")
    plain = map(notation.plain, values) if len(row) == structure.width else ()
    numbers = [number for number in plain if number is not None]
    if len(row) != structure.width or len(numbers) != len(values):
        text.refuse_line(line.number, line.text, structure.wanted, is_last=is_last)
    for cell, number in zip(values, numbers, strict=True):
        if text.underflows(number) or not isfinite(float(number)):
            size = "small" if float(number) == 0 else "large"
            raise ValueError(f"line {line.number}: {text.quote(cell)} is too {size} for a double")
    return [float(number) for number in numbers]
