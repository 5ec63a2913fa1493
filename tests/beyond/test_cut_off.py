"""Section 6.1: the cut-off that the paper saw in its experiments, for every degree and every N.

Each `classify` encloses a negative entry, for N = 1 and then for all N >= 2 at once. Past the
degrees that it is given here, `proved` does so for all degrees at once.
See docs/mathematics/every-mesh.md.
"""

import pytest

from spec.proof.meshes import cut_off
from spec.questions.shipped import classify

from .. import false_meshes
from ..paper.test_6_1_monotonicity import assert_refuted, verdict

claim = pytest.mark.claim


def assert_never_monotone(dim, from_degree):
    high_degrees = cut_off.proved(dim)  # raises unless it holds from its least degree on
    assert len(high_degrees.node) == dim
    for degree in range(from_degree, high_degrees.least_degree):
        assert not any(classify(degree, dim, boundary_rows=False))


@claim("cut-off-2d")
def test_in_2d_no_degree_from_9_on_is_monotone_on_any_mesh_of_squares():
    """Figure 9. On N x N squares, Q^k has a negative entry in its inverse for every k >= 9."""
    assert_never_monotone(dim=2, from_degree=9)


@claim("cut-off-3d")
def test_in_3d_no_degree_from_4_on_is_monotone_on_any_mesh_of_cubes():
    """Figure 10. On N x N x N cubes, Q^k has a negative entry in its inverse for every k >= 4."""
    assert_never_monotone(dim=3, from_degree=4)


@claim("one-cell-fails-sooner")
@pytest.mark.parametrize("degree", [6, 8])
def test_on_one_cell_2d_q6_and_q8_are_not_monotone(degree):
    assert_refuted(verdict(degree, 2, cells=1))


def test_the_checkers_of_this_file_reject_false_inputs():
    false_meshes.check_that_an_inverse_can_get_either_answer()
    false_meshes.check_that_no_negative_entry_is_found_in_a_monotone_scheme()
