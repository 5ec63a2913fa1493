"""Section 4: "connects", the parts of a matrix, and Lorenz's two theorems.

`check_theorem` is about matrices of every size, and raises ProofError unless z3 confirms each step
of the proof. `mmatrix` decides one matrix. Neither theorem needs the paper's hypothesis e != 0.
"""

from functools import reduce
from itertools import product
from operator import matmul

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from spec.proof import ProofError
from spec.proof.exact import mmatrix
from spec.proof.exact.elements import spectral_element
from spec.proof.exact.field import Matrix
from spec.proof.general.definitions import (
    connects_zero_rows,
    is_m_matrix,
    is_monotone,
    is_z_matrix,
    negative_part,
    positive_part,
)
from spec.proof.general.names import A, A_s, A_z, L, Ms, e, k, n, r
from spec.proof.general.notation import diag, every, implies
from spec.proof.general.steps import check_theorem

from .. import false_tables, false_theorems
from ..general import lorenz_condition, product_theorem
from . import lorenz, matrices

claim = pytest.mark.claim
any_matrix = matrices.sizes.flatmap(lambda n: matrices.arrays([0, 0, 0, -2, 1, 3], n, n))


def column(values):
    return Matrix.of([value] for value in values)


@claim("connects")
@given(any_matrix, st.data())
def test_connects_means_a_path_from_every_source_to_some_target(a, data):
    """Definition 1. A connects one set with another if a path leads there from each member."""
    sources, targets = (data.draw(st.sets(st.integers(0, len(a) - 1))) for _ in range(2))
    arrived = set(targets)
    for _ in a:
        arrived |= {i for i in range(len(a)) if any(a[i, j] for j in arrived)}
    assert mmatrix.connects(Matrix.of(a), sources, targets) == (sources <= arrived)
    assert mmatrix.connects(Matrix.of(a), [], targets)


@claim("matrix-parts")
@given(any_matrix)
def test_the_diagonal_positive_and_negative_parts(a):
    diagonal, positive, negative = mmatrix.split(Matrix.of(a))
    off = a - np.diag(np.diag(a))
    assert (diagonal, positive) == (Matrix.of(a - off), Matrix.of(np.maximum(off, 0)))
    assert diagonal + positive + negative == Matrix.of(a)


@claim("product-theorem", "erratum-product-theorem", "last-factor")
def test_a_matrix_below_m_matrices_times_a_z_matrix_is_a_product_of_m_matrices():
    """Theorem 3, corrected. Let A <= M_1 ... M_k L, with M-matrices M_n and a Z-matrix L.
    Let e >= 0 have A e >= 0. Let some M_r or L connect the zeros of A e to its positive entries.
    Then A is a product of k + 1 M-matrices.

    Proposition 1. L is then an M-matrix too.
    """
    P = Ms.product(k)
    last_factor = P.inverse @ A
    a_factor_connects = (r >= 1) & (r <= k) & connects_zero_rows(Ms[r], A @ e)
    hypotheses = [
        every([n], implies((n >= 1) & (n <= k), is_m_matrix(Ms[n]))),
        is_z_matrix(L),
        A <= P @ L,
        e >= 0,
        A @ e >= 0,  # the correction
        a_factor_connects | connects_zero_rows(L, A @ e),
    ]
    check_theorem(
        given=hypotheses,
        then=is_m_matrix(last_factor) & (A == P @ last_factor) & is_monotone(A),
        proof=product_theorem.theorem_3,
    )
    check_theorem(given=hypotheses, then=is_m_matrix(L), proof=product_theorem.proposition_1)


def connecting(bound):
    """For each of M_1, ..., M_k and L, whether it connects."""
    image = column(bound.a @ bound.e)
    return [mmatrix.connects_zero_rows(Matrix.of(m), image) for m in (*bound.factors, bound.last)]


def checked_hypotheses(bound):
    """M_1 ... M_k, A and L, once it is clear that the corrected theorem applies to them."""
    a, last, factors = Matrix.of(bound.a), Matrix.of(bound.last), [*map(Matrix.of, bound.factors)]
    product = reduce(matmul, factors)
    assert all(map(mmatrix.is_m_matrix, factors))
    assert mmatrix.is_z_matrix(last)
    assert ((product @ last - a).signs() >= 0).all()
    assert min(bound.e) >= 0
    assert min(bound.a @ bound.e) >= 0
    assert any(connecting(bound))
    return product, a, last


