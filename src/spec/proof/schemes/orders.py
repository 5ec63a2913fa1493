"""The conditions under which a monotone scheme has the order q at every node.

The scheme is A U = h² B f inside, and U = u on the boundary, for -Δu = f. Correctors c give

    W = u + Σ c(place, α) h^|α| ∂^α u,   over |α| = q and q + 1.

Here a place is a node's index modulo the period. Each condition scales with h and moves with its
node, so it is checked for h = 1, with the node at the origin. See docs/mathematics/orders.md.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from functools import cache
from itertools import pairwise, product
from math import perm, prod
from typing import NamedTuple

from spec.basics.arguments import positive_integer
from spec.basics.faces import Face
from spec.proof import ProofError
from spec.proof.exact import places
from spec.proof.exact.field import FIELD, Exact, Surd, show, sign, surd
from spec.proof.exact.places import Along, Index, Near, Place, is_in_a_layer
from spec.proof.exact.stencils import Operator, moved, on_common_places
from spec.proof.schemes.families import Family
from spec.proof.schemes.problems import Problem, check_fit

Correctors = Mapping[Index, Mapping[Index, Surd]]  # c, by place and then by α. Others are zero


class Scheme(NamedTuple):
    """The operators A and B, and the coordinates of a cell's `nodes` for h = 1, with both ends."""

    a: Operator
    load: Operator
    nodes: Sequence[Exact]


class OrderCertificate(NamedTuple):
    """What a search found. Nothing in it is trusted.

    Attributes:
        correctors: c.
        lifts: by place. φ is a constant, less |x|²/2, plus h² times the lift. Others are zero.
        ratio: ρ. ψ is the sum over the faces of 1 - ρ^n, for a node that is n steps from the face.
    """

    correctors: Correctors
    lifts: Mapping[Index, Surd]
    ratio: Fraction


class RowEntry(NamedTuple):
    """One entry of a row, with the offset, the coordinates and the place of its node."""

    value: Surd
    offset: Index
    point: tuple[Surd, ...]
    place: Index


class SchemeRow(NamedTuple):
    """One row of A and of B. Its `place` may be in a layer at the boundary."""

    place: Place
    of_a: list[RowEntry]
    of_load: list[RowEntry]


def check(
    scheme: Scheme, order: int, certificate: OrderCertificate, *, least_cells: int = 1
) -> None:
    """If A is monotone, the error is O(h^`order`) on every grid from `least_cells` on."""
    order = positive_integer(order, "order")
    dim = scheme.a.dim
    _check_form(certificate, scheme.a, order)
    if sign(scheme.a.boundary) <= 0:
        raise ProofError(f"{scheme.a.name} is not positive on the boundary")
    all_rows = rows(scheme, least_cells)
    needs_psi = False
    for row in all_rows:
        beta = first_failure(row, certificate.correctors, dim, order + 1)
        if beta is None:
            continue
        if not is_in_a_layer(row.place) or sum(beta) < order:
            excess = show(residual(row, certificate.correctors, beta))
            raise ProofError(
                f"exactness fails at position {places.name_of(row.place)}: "
                f"for u = {monomial(beta)}, A W - B f is {excess}"
            )
        needs_psi = True
    for row in all_rows:
        _check_phi(row, certificate.lifts, dim)
        if needs_psi:
            check_psi(row, certificate.ratio, dim)


def _check_form(certificate: OrderCertificate, a: Operator, order: int) -> None:
    places = set(product(range(a.period), repeat=a.dim))
    if not {*certificate.correctors, *certificate.lifts} <= places:
        raise ProofError("a corrector or a lift is for a position that no cell has")
    for at_one_place in certificate.correctors.values():
        for alpha in at_one_place:
            if len(alpha) != a.dim or min(alpha) < 0 or sum(alpha) not in (order, order + 1):
                raise ProofError(f"the derivative {alpha} is not of the order {order} or one more")
    if not 0 < certificate.ratio < 1:
        raise ProofError(f"the ratio of ψ is {certificate.ratio}, and must be between 0 and 1")


def rows(scheme: Scheme, least_cells: int) -> list[SchemeRow]:
    """The row of each place. Raises if a stencil leaves a grid of `least_cells` or more."""
    dirichlet = ((Face.DIRICHLET, Face.DIRICHLET),) * scheme.a.dim
    a, load = on_common_grids(scheme)
    grids = Problem(Family(a), dirichlet, least_cells)
    check_fit(grids)
    check_fit(Problem(Family(load), dirichlet, least_cells))
    return rows_at(scheme, grids.places)


def on_common_grids(scheme: Scheme) -> list[Operator]:
    """A and B, with the same places."""
    a, load, _ = scheme
    if (a.period, a.dim) != (load.period, load.dim):
        raise ProofError(f"{a.name} and its load belong to different grids")
    return on_common_places([a, load])


