"""What the faces of an axis mean for a mesh. Every use matches them in full, or raises."""

from typing import assert_never

from spec.basics.faces import Face, Faces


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
        case Face.NEUMANN | Face.FREE | Face.PERIODIC:
            return False
        case _:
            assert_never(face)


def unfolds(face: Face) -> bool:
    """Whether the scheme at this face is that of a larger mesh: a mirror image, or a repetition.

    Such a face adds no term to the matrix. That is more than not being Dirichlet: a free face
    may be Robin, so it is neither, and no theorem covers it.
    """
    match face:
        case Face.NEUMANN | Face.PERIODIC:
            return True
        case Face.DIRICHLET | Face.FREE:
            return False
        case _:
            assert_never(face)
