"""Section 5: Q³ is a product of M-matrices. Each step is checked in 1D (§5.2) and 2D (§5.3)."""

from functools import reduce
from operator import matmul

import pytest

from spec.proof.exact import chain, mmatrix
from spec.proof.exact.field import FIELD, sign

from . import q3

claim = pytest.mark.claim


def in_both(name, cases=lambda dim: [()]):
    """The cases for 1D and for 2D, each under the claim of its dimension."""
    return [
        pytest.param(
            dim, *case, marks=claim(f"{name}-{dim}d"), id="-".join(map(str, [f"{dim}d", *case]))
        )
        for dim in (1, 2)
        for case in cases(dim)
    ]


def points(dim):
    return [(point,) for point in q3.PRINTED[dim].PLACES]


def links(dim):
    return [(i,) for i in range(dim + 1)]


@pytest.mark.parametrize(("dim", "point"), in_both("scheme", points))
def test_the_picture_of_a_is_the_scheme(dim, point):
    q3.check_picture(dim, "A", point)


@pytest.mark.parametrize(
    ("dim", "i", "point"),
    in_both("products", lambda dim: [i + point for i in links(dim) for point in points(dim)]),
)
def test_the_picture_of_a_product(dim, i, point):
    q3.check_picture(dim, f"A{i}L{i}", point)


@pytest.mark.parametrize(("dim", "i"), in_both("inequalities", links))
def test_the_next_matrix_is_below_the_product_in_every_row_of_every_mesh(dim, i):
    a, z = q3.operators(dim)
    chain.check_inequality(a[i + 1], a[i], z[i])


@pytest.mark.parametrize("dim", in_both("row-sums"))
def test_row_sums(dim):
    a, _ = q3.operators(dim)
    signs = [{sign(sum(row.values(), FIELD.zero)) for row in op.table.values()} for op in a]
    assert -1 not in set().union(*signs)
    assert signs[-1] == {0}
    assert dim == 2 or signs[1] == {1}


@pytest.mark.parametrize("dim", in_both("connectivity"))
def test_a0_is_an_m_matrix_that_connects_every_point_to_the_boundary(dim):
    chain.check_m_matrix(q3.operators(dim)[0][0])


@claim("erratum-corners")
def test_no_path_leads_to_a_corner():
    m1, side = q3.matrices(2, cells=2)[0], 7
    corners = {0, side - 1, side * (side - 1), side * side - 1}
    inside = [side * i + j for i in range(1, side - 1) for j in range(1, side - 1)]
    assert not mmatrix.connects(m1, inside[:1], corners)
    assert mmatrix.connects(m1, inside, set(range(side * side)) - set(inside))


@pytest.mark.parametrize("dim", in_both("main-theorem"))
def test_the_main_theorem_on_every_mesh(dim):
    assert chain.check_chain(*q3.operators(dim)) == {1: 3, 2: 4}[dim]


@pytest.mark.parametrize(
    ("dim", "cells"),
    [
        *in_both("factors", lambda dim: [(n,) for n in range(1, 4 // dim + 1)]),
        *(pytest.param(2, n, marks=[claim("factors-2d"), pytest.mark.deep]) for n in (3, 4)),
    ],
)
def test_the_factors_themselves(dim, cells):
    *_, a = matrices = q3.matrices(dim, cells)
    factors = mmatrix.factors(matrices)  # raises unless each is an M-matrix
    assert len(factors) == dim + 2 and reduce(matmul, factors) == a
    assert mmatrix.is_monotone(a) and not mmatrix.is_z_matrix(a)
