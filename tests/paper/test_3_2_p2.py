"""Section 3.2: P² elements on a regular triangular mesh."""

from fractions import Fraction
from itertools import product
from math import factorial

import numpy as np
import pytest
from hypothesis import given

from spec.fast.accuracy import system_errors
from spec.fem import p2
from spec.proof import ProofError
from spec.proof.exact import chain, mmatrix
from spec.proof.exact.field import Matrix, sign
from spec.proof.exact.stencils import Operator, check_equal, exact
from spec.questions import shipped

from .. import false_meshes, false_tables
from ..accuracy import assert_order, smooth, smooth_load, with_widths
from . import lorenz, rows
from .printed import elements as printed
from .printed import number, picture, scaled

claim = pytest.mark.claim
H = Fraction(1, 2)  # between the points of unit cells
TITLE = "P², without its factor"
EDGE_CENTRES = {"horizontal": (1, 2), "vertical": (2, 1), "diagonal": (1, 1)}
CROSS = picture("""
    .   .    1    .  .
    .   .   -4    .  .
    1  -4  [12]  -4  1
    .   .   -4    .  .
    .   .    1    .  .
""")


def row(node):
    """The stiffness row and the weight of a node of 2 x 2 cells, from the triangles."""
    entries, weights = p2.exact_matrices((2, 2))
    own = 5 * node[0] + node[1]
    stencil = {(j // 5 - node[0], j % 5 - node[1]): v for (i, j), v in entries.items() if i == own}
    return stencil, weights[own]


def edge_centre(h):
    return scaled(number(printed.FACTORS["P2 edge centre"]) / h**2, printed.P2_EDGE_CENTRE)


def vertex(h):
    return scaled(number(printed.FACTORS["P2 vertex"]) / h**2, CROSS)


def on_monomial(stencil, p, q):
    return sum(value * i**p * j**q for (i, j), value in stencil.items())


@claim("p2-stencils")
@pytest.mark.parametrize("edge", EDGE_CENTRES)
def test_the_p2_stencil_at_an_edge_centre_is_as_printed(edge, show_stencil):
    """Equation (8a). At the centre of any edge, P² is the five-point scheme."""
    stencil, weight = row(EDGE_CENTRES[edge])
    show_stencil(
        TITLE, f"{edge} edge", printed.P2_EDGE_CENTRE.words, scaled(H**2 / weight, stencil)
    )
    check_equal(f"P² on a {edge} edge", edge_centre(H), scaled(1 / weight, stencil))


@claim("p2-rows")
@given(rows.meshes(2))
def test_every_row_of_the_assembled_p2_matrix_is_as_printed(mesh):
    """Equation (8), with its vertex stencil corrected, gives each row of the assembled matrix."""
    system, h = p2.assemble(mesh), mesh.axes[0].mean_width / 2
    table = dict.fromkeys([(0, 1), (1, 0), (1, 1)], edge_centre(h)) | {(0, 0): vertex(h)}
    weights = np.where(system.load.diagonal() > 0, system.load.diagonal(), float(3 * h * h))
    found = system.stiffness * (system.interior / weights)[:, None]
    rows.assert_equal(found, rows.matrix([2 * n + 1 for n in mesh.cells], table))


@claim("erratum-p2-vertex")
def test_the_vertex_stencil_is_a_cross(show_stencil):
    """Equation (8b), corrected. The four 1s lie two steps along the axes, not in the corners."""
    stencil, weight = row((2, 2))
    assert weight == 0  # so the row's scale is free: the paper's is the stiffness over 3h²
    check_equal("P² at a vertex, with its factor", vertex(H), scaled(1 / (3 * H * H), stencil))
    derived = scaled(12 / stencil[0, 0], stencil)
    show_stencil(TITLE, "vertex", printed.P2_VERTEX.words, exact(derived))
    check_equal("P² at a vertex", CROSS, derived)
    square = {offset: CROSS.get(offset, CROSS[2, 0]) for offset in product((-1, 0, 1), repeat=2)}
    check_equal("the cross, with its tips in the corners", square, printed.P2_VERTEX)
    with pytest.raises(ProofError, match=r"offset \(-2, 0\): expected 0, found 1"):
        check_equal("P² at a vertex", printed.P2_VERTEX, derived)
    assert on_monomial(derived, 2, 0) == 0 != on_monomial(printed.P2_VERTEX, 2, 0)


@claim("p2-monotone")
def test_p2_is_not_an_m_matrix_yet_monotone_on_every_mesh():
    assert row((2, 2))[0][2, 0] > 0
    statement = shipped.proved("2d-p2").statement
    assert (statement.element, statement.least_cells, statement.boundary_rows) == ("P", 1, True)


@claim("p2-monotone")
def test_the_barrier_argument_applies_to_p2():
    """It needs the symmetries of the square, and K w = M (-Δw) for biquadratic w."""
    for node in [*EDGE_CENTRES.values(), (2, 2)]:
        stencil, weight = row(node)
        check_equal("mirrored", stencil, {(-i, j): v for (i, j), v in stencil.items()})
        check_equal("transposed", stencil, {(j, i): v for (i, j), v in stencil.items()})
        for p, q in product(range(3), repeat=2):
            assert on_monomial(stencil, p, q) * H * H == -2 * weight * ({p, q} == {0, 2})
    assert len({str(sorted(row(node)[0].items())) for node in EDGE_CENTRES.values()}) == 1


def stiffness():
    """The rows that the triangles give on every mesh of squares, scaled as the paper's pictures."""
    table = {}
    for i, j in product(range(2), repeat=2):
        stencil, _ = row((2 - i, 2 - j))
        centre = 4 if i or j else 12
        table[i, j] = exact(scaled(centre / stencil[0, 0], stencil))
    return Operator("A", 2, table)


@claim("p2-monotone")
def test_p2_is_an_m_matrix_on_one_cell_and_none_on_two_a_side():
    assert mmatrix.is_m_matrix(stiffness().matrix((2, 2)))
    assert not mmatrix.is_z_matrix(stiffness().matrix((4, 4)))


@claim("p2-two-factors")
def test_p2_is_a_product_of_two_m_matrices_on_every_mesh():
    """Theorem 4 applies to P², as §1.3 reports. Its e is C - x², for a constant C > x²."""
    a = stiffness()
    first, a_s = lorenz.split_p2(a)
    doubled_at_vertices = lorenz.with_scaled_columns(first, lambda place: 1 if any(place) else 2)
    chain.check_dominant(doubled_at_vertices)  # (12a), by Theorem 2
    chain.check_inequality(a, first, a_s)  # (12b)

    for place, stencil in a.table.items():  # (12c). On the boundary, A e = e > 0.
        assert not on_monomial(stencil, 0, 0)
        assert not on_monomial(stencil, 1, 0)
        a_e = -on_monomial(stencil, 2, 0)  # so this holds wherever the node is
        assert sign(a_e) == (1 if any(place) else 0)  # it is zero only at a vertex,
    assert (1, 0) in first.table[0, 0]  # which A^z links to an edge centre


@claim("p2-two-factors")
def test_the_factors_are_m_matrices_for_p2_on_one_mesh():
    """Theorem 4, with that splitting and that e, on the matrix of 2 x 3 cells itself."""
    last = (4, 6)
    a = stiffness().matrix(last)
    a_z = mmatrix.split(lorenz.split_p2(stiffness())[0].matrix(last)).negative
    e = Matrix.of([17 - x * x] for x, _ in product(range(5), range(7)))
    first, second = mmatrix.check_lorenz(a, a_z, e)
    assert mmatrix.is_m_matrix(first)
    assert mmatrix.is_m_matrix(second)


@claim("erratum-p2-weights")
def test_the_vertices_have_no_weight():
    """Figure 1. Its rule is exact for quadratics if the edge centres have all the weight."""
    points = [(0, 0), (1, 0), (0, 1), (H, 0), (H, H), (0, H)]

    def is_exact_for_quadratics(weights):
        rule = dict(zip(points, weights, strict=True))
        return all(
            on_monomial(rule, p, q) == Fraction(factorial(p) * factorial(q), factorial(p + q + 2))
            for p in range(3)
            for q in range(3 - p)
        )

    _, weights = p2.triangle(
        *(map(list, zip(*[map(Fraction, v) for v in points[:3]], strict=True)))
    )
    assert not is_exact_for_quadratics([Fraction(1, 12)] * 6)
    assert weights == [0] * 3 + [Fraction(1, 6)] * 3
    assert is_exact_for_quadratics(weights)


@claim("p2-quadrature-lemma")
def test_two_triangles_give_a_rule_that_is_exact_for_cubics():
    """Lemma 1. The rule of Figure 3, with 2/3 at each edge centre and 4/3 at the cell centre,
    integrates every cubic on [-1, 1]² exactly.
    """
    weights = [4 * w for w in p2.exact_matrices((1, 1))[1]]  # on [-1, 1]²
    rule = dict(zip(product((-1, 0, 1), repeat=2), weights, strict=True))
    edge, centre = (number(printed.P2_WEIGHTS[key]) for key in ("edge centre", "cell centre"))
    check_equal("weights", picture(f". {edge} .\n {edge} [{centre}] {edge}\n . {edge} ."), rule)

    def is_exact(p, q):
        integral = 0 if p % 2 or q % 2 else Fraction(4, (p + 1) * (q + 1))
        return on_monomial(rule, p, q) == integral

    assert all(is_exact(p, q) for p in range(4) for q in range(4 - p))
    assert not is_exact(4, 0)
    assert not is_exact(2, 2)


def errors(widths):
    return system_errors(p2.assemble(with_widths(widths)), smooth_load, smooth)


@claim("p2-order", "erratum-p2-quasi-uniform")
@pytest.mark.parametrize("last_width", [1, 2])
def test_p2_is_of_fourth_order_on_uniform_and_smoothly_graded_meshes(last_width):
    assert_order(4, {n: errors(np.linspace(1, last_width, n)) for n in (8, 16, 32)}, cap=1e-5)


@claim("erratum-p2-quasi-uniform")
def test_p2_is_of_third_order_on_a_quasi_uniform_mesh_whose_widths_alternate():
    assert_order(3, {n: errors(np.resize([1, 2], n)) for n in (8, 16, 32)}, cap=1e-5)


def test_the_checkers_of_this_file_reject_false_inputs():
    false_tables.check_that_unequal_stencils_are_rejected()
    false_tables.check_that_each_false_link_of_a_chain_is_rejected()
    false_tables.check_that_false_matrices_are_rejected()
    false_meshes.check_that_barriers_for_too_wide_a_range_are_rejected()
