"""The forms in which an argument may give the faces of a box."""

from collections.abc import Sequence
from typing import Any


def faces_by_axis(given: object, dim: int) -> list[Sequence[Any]]:
    """The faces of each axis, from one name for all, or from a name or a pair for each axis.

    The caller checks the names, and that there are `dim` pairs.
    """
    if not isinstance(given, list | tuple):
        axes = [given] * dim
    elif dim == 1 and len(given) == 2:
        axes = [given]  # the two faces of the only axis
    else:
        axes = list(given)
    return [axis if isinstance(axis, list | tuple) else (axis, axis) for axis in axes]
