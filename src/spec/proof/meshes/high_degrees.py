"""The checker of a negative entry at every high degree. See docs/mathematics/high-degrees.md.

A mesh has a square or a cube in a Dirichlet corner. Scaled, that cell's matrix E is the Kronecker
sum of copies of one matrix H, and the mesh's matrix A is at least E, which is at least a diagonal
D. Floats only supply approximate solutions; every bound is computed in balls.

Round-off may leave the cell's sides unequal. Each axis's copy of H then has a factor, from 1 to
a number called the stretch. That only raises E.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import reduce
from typing import NamedTuple

import numpy as np
from flint import arb

from spec.basics.arguments import Floats
from spec.proof import ProofError
from spec.proof.arithmetic import ball, precision
from spec.proof.meshes import corner_nodes
from spec.proof.meshes.corner_nodes import epsilon_of

Node = tuple[int, ...]  # a position along each axis, counting from the corner, which is at 0
Balls = np.ndarray  # of arb


@dataclass(frozen=True)
class DegreeStatement:
    """For each degree from the `least_degree` on, A^-1 is negative at (`node`, `source`).

    The other attributes say how that is to be shown.

    Attributes:
        support: m, the nodes along each axis on which the approximate solutions live.
        sturm_degree: from this degree on, Sturm's comparison encloses the nodes.
        sturm_nodes: n, the number of nodes that it encloses.
        ranges: of ε, in order. They must cover the degrees from the `sturm_degree` on.
    """

    node: Node
    source: Node
    least_degree: int
    support: int
    sturm_degree: int
    sturm_nodes: int
    ranges: Sequence[tuple[Fraction, Fraction]]


class CellLine(NamedTuple):
    """Balls for one axis of the cell, for one degree or for many."""

    t: list[arb]  # of the nodes 1 to n
    epsilon: arb
    is_whole: bool  # whether n is the degree, so that no node is left out
    stretch: Fraction = Fraction(1)  # H has a factor from 1 to this


def check(statement: DegreeStatement) -> int:
    """Prove the `statement` and count the cases that this took, or raise ProofError."""
    _check_ranges(statement)
    degrees = range(statement.least_degree, statement.sturm_degree)
    for degree in degrees:
        entry(statement, degree)
    for low, high in statement.ranges:
        line = line_of_range(statement.sturm_nodes, low, high)
        _negative_entry(statement, line, case=f"ε from {low} to {high}")
    return len(degrees) + len(statement.ranges)


def _check_ranges(statement: DegreeStatement) -> None:
    reached = Fraction(0)
    for low, high in statement.ranges:
        if low > reached:
            raise ProofError(f"the ranges leave out ε from {reached} to {low}")
        reached = high
    if reached < epsilon_of(statement.sturm_degree):
        raise ProofError(f"the ranges end at ε = {reached}, short of the degree that they start at")


def entry(statement: DegreeStatement, degree: int, stretch: Fraction = Fraction(1)) -> arb:
    """A negative ball that contains the scaled entry for this one `degree`; or ProofError.

    The `stretch` is the square of the ratio of the cell's longest side to its shortest.
    """
    line = line_of_degree(statement, degree)._replace(stretch=stretch)
    return _negative_entry(statement, line, case=f"degree {degree}")


def _negative_entry(statement: DegreeStatement, line: CellLine, case: str) -> arb:
    value = enclose(line, statement.node, statement.source, statement.support)
    if not value < 0:
        raise ProofError(f"for {case} the entry is {value.str(3)}, which may not be negative")
    return value


@precision()
def line_of_degree(statement: DegreeStatement, degree: int) -> CellLine:
    """The line with all its nodes if the `degree` is low enough, and else with the first ones."""
    epsilon = epsilon_of(degree)
    if degree >= statement.sturm_degree:
        return line_of_range(statement.sturm_nodes, epsilon, epsilon)
    return CellLine(corner_nodes.all_of(degree), ball(epsilon), is_whole=True)


@precision()
def line_of_range(count: int, low: Fraction, high: Fraction) -> CellLine:
    """The line with so many nodes, for all degrees whose ε is from `low` to `high`."""
    epsilon = ball(low).union(ball(high))
    return CellLine(corner_nodes.first(count, low, high), epsilon, is_whole=False)


@precision()
def columns(line: CellLine, count: int) -> Balls:
    """The first `count` columns of H with its factor, in the rows of the line's nodes."""
    if line.stretch < 1:
        raise ProofError(f"with a stretch of {line.stretch}, which is below 1, E may be below D")
    if count >= len(line.t):
        raise ProofError(f"{count} interior nodes and one more are needed, of {len(line.t)}")

    def explicit(i: int, j: int) -> arb:
        t = line.t[j]
        if i == j:
            return 1 / (3 * t * (1 - t * line.epsilon / 4))
        return 8 * (-1) ** (i + j) / (line.t[i] - t) ** 2

    factor = arb(1).union(ball(line.stretch))
    return np.array([[factor * explicit(i, j) for j in range(count)] for i in range(len(line.t))])


