"""A^-1 >= 0 for every member on every grid, from Z A <= L M. See docs/mathematics/combined-rows.md.

At an unknown, M has 1, and -ε at each neighbour along the axes that is in the grid. Z >= 0 combines
rows of A, and L is <= 0 off its diagonal. A search supplies the rows of Z and L, for each class of
unknown and each of its corners. On a Dirichlet face, M and Z have the rows of the identity, and L
those of A. For a right-hand side R, Z R >= 0 gives A^-1 R >= 0 too.
"""

from collections.abc import Callable, Mapping
from fractions import Fraction
from functools import lru_cache
from operator import gt
from typing import NamedTuple

from flint import fmpq

from spec.proof import ProofError
from spec.proof.exact import drawing, places
from spec.proof.exact.field import sign
from spec.proof.exact.places import Index
from spec.proof.exact.tables import on_an_axis
from spec.proof.schemes import bounds, problems
from spec.proof.schemes.bounds import ZERO, Row, cached_move
from spec.proof.schemes.families import Family
from spec.proof.schemes.problems import Class, Problem

Pair = tuple[Row, Row]  # of Z and of L
ByNode = Mapping[Index, fmpq]  # a row, by the nodes of its columns


class RowCertificate(NamedTuple):
    """What a search found. Nothing in it is trusted.

    Attributes:
        epsilon: ε.
        z_radius: the longest step of a row of Z, along any axis.
        l_radius: the same for L.
        direction: if some face is Dirichlet, L leads each unknown further in this direction.
        pairs: for each class of unknown, the rows of Z and L for each of its corners.
    """

    epsilon: Fraction
    z_radius: int
    l_radius: int
    direction: Index
    pairs: Mapping[Class, list[Pair]]


def check(
    problem: Problem,
    certificate: RowCertificate,
    progress: Callable[[int, int], None] | None = None,
) -> int:
    """Prove the `problem`, and count the classes of rows. `progress` is told how many are done.

    With no Dirichlet face, that is proved for the members that have a positive row sum.
    """
    family = problem.family
    epsilon = fmpq(certificate.epsilon.numerator, certificate.epsilon.denominator)
    if not 0 <= epsilon < fmpq(1, 2 * family.dim):
        raise ProofError(f"ε is {epsilon}, and must be at least 0 and below 1/{2 * family.dim}")
    problems.check_fit(problem)
    check_row_sums(problem)
    rows = _Rows(problem, epsilon, _vetted_direction(problem, certificate.direction))
    reach = reach_of(family, certificate.z_radius, certificate.l_radius)
    classes = list(problem.classes(reach))
    for done, (node, last) in enumerate(classes, start=1):
        pairs = certificate.pairs.get(problems.class_of(node, last, family.period, reach), [])
        try:
            for z_row, l_row in pairs:
                _check_entries("Z", z_row, certificate.z_radius, node, last)
                _check_entries("L", l_row, certificate.l_radius, node, last)
                _check_signs(z_row, l_row)
            rows.check(pairs, node, last)
        except ProofError as error:
            raise ProofError(f"{error}, at node {node} of the grid that ends at {last}") from None
        if progress is not None:
            progress(done, len(classes))
    if len(certificate.pairs) > len(classes):
        raise ProofError("the certificate has rows for a class that no grid has")
    return len(classes)


def reach_of(family: Family, z_radius: int, l_radius: int) -> int:
    """The steps to a face up to which the rows of Z A <= L M can differ.

    Z A reads the places of the nodes within `z_radius`, and L M whether those within `l_radius`
    are on a face.
    """
    return max(z_radius + family.layers, l_radius, family.layers)


def check_row_sums(problem: Problem) -> None:
    """A 1 >= 0 for each member, with strict inequality on the Dirichlet faces."""
    family = problem.family
    if sign(family.fixed.boundary) <= 0:
        raise ProofError(f"{family.name} is not positive on the boundary")
    for place in problem.places:
        least, _ = problem.row_sums(place)
        if sign(least) < 0:
            raise ProofError(
                f"{family.name} has the row sum {drawing.number(least)} < 0 "
                f"at position {places.name_of(place)}"
            )


def _vetted_direction(problem: Problem, direction: Index) -> Index:
    """Along a periodic axis, no node is further on than another."""
    steps = tuple(map(int, direction))
    if len(steps) != problem.family.dim:
        raise ProofError(f"the direction {steps} is not one for {problem.family.dim} axes")
    if any(step and problem.is_periodic(axis) for axis, step in enumerate(steps)):
        raise ProofError(f"the direction {steps} runs along a periodic axis")
    return steps


def _check_entries(name: str, row: Row, radius: int, node: Index, last: Index) -> None:
    for offset, value in row.items():
        if not isinstance(value, fmpq):
            raise ProofError(f"{name} has {value!r} at offset {offset}, which is not exact")
        if not _is_within(offset, radius, len(node)):
            raise ProofError(f"{name} passes its radius at offset {offset}")
        if not _is_in_the_grid(cached_move(node, offset), last):
            raise ProofError(f"{name} leaves the grid at offset {offset}")


