"""A grid as a set of nodes, by a list or by a mask. A misfit raises ValueError."""

import re
from dataclasses import replace
from functools import partial
from math import prod

import numpy as np
from scipy import sparse

from spec.basics.arguments import Floats, Indices
from spec.formats import entries, names
from spec.formats.grids import Grid, has_every_node, untitled
from spec.formats.readings import Reading, Wanted, choose, fitting, with_rivals
from spec.proof.matrix.given import Array

BY_CHANCE = 4  # nodes, which may well be in order and follow their own count by chance
SHOWN = 5  # nodes


def in_array(array: Array, wanted: Wanted, how: str) -> Reading:
    """The nodes that an `array` lists or marks. It came about as `how` says."""
    size = prod(array.shape)
    if array.dtype.kind == "c" or size > entries.MAX_COLUMNS:
        raise ValueError(f"an array of {array.dtype} with shape {array.shape} is no list of nodes")
    if array.dtype.kind == "b" and size not in (0, wanted.size):
        raise ValueError(f"the mask has {size:,} entries, for {wanted.size:,} nodes")
    values = sparse.coo_array(array).toarray() if sparse.issparse(array) else np.asarray(array)
    numbers = np.reshape(values, (len(values) if values.ndim and size else 1, -1 if size else 0))
    reading = choose(readings(untitled(numbers.astype(float)), wanted), wanted)
    return replace(reading, how=f"{how}, {reading.how}")


def readings(grid: Grid, wanted: Wanted) -> list[Reading]:
    """Node numbers, or a 0 or 1 for each node. A reading's value is the distinct nodes, from 0."""
    grid.require_declared_size()
    _require_the_fixed_nodes(grid)
    by_column = {place: _by_marks(grid, place, wanted) for place in _marks(grid, wanted)}
    masks = {place: found for place, found in by_column.items() if found}
    if grid.names and len({tuple(found[0].value) for found in masks.values()}) > 1:
        both = " and ".join(repr(grid.names[place]) for place in masks)
        raise ValueError(f"the columns {both} mark other nodes: keep just the fixed ones' column")
    if masks:
        return [reading for found in masks.values() for reading in found]
    return fitting(partial(_of_values, *option, wanted) for option in _lists(grid))


def _require_the_fixed_nodes(grid: Grid) -> None:
    """Raise if the heading says that the table does not show which nodes are fixed."""
    title = grid.structure.last_title
    if title and (names.node_columns(title) or names.INDEX.fullmatch(title[0])):
        for name in title[grid.structure.width :]:
            if names.FLAG.fullmatch(name) or names.FREE.fullmatch(name):
                raise ValueError(f"the column {name!r} is empty, so it marks no node")
    heading = grid.names or [line.strip('#% "') for line in grid.structure.above[-1:]]
    if not names.places(names.FLAG, heading):
        for name in heading:
            names.refuse_free(f"the heading {name!r}", name)


def _marks(grid: Grid, wanted: Wanted) -> list[int]:
    """The columns of 0 and 1 that may mark the fixed nodes, by the best sign that any has."""
    rows, width = grid.numbers.shape
    named = names.node_columns(grid.names)
    truths = [width + place for place in grid.structure.truths]
    is_a_vector = (width == 1 and grid.labels is None) or (rows == 1 and not named and not truths)
    if len(named) > 1 or is_a_vector or (width > 2 and not grid.names):
        return []
    others = [place for place in range(width) if place not in named]
    binary = [place for place in others if np.isin(grid.numbers[:, place], (0, 1)).all()]
    flags = names.places(names.FLAG, grid.names)
    if named and flags and not set(flags) & set(binary) and "nodes" not in wanted.words:
        raise ValueError(
            f"the column {grid.names[flags[0]]!r} is headed as a flag, but has more than 0 and 1. "
            "If those are boundary values, and each node of the table is fixed, say "
            "--format fixed:nodes"
        )
    for signs in (flags, names.places(names.FLAG_OR_VALUE, grid.names), truths):
        if found := [place for place in binary if place in signs]:
            return found
    if width <= 2:
        return binary
    denied = names.places(names.NOT_NODES, grid.names)
    return [place for place in binary if named and place not in denied]


