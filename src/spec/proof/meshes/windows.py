"""What a barrier certificate states, and the windows of cells on which it is checked."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import product
from math import prod

import numpy as np
from flint import arb

from spec.proof.arithmetic import Rows, ball, precision
from spec.proof.meshes import balls
from spec.schemes import p2

# Per axis: the cells of the window, and the node's position in it, up to reflection.
NodeClass = tuple[tuple[int, int], ...]
# The matrix is the sum, over parameters t_g, of t_g X_g + Y_g / t_g. For each column, this has
# its entries by (row, g, 0 for X or 1 for Y). Parameter 0 is always 1.
Terms = list[dict[tuple[int, int, int], arb]]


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
        return min(cells) >= self.least_cells or (self.small_cubes and len(set(cells)) == 1)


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


@precision()
def window_terms(s: Statement, cells: tuple[int, ...], aspect: Fraction) -> Terms:
    """A parameter is a cell's aspect ratio if the mesh is graded, or else a node's value of a."""
    if s.grading == s.contrast == 1:
        rows = window_operator(s, cells, aspect).rows  # row i is column i
        return [{(j, 0, 0): value for j, value in row.items()} for row in rows]
    k, (_, weights, slopes) = s.degree, balls.rule(s.degree)
    numbers = np.arange(prod(n * k + 1 for n in cells)).reshape([n * k + 1 for n in cells])
    terms: Terms = [defaultdict(arb) for _ in numbers.flat]
    for count, cell in enumerate(product(*map(range, cells)), start=1):
        nodes = numbers[tuple(slice(i * k, i * k + k + 1) for i in cell)]
        for point in product(range(k + 1), repeat=s.dim):  # of the quadrature
            own, weight = int(nodes[point]), prod(weights[q] for q in point)
            terms[own][own, 0, 0] += weight * ball(s.shift)
            for d, q in enumerate(point):
                line = enumerate(np.moveaxis(nodes, d, -1)[point[:d] + point[d + 1 :]].tolist())
                parameter = (count, d) if s.grading > 1 else (own + 1, 0)
                for (p, i), (r, j) in product(line, repeat=2):
                    terms[i][j, *parameter] += weight * slopes[p][q] * slopes[r][q]
    return terms
