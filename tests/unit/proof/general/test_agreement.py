"""A hypothesis of a general theorem means what the check of it on one matrix does."""

from itertools import product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from spec.proof import ProofError
from spec.proof.exact import mmatrix
from spec.proof.exact.field import Matrix
from spec.proof.general import definitions
from spec.proof.general.definitions import negative_part, positive_part
from spec.proof.general.names import A
from spec.proof.general.notation import all_of, diag

from ....paper import matrices
from ....paper.test_4_lorenz import column, connecting
from . import model
from .stated import THEOREMS

SMALL = [model.exact(entries).reshape(2, 2) for entries in product((-1, 0, 1), repeat=4)]
any_matrix = matrices.sizes.flatmap(lambda n: matrices.arrays([0, 0, -2, -1, 1, 3], n, n))


@pytest.mark.parametrize("name", ["is_z_matrix", "is_monotone", "is_m_matrix"])
def test_on_each_small_matrix(name):
    defined = model.compiled(getattr(definitions, name)(A), size=2)
    decided = [getattr(mmatrix, name)(Matrix.of(a)) for a in SMALL]
    assert [defined({"A": a}, ()) for a in SMALL] == decided
    assert set(decided) == {True, False}


@given(matrices.z_matrices() | any_matrix)
def test_on_drawn_matrices(a):
    def value(formula):
        return model.value_of(formula, len(a), A=a)

    assert value(definitions.is_monotone(A)) == mmatrix.is_monotone(Matrix.of(a))
    assert value(definitions.is_m_matrix(A)) == mmatrix.is_m_matrix(Matrix.of(a))
    parts = diag(A.diagonal), positive_part(A), negative_part(A)
    assert tuple(Matrix.of(value(part)) for part in parts) == mmatrix.split(Matrix.of(a))


@given(matrices.sizes.flatmap(matrices.dominant))
def test_the_drawn_matrices_meet_the_hypotheses_of_theorem_1(a):
    assert model.value_of(all_of(THEOREMS["m_matrices.row_sum_criterion"].given), len(a), A=a)


@given(matrices.bounds())
def test_the_drawn_bounds_meet_the_hypotheses_of_theorem_3(bound):
    values = {"A": bound.a, "Ms": bound.factors, "L": bound.last, "e": bound.e}
    values |= {"k": len(bound.factors), "r": connecting(bound).index(True) + 1}
    hypotheses = all_of(THEOREMS["product_theorem.theorem_3"].given)
    assert model.value_of(hypotheses, len(bound.a), **values)


def passes_lorenzs_check(a, a_z, e):
    try:
        mmatrix.check_lorenz(Matrix.of(a), Matrix.of(a_z), column(e))
    except ProofError:
        return False
    return True


def meets_theorem_4(a, a_z, e):
    a_s = np.minimum(a - np.diag(np.diag(a)), 0) - a_z
    hypotheses = all_of(THEOREMS["lorenz_condition.theorem_4"].given)
    return model.value_of(hypotheses, len(a), A=a, A_z=a_z, A_s=a_s, e=e)


@given(matrices.lorenz_splittings(), st.data())
def test_lorenzs_check_passes_just_where_the_hypotheses_of_theorem_4_hold(splitting, data):
    assert meets_theorem_4(*splitting)
    changed = data.draw(st.sampled_from(splitting))
    changed.flat[data.draw(st.integers(0, changed.size - 1))] += data.draw(st.integers(-3, 3))
    assert meets_theorem_4(*splitting) == passes_lorenzs_check(*splitting)
