"""A table is checked when an operator is made of it, and each node takes the right stencil."""

import pickle
from fractions import Fraction
from itertools import product

import numpy as np
import pytest
import sympy

from spec.proof import ProofError
from spec.proof.exact import chain, mmatrix, places
from spec.proof.exact.field import Matrix, surd
from spec.proof.exact.places import near
from spec.proof.exact.stencils import Operator, along_each_axis, by_symmetry, exact

D2 = {(-1,): -1, (0,): 2, (1,): -1}
CROSS = {(0, 0): 4, (1, 0): -1, (-1, 0): -1, (0, 1): -1, (0, -1): -1}
FAR = near(1, far_end=True)


@pytest.mark.parametrize(
    ("table", "cause"),
    [
        (
            {(0, 0): CROSS, (near(1), 0): CROSS | {(1, 0): 5}},
            r"no stencil for position \(0, near\(1\)\)",
        ),
        (
            dict.fromkeys([(0, 0), (near(1), 0), (0, near(1))], CROSS),
            r"position \(near\(1\), near\(1\)\)",
        ),
        ({(0,): D2, (near(2),): D2}, r"no stencil for position \(near\(1\),\)"),
        ({(0,): D2, (FAR,): D2}, r"no stencil for position \(near\(1\),\)"),
        (
            dict.fromkeys([(0,), (near(1),), (FAR,), (near(2),)], D2),
            r"\(near\(2, far_end=True\),\)",
        ),
        ({(near(1),): D2}, r"no stencil for position \(0,\)"),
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
        ({(0,): D2, (0, 0): D2}, r"the position \(0, 0\), but 1 axes"),
        ({(0,): CROSS}, r"the offset \(0, 0\), but 1 axes"),
        ({(0, 0): CROSS | {(1,): 0}}, r"the offset \(1,\), but 2 axes"),
        ({near(1): D2}, r"the position near\(1\), which is no tuple.* a comma: \(near\(1\),\)"),
        ({(0,): D2, (-1,): D2}, r"the position \(-1,\), but no position is negative.* near\(n\)"),
        ({(near(1), -2): CROSS}, r"the position \(near\(1\), -2\), but no position is negative"),
        ({(0,): {(near(1),): -1}}, r"the offset \(near\(1\),\), which is no tuple"),
        ({(0,): {(0.5,): -1}}, r"the offset \(0.5,\), which is no tuple"),
        ({0: D2}, "the position 0, which is no tuple of ints"),
        ({(): {}}, r"the position \(\), which is no tuple"),
        ({(0,): {1: -1}}, "the offset 1, which is no tuple"),
        ({(0, 0): {(0, 0.5): -1}}, r"the offset \(0, 0.5\), which is no tuple"),
    ],
)
def test_a_place_or_an_offset_that_cannot_be_is_refused(make, table, cause):
    with pytest.raises(ProofError, match=cause):
        make("A", 1, table)


@pytest.mark.parametrize(
    ("table", "place"),
    [
        ({(0,): D2, (1,): D2}, "1,"),
        ({(0, 0): CROSS, (0, 2): CROSS}, "0, 2"),
        ({(1,): D2, (0,): D2}, "1,"),
    ],
)
def test_a_place_past_the_period_is_refused_unless_symmetry_completes_the_table(table, place):
    with pytest.raises(
        ProofError, match=rf"position \({place}\), which no node has, as the period is 1"
    ):
        Operator("A", 1, table)
    assert len(by_symmetry("A", 1, table).table) == 1


def test_by_symmetry_takes_a_place_modulo_the_period():
    double = {offset: 2 * value for offset, value in D2.items()}
    assert by_symmetry("A", 2, {(1,): D2, (2,): double}).table == {
        (0,): exact(double),
        (1,): exact(D2),
    }
    with pytest.raises(ProofError, match="not symmetric"):
        by_symmetry("A", 2, {(0,): D2, (1,): D2, (2,): double})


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
    assert places.TableAxis.of(3, [(0,), (2,), (near(1),)]) == (3, 1, False, False)
    assert places.TableAxis.of(3, [(near(2, far_end=True),), (0,)]) == (3, 2, True, False)


def test_places_are_values_that_sort_as_they_lie_along_an_axis():
    in_order = [near(0), near(1), near(2), 0, 1, near(2, far_end=True), FAR, near(0, far_end=True)]
    for (i, first), (j, second) in product(enumerate(in_order), repeat=2):
        assert (first < second, first == second, first > second) == (i < j, i == j, i > j)
    assert eval(repr(in_order)) == pickle.loads(pickle.dumps(in_order)) == in_order


@pytest.mark.parametrize("layer", [-1, 1001, 10**9])
def test_layers_count_from_zero_up_to_a_limit(layer):
    with pytest.raises(ValueError, match="layer must be from 0 to the limit of 1,000"):
        near(layer)
    assert [near(n).layer for n in (0, 1, 1000)] == [0, 1, 1000]


