"""A grid as a dense matrix, a diagonal or a list of nodes. A misfit raises ValueError."""

import re
from math import prod

import numpy as np
from scipy import sparse

from spec.arguments import Floats, Indices
from spec.formats import headings
from spec.formats.dialects import Line
from spec.formats.grids import Grid
from spec.formats.readings import Reading, Role, Wanted
from spec.formats.structure import Structure
from spec.formats.text import MAX_COLUMNS
from spec.proof.matrix.given import Array

NODE_NAMES = re.compile(r"(?i)(node|dof|vertex|fixed|dirichlet|boundary)s?[ _]?(id|index|no)?|id")
SHOWN = 5  # nodes


def dense(grid: Grid, wanted: Wanted) -> list[Reading]:
    """Rows of a matrix; or for a mass, perhaps its diagonal."""
    if headings.names_triplets(grid.names) and "dense" not in wanted.words:
        raise ValueError("the heading names a row and a column, but the lines are not triplets")
    numbers = grid.numbers
    _require_declared(grid)
    grid.require_order()
    rows, columns = numbers.shape
    if wanted.role is Role.MASS and 1 in numbers.shape and numbers.size == wanted.size:
        return [grid.reading(numbers, "the diagonal", "dense")]
    if wanted.role is Role.MASS and columns == 1 and numbers[0, 0] == rows - 1 == wanted.size:
        return [grid.reading(numbers[1:], "the diagonal, after its length", "dense")]
    has_digits_above = any(re.search(r"\d", line) for line in grid.structure.left_out)
    if numbers.size == 1 and (has_digits_above or "heading" in grid.words):
        raise ValueError("one number is left, below a line that may be damaged data")
    if wanted.role is Role.MASS and 1 in numbers.shape and wanted.size is not None:
        raise ValueError(
            f"as a diagonal it has {numbers.size:,} entries, for {wanted.size:,} nodes"
        )
    if wanted.role is not Role.RHS and rows != columns:
        raise ValueError(f"the matrix is not square: its shape is {numbers.shape}")
    if wanted.size not in (None, rows):
        raise ValueError(f"it has {rows:,} rows, and the matrix has {wanted.size:,}")
    is_doubtful = wanted.size is None and rows != columns
    return [grid.reading(numbers, "dense rows", "dense", is_weak=is_doubtful)]


def _require_declared(grid: Grid) -> None:
    sizes = grid.structure.size_line
    shape = grid.numbers.shape
    if sizes and tuple(sizes) not in (shape, shape[:1], (prod(shape),)):
        line = " ".join(map(str, sizes))
        raise ValueError(f"the first line, '{line}', is no row of the rest, nor its size, {shape}")


def nodes(grid: Grid, wanted: Wanted) -> list[Reading]:
    """Node numbers, or a 0 or 1 for each node. A reading's value is the distinct nodes, from 0."""
    _require_declared(grid)
    rows, columns = grid.numbers.shape
    named = [place for place, name in enumerate(grid.names) if NODE_NAMES.fullmatch(name)]
    are_distinct = len(np.unique(grid.numbers)) == grid.numbers.size
    if 1 in (rows, columns) and not (columns > 1 and named):
        options = _with_and_without_count(grid.numbers.ravel(), grid)
    elif len(named) == 1:
        options = [(grid.numbers[:, named[0]], "nodes")]
    elif columns > 3 and are_distinct and "first-column" not in wanted.words:
        options = [(grid.numbers.ravel(), "nodes")]
    else:  # a list in lines, or nodes beside their values
        options = [(grid.numbers.ravel(), "nodes"), (grid.numbers[:, 0], "first-column")]
    found = []
    objections = []
    for values, word in options:
        try:
            found += _node_readings(grid, values, word, wanted)
        except ValueError as error:
            objections.append(error)
    if not found:
        raise objections[0]
    return found


def _with_and_without_count(values: Floats, grid: Grid) -> list[tuple[Floats, str]]:
    """A list; and if it is sorted but for a first number that counts the rest, that rest."""
    rest = values[1:]
    is_count = len(rest) > 1 and values[0] == len(rest) >= rest[0] and (np.diff(rest) > 0).all()
    if is_count and grid.structure.first.text and not grid.structure.size_line:
        return [(values, "nodes"), (rest, "count-line")]
    return [(values, "nodes")]


def nodes_in(array: Array, wanted: Wanted) -> list[Reading]:
    """The same for an array that a file with no titles holds."""
    if array.dtype.kind == "c" or prod(array.shape) > MAX_COLUMNS:
        raise ValueError(f"an array of {array.dtype} with shape {array.shape} is no list of nodes")
    values = array.toarray() if isinstance(array, sparse.sparray) else np.asarray(array)
    numbers = values.astype(float).reshape(len(values) if values.ndim and values.size else 1, -1)
    no_titles = Structure(Line(1, 0, ""), numbers.shape[1], has_names=False, labels=["0"])
    if array.dtype.kind == "b" and array.size != wanted.size:
        raise ValueError(f"the mask has {array.size:,} entries, for {wanted.size:,} nodes")
    return nodes(Grid(numbers, no_titles, [], frozenset(), ()), wanted)


def _node_readings(grid: Grid, values: Floats, word: str, wanted: Wanted) -> list[Reading]:
    if not (np.isfinite(values) & (values == np.floor(values))).all():
        raise ValueError("the nodes must be whole numbers")
    found = []
    is_binary = set(values.tolist()) <= {0, 1}
    if is_binary and len(values) == wanted.size:
        grid.require_order()
        marked = np.flatnonzero(values)
        found.append(grid.reading(marked, f"a mask of {_listed(marked)}", "mask"))
    is_list = not is_binary or len(values) <= 2 or "nodes" in wanted.words
    if is_list and ("heading" not in grid.words or "heading" in wanted.words):
        listed = _from_zero(values, wanted)
        if len(listed) != wanted.size or not found:
            is_all = len(listed) == wanted.size
            found.append(grid.reading(listed, f"a list of {_listed(listed)}", word, is_weak=is_all))
    if not found:
        count = f"{len(values):,} zeros and ones"
        raise ValueError(
            f"it has {count}, but a mask has one for each of the {wanted.size:,} nodes"
        )
    return found


def _from_zero(values: Floats, wanted: Wanted) -> Indices:
    base = 1 if wanted.one_based else 0
    last = (wanted.size or 2**53) - 1 + base
    outside = values[(values < base) | (values > last)]
    if len(outside):
        hint = ""
        if not wanted.one_based and outside.max() == last + 1 and values.min() > 0:
            hint = "; if they count from 1, say --one-based"
        raise ValueError(
            f"it has the node {outside[0]:.0f}, but nodes count from {base} to {last}{hint}"
        )
    return np.unique(values).astype(np.intp) - base


def _listed(found: Indices) -> str:
    first = [str(node) for node in found[:SHOWN]]
    if len(found) > SHOWN:
        first.append("...")
    return f"{len(found):,} nodes, counting from 0: {', '.join(first) or 'none'}"
