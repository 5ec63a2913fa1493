"""Finds correctors and comparison functions, for `proof/schemes/orders.py`.

Where there are none it returns its best try, and the checker says which condition fails.
"""

from collections import defaultdict
from contextlib import suppress
from fractions import Fraction
from math import factorial, prod

import numpy as np
from scipy import sparse
from scipy.optimize import linprog
from sympy.polys.matrices import DomainMatrix

from spec.proof import ProofError
from spec.proof.exact.field import FIELD, Surd, sign, surd
from spec.proof.exact.places import Index, index_of, is_in_a_layer
from spec.proof.schemes import orders
from spec.proof.schemes.orders import Correctors, OrderCertificate, Scheme, SchemeRow

RATIOS = [1 - Fraction(1, 2**n) for n in (1, 2, 3, 5, 8)]  # for ψ


def find(scheme: Scheme, order: int, least_cells: int = 1) -> OrderCertificate:
    """The certificate for this `order`. Its correctors are zero at the knots."""
    rows = orders.rows(scheme, least_cells)
    dim = scheme.a.dim
    periodic = sorted((row for row in rows if not is_in_a_layer(row.place)), key=_index)
    places = list(map(_index, periodic))
    return OrderCertificate(
        _correctors(periodic, dim, order), _lifts(rows, places), _ratio(rows, dim)
    )


def _index(row: SchemeRow) -> Index:
    """That of the `row`'s node in its cell, if it is in no layer."""
    return tuple(map(index_of, row.place))


def _on_places(rows: list[SchemeRow], places: list[Index]) -> DomainMatrix:
    """These `rows` of A, for functions that depend only on the place, and vanish at any other."""
    columns = {place: j for j, place in enumerate(places)}
    sums: dict[tuple[int, int], Surd] = defaultdict(lambda: FIELD.zero)
    for i, row in enumerate(rows):
        for term in row.of_a:
            if term.place in columns:
                sums[i, columns[term.place]] += term.value
    return DomainMatrix.from_dok(sums, (len(rows), len(places)), FIELD)


def _correctors(rows: list[SchemeRow], dim: int, order: int) -> Correctors:
    """Of the correctors of one degree, only that for α = β acts on x^β. It adds β! A c."""
    if any(orders.first_failure(row, {}, dim, order - 1) is not None for row in rows):
        return {}  # no corrector acts on such a monomial
    inner = list(map(_index, rows))[1:]  # all places but the knot
    matrix = _on_places(rows, inner)
    _, equations = matrix.transpose().rref(method="GJ")  # those that are independent
    if not equations:
        return {}
    independent = matrix.extract(equations, range(len(inner)))
    found: dict[Index, dict[Index, Surd]] = defaultdict(dict)
    for degree in (order, order + 1):
        betas = list(orders.exponents(dim, degree))
        wanted = [[_wanted(rows[i], found, beta) for beta in betas] for i in equations]
        right = DomainMatrix(wanted, (len(equations), len(betas)), FIELD).to_sparse()
        reduced, unknowns = independent.hstack(right).rref(method="GJ")
        for (i, j), value in reduced.to_dok().items():
            if j >= len(inner):
                found[inner[unknowns[i]]][betas[j - len(inner)]] = value
    return dict(found)


def _wanted(row: SchemeRow, found: Correctors, beta: Index) -> Surd:
    """What A c must be in this `row`, for the corrector c that acts on x^`beta`."""
    return surd(Fraction(-1, prod(map(factorial, beta)))) * orders.residual(row, found, beta)


def _lifts(rows: list[SchemeRow], places: list[Index]) -> dict[Index, Surd]:
    """The lifts that make the least entry of A φ largest. Empty if A φ > 0 without any."""
    images = [orders.on_phi(row, {}) for row in rows]
    if all(sign(image) > 0 for image in images):
        return {}
    exact = _on_places(rows, places).to_dok() | {(i, len(places)): x for i, x in enumerate(images)}
    values = [float(FIELD.to_sympy(value)) for value in exact.values()]
    table = sparse.csr_array((values, tuple(zip(*exact, strict=True))))
    table = sparse.diags_array(1 / abs(table).max(axis=1).toarray().clip(min=1e-300)) @ table
    result = linprog(
        c=[0] * len(places) + [-1],  # the unknowns are the lifts, and that least entry
        A_ub=sparse.hstack([-table[:, :-1], np.ones((len(rows), 1))]),
        b_ub=table[:, -1:].toarray(),
        bounds=[(0, None)] * len(places) + [(None, 1)],
    )
    if not result.success:
        return {}
    return {place: surd(Fraction(x)) for place, x in zip(places, result.x[:-1], strict=True)}


def _ratio(rows: list[SchemeRow], dim: int) -> Fraction:
    for ratio in RATIOS:
        with suppress(ProofError):
            for row in rows:
                orders.check_psi(row, ratio, dim)
            return ratio
    return RATIOS[0]
