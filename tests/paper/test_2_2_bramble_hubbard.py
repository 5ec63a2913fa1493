"""Section 2.2: the scheme of Bramble and Hubbard."""

import numpy as np
import pytest

from spec.fast.accuracy import system_errors
from spec.fem.differences import bramble_hubbard, bramble_hubbard_stencil
from spec.proof.exact import chain, mmatrix
from spec.proof.exact.stencils import check_equal

from .. import false_tables
from ..accuracy import assert_order, smooth, smooth_load
from . import lorenz
from .printed import classical as printed
from .printed import number

claim = pytest.mark.claim
FORMS = [(1, "kronecker"), (2, "kronecker"), (2, "five-point")]


def printed_h(n):
    h = np.zeros((n, n))
    for i in range(n):
        row = printed.BRAMBLE_HUBBARD_NEAR if i in (0, n - 1) else printed.BRAMBLE_HUBBARD
        for (step,), value in row.items():
            if 0 <= i + step < n:
                h[i, i + step] = value
    return h


@claim("bramble-hubbard-stencils")
def test_both_bramble_hubbard_stencils_are_as_printed(show_stencil):
    near, far = (bramble_hubbard_stencil([is_near], "kronecker") for is_near in (True, False))
    title = "Bramble-Hubbard, times Δx²"
    show_stencil(title, "next to the boundary", printed.BRAMBLE_HUBBARD_NEAR.words, near)
    show_stencil(title, "elsewhere", printed.BRAMBLE_HUBBARD.words, far)
    check_equal("Bramble-Hubbard next to the boundary", printed.BRAMBLE_HUBBARD_NEAR, near)
    check_equal("Bramble-Hubbard", printed.BRAMBLE_HUBBARD, far)


@claim("bramble-hubbard-matrix")
@pytest.mark.parametrize("n", range(4, 13))
def test_the_1d_matrix_and_right_hand_side_are_as_printed(n):
    """Equation (4), discretised, has the printed H and the printed terms for the boundary data."""
    rows = bramble_hubbard(n, dim=1).stiffness.toarray()[1:-1] / (n + 1) ** 2
    data = np.pad([float(number(word)) for word in printed.BRAMBLE_HUBBARD_DATA], (0, n - 2))
    np.testing.assert_allclose(rows, np.column_stack([-data, printed_h(n), -data[::-1]]), 1e-14)


@claim("bramble-hubbard-matrix")
@pytest.mark.parametrize("n", [1, 2, 3, 6])
def test_the_2d_matrix_is_the_kronecker_sum_of_h(n):
    """Equation (4) in 2D, discretised, has the matrix H⊗I + I⊗H."""
    system, h, eye = bramble_hubbard(n), printed_h(n), np.eye(n)
    found = system.stiffness[system.interior][:, system.interior].toarray() / (n + 1) ** 2
    np.testing.assert_allclose(found, np.kron(h, eye) + np.kron(eye, h), 1e-14)


@claim("bramble-hubbard-order")
@pytest.mark.parametrize(("dim", "form"), FORMS)
def test_bramble_hubbard_converges_at_fourth_order(dim, form):
    systems = {n: bramble_hubbard(n - 1, dim, form) for n in (16, 32, 64)}
    assert_order(4, {n: system_errors(s, smooth_load, smooth) for n, s in systems.items()}, 1e-6)


@claim("bramble-hubbard-monotone")
@pytest.mark.parametrize(("dim", "form"), FORMS)
def test_bramble_hubbard_is_a_product_of_two_m_matrices_on_every_grid(dim, form):
    a = lorenz.bramble_hubbard(dim, form)
    first, z = lorenz.split_bramble_hubbard(a)
    chain.check_m_matrix(first)  # M1, which connects every point to the boundary
    chain.check_inequality(a, first, z)  # A <= M1 L
    chain.check_row_sums(a)  # A 1 >= 0, so A = M1 M2 by Theorem 3


@claim("erratum-factorisation")
def test_it_is_the_matrix_that_factors_and_not_its_inverse():
    a = lorenz.bramble_hubbard(1, "kronecker")
    first, matrix = lorenz.split_bramble_hubbard(a)[0].matrix((6,)), a.matrix((6,))
    assert not mmatrix.is_monotone(matrix.inverse())  # as any product of M-matrices would be
    m1, m2 = mmatrix.factors([first, matrix])
    assert m1 @ m2 == matrix


def test_the_checkers_of_this_file_reject_false_inputs():
    false_tables.check_that_unequal_stencils_are_rejected()
    false_tables.check_that_each_false_link_of_a_chain_is_rejected()
