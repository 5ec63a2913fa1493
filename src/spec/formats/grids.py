"""A table's numbers, with and without a row or a column that may only number the others."""

import string
from collections.abc import Iterator
from dataclasses import dataclass, replace
from math import prod

import numpy as np

from spec.basics.arguments import Floats
from spec.formats import frames, headings, text
from spec.formats.dialects import TextLine
from spec.formats.readings import Doubt, Reading
from spec.formats.structure import Structure
from spec.proof.matrix.given import Array


@dataclass(frozen=True)
class Grid:
    """The numbers that one view of a table takes for data."""

    numbers: Floats
    structure: Structure
    names: list[str]  # of the columns, or none
    words: frozenset[str]  # those of --format that stand for this view
    left_out: tuple[str, ...]  # what it does not take for data, in words
    is_weak: bool = False
    labels: Floats | None = None  # of the rows, if they are numbers

    def reading(self, value: Array, layout: str, *words: str, is_weak: bool = False) -> Reading:
        """This view, read as the `value` in a `layout` that these `words` stand for."""
        how = f"{layout}, without {' or '.join(self.left_out)}" if self.left_out else layout
        reading = Reading(value, how, self.words.union(words), self.is_weak or is_weak)
        is_sized = self.structure.size_line and "count-line" not in reading.words
        return reading.also("size-line") if is_sized else reading

    def require_declared_size(self) -> None:
        sizes = self.structure.size_line
        shape = self.numbers.shape
        if sizes and tuple(sizes) not in (shape, shape[:1], (prod(shape),)):
            line = " ".join(map(str, sizes))
            raise ValueError(
                f"the first line, '{line}', is no row of the rest, nor its size, {shape}"
            )

    def require_order(self) -> None:
        """Raise if the labels show that the rows are not in the order of the nodes."""
        if self.labels is not None and (np.diff(self.labels) <= 0).any():
            raise ValueError("the labels of the rows are not in increasing order")
        labels = self.structure.labels
        if set(labels) <= set(self.names) and labels != self.names[: len(labels)]:
            raise ValueError("the rows and the columns have the same labels, in another order")
        if labels != self.names[: len(labels)] and _are_numbered_out_of_order(self.names):
            raise Doubt(
                "the heading numbers the columns out of order, so they may be in the order of the "
                "nodes or in that of the heading: sort them, or leave the heading out"
            )


def _are_numbered_out_of_order(names: list[str]) -> bool:
    """Whether they differ only in a closing number, as x1, x10 and x2 do, and that falls."""
    stems = [name.rstrip(string.digits) for name in names]
    ends = [name.removeprefix(stem) for name, stem in zip(names, stems, strict=True)]
    if len(set(stems)) != 1 or not all(ends):
        return False
    return ends != sorted(ends, key=lambda end: (len(end.lstrip("0")), end.lstrip("0")))


def untitled(numbers: Floats) -> Grid:
    """The grid of an array from a format that has no titles, headings or labels."""
    no_titles = Structure(TextLine(1, 0, ""), numbers.shape[1], has_names=False, labels=["0"])
    return Grid(numbers, no_titles, [], frozenset(), ())


def views(numbers: Floats, structure: Structure, words: frozenset[str]) -> Iterator[Grid]:
    """Each way to tell data from numbering. The `words` of --format may ask for unlikely ones."""
    left_out = tuple(text.quote(line) for line in structure.left_out[-2:])
    if len(structure.left_out) > 2:
        left_out = (f"{len(structure.left_out) - 1} lines of titles", left_out[-1])
    grid = Grid(numbers, structure, structure.heading, frozenset(), left_out)
    yield from _by_labels(replace(grid, words=frozenset({"no-heading"})), words)
    first_row = numbers[0]
    is_numbering = counts_up(first_row) and (len(first_row) > 1 or first_row[0] == 0)
    is_data = bool(structure.truths or frames.node_columns(structure.heading))
    if len(numbers) > 1 and ((is_numbering and not is_data) or "heading" in words):
        left_out += ("a row that numbers the columns",)
        below = Grid(numbers[1:], structure, [], frozenset({"heading"}), left_out)
        leaves_a_square = len(numbers) == len(first_row) + 1
        names_an_index = len(structure.heading) > 1 and structure.heading[0] == ""
        is_telling = names_an_index or headings.names_triplets(structure.heading)
        may_be_title = leaves_a_square and not is_telling
        is_second_heading = bool(structure.heading) and not may_be_title
        yield from _by_labels(replace(below, is_weak=is_second_heading), words)


def _by_labels(grid: Grid, words: frozenset[str]) -> Iterator[Grid]:
    rows, width = grid.numbers.shape
    if grid.structure.has_names:
        names = grid.names[-width:] if len(grid.names) >= width else []
        left_out = (*grid.left_out, "a column of labels")
        of_words = grid.words | {"labels", "no-labels"}  # as no column of numbers is left out
        yield replace(grid, names=names, words=of_words, left_out=left_out)
        return
    is_named = len(grid.names) == width
    has_two_indices = width == 3 and grid.names[:2] == ["", ""]  # as pandas' stack gives
    is_index = is_named and width > 1 and not has_two_indices
    is_index = is_index and frames.INDEX_NAMES.fullmatch(grid.names[0]) is not None
    is_unnamed = len(grid.names) == width - 1 > 0  # as R writes it
    numbers_the_rows = rows > 1 and counts_up(grid.numbers[:, 0])
    is_telling = numbers_the_rows and (rows, width) != (2, 3)  # two triplets count up by chance
    if not is_index or "no-labels" in words:
        yield replace(
            grid,
            names=grid.names if is_named else [],
            words=grid.words | {"no-labels"},
            is_weak=grid.is_weak or (is_unnamed and is_telling),
        )
    may_be_labels = is_index or numbers_the_rows or (is_unnamed and width == 2)
    if width > 1 and (may_be_labels or "labels" in words):
        is_data = width == 3 and (has_two_indices or headings.names_triplets(grid.names))
        yield Grid(
            grid.numbers[:, 1:],
            grid.structure,
            names=grid.names[1:] if is_named else grid.names,
            words=grid.words | {"labels"},
            left_out=(*grid.left_out, "a column that numbers the rows"),
            is_weak=grid.is_weak or (is_data and not (is_index or is_unnamed)),
            labels=grid.numbers[:, 0],
        )


def counts_up(values: Floats) -> bool:
    """Whether they are 0, 1, 2, ... or 1, 2, 3, ..."""
    return bool(values[0] in (0, 1) and (np.diff(values) == 1).all())
