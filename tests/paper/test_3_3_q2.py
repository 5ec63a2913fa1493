"""Section 3.3: the Q² spectral element method."""

from collections import Counter

import pytest
from hypothesis import given

from spec.fast.accuracy import errors
from spec.proof import ProofError
from spec.proof.exact import chain, mmatrix
from spec.proof.exact.elements import spectral_element
from spec.proof.exact.field import surd
from spec.proof.exact.stencils import check_equal
from spec.questions.shipped import classify

from .. import false_meshes, false_tables
from ..accuracy import assert_order, smooth, smooth_load
from . import lorenz, rows
from .printed import elements as printed
from .printed import number, scaled

claim = pytest.mark.claim
TITLE = "Q², times the square of the nodes' spacing"


def derived(point):
    """For h = 1, without the printed factor."""
    row = spectral_element(2, dim=2).table[printed.Q2_PLACES[point]]
    return scaled(surd(1 / number(printed.FACTORS["Q2"])), row)


def formula(point):
    along_x, along_y = printed.Q2_FORMULAS[point]
    total = Counter({(i, 0): value for (i,), value in along_x.items()})
    total.update({(0, j): value for (j,), value in along_y.items()})
    return total


@claim("q2-stencils")
@pytest.mark.parametrize("point", printed.Q2_PICTURES)
def test_each_q2_picture_is_the_scheme(point, show_stencil):
    """Equation (9). The four pictures below it are the rows of Q²."""
    show_stencil(TITLE, point, printed.Q2_PICTURES[point].words, derived(point))
    check_equal(f"Q² at the {point}", printed.Q2_PICTURES[point], derived(point))


@claim("q2-stencils")
@pytest.mark.parametrize("point", ["cell centre", "knot"])
def test_the_q2_formulas_at_a_cell_centre_and_a_knot_are_the_scheme(point):
    """Equation (9). Its formulas at a cell centre and at a knot are the rows of Q²."""
    check_equal(f"Q² at the {point}", formula(point), derived(point))


@claim("erratum-q2-labels")
@pytest.mark.parametrize(("label", "meant"), [("x", "y"), ("y", "x")])
def test_the_edge_formulas_have_their_labels_swapped(label, meant, show_stencil):
    """Equation (9), corrected. Each formula for an edge centre is that of the other edge."""
    edge = f"edge along {label}"
    show_stencil(TITLE, edge, formula(edge), derived(edge))
    with pytest.raises(ProofError):
        check_equal("as labelled", formula(edge), derived(edge))
    check_equal("swapped", formula(edge), derived(f"edge along {meant}"))


@claim("q2-rows")
@given(rows.meshes(2))
def test_every_row_of_the_assembled_q2_matrix_is_as_printed(mesh):
    """Equation (9), by its pictures, gives each row of the assembled matrix."""
    factor = number(printed.FACTORS["Q2"]) / (mesh.axes[0].mean_width / 2) ** 2
    table = {printed.Q2_PLACES[p]: scaled(factor, s) for p, s in printed.Q2_PICTURES.items()}
    rows.assert_is_the_scheme(rows.matrix([2 * n + 1 for n in mesh.cells], table, 1), mesh, 2)


@claim("q2-order")
def test_q2_converges_at_fourth_order():
    assert_order(4, {n: errors("Q2", 2 * n - 1, smooth_load, smooth) for n in (8, 16, 32)}, 1e-6)


@claim("q2-monotone")
def test_in_2d_q2_is_a_product_of_two_m_matrices_on_every_mesh(show_inequality):
    a = spectral_element(2, dim=2)
    first, z = lorenz.split_q2(a)
    show_inequality(a, first, z, product="M1 L", points=printed.Q2_PLACES)
    chain.check_m_matrix(first)  # M1, which connects every point to the boundary
    chain.check_inequality(a, first, z)  # A <= M1 L
    chain.check_row_sums(a)  # A 1 >= 0, so A = M1 M2 by Theorem 3


@claim("q2-monotone")
def test_in_3d_q2_is_monotone_on_every_mesh():
    assert all(classify(2, dim=3, boundary_rows=True))


@claim("q2-3d-product")
def test_in_3d_q2_is_a_product_of_two_m_matrices_on_every_mesh():
    a = spectral_element(2, dim=3)
    m, z, scaled_m = lorenz.split_q2_in_3d(a)
    chain.check_m_matrix(scaled_m)  # so M is one too, and connects every point to the boundary
    chain.check_inequality(a, m, z)  # A <= M L
    chain.check_row_sums(a)  # A 1 >= 0. Theorem 3 does the rest; here it is on two cells:
    assert mmatrix.is_m_matrix(m.matrix((4, 2, 2)).inverse() @ a.matrix((4, 2, 2)))


def test_the_checkers_of_this_file_reject_false_inputs():
    false_tables.check_that_unequal_stencils_are_rejected()
    false_tables.check_that_each_false_link_of_a_chain_is_rejected()
    false_tables.check_that_false_matrices_are_rejected()
    false_meshes.check_that_barriers_for_too_wide_a_range_are_rejected()
    false_meshes.check_that_an_inverse_can_get_either_answer()
