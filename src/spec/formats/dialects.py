"""The first two stages of reading a table: what separates its cells, and the cells of a line."""

import csv
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple, NoReturn

from spec.formats import cells
from spec.formats.text import quote

SPACES = " "  # any run of white space
LISTS = "[]"  # also commas, semicolons and square brackets, as in [[2, -1], [-1, 2]]
PAIRS = "()"  # a triplet such as (0,1) 2.5, from deal.II, scipy or MATLAB; or such as 0,1 2.5
DELIMITERS = (";", "\t", ",", "|")
SAMPLE_LINES = 80
SAMPLE_SIZE = 50_000  # characters, once there are a few lines
SAMPLE_WIDTH = 2000  # characters of a line, which are enough to show its dialect
PAIR = re.compile(r"\s*+[(\[]\s*+(\d++)\s*+,\s*+(\d++)\s*+[)\]]\s*+(?:=|->)?(\s*+\S.*)")
BARE_PAIR = re.compile(r"\s*+(\d++) *+, *+(\d++)[\s;]++([^\s,;]++)\s*+")
LITERAL = re.compile(r"(?s)\s*+(?:\w++ *+= *+)?(?:(?:np\.)?(?:array|matrix)\()?(\[.*\])\)?;?\s*+")


class TextLine(NamedTuple):
    number: int  # counting from 1
    start: int  # its place in the text
    text: str


@dataclass(frozen=True)
class Dialect:
    """What separates the cells, and how many empty columns come first."""

    delimiter: str
    indent: int = 0

    def split(self, line: str) -> list[str]:
        """The cells of a line, with no quotes, no comment, and no empty ones at the end."""
        found = [cell.strip() for cell in self._split(cells.without_comment(line))]
        while found and not found[-1]:
            found.pop()
        return found if any(found[: self.indent]) else found[self.indent :]

    def _split(self, line: str) -> list[str]:
        if self.delimiter == PAIRS:
            pair = PAIR.fullmatch(line) or BARE_PAIR.fullmatch(line)
            return list(pair.groups()) if pair else [line]
        if self.delimiter == LISTS:
            return re.split(r" ?[,;] ?| ", " ".join(line.strip("[],; \t").split()))
        if self.delimiter == SPACES:
            line = " ".join(line.split())
        if '"' not in line:
            return line.split(self.delimiter)
        try:
            return next(csv.reader([line], delimiter=self.delimiter, skipinitialspace=True))
        except csv.Error:  # a cell is longer than any number
            return [line]


def row_by_row(text: str) -> str:
    """The text; or if it is one matrix in brackets, as in JSON or MATLAB, a line for each row."""
    literal = LITERAL.fullmatch(text) if text.rstrip().endswith(("]", ")", ";")) else None
    if literal is None or "#" in text or "%" in text:
        return text
    matrix = literal[1]
    if re.match(r"\[\s*+\[", matrix):
        return re.sub(r"\] ?,? ?\[", "]\n[", " ".join(matrix.split())) + "\n"
    matrix = f"[{matrix[1:-1].strip()}]"  # a bracket on a line of its own is no row
    return re.sub(r";[ \t]*+\n?", "\n", matrix) + "\n"


def lines(text: str, number: int = 1) -> Iterator[TextLine]:
    """The lines of the `text` that are not blank. Its first line has this `number`."""
    start = 0
    while start < len(text):
        end = text.find("\n", start)
        end = len(text) if end < 0 else end
        if text[start:end].strip():
            yield TextLine(number, start, text[start:end])
        start = end + 1
        number += 1


def sample(text: str) -> list[TextLine]:
    """The first lines: enough to pass any titles and comments, and to show the data's style."""
    found = []
    count = 0
    size = 0
    for line in lines(text):
        found.append(line)
        if not cells.is_comment(line.text):
            count += 1
            size += len(line.text)
        if count == SAMPLE_LINES or (count >= 8 and size > SAMPLE_SIZE):
            break
    return found


