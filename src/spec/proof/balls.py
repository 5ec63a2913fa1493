"""The Q^k operator in ball arithmetic, from the definition of its basis functions.

Every number is an Arb ball that contains the true value. Nothing here uses the float assembler.
A comparison of balls is True only if it holds for all their points.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cache, reduce
from math import prod
from typing import NamedTuple

from flint import arb, ctx, fmpq, fmpq_poly
from scipy import sparse

BITS = 256
Rows = list[dict[int, arb]]


def ball(value: Fraction | int) -> arb:
    return arb(fmpq(value.numerator, value.denominator))


class Element(NamedTuple):
    """The cell [0, 1]."""

    nodes: list[arb]
    weights: list[arb]
    stiffness: list[list[arb]]


@cache
def element(degree: int) -> Element:
    with ctx.workprec(BITS + 4 * degree):  # evaluating the Legendre polynomial loses bits
        legendre = fmpq_poly.legendre_p(degree)
        roots = sorted(root.real for root, _ in legendre.derivative().complex_roots())
        points = [arb(-1), *roots, arb(1)]
        w = [1 / (degree * (degree + 1) * legendre.numer()(p) ** 2) for p in points]
        w = [weight * legendre.denom() ** 2 for weight in w]
        x = [(p + 1) / 2 for p in points]
        local = range(degree + 1)
        scale = [prod(x[j] - x[m] for m in local if m != j) for j in local]

        def slope(j: int, q: int) -> arb:
            """The derivative of the Lagrange polynomial of node j, at node q."""
            if j == q:
                return sum(1 / (x[j] - x[m]) for m in local if m != j)
            return scale[q] / scale[j] / (x[q] - x[j])

        d = [[slope(j, q) for q in local] for j in local]
        stiffness = [[sum(w[q] * d[i][q] * d[j][q] for q in local) for j in local] for i in local]
    return Element(x, w, stiffness)


@dataclass(frozen=True)
class Operator:
    """A symmetric stiffness matrix, by sparse rows, and a diagonal mass matrix."""

    rows: Rows
    mass: list[arb]

    def restrict(self, nodes: Iterable[int]) -> "Operator":
        """Keep these nodes only: a Dirichlet condition on the others."""
        new = {node: i for i, node in enumerate(nodes)}
        rows = [{new[j]: v for j, v in self.rows[i].items() if j in new} for i in new]
        return Operator(rows, [self.mass[i] for i in new])


def line(degree: int, widths: Sequence[Fraction], periodic: bool = False) -> Operator:
    """The 1D operator on all nodes of cells with these widths."""
    _, weights, stiffness = element(degree)
    n = degree * len(widths) + (not periodic)
    rows: Rows = [{} for _ in range(n)]
    mass = [arb(0)] * n
    with ctx.workprec(BITS):
        for cell, h in enumerate(map(ball, widths)):
            nodes = [(cell * degree + i) % n for i in range(degree + 1)]
            for i, weight, entries in zip(nodes, weights, stiffness, strict=True):
                mass[i] += weight * h
                for j, entry in zip(nodes, entries, strict=True):
                    rows[i][j] = rows[i].get(j, 0) + entry / h
    return Operator(rows, mass)


def tensor(lines: Sequence[Operator], shift: Fraction = Fraction(0)) -> Operator:
    """S⊗M + M⊗S + shift M⊗M, and likewise in 1D and 3D. The last axis runs fastest."""
    with ctx.workprec(BITS):
        return reduce(_product, lines, Operator([{0: ball(shift)}], [arb(1)]))


def _product(a: Operator, b: Operator) -> Operator:
    n = len(b.mass)
    rows = []
    for i, (row_a, mass_a) in enumerate(zip(a.rows, a.mass, strict=True)):
        for j, (row_b, mass_b) in enumerate(zip(b.rows, b.mass, strict=True)):
            row = {p * n + j: v * mass_b for p, v in row_a.items()}
            for q, v in row_b.items():
                row[i * n + q] = row.get(i * n + q, 0) + mass_a * v
            rows.append(row)
    return Operator(rows, [p * q for p in a.mass for q in b.mass])


def midpoints(rows: Rows) -> sparse.csr_array:
    """The nearest float matrix. It is an approximation, and proves nothing by itself."""
    i = [i for i, row in enumerate(rows) for _ in row]
    j = [j for row in rows for j in row]
    values = [float(v) for row in rows for v in row.values()]
    return sparse.csr_array((values, (i, j)), shape=(len(rows), len(rows)), dtype=float)
