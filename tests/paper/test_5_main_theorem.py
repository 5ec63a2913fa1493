"""Section 5: Q³ is a product of M-matrices. Each step is checked in 1D (§5.2) and 2D (§5.3).

A function called `check_...` raises ProofError, with the row and the values, if its step is false.
One called `show_...` only adds a picture to the reports.
"""

from functools import reduce
from itertools import pairwise
from operator import matmul

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import spec
from spec.proof import ProofError
from spec.proof.exact import chain, mmatrix
from spec.proof.exact.elements import spectral_element
from spec.proof.exact.field import FIELD, sign

from .. import false_tables
from . import q3, rows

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
def test_the_picture_of_a_is_the_scheme(dim, point, show_stencil):
    """Figure 7 has three types of point. At each, and at the two of 1D, the printed A is Q³."""
    show_stencil(*q3.picture(dim, "A", point), q3.computed(dim, "A", point))
    q3.check_picture(dim, "A", point)


@pytest.mark.parametrize(
    ("dim", "i", "point"),
    in_both("products", lambda dim: [i + point for i in links(dim) for point in points(dim)]),
)
def test_the_picture_of_each_product_ai_li_is_that_product(dim, i, point, show_stencil):
    product = f"A{i}L{i}"
    below_it = f"A{i + 1}" if i < dim else "A"
    show_stencil(*q3.picture(dim, f"A{i}", point))
    show_stencil(*q3.picture(dim, f"Z{i}", point))
    show_stencil(*q3.picture(dim, product, point), q3.computed(dim, product, point))
    show_stencil(*q3.picture(dim, below_it, point))
    q3.check_picture(dim, product, point)


@pytest.mark.parametrize(("dim", "i"), in_both("inequalities", links))
def test_each_ai_li_is_above_the_next_ai_in_every_row_of_every_mesh(dim, i, show_inequality):
    a, z = q3.operators(dim)
    show_inequality(a[i + 1], a[i], z[i], product=f"A{i}L{i}", points=q3.points(dim))
    chain.check_inequality(a[i + 1], a[i], z[i])


def signs_of_row_sums(operator):
    """Those that occur at interior points."""
    return {sign(sum(row.values(), FIELD.zero)) for row in operator.table.values()}


@pytest.mark.parametrize("dim", in_both("row-sums"))
def test_no_row_sum_is_negative_and_those_of_a_are_zero(dim):
    (*auxiliary, a), _ = q3.operators(dim)
    for operator in auxiliary:
        assert signs_of_row_sums(operator) <= {0, 1}
    assert signs_of_row_sums(a) == {0}


@claim("row-sums-1d")
def test_in_1d_every_row_sum_of_a1_is_positive():
    (_, a1, _), _ = q3.operators(1)
    assert signs_of_row_sums(a1) == {1}


@pytest.mark.parametrize("dim", in_both("connectivity"))
def test_a0_is_an_m_matrix_that_connects_every_point_to_the_boundary(dim):
    """Figure 6, and in 2D Figure 7. The graph of the M-matrix A0 leads to the boundary."""
    chain.check_m_matrix(q3.operators(dim)[0][0])


@claim("erratum-corners")
def test_no_path_of_m1_leads_to_a_corner():
    m1, side = q3.matrices(2, cells=2)[0], 7
    corners = {0, side - 1, side * (side - 1), side * side - 1}
    inside = [side * i + j for i in range(1, side - 1) for j in range(1, side - 1)]
    assert not mmatrix.connects(m1, inside[:1], corners)
    assert mmatrix.connects(m1, inside, set(range(side * side)) - set(inside))


@claim("main-theorem-1d")
def test_in_1d_q3_is_a_product_of_three_m_matrices_on_every_mesh():
    """§5.2. On every mesh of equal cells, Theorem 3 applies twice."""
    (a0, a1, a), (z0, z1) = q3.operators(1)  # from the paper's pictures
    assert a == spectral_element(degree=3, dim=1)  # from the basis functions
    chain.check_m_matrix(a0)  # A0 = M1
    q3.check_one_more_factor(a1, a0, z0)  # A1 = M1 M2
    q3.check_one_more_factor(a, a1, z1)  # A = M1 M2 M3


@claim("main-theorem-2d")
def test_in_2d_q3_is_a_product_of_four_m_matrices_on_every_mesh():
    """§5.3, the main theorem. On every mesh of equal squares, Theorem 3 applies three times."""
    (a0, a1, a2, a), (z0, z1, z2) = q3.operators(2)  # from the paper's pictures
    assert a == spectral_element(degree=3, dim=2)  # from the basis functions
    chain.check_m_matrix(a0)  # A0 = M1
    q3.check_one_more_factor(a1, a0, z0)  # A1 = M1 M2
    q3.check_one_more_factor(a2, a1, z1)  # A2 = M1 M2 M3
    q3.check_one_more_factor(a, a2, z2)  # A = M1 M2 M3 M4, whose inverse is >= 0


def test_no_link_of_the_chain_can_be_skipped():
    (a0, _, a), (z0, _) = q3.operators(1)
    with pytest.raises(ProofError):
        chain.check_m_matrix(a)
    with pytest.raises(ProofError):
        q3.check_one_more_factor(a, a0, z0)


def assert_printed_rows_and_inequalities(mesh):
    a, z = q3.operators(mesh.dim)
    shape = [3 * n + 1 for n in mesh.cells]
    corner = float(mesh.axes[0].mean_width ** 2 / 4)
    rows.assert_is_the_scheme(rows.matrix(shape, a[-1].table, corner) / corner, mesh, 3)

    assembled = corner * rows.with_boundary_rows(spec.assemble(mesh, 3))
    a = [*(rows.matrix(shape, a_i.table, corner) for a_i in a[:-1]), assembled]
    for (upper, lower), z_i in zip(pairwise(a), z, strict=True):
        product = upper + upper / upper.diagonal() @ rows.matrix(shape, z_i.table)
        rows.assert_equal(lower.minimum(product), lower)  # A(i+1) <= Ai Li


@pytest.mark.parametrize("dim", in_both("assembled"))
@settings(max_examples=settings().max_examples * 3)
@given(data=st.data())
def test_the_matrix_that_users_get_has_the_printed_rows_and_meets_the_inequalities(dim, data):
    assert_printed_rows_and_inequalities(data.draw(rows.meshes(dim)))


@claim("assembled-2d")
def test_a_mesh_of_over_a_hundred_cells_a_side_has_the_printed_rows_and_meets_the_inequalities():
    assert_printed_rows_and_inequalities(rows.squares([101, 102], h=1))


@pytest.mark.parametrize(
    ("dim", "cells"),
    [
        *in_both("factors", lambda dim: [(n,) for n in range(1, 4 // dim + 1)]),
        *(pytest.param(2, n, marks=[claim("factors-2d"), pytest.mark.deep]) for n in (3, 4)),
    ],
)
def test_on_small_meshes_the_factors_are_m_matrices_whose_product_is_a(dim, cells):
    *_, a = matrices = q3.matrices(dim, cells)
    factors = mmatrix.factors(matrices)  # raises unless each is an M-matrix
    assert len(factors) == dim + 2
    assert reduce(matmul, factors) == a
    assert mmatrix.is_monotone(a)
    assert not mmatrix.is_z_matrix(a)


def test_the_checkers_of_this_file_reject_false_inputs():
    false_tables.check_that_unequal_stencils_are_rejected()
    false_tables.check_that_each_false_link_of_a_chain_is_rejected()
    false_tables.check_that_false_matrices_are_rejected()
