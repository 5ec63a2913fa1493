"""The Q^k operator in ball arithmetic, from the definition of its basis functions.

Every number is an Arb ball that contains the true value. Nothing here uses the float assembler.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cache, reduce
from math import prod
from typing import NamedTuple

from flint import arb, arb_mat, arb_poly, fmpq_poly

from spec.proof.arithmetic import BITS, Rows, ball, precision


class UnitCell(NamedTuple):
    """The cell [0, 1]."""

    nodes: list[arb]
    weights: list[arb]
    stiffness: list[list[arb]]


@cache
def rule(degree: int) -> tuple[list[arb], list[arb], list[list[arb]]]:
    """Nodes, weights and slopes: `slopes[j][q]` is that of node j's basis function at node q."""
    with precision(BITS + 4 * degree):  # evaluating the Legendre polynomial loses bits
        legendre = fmpq_poly.legendre_p(degree)
        roots = sorted(root.real for root, _ in legendre.derivative().complex_roots())
        points = [arb(-1), *roots, arb(1)]
        values = [arb_poly(legendre)(point) for point in points]
        weights = [1 / (degree * (degree + 1) * value**2) for value in values]
        x = [(point + 1) / 2 for point in points]
        local = range(degree + 1)
        scale = [prod(x[j] - x[m] for m in local if m != j) for j in local]

        def slope(j: int, q: int) -> arb:
            if j == q:
                return sum(1 / (x[j] - x[m]) for m in local if m != j)
            return scale[q] / scale[j] / (x[q] - x[j])

        return x, weights, [[slope(j, q) for q in local] for j in local]


@cache
def element(degree: int) -> UnitCell:
    """The rule, and by it the integrals of the products of two slopes."""
    nodes, weights, slopes = rule(degree)
    with precision():
        weighted = arb_mat([[w * s for w, s in zip(weights, row, strict=True)] for row in slopes])
        stiffness = weighted * arb_mat(slopes).transpose()
        return UnitCell(nodes, weights, stiffness.tolist())


@dataclass(frozen=True)
class Matrices:
    """A symmetric stiffness matrix, by sparse rows, and a diagonal mass matrix."""

    rows: Rows
    mass: list[arb]

    def restrict(self, nodes: Iterable[int]) -> "Matrices":
        """Keep these nodes only: a Dirichlet condition on the others."""
        new = {node: i for i, node in enumerate(nodes)}
        rows = [{new[j]: v for j, v in self.rows[i].items() if j in new} for i in new]
        return Matrices(rows, [self.mass[i] for i in new])


@precision()
def line(degree: int, widths: Sequence[Fraction], periodic: bool = False) -> Matrices:
    """The 1D matrices on cells with these `widths`. If `periodic`, the last node is node 0."""
    _, weights, stiffness = element(degree)
    count = degree * len(widths) if periodic else degree * len(widths) + 1
    rows: Rows = [{} for _ in range(count)]
    mass = [arb(0)] * count
    for cell, width in enumerate(map(ball, widths)):
        nodes = [(cell * degree + i) % count for i in range(degree + 1)]
        for i, weight, entries in zip(nodes, weights, stiffness, strict=True):
            mass[i] += weight * width
            for j, entry in zip(nodes, entries, strict=True):
                rows[i][j] = rows[i].get(j, 0) + entry / width
    return Matrices(rows, mass)


@precision()
def tensor(lines: Sequence[Matrices], shift: Fraction = Fraction(0)) -> Matrices:
    """S⊗M + M⊗S + `shift` M⊗M, and likewise for one or three `lines`. The last runs fastest."""
    point = Matrices([{0: ball(shift)}], [arb(1)])
    return reduce(_product, lines, point)


def _product(a: Matrices, b: Matrices) -> Matrices:
    n = len(b.mass)
    rows = []
    for i, (row_a, mass_a) in enumerate(zip(a.rows, a.mass, strict=True)):
        for j, (row_b, mass_b) in enumerate(zip(b.rows, b.mass, strict=True)):
            row = {p * n + j: v * mass_b for p, v in row_a.items()}
            for q, v in row_b.items():
                row[i * n + q] = row.get(i * n + q, 0) + mass_a * v
            rows.append(row)
    return Matrices(rows, [p * q for p in a.mass for q in b.mass])
