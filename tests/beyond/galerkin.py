"""Whole matrices of Q^k on cells of width 2, summed over the cells from the weak form, exactly.

They use no stencil. Each coefficient is a function of the node, and a drift's also of the axis.
"""

from collections import defaultdict
from itertools import product
from math import prod
from typing import NamedTuple

from spec.proof.exact import radicals
from spec.proof.exact.field import FIELD, Matrix, surd

from .members import D, P


def nowhere(*_):
    return 0


class Galerkin(NamedTuple):
    degree: int
    faces: list
    cells: tuple

    @property
    def nodes(self):
        axes = zip(self.cells, self.faces, strict=True)
        return list(product(*(range(self.degree * n + (P not in pair)) for n, pair in axes)))

    @property
    def unknowns(self):
        def is_given(i, cells, pair):
            return (i, pair[0]) == (0, D) or (i, pair[1]) == (self.degree * cells, D)

        return [node for node in self.nodes if not any(map(is_given, node, self.cells, self.faces))]

    def node(self, cell, local):
        axes = zip(cell, local, self.cells, self.faces, strict=True)
        k = self.degree
        return tuple((k * c + i) % (k * n + (P not in pair)) for c, i, n, pair in axes)

    def rule(self):
        """Each cell, with each of its nodes and that node's weight."""
        weights = list(map(surd, radicals.gauss_lobatto(self.degree).weights))
        local_nodes = product(range(self.degree + 1), repeat=len(self.cells))
        for cell, local in product(product(*map(range, self.cells)), local_nodes):
            yield cell, local, prod(weights[i] for i in local)

    def mass(self):
        total = defaultdict(lambda: FIELD.zero)
        for cell, local, weight in self.rule():
            total[self.node(cell, local)] += weight
        return total

    def form(self, a=lambda _: 1, b=nowhere, v=nowhere, sigma=nowhere):
        """∫ a ∇u·∇φ + (b·∇u) φ - u v·∇φ + σ u φ, by the nodes of φ and of u."""
        slopes = [
            list(map(surd, row)) for row in radicals.slopes_at_the_nodes(self.degree).tolist()
        ]
        total = defaultdict(lambda: FIELD.zero)
        for cell, local, weight in self.rule():
            here = self.node(cell, local)
            total[here, here] += weight * surd(sigma(here))
            for axis in range(len(self.cells)):
                line = [
                    (self.node(cell, (*local[:axis], i, *local[axis + 1 :])), slope)
                    for i, slope in enumerate(slopes[local[axis]])
                ]
                for (of_phi, phi), (of_u, u) in product(line, repeat=2):
                    total[of_phi, of_u] += weight * surd(a(here)) * u * phi
                for node, slope in line:
                    total[here, node] += weight * surd(b(axis, here)) * slope
                    total[node, here] -= weight * surd(v(axis, here)) * slope
        return total

    def over_the_mass(self, form):
        """The scheme's matrix on all nodes, with the identity's rows on the Dirichlet faces."""
        mass, unknowns = self.mass(), set(self.unknowns)
        rows = {(i, j): value / mass[i] for (i, j), value in form.items() if i in unknowns}
        return on_nodes(rows | {(i, i): 1 for i in mass.keys() - unknowns}, self.nodes)


def on_nodes(entries, nodes):
    """The matrix of the `entries` whose row and column are among these `nodes`."""
    number = {node: n for n, node in enumerate(nodes)}
    kept = {(number[i], number[j]): x for (i, j), x in entries.items() if {i, j} <= number.keys()}
    return Matrix.sparse(kept, len(nodes), len(nodes))