@claim("product-theorem", "lorenz-condition")
def test_no_e_with_a_zero_entry_meets_the_hypotheses_of_lorenzs_theorems():
    """Theorem 3 and Theorem 4 allow e to have a zero entry, but their other hypotheses rule it out.

    So the drawn matrices have e > 0. `weighted_row_sums`, in general/m_matrices.py, shows why.
    """
    tried = 0
    links, diagonals = [(0, -1)] * 4, [(-1, 0, 1)] * 2
    for m01, m10, l01, l10, l00, l11, gap in product(*links, *diagonals, (0, 1)):
        m, last = np.array([[2, m01], [m10, 2]]), np.array([[l00, l01], [l10, l11]])
        if min(image := (m @ last - gap * np.eye(2, dtype=int)) @ [1, 0]) >= 0:
            tried += 1
            assert not any(
                mmatrix.connects_zero_rows(Matrix.of(x.tolist()), column(image.tolist()))
                for x in (m, last)
            )
    assert tried > 20


@claim("product-theorem", "erratum-product-theorem", "last-factor")
@given(matrices.bounds())
def test_drawn_matrices_below_such_a_product_are_products_of_m_matrices(bound):
    """Theorem 3, corrected, and Proposition 1, on drawn matrices."""
    product, a, last = checked_hypotheses(bound)
    assert mmatrix.is_m_matrix(product.inverse() @ a)
    assert mmatrix.is_monotone(a)
    assert mmatrix.is_m_matrix(last)  # Proposition 1


@claim("erratum-product-theorem")
def test_the_product_theorem_fails_without_a_sign_condition():
    """Theorem 3, as printed, is false: if A e has negative entries, A need not be monotone."""
    a = last = Matrix.of([[1, -2], [-2, 1]])
    first, image = Matrix.of([[1, 0], [0, 1]]), a @ column([1, 1])
    assert a == first @ last
    assert mmatrix.is_m_matrix(first)
    assert mmatrix.is_z_matrix(last)
    assert mmatrix.connects_zero_rows(first, image)  # for want of zero rows
    assert (image.signs() < 0).all()
    assert not mmatrix.is_monotone(a)


@claim("erratum-product-theorem")
def test_the_proof_does_not_give_the_printed_product_theorem():
    """Theorem 3, as printed, does not go through."""
    a_factor_connects = (r >= 1) & (r <= k) & connects_zero_rows(Ms[r], A @ e)
    printed = [
        every([n], implies((n >= 1) & (n <= k), is_m_matrix(Ms[n]))),
        is_z_matrix(L),
        A <= Ms.product(k) @ L,
        (e >= 0) & (e != 0),
        a_factor_connects | connects_zero_rows(L, A @ e),
    ]
    with pytest.raises(ProofError, match="The theorem follows"):
        check_theorem(given=printed, then=is_monotone(A), proof=product_theorem.theorem_3)


@claim("lorenz-condition")
def test_lorenzs_condition_gives_two_m_matrices():
    """Theorem 4. Split A's negative part into A^z + A^s. If A_d + A^z is an M-matrix, A^z A_d^-1
    A^s is above A's positive part, and A^z or A^s connects, then A is a product of two M-matrices.
    """
    A_d = diag(A.diagonal)
    first = A_d + A_z
    second = first.inverse @ A
    check_theorem(
        given=[
            negative_part(A) == A_z + A_s,
            A_z <= 0,
            A_s <= 0,
            is_m_matrix(first),  # (12a)
            positive_part(A) <= A_z @ A_d.inverse @ A_s,  # (12b)
            e >= 0,  # (12c), with the next two
            A @ e >= 0,
            connects_zero_rows(A_z, A @ e) | connects_zero_rows(A_s, A @ e),
        ],
        then=is_m_matrix(second) & (A == first @ second) & is_monotone(A),
        proof=lorenz_condition.theorem_4,
    )


def assert_two_factors(a, a_z, e):
    first, second = mmatrix.check_lorenz(a, a_z, column(e))
    assert mmatrix.is_m_matrix(first)
    assert mmatrix.is_m_matrix(second)
    assert first @ second == a
    assert mmatrix.is_monotone(a)


@claim("lorenz-condition")
@given(matrices.lorenz_splittings())
def test_drawn_splittings_that_meet_lorenzs_condition_give_two_m_matrices(splitting):
    """Theorem 4, on drawn matrices."""
    a, a_z, e = splitting
    assert_two_factors(Matrix.of(a), Matrix.of(a_z), e)


@claim("lorenz-on-q2")
@pytest.mark.parametrize("cells", [1, 2, 3])
def test_q2_meets_lorenzs_condition(cells):
    """Theorem 4 applies to 2D Q², with e = 1."""
    q2, last = spectral_element(2, dim=2), (2 * cells, 2 * cells)
    a, a_z = q2.matrix(last), mmatrix.split(lorenz.split_q2(q2)[0].matrix(last)).negative
    assert_two_factors(a, a_z, e=[1] * a.shape[0])


def test_the_checkers_of_this_file_reject_false_inputs():
    false_tables.check_that_false_matrices_are_rejected()
    false_theorems.check_that_false_steps_are_rejected()
