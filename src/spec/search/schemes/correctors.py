"""Finds correctors and comparison functions, for `proof/schemes/orders.py`.

Where there are none it returns its best try, and the checker says which condition fails.
"""

from collections import defaultdict
from contextlib import suppress
from fractions import Fraction
from math import factorial, prod

import numpy as np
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


def _on_places(row: SchemeRow, places: list[Index]) -> list[Surd]:
    """The `row` of A, for functions that depend only on the place."""
    return [sum((t.value for t in row.of_a if t.place == place), FIELD.zero) for place in places]


def _correctors(rows: list[SchemeRow], dim: int, order: int) -> Correctors:
    """Of the correctors of one degree, only that for α = β acts on x^β. It adds β! A c."""
    if any(orders.first_failure(row, {}, dim, order - 1) is not None for row in rows):
        return {}  # no corrector acts on such a monomial
    places = list(map(_index, rows))
    inner = places[1:]  # all but the knot
    if not inner:
        return {}
    matrix = _matrix([_on_places(row, inner) for row in rows])
    unknowns, equations = (list(m.rref()[1]) for m in (matrix, matrix.transpose()))
    if not unknowns:
        return {}
    inverse = matrix.extract(equations, unknowns).inv()
    found: dict[Index, dict[Index, Surd]] = defaultdict(dict)
    for degree in (order, order + 1):
        for beta in orders.exponents(dim, degree):
            scale = surd(Fraction(-1, prod(map(factorial, beta))))
            wanted = _matrix([[scale * orders.residual(rows[i], found, beta)] for i in equations])
            for unknown, (value,) in zip(unknowns, (inverse * wanted).to_list(), strict=True):
                if value:
                    found[inner[unknown]][beta] = value
    return dict(found)


def _matrix(rows: list[list[Surd]]) -> DomainMatrix:
    return DomainMatrix(rows, (len(rows), len(rows[0])), FIELD)


def _lifts(rows: list[SchemeRow], places: list[Index]) -> dict[Index, Surd]:
    """The lifts that make the least entry of A φ largest. Empty if A φ > 0 without any."""
    images = [orders.on_phi(row, {}) for row in rows]
    if all(sign(image) > 0 for image in images):
        return {}
    exact = [[*_on_places(row, places), image] for row, image in zip(rows, images, strict=True)]
    table = np.array([[float(FIELD.to_sympy(value)) for value in row] for row in exact])
    table /= abs(table).max(axis=1, keepdims=True).clip(min=1e-300)
    result = linprog(
        c=[0] * len(places) + [-1],  # the unknowns are the lifts, and that least entry
        A_ub=np.column_stack([-table[:, :-1], np.ones(len(rows))]),
        b_ub=table[:, -1],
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
