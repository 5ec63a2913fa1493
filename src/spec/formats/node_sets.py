"""A grid as a set of nodes, by a list or by a mask. A misfit raises ValueError."""

import re
from dataclasses import replace
from math import prod
from typing import NoReturn

import numpy as np
from scipy import sparse

from spec.basics.arguments import Floats, Indices
from spec.formats import frames
from spec.formats.grids import Grid, counts_up, untitled
from spec.formats.readings import Reading, Wanted, choose, rival
from spec.formats.text import MAX_COLUMNS
from spec.proof.matrix.given import Array

# Names of the column of nodes. The first pattern that any name has counts.
NODE_HINTS = (
    frames.NODE_NAMES,
    re.compile(r"(?i)(?!.*(value|type)).*(node|dof|vertex).*"),
    re.compile(r"(?i)(fixed|dirichlet)s?[ _]?(id|index|no)?|boundary[ _]?(index)?|id"),
)
NOT_NODES = re.compile(r"(?i).*(marker|tag|value|type|side|component|(boundary|bc)[ _]?id)|[xyz]")
BY_CHANCE = 4  # nodes, which may well be in order and follow their own count by chance
SHOWN = 5  # nodes
ANY_NUMBERING = ("from-0", "from-1")  # the words that hold of a mask, which needs neither


def nodes(grid: Grid, wanted: Wanted) -> list[Reading]:
    """Node numbers, or a 0 or 1 for each node. A reading's value is the distinct nodes, from 0."""
    grid.require_declared_size()
    flagged = frames.flagged_heading(grid.structure.above, grid.numbers.shape[1])
    headed = replace(grid, names=flagged or grid.names)
    _refuse_free_nodes_and_empty_flags(headed)
    as_mask = _by_its_flag(headed, wanted) or _mask_by_nodes(grid, wanted)
    if as_mask:
        return as_mask
    found = []
    objections = []
    for values, word, is_weak in _node_options(grid):
        try:
            found += _node_readings(
                replace(grid, is_weak=grid.is_weak or is_weak), values, word, wanted
            )
        except ValueError as error:
            objections.append(error)
    if not found:
        raise objections[0]
    return [_with_a_headed_rival(reading, grid, wanted) for reading in found]


def _with_a_headed_rival(reading: Reading, grid: Grid, wanted: Wanted) -> Reading:
    """A list's first line, if it is 0 or 0,1 and so on, may be the heading that pandas writes."""
    structure = grid.structure
    first_line = re.split(r"[\s,;|]++", structure.first.text.replace('"', "").strip())
    is_numbering = first_line == list(map(str, range(structure.width))) and not structure.left_out
    is_open = not {"heading", "no-heading"} & wanted.words
    is_plain_list = {"nodes", "no-heading"} <= reading.words and grid.labels is None
    if not (is_numbering and is_open and is_plain_list):
        return reading
    below = grid.numbers[1:].ravel()
    left_out = ("a row that numbers the columns",)
    headed = replace(grid, words=grid.words ^ {"heading", "no-heading"}, left_out=left_out)
    others = _numbered(headed, below, below, "nodes", wanted)
    rivals = (rival(reading, other, wanted) for other in others)
    return replace(reading, rivals=(*reading.rivals, *rivals))


def _refuse_free_nodes_and_empty_flags(grid: Grid) -> None:
    """Raise if the heading says that the table does not show which nodes are fixed."""
    structure = grid.structure
    heading = structure.left_out[-1] if structure.left_out else ""
    if name := frames.empty_flag(heading, structure.width):
        raise ValueError(f"the column {name!r} is empty, so it marks no node")
    last_line = [line.strip('#% "') for line in structure.above[-1:]]
    names = frames.flagged_heading(structure.above, structure.width) or grid.names or last_line
    if not _named(names, frames.FLAG_NAMES):
        for place in _named(names, frames.FREE_NAMES):
            refuse_as_free(f"the heading {names[place]!r}")


def refuse_as_free(subject: str) -> NoReturn:
    """Raise, as the name in the `subject` is one for the nodes that are not fixed."""
    raise ValueError(
        f"{subject} is one for the free nodes, and the fixed ones are wanted. Give those; "
        "or if these are the fixed nodes, call them 'fixed'"
    )


