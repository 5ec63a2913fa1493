"""Section 2.1: the two criteria for an M-matrix."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from spec.proof.exact.field import Matrix
from spec.proof.exact.mmatrix import connects_zero_rows, is_m_matrix, is_z_matrix

from .. import false_tables
from . import matrices
from .printed import number
from .printed.classical import EXAMPLE

claim = pytest.mark.claim


def ones(a):
    return Matrix.of([[1]] * a.shape[0])


def row_sum_signs(a):
    return (a @ ones(a)).signs().ravel().tolist()


@claim("erratum-row-sums")
def test_one_positive_row_sum_does_not_make_an_m_matrix():
    """Theorem 1, as printed, is false: non-negative row sums, one of them positive, are too few."""
    a = Matrix.of([[1, -1, 0], [-1, 1, 0], [0, 0, 1]])
    assert is_z_matrix(a)
    assert row_sum_signs(a) == [0, 0, 1]
    assert not is_m_matrix(a)
    assert not connects_zero_rows(a, a @ ones(a))


@claim("erratum-row-sums", "row-sum-criterion")
@given(matrices.sizes.flatmap(matrices.dominant).map(Matrix.of))
def test_non_negative_row_sums_make_an_m_matrix_if_each_zero_one_connects_to_a_positive_one(a):
    """Theorem 1, corrected. A Z-matrix with no negative row sum is an M-matrix, if a path leads
    from each row of sum zero to one of positive sum.
    """
    assert is_z_matrix(a)
    assert min(row_sum_signs(a)) >= 0
    assert connects_zero_rows(a, a @ ones(a))
    assert is_m_matrix(a)


@claim("scaled-row-sums")
@given(st.data(), matrices.sizes)
def test_positive_row_sums_after_scaling_give_an_m_matrix(data, n):
    """Theorem 2, "if". A Z-matrix A is an M-matrix if some positive diagonal D gives AD positive
    row sums.
    """
    d = data.draw(matrices.arrays(range(1, 51), n))
    a = (data.draw(matrices.dominant(n)) + np.eye(n, dtype=int)) / d
    assert min(row_sum_signs(Matrix.of(a * d))) > 0
    assert is_m_matrix(Matrix.of(a))


@claim("scaled-row-sums")
@given(matrices.z_matrices().map(Matrix.of).filter(is_m_matrix))
def test_every_m_matrix_has_a_scaling_with_positive_row_sums(a):
    """Theorem 2, "only if". For an M-matrix A, some diagonal D > 0 gives AD positive row sums."""
    d = a.inverse() @ ones(a)
    assert (d.signs() > 0).all()
    assert ((a @ d).signs() > 0).all()


@claim("m-matrix-example")
def test_an_m_matrix_with_a_negative_row_sum():
    """Remark 2. The printed A has a negative row sum, and the printed D shows it an M-matrix."""
    a, d, ad = (Matrix.of(map(number, row.split()) for row in EXAMPLE[k]) for k in ("A", "D", "AD"))
    assert a @ d == ad
    assert min(row_sum_signs(a)) < 0 < min(row_sum_signs(ad))
    assert is_m_matrix(a)


def test_the_checkers_of_this_file_reject_false_inputs():
    false_tables.check_that_false_matrices_are_rejected()
