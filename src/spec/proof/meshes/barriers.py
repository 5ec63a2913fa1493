"""The barrier checker. docs/mathematics/every-mesh.md proves what it shows for every mesh.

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
from typing import NamedTuple

from flint import arb, fmpq

from spec.fem.mesh import node_position
from spec.proof import ProofError
from spec.proof.arithmetic import ball, precision, ratio
from spec.proof.meshes import windows
from spec.proof.meshes.windows import CONSTANT, NodeClass, Statement, Terms, X, Y

Ratios = list[list[fmpq]]  # [p][q] bounds width p over width q, counting along x and then along y
Ranges = list[tuple[fmpq, fmpq]]  # of the parameters


class Split(NamedTuple):
    """On a graded mesh: barriers for width p over width q below, and above, this value."""

    p: int
    q: int
    at: Fraction
    below: "Barrier"
    above: "Barrier"


Barrier = Sequence[int] | Split


@dataclass(frozen=True)
class Piece:
    """Barriers for the aspect ratios from where the last piece ended, or from 1, to `aspect`.

    Each lists its values at the inner nodes of its window, with the last axis running fastest.
    """

    aspect: Fraction
    barriers: Mapping[NodeClass, Barrier]


@dataclass(frozen=True)
class BoxCertificate:
    """A statement, and the barriers that are said to prove it."""

    statement: Statement
    pieces: Sequence[Piece]


@precision()
def check(certificate: BoxCertificate, tolerance: Fraction = Fraction(0)) -> int:
    """Prove the certificate's statement and count the barriers used, or raise ProofError.

    The proof also covers matrices whose terms differ by the relative amount `tolerance`.
    """
    statement = certificate.statement
    _check_scope(statement)

    @cache
    def terms(cells: tuple[int, ...], aspect: Fraction) -> Terms:
        return _raised(windows.window_terms(statement, cells, aspect), tolerance)

    reached = Fraction(1)
    count = 0
    for piece in certificate.pieces:
        if piece.aspect < reached:
            raise ProofError(f"the piece that ends at aspect {piece.aspect} runs backwards")
        for node_class in windows.classes(statement):
            if node_class not in piece.barriers:
                raise ProofError(f"the barrier for the window {node_class} is missing")
            cells = tuple(c for c, _ in node_class)
            for barrier, ratios in _cases(piece.barriers[node_class], all_ratios(statement, cells)):
                bounds = ranges(statement, cells, ratios)
                # aspect * K is linear in aspect², so the two ends vouch for all between.
                for aspect in {reached, piece.aspect}:
                    check_barrier(statement, node_class, barrier, terms(cells, aspect), bounds)
                count += 1
        reached = piece.aspect
    if count == 0 or reached != statement.aspect:
        raise ProofError(f"the pieces do not cover the aspect ratios 1 to {statement.aspect}")
    return count


def _raised(terms: Terms, tolerance: Fraction) -> Terms:
    """Each term, plus that share of its size."""
    if tolerance == 0:
        return terms
    share = ball(tolerance)
    return [{key: v + share * abs(v) for key, v in column.items()} for column in terms]


def all_ratios(s: Statement, cells: tuple[int, ...]) -> Ratios:
    """The bounds that the grading r of the statement `s` puts on a window with so many `cells`."""
    r = ratio(s.grading)
    axes = [axis for axis, count in enumerate(cells) for _ in range(count)]

    def bound(p: int, q: int) -> fmpq:
        if p == q:
            return fmpq(1)
        if axes[p] != axes[q]:
            return r  # they are the two sides of a cell
        return r * r  # each is within r of any width along the other axis

    return [[bound(p, q) for q in range(len(axes))] for p in range(len(axes))]


def halves(ratios: Ratios, p: int, q: int, at: Fraction) -> Iterator[Ratios]:
    """The bounds that `ratios` become if width `p` / width `q` <= `at`, and then if it is >=."""
    yield _narrowed(ratios, p, q, ratio(at))
    yield _narrowed(ratios, q, p, 1 / ratio(at))


def _narrowed(ratios: Ratios, p: int, q: int, bound: fmpq) -> Ratios:
    """With p/q <= bound, any two widths have u/v = (u/p)(p/q)(q/v)."""
    widths = range(len(ratios))
    return [
        [min(ratios[u][v], ratios[u][p] * bound * ratios[q][v]) for v in widths] for u in widths
    ]


def ranges(s: Statement, cells: tuple[int, ...], ratios: Ratios) -> Ranges:
    """The range of each parameter of `windows.window_terms`, given these `ratios` of widths."""
    constant = (fmpq(1), fmpq(1))
    if s.grading > 1:  # a cell's height over its width
        pairs = product(range(cells[0]), range(cells[0], sum(cells)))
        return [constant] + [(1 / ratios[x][y], ratios[y][x]) for x, y in pairs]
    coefficient = (fmpq(1), ratio(s.contrast))
    return [constant] + [coefficient] * prod(windows.window_shape(s, cells))


def _cases(barrier: Barrier, ratios: Ratios) -> Iterator[tuple[Sequence[int], Ratios]]:
    """Each leaf of a tree of barriers, with the bounds on the widths that hold there."""
    if not isinstance(barrier, Split):
        yield barrier, ratios
        return
    p, q, at, below, above = barrier
    are_widths = p in range(len(ratios)) and q in range(len(ratios))
    if not (are_widths and 1 / ratios[q][p] < ratio(at) < ratios[p][q]):
        raise ProofError(f"the split of width {p} over width {q} at {at} is out of range")
    for branch, half in zip((below, above), halves(ratios, p, q, at), strict=True):
        yield from _cases(branch, half)


def _check_scope(s: Statement) -> None:
    """The hypotheses of the barrier theorem that no barrier can show."""
    if s.degree < 2:
        raise ProofError("a statement needs degree 2 or more")
    if s.dim < 1 or not 1 <= s.least_cells <= s.window or s.window < 2:
        raise ProofError("a statement needs dim >= 1, window >= 2 and 1 <= least_cells <= window")
    if s.shift < 0 or (s.shift != 0 and s.aspect != 1):
        raise ProofError("a shift must be non-negative, and needs square cells or a grading")
    ranged = [limit for limit in (s.aspect, s.grading, s.contrast) if limit != 1]
    if len(ranged) > 1 or any(limit < 1 for limit in ranged) or (s.grading > 1 and s.dim != 2):
        raise ProofError("one of aspect, grading and contrast may exceed 1, and grading only in 2D")
    if s.element != "Q" and s != Statement(2, 2, s.least_cells, s.boundary_rows, element="P"):
        raise ProofError("the element must be Q, or P² in 2D on square cells with no shift")


def check_barrier(
    s: Statement, node_class: NodeClass, barrier: Sequence[int], terms: Terms, bounds: Ranges
) -> None:
    """Raise ProofError unless b >= 0, b != 0, and K b <= 0 in every row that counts.

    Args:
        s: the statement.
        node_class: the node that b is for.
        barrier: b, at the inner nodes of that node's window.
        terms: K, on that window.
        bounds: the range of each of its parameters. The inequality must hold for all values.
    """
    name = f"the barrier for the window {node_class}"
    inner, rows = windows.window_nodes(s, node_class)
    if len(barrier) != len(inner):
        raise ProofError(f"{name} has {len(barrier)} values, not {len(inner)}")
    if not all(type(value) is int and value >= 0 for value in barrier):
        raise ProofError(f"{name} has a value that is negative or not an integer")
    support = {i: arb(value) for i, value in zip(inner, barrier, strict=True) if value > 0}
    if not support:
        raise ProofError(f"{name} is zero")
    worst = _greatest_image(support, terms, bounds)
    for j in rows:
        if not worst[j] <= 0:
            shape = windows.window_shape(s, [cells for cells, _ in node_class])
            node = node_position(j, shape)
            raise ProofError(f"{name} fails at node {node}: K b = {worst[j].str(5)} is not <= 0")


def _greatest_image(b: dict[int, arb], terms: Terms, bounds: Ranges) -> dict[int, arb]:
    """For each row, at least K b for all values of the parameters."""
    image: dict[tuple[int, int, int], arb] = defaultdict(arb)
    for i, value in b.items():
        for key, entry in terms[i].items():
            image[key] += entry * value
    worst: dict[int, arb] = defaultdict(arb)
    for j, g in {(j, g) for j, g, _ in image}:
        if g == CONSTANT:
            worst[j] += image[j, g, X]
        else:
            worst[j] += greatest(image[j, g, X], image[j, g, Y], *bounds[g])
    return worst


def greatest(x: arb, y: arb, low: fmpq, high: fmpq) -> arb:
    """At least t x + y / t for all t from `low` to `high`."""
    x = x.upper()
    y = y.upper()
    if x < 0 and y < 0:  # then it is concave, with its peak at t² = y / x
        peaks_outside = y / x < low * low or y / x > high * high
        if not peaks_outside:
            return -2 * (x * y).sqrt()
    return (x * low + y / low).max(x * high + y / high)