@lru_cache(maxsize=1 << 14)
def _is_within(offset: Index, radius: int, dim: int) -> bool:
    return len(offset) == dim and all(step in range(-radius, radius + 1) for step in offset)


def _is_in_the_grid(node: Index, last: Index) -> bool:
    return min(node) >= 0 and not any(map(gt, node, last))


def _check_signs(z_row: Row, l_row: Row) -> None:
    for offset, value in z_row.items():
        if value < 0:
            raise ProofError(f"Z is negative at offset {offset}")
    for offset, value in l_row.items():
        if value > 0 and any(offset):
            raise ProofError(f"L is positive at offset {offset}")


class _Rows:
    """The rows of one problem, in rationals. Those of A and -R are bounds from above."""

    def __init__(self, problem: Problem, epsilon: fmpq, direction: Index) -> None:
        self._problem = problem
        self._epsilon = epsilon
        self._direction = direction
        self._centre = (0,) * problem.family.dim
        self._steps = directions(problem.family.dim)
        self._of_a = bounds.of_a(problem)
        self._of_minus_r = bounds.of_minus_r(problem)
        self._corners = {p: bounds.of_the_corners(problem.family, p) for p in problem.places}
        self._positive = {p for p in problem.places if sign(problem.row_sums(p)[0]) > 0}
        self._place = lru_cache(maxsize=1 << 16)(problem.place)
        self._links_of_m = lru_cache(maxsize=1 << 15)(self._find_links_of_m)

    def _find_links_of_m(self, node: Index, last: Index) -> list[Index]:
        """The nodes in whose columns the row of M at this `node` has -ε."""
        if not self._epsilon or self._place(node, last) is None:
            return []
        return [cached_move(node, step) for step in self._steps_in_the_grid(node, last)]

    def _steps_in_the_grid(self, node: Index, last: Index) -> list[Index]:
        return [step for step in self._steps if _is_in_the_grid(cached_move(node, step), last)]

    def check(self, pairs: list[Pair], node: Index, last: Index) -> None:
        """The links of L, Z A <= L M and Z R >= 0, for each corner of this unknown."""
        place = self._place(node, last)
        assert place is not None
        corners = self._corners[place]
        if len(pairs) != len(corners):
            raise ProofError(f"{len(corners)} extreme cases have {len(pairs)} pairs of rows")
        if all(pair == pairs[0] for pair in pairs):  # so one bound on every corner serves
            corners, pairs = [self._of_a[place]], pairs[:1]
        for corner, (z_row, l_row) in zip(corners, pairs, strict=True):
            own_weight = z_row.get(self._centre, ZERO)
            if not (own_weight > 0 and place in self._positive):  # or else Z A 1 > 0 here
                self._check_links(own_weight, l_row, node, last)
            combined = {at: self._place(cached_move(node, at), last) for at in z_row}
            of_a = {at: self._of_a[p] for at, p in combined.items()} | {self._centre: corner}
            z_a = _by_node(bounds.greatest(z_row, of_a), node)
            l_m = self._times_m(_by_node(l_row, node), last)
            _check_below("Z A <= L M", z_a, l_m)
            if self._problem.rhs is not None:
                of_minus_r = {at: self._of_minus_r[p] for at, p in combined.items()}
                minus_z_r = _by_node(bounds.greatest(z_row, of_minus_r), node)
                _check_below("Z R >= 0", minus_z_r, {})

    def _times_m(self, weights: ByNode, last: Index) -> ByNode:
        total = dict(weights)  # as M has 1 on its diagonal
        for node, weight in weights.items():
            share = self._epsilon * weight
            for column in self._links_of_m(node, last):
                total[column] = total.get(column, ZERO) - share
        return total

    def _check_links(self, own_weight: fmpq, l_row: Row, node: Index, last: Index) -> None:
        """So that L leads from each unknown to a row in which Z A 1 is positive."""
        links = [offset for offset, value in l_row.items() if value < 0]
        if self._problem.has_dirichlet_face:
            if not any(_dot(offset, self._direction) > 0 for offset in links):
                raise ProofError(f"L has no link in the direction {self._direction}")
            return
        if own_weight == 0:
            raise ProofError("Z is zero on its diagonal, and no face is Dirichlet")
        for step in self._steps_in_the_grid(node, last):
            if step not in links:
                raise ProofError(f"L has no link to the neighbour at offset {step}")


def _dot(offset: Index, direction: Index) -> int:
    return sum(step * weight for step, weight in zip(offset, direction, strict=True))


def _by_node(row: Row, node: Index) -> ByNode:
    return {cached_move(node, offset): value for offset, value in row.items()}


def _check_below(inequality: str, small: ByNode, large: ByNode) -> None:
    for column in small.keys() | large.keys():
        if small.get(column, ZERO) > large.get(column, ZERO):
            raise ProofError(f"{inequality} fails in the column of node {column}")


def directions(dim: int) -> list[Index]:
    """The steps to the neighbours along the axes."""
    return [on_an_axis(way, axis, dim) for axis in range(dim) for way in (1, -1)]
