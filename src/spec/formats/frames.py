"""Tables in which one column numbers the nodes, as the frames of R and pandas do."""

import re
from collections.abc import Sequence

import numpy as np

from spec.basics.arguments import Floats

NODE_NAMES = re.compile(r"(?i)(node|dof|vertex)s?[ _]?(id|index|no)?")
INDEX_NAMES = re.compile(r"(?i)|index|idx|unnamed: 0|row\.?names|\.\.\.1")


def _heading(*cores: str) -> re.Pattern[str]:
    """A column's name that is one of the `cores`, perhaps with a remark such as "(0/1)"."""
    return re.compile(rf"(?i)({'|'.join(cores)})\??( ?[(\[].*[)\]])?")


_GAP = "[ _.-]?"
_IS = f"(is|has|on|at){_GAP}"
_OF_NODES = f"({_GAP}(flag|mask|node|dof|vertex|vertice|idx|id)s?)*"
_FIXED = "(fixed|fix|constrained|pinned|clamped|locked|held|flag|mask|selected|marked)"
_BOUNDARY = "(dirichlet|boundary|bc|bdry?|essential|prescribed)"
FLAG_NAMES = _heading(
    f"({_IS})?{_FIXED}{_OF_NODES}",
    f"{_IS}{_BOUNDARY}({_GAP}(node|dof))?",
    f"{_BOUNDARY}{_GAP}(flag|mask)",
)
FLAG_OR_VALUE_NAMES = _heading(_BOUNDARY, r"(is|has)[ _.-]\w+")
FREE_NAMES = _heading(
    f"({_IS})?(free|interior|inner|internal|inside|unknowns?|active){_OF_NODES}",
    f"({_IS})?(un|non|not){_GAP}(fixed|constrained|dirichlet|boundary|pinned){_OF_NODES}",
)
TRUTH = ("true", "false")


def node_columns(names: Sequence[str]) -> list[int]:
    """Those of a heading's `names` that say plainly that they are the nodes' numbers."""
    return [i for i, name in enumerate(names) if NODE_NAMES.fullmatch(name) or name.lower() == "id"]


def has_every_node(column: Floats, size: int | None) -> bool:
    """Whether it has each of so many nodes once, in any order, counting from 0 or from 1."""
    ordered = np.sort(column)
    return len(column) == size and ordered[0] in (0, 1) and bool((np.diff(ordered) == 1).all())


def has_empty_column(heading: str, width: int, numbers: Floats) -> bool:
    """Whether the `numbers` only count the rows, and the `heading` names a column past them.

    The `width` is the number of cells in a row, with its label.
    """
    has_delimiter = re.search(r"[,;|\t]", heading) is not None
    cells = re.split(r"[,;|\t]", heading) if has_delimiter else heading.split()
    names = [cell.strip('" ') for cell in cells]
    while names and not names[-1]:
        names.pop()
    indices = [i for i, name in enumerate(names) if INDEX_NAMES.fullmatch(name)]
    of_numbers = node_columns(names) + indices
    if not width <= len(of_numbers) < len(names):
        return False
    return all(has_every_node(column, len(numbers)) for column in numbers.T)


def empty_flag(heading: str, width: int) -> str | None:
    """The name of a flag's column in the `heading`, if rows of this `width` end before it."""
    names = [cell.strip('" ') for cell in re.split(r"[,;|\t]", heading)]
    numbers_the_rows = bool(node_columns(names)) or INDEX_NAMES.fullmatch(names[0]) is not None
    is_flag = (FLAG_NAMES.fullmatch(name) or FREE_NAMES.fullmatch(name) for name in names[width:])
    return next((found[0] for found in is_flag if found), None) if numbers_the_rows else None


def flagged_heading(lines: Sequence[str], width: int) -> list[str]:
    """The names in the last of these `lines` that heads the nodes first, and then some flag.

    Such a line may be a comment, or stand above a row of units.
    """
    for line in reversed(lines):
        cells = re.split(r"[,;|\t]" if re.search(r"[,;|\t]", line) else " +", line.strip("#% "))
        names = [cell.strip('" ') for cell in cells]
        patterns = FLAG_NAMES, FLAG_OR_VALUE_NAMES, FREE_NAMES
        has_flag = any(pattern.fullmatch(name) for name in names[1:] for pattern in patterns)
        if len(names) == width and 0 in node_columns(names) and has_flag:
            return names
    return []
