"""The theorem behind `prove_monotone`, tried on whole matrices. docs/own-scheme.md proves it."""

from fractions import Fraction
from itertools import product

import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from spec.proof.exact import mmatrix
from spec.proof.exact.field import Matrix
from spec.proof.exact.stencils import NEAR, Operator, along_each_axis, moved
from spec.search import _combinations

from .differences import D2, D4, S, scheme

pytestmark = pytest.mark.claim("combined-rows")


def found(a, least_cells):
    return _combinations.find(a, least_cells, searching=lambda *_: None, checking=lambda *_: None)


def assert_each_step(a, certificate, last):
    """With the rows that the search gives for every node of this grid."""
    number = {node: i for i, node in enumerate(product(*(range(n + 1) for n in last)))}
    size = len(number)
    interior = list(product(*(range(1, n) for n in last)))
    boundary = [i for node, i in number.items() if node not in interior]
    entries = [{(i, i): 1 for i in boundary} for _ in "ZL"]
    for node in interior:
        for matrix, row in zip(entries, certificate.rows(node, last), strict=True):
            for offset, value in row.items():
                matrix[number[node], number[moved(node, offset)]] = Fraction(str(value))
    z, last_factor = (Matrix.sparse(matrix, size, size) for matrix in entries)
    line = {(-1,): -certificate.epsilon, (0,): Fraction(1, a.dim), (1,): -certificate.epsilon}
    m = along_each_axis(Operator("M", 1, {(0,): line}), a.dim).matrix(last)

    assert (z.signs() >= 0).all()
    assert mmatrix.is_z_matrix(last_factor)
    assert mmatrix.connects(last_factor, range(size), boundary)
    assert ((last_factor @ m - z @ a.matrix(last)).signs() >= 0).all()

    assert mmatrix.is_m_matrix(m)
    assert mmatrix.is_monotone(a.matrix(last))


def with_drift_and_reaction(stencil, drift, reaction):
    changes = {(-1,): -drift, (0,): reaction, (1,): drift}
    return {offset: value + changes.get(offset, 0) for offset, value in stencil.items()}


SMALL = st.fractions(0, Fraction(1, 12), max_denominator=99)


@settings(max_examples=settings().max_examples // 4)
@given(drift=SMALL, reaction=SMALL, last=st.tuples(st.integers(2, 7), st.integers(2, 7)))
@example(drift=Fraction(1, 12), reaction=Fraction(1, 12), last=(7, 4))
def test_for_bramble_hubbard_with_a_drift_and_a_reaction(drift, reaction, last):
    near, far = (with_drift_and_reaction(stencil, drift, reaction) for stencil in (D2, D4))
    a = along_each_axis(Operator("A", 1, {(NEAR,): near, (0,): far}), dim=2)
    assert_each_step(a, found(a, least_cells=1), last)


@pytest.mark.parametrize("cells", [4, 5, 9, 20])
def test_for_a_one_sided_difference_in_1d(cells):
    a = scheme(S, D4, dim=1)
    assert_each_step(a, found(a, least_cells=4), (cells,))
