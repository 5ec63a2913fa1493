"""Section 5, made sharp: two M-matrices suffice.

The paper says that its matrices are not unique. The sharp form is ours, and is not peer-reviewed.
docs/mathematics/main-theorem.md has the arguments.
"""

import pytest

from spec.proof.exact import chain, mmatrix
from spec.proof.exact.elements import spectral_element
from spec.proof.exact.field import FIELD, Matrix, sign
from spec.proof.exact.stencils import Operator, by_symmetry, exact

from .. import false_tables
from ..paper import lorenz, q3
from . import two_factors

claim = pytest.mark.claim


def m_and_l():
    return by_symmetry("M", 3, two_factors.M), by_symmetry("L", 3, two_factors.L)


def as_z(m, last_factor):
    """Z = M_d (L - I). The checker takes L in the paper's form, I + M_d^-1 Z."""
    table = {}
    for place, row in last_factor.table.items():
        less_identity = row | {(0, 0): row[0, 0] - FIELD.one}
        diagonal = m.table[place][0, 0]
        table[place] = exact({offset: diagonal * value for offset, value in less_identity.items()})
    return Operator("Z", 3, table, boundary=FIELD.zero)


@claim("two-factors-2d")
def test_in_2d_q3_is_a_product_of_two_m_matrices_on_every_mesh_but_strips(show_inequality):
    """Remark 3. The paper's matrices are not unique: with ours, Theorem 3 applies just once."""
    a = spectral_element(degree=3, dim=2)
    m, last_factor = m_and_l()
    z = as_z(m, last_factor)
    show_inequality(a, m, z, product="ML", points=q3.points(2), least_cells=2)
    chain.check_dominant(m)  # M = M1
    chain.check_inequality(a, m, z, least_cells=2)  # A <= M L
    chain.check_row_sums(a)  # A 1 >= 0, and > 0 on the boundary
    chain.check_connects(last_factor)  # L leads to the boundary, so A = M1 M2


@pytest.mark.parametrize(
    "dim", [pytest.param(dim, marks=claim(f"two-factors-{dim}d")) for dim in (1, 2)]
)
def test_one_factor_is_too_few(dim):
    """Remark 3, and Theorem 4, can go no further: Q³ is no M-matrix, on any mesh."""
    first_node = spectral_element(degree=3, dim=dim).table[(1,) * dim]  # which every mesh has
    two_steps = (2, 0)[:dim]
    assert sign(first_node[two_steps]) > 0


@claim("two-factors-2d")
@pytest.mark.parametrize("last", [(6, 6), pytest.param((9, 12), marks=pytest.mark.deep)], ids=str)
def test_on_small_meshes_m_and_l_give_two_m_matrices(last):
    """Remark 3, on whole matrices, and with L itself in place of Z."""
    a = spectral_element(degree=3, dim=2).matrix(last)
    m, last_factor = (operator.matrix(last) for operator in m_and_l())
    assert ((m @ last_factor - a).signs() >= 0).all()
    assert mmatrix.is_m_matrix(m)
    assert mmatrix.is_m_matrix(m.inverse() @ a)


@claim("two-factors-1d")
def test_in_1d_q3_meets_lorenzs_condition_on_every_mesh():
    """Theorem 4 applies with e = 1, so two factors suffice where §5.2 has three."""
    a = spectral_element(degree=3, dim=1)
    first, a_s = lorenz.split_q3_in_1d(a)  # A_d + A^z, and A^s
    chain.check_dominant(first)  # (12a)
    chain.check_inequality(a, first, a_s)  # (12b), with A_d + A^- added to each side
    chain.check_row_sums(a)  # (12c): A 1 >= 0, and > 0 on the boundary,
    chain.check_connects(a_s)  # to which A^s leads


@claim("two-factors-1d")
@pytest.mark.parametrize("cells", [1, 2, 5])
def test_on_small_meshes_that_splitting_gives_two_m_matrices(cells):
    """Theorem 4, on whole matrices."""
    a, last = spectral_element(degree=3, dim=1), (3 * cells,)
    a_z = mmatrix.split(lorenz.split_q3_in_1d(a)[0].matrix(last)).negative
    ones = Matrix.of([[1]] * (3 * cells + 1))
    first, second = mmatrix.check_lorenz(a.matrix(last), a_z, ones)
    assert mmatrix.is_m_matrix(first)
    assert mmatrix.is_m_matrix(second)


def test_the_checkers_of_this_file_reject_false_inputs():
    false_tables.check_that_each_false_link_of_a_chain_is_rejected()
    false_tables.check_that_false_matrices_are_rejected()
