"""A grid as a dense matrix or a diagonal. A misfit raises ValueError."""

import numpy as np

from spec.formats import cells, names
from spec.formats.grids import Grid, counts_up, has_every_node
from spec.formats.readings import Misfit, Reading, Role, Wanted


def dense(grid: Grid, wanted: Wanted) -> list[Reading]:
    """Rows of a matrix; or for a mass, perhaps its diagonal."""
    if names.are_of_triplets(grid.names) and "dense" not in wanted.words:
        raise ValueError("the heading names a row and a column, but the lines are not triplets")
    grid.require_declared_size()
    if wanted.role is Role.MASS and (diagonal := _diagonal(grid, wanted)):
        return [diagonal]
    grid.require_order()
    rows, columns = grid.numbers.shape
    has_digits_above = any(map(cells.DIGIT.search, grid.structure.left_out))
    if rows == columns == 1 and (has_digits_above or "heading" in grid.words):
        raise ValueError("one number is left, below a line that may be damaged data")
    if wanted.role is not Role.RHS and rows != columns:
        raise ValueError(f"the matrix is not square: its shape is {(rows, columns)}")
    if wanted.size not in (None, rows):
        raise ValueError(f"it has {rows:,} rows, and the matrix has {wanted.size:,}")
    is_half_of_a_square = grid.labels is not None and (rows, columns) == (2, 1) and not grid.names
    return [grid.weak_if(is_half_of_a_square).reading(grid.numbers, "dense rows", "dense")]


def _diagonal(grid: Grid, wanted: Wanted) -> Reading | None:
    """The grid as a mass for each node; or None, if it has too many columns for that."""
    numbers = grid.numbers
    rows, columns = numbers.shape
    _require_masses(grid, wanted)
    named = names.node_columns(grid.names)
    beside_the_nodes = "the diagonal, beside the nodes' numbers"
    if columns == 2 and len(named) == 1 and has_every_node(numbers[:, named[0]], wanted.size):
        masses = np.delete(numbers, named, axis=1)[np.argsort(numbers[:, named[0]])]
        return grid.reading(masses, beside_the_nodes, "dense")
    grid.require_order()
    if 1 in (rows, columns):
        if columns == 1 and numbers[0, 0] == rows - 1 == wanted.size:
            return grid.reading(numbers[1:], "the diagonal, after its length", "dense")
        if numbers.size != wanted.size:
            count = f"{numbers.size:,} entries, for {wanted.size:,} nodes"
            raise ValueError(f"as a diagonal it has {count}")
        return grid.reading(numbers, "the diagonal", "dense")
    has_index = grid.labels is not None or grid.structure.has_label
    has_heading = grid.names and not names.are_of_triplets(grid.structure.heading)
    has_a_pair_for_each_node = columns == 2 and rows == wanted.size and rows > 2
    if has_index and has_heading and has_a_pair_for_each_node and counts_up(numbers[:, 0]):
        return grid.reading(numbers[:, 1:], beside_the_nodes, "dense")
    if named and rows != columns:
        raise ValueError("a table of nodes and masses needs one row for each node, and one mass")
    return None


def _require_masses(grid: Grid, wanted: Wanted) -> None:
    """Raise if every column only numbers the nodes, and the heading does not speak against that."""
    table = grid.numbers if grid.labels is None else np.column_stack([grid.labels, grid.numbers])
    if not all(has_every_node(column, wanted.size) for column in table.T):
        return
    title = grid.structure.last_title
    numbering = names.node_columns(title) + names.places(names.INDEX, title[:-1])
    is_headed_as_nodes = len(grid.names) == 1 and names.node_columns(grid.names)
    if is_headed_as_nodes or grid.structure.width <= len(numbering) < len(title):
        raise ValueError("it has the nodes' numbers, and no column of masses")
    # Between spaces, neither an empty column nor the index's empty name can be seen.
    is_spaced = grid.structure.delimiter == cells.SPACES and table.shape[1] == 2
    may_be_an_index = counts_up(table[:, 0]) and table[0, 0] <= table[:, -1].min()
    is_named = names.node_columns(grid.structure.heading)
    if is_spaced and may_be_an_index and is_named and "dense" not in wanted.words:
        raise Misfit(
            "the table is ambiguous: it reads as nodes and their masses, or as an index and the "
            "nodes beside an empty column. If it has the masses, say --format mass:dense"
        )
