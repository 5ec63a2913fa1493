"""For which N is Q^k monotone on N cells a side? The paper leaves this open past 2D Q³."""

from typing import NamedTuple

import pytest

from spec.proof.exact import chain
from spec.proof.exact.elements import spectral_element
from spec.proof.meshes import cut_off
from spec.questions import shipped
from spec.questions.shipped import classify

from .. import false_meshes, false_tables

claim = pytest.mark.claim

# For N = 1, for N = 2, and for every N >= 3.
EVERY, FROM_TWO, NEVER = (True, True, True), (False, True, True), (False, False, False)


class Row(NamedTuple):
    """For which N these degrees are monotone, with zero boundary data and with boundary rows."""

    dim: int
    degrees: list[int]
    zero_data: tuple[bool, bool, bool]
    boundary_rows: tuple[bool, bool, bool]


TABLE = [
    Row(dim=2, degrees=[2, 3, 4, 5], zero_data=EVERY, boundary_rows=EVERY),
    Row(dim=2, degrees=[6], zero_data=FROM_TWO, boundary_rows=FROM_TWO),
    Row(dim=2, degrees=[7], zero_data=EVERY, boundary_rows=FROM_TWO),
    Row(dim=2, degrees=[8], zero_data=FROM_TWO, boundary_rows=NEVER),
    Row(dim=2, degrees=[9, 10, 11, 12, 13, 14, 15], zero_data=NEVER, boundary_rows=NEVER),
    Row(dim=3, degrees=[2, 3], zero_data=EVERY, boundary_rows=EVERY),
    Row(dim=3, degrees=[4, 5, 6], zero_data=NEVER, boundary_rows=NEVER),
]


@pytest.mark.parametrize(
    ("dim", "degree", "boundary_rows", "answer"),
    [
        pytest.param(row.dim, k, bool(suffix), answer, marks=claim(name), id=name)
        for row in TABLE
        for k in row.degrees
        for suffix, answer in [("", row.zero_data), ("-boundary", row.boundary_rows)]
        for name in [f"{row.dim}d-q{k}{suffix}"]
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
    never_from = cut_off.proved(dim).least_degree
    assert highest < never_from
    for degree in range(2, never_from):
        answer = classify(degree, dim, boundary_rows=False)
        assert answer.two_cells == answer.more_cells == (degree <= highest)


@claim("1d-every-mesh")
@pytest.mark.parametrize("degree", range(2, 16))
def test_1d_is_monotone_on_every_mesh(degree):
    s = shipped.proved(f"1d-q{degree}").statement
    assert (s.degree, s.dim, s.least_cells, s.boundary_rows) == (degree, 1, 1, True)


def test_the_checkers_of_this_file_reject_false_inputs():
    false_tables.check_that_each_false_link_of_a_chain_is_rejected()
    false_meshes.check_that_an_inverse_can_get_either_answer()
    false_meshes.check_that_barriers_for_too_wide_a_range_are_rejected()
    false_meshes.check_that_no_negative_entry_is_found_in_a_monotone_scheme()
