"""A vector that is wrapped over lines, as R, FreeFEM and numpy print one."""

import re

import numpy as np

from spec.basics.arguments import Floats
from spec.formats import cells, dialects, grids, node_sets, text
from spec.formats.readings import Reading, Role, Wanted

FREEFEM = re.compile(r"\d++\t\n\t")  # the length, on a line of its own
POSITION = re.compile(r"(?m)^ *+\[\d++\](?= )")  # that R prints before each line
TRUTH = {b"true": b"1", b"false": b"0"}


def readings(content: str, wanted: Wanted) -> list[Reading]:
    """Wrapped lines as masses or as nodes; or no reading, if they look like a damaged table."""
    if wanted.role not in (Role.MASS, Role.FIXED):
        return []
    _refuse_error_cells(content)
    rows = _rows(content)
    has_empty_cell = re.search(r",\s*+,", content) is not None
    if len(rows) < 2 or has_empty_cell:
        return []
    words = [TRUTH.get(word, word) for row in rows for word in row]
    try:
        values = text.numbers(b"\n".join(words), [text.REAL], "a number").ravel()
    except ValueError:
        return []
    how = "wrapped over lines"
    is_counted = len(rows[0]) == 1 and values[0] == len(values) - 1
    if is_counted and (len(rows[1]) > 1 or FREEFEM.match(content)):
        values = values[1:]
        how += ", after its length"
    elif not _is_wrapped(rows, values, wanted):
        return []
    if wanted.role is Role.FIXED:
        return [node_sets.chosen_nodes(values, wanted, how)]
    if len(values) != wanted.size:
        return []
    return [Reading(values[:, None], f"the diagonal, {how}", frozenset({"dense"}))]


def _refuse_error_cells(content: str) -> None:
    """A spreadsheet's error starts as a comment does, and must not be dropped as one."""
    for line in dialects.lines(content) if "#" in content else ():
        row = re.split(r"[][\s,;]++", cells.without_comment(line.text))
        cells.refuse_error_cells(line.number, line.text, row)


def _rows(content: str) -> list[list[bytes]]:
    """The words of each line that has any, without comments, brackets and separating commas."""
    plain = text.uncommented(POSITION.sub("", content).lower().encode())
    plain = re.sub(rb"[][]|,(?=\s)", b" ", plain)
    return [words for words in map(bytes.split, plain.split(b"\n")) if words]


def _is_wrapped(rows: list[list[bytes]], values: Floats, wanted: Wanted) -> bool:
    """Whether only the last line is short, and the columns have no roles of their own."""
    width = len(rows[0])
    if any(len(row) != width for row in rows[:-1]) or len(rows[-1]) > width:
        return False
    if wanted.role is Role.FIXED:
        is_mask = len(values) == wanted.size and set(values.tolist()) <= {0, 1}
        return width > 2 and (is_mask or len(np.unique(values)) == len(values))
    may_be_chance = len(rows) == 2 and width > 4  # no table of masses has that shape
    has_labels = grids.counts_up(values[::width]) and not may_be_chance
    has_indices = width == 3 and not (values[::3] % 1).any() and not (values[1::3] % 1).any()
    return bool((values > 0).all()) and not has_labels and not has_indices
