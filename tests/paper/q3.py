"""The operators of section 5, each from its printed pictures."""

from dataclasses import replace
from fractions import Fraction
from functools import cache

from spec.proof.exact import chain, stencils
from spec.proof.exact.elements import spectral_element
from spec.proof.exact.field import surd

from .printed import chain_1d, chain_2d

PRINTED = {1: chain_1d, 2: chain_2d}


def from_pictures(name, pictures, places):
    """The boundary value h²/4 only multiplies zero rows of Z, so 1 stands for every h."""
    by_place = {places[point]: picture for point, picture in pictures.items()}
    return stencils.by_symmetry(name, 3, by_place, boundary=0 if name.startswith("Z") else 1)


@cache
def operators(dim):
    """The list A0, A1, ..., A and the list Z0, Z1, ..."""
    pictures, places = PRINTED[dim].PICTURES, PRINTED[dim].PLACES

    def printed(name):
        return from_pictures(name, pictures[name], places)

    a = [printed(f"A{i}") for i in range(dim + 1)]
    z = [printed(f"Z{i}") for i in range(dim + 1)]
    return [*a, printed("A")], z


def computed(dim, name, point):
    """The row of A, or of a product, at a node far from the boundary."""
    node, last = tuple(6 + i for i in PRINTED[dim].PLACES[point]), (15,) * dim
    if name == "A":
        return spectral_element(3, dim).row(node, last)
    a, z = operators(dim)
    return chain.product_row(a[int(name[1])], z[int(name[1])], node, last)


def check_picture(dim, name, point):
    """Compare the picture of A, or of a product, with the computed row."""
    printed = PRINTED[dim].PICTURES[name][point]
    stencils.check_equal(f"{name} at the {point} point", printed, computed(dim, name, point))


def picture(dim, name, point):
    """Its title, its caption and its printed words, for `show_stencil`."""
    return name, f"{point} point", PRINTED[dim].PICTURES[name][point].words


def points(dim):
    """For `show_inequality`."""
    return {f"{point} point": indices for point, indices in PRINTED[dim].PLACES.items()}


@cache
def matrices(dim, cells):
    """A0, A1, ..., A on all nodes of the unit interval or square."""
    boundary = surd(Fraction(1, 4 * cells**2))
    return [replace(a, boundary=boundary).matrix((3 * cells,) * dim) for a in operators(dim)[0]]


def check_one_more_factor(a, product, z):
    """Raise ProofError unless Theorem 3 applies with e = 1, on every mesh.

    That is: A <= P (I + P_d^-1 Z), where P is the `product`, and A 1 >= 0.
    """
    chain.check_inequality(a, product, z)
    chain.check_row_sums(a)
