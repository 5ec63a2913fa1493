"""What the proof with two factors asks of the chain's checker, each part held by a false input."""

from dataclasses import replace
from fractions import Fraction
from itertools import product

import pytest

from spec.proof import ProofError
from spec.proof.exact import chain
from spec.proof.exact.elements import spectral_element
from spec.proof.exact.field import surd
from spec.proof.exact.places import is_in_a_layer, near
from spec.proof.exact.stencils import by_symmetry, exact

from ....beyond import test_two_factors as theorem
from ....beyond import two_factors
from .test_one_false_entry import PLACES, TINY, changed, dominant, operator


def test_the_far_end_gets_the_mirror_image_of_the_picture_beside_the_boundary():
    a = by_symmetry("A", 3, {(0,): {(0,): 1}, (1,): {(1,): 2}, (near(1),): {(2,): 3}})
    found = [a.row((i,), (9,)) for i in range(1, 9)]
    steps = [(2, 3), (-1, 2), (0, 1), (1, 2), (-1, 2), (0, 1), (1, 2), (-2, 3)]
    assert found == [exact({(step,): value}) for step, value in steps]


def test_each_corner_gets_its_own_mirror_image():
    m, _ = theorem.m_and_l()
    for node, inward in zip(product((1, 5), (1, 8)), product((1, -1), repeat=2), strict=True):
        assert m.row(node, (6, 9)).keys() == {(0, 0), (inward[0], 0), (0, inward[1])}


@pytest.mark.parametrize("place", two_factors.M, ids=str)
def test_each_place_beside_the_boundary_needs_a_picture_if_one_has(place):
    others = {other: picture for other, picture in two_factors.M.items() if other != place}
    with pytest.raises(ProofError, match="has no stencil for position"):
        by_symmetry("M", 3, others)


def test_the_picture_in_a_corner_must_be_symmetric():
    lopsided = two_factors.M[near(1), near(1)] | {(1, 0): -1}
    with pytest.raises(ProofError, match="not symmetric"):
        by_symmetry("M", 3, two_factors.M | {(near(1), near(1)): lopsided})


@pytest.mark.parametrize("place", list(filter(is_in_a_layer, theorem.m_and_l()[0].table)), ids=str)
def test_a_false_entry_at_any_one_place_beside_the_boundary_is_found(place):
    m, last_factor = theorem.m_and_l()
    z = theorem.as_z(m, last_factor)
    too_low = changed(z, place, {(0, 0): z.table[place][0, 0] - surd(1)})
    with pytest.raises(ProofError, match="A <= M L fails"):
        chain.check_inequality(spectral_element(3, 2), m, too_low, least_cells=2)
    with pytest.raises(ProofError, match="B has the row sum"):
        chain.check_dominant(changed(m, place, {(0, 0): 1}))


def test_the_two_factors_do_not_serve_a_strip_of_one_cell():
    m, last_factor = theorem.m_and_l()
    with pytest.raises(ProofError, match=r"fails at node .* ends at \((3, \d+|\d+, 3)\)"):
        chain.check_inequality(spectral_element(3, 2), m, theorem.as_z(m, last_factor))


@pytest.mark.parametrize("least_cells", [1, 2, 3, 20])
@pytest.mark.parametrize(("period", "reach"), [*product([1, 2, 3], [0, 1, 4])])
def test_the_classes_are_those_of_all_grids_with_the_least_number_of_cells(
    period, reach, least_cells
):
    def key(i, last):
        return i % period, min(i, reach + 1), min(last - i, reach + 1)

    grids = range(least_cells * period, 90, period)
    every = {key(i, last) for last in grids for i in range(last + 1)}
    found = chain.axis_classes(period, reach, least_cells)
    assert sorted(key(*node) for node in found) == sorted(every)
    assert all(last in grids for _, last in found)


def test_an_inequality_that_fails_only_on_the_least_grid():
    """A step and the step back add 1 to the diagonal. On 2 cells both neighbours are boundary."""
    a = operator("A", {(-1,): -4, (0,): 4, (1,): -4}, 1)
    z = operator("Z", {(-1,): -1, (1,): -1}, 1, boundary=0)
    lower = operator("B", {(-1,): -5, (0,): 5, (1,): -5}, 1)
    chain.check_inequality(lower, a, z, least_cells=3)
    with pytest.raises(ProofError, match=r"ends at \(2,\), offset \(0,\): 5 > 4"):
        chain.check_inequality(lower, a, z, least_cells=2)


@pytest.mark.parametrize("least_cells", [0, -1])
def test_a_least_number_of_cells_below_one_is_refused(least_cells):
    with pytest.raises(ValueError, match="least_cells"):
        chain.axis_classes(3, 1, least_cells)


@pytest.mark.parametrize("place", PLACES, ids=str)
def test_a_dominant_matrix_needs_every_row_sum_positive_and_no_positive_link(place):
    a = operator("A", dominant(2), 2, period=2)
    chain.check_dominant(changed(a, place, {(0, 0): 8 + TINY}))
    with pytest.raises(ProofError, match="B has the row sum 0"):
        chain.check_dominant(changed(a, place, {(0, 0): 8}))
    with pytest.raises(ProofError, match="B is positive"):
        chain.check_dominant(changed(a, place, {(0, 1): TINY}))


def test_a_dominant_matrix_needs_a_positive_boundary_and_no_link():
    diagonal = operator("A", {(0, 0): 1}, 2)
    chain.check_dominant(diagonal)
    with pytest.raises(ProofError, match="row sum 0"):
        chain.check_dominant(replace(diagonal, boundary=surd(0)))


def test_a_dominant_matrix_with_no_link_starts_no_chain():
    """The second matrix is singular: each cell's two inner nodes link only to each other."""
    first = by_symmetry("A", 3, {(0,): {(0,): 1}, (1,): {(0,): 1}})
    singular = by_symmetry("B", 3, {(0,): {(0,): 1}, (1,): {(0,): 1, (1,): -1}})
    z = by_symmetry("Z", 3, {(0,): {}, (1,): {(1,): -1}}, boundary=0)
    chain.check_dominant(first)
    chain.check_inequality(singular, first, z)
    chain.check_row_sums(singular)
    with pytest.raises(ProofError, match="A has no link"):
        chain.check_chain([first, singular], [z])


@pytest.mark.parametrize("name", ["M", "L"])
@pytest.mark.parametrize("place", two_factors.M, ids=str)
def test_the_theorems_test_fails_if_any_picture_has_a_smaller_centre(name, place, monkeypatch):
    picture = getattr(two_factors, name)[place]
    monkeypatch.setitem(picture, (0, 0), picture[0, 0] * Fraction(9, 10))
    with pytest.raises(ProofError):
        theorem.test_in_2d_q3_is_a_product_of_two_m_matrices_on_every_mesh_but_strips(
            show_inequality=lambda *_, **__: None
        )
