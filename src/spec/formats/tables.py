"""Tables in text: dense rows, triplets, a diagonal or nodes, from any tool or spreadsheet.

The stages are: find the dialect, split the cells, tell data from titles and labels, and choose
the layout. A stage that is in doubt passes on each possibility. All that fit must agree.
"""

import re
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial

from spec.basics.arguments import Floats
from spec.formats import (
    bodies,
    dialects,
    grids,
    layouts,
    node_sets,
    structure,
    text,
    triplets,
    wrapped,
)
from spec.formats.bodies import LineError
from spec.formats.cells import Notation
from spec.formats.dialects import PAIRS, SPACES, Dialect, TextLine
from spec.formats.grids import Grid
from spec.formats.readings import Doubt, Reading, Role, Wanted, choose
from spec.formats.structure import Structure

_CSV_HEADING = re.compile(r"[\w. ]*+(,([^\W\d][^,]*+|\w++))++")
_FOR_A_COMMA_IN_A_NUMBER = {notation.word for notation in Notation}  # of --format
Layout = Callable[[Grid, Wanted], list[Reading]]


def read_table(content: str, wanted: Wanted) -> Reading:
    """The one reading of the text that fits what is `wanted`; or ValueError, with the cause."""
    content = dialects.row_by_row(content)
    as_vector = wrapped.readings(content, wanted) if wrapped.FREEFEM.match(content) else []
    if as_vector:
        return choose(as_vector, wanted)
    try:
        found = _readings(content, wanted)
    except ValueError:
        found = wrapped.readings(content, wanted)
        if not found:
            raise
    return choose(found, wanted)


def _readings(content: str, wanted: Wanted) -> list[Reading]:
    """Each that fits, of which there is at least one; or ValueError."""
    head = dialects.sample(content)
    if not head:
        raise ValueError("the file is empty")
    candidates = dialects.find(head)
    found: list[Reading] = []
    objections: list[ValueError] = []
    for dialect in candidates:
        try:
            parts = structure.analyse(head, dialect)
            if dialect is not candidates[0] and not wanted.words & _FOR_A_COMMA_IN_A_NUMBER:
                _require_a_column_for_each_name(dialect, parts)
            readings = _in_dialect(content, dialect, parts, wanted)
        except ValueError as error:
            objections.append(error)
            continue
        if dialect is not candidates[0] and _is_unlikely(dialect, head, parts):
            readings = [replace(reading, is_weak=True) for reading in readings]
        found += readings
    if not found:
        raise objections[0]
    return found


def _require_a_column_for_each_name(dialect: Dialect, parts: Structure) -> None:
    """Raise if the `dialect` makes one number of cells that a CSV heading names one by one."""
    if dialect.delimiter != SPACES or parts.width != 1 or not parts.left_out:
        return
    heading = parts.left_out[-1]
    is_prose = ", " in heading  # as in "Mass, kg"
    if not is_prose and len(Dialect(",").split(heading)) > 1:
        raise ValueError(f"the heading {text.quote(heading)} names more than one column")


def _is_unlikely(dialect: Dialect, head: list[TextLine], parts: Structure) -> bool:
    """Whether to doubt a dialect that came second, as that with decimal commas does after CSV."""
    is_short = len(head) <= 2  # "2,1" and "1,2" are four numbers
    has_csv_heading = any(
        _CSV_HEADING.fullmatch(line.replace('"', "")) for line in parts.left_out[-1:]
    )
    return is_short or has_csv_heading or dialect.delimiter == PAIRS


def _in_dialect(content: str, dialect: Dialect, parts: Structure, wanted: Wanted) -> list[Reading]:
    body = content[parts.first.start :]
    found = []
    objections = []
    for notation, numbers in _numbers(content, dialect, parts, wanted):
        marks = {notation.word, "commas"} if dialect.delimiter == "," else {notation.word}
        for grid in grids.views(numbers, parts, wanted.words):
            for layout in _layouts(dialect, body, wanted):
                try:
                    readings = layout(replace(grid, words=grid.words | marks), wanted)
                except ValueError as error:
                    objections.append(error)
                    continue
                found += [_in_notation(reading, notation, body) for reading in readings]
    if not found:
        raise _most_telling(objections, parts)
    return found


def _numbers(
    content: str, dialect: Dialect, parts: Structure, wanted: Wanted
) -> Iterator[tuple[Notation, Floats]]:
    """The data with decimal points; and with commas, if those fail or there is a sign of these."""
    body = content[parts.first.start :]
    notations = bodies.notations(body, dialect)
    errors: list[LineError] = []
    for notation in notations:
        is_asked_for = notation is Notation.POINT or notation.word in wanted.words
        if not (is_asked_for or errors or bodies.suggests_thousands(body, dialect)):
            continue
        try:
            yield notation, bodies.read(content, dialect, parts, notation)
        except LineError as error:
            errors.append(error)
    if len(errors) == len(notations):
        raise max(errors, key=lambda error: error.number)


def _layouts(dialect: Dialect, body: str, wanted: Wanted) -> list[Layout]:
    if wanted.role is Role.FIXED:
        return [node_sets.nodes]
    as_triplets = partial(
        triplets.readings,
        has_comments=any(mark in body and f"\n{mark}" in body for mark in "#%"),
    )
    is_forced = wanted.role is Role.MATRIX
    if dialect.delimiter == PAIRS or (is_forced and "triplets" in wanted.words):
        return [as_triplets]
    if is_forced and "dense" in wanted.words:
        return [layouts.dense]
    return [layouts.dense, as_triplets]


def _in_notation(reading: Reading, notation: Notation, body: str) -> Reading:
    """The reading, with a word on its marks if they are not the plain ones."""
    if notation is Notation.COMMA:
        marks = "decimal commas" if "," in body else "points that set off thousands"
        return replace(reading, how=f"{reading.how}, with {marks}")
    if "commas" not in reading.words and re.search(r"\d,\d{3}", body[: dialects.SAMPLE_SIZE]):
        return replace(reading, how=f"{reading.how}, with commas that set off thousands")
    return reading


def _most_telling(objections: list[ValueError], parts: Structure) -> ValueError:
    """A doubt; or the objection to reading triplets, if the lines are such; or else the first."""
    for doubt in objections:
        if isinstance(doubt, Doubt):
            return doubt
    of_triplets = [error for error in objections if isinstance(error, triplets.Misfit)]
    message = str((of_triplets or objections)[0])
    if parts.left_out:
        message += f"; took {text.quote(parts.left_out[-1])} for a heading"
    return ValueError(message)