def _named(names: list[str], pattern: re.Pattern[str]) -> list[int]:
    return [place for place, name in enumerate(names) if pattern.fullmatch(name)]


def _by_its_flag(grid: Grid, wanted: Wanted) -> list[Reading]:
    """The readings of a table with a column that is headed as a flag, beside some others.

    Below a heading such as `dirichlet`, zeros and ones may also be boundary values.
    """
    flags = _named(grid.names, frames.FLAG_NAMES)
    columns = flags or _named(grid.names, frames.FLAG_OR_VALUE_NAMES)
    named = [place for place in frames.node_columns(grid.names) if place not in columns]
    if not columns or len(grid.names) < 2 or len(named) > 1:
        return []
    if not named:
        return _by_rows(grid, flags, wanted)
    listed = grid.numbers[:, named[0]]
    masks = [
        _marked_in(grid, listed, column, wanted)
        for column in columns
        if np.isin(grid.numbers[:, column], (0, 1)).all()
    ]
    is_whole = frames.has_every_node(listed, wanted.size)
    if "nodes" in wanted.words and not is_whole:
        return []
    if flags and not masks:
        raise ValueError(
            f"the column {grid.names[flags[0]]!r} is headed as a flag, but has more than 0 and 1. "
            "If those are boundary values, and each node of the table is fixed, say "
            "--format fixed:nodes"
        )
    if len({tuple(readings[0].value) for readings in masks}) > 1:
        raise ValueError(
            f"{_both(grid, columns)} mark other nodes: keep just the fixed ones' column"
        )
    if flags or is_whole or _is_of_truths(grid, columns[0]):
        return masks[0] if masks else []
    if not masks or len(masks[0][0].value) == 0:  # zeros alone are boundary values
        return []
    return [*masks[0], *_node_readings(grid, listed, "nodes", wanted)]


def _by_rows(grid: Grid, flags: list[int], wanted: Wanted) -> list[Reading]:
    """With no column of nodes, the one flag that has a 0 or a 1 for each node, if there is such."""
    if len(flags) != 1 or len(grid.numbers) != wanted.size:
        return []
    marks = grid.numbers[:, flags[0]]
    has_nodes = any(frames.has_every_node(column, wanted.size) for column in grid.numbers.T)
    return [_as_mask(grid, marks)] if np.isin(marks, (0, 1)).all() and not has_nodes else []


def _marked_in(grid: Grid, listed: Floats, column: int, wanted: Wanted) -> list[Reading]:
    """The mask in this `column`, by the `listed` nodes. Unless they are all, they are as a list."""
    marks = grid.numbers[:, column]
    if frames.has_every_node(listed, wanted.size):
        marked = np.flatnonzero(marks[np.argsort(listed)])
        return [grid.reading(marked, f"a mask of {_listed(marked)}", "mask", *ANY_NUMBERING)]
    _require_whole(listed)
    both = np.intersect1d(listed[marks == 1], listed[marks == 0])
    if len(both):
        raise ValueError(f"the node {both[0]:.0f} is both True and False")
    return _numbered(grid, listed, listed[marks == 1], "mask", wanted)


def _both(grid: Grid, columns: list[int]) -> str:
    return "the columns " + " and ".join(repr(grid.names[place]) for place in columns)


def _mask_by_nodes(grid: Grid, wanted: Wanted) -> list[Reading]:
    """The nodes that are marked in a table of them, if its marks can only be a mask.

    So they are if they are True and False; or if they are 0 and 1, and every node has one.
    A shorter table of 0 and 1 may be of nodes and their boundary values.
    """
    for listed, column in _nodes_and_marks(grid):
        is_whole = frames.has_every_node(listed, wanted.size)
        has_truths = _is_of_truths(grid, column) and listed is not grid.labels
        is_flagged = grid.names and frames.FLAG_NAMES.fullmatch(grid.names[column])
        is_a_mask = is_whole or has_truths or (is_flagged and listed is not grid.labels)
        if is_a_mask and np.isin(grid.numbers[:, column], (0, 1)).all():
            return _marked_in(grid, listed, column, wanted)
    return []


