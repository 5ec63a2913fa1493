"""The conditions on the two faces of an axis. Every use matches them in full, or raises."""

from enum import Enum
from typing import assert_never


class Face(Enum):
    """The condition on one face."""

    DIRICHLET = "dirichlet"
    NEUMANN = "neumann"
    PERIODIC = "periodic"


Faces = tuple[Face, Face]  # the first and the last of an axis


def require_valid(faces: Faces) -> None:
    """Raise unless these are two faces that one axis can have."""
    if len(faces) != 2 or not all(isinstance(face, Face) for face in faces):
        raise ValueError(f"an axis needs two faces, got {faces!r}")
    if faces.count(Face.PERIODIC) == 1:
        names = tuple(face.value for face in faces)
        raise ValueError(f"an axis is periodic at both faces or at neither, got {names!r}")


def unknown_nodes(count: int, faces: Faces) -> range:
    """The nodes whose values are unknown, on an axis with `count` nodes and these `faces`."""
    match faces:
        case Face.DIRICHLET, Face.DIRICHLET:
            return range(1, count - 1)
        case Face.DIRICHLET, Face.NEUMANN:
            return range(1, count)
        case Face.NEUMANN, Face.DIRICHLET:
            return range(count - 1)
        case Face.NEUMANN, Face.NEUMANN:
            return range(count)
        case Face.PERIODIC, Face.PERIODIC:
            return range(count - 1)  # the last node is a copy of node 0
        case _:
            raise ValueError(f"no axis has the faces {faces!r}")


def is_dirichlet(face: Face) -> bool:
    """Whether the values on this face are given, and so are no unknowns."""
    match face:
        case Face.DIRICHLET:
            return True
        case Face.NEUMANN | Face.PERIODIC:
            return False
        case _:
            assert_never(face)


def unfolds(face: Face) -> bool:
    """Whether the scheme at this face is that of a larger mesh: a mirror image, or a repetition.

    Such a face adds no term to the matrix. That is more than not being Dirichlet: a Robin face
    would be neither, and no theorem would cover it.
    """
    match face:
        case Face.NEUMANN | Face.PERIODIC:
            return True
        case Face.DIRICHLET:
            return False
        case _:
            assert_never(face)