def _by_marks(grid: Grid, place: int, wanted: Wanted) -> list[Reading]:
    """The mask in the column at this `place`; or none, if that may as well hold boundary values."""
    rows, width = grid.numbers.shape
    marks = grid.numbers[:, place]
    named = names.node_columns(grid.names)
    beside = [grid.numbers[:, other] for other in named or range(width) if other != place]
    name = grid.names[place] if grid.names else ""
    is_flag = bool(names.FLAG.fullmatch(name)) or place - width in grid.structure.truths
    index = [] if grid.labels is None else [grid.labels]
    for listed in beside or index:
        if has_every_node(listed, wanted.size) and (rows > 2 or named or is_flag or not beside):
            return [_as_mask(grid, marks[np.argsort(listed)])]
    if is_flag and not named and rows == wanted.size:
        grid.require_order()
        return [_as_mask(grid, marks)]
    may_be_flag = named and names.FLAG_OR_VALUE.fullmatch(name) and marks.any()
    if len(beside) != 1 or "nodes" in wanted.words or not (is_flag or may_be_flag):
        return []
    [listed] = beside
    _require_whole(listed)
    both = np.intersect1d(listed[marks == 1], listed[marks == 0])
    if len(both):
        raise ValueError(f"the node {both[0]:.0f} is both True and False")
    as_mask = _numbered(grid.also("mask"), listed, listed[marks == 1], wanted)
    return as_mask if is_flag else as_mask + _numbered(grid.also("nodes"), listed, listed, wanted)


def _lists(grid: Grid) -> list[tuple[Grid, str, Floats]]:
    """Which of the numbers may be the nodes, each with its view and the word that picks it."""
    numbers = grid.numbers
    values = numbers.ravel()
    named = _likely_columns(grid.names)
    if len(named) == 1 and numbers.shape[1] > 1:
        return [(grid, "nodes", numbers[:, named[0]])]
    if 1 not in numbers.shape:
        stems = {re.sub(r"(?i)[ _]?(\d++|[a-dij])$", "", grid.names[place]) for place in named}
        first, *others = (set(column.tolist()) for column in numbers.T)
        are_few = any(other <= {0, 1} or 2 * len(other) <= len(numbers) for other in others)
        has_values = len(first) == len(numbers) and are_few  # as Dirichlet data have
        is_likely = has_values or len(stems) > 1 or names.places(names.NOT_NODES, grid.names)
        return [
            (grid, "nodes", values),
            (grid.weak_if(not is_likely), "first-column", numbers[:, 0]),
        ]
    rest = values[1:]
    is_count = len(rest) > 1 and values[0] == len(rest) >= rest[0] and (np.diff(rest) > 0).all()
    if is_count and grid.structure.first.text and not grid.structure.size_line:
        is_by_chance = len(rest) <= BY_CHANCE or bool(grid.names)
        return [(grid, "nodes", values), (grid.weak_if(is_by_chance), "count-line", rest)]
    return [(grid, "nodes", values)]


def _likely_columns(heading: list[str]) -> list[int]:
    """The columns whose names suggest nodes best; or else all but those whose names deny it."""
    for pattern in (names.NODES, names.LIKELY_NODES, names.PERHAPS_NODES):
        if found := names.places(pattern, heading):
            return found
    denied = names.places(names.NOT_NODES, heading)
    return [place for place in range(len(heading)) if denied and place not in denied]


def _of_values(grid: Grid, word: str, values: Floats, wanted: Wanted) -> list[Reading]:
    """These `values` as a mask, and as a list that the `word` picks; whichever they may be."""
    _require_whole(values)
    is_binary = np.isin(values, (0, 1)).all()
    masks = []
    if is_binary and len(values) == wanted.size:
        grid.require_order()
        masks.append(_as_mask(grid, values))
    may_be_list = not is_binary or len(values) <= 2 or "nodes" in wanted.words
    if "heading" in grid.words and "heading" not in wanted.words and _carries_on(grid, wanted):
        return masks
    if not (may_be_list or masks):
        mask = f"a mask has one for each of the {wanted.size:,} nodes"
        raise ValueError(f"it has {len(values):,} zeros and ones, but {mask}")
    lists = _numbered(grid.also(word), values, values, wanted) if may_be_list else []
    if lists and len(lists[0].value) == wanted.size:  # which would leave no unknown
        return masks or [replace(of_all, is_weak=True) for of_all in lists]
    return masks + [with_rivals(found, _headed(grid, word, wanted), wanted) for found in lists]


