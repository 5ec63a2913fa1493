"""Where Lorenz's condition cannot hold, whatever the splitting. These results are ours.

A^z and A^s both lie between A's negative part A^- and 0. So the right-hand side of Equation (12b)
is at most A^- A_d^-1 A^-, and one entry of A above that rules out every splitting.
"""

from fractions import Fraction

import pytest

from spec.proof.exact import chain, mmatrix
from spec.proof.exact.elements import spectral_element
from spec.proof.exact.field import sign, surd

claim = pytest.mark.claim


def shares(degree, dim):
    """A's entry from a knot to the node two steps on, over the most that (12b) can allow it.

    The knot is the last interior one along x. Every grid with two or more cells along each axis
    has one, and the result has the share for each class of them.
    """
    a = spectral_element(degree, dim)
    a_z = a.map("A_d + A^-", lambda offset, v: v if sign(v) < 0 or not any(offset) else 0, 1)
    a_s = a.map("A^-", lambda offset, v: v if sign(v) < 0 else 0, 0)
    two_steps = (2, 0, 0)[:dim]
    return {
        a.row(node, last)[two_steps] / chain.product_row(a_z, a_s, node, last)[two_steps]
        for node, last in chain.classes(a, least_cells=2)
        if node[0] == last[0] - degree and is_interior_knot(node, last, degree)
    }


def is_interior_knot(node, last, degree):
    return all(0 < i < n and i % degree == 0 for i, n in zip(node, last, strict=True))


@claim("q3-not-lorenz-2d")
def test_from_two_cells_a_side_no_splitting_of_2d_q3_meets_lorenzs_condition():
    """Equation (12b) would need 1.05 times all that the negative entries can give."""
    [share] = shares(degree=3, dim=2)
    assert sign(share - surd(Fraction("1.05"))) > 0 > sign(share - surd(Fraction("1.06")))


@claim("q2-3d-not-lorenz")
def test_from_two_cells_a_side_no_splitting_of_3d_q2_meets_lorenzs_condition():
    """Equation (12b) would need an entry of 1/4 to be at most 2/9."""
    assert shares(degree=2, dim=3) == {surd(Fraction(1, 4) / Fraction(2, 9))}


@claim("q2-3d-not-lorenz")
def test_on_one_cell_3d_q2_is_an_m_matrix():
    assert mmatrix.is_m_matrix(spectral_element(degree=2, dim=3).matrix((2, 2, 2)))


@pytest.mark.parametrize(("degree", "dim"), [(3, 1), (2, 2)])
def test_that_argument_refutes_nothing_where_the_condition_holds(degree, dim):
    [share] = shares(degree, dim)
    assert sign(share - surd(1)) < 0
