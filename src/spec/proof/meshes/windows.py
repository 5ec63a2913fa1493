"""What a barrier certificate states, and the windows of cells on which it is checked."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import product
from math import prod

import numpy as np
from flint import arb

from spec.basics.arguments import Indices
from spec.fem import p2
from spec.proof import ProofError
from spec.proof.arithmetic import Rows, ball, precision
from spec.proof.meshes import balls

# Per axis: the cells of the window, and the node's position in it, up to reflection.
NodeClass = tuple[tuple[int, int], ...]

# The matrix is the sum, over parameters t_g, of t_g X_g + Y_g / t_g. For each column, this has
# its entries by (row, g, X or Y).
Terms = list[dict[tuple[int, int, int], arb]]
X = 0
Y = 1
CONSTANT = 0  # the number g of the parameter that is always 1


@dataclass(frozen=True)
class Statement:
    """K + shift M is monotone on every mesh that the statement `covers`.

    Cells have width 1, except on the last axis, where it is anything from 1 to `aspect`.
    With a `grading` above 1, widths are free: each cell has an aspect ratio up to that, and an
    area up to 1. The coefficient a >= 1 may vary by the factor `contrast` over the cells at any
    one node. With `boundary_rows`, the response to Dirichlet data is non-negative too.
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
    grading: Fraction = Fraction(1)
    contrast: Fraction = Fraction(1)

    def covers(self, cells: Sequence[int]) -> bool:
        """Whether the statement speaks of the mesh with these cell counts."""
        is_cube = len(set(cells)) == 1
        return min(cells) >= self.least_cells or (self.small_cubes and is_cube)


def classes(statement: Statement) -> Iterator[NodeClass]:
    """Every class of node that occurs on some mesh of the statement."""
    along_axis = [
        (cells, position)
        for cells in range(1, statement.window + 1)
        for position in range(1, cells * statement.degree // 2 + 1)
    ]
    axes_are_alike = statement.aspect == 1  # then one order of them stands for all
    for node_class in product(along_axis, repeat=statement.dim):
        if axes_are_alike and list(node_class) != sorted(node_class):
            continue
        if statement.covers([cells for cells, _ in node_class]):
            yield node_class


def window_shape(statement: Statement, cells: Sequence[int]) -> list[int]:
    """The number of nodes along each axis of the closed window with so many `cells`."""
    return [count * statement.degree + 1 for count in cells]


def window_nodes(statement: Statement, node_class: NodeClass) -> tuple[list[int], list[int]]:
    """The window's inner nodes, where a barrier lives, and the rows where K b must be <= 0."""
    shape = window_shape(statement, [cells for cells, _ in node_class])
    numbers = np.arange(prod(shape)).reshape(shape)
    own = numbers[tuple(position for _, position in node_class)]
    inner = numbers[(slice(1, -1),) * len(shape)]
    rows = numbers[tuple(_checked_rows(statement, *axis) for axis in node_class)]
    return inner.ravel().tolist(), rows[rows != own].tolist()


def _checked_rows(statement: Statement, cells: int, position: int) -> slice:
    """Along one axis: all nodes but a rim that is on the boundary wherever the class occurs."""
    if statement.boundary_rows:
        return slice(None)
    is_whole_axis = cells < statement.window
    if is_whole_axis:
        return slice(1, -1)
    was_pushed_inward = 2 * position < (cells - 1) * statement.degree
    if was_pushed_inward:
        return slice(1, None)
    return slice(None)


def window_operator(
    statement: Statement, cells: tuple[int, ...], aspect: Fraction
) -> balls.Matrices:
    """K + shift M on the closed window. At inner nodes, its columns are those of any mesh.

    The window has so many `cells`, of width 1 but for the last axis, whose width is `aspect`.
    """
    if statement.element == "P":
        return _triangles(cells)
    if statement.element != "Q":
        raise ProofError(f"there is no element {statement.element!r}")
    widths = [Fraction(1)] * (statement.dim - 1) + [aspect]
    lines = [balls.line(statement.degree, [h] * n) for h, n in zip(widths, cells, strict=True)]
    return balls.tensor(lines, statement.shift)


def _triangles(cells: tuple[int, ...]) -> balls.Matrices:
    """P², with its stiffness tripled to whole numbers, so that a zero sum stays exact."""
    entries, mass = p2.exact_matrices(cells)
    rows: Rows = [{} for _ in mass]
    for (i, j), value in entries.items():
        rows[i][j] = ball(3 * value)
    return balls.Matrices(rows, [ball(weight) for weight in mass])


@precision()
def window_terms(s: Statement, cells: tuple[int, ...], aspect: Fraction) -> Terms:
    """The matrix of `window_operator`, split by the parameters of the statement `s`.

    On a graded mesh, parameter g is the height over the width of the g-th cell, counting from 1.
    With a contrast, it is the value of a at the g-th node. Otherwise there is only CONSTANT.
    """
    if s.grading == 1 and s.contrast == 1:
        rows = window_operator(s, cells, aspect).rows  # by symmetry, row i is column i
        return [{(j, CONSTANT, X): value for j, value in row.items()} for row in rows]
    _, weights, slopes = balls.rule(s.degree)
    terms: Terms = [defaultdict(arb) for _ in range(prod(window_shape(s, cells)))]
    for cell, nodes in enumerate(_cells(s, cells), start=1):
        for point in np.ndindex(nodes.shape):  # of the quadrature
            own = int(nodes[point])
            weight = prod(weights[q] for q in point)
            terms[own][own, CONSTANT, X] += weight * ball(s.shift)
            for axis, q in enumerate(point):
                # A derivative along x brings height / width, and one along y the reciprocal.
                g, side = (cell, (X, Y)[axis]) if s.grading > 1 else (own + 1, X)
                line = _line_through(nodes, point, axis)
                for (local_i, i), (local_j, j) in product(enumerate(line), repeat=2):
                    terms[i][j, g, side] += weight * slopes[local_i][q] * slopes[local_j][q]
    return terms


def _cells(statement: Statement, cells: tuple[int, ...]) -> Iterator[Indices]:
    """For each cell of the window, the grid of its nodes' numbers. The last axis runs fastest."""
    k = statement.degree
    shape = window_shape(statement, cells)
    numbers = np.arange(prod(shape)).reshape(shape)
    for cell in np.ndindex(cells):
        yield numbers[tuple(slice(i * k, (i + 1) * k + 1) for i in cell)]


def _line_through(nodes: Indices, point: tuple[int, ...], axis: int) -> list[int]:
    """The numbers among a cell's `nodes` that differ from this `point` only along the `axis`."""
    index: list[int | slice] = list(point)
    index[axis] = slice(None)
    return [int(node) for node in nodes[tuple(index)]]
