"""The third stage of reading a table: which lines are titles, a heading or a size, and not data."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple, NoReturn

from spec.formats import cells, frames, text
from spec.formats.dialects import DELIMITERS, SPACES, Dialect, TextLine

# What stands in place of a number.
MISSING = {"na", "n/a", "n.a.", "null", "none", "missing", "<na>", "nil", "-", "--", "?"}
STACKED = "  0"  # between spaces, the heading of pandas' triplets, whose indices have no names
SHOWN = 200  # cells, which are enough to show what kind of line a long one is


@dataclass
class Structure:
    """Where the data start, what a row of them looks like, and what stands above them."""

    first: TextLine
    width: int  # the cells in a row, with its label
    has_names: bool  # whether the first cell is a label in words
    labels: list[str]  # the first cell of the first few rows
    above: list[str] = field(default_factory=list)  # every line of text, comments too
    heading: list[str] = field(default_factory=list)  # one cell for each column, or one fewer
    size_line: list[int] = field(default_factory=list)
    left_out: list[str] = field(default_factory=list)  # the titles and the heading, as written
    truths: list[int] = field(default_factory=list)  # the columns of True and False, as -1, -2, ...

    @property
    def wanted(self) -> str:
        """What each further line should be."""
        if self.has_names:
            return f"a label and {self.width - 1} numbers, as the first row is"
        return f"{self.width} numbers, as the other rows are" if self.width > 1 else "one number"


class _Row(NamedTuple):
    line: TextLine
    cells: list[str]

    @property
    def style(self) -> tuple[int, bool] | None:
        """The row's width and whether a label leads it; None if it is no row of data."""
        first, *rest = self.cells[:SHOWN]
        if not all(cell == "" or cells.is_number(cell) for cell in rest):
            return None
        if cells.is_number(first):
            return len(self.cells), False
        if rest and cells.is_label(first):
            return len(self.cells), True
        return None


def analyse(head: Sequence[TextLine], dialect: Dialect) -> Structure:
    """A table's structure, from its `head`. The data have the commonest style, or the latest."""
    rows = [
        _Row(line, dialect.split(line.text)) for line in head if not cells.is_comment(line.text)
    ]
    rows = [row for row in rows if row.cells]
    styles = Counter(row.style for row in reversed(rows) if row.style is not None)
    if not styles:
        text.refuse_line(rows[0].line.number, rows[0].line.text, "a row of numbers", is_last=False)
    [(style, _)] = styles.most_common(1)
    data = [row for row in rows if row.style == style]
    structure = Structure(data[0].line, *style, labels=[row.cells[0] for row in data])
    structure.truths = _columns_of_truths(data)
    for line in head:
        if line.number < structure.first.number:
            _take_in(structure, line, dialect)
    return structure


def _columns_of_truths(data: list[_Row]) -> list[int]:
    """Counted from the end, so that it does not matter whether the labels are left out."""
    columns = range(-min(len(data[0].cells), SHOWN), 0)
    return [i for i in columns if all(row.cells[i].lower() in frames.TRUTH for row in data)]


def _take_in(structure: Structure, line: TextLine, dialect: Dialect) -> None:
    """Note what this line above the data is. Raises if it looks like a damaged row of them."""
    row = dialect.split(line.text)
    cells.refuse_error_cells(line.number, line.text, row, structure.width)
    structure.above.append(line.text)
    if cells.is_comment(line.text) or not row:
        return
    count = sum(cells.is_number(cell) for cell in row)
    if _has_one_damaged_cell(row, count, structure, dialect):
        _refuse_damaged(line, row + [""] * (structure.width - len(row)), structure)
    if _numbers_the_columns(row, structure):
        structure.heading = row
    elif count == len(row) and line.text != STACKED:
        if _has_empty_end(line, row, structure, dialect):
            raise ValueError(f"line {line.number} has an empty cell: write 0 there")
        if structure.size_line or not all(cell.isdecimal() and len(cell) < 19 for cell in row):
            text.refuse_line(line.number, line.text, structure.wanted, is_last=False)
        structure.size_line = [int(cell) for cell in row]
        return
    elif count < len(row) and _is_damaged(row, count, structure, dialect):
        _refuse_damaged(line, row, structure)
    elif structure.width == 1 and structure.heading and count:  # such as "about 0"
        text.refuse_line(line.number, line.text, structure.wanted, is_last=False)
    elif len(row) in (structure.width, structure.width - 1):
        has_empty_name = len(row) < structure.width and line.text.rstrip().endswith('""')
        structure.heading = [*row, ""] if has_empty_name else row
    structure.left_out.append(line.text)


def _has_one_damaged_cell(
    row: list[str], count: int, structure: Structure, dialect: Dialect
) -> bool:
    """Whether a `row`, with this `count` of numbers, is data but for one cell, and so no heading.

    That cell may be missing.
    """
    if not (0 < count == structure.width - 1 and len(row) <= structure.width):
        return False
    if row[0].lower() in MISSING or any(cell.lower() in frames.TRUTH for cell in row):
        return True
    if frames.node_columns(structure.heading):
        return len(row) > 1 or len(structure.heading) > 1  # or else it may count the nodes
    is_whole_heading = len(structure.heading) == structure.width
    is_prose = dialect.delimiter == SPACES or ", " in "".join(structure.left_out[-1:])
    return is_whole_heading and not is_prose and not structure.has_names


def _refuse_damaged(line: TextLine, row: list[str], structure: Structure) -> NoReturn:
    if "" in row:
        raise ValueError(f"line {line.number} has an empty cell: write 0 there")
    text.refuse_line(line.number, line.text, structure.wanted, is_last=False)


def _has_empty_end(line: TextLine, row: list[str], structure: Structure, dialect: Dialect) -> bool:
    """Whether a short `row` of numbers has the data's cells, and cannot be a size."""
    if dialect.delimiter not in DELIMITERS or len(row) >= structure.width:
        return False
    is_padded = line.text.count(dialect.delimiter) >= structure.width - 1
    return is_padded and (bool(structure.heading) or "0" in row or row == ["1", "1"])


def _numbers_the_columns(row: list[str], structure: Structure) -> bool:
    """Whether these are numbers above the columns, with none above that of the labels."""
    has_corner = len(row) == structure.width and not cells.is_number(row[0])
    names = row[1:] if has_corner else row
    if not 0 < len(names) == structure.width - 1 or not all(name.isdecimal() for name in names):
        return False
    if has_corner and row[0] == "":
        return structure.has_names or len(set(names)) == len(names)
    counts_up = any(names == [str(base + i) for i in range(len(names))] for base in (0, 1))
    return counts_up and (structure.has_names or structure.labels[0] in ("0", "1"))


def _is_damaged(row: list[str], count: int, structure: Structure, dialect: Dialect) -> bool:
    """Whether a `row` that has this `count` of numbers is more like data than like a title."""
    if row[-1] == "*" and count:  # MATLAB's display, whose factor must not be lost
        return True
    if len(row) == 1 and row[0].lower() in MISSING:
        return True
    width = structure.width
    if width == len(row) == 1:
        return row[0].lstrip("-+.")[:1].isdigit() and " " not in row[0]
    starts_with_a_word = cells.is_label(row[0]) and row[0].lower() not in MISSING
    if len(row) != width and starts_with_a_word and not structure.has_names:
        return False  # a title such as "size 5 5"
    if dialect.delimiter == SPACES or len(row) != width:  # a title may be "Level 2" or "K, 2026"
        return 2 * count > len(row)
    return 2 * count >= len(row)
