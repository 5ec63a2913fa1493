"""A grid as lines of a row, a column and a value. A layout that does not fit raises ValueError."""

import re
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np
from scipy import sparse

from spec.basics.arguments import Floats
from spec.formats import entries, names, triangles
from spec.formats.grids import Grid
from spec.formats.readings import Misfit, Reading, Role, Wanted, fitting
from spec.formats.structure import Structure

NOT_TRIPLETS = "a triplet is a row, a column and a value, and these lines are not"
IN_R = re.compile(r'(\d+) x (\d+) sparse Matrix of class "(\w+)"(.*)with (\d+) entries')


class Declared(NamedTuple):
    """What a file says of its matrix."""

    shape: tuple[int, int] | None = None
    entries: int | None = None
    base: int | None = None  # the first index
    is_half: bool | None = None  # whether one triangle stands for a symmetric matrix


def readings(grid: Grid, wanted: Wanted) -> list[Reading]:
    """Those for each order of the parts, meaning of the first line, and first index that fits."""
    if grid.numbers.shape[1] != 3:
        raise ValueError(NOT_TRIPLETS)
    orders = [names.order(grid.names, grid.structure.above)]
    table = _in_order(grid.numbers, orders[0])
    if (table[:, :2] < 0).any() or (table[:, :2] != np.floor(table[:, :2])).any():
        raise ValueError(NOT_TRIPLETS)
    is_backwards = names.BACKWARDS.fullmatch(" ".join(grid.names[:2]))
    if is_backwards or {"rows-first", "columns-first"} & wanted.words:
        exchanged = {"row": "column", "column": "row", "value": "value"}
        orders.append(tuple(exchanged[part] for part in orders[0]))
    try:
        return fitting(
            partial(_reading, lines, order, declared._replace(base=base), wanted)
            for order in orders
            for lines, declared in _by_first_line(grid, table, wanted)
            for base in _bases(_in_order(lines.numbers, order), declared, wanted)
        )
    except ValueError as error:
        raise Misfit(str(error)) from None


def _in_order(numbers: Floats, order: tuple[str, ...]) -> Floats:
    return numbers if order == names.PARTS else numbers[:, list(map(order.index, names.PARTS))]


def _declared(structure: Structure) -> Declared:
    """What R's title declares, or a line of sizes that is not as wide as the data."""
    above = "\n".join(structure.above)
    if in_r := IN_R.search(above):
        if "unit" in in_r[4]:
            raise ValueError("R leaves a unit diagonal out: use diagU2N before summary")
        return Declared((int(in_r[1]), int(in_r[2])), int(in_r[5]), 1, in_r[3].startswith("ds"))
    match structure.size_line:
        case []:
            return Declared()
        case [rows, columns, count, half, fortran, *_] if "HashMatrix" in above:  # FreeFEM
            return Declared((rows, columns), count, fortran, is_half=half > 0)
        case [rows, columns, half, count] if "Morse" in above or half == 0 < rows:
            return Declared((rows, columns), count, 1 if "Morse" in above else None, half > 0)
        case [0 | 1 as base, last_row, first_column, last_column] if first_column == base:  # hypre
            return Declared((last_row + 1 - base, last_column + 1 - base), base=base)
        case [rows, columns, count]:
            return Declared((rows, columns), count)
        case [rows, columns]:
            return Declared((rows, columns))
        case [rows]:
            return Declared((rows, rows))
        case _:
            raise ValueError(f"the first line, {structure.size_line}, is neither a size nor a row")


def _by_first_line(grid: Grid, table: Floats, wanted: Wanted) -> list[tuple[Grid, Declared]]:
    """The entries, if the first line is one of them, the size or their count; whichever may be."""
    declared = _declared(grid.structure)
    line = grid.structure.size_line
    if len(line) in (1, 2) and declared.entries is None and line[-1] == len(table):
        square = (line[0], line[0]) if len(line) == 2 else None
        return [(grid, declared), (grid.also("count-line"), Declared(square))]
    if declared.shape is not None:
        return [(grid, declared)]
    as_entry = [(grid.also("no-size-line"), declared)]
    first, rest = table[0], table[1:]
    if not len(rest) or first[2] % 1 or first[2] <= 0 or "no-size-line" in wanted.words:
        return as_entry
    rows, columns, count = map(int, first)
    if count == len(rest) and (rest[:, :2] <= first[:2]).all():
        below = grid.also("size-line", without="the line that gives the size")
        as_size = [(replace(below, numbers=grid.numbers[1:]), Declared((rows, columns)))]
        return as_size if _cannot_be_entry(first, rest) else as_size + as_entry
    if count != len(rest) and rows == columns and _cannot_be_entry(first, rest):
        advice = "; if it is an entry, say --format no-size-line"
        entries.check_count(count, len(rest), advice)
    return as_entry


def _cannot_be_entry(first: Floats, rest: Floats) -> bool:
    """Whether the `first` line would repeat the last entry, or add a node to those from 0."""
    last = rest[:, :2].max(axis=0)
    if rest[:, :2].min() == 0:
        is_coupled = (rest[:, 0] != rest[:, 1]).any()  # to a diagonal, a node may well be added
        return bool(is_coupled and (first[:2] == last + 1).all())
    return bool((first[:2] == last).all() and (rest[:, :2] == last).all(axis=1).any())


def _bases(table: Floats, declared: Declared, wanted: Wanted) -> list[int]:
    """The first index. A matrix that should be nonsingular has an entry in its first row."""
    if declared.base is not None:
        return [declared.base]
    if table[:, :2].min() == 0 or "from-0" in wanted.words:
        return [0]
    return [1] if wanted.size is None else [1, 0]


def _reading(
    grid: Grid, order: tuple[str, ...], declared: Declared, wanted: Wanted
) -> list[Reading]:
    base = declared.base or 0
    table = _in_order(grid.numbers, order)
    if declared.entries is not None:
        entries.check_count(declared.entries, len(table))
    shape = declared.shape or _least_shape(table, base, wanted)
    rows, columns = shape
    if wanted.role is not Role.RHS and rows != columns:
        raise ValueError(f"the matrix is not square: its declared shape is {shape}")
    if wanted.size is not None and (rows != wanted.size or len(table) == 1 < rows):
        raise ValueError(f"as triplets it has {rows:,} rows, and the matrix has {wanted.size:,}")
    matrix = entries.matrix(table, shape, base)
    if grid.structure.has_breaks and "summed" not in wanted.words:
        _refuse_several(matrix)
    layout = f"triplets ({', '.join(order)}) that count from {base}"
    first = "rows-first" if order.index("row") < order.index("column") else "columns-first"
    words = ["triplets", "summed", f"from-{base}", first]
    if declared.is_half and rows == columns:
        matrix = triangles.mirrored(matrix, "symmetric")
        layout += ", mirrored"
        words.append("symmetric")
    reading = grid.reading(matrix, layout, *words)
    return [replace(reading, base=base, may_be_half=declared.is_half is None)]


def _least_shape(table: Floats, base: int, wanted: Wanted) -> tuple[int, int]:
    rows, columns = (int(table[:, axis].max()) + 1 - base for axis in (0, 1))
    if wanted.role is not Role.RHS:
        return max(rows, columns), max(rows, columns)
    return max(rows, wanted.size or 0), columns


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
