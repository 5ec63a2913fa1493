"""The conditions on the faces of a box, and the one parser of the arguments that name them."""

import reprlib
from collections.abc import Sequence
from enum import StrEnum


class Face(StrEnum):
    """The condition on one face."""

    DIRICHLET = "dirichlet"
    NEUMANN = "neumann"  # of a mesh: no flux
    FREE = "free"  # of a scheme: its nodes have stencils of their own, as for Neumann or for Robin
    PERIODIC = "periodic"


Faces = tuple[Face, Face]  # at the start of an axis, and at its far end
FaceNames = str | Sequence[str | Sequence[str]]

OF_A_MESH = (Face.DIRICHLET, Face.NEUMANN, Face.PERIODIC)
OF_A_SCHEME = (Face.DIRICHLET, Face.FREE, Face.PERIODIC)


def mesh_faces(given: FaceNames, dim: int) -> tuple[Faces, ...]:
    """The faces of each axis, from the argument `boundary`."""
    return _parsed(given, dim, "boundary", OF_A_MESH)


def scheme_faces(given: FaceNames, dim: int) -> tuple[Faces, ...]:
    """The faces of each axis, from the argument `faces`."""
    hint = '. A Neumann or Robin face is "free", with its closure at the position near(0)'
    return _parsed(given, dim, "faces", OF_A_SCHEME, hint)


def _parsed(
    given: FaceNames, dim: int, argument: str, known: Sequence[Face], hint: str = ""
) -> tuple[Faces, ...]:
    """From one name for all faces, or from a name or a pair of names for each axis."""
    axes: Sequence[object]
    if not isinstance(given, list | tuple):
        axes = [given] * dim
    elif dim == 1 and len(given) == 2 and isinstance(given[0], str):
        axes = [given]  # the two faces of the only axis
    else:
        axes = given
    pairs = [axis if isinstance(axis, list | tuple) else (axis, axis) for axis in axes]
    if len(pairs) != dim or any(len(pair) != 2 for pair in pairs):
        raise _refusal(f"{argument} needs a name, or a pair, for each of the {dim} axes", given)
    if not all(isinstance(name, str) and name in known for pair in pairs for name in pair):
        names = '"{}", "{}" or "{}"'.format(*known)
        raise _refusal(f"{argument} must be {names} on each face", given, hint)
    if any(pair.count(Face.PERIODIC) == 1 for pair in pairs):
        raise _refusal("an axis is periodic at both faces or at neither", given)
    return tuple((Face(str(start)), Face(str(end))) for start, end in pairs)


def _refusal(rule: str, given: FaceNames, hint: str = "") -> ValueError:
    return ValueError(f"{rule}: got {reprlib.repr(given)}{hint}")
