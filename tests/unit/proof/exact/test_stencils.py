"""Stencils, the element and the field, against values that are written out."""

from fractions import Fraction

import numpy as np
import pytest
import sympy

from spec import Mesh
from spec.fem import reference
from spec.proof import ProofError
from spec.proof.exact import mmatrix, radicals
from spec.proof.exact.elements import spectral_element
from spec.proof.exact.field import FIELD, ROOT5, Matrix, show, surd
from spec.proof.exact.places import near
from spec.proof.exact.stencils import Operator, by_symmetry, check_equal, exact

HALF = sympy.Rational(1, 2)


def test_the_three_point_element():
    third = sympy.Rational(1, 3)
    assert radicals.gauss_lobatto.__wrapped__(2) == ((-1, 0, 1), (third, 4 * third, third), 3)
    assert radicals.slopes.__wrapped__(2) == (radicals.X - HALF, -2 * radicals.X, radicals.X + HALF)
    assert (6 * radicals.stiffness.__wrapped__(2)).tolist() == [
        [7, -8, 1],
        [-8, 16, -8],
        [1, -8, 7],
    ]


@pytest.mark.parametrize("degree", [0, 7])
def test_a_degree_with_no_real_radicals_is_refused(degree):
    with pytest.raises(ValueError, match="degree"):
        radicals.gauss_lobatto(degree)


@pytest.mark.parametrize(("degree", "dim"), [(1, 1), (3, 1), (3, 2), (2, 3)])
def test_the_exact_operator_is_the_assembled_one(degree, dim):
    op = reference.assemble(Mesh.uniform(3, dim, size=6), degree)
    shape = (3 * degree + 1,) * dim
    a = spectral_element(degree, dim)
    assert (a.name, a.period, a.boundary, len(a.table)) == ("A", degree, FIELD.one, degree**dim)
    for place, stencil in a.table.items():
        node = np.add(place, degree)
        row = np.zeros(shape)
        for offset, value in stencil.items():
            row[tuple(node + offset)] = FIELD.to_sympy(value)
        i = np.ravel_multi_index(node, shape)
        np.testing.assert_allclose(row.ravel(), op.stiffness[[i]].toarray()[0] / op.mass[i])


def labelled(*, has_layer):
    """Each stencil's one value tells its place, with 9 for the layer."""
    digits = {0: 0, 1: 1, 2: 2} | ({near(1): 9} if has_layer else {})
    table = {(i, j): {(0, 0): 100 + 10 * digits[i] + digits[j]} for i in digits for j in digits}
    return Operator("A", 3, table, surd(7))


@pytest.mark.parametrize(
    ("has_layer", "rows", "columns"),
    [
        (False, [1, 2, 0, 1, 2], [1, 2, 0, 1, 2, 0, 1, 2]),
        (True, [9, 2, 0, 1, 9], [9, 2, 0, 1, 2, 0, 1, 9]),
    ],
)
def test_each_node_takes_the_stencil_of_its_place(has_layer, rows, columns):
    expected = np.pad(100 + 10 * np.array(rows)[:, None] + columns, 1, constant_values=7)
    for node in np.ndindex(7, 10):
        assert labelled(has_layer=has_layer).row(node, (6, 9)) == exact(
            {(0, 0): int(expected[node])}
        )


