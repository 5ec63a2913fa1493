"""A table is checked when an operator is made of it, and each node takes the right stencil."""

from fractions import Fraction
from itertools import product

import numpy as np
import pytest
import sympy

from spec.proof import ProofError
from spec.proof.exact import _places, chain, mmatrix
from spec.proof.exact._places import near
from spec.proof.exact.field import Matrix, surd
from spec.proof.exact.stencils import NEAR, Operator, along_each_axis, by_symmetry, exact

D2 = {(-1,): -1, (0,): 2, (1,): -1}
CROSS = {(0, 0): 4, (1, 0): -1, (-1, 0): -1, (0, 1): -1, (0, -1): -1}
FAR = near(1, far_end=True)


@pytest.mark.parametrize(
    ("table", "cause"),
    [
        ({(0, 0): CROSS, (NEAR, 0): CROSS | {(1, 0): 5}}, r"no stencil for place \(0, near\(1\)\)"),
        (dict.fromkeys([(0, 0), (NEAR, 0), (0, NEAR)], CROSS), r"place \(near\(1\), near\(1\)\)"),
        ({(0,): D2, (near(2),): D2}, r"no stencil for place \(near\(1\),\)"),
        ({(0,): D2, (FAR,): D2}, r"no stencil for place \(near\(1\),\)"),
        (dict.fromkeys([(0,), (NEAR,), (FAR,), (near(2),)], D2), r"\(near\(2, far_end=True\),\)"),
        ({(NEAR,): D2}, r"no stencil for place \(0,\)"),
    ],
)
def test_a_table_that_lacks_a_place_is_refused(table, cause):
    with pytest.raises(ProofError, match=cause):
        Operator("A", 1, table)


@pytest.mark.parametrize("make", [Operator, by_symmetry])
@pytest.mark.parametrize(
    ("table", "cause"),
    [
        ({}, "A has no stencil"),
        ({(0,): D2, (1,): D2}, r"place \(1,\), which no node has, as the period is 1"),
        ({(0, 0): CROSS, (0, 2): CROSS}, r"place \(0, 2\), which no node has"),
        ({(0,): D2, (0, 0): D2}, r"the place \(0, 0\), but 1 axes"),
        ({(0,): CROSS}, r"the offset \(0, 0\), but 1 axes"),
        ({(0, 0): CROSS | {(1,): 0}}, r"the offset \(1,\), but 2 axes"),
        ({(1,): D2, (0,): D2}, r"place \(1,\), which no node has"),
        ({(0,): {(0.5,): -1}}, r"the offset \(0.5,\), which is no tuple"),
        ({0: D2}, "the place 0, which is no tuple of ints"),
        ({(): {}}, r"the place \(\), which is no tuple"),
        ({(0,): {1: -1}}, "the offset 1, which is no tuple"),
        ({(0, 0): {(0, 0.5): -1}}, r"the offset \(0, 0.5\), which is no tuple"),
    ],
)
def test_a_place_or_an_offset_that_cannot_be_is_refused(make, table, cause):
    with pytest.raises(ProofError, match=cause):
        make("A", 1, table)


def test_a_stencil_must_be_a_mapping_and_a_period_positive():
    with pytest.raises(TypeError, match="must map offsets to numbers"):
        Operator("A", 1, {(0,): [-1, 2, -1]})
    with pytest.raises(ValueError, match="period must be at least 1"):
        Operator("A", 0, {(0,): D2})


@pytest.mark.parametrize("value", [0.0, 2.0, 1 / 12, np.float32(1), sympy.sqrt(5) * 0.5], ids=str)
def test_a_float_is_refused_with_the_reason(value):
    with pytest.raises(ValueError, match=r"a float may be a rounded one.*Fraction"):
        Operator("A", 1, {(0,): {(0,): value}})
    with pytest.raises(ValueError, match="a float may be a rounded one"):
        Operator("A", 1, {(0,): D2}, boundary=value)


def test_plain_numbers_are_taken_and_zeros_are_dropped():
    given = {(0,): {(-1,): Fraction(-1, 2), (0,): np.int64(2), (1,): 0, (2,): surd(0)}}
    a = Operator("A", 1, given, boundary=3)
    given[0,][1,] = 7  # too late
    assert a.table == {(0,): {(-1,): surd(Fraction(-1, 2)), (0,): surd(2)}}
    assert type(a.boundary) is type(surd(3))


def test_a_stored_zero_is_no_link():
    with pytest.raises(ProofError, match="no link"):
        chain.check_m_matrix(Operator("A", 1, {(0,): {(0,): surd(0), (1,): surd(0)}}))


