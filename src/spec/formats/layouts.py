"""A grid as a dense matrix or a diagonal. A misfit raises ValueError."""

import re
from dataclasses import replace

import numpy as np

from spec.formats import frames, headings
from spec.formats.grids import Grid, counts_up
from spec.formats.readings import Doubt, Reading, Role, Wanted


def dense(grid: Grid, wanted: Wanted) -> list[Reading]:
    """Rows of a matrix; or for a mass, perhaps its diagonal."""
    if headings.names_triplets(grid.names) and "dense" not in wanted.words:
        raise ValueError("the heading names a row and a column, but the lines are not triplets")
    numbers = grid.numbers
    grid.require_declared_size()
    if wanted.role is not Role.MASS or _beside_every_node(grid, wanted) is None:
        grid.require_order()
    rows, columns = numbers.shape
    as_diagonal = _diagonal(grid, wanted) if wanted.role is Role.MASS else None
    if as_diagonal is not None:
        return [as_diagonal]
    has_digits_above = any(re.search(r"\d", line) for line in grid.structure.left_out)
    if numbers.size == 1 and (has_digits_above or "heading" in grid.words):
        raise ValueError("one number is left, below a line that may be damaged data")
    if wanted.role is Role.MASS and 1 in numbers.shape and wanted.size is not None:
        raise ValueError(
            f"as a diagonal it has {numbers.size:,} entries, for {wanted.size:,} nodes"
        )
    if wanted.role is Role.MASS and rows != columns and frames.node_columns(grid.names):
        raise ValueError(
            "a table of nodes and masses needs one row for each node, and one mass in it"
        )
    if wanted.role is not Role.RHS and rows != columns:
        raise ValueError(f"the matrix is not square: its shape is {numbers.shape}")
    if wanted.size not in (None, rows):
        raise ValueError(f"it has {rows:,} rows, and the matrix has {wanted.size:,}")
    is_doubtful = wanted.size is None and rows != columns
    is_doubtful |= _is_half_of_a_square(grid)
    return [grid.reading(numbers, "dense rows", "dense", is_weak=is_doubtful)]


def _diagonal(grid: Grid, wanted: Wanted) -> Reading | None:
    """The grid as a mass for each node, if it has such a form."""
    numbers = grid.numbers
    rows, columns = numbers.shape
    _require_masses(grid, wanted)
    others = _beside_every_node(grid, wanted)
    beside_the_nodes = "the diagonal, beside the nodes' numbers"
    if (others is not None and columns == 1) or _has_empty_column(grid):
        raise ValueError("it has the nodes' numbers, and no column of masses")
    if others is not None and columns == 2:
        return grid.reading(others.numbers, beside_the_nodes, "dense")
    if 1 in numbers.shape and numbers.size == wanted.size:
        return grid.reading(numbers, "the diagonal", "dense")
    if rows == wanted.size and _has_index_and_nodes(grid):
        return grid.reading(numbers[:, 1:], beside_the_nodes, "dense")
    if columns == 1 and numbers[0, 0] == rows - 1 == wanted.size:
        return grid.reading(numbers[1:], "the diagonal, after its length", "dense")
    return None


def _require_masses(grid: Grid, wanted: Wanted) -> None:
    """Raise if the two columns may be an index and the nodes, beside an empty one for the masses.

    Between spaces, neither that column nor the index's empty name could be seen.
    """
    table = grid.numbers if grid.labels is None else np.column_stack([grid.labels, grid.numbers])
    if table.shape[1] != 2 or not frames.node_columns(grid.structure.heading):
        return
    first, second = table.T
    is_spaced = re.search(r"[,;|\t]", grid.structure.first.text) is None
    may_be_an_index = counts_up(first) and first[0] <= second.min()
    may_lack_masses = is_spaced and may_be_an_index and frames.has_every_node(second, wanted.size)
    if may_lack_masses and "dense" not in wanted.words:
        raise Doubt(
            "the table is ambiguous: it reads as nodes and their masses, or as an index and the "
            "nodes beside an empty column. If it has the masses, say --format mass:dense"
        )


def _has_empty_column(grid: Grid) -> bool:
    above = grid.structure.left_out
    return bool(above) and frames.has_empty_column(above[-1], grid.structure.width, grid.numbers)


def _beside_every_node(grid: Grid, wanted: Wanted) -> Grid | None:
    """The other columns, if the heading names one for the nodes, and that has each once.

    Its rows are then put in the order of the nodes.
    """
    places = frames.node_columns(grid.names)
    if len(places) != 1 or len(grid.numbers) != wanted.size:
        return None
    [place] = places
    listed = grid.numbers[:, place]
    if not frames.has_every_node(listed, wanted.size):
        return None
    in_order = grid.numbers[np.argsort(listed)]
    other_names = grid.names[:place] + grid.names[place + 1 :]
    return replace(grid, numbers=np.delete(in_order, place, axis=1), names=other_names)


def _has_index_and_nodes(grid: Grid) -> bool:
    """Whether a column of values follows one of nodes, below a heading and beside an index."""
    rows, columns = grid.numbers.shape
    has_index = grid.labels is not None or grid.structure.has_names
    has_heading = bool(grid.names) and not headings.names_triplets(grid.structure.heading)
    return has_index and has_heading and rows > columns == 2 and counts_up(grid.numbers[:, 0])


def _is_half_of_a_square(grid: Grid) -> bool:
    """Whether it is a 2 x 2 table without its first column, which counts up by chance."""
    return grid.labels is not None and grid.numbers.shape == (2, 1) and not grid.names