@pytest.mark.parametrize("offset", [(-2, 0), (2, 0), (0, -2), (0, 2)], ids=str)
def test_a_stencil_may_reach_each_face_and_no_further(offset):
    for stencil in {offset: 1, (0, 0): 1}, {(0, 0): 1, offset: 1}:
        a = Operator("A", 1, {(0, 0): exact(stencil)})
        assert a.row((2, 2), (4, 4)) == exact(stencil)
        with pytest.raises(ProofError, match="leaves the grid"):
            a.row((2 + offset[0] // 2, 2 + offset[1] // 2), (4, 4))


def test_the_matrix_has_the_last_axis_running_fastest():
    a = Operator("A", 1, {(0, 0): exact({(0, 0): 5, (0, 1): -1, (-1, 0): -2})}, surd(3))
    expected = 3 * np.eye(12, dtype=int)
    for i in (5, 6):
        expected[i, [i, i + 1, i - 4]] = 5, -1, -2
    assert a.matrix((2, 3)) == Matrix.of(expected.tolist())


def test_a_map_changes_each_entry_and_the_boundary():
    a = Operator("A", 2, {(0,): exact({(0,): 1, (1,): 2}), (1,): exact({(1,): 3})})
    mapped = a.map("B", lambda offset, value: value * offset[0], boundary=4)
    assert mapped == Operator("B", 2, {(0,): exact({(1,): 2}), (1,): exact({(1,): 3})}, surd(4))


@pytest.mark.parametrize("offset", [(-1,), (0,), (1,)])
@pytest.mark.parametrize("value", [0, 1 + Fraction(1, 10**30)])
def test_stencils_that_differ_in_one_entry_are_not_equal(offset, value):
    one = {(-1,): 1, (0,): 1, (1,): 1}
    check_equal("the same", one, one | {(2,): 0})
    for pair in (one, one | {offset: value}), (one | {offset: value}, one):
        with pytest.raises(ProofError, match=f"offset .{offset[0]},"):
            check_equal("another", *pair)


def test_pictures_are_completed_by_an_exchange_of_the_axes_too():
    centre = {(0, 0): 1}
    found = by_symmetry("A", 3, {(0, 0): centre, (1, 1): centre, (0, 1): {(0, 2): 7}})
    edges = {(0, 1): (0, 2), (0, 2): (0, -2), (1, 0): (2, 0), (2, 0): (-2, 0)}
    assert all(found.table[place] == exact({offset: 7}) for place, offset in edges.items())
    assert (len(found.table), found.boundary) == (9, FIELD.one)
    with pytest.raises(ProofError, match="not symmetric"):
        by_symmetry("A", 1, {(0, 0): {(1, 0): 1, (-1, 0): 1}})


@pytest.mark.parametrize(("given", "missing"), [((0,), 1), ((1,), 0)])
def test_each_place_needs_a_picture(given, missing):
    with pytest.raises(ProofError, match=f"no stencil for position .{missing},"):
        by_symmetry("A", 2, {given: {(0,): 1}})


def test_numbers_of_the_field_keep_both_their_parts():
    value = surd((3 - 7 * ROOT5) / 2 / ROOT5**2)
    assert show(value) == "3/10 - 7*sqrt(5)/10"
    assert surd((1 + ROOT5) ** 2) == surd(6) + surd(2) * surd(ROOT5)
    assert surd(Fraction(2, 3)) * surd(3) == surd(2)
    a = Matrix.of([[value, 1, 0]])
    assert a.shape == (1, 3)
    assert (a + a, a - a) == (Matrix.of([[2 * value, 2, 0]]), Matrix.of([[0, 0, 0]]))
    assert a.where(np.array([[True, False, True]])) == Matrix.of([[value, 0, 0]])


@pytest.mark.parametrize("place", [(0, 1), (0, 2), (1, 0), (1, 2), (2, 0), (2, 1)], ids=str)
def test_one_positive_entry_anywhere_off_the_diagonal(place):
    diagonal = {(i, i): 1 for i in range(3)}
    a = Matrix.sparse(diagonal | {place: ROOT5 - 2}, 3, 3)
    assert not mmatrix.is_z_matrix(a)
    assert not mmatrix.is_monotone(a)
    off = Matrix.sparse({place: ROOT5 - 2}, 3, 3)
    assert mmatrix.split(a) == (a - off, off, off - off)
    assert mmatrix.split(a - off - off) == (a - off, off - off, off - off - off)


@pytest.mark.parametrize("check", [mmatrix.is_z_matrix, lambda a: mmatrix.connects(a, [0], [0])])
def test_no_check_takes_a_matrix_that_is_not_square(check):
    with pytest.raises(ValueError, match="must be square"):
        check(Matrix.of([[1, 0, 0], [0, 1, 0]]))


def test_only_a_positive_entry_of_the_image_is_a_target():
    a = Matrix.of([[1, -1, 0], [0, 1, 0], [0, 0, 1]])
    connected = [
        mmatrix.connects_zero_rows(a, Matrix.of([value] for value in image))
        for image in [(0, 1, 1), (0, -1, 1), (0, 0, 1), (1, 1, 0), (-1, 1, -1)]
    ]
    assert connected == [True, False, False, False, True]


@pytest.mark.parametrize("share", [0, 1])
def test_either_part_of_lorenzs_splitting_may_connect(share):
    a = Matrix.of([[1, -1], [0, 1]])
    first, second = mmatrix.check_lorenz(a, Matrix.of([[0, -share], [0, 0]]), Matrix.of([[1], [1]]))
    assert (first, first @ second) == (Matrix.of([[1, -share], [0, 1]]), a)


@pytest.mark.parametrize("false", [0, 1, 2])
def test_each_factor_is_checked(false):
    good = Matrix.of([[2, -1], [0, 1]])
    chain = [Matrix.of([[1, 0], [0, 1]])]
    for i in range(3):
        chain.append(chain[-1] @ (Matrix.of([[2, 1], [0, 1]]) if i == false else good))
    assert mmatrix.factors([good, good @ good]) == [good, good]
    with pytest.raises(ProofError, match=f"M{false + 1} is not"):
        mmatrix.factors(chain[1:])


@pytest.mark.parametrize("place", [0, 1])
@pytest.mark.parametrize("way", [1, -1])
def test_the_reach_is_the_longest_step_wherever_that_stands(place, way):
    table = {(0,): exact({(0,): 1}), (1,): exact({(0,): 1})}
    table[(place,)] = exact(dict([((-2,), 1), ((1,), 1)][::way]))
    assert Operator("A", 2, table).reach == 2


def test_a_negative_diagonal_entry_is_no_part_of_the_negative_part():
    a = Matrix.of([[-1]])
    assert mmatrix.split(a) == (a, a - a, a - a)


def test_one_entry_above_lorenzs_bound_is_enough():
    a = Matrix.of([[2, 1], [0, 2]])
    with pytest.raises(ProofError, match=r"entry \(0, 1\) of A exceeds"):
        mmatrix.check_lorenz(a, a - a, Matrix.of([[1], [1]]))
