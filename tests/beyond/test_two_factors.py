"""Section 5, made sharp: two M-matrices suffice, and in 2D Lorenz's condition cannot show it.

The paper says that its matrices are not unique, and that Lorenz's condition does not seem to apply.
The sharp forms are ours, and are not peer-reviewed. docs/proofs.md has the arguments.
"""

import pytest

from spec.proof.exact import chain, mmatrix
from spec.proof.exact.field import FIELD, Matrix, sign, surd
from spec.proof.exact.stencils import Operator, by_symmetry, exact, moved, spectral_element

from . import lorenz, two_factors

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
def test_in_2d_q3_is_a_product_of_two_m_matrices_on_every_mesh_but_strips():
    """Remark 3. The paper's matrices are not unique: with ours, Theorem 3 applies just once."""
    a = spectral_element(degree=3, dim=2)
    m, last_factor = m_and_l()
    chain.check_dominant(m)  # M = M1
    chain.check_inequality(a, m, as_z(m, last_factor), least_cells=2)  # A <= M L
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


def entry(a, node, other):
    """A's entry in the row of an interior `node`, on any mesh."""
    row = a.table[tuple(i % a.period for i in node)]
    return row.get(tuple(j - i for i, j in zip(node, other, strict=True)), FIELD.zero)


def paths(a, start, end):
    """The terms of A^- A_d^-1 A^- at (`start`, `end`), by the node in the middle of the path."""
    row = a.table[tuple(i % a.period for i in start)]
    terms = {}
    for middle in (moved(start, offset) for offset in row):
        there, onward = entry(a, start, middle), entry(a, middle, end)
        if sign(there) < 0 and sign(onward) < 0:
            terms[middle] = there * onward / entry(a, middle, middle)
    return terms


def least_share(a, start, middle, end):
    """The share of the path through `middle` that (12b) needs, if every other path counts whole.

    No path can count for more, since A^z and A^s both lie between A^- and 0.
    """
    others = paths(a, start, end)
    through_the_middle = others.pop(middle)
    return (entry(a, start, end) - sum(others.values(), FIELD.zero)) / through_the_middle


def shares_of_the_inner_link(dim):
    """How much of the link between a cell's two inner nodes A^s needs, and how much A^z needs.

    The cell's nodes n0 to n3 lie on a line of knots. None is on the boundary, from 3 cells on.
    """
    a = spectral_element(degree=3, dim=dim)
    n0, n1, n2, n3 = ((3 + i, 3)[:dim] for i in range(4))
    in_a_s = least_share(a, n0, n1, n2)  # the link n1 -> n2 is this path's second step,
    in_a_z = least_share(a, n1, n2, n3)  # and this one's first
    return in_a_s, in_a_z


@claim("q3-not-lorenz-2d")
def test_in_2d_no_splitting_of_q3_meets_lorenzs_condition():
    """Equation (12b) needs over 98% of one link in A^s, and over 98% of the same link in A^z."""
    in_a_s, in_a_z = shares_of_the_inner_link(dim=2)
    assert sign(in_a_s - surd(98) / surd(100)) > 0
    assert sign(in_a_z - surd(98) / surd(100)) > 0


def test_that_argument_refutes_nothing_in_1d():
    in_a_s, in_a_z = shares_of_the_inner_link(dim=1)
    assert sign(in_a_s + in_a_z - FIELD.one) < 0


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
