"""Tables in text: dense rows, triplets, a diagonal or nodes, from any tool or spreadsheet.

The stages are: find the delimiter, tell data from titles, read the numbers, tell them from labels,
and choose the layout. A stage that is in doubt passes on each possibility. All that fit must agree.
"""

import re
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from functools import partial

from spec.basics.arguments import Floats
from spec.formats import (
    bodies,
    brackets,
    cells,
    dialects,
    grids,
    layouts,
    node_sets,
    structure,
    text,
    triplets,
)
from spec.formats.bodies import LineError, RowForm
from spec.formats.cells import Notation
from spec.formats.grids import Grid
from spec.formats.readings import Reading, Role, Wanted, choose, fitting
from spec.formats.structure import Structure


def read_table(content: str, wanted: Wanted) -> Reading:
    """The one reading of the text that fits what is `wanted`; or ValueError, with the cause."""
    body = text.uncommented(content)
    if rows := brackets.in_rows(body):
        body = rows
        wanted = replace(wanted, words=wanted.words | {"no-heading"})
    if not body or body.isspace():
        cells.refuse_errors(content, is_a_vector=True)
        raise ValueError("the file is empty, but for comments")
    if brackets.FREEFEM.match(body) and (found := _as_a_vector(content, body, wanted)):
        return choose(found, wanted)
    try:
        found = _as_a_table(content, body, wanted)
    except ValueError:
        found = _as_pairs(content, body, wanted) or _as_a_vector(content, body, wanted)
        if not found:
            raise
    return choose(found, wanted)


def _as_pairs(content: str, body: str, wanted: Wanted) -> list[Reading]:
    plain = brackets.of_pairs(body) if wanted.role is not Role.FIXED else None
    found = [] if plain is None else _as_a_table(content, plain, wanted)
    return [reading for reading in found if "triplets" in reading.words]


def _as_a_vector(content: str, body: str, wanted: Wanted) -> list[Reading]:
    if wanted.role not in (Role.MASS, Role.FIXED):
        return []
    cells.refuse_errors(content, is_a_vector=True)
    values = None
    with suppress(LineError):
        values = brackets.unwrapped(body, wanted)
    if values is not None and wanted.role is Role.FIXED:
        return [node_sets.in_array(values, wanted, "wrapped over lines")]
    if values is None or len(values) != wanted.size:
        return []
    return [Reading(values[:, None], "the diagonal, wrapped over lines").also("dense")]


def _as_a_table(content: str, body: str, wanted: Wanted) -> list[Reading]:
    delimiters = dialects.delimiters(dialects.sample(body))

    def with_delimiter(delimiter: str) -> list[Reading]:
        flush = dialects.without_indent(body, delimiter)
        table = structure.analyse(content, flush, delimiter)
        cells.refuse_errors(content, is_a_vector=table.width == 1)
        if delimiter == delimiters[0] or {"decimal-point", "decimal-comma"} & wanted.words:
            return _readings(flush, table, wanted)
        heading = "".join(table.left_out[-1:])
        if len(cells.split(heading, ",")) > 1 and ", " not in heading:  # as "Mass, kg" has
            return []  # it names the cells one by one
        is_short = len(dialects.sample(body)) <= 2  # "2,1" and "1,2" are four numbers
        found = _readings(flush, table, wanted)
        return [replace(reading, is_weak=reading.is_weak or is_short) for reading in found]

    return fitting(partial(with_delimiter, delimiter) for delimiter in delimiters)


def _readings(body: str, table: Structure, wanted: Wanted) -> list[Reading]:
    """Those in each notation, view and layout that fits."""
    data = body[table.first.start :]
    views: list[Grid] = []
    for notation, numbers in _numbers(data, table, wanted):
        words = {notation.value, "commas"} if table.delimiter == "," else {notation.value}
        marks = _marks(notation, data, table.delimiter)
        views += grids.views(Grid(numbers, table, table.heading, frozenset(words), marks), wanted)
    attempts = [partial(layout, grid, wanted) for grid in views for layout in _layouts(wanted)]
    try:
        return fitting(attempts)
    except ValueError as error:
        heading = f"; took {text.quote(table.left_out[-1])} for a heading" if table.left_out else ""
        raise ValueError(f"{error}{heading}") from None


def _numbers(data: str, table: Structure, wanted: Wanted) -> Iterator[tuple[Notation, Floats]]:
    """The `data` with decimal points; and with commas, if those fail or something suggests it."""
    notations = dialects.notations(data, table.delimiter)
    form = RowForm(table.width, table.row_in_words, table.delimiter, has_label=table.has_label)
    number = table.first.number
    errors: list[LineError] = []
    for notation in notations:
        is_asked_for = notation is Notation.POINT or notation.value in wanted.words
        if is_asked_for or errors or dialects.suggests_decimal_commas(data, table.delimiter):
            try:
                yield notation, bodies.read(data, form._replace(notation=notation), number)
            except LineError as error:
                errors.append(error)
    if len(errors) == len(notations):
        raise max(errors, key=lambda error: error.number)


def _marks(notation: Notation, data: str, delimiter: str) -> str:
    """Words on the marks in the numbers, if they are not the plain ones."""
    if notation is Notation.COMMA:
        return "decimal commas" if "," in data else "points that set off thousands"
    has_commas = delimiter != "," and re.search(r"\d,\d{3}", data[: dialects.SAMPLE_SIZE])
    return "commas that set off thousands" if has_commas else ""


def _layouts(wanted: Wanted) -> list[Callable[[Grid, Wanted], list[Reading]]]:
    """`dense` and `triplets` bind the first matrix. For other files they only settle a doubt."""
    if wanted.role is Role.FIXED:
        return [node_sets.readings]
    if wanted.role is Role.MATRIX and "triplets" in wanted.words:
        return [triplets.readings]
    if wanted.role is Role.MATRIX and "dense" in wanted.words:
        return [layouts.dense]
    return [layouts.dense, triplets.readings]
