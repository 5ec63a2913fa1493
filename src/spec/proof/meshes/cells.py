"""The checker of barriers that live on one cell. docs/mathematics/one-cell.md has the proof.

A cell's matrix is a positive multiple of E = sum of (h / h_a)² X_a + s M, over the axes a. Here h
is the longest side, X_a and M are the unit cell's stiffness along a and its mass, and s >= 0.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cache
from itertools import pairwise, product

from spec.proof import ProofError
from spec.proof.arithmetic import Rows, precision
from spec.proof.meshes import balls

Node = tuple[int, ...]  # a position along each axis, from 0 to the degree
Shape = tuple[Fraction, ...]  # h / h_a, for each axis


@dataclass(frozen=True)
class CellStatement:
    """Every node has a barrier, if no h / h_a is above `aspect` and s is at most `shift`."""

    degree: int
    dim: int
    aspect: Fraction
    shift: Fraction


@dataclass(frozen=True)
class CellCertificate:
    """A statement, and the barriers that are said to prove it.

    Attributes:
        statement: the ranges.
        cuts: they run from 1 to the statement's aspect, and cut the shapes into `pieces`.
        barriers: for each of the `own_nodes`, one for each piece. A barrier lists its values at
            all nodes of the cell, with the last axis running fastest.
    """

    statement: CellStatement
    cuts: Sequence[Fraction]
    barriers: Mapping[Node, Sequence[Sequence[int]]]


def all_nodes(statement: CellStatement) -> list[Node]:
    """The nodes of the cell, with the last axis running fastest."""
    return list(product(range(statement.degree + 1), repeat=statement.dim))


def own_nodes(statement: CellStatement) -> list[Node]:
    """The nodes in the first half of each axis. Reflections give the others their barriers."""
    return [node for node in all_nodes(statement) if 2 * max(node) <= statement.degree]


def is_on_rim(node: Node, degree: int) -> bool:
    """Whether it lies on a face, and so may belong to another cell too."""
    return 0 in node or degree in node


def must_vanish(node: Node, own: Node, degree: int) -> bool:
    """Whether the `node` lies on a face that does not contain the barrier's `own` node."""
    return any(i in (0, degree) and i != p for i, p in zip(node, own, strict=True))


def pieces(dim: int, cuts: Sequence[Fraction]) -> Iterator[list[Shape]]:
    """Boxes that cover all shapes, each by its corners. Along the longest side, h / h_a is 1."""
    for longest in range(dim):
        for spans in product(pairwise(cuts), repeat=dim - 1):
            yield list(product(*spans[:longest], [Fraction(1)], *spans[longest:]))


@cache
def cell_matrix(degree: int, shape: Shape, shift: Fraction) -> Rows:
    """A positive multiple of E, in balls."""
    return balls.tensor([balls.line(degree, [1 / ratio]) for ratio in shape], shift).rows


@precision()
def check(certificate: CellCertificate) -> int:
    """Prove the certificate's statement and count the barriers used, or raise ProofError."""
    statement = certificate.statement
    cuts = certificate.cuts
    if statement.degree < 1 or statement.dim < 1 or statement.shift < 0:
        raise ProofError("a statement needs a degree and a dimension from 1, and a shift from 0")
    if len(cuts) < 2 or cuts[0] != 1 or cuts[-1] != statement.aspect or sorted(cuts) != list(cuts):
        raise ProofError(f"the cuts do not run from 1 up to {statement.aspect}")
    boxes = list(pieces(statement.dim, cuts))
    for own in own_nodes(statement):
        barriers = certificate.barriers.get(own, ())
        if len(barriers) != len(boxes):
            raise ProofError(f"the node {own} has {len(barriers)} barriers, not {len(boxes)}")
        for barrier, corners in zip(barriers, boxes, strict=True):
            _check_values(statement, own, barrier, first=barriers[0])
            # E is linear in the squares of the shape, so the corners vouch for the whole box.
            for shape in corners:
                _check_image(statement, own, barrier, shape)
    return len(boxes) * len(own_nodes(statement))


def _check_values(
    statement: CellStatement, own: Node, barrier: Sequence[int], first: Sequence[int]
) -> None:
    """What lets the barriers of neighbouring cells be joined, whatever their shapes are."""
    name = f"a barrier for the node {own}"
    nodes = all_nodes(statement)
    if len(barrier) != len(nodes):
        raise ProofError(f"{name} has {len(barrier)} values, not {len(nodes)}")
    for node, value, first_value in zip(nodes, barrier, first, strict=True):
        if type(value) is not int or value < 0:
            raise ProofError(f"{name} is negative or not an integer at {node}")
        if node == own and value == 0:
            raise ProofError(f"{name} is zero there")
        if must_vanish(node, own, statement.degree) and value != 0:
            raise ProofError(f"{name} does not vanish at {node}, on a face away from that node")
        if is_on_rim(node, statement.degree) and value != first_value:
            raise ProofError(f"{name} disagrees with the first one at {node}, on the rim")


def _check_image(statement: CellStatement, own: Node, barrier: Sequence[int], shape: Shape) -> None:
    """E b <= 0 at every other node. As b >= 0, a smaller s at any node only lowers E b."""
    rows = cell_matrix(statement.degree, shape, statement.shift)
    for node, row in zip(all_nodes(statement), rows, strict=True):
        image = sum(entry * barrier[j] for j, entry in row.items())
        if node != own and not image <= 0:
            ratios = ", ".join(map(str, shape))
            raise ProofError(
                f"a barrier for the node {own} fails at {node}, for h / h_a = {ratios}"
            )