def rows_at(scheme: Scheme, chosen: Iterable[Place]) -> list[SchemeRow]:
    """Those at the `chosen` places, which A and B have in common, from the inside outwards."""
    operators = on_common_grids(scheme)
    period = scheme.a.period
    nodes = [surd(x) for x in scheme.nodes]
    if len(nodes) != period + 1 or any(sign(y - x) <= 0 for x, y in pairwise(nodes)):
        raise ProofError(f"a cell needs {period + 1} increasing nodes, with both of its ends")

    @cache
    def distance(i: int, j: int) -> Surd:
        (cell, inner), (other_cell, other_inner) = divmod(i, period), divmod(j, period)
        return (other_cell - cell) * (nodes[-1] - nodes[0]) + nodes[other_inner] - nodes[inner]

    def term(node: Index, offset: Index, value: Surd) -> RowEntry:
        other = moved(node, offset)
        point = tuple(map(distance, node, other))
        return RowEntry(value, offset, point, tuple(j % period for j in other))

    found = []
    for place in sorted(chosen, key=lambda place: list(map(_outwards, place))):
        node = tuple(map(places.index_of, place))
        of_a, of_load = ([term(node, *e) for e in op.table[place].items()] for op in operators)
        found.append(SchemeRow(place, of_a, of_load))
    return found


def _outwards(place: Along) -> tuple[bool, int]:
    """A key that puts the indices first, and then the layers."""
    return isinstance(place, Near), abs(places.index_of(place))


def exponents(dim: int, degree: int) -> Iterator[Index]:
    """Those of each monomial of exactly this `degree`."""
    return (beta for beta in product(range(degree, -1, -1), repeat=dim) if sum(beta) == degree)


def first_failure(row: SchemeRow, correctors: Correctors, dim: int, degree: int) -> Index | None:
    """The exponents of a lowest monomial, up to this `degree`, for which A W is not B f."""
    monomials = (beta for total in range(degree + 1) for beta in exponents(dim, total))
    return next((beta for beta in monomials if residual(row, correctors, beta)), None)


def residual(row: SchemeRow, correctors: Correctors, beta: Index) -> Surd:
    """A W - B f in this `row`, for u = x^`beta`."""
    axes = range(len(beta))
    total = FIELD.zero
    for term in row.of_a:
        in_w = {(0,) * len(beta): FIELD.one, **correctors.get(term.place, {})}
        for alpha, c in in_w.items():
            if derivative := _derivative(beta, alpha, term.point):
                total += term.value * surd(c) * derivative
    for term, axis in product(row.of_load, axes):
        twice = tuple(2 * (d == axis) for d in axes)
        if derivative := _derivative(beta, twice, term.point):
            total += term.value * derivative  # as -f is Δu
    return total


def _derivative(beta: Index, alpha: Index, point: tuple[Surd, ...]) -> Surd:
    """∂^`alpha` x^`beta` at the `point`."""
    factor = prod(map(perm, beta, alpha))  # which is zero if some α is above its β
    powers = [(x, b - a) for x, b, a in zip(point, beta, alpha, strict=True) if b > a]
    if factor == 0 or not all(x for x, _ in powers):
        return FIELD.zero
    return prod((x**exponent for x, exponent in powers), start=surd(factor))


def on_phi(row: SchemeRow, lifts: Mapping[Index, Surd]) -> Surd:
    """A φ in this `row`, if A is zero on linear functions."""
    total = FIELD.zero
    for term in row.of_a:
        square = sum((x * x for x in term.point), FIELD.zero)
        total += term.value * (surd(lifts.get(term.place, 0)) - square / surd(2))
    return total


def _check_phi(row: SchemeRow, lifts: Mapping[Index, Surd], dim: int) -> None:
    at = f"the comparison function φ fails at position {places.name_of(row.place)}"
    beta = first_failure(row, {}, dim, degree=1)
    if beta is not None:
        raise ProofError(f"{at}: A is not zero for u = {monomial(beta)}")
    image = on_phi(row, lifts)
    if sign(image) <= 0:
        raise ProofError(f"{at}: A φ is {show(image)} h², which is not positive")


def check_psi(row: SchemeRow, ratio: Fraction, dim: int) -> None:
    """For each face, A (1 - ρ^n) is -ρ^n Σ A ρ^(the step away from it). That must be positive."""
    for axis, way in product(range(dim), (1, -1)):
        terms = (term.value * surd(ratio ** (way * term.offset[axis])) for term in row.of_a)
        if sign(sum(terms, FIELD.zero)) >= 0:
            raise ProofError(
                f"the comparison function ψ, which a layer of lower order needs, fails at position "
                f"{places.name_of(row.place)}, along axis {axis}"
            )


def monomial(beta: Index) -> str:
    """Such as x^2 y."""
    names = ["x", "y", "z", *(f"x{axis}" for axis in range(3, len(beta)))]
    factors = [name if b == 1 else f"{name}^{b}" for name, b in zip(names, beta, strict=False) if b]
    return " ".join(factors) or "1"
