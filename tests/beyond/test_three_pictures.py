"""A second proof of the paper's conclusion, short enough to check by hand.

Each picture gives a value to the 4 x 4 nodes of one square cell. Its own node has the star.
Placed on the cells at a node, the pictures make a barrier for that node.
See docs/mathematics/one-cell.md.
"""

from functools import cache
from itertools import product

import pytest
import sympy

from spec.proof.exact import radicals
from spec.proof.exact.field import sign, surd

PICTURES = {
    "vertex": """
        50* 17   3   0
        17  11   3   0
         3   3   1   0
         0   0   0   0
    """,
    "edge": """
         0  30*  5   0
         0  10   4   0
         0   1   1   0
         0   0   0   0
    """,
    "inner": """
         0   0   0   0
         0  12*  3   0
         0   3   1   0
         0   0   0   0
    """,
}
NODES = list(product(range(4), repeat=2))

claim = pytest.mark.claim("three-pictures")
each_picture = pytest.mark.parametrize("name", PICTURES)


def read(picture):
    """Its values, and its own node."""
    words = picture.split()
    [own] = [node for node, word in zip(NODES, words, strict=True) if word.endswith("*")]
    return sympy.Matrix(4, 4, [int(word.rstrip("*")) for word in words]), own


@cache
def element():
    """On a line: the stiffness S and the diagonal mass W, exactly."""
    return radicals.stiffness(3), sympy.diag(*radicals.gauss_lobatto(3).weights)


def positive_places(b):
    """The nodes at which E b is positive, in Q(√5). The cell's matrix E is S⊗W + W⊗S."""
    stiffness, mass = element()
    image = (stiffness * b * mass + mass * b * stiffness).expand()
    return [node for node in NODES if sign(surd(image[node])) > 0]


@claim
@each_picture
def test_a_picture_is_non_negative_and_positive_at_its_own_node(name):
    b, own = read(PICTURES[name])
    assert min(b) >= 0
    assert b[own] > 0


@claim
@each_picture
def test_a_picture_vanishes_on_each_side_that_does_not_contain_its_node(name):
    b, (row, column) = read(PICTURES[name])
    for side in (0, 3):
        assert side == row or b[side, :].is_zero_matrix
        assert side == column or b[:, side].is_zero_matrix


@claim
@each_picture
def test_the_cells_matrix_takes_a_picture_to_at_most_zero_at_every_other_node(name):
    b, own = read(PICTURES[name])
    assert positive_places(b) == [own]


@claim
def test_reflections_and_one_transpose_give_every_node_a_picture():
    """Cells that share a side then have mirror images, which agree on that side."""
    stiffness, mass = element()
    assert (stiffness[::-1, ::-1], mass[::-1, ::-1]) == (stiffness, mass)
    stars = [read(picture)[1] for picture in PICTURES.values()]
    stars.append(read(PICTURES["edge"])[1][::-1])
    assert {(min(i, 3 - i), min(j, 3 - j)) for i, j in NODES} == set(stars)


@pytest.mark.parametrize("scale", [0, 2])
def test_a_wrong_picture_is_noticed(scale):
    b, own = read(PICTURES["vertex"])
    b[0, 1] *= scale
    assert positive_places(b) != [own]
