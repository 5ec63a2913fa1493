"""Section 2.1: the two criteria for an M-matrix.

`check_theorem` is about matrices of every size, and raises ProofError unless z3 confirms each step
of the proof. `mmatrix` decides one matrix. Neither criterion needs the paper's positive diagonal.
"""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from spec.proof import ProofError
from spec.proof.exact import mmatrix
from spec.proof.exact.field import Matrix
from spec.proof.general.definitions import connects_zero_rows, is_m_matrix, is_z_matrix, ones
from spec.proof.general.names import A, d
from spec.proof.general.notation import diag
from spec.proof.general.steps import check_theorem

from .. import false_tables, false_theorems
from ..general import m_matrices
from . import matrices
from .printed import number
from .printed.classical import EXAMPLE

claim = pytest.mark.claim


def ones_for(a):
    return Matrix.of([[1]] * a.shape[0])


def row_sum_signs(a):
    return (a @ ones_for(a)).signs().ravel().tolist()


@claim("erratum-row-sums")
def test_one_positive_row_sum_does_not_make_an_m_matrix():
    """Theorem 1, as printed, is false: non-negative row sums, one of them positive, are too few."""
    a = Matrix.of([[1, -1, 0], [-1, 1, 0], [0, 0, 1]])
    assert mmatrix.is_z_matrix(a)
    assert row_sum_signs(a) == [0, 0, 1]
    assert not mmatrix.is_m_matrix(a)
    assert not mmatrix.connects_zero_rows(a, a @ ones_for(a))


@claim("erratum-row-sums")
def test_the_proof_does_not_give_the_printed_criterion():
    """Theorem 1, as printed, does not go through."""
    with pytest.raises(ProofError, match="The theorem follows"):
        check_theorem(
            given=[A.diagonal > 0, is_z_matrix(A), A @ ones >= 0, A @ ones != 0],
            then=is_m_matrix(A),
            proof=m_matrices.row_sum_criterion,
        )


@claim("erratum-row-sums", "row-sum-criterion")
def test_non_negative_row_sums_make_an_m_matrix_if_each_zero_one_connects_to_a_positive_one():
    """Theorem 1, corrected. A Z-matrix with no negative row sum is an M-matrix, if a path leads
    from each row of sum zero to one of positive sum.
    """
    check_theorem(
        given=[is_z_matrix(A), A @ ones >= 0, connects_zero_rows(A, A @ ones)],
        then=is_m_matrix(A),
        proof=m_matrices.row_sum_criterion,
    )


@claim("erratum-row-sums", "row-sum-criterion")
@given(matrices.sizes.flatmap(matrices.dominant).map(Matrix.of))
def test_drawn_matrices_whose_zero_row_sums_connect_are_m_matrices(a):
    """Theorem 1, corrected, on drawn matrices."""
    assert mmatrix.is_z_matrix(a)
    assert min(row_sum_signs(a)) >= 0
    assert mmatrix.connects_zero_rows(a, a @ ones_for(a))
    assert mmatrix.is_m_matrix(a)


@claim("scaled-row-sums")
def test_positive_row_sums_after_scaling_give_an_m_matrix():
    """Theorem 2, "if". A Z-matrix A is an M-matrix if some positive diagonal D gives AD positive
    row sums.
    """
    check_theorem(
        given=[is_z_matrix(A), d > 0, A @ diag(d) @ ones > 0],
        then=is_m_matrix(A),
        proof=m_matrices.if_scaled_row_sums,
    )


@claim("scaled-row-sums")
def test_every_m_matrix_has_a_scaling_with_positive_row_sums():
    """Theorem 2, "only if". For an M-matrix A, some diagonal D > 0 gives AD positive row sums."""
    scales = A.inverse @ ones
    check_theorem(
        given=[is_m_matrix(A)],
        then=(scales > 0) & (A @ diag(scales) @ ones > 0),
        proof=m_matrices.only_if_scaled_row_sums,
    )


@claim("scaled-row-sums")
@given(st.data(), matrices.sizes)
def test_drawn_matrices_with_positive_row_sums_after_scaling_are_m_matrices(data, n):
    """Theorem 2, "if", on drawn matrices."""
    d = data.draw(matrices.arrays(range(1, 51), n))
    a = (data.draw(matrices.dominant(n)) + np.eye(n, dtype=int)) / d
    assert min(row_sum_signs(Matrix.of(a * d))) > 0
    assert mmatrix.is_m_matrix(Matrix.of(a))


@claim("scaled-row-sums")
@given(matrices.z_matrices().map(Matrix.of).filter(mmatrix.is_m_matrix))
def test_drawn_m_matrices_have_a_scaling_with_positive_row_sums(a):
    """Theorem 2, "only if", on drawn matrices."""
    d = a.inverse() @ ones_for(a)
    assert (d.signs() > 0).all()
    assert ((a @ d).signs() > 0).all()


@claim("m-matrix-example")
def test_an_m_matrix_with_a_negative_row_sum():
    """Remark 2. The printed A has a negative row sum, and the printed D shows it an M-matrix."""
    a, d, ad = (Matrix.of(map(number, row.split()) for row in EXAMPLE[k]) for k in ("A", "D", "AD"))
    assert a @ d == ad
    assert min(row_sum_signs(a)) < 0 < min(row_sum_signs(ad))
    assert mmatrix.is_m_matrix(a)


def test_the_checkers_of_this_file_reject_false_inputs():
    false_tables.check_that_false_matrices_are_rejected()
    false_theorems.check_that_false_steps_are_rejected()
