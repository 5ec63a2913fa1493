"""Which lines of a table are titles, a heading, units or a size, and not data."""

import re
from collections import Counter
from dataclasses import dataclass, field
from itertools import takewhile

from spec.formats import cells, dialects, names, text
from spec.formats.cells import SPACES
from spec.formats.text import TextLine

MISSING = {"na", "n/a", "n.a.", "null", "none", "missing", "<na>", "nil", "-", "--", "?"}
DAMAGED = re.compile(r"(?!\d+[-/]\d+[-/]\d|[123]d\b|1/\D)[-+.]*+\d\S*")  # no date, "2D" or "1/s"
STACKED = "  0"  # between spaces, the heading of pandas' triplets, whose indices have no names


@dataclass
class Structure:
    """Where the data start, what a row of them looks like, and what stands above them."""

    first: TextLine
    delimiter: str
    width: int  # the cells in a row, with its label
    has_label: bool  # whether the first cell is one in words
    labels: list[str]  # the first cell of the first few rows
    truths: list[int] = field(default_factory=list)  # the columns of True and False, as -1, -2, ...
    above: list[str] = field(default_factory=list)  # every line of text, comments too
    heading: list[str] = field(default_factory=list)  # one cell for each column, or one fewer
    size_line: list[int] = field(default_factory=list)
    left_out: list[str] = field(default_factory=list)  # the titles and the heading, as written
    has_breaks: bool = False  # whether comments stand among the rows

    @property
    def row_in_words(self) -> str:
        """What each further line should be."""
        if self.has_label:
            return f"a label and {self.width - 1} numbers, as the first row is"
        return f"{self.width} numbers, as the other rows are" if self.width > 1 else "one number"

    @property
    def last_title(self) -> list[str]:
        """Its cells, which may be more than a row has if the last columns are empty."""
        return _names_in(self.left_out[-1]) if self.left_out else []


def analyse(content: str, body: str, delimiter: str) -> Structure:
    """That of the `content`, whose `body` is without comments. Data have the commonest style."""
    rows = {line: cells.split(line.text, delimiter) for line in dialects.sample(body)}
    styles = Counter(filter(None, map(cells.style, reversed(rows.values()))))  # or the latest
    if not styles:
        text.refuse_line(next(iter(rows)), "a row of numbers")
    [(style, _)] = styles.most_common(1)
    data = {line: row for line, row in rows.items() if cells.style(row) == style}
    table = Structure(next(iter(data)), delimiter, *style, [row[0] for row in data.values()])
    for column in range(-min(style.width, cells.SHOWN), 0):
        if all(row[column].lower() in cells.TRUTH for row in data.values()):
            table.truths.append(column)
    above = [line for line in rows if line.number < table.first.number]
    for line in filter(rows.get, above):
        _take_in(table, line, rows[line])
    if above and above[-1].text.strip() == '""' and names.node_columns(table.heading):
        raise ValueError(f"line {above[-1].number} has an empty cell")  # and is no empty row
    _take_in_comments(table, content)
    return table


def _take_in_comments(table: Structure, content: str) -> None:
    """A heading with the nodes first and then a flag counts even as a comment, or above units."""
    above = takewhile(lambda line: line.number < table.first.number, text.lines(content))
    table.above = [line.text for line in above]
    for row in map(_names_in, table.above):
        has_a_flag = any(names.places(kind, row[1:]) for kind in names.MARKS)
        if len(row) == table.width and 0 in names.node_columns(row) and has_a_flag:
            table.heading = row
    last_comment = max((content.rfind(f"\n{x}") for x in "#%" if x in content), default=-1)
    table.has_breaks = content.count("\n", 0, last_comment + 1) >= table.first.number


def _names_in(line: str) -> list[str]:
    found = re.split(r"[,;|\t]" if re.search(r"[,;|\t]", line) else " +", line.strip("#% "))
    return [name.strip('" ') for name in found]


def _take_in(table: Structure, line: TextLine, row: list[str]) -> None:
    """Note what this line above the data is. Raises if it may be a damaged row of them."""
    count = sum(map(cells.is_number, row))
    if table.heading and "-" in row and not count:
        pass  # the units, where a column has none
    elif _numbers_the_columns(row, table) and not _is_below_a_heading(row, table):
        table.heading = row
    elif count == len(row) and line.text != STACKED:
        table.size_line = _size(table, line, row)
        return
    elif count < len(row) and _is_like_data(row, count, table):
        if "" in row:
            raise ValueError(f"line {line.number} has an empty cell: write 0 there")
        text.refuse_line(line, table.row_in_words)
    elif len(row) in (table.width, table.width - 1):
        has_empty_name = len(row) < table.width and line.text.rstrip().endswith('""')
        table.heading = [*row, ""] if has_empty_name else row
    table.left_out.append(line.text)


def _size(table: Structure, line: TextLine, row: list[str]) -> list[int]:
    """That which a `row` of numbers gives. Raises if it is rather a short row of data."""
    is_padded = table.delimiter != SPACES and line.text.count(table.delimiter) >= table.width - 1
    is_no_size = is_padded and (table.heading or "0" in row or row == ["1", "1"])
    if len(row) < table.width and (is_no_size or _is_below_a_heading(row, table)):
        raise ValueError(f"line {line.number} has an empty cell: write 0 there")
    if table.size_line or not all(cell.isdecimal() and len(cell) < 19 for cell in row):
        text.refuse_line(line, table.row_in_words)
    return [int(cell) for cell in row]


def _is_like_data(row: list[str], count: int, table: Structure) -> bool:
    """Whether a `row` above the data, which has this `count` of numbers, is hardly a title."""
    first = row[0].lower()
    if len(row) == 1:
        return first in MISSING or (table.width == 1 and bool(DAMAGED.fullmatch(first)))
    has_signs = first in MISSING or any(cell.lower() in cells.TRUTH for cell in row)
    has_a_factor = row[-1] == "*"  # as MATLAB's display has
    if count and (has_signs or has_a_factor or _is_below_a_heading(row, table)):
        return True
    if len(row) != table.width:  # a title may be "size 5 5"
        return 2 * count > len(row) and (table.has_label or not cells.is_label(first))
    return 2 * count > len(row) if table.delimiter == SPACES else 2 * count >= len(row)  # "Level 2"


def _is_below_a_heading(row: list[str], table: Structure) -> bool:
    """Whether the `row` is data but for one cell, and follows names that can be no title."""
    if sum(map(cells.is_number, row)) < table.width - 1 or len(row) > max(table.width, 2):
        return False
    if names.node_columns(table.heading):
        return len(row) > 1 or len(table.heading) > 1  # or else it may count the nodes
    is_prose = table.delimiter == SPACES or ", " in "".join(table.left_out[-1:])
    return len(table.heading) == table.width and not is_prose and not table.has_label


def _numbers_the_columns(row: list[str], table: Structure) -> bool:
    """Whether these are numbers above the columns, with none above that of the labels."""
    is_a_word = not cells.is_number(row[0]) and row[0].lower() not in MISSING
    has_corner = len(row) == table.width and is_a_word
    numbers = row[has_corner:]
    if not 0 < len(numbers) == table.width - 1 or not all(map(str.isdecimal, numbers)):
        return False
    if row[0] == "":
        return table.has_label or len(set(numbers)) == len(numbers)
    counts_up = any(numbers == [str(base + i) for i in range(len(numbers))] for base in (0, 1))
    return counts_up and (table.has_label or table.labels[0] in ("0", "1"))
