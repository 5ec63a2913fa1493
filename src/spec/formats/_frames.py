"""Tables in which one column numbers the nodes, as the frames of R and pandas do."""

import re
from collections.abc import Sequence

import numpy as np

from spec.arguments import Floats

NODE_NAMES = re.compile(r"(?i)(node|dof|vertex)s?[ _]?(id|index|no)?")
INDEX_NAMES = re.compile(r"(?i)|index|idx|unnamed: 0|row\.?names|\.\.\.1")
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
