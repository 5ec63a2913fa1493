"""What a checker of the chain accepts of a drawn table is true of its whole matrices."""

from itertools import product

import pytest
from hypothesis import Phase, find, given, settings
from hypothesis import strategies as st

from spec.proof import ProofError
from spec.proof.exact import chain, mmatrix
from spec.proof.exact.field import Matrix
from spec.proof.exact.places import near
from spec.proof.exact.stencils import Operator

from ....paper import lorenz
from . import drawn

LEAST = st.integers(1, 2)
MORE = settings(max_examples=settings().max_examples * 3)


def accepts(check, *operators, least_cells):
    try:
        check(*operators, least_cells=least_cells)
    except ProofError:
        return False
    return True


def nodes(last):
    return list(product(*(range(n + 1) for n in last)))


def boundary(last):
    is_inner = [all(0 < i < n for i, n in zip(x, last, strict=True)) for x in nodes(last)]
    return [number for number, inner in enumerate(is_inner) if not inner]


def row_sums(matrix):
    return (matrix @ Matrix.of([[1]] * matrix.shape[0])).signs().ravel()


def has_the_row_sums(matrix, last):
    return (row_sums(matrix) >= 0).all() and (row_sums(matrix)[boundary(last)] > 0).all()


def connects(matrix, last):
    return mmatrix.connects(matrix, range(matrix.shape[0]), boundary(last))


MEANINGS = {
    chain.check_row_sums: has_the_row_sums,
    chain.check_connects: connects,
    chain.check_m_matrix: lambda m, last: mmatrix.is_m_matrix(m) and connects(m, last),
    chain.check_dominant: lambda m, last: mmatrix.is_m_matrix(m) and (row_sums(m) > 0).all(),
}


@pytest.mark.parametrize("check", MEANINGS)
@MORE
@given(drawn.operators(), LEAST)
def test_what_is_accepted_of_one_operator(check, a, least_cells):
    if accepts(check, a, least_cells=least_cells):
        for last in drawn.grids(a, least_cells):
            assert MEANINGS[check](a.matrix(last), last)


@st.composite
def links(draw):
    """B, A and Z, where B <= A L but for the few entries that are drawn."""
    period, dim = draw(st.integers(1, 2)), draw(st.integers(1, 2))
    lower = Operator("B", period, draw(drawn.tables(period, dim, centre=9, link=-2)))
    a = Operator("A", period, draw(drawn.tables(period, dim, centre=9, link=-1)))
    z = Operator("Z", period, draw(drawn.tables(period, dim, centre=0, link=-1)), boundary=0)
    return lower, a, z


def check_link(lower, a, z, least_cells):
    chain.check_chain([a, lower], [z], least_cells=least_cells)


@MORE
@given(links(), LEAST)
def test_what_is_accepted_of_a_link(operators, least_cells):
    if not accepts(chain.check_inequality, *operators, least_cells=least_cells):
        return
    is_a_chain = accepts(check_link, *operators, least_cells=least_cells)
    for last in drawn.grids(operators[0], least_cells):
        lower, a, z = (operator.matrix(last) for operator in operators)
        above = a + a @ mmatrix.split(a).diagonal.inverse() @ z
        assert mmatrix.is_z_matrix(z)
        assert ((above - lower).signs() >= 0).all()
        if is_a_chain:
            assert mmatrix.is_m_matrix(a.inverse() @ lower)


@pytest.mark.parametrize("outcome", [True, False])
@pytest.mark.parametrize("check", [*MEANINGS, check_link])
def test_the_draws_have_tables_with_layers_of_both_outcomes(check, outcome):
    def is_wanted(operators):
        return operators[0].layers and accepts(check, *operators, least_cells=1) == outcome

    strategy = links() if check is check_link else st.tuples(drawn.operators())
    find(strategy, is_wanted, settings=settings(max_examples=300, phases=[Phase.generate]))


@MORE
@given(drawn.operators(), st.lists(st.integers(1, 9), min_size=9, max_size=9))
def test_scaled_columns_are_those_of_the_whole_matrix(a, scales):
    def scale_at(place):
        return scales[place[0] + 3 * place[-1]]

    if not accepts(chain.check_connects, a, least_cells=1):
        return
    scaled = lorenz.with_scaled_columns(a, scale_at)
    for last in drawn.grids(a, least_cells=1):
        d = [scale_at([i % a.period for i in node]) for node in nodes(last)]
        on_rows = [scale if i in boundary(last) else 1 for i, scale in enumerate(d)]
        assert diagonal(on_rows) @ scaled.matrix(last) == a.matrix(last) @ diagonal(d)


def diagonal(values):
    return Matrix.sparse({(i, i): v for i, v in enumerate(values)}, len(values), len(values))


def test_next_to_each_end_the_columns_have_the_scales_of_that_end():
    a = Operator("A", 3, {(place,): {(0,): 1} for place in (0, 1, 2, near(1))})
    scaled = lorenz.with_scaled_columns(a, lambda place: 5 + place[0])
    assert scaled.matrix((6,)) == diagonal([1, 6, 7, 5, 6, 7, 1])


@pytest.mark.parametrize("scale", [0, -1])
def test_a_scale_must_be_positive(scale):
    a = Operator("A", 2, {(0,): {(0,): -1}, (1,): {(0,): 1}})
    with pytest.raises(ProofError, match=r"scale at position \(0,\) .* not positive"):
        lorenz.with_scaled_columns(a, lambda place: 1 if any(place) else scale)