@pytest.mark.parametrize("layer", [True, 1.0, "1"])
def test_a_layer_is_an_integer(layer):
    with pytest.raises(TypeError, match="layer must be an integer"):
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
    pictures = {(0,): D2, (1,): {(0,): 7}, (near(1),): {(0,): 3, (2,): 5}}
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
    both = Operator("A", 3, places.with_two_ends(3, a.table))
    assert len(both.table) == 7
    assert labels(both, 12) == labels(a, 12)


def test_each_place_tells_its_nodes_index_modulo_the_period():
    axis = places.TableAxis(period=5, layers=3, has_two_ends=True)
    for i in range(1, 15):
        assert places.index_of(axis.place(i, 15)) % 5 == i % 5


@pytest.mark.parametrize("rows", [[[0, 1], [1, 1]], [[1]], [[0, 1, 1]]], ids=str)
def test_the_image_that_is_to_be_connected_must_be_one_whole_vector(rows):
    with pytest.raises(ValueError, match="a vector of 2 entries"):
        mmatrix.connects_zero_rows(Matrix.of([[1, -1], [0, 1]]), Matrix.of(rows))


def test_that_image_may_be_a_row():
    a = Matrix.of([[1, -1], [0, 1]])
    assert [mmatrix.connects_zero_rows(a, Matrix.of([row])) for row in ([0, 1], [1, 0])] == [
        True,
        False,
    ]


def test_numpy_ints_become_ints():
    one = np.int64(1)
    a = Operator("A", one, {(np.int8(0),): {(one,): one}, (near(one),): {}})
    [(index,), (layer,)], [(step,)] = a.table, a.table[0,]
    assert set(map(type, [a.period, index, layer.layer, step])) == {int}


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: Operator("A", 1, {(0,): D2}, boundary=D2), "boundary must be an exact number"),
        (lambda: by_symmetry("A", 1, {(0,): D2}, D2), "boundary must be an exact number"),
        (lambda: Operator("A", 1, [D2]), "table must map positions to stencils: got list"),
        (lambda: by_symmetry("A", 1, [D2]), "pictures must map positions to stencils: got list"),
        (
            lambda: Operator("A", 1, {(0,): {(0,): None}}),
            r"in table, each entry of A at position \(0,",
        ),
        (lambda: by_symmetry("A", 1, {(0,): {(0,): (1, 2)}}), "in pictures, each .* got tuple"),
    ],
)
def test_an_argument_of_the_wrong_kind_is_named(make, cause):
    with pytest.raises(TypeError, match=cause):
        make()


LAYERS = {(0,): D2} | {(near(n),): D2 for n in range(1, 41)}


@pytest.mark.parametrize(
    ("make", "limit"),
    [
        (lambda: Operator("A", 10**9, {(0,): D2}), "20,000 in all"),
        (lambda: Operator("A", 20_001, {(0,): D2}), "20,000 in all"),
        (lambda: by_symmetry("A", 10**9, {(0,): D2}), "20,000 in all"),
        (
            lambda: by_symmetry("A", 1, {(near(20),) * 3: {}}),
            "41 positions along each of 3 axes.* all",
        ),
        (lambda: by_symmetry("A", 1, {(0,) * 7: {}}), "6"),
        (lambda: along_each_axis(by_symmetry("A", 1, LAYERS), 3), "20,000 in all"),
        (lambda: along_each_axis(Operator("A", 2, {(0,): D2, (1,): D2}), 20), "20,000 in all"),
        (lambda: along_each_axis(Operator("A", 1, {(0,): D2}), 101), "100"),
        (
            lambda: (
                labelled(149, dict.fromkeys(range(149), 1))
                + labelled(151, dict.fromkeys(range(151), 1))
            ),
            "20,000 in all",
        ),
    ],
)
def test_what_is_past_a_limit_is_refused_at_once(make, limit):
    with pytest.raises((ProofError, ValueError), match=f"{limit}$"):
        make()


def test_what_is_at_a_limit_is_taken():
    places.TableAxis(period=19_998, layers=1, has_two_ends=True).check_size("A", dim=1)
    places.check_indices("A", [(near(1000, far_end=True),), (near(0),)], [])
    assert along_each_axis(Operator("A", 1, {(0,): {}}), 100).dim == 100


def test_stretched_cells_are_sent_to_operator():
    with pytest.raises(
        ProofError, match=r"not symmetric, offset .*`Operator` takes a table with no"
    ):
        by_symmetry("A", 1, {(0, 0): CROSS | {(1, 0): -2, (-1, 0): -2}})


def test_a_root_below_the_line_is_exact():
    assert surd(-1 / (1 + sympy.sqrt(5))) == surd((1 - sympy.sqrt(5)) / 4)
