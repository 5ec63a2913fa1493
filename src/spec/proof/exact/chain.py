"""Lorenz's chain A_(i+1) <= A_i L_i, with L_i = I + (A_i)_d^-1 Z_i, on every grid at once.

A row depends only on its node's place and on the boundaries within reach, so finitely many
nodes stand for all. docs/mathematics/main-theorem.md has the argument.

Each check is for every grid with `least_cells` or more along each axis.
"""

from collections.abc import Iterator, Sequence
from itertools import pairwise, product

from spec.basics.arguments import positive_integer
from spec.proof import ProofError
from spec.proof.exact.field import FIELD, show, sign
from spec.proof.exact.places import Index, name_of
from spec.proof.exact.stencils import Operator, exact, moved
from spec.proof.exact.tables import Stencil


def axis_classes(period: int, reach: int, least_cells: int = 1) -> list[tuple[int, int]]:
    """One (node, last node) for each place and each pair of distances to the two boundaries.

    The grids have `least_cells` or more. Distances past `reach` count as one. On a grid longer
    than the last one tried here, a cell can be cut out from the far side of any node without
    changing its class.
    """
    far = reach + 1
    shortest = period * positive_integer(least_cells, "least_cells")
    longest = max(shortest, 2 * (far + period))
    found: dict[Index, tuple[int, int]] = {}
    for last in range(shortest, longest + 1, period):
        for i in range(last + 1):
            found.setdefault((i % period, min(i, far), min(last - i, far)), (i, last))
    return list(found.values())


def classes(*operators: Operator, least_cells: int = 1) -> Iterator[tuple[Index, Index]]:
    """A node and a grid for each class of row, of these operators or of a product of two."""
    if len({(op.period, op.dim) for op in operators}) != 1:
        raise ProofError("the operators belong to different grids")
    reach = max(op.reach for op in operators) + max(op.layers for op in operators)
    along_an_axis = axis_classes(operators[0].period, reach, least_cells)
    for axes in product(along_an_axis, repeat=operators[0].dim):
        yield tuple(i for i, _ in axes), tuple(last for _, last in axes)


def product_row(a: Operator, z: Operator, node: Index, last: Index) -> Stencil:
    """A row of A (I + A_d^-1 Z)."""
    result = dict(a.row(node, last))
    for offset, value in a.row(node, last).items():
        middle = moved(node, offset)
        if not (steps := z.row(middle, last)):
            continue
        if not (diagonal := a.row(middle, last).get((0,) * a.dim)):
            raise ProofError(f"{a.name} has a zero diagonal at {_at(middle, last)}")
        factor = value / diagonal
        for step, entry in steps.items():
            total = moved(offset, step)
            result[total] = result.get(total, FIELD.zero) + factor * entry
    return exact(result)


def check_inequality(lower: Operator, a: Operator, z: Operator, *, least_cells: int = 1) -> None:
    """lower <= A L in every entry, and L is non-positive off its diagonal."""
    if z.boundary or lower.boundary != a.boundary:
        raise ProofError(f"on the boundary, {z.name} must vanish and {lower.name} equal {a.name}")
    for node, last in classes(lower, a, z, least_cells=least_cells):
        if sign(a.row(node, last).get((0,) * a.dim, FIELD.zero)) <= 0:
            raise ProofError(f"the diagonal of {a.name} is not positive at {_at(node, last)}")
        _check_off_diagonal(z, node, last)
        small, large = lower.row(node, last), product_row(a, z, node, last)
        for offset in sorted(small.keys() | large.keys()):
            x, y = small.get(offset, FIELD.zero), large.get(offset, FIELD.zero)
            if sign(y - x) < 0:
                raise ProofError(
                    f"{lower.name} <= {a.name} L fails at {_at(node, last)}, "
                    f"offset {offset}: {show(x)} > {show(y)}"
                )


def check_row_sums(a: Operator, *, least_cells: int | None = None) -> None:
    """A 1 >= 0, with strict inequality on the boundary. By default, on each grid that A fits."""
    _check_fit(a, least_cells)
    if sign(a.boundary) <= 0:
        raise ProofError(f"{a.name} is not positive on the boundary")
    for place, stencil in a.table.items():
        if sign(total := sum(stencil.values(), FIELD.zero)) < 0:
            raise ProofError(
                f"{a.name} has the row sum {show(total)} < 0 at position {name_of(place)}"
            )


def check_connects(a: Operator, *, least_cells: int | None = None) -> None:
    """Each interior node links to one further along the first axis, so paths reach the end.

    By default that is shown on each grid that A fits.
    """
    _check_fit(a, least_cells)
    for place, stencil in a.table.items():
        if not any(offset[0] > 0 for offset in stencil):
            raise ProofError(
                f"{a.name} has no link along the first axis at position {name_of(place)}"
            )


def check_m_matrix(a: Operator, *, least_cells: int = 1) -> None:
    """A is a nonsingular M-matrix by the row sum criterion, and connects to the boundary."""
    for node, last in classes(a, least_cells=least_cells):
        _check_off_diagonal(a, node, last)
    check_row_sums(a)
    check_connects(a)


def check_dominant(a: Operator, *, least_cells: int = 1) -> None:
    """A is a nonsingular M-matrix, since each row sum is positive. It may connect nothing."""
    for node, last in classes(a, least_cells=least_cells):
        _check_off_diagonal(a, node, last)
        total = sum(a.row(node, last).values(), FIELD.zero)
        if sign(total) <= 0:
            raise ProofError(f"{a.name} has the row sum {show(total)} <= 0 at {_at(node, last)}")


def check_chain(a: Sequence[Operator], z: Sequence[Operator], *, least_cells: int = 1) -> int:
    """Prove that a[-1] is a product of M-matrices, and say of how many."""
    check_m_matrix(a[0], least_cells=least_cells)
    for (upper, lower), z_i in zip(pairwise(a), z, strict=True):
        check_inequality(lower, upper, z_i, least_cells=least_cells)
        check_row_sums(lower)
    return len(a)


def _check_fit(a: Operator, least_cells: int | None) -> None:
    if least_cells is not None:
        for node, last in classes(a, least_cells=least_cells):
            a.row(node, last)  # raises if the stencil leaves the grid


def _check_off_diagonal(a: Operator, node: Index, last: Index) -> None:
    for offset, value in a.row(node, last).items():
        if any(offset) and sign(value) > 0:
            place = f"{_at(node, last)}, offset {offset}"
            raise ProofError(f"{a.name} is positive at {place}: {show(value)}")


def _at(node: Index, last: Index) -> str:
    return f"node {node} of the grid that ends at {last}"
