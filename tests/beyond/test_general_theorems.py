"""Our two theorems on one matrix, for every size. z3 confirms each step of their proofs."""

import pytest

from spec.proof.general.definitions import (
    connects_zero_rows,
    is_monotone,
    is_positive_definite,
    is_z_matrix,
    ones,
)
from spec.proof.general.names import A, B, L, M, R, Z, j, s, w
from spec.proof.general.notation import every
from spec.proof.general.steps import check_theorem

from .. import false_theorems
from ..general import barriers, combined_rows

claim = pytest.mark.claim


@claim("combined-rows-theorem")
def test_a_matrix_whose_combined_rows_are_below_a_product_is_monotone():
    """R is the right-hand side of a step. With none, take R = 0."""
    check_theorem(
        given=[
            A @ ones >= 0,
            Z >= 0,
            is_monotone(M),
            M @ ones >= 0,
            is_z_matrix(L),
            Z @ A <= L @ M,
            connects_zero_rows(L, Z @ A @ ones),
            Z @ R >= 0,
        ],
        then=is_monotone(A) & (A.inverse @ R >= 0),
        proof=combined_rows.theorem,
    )


@claim("barrier-theorem")
def test_a_matrix_with_a_barrier_for_each_unknown_is_monotone():
    """The barriers are the columns of B. The vector s is any column of the boundary's matrix."""
    hypotheses = [
        B >= 0,
        every([j], B.column(j) != 0),
        is_z_matrix(A @ B),
        is_positive_definite(A) | ((w >= 0) & (A.T @ w > 0)),
    ]
    check_theorem(given=hypotheses, then=is_monotone(A), proof=barriers.theorem)
    check_theorem(
        given=[*hypotheses, A.T == A, B.T @ s <= 0],
        then=A.inverse @ s <= 0,
        proof=barriers.with_boundary_data,
    )


def test_the_checkers_of_this_file_reject_false_inputs():
    false_theorems.check_that_false_steps_are_rejected()
