"""Section 3.4: the Q³ spectral element method."""

import pytest
import sympy
from hypothesis import given

from spec.fast.accuracy import errors
from spec.proof import ProofError
from spec.proof.exact import radicals
from spec.proof.exact.elements import spectral_element
from spec.proof.exact.field import surd
from spec.proof.exact.stencils import check_equal

from .. import false_tables
from ..accuracy import assert_order, smooth, smooth_load
from . import rows
from .printed import elements as printed
from .printed import number, scaled

claim = pytest.mark.claim
TITLE = f"1D Q³, without its factor {printed.FACTORS['Q3']}/h²"


def derived(place):
    """For h = 2, without the printed factor."""
    row = spectral_element(3, dim=1).table[place]
    return scaled(surd(4 / number(printed.FACTORS["Q3"])), row)


@claim("gauss-lobatto-4")
def test_the_four_point_rule_has_the_printed_nodes_and_is_exact_to_degree_five():
    """Figure 4 and Figure 5. A cell's nodes are ±1 and ±√5/5, those of the Gauss-Lobatto rule."""
    rule = radicals.gauss_lobatto(3)
    assert list(rule.nodes) == [number(word) for word in printed.Q3_NODES]
    sums = [sum(w * x**p for x, w in zip(rule.nodes, rule.weights, strict=True)) for p in range(7)]
    integrals = [sympy.Rational(1 + (-1) ** p, p + 1) for p in range(7)]
    assert sums[:6] == integrals[:6]
    assert sums[6] != integrals[6]


@claim("q3-knot-stencil")
def test_the_1d_q3_scheme_at_a_knot_is_as_printed(show_stencil):
    """Equation (10). Its formula at a knot is the row of 1D Q³."""
    show_stencil(TITLE, "knot", printed.Q3_SCHEME[(0,)].words, derived((0,)))
    check_equal("1D Q³ at a knot", printed.Q3_SCHEME[(0,)], derived((0,)))


@claim("erratum-q3-far-coefficient")
@pytest.mark.parametrize(("place", "far"), [((1,), (2,)), ((2,), (-2,))], ids=["left", "right"])
def test_the_far_coefficient_at_an_interior_point_is_misprinted(place, far, show_stencil):
    """Equation (10), corrected. An interior point's far coefficient is (3√5 - 5)/4."""
    row = printed.Q3_SCHEME[place]
    show_stencil(TITLE, f"node {place[0]} of a cell", row.words, derived(place))
    assert row[far] == printed.Q3_SCHEME[(0,)][far]  # the knot's coefficient, repeated
    assert sympy.expand(sum(row.values())) != 0
    with pytest.raises(ProofError, match=rf"offset \({far[0]},\)"):
        check_equal("as printed", row, derived(place))
    check_equal("corrected", row | {far: number("(3√5-5)/4")}, derived(place))


@claim("q3-rows")
@given(rows.meshes(1))
def test_every_row_of_the_assembled_1d_q3_matrix_is_as_printed(mesh):
    """Equation (10), with its far coefficient corrected, gives each row of the assembled matrix."""
    far, printed_rows = number("(3√5-5)/4"), printed.Q3_SCHEME
    table = printed_rows | {
        (1,): printed_rows[(1,)] | {(2,): far},
        (2,): printed_rows[(2,)] | {(-2,): far},
    }
    factor = float(number(printed.FACTORS["Q3"]) / mesh.axes[0].mean_width ** 2)
    expected = factor * rows.matrix([3 * mesh.cells[0] + 1], table, boundary=1 / factor)
    rows.assert_is_the_scheme(expected, mesh, 3)


@claim("q3-order")
def test_q3_converges_at_fifth_order():
    assert_order(5, {n: errors("Q3", 3 * n - 1, smooth_load, smooth) for n in (4, 8, 16)}, 1e-7)


def test_the_checkers_of_this_file_reject_false_inputs():
    false_tables.check_that_unequal_stencils_are_rejected()
