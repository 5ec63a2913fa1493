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
from typing import NamedTuple

import numpy as np
from flint import arb, fmpq

from spec.proof import ProofError
from spec.proof.arithmetic import ball, precision, ratio
from spec.proof.meshes import windows
from spec.proof.meshes.windows import NodeClass, Statement, Terms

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
class Certificate:
    statement: Statement
    pieces: Sequence[Piece]


@precision()
def check(certificate: Certificate, tolerance: Fraction = Fraction(0)) -> int:
    """Prove the certificate's statement and count the barriers used, or raise ProofError.

    The proof also covers matrices whose terms differ by the relative amount `tolerance`.
    """
    statement = certificate.statement
    _check_scope(statement)

    @cache
    def terms(cells: tuple[int, ...], aspect: Fraction) -> Terms:
        columns, more = windows.window_terms(statement, cells, aspect), ball(tolerance)
        raised = ({key: v + more * abs(v) for key, v in column.items()} for column in columns)
        return list(raised) if tolerance else columns

    reached, count = Fraction(1), 0
    for piece in certificate.pieces:
        if piece.aspect < reached:
            raise ProofError(f"the piece that ends at aspect {piece.aspect} runs backwards")
        for node_class in windows.classes(statement):
            if node_class not in piece.barriers:
                raise ProofError(f"the barrier for class {node_class} is missing")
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


def all_ratios(s: Statement, cells: tuple[int, ...]) -> Ratios:
    r, axes = ratio(s.grading), [d for d, n in enumerate(cells) for _ in range(n)]
    return [
        [r ** (0 if p == q else 2 if d == e else 1) for q, e in enumerate(axes)]
        for p, d in enumerate(axes)
    ]


def halves(ratios: Ratios, p: int, q: int, at: Fraction) -> Iterator[Ratios]:
    """The bounds with width p / width q <= at, and with it >= at: u/v = (u/p)(p/q)(q/v)."""
    for top, bottom, bound in ((p, q, ratio(at)), (q, p, 1 / ratio(at))):
        yield [
            [min(old, row[top] * bound * ratios[bottom][v]) for v, old in enumerate(row)]
            for row in ratios
        ]


def ranges(s: Statement, cells: tuple[int, ...], ratios: Ratios) -> Ranges:
    one = [(fmpq(1), fmpq(1))]
    if s.grading > 1:  # a cell's height over its width
        pairs = product(range(cells[0]), range(cells[0], sum(cells)))
        return one + [(1 / ratios[x][y], ratios[y][x]) for x, y in pairs]
    return one + [(fmpq(1), ratio(s.contrast))] * prod(n * s.degree + 1 for n in cells)


def _cases(barrier: Barrier, ratios: Ratios) -> Iterator[tuple[Sequence[int], Ratios]]:
    if not isinstance(barrier, Split):
        yield barrier, ratios
        return
    p, q, at, *branches = barrier
    are_widths = min(p, q) >= 0 and max(p, q) < len(ratios)
    if not (are_widths and 1 / ratios[q][p] < ratio(at) < ratios[p][q]):
        raise ProofError(f"the split of width {p} over width {q} at {at} is out of range")
    for branch, half in zip(branches, halves(ratios, p, q, at), strict=True):
        yield from _cases(branch, half)


def _check_scope(s: Statement) -> None:
    """The hypotheses of the barrier theorem that no barrier can show."""
    if s.degree < 2:
        raise ProofError("a statement needs degree 2 or more")
    if s.dim < 1 or not 1 <= s.least_cells <= s.window or s.window < 2:
        raise ProofError("a statement needs dim >= 1, window >= 2 and 1 <= least_cells <= window")
    if s.shift < 0 or (s.shift != 0 and s.aspect != 1):
        raise ProofError("a shift must be non-negative, and needs square cells or a grading")
    if sorted([s.aspect, s.grading, s.contrast])[:2] != [1, 1] or (s.grading > 1 and s.dim != 2):
        raise ProofError("one of aspect, grading and contrast may exceed 1, and grading only in 2D")
    if s.element != "Q" and s != Statement(2, 2, s.least_cells, s.boundary_rows, element="P"):
        raise ProofError("the element must be Q, or P² in 2D on square cells with no shift")


def check_barrier(
    s: Statement, node_class: NodeClass, barrier: Sequence[int], terms: Terms, bounds: Ranges
) -> None:
    name = f"the barrier for class {node_class}"
    inner, rows = windows.window_nodes(s, node_class)
    shape = [cells * s.degree + 1 for cells, _ in node_class]
    if len(barrier) != len(inner):
        raise ProofError(f"{name} has {len(barrier)} values, not {len(inner)}")
    if not all(type(value) is int and value >= 0 for value in barrier):
        raise ProofError(f"{name} has a value that is negative or not an integer")
    support = [(i, arb(value)) for i, value in zip(inner, barrier, strict=True) if value]
    if not support:
        raise ProofError(f"{name} is zero")
    image: dict[tuple[int, int, int], arb] = defaultdict(arb)
    for i, value in support:
        for key, entry in terms[i].items():
            image[key] += entry * value
    worst: dict[int, arb] = defaultdict(arb)
    for j, g in {key[:2] for key in image}:
        worst[j] += greatest(image[j, g, 0], image[j, g, 1], *bounds[g]) if g else image[j, 0, 0]
    for j in rows:
        if not worst[j] <= 0:
            node = tuple(map(int, np.unravel_index(j, shape)))
            raise ProofError(f"{name} fails at node {node}: K b = {worst[j].str(5)} is not <= 0")


def greatest(x: arb, y: arb, low: fmpq, high: fmpq) -> arb:
    """At least t x + y / t for all t from low to high. Only if x, y < 0 can it peak inside."""
    x, y = x.upper(), y.upper()
    if x < 0 and y < 0 and not (y / x < low * low or y / x > high * high):
        return -2 * (x * y).sqrt()
    return (x * low + y / low).max(x * high + y / high)
