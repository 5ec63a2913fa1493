"""What monotonicity is for: if -Δu <= 0, the solution is largest on the boundary."""

from functools import cache

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

import spec
from spec.fem.nodes import interior_mask
from spec.proof.exact import chain
from spec.proof.exact.field import FIELD, Matrix
from spec.proof.general.definitions import identity, is_monotone, ones
from spec.proof.general.names import A, i, t, u
from spec.proof.general.notation import every
from spec.proof.general.steps import check_theorem

from .. import false_tables, false_theorems
from ..general import maximum_principle
from . import q3

claim = pytest.mark.claim


@cache
def inverse(cells):
    return q3.matrices(2, cells)[-1].inverse()


def data_for(cells):
    return arrays(int, (3 * cells + 1) ** 2, elements=st.integers(-9, 9))


@claim("maximum-principle")
def test_a_monotone_matrix_of_any_size_obeys_it_if_its_inner_rows_sum_to_zero():
    """If A u <= 0 inside, and u <= t on the boundary, then u <= t everywhere."""
    inside = ((A @ ones)[i] == 0) & ((A @ u)[i] <= 0)
    is_a_boundary_row = (A.row(i) == identity.row(i) * A[i, i]) & (A[i, i] > 0)
    check_theorem(
        given=[is_monotone(A), every([i], inside | (is_a_boundary_row & (u[i] <= t)))],
        then=u <= t,
        proof=maximum_principle.theorem,
    )


@claim("maximum-principle")
def test_q3_obeys_the_maximum_principle_on_every_mesh():
    """It is monotone, and its inner rows sum to zero."""
    a, z = q3.operators(2)
    chain.check_chain(a, z)
    assert not any(sum(row.values(), FIELD.zero) for row in a[-1].table.values())


@claim("maximum-principle")
@given(st.data(), st.integers(1, 2))
def test_the_exact_solution_for_drawn_data_is_largest_on_the_boundary(data, cells):
    values, inside = data.draw(data_for(cells)), interior_mask([3 * cells + 1] * 2)
    right = Matrix.of([v] for v in np.where(inside, -abs(values), values).tolist())
    top = Matrix.of([[4 * cells**2 * int(values[~inside].max())]] * len(values))  # A is h²/4 there
    assert ((top - inverse(cells) @ right).signs() >= 0).all()


@claim("maximum-principle")
@given(st.data(), st.integers(1, 8))
def test_the_float_solution_on_larger_meshes_is_largest_on_the_boundary(data, cells):
    f, g = -abs(data.draw(data_for(cells))), data.draw(data_for(cells))
    u = spec.solve(spec.Mesh.uniform(cells, dim=2), degree=3, f=f, g=g)
    assert u.max() <= g[~interior_mask([3 * cells + 1] * 2)].max() + 1e-11


def test_the_checkers_of_this_file_reject_false_inputs():
    false_tables.check_that_each_false_link_of_a_chain_is_rejected()
    false_theorems.check_that_false_steps_are_rejected()