def labels(a, last):
    """The one value of each interior row."""
    return [a.row((i,), (last,))[0,] for i in range(1, last)]


def labelled(period, by_place):
    return Operator("A", period, {(place,): {(0,): label} for place, label in by_place.items()})


@pytest.mark.parametrize(
    ("last", "expected"),
    [
        (2, [-10]),
        (4, [10, -20, -10]),
        (6, [10, 20, 2, -20, -10]),
        (8, [10, 20, 2, 1, 2, -20, -10]),
    ],
)
def test_a_node_takes_the_stencil_of_the_nearer_end(last, expected):
    one_end = {0: 1, 1: 2, near(1): 10, near(2): 20}
    two_ends = one_end | {near(1, far_end=True): -10, near(2, far_end=True): -20}
    assert labels(labelled(2, two_ends), last) == list(map(surd, expected))
    assert labels(labelled(2, one_end), last) == [surd(abs(label)) for label in expected]


def test_one_end_stays_one_end_and_any_place_may_come_first():
    assert _places.Axis.of(3, [(0,), (2,), (NEAR,)]) == (3, 1, False)
    assert _places.Axis.of(3, [(near(2, far_end=True),), (0,)]) == (3, 2, True)
    assert not any(map(_places.is_at_far_end, range(3)))


def test_the_places_of_release_0_6_keep_their_numbers():
    assert (NEAR, near(1), FAR) == (-1, -1, -2)
    assert [labelled(1, table).has_near for table in ({0: 1}, {0: 1, -1: 1})] == [False, True]


@pytest.mark.parametrize("layer", [0, -1])
def test_layers_count_from_one(layer):
    with pytest.raises(ValueError, match="layer must be at least 1"):
        near(layer)


@pytest.mark.parametrize("far_end", [False, True])
def test_each_layer_is_mirrored_at_the_other_end(far_end):
    way = -1 if far_end else 1
    pictures = {(near(n, far_end=far_end),): {(way * n,): n} for n in (1, 2, 3)}
    a = by_symmetry("A", 1, pictures | {(0,): {}})
    rows = [a.row((i,), (8,)) for i in range(1, 8)]
    assert rows == [exact({(step,): abs(step)}) for step in (1, 2, 3, 0, -3, -2, -1)]


@pytest.mark.parametrize("dim", [1, 2, 3])
def test_the_sum_along_each_axis_is_the_kronecker_sum(dim):
    pictures = {(0,): D2, (1,): {(0,): 7}, (NEAR,): {(0,): 3, (2,): 5}}
    line = by_symmetry("H", 2, pictures, boundary=9)
    a, last = along_each_axis(line, dim), (4, 6, 8)[:dim]
    assert (a.name, a.period, a.boundary) == ("H", 2, surd(9))
    for node in product(*(range(1, n) for n in last)):
        expected = {}
        for axis, unit in enumerate(np.eye(dim, dtype=int)):
            for (step,), value in line.row((node[axis],), (last[axis],)).items():
                offset = tuple((step * unit).tolist())
                expected[offset] = expected.get(offset, surd(0)) + value
        assert a.row(node, last) == expected


def test_only_a_line_is_summed_along_each_axis():
    with pytest.raises(ValueError, match="A has 2"):
        along_each_axis(Operator("A", 1, {(0, 0): CROSS}), dim=2)
    with pytest.raises(TypeError, match="must be an operator"):
        along_each_axis({(0,): D2}, dim=2)
    with pytest.raises(ValueError, match="dim must be at least 1"):
        along_each_axis(Operator("A", 1, {(0,): D2}), dim=0)


@pytest.mark.parametrize("far", [{}, {near(1, far_end=True): 5, near(2, far_end=True): 6}])
def test_a_table_with_two_ends_has_the_same_rows(far):
    a = labelled(3, {0: 1, 1: 2, 2: 7, near(1): 3, near(2): 4} | far)
    both = Operator("A", 3, _places.with_two_ends(3, a.table))
    assert len(both.table) == 7
    assert labels(both, 12) == labels(a, 12)


def test_each_place_tells_its_nodes_index_modulo_the_period():
    axis = _places.Axis(period=5, layers=3, has_two_ends=True)
    for i in range(1, 15):
        assert _places.index_of(axis.place(i, 15)) % 5 == i % 5


@pytest.mark.parametrize("rows", [[[0, 1], [1, 1]], [[1]], [[0, 1]]], ids=str)
def test_the_image_that_is_to_be_connected_must_be_one_whole_column(rows):
    with pytest.raises(ValueError, match="a column of 2 entries"):
        mmatrix.connects_zero_rows(Matrix.of([[1, -1], [0, 1]]), Matrix.of(rows))
