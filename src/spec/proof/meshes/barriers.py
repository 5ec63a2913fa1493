"""The barrier checker. docs/every-mesh.md proves that what it accepts holds on every mesh.

A barrier for node i is a vector b >= 0 with (K b)_j <= 0 at every other node j. It vanishes
outside a window of a few cells, so finitely many serve all meshes. This module trusts nothing
about where they came from, and computes in integers and balls only.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cache
from itertools import product
from math import prod

from flint import arb

from spec.proof import ProofError
from spec.proof.arithmetic import Rows, ball, precision
from spec.proof.meshes import balls
from spec.schemes import p2

# Per axis: the cells of the window, and the node's position in it, up to reflection.
NodeClass = tuple[tuple[int, int], ...]


@dataclass(frozen=True)
class Statement:
    """K + shift M is monotone on every uniform mesh that the statement `covers`.

    Cells have width 1, except on the last axis, where it is anything from 1 to `aspect`.
    With `boundary_rows`, the response to Dirichlet data is non-negative too.
    """

    degree: int
    dim: int
    least_cells: int = 3
    boundary_rows: bool = False
    shift: Fraction = Fraction(0)
    aspect: Fraction = Fraction(1)
    element: str = "Q"  # or "P", for P² triangles
    window: int = 3  # cells along an axis; a shorter axis is its own window
    small_cubes: bool = False  # whether N^dim cells are covered for N < least_cells too

    def covers(self, cells: Sequence[int]) -> bool:
        """Whether the statement speaks of the mesh with these cell counts."""
        return min(cells) >= self.least_cells or (self.small_cubes and len(set(cells)) == 1)


@dataclass(frozen=True)
class Piece:
    """Barriers for the aspect ratios from where the last piece ended, or from 1, to `aspect`.

    Each lists its values at the inner nodes of its window, with the last axis running fastest.
    """

    aspect: Fraction
    barriers: Mapping[NodeClass, Sequence[int]]


@dataclass(frozen=True)
class Certificate:
    statement: Statement
    pieces: Sequence[Piece]


@precision()
def check(certificate: Certificate, tolerance: Fraction = Fraction(0)) -> int:
    """Prove the certificate's statement and count the barriers used, or raise ProofError.

    The proof also covers matrices whose entries differ by the relative amount `tolerance`.
    """
    statement = certificate.statement
    _check_scope(statement)
    operator = cache(lambda *window: window_operator(statement, *window).raised(tolerance))
    reached, count = Fraction(1), 0
    for piece in certificate.pieces:
        if piece.aspect < reached:
            raise ProofError(f"the piece that ends at aspect {piece.aspect} runs backwards")
        for node_class in classes(statement):
            if node_class not in piece.barriers:
                raise ProofError(f"the barrier for class {node_class} is missing")
            cells = tuple(c for c, _ in node_class)
            # aspect * K is linear in aspect², so the two ends vouch for all between.
            for aspect in {reached, piece.aspect}:
                barrier = piece.barriers[node_class]
                _check_barrier(statement, node_class, barrier, operator(cells, aspect))
            count += 1
        reached = piece.aspect
    if count == 0 or reached != statement.aspect:
        raise ProofError(f"the pieces do not cover the aspect ratios 1 to {statement.aspect}")
    return count


def classes(statement: Statement) -> Iterator[NodeClass]:
    """Every class of node that occurs on some mesh of the statement."""
    along_axis = [
        (cells, position)
        for cells in range(1, statement.window + 1)
        for position in range(1, cells * statement.degree // 2 + 1)
    ]
    for node_class in product(along_axis, repeat=statement.dim):
        permuted = statement.aspect == 1 and list(node_class) != sorted(node_class)
        if statement.covers([cells for cells, _ in node_class]) and not permuted:
            yield node_class


def window_nodes(statement: Statement, node_class: NodeClass) -> tuple[list[int], list[int]]:
    """The window's inner nodes, where a barrier lives, and the rows where K b must be <= 0."""
    k = statement.degree
    inner, rows, own = [0], [0], 0
    for cells, position in node_class:
        last = cells * k
        # A rim is exempt only if it lies on the domain's boundary wherever the class occurs.
        whole_axis = cells < statement.window
        pushed_inward = 2 * position < (cells - 1) * k
        skip_first = (whole_axis or pushed_inward) and not statement.boundary_rows
        skip_last = whole_axis and not statement.boundary_rows
        inner = [i * (last + 1) + j for i in inner for j in range(1, last)]
        rows = [i * (last + 1) + j for i in rows for j in range(skip_first, last + 1 - skip_last)]
        own = own * (last + 1) + position
    return inner, [row for row in rows if row != own]


def window_operator(
    statement: Statement, cells: tuple[int, ...], aspect: Fraction
) -> balls.Operator:
    """K + shift M on the closed window. At inner nodes, its columns are those of any mesh."""
    if statement.element == "P":
        entries, mass = p2.exact_matrices(cells)
        rows: Rows = [{} for _ in mass]
        for (i, j), value in entries.items():
            rows[i][j] = ball(3 * value)  # whole numbers, so that a zero stays exact
        return balls.Operator(rows, [ball(m) for m in mass])
    widths = [Fraction(1)] * (statement.dim - 1) + [aspect]
    lines = [balls.line(statement.degree, [h] * n) for h, n in zip(widths, cells, strict=True)]
    return balls.tensor(lines, statement.shift)


def _check_scope(s: Statement) -> None:
    """The hypotheses of the barrier theorem that no barrier can show."""
    if s.degree < 2:
        raise ProofError("the weight x(1 - x) needs degree 2 or more")
    if s.dim < 1 or not 1 <= s.least_cells <= s.window or s.window < 2:
        raise ProofError("a statement needs dim >= 1, window >= 2 and 1 <= least_cells <= window")
    if s.shift < 0 or (s.shift != 0 and s.aspect != 1):
        raise ProofError("a shift must be non-negative, and needs square cells")
    if s.element != "Q" and s != Statement(2, 2, s.least_cells, s.boundary_rows, element="P"):
        raise ProofError("the element must be Q, or P² in 2D on square cells with no shift")


def _check_barrier(
    statement: Statement, node_class: NodeClass, barrier: Sequence[int], operator: balls.Operator
) -> None:
    name = f"the barrier for class {node_class}"
    inner, rows = window_nodes(statement, node_class)
    if len(barrier) != len(inner):
        raise ProofError(f"{name} has {len(barrier)} values, not {len(inner)}")
    if not all(type(value) is int and value >= 0 for value in barrier):
        raise ProofError(f"{name} has a value that is negative or not an integer")
    support = [(i, arb(value)) for i, value in zip(inner, barrier, strict=True) if value]
    if not any(operator.mass[i] > 0 for i, _ in support):
        raise ProofError(f"{name} is zero at every node that has mass")
    image: dict[int, arb] = defaultdict(arb)
    for i, value in support:
        for j, entry in operator.rows[i].items():  # row i is column i
            image[j] += entry * value
    for j in rows:
        if not image[j] <= 0:
            sizes = [cells * statement.degree + 1 for cells, _ in node_class]
            node = tuple(j // prod(sizes[a + 1 :]) % size for a, size in enumerate(sizes))
            raise ProofError(f"{name} fails at node {node}: K b = {image[j].str(5)} is not <= 0")