def find(head: Sequence[TextLine]) -> list[Dialect]:
    """The dialects in which the most of these lines are rows of numbers. Raises if none is."""
    texts = [_start(line.text) for line in head if not cells.is_comment(line.text)]
    rows = {d: [t for t in texts if _is_row(d, t)] for d in (*DELIMITERS, PAIRS, SPACES, LISTS)}
    rows[PAIRS] = [text for text in rows[PAIRS] if PAIR.fullmatch(text)]
    if not any(re.search(r"[][]|;\s*+$", text) for text in rows[LISTS]):
        rows[LISTS] = []
    for delimiter in DELIMITERS:
        if not any(delimiter in text for text in rows[delimiter]):
            rows[delimiter] = []
    scores = {delimiter: _score(Dialect(delimiter), found) for delimiter, found in rows.items()}
    best = [delimiter for delimiter, score in scores.items() if score == max(scores.values())]
    if max(scores.values()) == 0:
        return [Dialect(PAIRS)] if _are_bare_pairs(texts) else _refuse(head)
    # Only commas can either separate two cells or lie within one.
    chosen = (
        [",", SPACES] if best[0] == "," and _has_decimal_commas(rows[SPACES], best) else best[:1]
    )
    if len(chosen) == 2 and any(re.search(r",0\d", text) for text in rows[","]):
        chosen = [SPACES]  # no number of its own is written as 05
    found = [_indented(Dialect(delimiter), rows[delimiter]) for delimiter in chosen]
    return [*found, Dialect(PAIRS)] if _are_bare_pairs(texts) else found


def _are_bare_pairs(texts: Sequence[str]) -> bool:
    return 2 * sum(BARE_PAIR.fullmatch(text) is not None for text in texts) > len(texts)


def _start(text: str) -> str:
    """The line; or if it is long, about as many of its first cells as fit in SAMPLE_WIDTH."""
    if len(text) <= SAMPLE_WIDTH:
        return text
    cells_start = text.lstrip(" ")[:SAMPLE_WIDTH]
    for separator in (";", "\t", "|", " ", ","):
        if separator in cells_start[SAMPLE_WIDTH // 2 :]:
            return cells_start.rpartition(separator)[0]
    return cells_start if re.search(r"[\s,;|]", text) else text


def _refuse(head: Sequence[TextLine]) -> NoReturn:
    """Raise, since none of these lines is a row of numbers. Names one that nearly is."""
    message = f"not a Matrix Market or other known file: it starts with {quote(head[0].text)}"
    rows = {line: re.split(r"[\s,;]++", _start(line.text).strip()) for line in head}
    for line, row in rows.items():
        cells.refuse_error_cells(line.number, line.text, row)
    for line, row in rows.items():
        others = [cell for cell in row if cell and not cells.is_number(cell)]
        if 0 < 2 * len(others) <= len(row) and not cells.is_comment(line.text):
            raise ValueError(f"{message}; in line {line.number}, {quote(others[0])} is no number")
    raise ValueError(f"{message}, and has no row of numbers")


def _has_decimal_commas(texts: Sequence[str], best: Sequence[str]) -> bool:
    """Not if a comma stands beside a space or a quote, or ends a line; nor below pandas' `,0`."""
    return SPACES in best and not any(re.search(r',\s|,$|",|,"|^,0$', text) for text in texts)


def _is_row(delimiter: str, text: str) -> bool:
    """Whether the line is numbers, perhaps after a label. Between tabs, none may be missing."""
    found = Dialect(delimiter).split(text)
    while found and not found[0]:
        found.pop(0)
    if len(found) > 1 and cells.is_label(found[0], may_have_commas=delimiter != SPACES):
        found.pop(0)
    if delimiter in (";", ",", "|"):
        found = [cell for cell in found if cell]
    return bool(found) and all(cells.is_number(cell, spaced=delimiter != "\t") for cell in found)


def _score(dialect: Dialect, rows: Sequence[str]) -> int:
    """The rows of numbers alone; or if most rows have a label, all rows."""
    first_cells = (next(cell for cell in dialect.split(text) if cell) for text in rows)
    unlabelled = sum(cells.is_number(cell) for cell in first_cells)
    return unlabelled if 2 * unlabelled > len(rows) else len(rows)


def _indented(dialect: Dialect, rows: Sequence[str]) -> Dialect:
    blanks = [next(i for i, cell in enumerate(dialect.split(text)) if cell) for text in rows]
    return replace(dialect, indent=min(blanks))
