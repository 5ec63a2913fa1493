"""For which N is Q^k monotone on N cells a side? The paper leaves this open past 2D Q³."""

import pytest

from spec.proof.exact import chain
from spec.proof.exact.stencils import spectral_element
from spec.proof.meshes import _cut_off
from spec.questions import shipped
from spec.questions.shipped import classify

claim = pytest.mark.claim

# For N = 1, for N = 2, and for every N >= 3.
EVERY, FROM_TWO, NEVER = (True, True, True), (False, True, True), (False, False, False)

TABLE = [  # dim, degrees, interior matrix, with boundary rows
    (2, [2, 3, 4, 5], EVERY, EVERY),
    (2, [6], FROM_TWO, FROM_TWO),
    (2, [7], EVERY, FROM_TWO),
    (2, [8], FROM_TWO, NEVER),
    (2, [9, 10, 11, 12, 13, 14, 15], NEVER, NEVER),
    (3, [2, 3], EVERY, EVERY),
    (3, [4, 5, 6], NEVER, NEVER),
]


@pytest.mark.parametrize(
    ("dim", "degree", "boundary_rows", "answer"),
    [
        pytest.param(dim, k, bool(suffix), answer, marks=claim(name), id=name)
        for dim, degrees, *answers in TABLE
        for k in degrees
        for suffix, answer in zip(("", "-boundary"), answers, strict=True)
        for name in [f"{dim}d-q{k}{suffix}"]
    ],
)
def test_classification(dim, degree, boundary_rows, answer):
    assert classify(degree, dim, boundary_rows) == answer


@pytest.mark.parametrize(
    ("dim", "highest"),
    [
        pytest.param(2, 8, marks=claim("classification-2d")),
        pytest.param(3, 3, marks=claim("classification-3d")),
    ],
)
def test_from_two_cells_a_side_exactly_the_lowest_degrees_are_monotone(dim, highest):
    chain.check_m_matrix(spectral_element(degree=1, dim=dim))  # on every grid
    never_from = _cut_off.proved(dim).least_degree
    assert highest < never_from
    for degree in range(2, never_from):
        answer = classify(degree, dim, boundary_rows=False)
        assert answer.two_cells == answer.more_cells == (degree <= highest)


@claim("1d-every-mesh")
@pytest.mark.parametrize("degree", range(2, 16))
def test_1d_is_monotone_on_every_mesh(degree):
    s = shipped.proved(f"1d-q{degree}").statement
    assert (s.degree, s.dim, s.least_cells, s.boundary_rows) == (degree, 1, 1, True)