def _nodes_and_marks(grid: Grid) -> list[tuple[Floats, int]]:
    """Each column that may number the nodes, with the place of the one that would mark them."""
    width = grid.numbers.shape[1]
    named = frames.node_columns(grid.names)
    if len(named) == 1:
        others = [place for place in range(width) if place not in named]
        if len(others) > 1:
            hinted = _named_columns([grid.names[place] for place in others])
            of_truths = [place for place in others if _is_of_truths(grid, place)]
            others = [others[hinted[0]]] if len(hinted) == 1 else of_truths
            if len(others) > 1:
                raise ValueError(
                    f"each of {_both(grid, others)} may mark the fixed nodes: keep one"
                )
        return [(grid.numbers[:, named[0]], others[0])] if len(others) == 1 else []
    if width == 1 and grid.labels is not None:
        return [(grid.labels, 0)]
    if width == 2 and (len(grid.numbers) > 2 or grid.structure.truths) and not named:
        return [(grid.numbers[:, i], 1 - i) for i in (0, 1) if not _is_of_truths(grid, i)]
    return []


def _is_of_truths(grid: Grid, column: int) -> bool:
    return column - grid.numbers.shape[1] in grid.structure.truths


def _node_options(grid: Grid) -> list[tuple[Floats, str, bool]]:
    """Which numbers may be the nodes, the word for that, and whether the file speaks against it."""
    numbers = grid.numbers
    rows, columns = numbers.shape
    named = _named_columns(grid.names) if columns > 1 else []
    if len(named) == 1:
        return [(numbers[:, named[0]], "nodes", False)]
    if 1 in (rows, columns):
        return _with_and_without_count(numbers.ravel(), grid)
    names_differ = len({re.sub(r"(?i)[ _]?(\d++|[a-dij])$", "", grid.names[i]) for i in named}) > 1
    has_markers = any(map(NOT_NODES.fullmatch, grid.names))
    is_doubtful = names_differ or has_markers or _has_values_beside_nodes(numbers)
    return [(numbers.ravel(), "nodes", False), (numbers[:, 0], "first-column", not is_doubtful)]


def _named_columns(names: list[str]) -> list[int]:
    """The columns whose `names` suggest nodes; or else all but those whose names deny it."""
    for hint in NODE_HINTS:
        places = [place for place, name in enumerate(names) if hint.fullmatch(name)]
        if places:
            return places
    others = [place for place, name in enumerate(names) if not NOT_NODES.fullmatch(name)]
    return others if len(others) < len(names) else []


def _has_values_beside_nodes(numbers: Floats) -> bool:
    """Whether the first column has no repeat, and another has few values, as Dirichlet data do."""
    first, *others = (set(column.tolist()) for column in numbers.T)
    are_few = (values <= {0, 1} or 2 * len(values) <= len(numbers) for values in others)
    return len(first) == len(numbers) and any(are_few)


def _with_and_without_count(values: Floats, grid: Grid) -> list[tuple[Floats, str, bool]]:
    """A list; and if it is sorted but for a first number that counts the rest, that rest."""
    rest = values[1:]
    is_count = len(rest) > 1 and values[0] == len(rest) >= rest[0] and (np.diff(rest) > 0).all()
    if is_count and grid.structure.first.text and not grid.structure.size_line:
        is_by_chance = len(rest) <= BY_CHANCE or bool(grid.names)
        return [(values, "nodes", False), (rest, "count-line", is_by_chance)]
    return [(values, "nodes", False)]


def chosen_nodes(values: Array, wanted: Wanted, how: str) -> Reading:
    """The nodes that an array lists or marks. It came about as `how` says."""
    reading = choose(nodes_in(values, wanted), wanted)
    return replace(reading, how=f"{how}, {reading.how}")


def nodes_in(array: Array, wanted: Wanted) -> list[Reading]:
    """The readings of an `array` as node numbers or as a mask, for a file with no titles."""
    if array.dtype.kind == "c" or prod(array.shape) > MAX_COLUMNS:
        raise ValueError(f"an array of {array.dtype} with shape {array.shape} is no list of nodes")
    values = array.toarray() if isinstance(array, sparse.sparray) else np.asarray(array)
    numbers = values.astype(float).reshape(len(values) if values.ndim and values.size else 1, -1)
    if array.dtype.kind == "b" and array.size != wanted.size:
        raise ValueError(f"the mask has {array.size:,} entries, for {wanted.size:,} nodes")
    return nodes(untitled(numbers), wanted)


