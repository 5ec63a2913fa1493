"""Section 4: "connects", the parts of a matrix, and Lorenz's two theorems."""

from functools import reduce
from operator import matmul

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from spec.proof.exact import stencils
from spec.proof.exact.field import Matrix
from spec.proof.exact.mmatrix import (
    check_lorenz,
    connects,
    connects_zero_rows,
    is_m_matrix,
    is_monotone,
    is_z_matrix,
    split,
)

from . import lorenz, matrices

claim = pytest.mark.claim
any_matrix = matrices.sizes.flatmap(
    lambda n: matrices.arrays(st.sampled_from([0, 0, 0, -2, 1, 3]), n, n)
)


def column(values):
    return Matrix.of([value] for value in values)


@claim("connects")
@given(any_matrix, st.data())
def test_connects_means_a_path_from_every_source_to_some_target(a, data):
    sources, targets = (data.draw(st.sets(st.integers(0, len(a) - 1))) for _ in range(2))
    arrived = set(targets)
    for _ in a:
        arrived |= {i for i in range(len(a)) if any(a[i, j] for j in arrived)}
    assert connects(Matrix.of(a), sources, targets) == (sources <= arrived)
    assert connects(Matrix.of(a), [], targets)


@claim("matrix-parts")
@given(any_matrix)
def test_the_diagonal_positive_and_negative_parts(a):
    diagonal, positive, negative = split(Matrix.of(a))
    off = a - np.diag(np.diag(a))
    assert (diagonal, positive) == (Matrix.of(a - off), Matrix.of(np.maximum(off, 0)))
    assert diagonal + positive + negative == Matrix.of(a)


def checked_hypotheses(bound):
    """M_1 ... M_k, A and L, once it is clear that the corrected theorem applies to them."""
    a, last, factors = Matrix.of(bound.a), Matrix.of(bound.last), [*map(Matrix.of, bound.factors)]
    product, image = reduce(matmul, factors), a @ column(bound.e)
    assert all(map(is_m_matrix, factors)) and is_z_matrix(last)
    assert ((product @ last - a).signs() >= 0).all()
    assert min(bound.e) > 0 and (image.signs() >= 0).all() and connects_zero_rows(factors[0], image)
    return product, a, last


@claim("product-theorem", "erratum-product-theorem")
@given(matrices.bounds())
def test_a_matrix_below_such_a_product_has_one_more_m_matrix_factor(bound):
    product, a, _ = checked_hypotheses(bound)
    assert is_m_matrix(product.inverse() @ a)
    assert is_monotone(a)


@claim("erratum-product-theorem")
def test_the_theorem_fails_without_a_sign_condition():
    a = last = Matrix.of([[1, -2], [-2, 1]])
    first, image = Matrix.of([[1, 0], [0, 1]]), a @ column([1, 1])
    assert a == first @ last and is_m_matrix(first) and is_z_matrix(last)
    assert connects_zero_rows(first, image)  # for want of zero rows
    assert (image.signs() < 0).all() and not is_monotone(a)


@claim("last-factor")
@given(matrices.bounds())
def test_l_is_an_m_matrix_too(bound):
    assert is_m_matrix(checked_hypotheses(bound)[2])


def assert_two_factors(a, a_z):
    first, second = check_lorenz(a, a_z, column([1] * a.shape[0]))
    assert is_m_matrix(first) and is_m_matrix(second) and first @ second == a
    assert is_monotone(a)


@claim("lorenz-condition")
@given(matrices.lorenz_splittings())
def test_lorenzs_condition_gives_two_m_matrices(splitting):
    assert_two_factors(*map(Matrix.of, splitting))


@claim("lorenz-on-q2")
@pytest.mark.parametrize("cells", [1, 2, 3])
def test_q2_meets_lorenzs_condition(cells):
    q2, last = stencils.spectral_element(2, dim=2), (2 * cells, 2 * cells)
    assert_two_factors(q2.matrix(last), split(lorenz.split_q2(q2)[0].matrix(last)).negative)
