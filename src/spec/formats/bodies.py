"""Lines of numbers as an array: by numpy's reader where that serves, and else cell by cell."""

import re
import warnings
from collections.abc import Callable
from contextlib import suppress
from math import isfinite
from typing import NamedTuple

import numpy as np
from numpy.lib.recfunctions import structured_to_unstructured

from spec.basics.arguments import Floats
from spec.formats import cells, text
from spec.formats.cells import SPACES, Notation
from spec.formats.text import TextLine

CHUNK = 2**20  # characters, so that one odd line slows only its neighbours


class RowForm(NamedTuple):
    """What each line has."""

    width: int  # its cells, with any label
    in_words: str  # for the error that names a line which is otherwise
    delimiter: str = SPACES
    notation: Notation = Notation.PROGRAM
    has_label: bool = False  # whether the first cell is one in words, which is left out


class LineError(ValueError):
    """A line that cannot be read. Of two notations, the one that gets further is blamed."""

    def __init__(self, message: str, number: int) -> None:
        super().__init__(message)
        self.number = number


def read(body: str, form: RowForm, number: int = 1) -> Floats:
    """The rows. The first line has this `number`. Raises LineError."""
    parts = [np.zeros((0, form.width - form.has_label))]
    for chunk in text.lines(body, number, least=CHUNK):
        try:
            parts.append(_by_numpy(chunk.text, form))
        except (ValueError, Warning):
            is_last = not body[chunk.start + len(chunk.text) :][:CHUNK].strip()
            parts.append(_by_cells(chunk, form, is_last=is_last))
    return np.concatenate(parts)


def words(body: str, in_words: str, number: int = 1) -> Floats:
    """All numbers, however the lines break. The first line has this `number`."""
    try:
        return read("\n".join(body.split()), RowForm(1, in_words)).ravel()
    except LineError as error:  # whose number is that of the word
        seen = 0
        for line in text.lines(body, number):
            count = len(line.text.split())
            seen += count
            if seen >= error.number:
                read(line.text, RowForm(count, in_words), line.number)
        raise


def may_underflow(values: Floats, printed: str) -> bool:
    """Whether one of these `values` may be 0 only as it is too small for a double."""
    return not values.all() and bool("0" * 200 in printed or re.search(r"-(?<=\w-)\d{3}", printed))


def _by_numpy(chunk: str, form: RowForm) -> Floats:
    """Raises ValueError, unless the rows are plain finite numbers of the right width."""
    if form.notation is Notation.COMMA:
        if "." in chunk or form.delimiter == ",":
            raise ValueError("the marks need care")
        chunk = chunk.replace(",", ".")
    lines = chunk.replace("D", "E").replace("d", "e").split("\n")
    ends = f"{form.delimiter}; "
    table = _loaded([line.rstrip(ends) for line in lines], form)
    if table.shape[1] != form.width or not np.isfinite(table).all() or may_underflow(table, chunk):
        raise ValueError("some line is at fault")
    return table[:, int(form.has_label) :]


def _loaded(lines: list[str], form: RowForm) -> Floats:
    """A label gives a dummy number. Older versions of numpy take 1.5 for 1, with only a warning."""
    delimiter = None if form.delimiter == SPACES else form.delimiter
    with warnings.catch_warnings(action="error"):
        if form.width == 3:
            with suppress(ValueError, OverflowError, Warning):  # integers are far quicker to read
                triplets = np.loadtxt(lines, "i4,i4,f8", None, delimiter, ndmin=1)
                return structured_to_unstructured(triplets, dtype=np.dtype(float))
        labels: dict[int | str, Callable[[str], int]] = {0: len} if form.has_label else {}
        return np.loadtxt(lines, float, None, delimiter, labels, quotechar='"', ndmin=2)


def _by_cells(chunk: TextLine, form: RowForm, *, is_last: bool) -> Floats:
    lines = list(text.lines(chunk.text, chunk.number))
    numbers = []
    for line in lines:
        try:
            numbers += _row(line, form, is_last=is_last and line is lines[-1])
        except ValueError as error:
            raise LineError(str(error), line.number) from None
    return np.reshape(numbers, (-1, form.width - form.has_label))


def _row(line: TextLine, form: RowForm, *, is_last: bool) -> list[float]:
    """Its numbers; or none, for a row of empty cells."""
    row = cells.split(line.text, form.delimiter)
    values = row[form.has_label :]
    if "" in values or line.text.strip() == '""':  # as pandas writes one in a single column
        raise ValueError(f"line {line.number} has an empty cell: write 0 there")
    numbers = [number for number in map(form.notation.plain, values) if number is not None]
    if len(row) not in (0, form.width) or len(numbers) != len(values):
        text.refuse_line(line, form.in_words, is_last=is_last)
    for cell, number in zip(values, numbers, strict=True):
        underflows = float(number) == 0 and re.match(r"[-+0.]*+[1-9]", number)
        if underflows or not isfinite(float(number)):
            size = "small" if underflows else "large"
            raise ValueError(f"line {line.number}: {text.quote(cell)} is too {size} for a double")
    return [float(number) for number in numbers]
