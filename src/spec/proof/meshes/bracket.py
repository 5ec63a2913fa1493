"""Negative entries of the inverse on a mesh of any size, from a few cells at its first corner.

With the cut held at zero and with it left free, the corner's inverses G_D and G_F bracket the
true one as quadratic forms. docs/every-mesh.md has the argument. Floats only choose the entry
and supply approximate solutions; every bound is computed in balls.
"""

from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from itertools import product
from typing import NamedTuple

import numpy as np
from flint import arb
from scipy import sparse
from scipy.linalg.lapack import dpotri

from spec.arguments import Floats
from spec.proof import ProofError
from spec.proof.arithmetic import ball, midpoints, precision
from spec.proof.meshes import balls
from spec.proof.meshes.problem import Problem
from spec.proof.verdict import Verdict

Node = tuple[int, ...]
Vector = dict[Node, arb]


class Response(NamedTuple):
    node: Node
    source: Node
    value: arb  # contains the true response on every mesh that has this corner

    def verdict(self) -> Verdict:
        reason = "the inverse has a negative entry, by bracketing on the cells at the first corner"
        return replace(Verdict.negative(reason, 0, 0, self.value), m_matrix=False)


class Corner:
    """The cells of `problem`, as the start of a mesh that may go on along the `cut` axes."""

    def __init__(self, problem: Problem, cut: Sequence[bool]) -> None:
        self.problem = problem
        self.held, self.free = _Block(problem, cut, free=False), _Block(problem, cut, free=True)

    def enclose(self, u: Vector, v: Vector) -> arb:
        """u^T G v, where G is the inverse on the whole mesh."""
        with precision():
            gap_u = self.free.form(u, u) - self.held.form(u, u)
            gap_v = self.free.form(v, v) - self.held.form(v, v)
            radius = (abs(gap_u).upper() * abs(gap_v).upper()).sqrt().upper()
            return (self.free.form(u, v) + self.held.form(u, v) + arb(0, radius)) / 2

    @precision()
    def negative_entry(self) -> Response:
        """A response to a unit load that is certainly negative, or ProofError."""
        nodes = list(self.held.number)
        return self._best(nodes, [{node: arb(1)} for node in nodes])

    @precision()
    def negative_boundary_response(self) -> Response:
        """The same for Dirichlet data that is 1 at one node of the first face, and else 0."""
        whole = replace(self.problem, boundary="neumann")
        grid = list(product(*whole.nodes))
        rows = whole.rows()
        face = [i for i, x in enumerate(grid) if x[0] == 0 and (1, *x[1:]) in self.held.number]
        loads = [{grid[j]: -v for j, v in rows[i].items() if grid[j][0]} for i in face]
        return self._best([grid[i] for i in face], loads)

    def _best(self, sources: list[Node], loads: list[Vector]) -> Response:
        nodes = list(self.held.number)
        inner = [self.free.number[node] for node in nodes]
        held, free = self.held.inverse, self.free.inverse[np.ix_(inner, inner)]
        v = sparse.csr_array(np.array([self.held.floats(load) for load in loads])).T
        held_v, free_v = held @ v, free @ v
        gaps = np.outer(np.diag(free - held), (v * (free_v - held_v)).sum(axis=0))
        i, j = divmod(int(np.argmin(held_v + free_v + np.sqrt(abs(gaps)))), len(loads))
        value = self.enclose({nodes[i]: arb(1)}, loads[j])
        if not value < 0:
            raise ProofError(f"the corner shows no negative response: the best is {value.str(3)}")
        return Response(nodes[i], sources[j], value)


class _Block:
    """One of the two corner problems."""

    def __init__(self, problem: Problem, cut: Sequence[bool], free: bool) -> None:
        nodes, lines = problem.nodes, problem.lines()
        for d, widths in enumerate(problem.widths):
            if cut[d]:  # a periodic axis is cut at both ends
                first = {"dirichlet": 1, "neumann": 0, "periodic": int(not free)}[problem.boundary]
                nodes[d] = range(first, problem.degree * len(widths) + free)
                lines[d] = balls.line(problem.degree, widths).restrict(nodes[d])
        self.number = {node: i for i, node in enumerate(product(*nodes))}
        self.operator = balls.tensor(lines, problem.shift)
        half = dpotri(np.linalg.cholesky(midpoints(self.operator.rows).toarray()).T)[0]
        self.inverse = half + np.triu(half, 1).T
        # x^T A x >= least * x^T M x: the shift, and Poincaré's inequality from a Dirichlet face.
        self.least = problem.shift
        if problem.boundary == "dirichlet":
            self.least += 1 / sum(problem.widths[0], Fraction(0)) ** 2

    def floats(self, v: Vector) -> Floats:
        result = np.zeros(len(self.number))
        for i, value in self._numbered(v):
            result[i] = float(value)
        return result

    def form(self, u: Vector, v: Vector) -> arb:
        """u^T A^-1 v = u^T x + u^T A^-1 r for any x, with r = v - A x."""
        x = [arb(value) for value in (self.inverse @ self.floats(v)).tolist()]
        r = [-sum(a * x[j] for j, a in row.items()) for row in self.operator.rows]
        for i, value in self._numbered(v):
            r[i] += value
        error = self._norm(self._numbered(u)) * self._norm([*enumerate(r)]) / ball(self.least)
        return sum(value * x[i] for i, value in self._numbered(u)) + arb(0, error.upper())

    def _numbered(self, v: Vector) -> list[tuple[int, arb]]:
        return [(self.number[node], value) for node, value in v.items() if node in self.number]

    def _norm(self, v: list[tuple[int, arb]]) -> arb:
        """At least sqrt(v^T M^-1 v)."""
        return sum((abs(x).upper() ** 2 / self.operator.mass[i] for i, x in v), arb(0)).sqrt()