@precision()
def enclose(line: CellLine, p: Node, q: Node, support: int) -> arb:
    """A ball that contains the entry (`p`, `q`) of the scaled A^-1, however the mesh goes on."""
    if len(p) != len(q) or len(p) < 2 or not all(1 <= i <= support for i in p + q):
        raise ProofError(f"{p} and {q} must be among the first {support} nodes of 2 or more axes")
    h = columns(line, support)
    u = approximate_solution(h, p)
    v = approximate_solution(h, q)
    r = residual(h, u, p)
    s = residual(h, v, q)
    centre = v[_index(p)] + (u * s[(slice(support),) * len(p)]).sum()
    radius = (energy(line, h, u, r) * energy(line, h, v, s)).sqrt()
    return centre + arb(0, radius.upper())


def _index(node: Node) -> Node:
    """A node's index in the arrays, which start at node 1."""
    return tuple(i - 1 for i in node)


def approximate_solution(h: Balls, source: Node) -> Balls:
    """The response to a unit load at `source`, on the nodes of the columns `h`. It is untrusted."""
    support = h.shape[1]
    block = h[:support].astype(float)

    def along(axis: int) -> Floats:
        factors = [block if other == axis else np.eye(support) for other in range(len(source))]
        return reduce(np.kron, factors)

    load = np.zeros((support,) * len(source))
    load[_index(source)] = 1
    solution = np.linalg.solve(sum(map(along, range(len(source)))), load.ravel())
    return np.reshape([arb(value) for value in solution.tolist()], load.shape)


def residual(h: Balls, u: Balls, source: Node) -> Balls:
    """The unit load at the `source` less E u, at the nodes of the rows of `h`, along each axis."""
    count, support = h.shape
    result = np.full((count,) * u.ndim, arb(0))
    result[_index(source)] = arb(1)
    for axis in range(u.ndim):
        reached = tuple(slice(count if other == axis else support) for other in range(u.ndim))
        result[reached] -= np.moveaxis(np.tensordot(h, u, axes=(1, axis)), 0, axis)
    return result


def energy(line: CellLine, h: Balls, u: Balls, r: Balls) -> arb:
    """At least r^T D^-1 r on the whole cell, where `r` is the `residual` of `u`."""
    hardy = np.array([1 / t**2 for t in line.t])  # H is at least this diagonal
    total = _weighted_squares(r, hardy)
    if line.is_whole:
        return total
    # Each later row of an axis is at most (t_n / t_i)² times row n, taken with |H| and |u|.
    later_rows = 4 * line.t[-1].sqrt() / 7 - len(line.t)
    for axis in range(u.ndim):
        last_row = np.tensordot(abs(h[-1]), abs(u), axes=(0, axis))
        total += later_rows * _weighted_squares(last_row, hardy[: h.shape[1]])
    return total.upper()


def _weighted_squares(values: Balls, hardy: Balls) -> arb:
    """At least the sum of value² / D, where D adds up `hardy` at the value's coordinates."""
    diagonal = reduce(np.add.outer, [hardy] * values.ndim)
    pairs = zip(values.flat, diagonal.flat, strict=True)
    return sum((value.abs_upper() ** 2 / weight for value, weight in pairs), arb(0)).upper()