def _carries_on(grid: Grid, wanted: Wanted) -> bool:
    """Whether the rows are like the 0, 1, ... above them, which is then hardly a heading."""
    one_counts_up = (np.diff(grid.numbers, axis=1) == 1).all(axis=1).any()
    all_rise = (np.diff(grid.numbers.ravel(), prepend=grid.numbers.shape[1] - 1) > 0).all()
    index = grid.numbers[:, 0] if grid.labels is None else grid.labels
    return bool(one_counts_up or all_rise or has_every_node(np.append(0, index), wanted.size))


def _headed(grid: Grid, word: str, wanted: Wanted) -> list[Reading]:
    """The list below a first line of 0, or 0,1 and so on, which may be the heading of pandas."""
    first_line = re.findall(r'[^\s,;|"]++', grid.structure.first.text)
    is_numbering = first_line == list(map(str, range(grid.structure.width)))
    is_plain_list = word == "nodes" and "no-heading" in grid.words and grid.labels is None
    is_open = not grid.structure.left_out and not {"heading", "no-heading"} & wanted.words
    if not (is_numbering and is_plain_list and is_open):
        return []
    below = grid.numbers[1:].ravel()
    headed = replace(grid, words=grid.words - {"no-heading"})
    view = headed.also("heading", "nodes", without="a row that numbers the columns")
    return _numbered(view, below, below, wanted)


def _require_whole(values: Floats) -> None:
    if not (np.isfinite(values) & (values == np.floor(values))).all():
        raise ValueError("the nodes must be whole numbers")


def _as_mask(grid: Grid, marks: Floats) -> Reading:
    """The nodes with the mark 1. A mask is as either numbering says."""
    marked = np.flatnonzero(marks)
    return grid.reading(marked, f"a mask of {_in_words(marked)}", "mask", "from-0", "from-1")


def _numbered(grid: Grid, named: Floats, fixed: Floats, wanted: Wanted) -> list[Reading]:
    """The `fixed` ones among the `named` nodes, in each numbering that those may be in.

    Unless some file of the question counts from 1, that numbering is only a rival.
    """
    found = []
    for base in _bases(named, wanted):
        nodes = np.unique(fixed).astype(np.intp) - base
        how = f"a {'mask' if 'mask' in grid.words else 'list'} of {_in_words(nodes)}"
        found.append(grid.reading(nodes, how + " (the file counts from 1)" * base, f"from-{base}"))
    return found if wanted.base == 1 else [with_rivals(found[0], found[1:], wanted)]


def _bases(named: Floats, wanted: Wanted) -> list[int]:
    """Those of 0 and 1 that the `named` nodes may count from, by the options and the files."""
    count = wanted.size or 2**53
    if wanted.one_based or "from-1" in wanted.words:
        allowed = [1]
    else:
        allowed = [0] if "from-0" in wanted.words or wanted.base == 0 else [0, 1]
    outside = {base: named[(named < base) | (named >= count + base)] for base in (0, 1)}
    first = allowed[0]
    possible = [base for base in allowed if not len(outside[base])]
    if first in possible or (possible and wanted.base == 1):
        return possible
    hint = "; if they count from 1, say --one-based" if not len(outside[1]) else ""
    raise ValueError(
        f"it has the node {outside[first][0]:.0f}, "
        f"but nodes count from {first} to {count - 1 + first}{hint}"
    )


def _in_words(found: Indices) -> str:
    first = ", ".join(map(str, found[:SHOWN])) + ", ..." * (len(found) > SHOWN)
    return f"{len(found):,} nodes, counting from 0: {first or 'none'}"
