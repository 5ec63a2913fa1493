"""The orders that the abstract and §1.1 state, proved in the maximum norm on every mesh.

The paper cites them. The proof is ours, and is not peer-reviewed: see docs/mathematics/orders.md.
It needs each scheme to be monotone, which is the claim that each of these uses.
"""

from fractions import Fraction
from itertools import product

import pytest

from spec.fem import differences
from spec.proof.exact.field import ROOT5, surd
from spec.proof.exact.places import near
from spec.proof.exact.stencils import Operator, check_equal

from .. import false_tables, orders
from ..orders import check_order, element, scheme
from . import lorenz, test_3_2_p2
from .printed import picture

claim = pytest.mark.claim
NINE_POINT = Operator("A", 1, {(0, 0): differences.nine_point_stencil(Fraction(1), Fraction(1))})


def assert_along_each_axis(correctors, order, by_place):
    """A node's corrector has a term c h^q ∂^q u for each axis, with the c of its place along it."""
    for i, j in product(by_place, repeat=2):
        expected = {(order, 0): by_place[i], (0, order): by_place[j]}
        check_equal(f"the corrector at position {(i, j)}", expected, correctors.get((i, j), {}))


@claim("q3-order-proved", "q3-corrector")
def test_q3_is_of_order_five_on_every_mesh():
    correctors = check_order(element(degree=3, dim=2), order=5)
    assert_along_each_axis(correctors, 5, {0: 0, 1: -ROOT5 / 45000, 2: ROOT5 / 45000})


@claim("q2-order-proved")
def test_q2_is_of_order_four_on_every_mesh():
    correctors = check_order(element(degree=2, dim=2), order=4)
    assert_along_each_axis(correctors, 4, {0: 0, 1: Fraction(1, 384)})


@claim("p2-order-proved")
def test_p2_is_of_order_four_on_every_mesh():
    at_the_node = {(0, 0): 1}
    loads = {(0, 0): {}, (0, 1): at_the_node, (1, 0): at_the_node, (1, 1): at_the_node}
    correctors = check_order(scheme(test_3_2_p2.stiffness(), Operator("B", 2, loads)), order=4)
    side, diagonal = surd(Fraction(1, 16)), surd(Fraction(1, 12))
    assert correctors == {
        (0, 1): {(4, 0): side, (0, 4): side},
        (1, 0): {(4, 0): side, (0, 4): side},
        (1, 1): {(4, 0): diagonal, (0, 4): diagonal},
    }


@claim("nine-point-order-proved")
@pytest.mark.parametrize(
    "load", [differences.NINE_POINT_LOAD, differences.COMPACT_LOAD], ids=["nine-point", "compact"]
)
def test_the_nine_point_and_compact_schemes_are_of_order_four_on_every_grid(load):
    assert check_order(scheme(NINE_POINT, load), order=4) == {}  # they need no corrector


@claim("bramble-hubbard-order-proved")
@pytest.mark.parametrize(("dim", "form"), [(1, "kronecker"), (2, "kronecker"), (2, "five-point")])
def test_bramble_hubbard_is_of_order_four_on_every_grid(dim, form):
    assert check_order(scheme(lorenz.bramble_hubbard(dim, form)), order=4) == {}


WIDE_LOAD = picture("""
       .      .     -1/240      .      .
       .    1/90     7/90     1/90     .
    -1/240  7/90  [119/180]   7/90  -1/240
       .    1/90     7/90     1/90     .
       .      .     -1/240      .      .
""")


@claim("laplace-order-proved")
def test_for_laplaces_equation_the_nine_point_scheme_is_of_order_six_on_every_grid():
    """Remark 1, for Δx = Δy. If f = 0 the load does not matter, and one load gives order six."""
    loads = dict.fromkeys(product((0, near(1)), repeat=2), differences.NINE_POINT_LOAD)
    load = Operator("B", 1, loads | {(0, 0): WIDE_LOAD})
    assert check_order(scheme(NINE_POINT, load), order=6) == {}


def test_the_checkers_of_this_file_reject_false_inputs():
    orders.check_that_too_high_an_order_is_rejected()
    false_tables.check_that_unequal_stencils_are_rejected()
