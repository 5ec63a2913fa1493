"""A table's numbers, with and without a row or a column that may only number the others."""

import string
from collections.abc import Iterator
from dataclasses import dataclass, replace
from math import prod

import numpy as np

from spec.basics.arguments import Floats
from spec.formats import names, text
from spec.formats.readings import Misfit, Reading, Wanted
from spec.formats.structure import Structure
from spec.formats.text import TextLine
from spec.proof.matrix.given import Array


@dataclass(frozen=True)
class Grid:
    """The numbers that one view of a table takes for data."""

    numbers: Floats
    structure: Structure
    names: list[str]  # of the columns, or none
    words: frozenset[str] = frozenset()  # those of --format that stand for this view
    marks: str = ""  # those in its numbers, in words, unless they are the plain ones
    left_out: tuple[str, ...] = ()  # what it does not take for data, in words
    is_weak: bool = False
    labels: Floats | None = None  # of the rows, if they are numbers

    def also(self, *words: str, without: str | None = None) -> "Grid":
        """The view, which these `words` stand for too, and which may leave one more thing out."""
        left_out = self.left_out if without is None else (*self.left_out, without)
        return replace(self, words=self.words.union(words), left_out=left_out)

    def weak_if(self, condition: object) -> "Grid":
        """The view, which any other comes before if the `condition` holds."""
        return replace(self, is_weak=self.is_weak or bool(condition))

    def reading(self, value: Array, layout: str, *words: str) -> Reading:
        """This view, read as the `value` in a `layout` that these `words` stand for."""
        titles = [text.quote(line) for line in self.structure.left_out]
        if len(titles) > 2:
            titles = [f"{len(titles) - 1} lines of titles", titles[-1]]
        if left_out := [*titles, *self.left_out]:
            layout += f", without {' or '.join(left_out)}"
        how = f"{layout}, with {self.marks}" if self.marks else layout
        reading = Reading(value, how, self.words.union(words), self.is_weak)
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
        """Raise if the labels show that the rows or columns are not in the order of the nodes."""
        if self.labels is not None and (np.diff(self.labels) <= 0).any():
            raise ValueError("the labels of the rows are not in increasing order")
        labels = self.structure.labels
        if labels == self.names[: len(labels)]:
            return
        if set(labels) <= set(self.names):
            raise ValueError("the rows and the columns have the same labels, in another order")
        if _are_numbered_out_of_order(self.names):
            raise Misfit(
                "the heading numbers the columns out of order, so they may be in the order of the "
                "nodes or in that of the heading: sort them, or leave the heading out"
            )


def _are_numbered_out_of_order(heading: list[str]) -> bool:
    """Whether the names differ only in a closing number, as x1, x10 and x2 do, and that falls."""
    stems = [name.rstrip(string.digits) for name in heading]
    ends = [name.removeprefix(stem) for name, stem in zip(heading, stems, strict=True)]
    if len(set(stems)) != 1 or not all(ends):
        return False
    return ends != sorted(ends, key=lambda end: (len(end.lstrip("0")), end.lstrip("0")))


def untitled(numbers: Floats) -> Grid:
    """The grid of an array from a format that has no titles, headings or labels."""
    no_titles = Structure(TextLine(1, 0, ""), " ", numbers.shape[1], has_label=False, labels=["0"])
    return Grid(numbers, no_titles, [])


def views(grid: Grid, wanted: Wanted) -> Iterator[Grid]:
    """Each way to tell data from numbering. The words of --format may ask for unlikely ones."""
    yield from _by_labels(grid.also("no-heading"), wanted)
    rows, width = grid.numbers.shape
    heading = grid.structure.heading
    is_numbering = counts_up(grid.numbers[0]) and (width > 1 or grid.numbers[0, 0] == 0)
    is_data = grid.structure.truths or names.node_columns(heading)
    if rows > 1 and ((is_numbering and not is_data) or "heading" in wanted.words):
        is_telling = (len(heading) > 1 and heading[0] == "") or names.are_of_triplets(heading)
        may_be_title = rows == width + 1 and not is_telling  # since a square is left
        below = grid.also("heading", without="a row that numbers the columns")
        below = replace(below, numbers=grid.numbers[1:], names=[])
        yield from _by_labels(below.weak_if(heading and not may_be_title), wanted)


def _by_labels(grid: Grid, wanted: Wanted) -> Iterator[Grid]:
    rows, width = grid.numbers.shape
    if grid.structure.has_label:  # then no column of numbers is left out
        named = replace(grid, names=grid.names[-width:] if len(grid.names) >= width else [])
        yield named.also("labels", "no-labels", without="a column of labels")
        return
    is_named = len(grid.names) == width
    is_stacked = width == 3 and grid.names[:2] == ["", ""]  # two indices, as pandas' stack gives
    has_an_index = 0 in names.places(names.INDEX, grid.names)
    is_index = is_named and width > 1 and has_an_index and not is_stacked
    is_unnamed = len(grid.names) == width - 1 > 0  # as R writes it
    numbers_the_rows = rows > 1 and counts_up(grid.numbers[:, 0])
    if not is_index or "no-labels" in wanted.words:
        is_telling = numbers_the_rows and (rows, width) != (2, 3)  # two triplets count up by chance
        whole = replace(grid, names=grid.names if is_named else [])
        yield whole.also("no-labels").weak_if(is_unnamed and is_telling)
    may_be_labels = is_index or numbers_the_rows or (is_unnamed and width == 2)
    if width > 1 and (may_be_labels or "labels" in wanted.words):
        is_data = width == 3 and (is_stacked or names.are_of_triplets(grid.names))
        view = grid.also("labels", without="a column that numbers the rows")
        view = view.weak_if(is_data and not (is_index or is_unnamed))
        labels, numbers = grid.numbers[:, 0], grid.numbers[:, 1:]
        yield replace(view, labels=labels, numbers=numbers, names=grid.names[is_named:])


def counts_up(values: Floats) -> bool:
    """Whether they are 0, 1, 2, ... or 1, 2, 3, ..."""
    return bool(values[0] in (0, 1) and (np.diff(values) == 1).all())


def has_every_node(column: Floats, size: int | None) -> bool:
    """Whether it has each of so many nodes once, in any order, counting from 0 or from 1."""
    return len(column) == size and counts_up(np.sort(column))
