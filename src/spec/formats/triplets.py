"""A grid as lines of a row, a column and a value. A layout that does not fit raises ValueError."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import product

import numpy as np
from scipy import sparse

from spec.basics.arguments import Floats
from spec.formats import headings, text
from spec.formats.grids import Grid
from spec.formats.headings import Declared
from spec.formats.readings import Reading, Role, Wanted

NOT_TRIPLETS = "a triplet is a row, a column and a value, and these lines are not"


class Misfit(ValueError):
    """The lines are triplets, but not those of a matrix that is wanted."""


def readings(grid: Grid, wanted: Wanted, *, has_comments: bool) -> list[Reading]:
    """Each that fits.

    Args:
        grid: the numbers.
        wanted: what they should be.
        has_comments: whether comments lie among the data, which may then be several matrices.
    """
    if grid.numbers.shape[1] != 3:
        raise ValueError(NOT_TRIPLETS)
    order = headings.order(grid.names, grid.structure.above)
    table = grid.numbers if order.places == (0, 1, 2) else grid.numbers[:, order.places]
    if (table[:, :2] < 0).any() or (table[:, :2] != np.floor(table[:, :2])).any():
        raise ValueError(NOT_TRIPLETS)
    try:
        return _readings(grid, table, order, wanted, has_comments=has_comments)
    except ValueError as error:
        raise Misfit(str(error)) from None


def _readings(
    grid: Grid, table: Floats, order: headings.Order, wanted: Wanted, *, has_comments: bool
) -> list[Reading]:
    """The readings of a grid whose lines are the (row, column, value) of the `table`."""
    orders = [order.places]
    if not order.is_certain or {"rows-first", "columns-first"} & wanted.words:
        row, column, value = order.places
        orders.append((column, row, value))
    found = []
    objections = []
    for places, (lines, declared) in product(orders, _by_size_line(grid, table, wanted)):
        entries = lines.numbers if places == (0, 1, 2) else lines.numbers[:, places]
        for base in _bases(entries, declared, wanted):
            try:
                matrix = _matrix(entries, base, declared, wanted)
            except ValueError as error:
                objections.append(error)
                continue
            if has_comments and "summed" not in wanted.words:
                _refuse_several(matrix)
            found.append(_reading(lines, matrix, places, base, declared))
    if not found:
        raise objections[0]
    return found


def _by_size_line(grid: Grid, table: Floats, wanted: Wanted) -> list[tuple[Grid, Declared | None]]:
    """The entries, if the first line is one of them and if it is the size; whichever may be."""
    declared = headings.declared(grid.structure)
    if declared is not None:
        return _by_short_line(grid, declared)
    as_entry = replace(grid, words=grid.words | {"no-size-line"}), None
    first = table[0]
    rest = table[1:]
    if not len(rest) or first[2] % 1 or first[2] <= 0 or "no-size-line" in wanted.words:
        return [as_entry]
    rows, columns, count = map(int, first)
    as_size = Declared((rows, columns), count)
    if count != len(rest) and rows == columns and _cannot_be_entry(first, rest):
        try:
            text.check_count(count, len(rest))
        except ValueError as error:
            raise ValueError(f"{error}; if it is an entry, say --format no-size-line") from None
    if count != len(rest) or (rest[:, :2] > first[:2]).any():
        return [as_entry]
    left_out = (*grid.left_out, "the line that gives the size")
    below = replace(
        grid, numbers=grid.numbers[1:], words=grid.words | {"size-line"}, left_out=left_out
    )
    return [(below, as_size)] if _cannot_be_entry(first, rest) else [(below, as_size), as_entry]


def _by_short_line(grid: Grid, declared: Declared) -> list[tuple[Grid, Declared | None]]:
    """A line of one or two numbers gives the shape; unless its last is the count of entries."""
    line = grid.structure.size_line
    if declared.entries is not None or line[-1:] != [len(grid.numbers)]:
        return [(grid, declared)]
    as_shape = replace(grid, words=grid.words | {"size-line"})
    as_count = replace(grid, words=grid.words | {"count-line"})
    square = Declared((line[0], line[0])) if len(line) == 2 else None
    return [(as_shape, declared), (as_count, square)]


def _cannot_be_entry(first: Floats, rest: Floats) -> bool:
    """Whether the `first` line would repeat the last entry, or add a node to those from 0."""
    last = rest[:, :2].max(axis=0)
    if rest[:, :2].min() == 0:
        is_coupled = (rest[:, 0] != rest[:, 1]).any()  # to a diagonal, a node may well be added
        return bool(is_coupled and (first[:2] == last + 1).all())
    return bool((first[:2] == last).all() and (rest[:, :2] == last).all(axis=1).any())


def _bases(entries: Floats, declared: Declared | None, wanted: Wanted) -> Iterator[int]:
    """The first index. A matrix that should be nonsingular has an entry in its first row."""
    if declared is not None and declared.base is not None:
        yield declared.base
    elif entries[:, :2].min() == 0 or "from-0" in wanted.words:
        yield 0
    else:
        yield 1
        if wanted.size is not None:
            yield 0


def _matrix(
    entries: Floats, base: int, declared: Declared | None, wanted: Wanted
) -> sparse.coo_array:
    rows, columns = (int(last) + 1 - base for last in (entries[:, 0].max(), entries[:, 1].max()))
    if declared is not None:
        rows, columns = declared.shape
        text.check_count(
            len(entries) if declared.entries is None else declared.entries, len(entries)
        )
    elif wanted.role is not Role.RHS:
        rows = columns = max(rows, columns)
    elif wanted.size is not None and len(entries) > 1:
        rows = max(rows, wanted.size)
    if wanted.role is not Role.RHS and rows != columns:
        raise ValueError(f"the matrix is not square: its declared shape is {(rows, columns)}")
    if wanted.size is not None and (rows != wanted.size or len(entries) == 1 < rows):
        raise ValueError(f"as triplets it has {rows:,} rows, and the matrix has {wanted.size:,}")
    matrix = text.triplets(entries, (rows, columns), base)
    is_half = declared is not None and declared.is_half
    return text.mirrored(matrix, "symmetric") if is_half and rows == columns else matrix


def _refuse_several(matrix: sparse.coo_array) -> None:
    """Raise if the entries start again, and each run has a whole diagonal."""
    rows, columns = matrix.coords
    starts = np.flatnonzero((rows == rows[0]) & (columns == columns[0]))
    on_diagonal = np.add.reduceat(rows == columns, starts, dtype=int)
    if len(starts) > 1 and (on_diagonal >= matrix.shape[0]).all():
        raise ValueError(
            f"it may hold {len(starts)} matrices, one after another, or the terms of one: "
            "give each a file of its own, or say --format summed"
        )


def _reading(
    grid: Grid,
    matrix: sparse.coo_array,
    places: tuple[int, int, int],
    base: int,
    declared: Declared | None,
) -> Reading:
    parts = dict(zip(places, ("row", "column", "value"), strict=True))
    layout = f"triplets ({', '.join(parts[place] for place in range(3))}) that count from {base}"
    words = ["triplets", "summed", f"from-{base}"]
    words.append("rows-first" if places[0] < places[1] else "columns-first")
    is_half = None if declared is None else declared.is_half
    if is_half:
        layout += ", mirrored"
        words.append("symmetric")
    return replace(grid.reading(matrix, layout, *words), base=base, may_be_half=is_half is None)
