"""A^-1 >= 0 on every grid, from Z A <= L M. docs/own-scheme.md has the theorem.

At an interior node, M has 1, and -ε at each neighbour along the axes. Z >= 0 combines rows of A,
and L is a Z-matrix. A search supplies the interior rows of Z and L, one class at a time. On the
boundary, M and Z have the rows of the identity, and L has those of A.
"""

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping
from fractions import Fraction
from functools import lru_cache
from itertools import product
from math import isqrt
from typing import NamedTuple

from flint import fmpq

from spec.proof import ProofError
from spec.proof.exact import chain
from spec.proof.exact._surds import parts
from spec.proof.exact.field import Surd
from spec.proof.exact.stencils import Index, Operator, moved

Row = Mapping[Index, fmpq]  # by offset
Rows = Callable[[Index, Index], Row]  # from a node, and the last node of its grid

ROOT5_BELOW = fmpq(isqrt(5 << 200), 1 << 100)
ROOT5_ABOVE = ROOT5_BELOW + fmpq(1, 1 << 100)


class Certificate(NamedTuple):
    """What a search found. Nothing in it is trusted.

    Attributes:
        epsilon: ε.
        z_radius: the longest step of a row of Z, along any axis.
        l_radius: the same for L.
        direction: L leads from each interior node to one that is further in this direction.
        rows: the rows of Z and of L, for a node and the last node of its grid.
    """

    epsilon: Fraction
    z_radius: int
    l_radius: int
    direction: Index
    rows: Callable[[Index, Index], tuple[Row, Row]]


def check(a: Operator, certificate: Certificate, *, least_cells: int = 1) -> int:
    """Prove A^-1 >= 0 from `least_cells` along each axis on, and count the classes of rows."""
    epsilon = fmpq(certificate.epsilon.numerator, certificate.epsilon.denominator)
    if not 0 <= epsilon < fmpq(1, 2 * a.dim):
        raise ProofError(f"ε is {epsilon}, and must be at least 0 and below 1/{2 * a.dim}")
    chain.check_row_sums(a)
    direction = tuple(map(int, certificate.direction))
    row_of_a = _rows_above(a)
    row_of_m = _rows_of_m(epsilon, a.dim)

    # Z A reads the places of the nodes within z_radius, and L M whether those within l_radius
    # are on the boundary. The node's own row shows whether A stays in the grid.
    reach = max(certificate.z_radius + a.layers, certificate.l_radius, a.reach, a.layers)
    count = 0
    for node, last in interior_classes(a.period, a.dim, reach, least_cells):
        row_of_a(node, last)
        z_row, l_row = map(dict, certificate.rows(node, last))
        try:
            _check_entries("Z", z_row, certificate.z_radius, node, last)
            _check_entries("L", l_row, certificate.l_radius, node, last)
            _check_signs(z_row, l_row, direction)
            _check_below(_times(z_row, row_of_a, node, last), _times(l_row, row_of_m, node, last))
        except ProofError as error:
            raise ProofError(f"{error}, at node {node} of the grid that ends at {last}") from None
        count += 1
    return count


def interior_classes(
    period: int, dim: int, reach: int, least_cells: int
) -> Iterator[tuple[Index, Index]]:
    """An interior node and its grid, for each place and all distances to the faces in `reach`."""
    along_an_axis = chain.axis_classes(period, reach, least_cells)
    interior = [(i, last) for i, last in along_an_axis if 0 < i < last]
    for axes in product(interior, repeat=dim):
        yield tuple(i for i, _ in axes), tuple(last for _, last in axes)


def _check_entries(name: str, row: Row, radius: int, node: Index, last: Index) -> None:
    for offset, value in row.items():
        if not isinstance(value, fmpq):
            raise ProofError(f"{name} has {value!r} at offset {offset}, which is not exact")
        for step, i, n in zip(offset, node, last, strict=True):
            if step not in range(-radius, radius + 1):
                raise ProofError(f"{name} passes its radius at offset {offset}")
            if not 0 <= i + step <= n:
                raise ProofError(f"{name} leaves the grid at offset {offset}")


def _check_signs(z_row: Row, l_row: Row, direction: Index) -> None:
    for offset, value in z_row.items():
        if value < 0:
            raise ProofError(f"Z is negative at offset {offset}")
    links = [offset for offset, value in l_row.items() if any(offset) and value != 0]
    for offset in links:
        if l_row[offset] > 0:
            raise ProofError(f"L is positive at offset {offset}")
    if not any(sum(s * d for s, d in zip(offset, direction, strict=True)) > 0 for offset in links):
        raise ProofError(f"L has no link in the direction {direction}")


def _check_below(small: Row, large: Row) -> None:
    for column in small.keys() | large.keys():
        if small.get(column, 0) > large.get(column, 0):
            raise ProofError(f"Z A <= L M fails in the column of node {column}")


def _times(weights: Row, rows: Rows, node: Index, last: Index) -> Row:
    """The sum of the `rows` around the `node` with these `weights`, by the columns' nodes."""
    total: dict[Index, fmpq] = defaultdict(fmpq)
    for offset, weight in weights.items():
        middle = _moved(node, offset)
        for step, value in rows(middle, last).items():
            total[_moved(middle, step)] += weight * value
    return total


_moved = lru_cache(maxsize=1 << 17)(moved)


def _rows_above(a: Operator) -> Rows:
    """Rational rows that are at least A's. As Z >= 0, they may stand for A in Z A <= L M."""

    def above(value: Surd) -> fmpq:
        rational, root = parts(value)
        return rational + root * (ROOT5_ABOVE if root > 0 else ROOT5_BELOW)

    @lru_cache(maxsize=1 << 15)
    def row(node: Index, last: Index) -> Row:
        return {offset: above(value) for offset, value in a.row(node, last).items()}

    return row


def _rows_of_m(epsilon: fmpq, dim: int) -> Rows:
    identity = {(0,) * dim: fmpq(1)}
    steps = [tuple(way * (d == axis) for d in range(dim)) for axis in range(dim) for way in (1, -1)]
    inside = identity | dict.fromkeys(steps, -epsilon)

    def row(node: Index, last: Index) -> Row:
        is_interior = all(0 < i < n for i, n in zip(node, last, strict=True))
        return inside if is_interior else identity

    return row
