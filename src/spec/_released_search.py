"""The search for a proof from stencils, as a claim's test of release 0.7 calls it.

It is apart from `_released.py`, whose programs should not wait for SymPy.
"""

from collections.abc import Callable
from fractions import Fraction
from typing import NamedTuple

from spec._own_scheme import arguments
from spec.proof.exact._combined_rows import Pair, reach_of
from spec.proof.exact._problems import class_of
from spec.proof.exact.stencils import Index, Operator
from spec.search._combinations import Progress, Search


class RowsByNode(NamedTuple):
    """A certificate that gives its rows by node, and not by class."""

    epsilon: Fraction
    rows: Callable[[Index, Index], Pair]  # of Z and L, for a node and the last node of its grid


def find(a: Operator, least_cells: int, searching: Progress, checking: Progress) -> RowsByNode:
    """For Dirichlet faces. `checking` is never called, as all rows are found beforehand."""
    problem = arguments.problem(a, "dirichlet", least_cells)
    certificate = Search(problem).find(least_cells, searching)
    reach = reach_of(problem.family, certificate.z_radius, certificate.l_radius)

    def rows(node: Index, last: Index) -> Pair:
        [pair] = certificate.pairs[class_of(node, last, a.period, reach)]
        return pair

    return RowsByNode(certificate.epsilon, rows)