def _require_whole(values: Floats) -> None:
    if not (np.isfinite(values) & (values == np.floor(values))).all():
        raise ValueError("the nodes must be whole numbers")


def _node_readings(grid: Grid, values: Floats, word: str, wanted: Wanted) -> list[Reading]:
    _require_whole(values)
    found = []
    is_binary = set(values.tolist()) <= {0, 1}
    if is_binary and len(values) == wanted.size:
        found.append(_as_mask(grid, values))
    is_list = not is_binary or len(values) <= 2 or "nodes" in wanted.words
    is_headed = "heading" in wanted.words or _is_headed(grid, wanted)
    may_be_list = "heading" not in grid.words or is_headed
    if is_list and may_be_list:
        lists = _numbered(grid, values, values, word, wanted)
        if len(lists[0].value) != wanted.size:
            found += lists
        elif not found:
            found += [replace(of_all, is_weak=True) for of_all in lists]
    if not found:
        count = f"{len(values):,} zeros and ones"
        raise ValueError(
            f"it has {count}, but a mask has one for each of the {wanted.size:,} nodes"
        )
    return found


def _as_mask(grid: Grid, values: Floats) -> Reading:
    """The nodes at which these `values` of the `grid` are 1."""
    grid.require_order()
    marked = np.flatnonzero(values)
    return grid.reading(marked, f"a mask of {_listed(marked)}", "mask", *ANY_NUMBERING)


def _is_headed(grid: Grid, wanted: Wanted) -> bool:
    """Whether these rows are unlike the 0, 1, ... above them, which may then be a heading.

    They are like it if one of them counts up too, or if they carry on its order: through all
    their numbers, or as an index of every node down the first column.
    """
    rows, columns = grid.numbers.shape
    one_counts_up = (np.diff(grid.numbers, axis=1) == 1).all(axis=1).any()
    carries_on = (np.diff(grid.numbers.ravel(), prepend=columns - 1) > 0).all()
    index = grid.numbers[:, 0] if grid.labels is None else grid.labels
    indexes_every_node = rows + 1 == wanted.size and index[0] == 1 and counts_up(index)
    return not (one_counts_up or carries_on or indexes_every_node)


def _numbered(grid: Grid, named: Floats, fixed: Floats, word: str, wanted: Wanted) -> list[Reading]:
    """The `fixed` ones among the `named` nodes, in each numbering that those may be in.

    Unless some file of the question counts from 1, that numbering is only a rival.
    """

    def counted_from(base: int) -> Reading:
        nodes = np.unique(fixed).astype(np.intp) - base
        how = f"a {'mask' if word == 'mask' else 'list'} of {_listed(nodes)}"
        how += " (the file counts from 1)" * base
        return grid.reading(nodes, how, word, f"from-{base}")

    first, *others = map(counted_from, _bases(named, wanted))
    if wanted.base == 1:
        return [first, *others]
    return [replace(first, rivals=tuple(rival(first, other, wanted) for other in others))]


def _bases(named: Floats, wanted: Wanted) -> list[int]:
    """Those of 0 and 1 that the `named` nodes may count from, by the options and the files."""
    count = wanted.size or 2**53
    if wanted.one_based or "from-1" in wanted.words:
        allowed = [1]
    else:
        allowed = [0] if "from-0" in wanted.words or wanted.base == 0 else [0, 1]
    outside = {base: named[(named < base) | (named >= count + base)] for base in (0, 1)}
    first = allowed[0]
    fitting = [base for base in allowed if not len(outside[base])]
    if first in fitting or (fitting and wanted.base == 1):
        return fitting
    hint = "; if they count from 1, say --one-based" if not len(outside[1]) else ""
    raise ValueError(
        f"it has the node {outside[first][0]:.0f}, "
        f"but nodes count from {first} to {count - 1 + first}{hint}"
    )


def _listed(found: Indices) -> str:
    first = [str(node) for node in found[:SHOWN]]
    if len(found) > SHOWN:
        first.append("...")
    return f"{len(found):,} nodes, counting from 0: {', '.join(first) or 'none'}"
