"""The checkers of barriers, when one row of one matrix is wrong: at each corner of each range.

The shipped barriers are true. So the fault is put into the matrix that the checker is given.
"""

from dataclasses import replace
from fractions import Fraction
from itertools import product

import numpy as np
import pytest
from flint import arb, fmpq

from spec import Mesh
from spec.fem import reference
from spec.proof import ProofError
from spec.proof.arithmetic import midpoints, precision
from spec.proof.meshes import barriers, cells, theorems, windows
from spec.proof.meshes.barriers import BoxCertificate, Piece, Split
from spec.proof.meshes.windows import CONSTANT, Statement, X, Y
from spec.search import store

# What a wrong row gives, times the barrier's value: slightly positive; or negative, but unsure.
WRONG = {"positive": arb(1e-30), "straddling": arb(-1, 1.5), "unknown": arb("nan")}
wrongs = pytest.mark.parametrize("wrong", WRONG.values(), ids=WRONG)


def spoil_one_cell(monkeypatch, shape, row, entries):
    true = cells.cell_matrix

    def spoilt(degree, at, shift):
        rows = list(true(degree, at, shift))
        if at == shape:
            rows[row] = entries
        return rows

    monkeypatch.setattr(cells, "cell_matrix", spoilt)


def with_one_box(certificate):
    """Its first box along each axis, so that each corner of a box is met in no other."""
    count = len(certificate.cuts) - 1
    dim = certificate.statement.dim
    first = {own: b[:: count ** (dim - 1)] for own, b in certificate.barriers.items()}
    statement = replace(certificate.statement, aspect=certificate.cuts[1])
    return cells.CellCertificate(statement, certificate.cuts[:2], first)


@pytest.mark.parametrize("name", ["2d-q2-cell-both", "3d-q2-cell-aspect"])
def test_each_corner_of_each_box_of_shapes_is_checked_for_each_node(name, monkeypatch):
    certificate = store.load_cell(name)
    s = certificate.statement
    seen = []
    monkeypatch.setattr(cells, "_check_image", lambda _, *given: seen.append(given))
    cells.check(certificate)
    boxes = list(cells.pieces(s.dim, certificate.cuts))
    assert seen == [
        (own, certificate.barriers[own][i], shape)
        for own in product((0, 1), repeat=s.dim)
        for i, corners in enumerate(boxes)
        for shape in corners
    ]


def test_the_boxes_of_shapes_written_out():
    assert list(cells.pieces(2, [1, 2, 3])) == [
        *([(1, low), (1, low + 1)] for low in (1, 2)),
        *([(low, 1), (low + 1, 1)] for low in (1, 2)),
    ]
    assert list(cells.pieces(3, [1, 2]))[1] == [(1, 1, 1), (1, 1, 2), (2, 1, 1), (2, 1, 2)]


@wrongs
@pytest.mark.parametrize("corner", [(0, 0), (0, 1), (1, 0)], ids=str)
def test_a_cell_that_is_wrong_at_one_corner_of_its_range(corner, wrong, monkeypatch):
    certificate = with_one_box(store.load_cell("2d-q2-cell-both"))
    assert cells.check(certificate) == 8
    spoil_one_cell(monkeypatch, tuple(certificate.cuts[i] for i in corner), 8, {0: wrong})
    with pytest.raises(ProofError, match=r"node \(0, 0\) fails at \(2, 2\)"):
        cells.check(certificate)


@pytest.mark.parametrize("row", range(9))
def test_a_cell_that_is_wrong_in_one_row(row, monkeypatch):
    certificate = store.load_cell("2d-q2-cell-aspect")
    spoil_one_cell(monkeypatch, (1, 1), row, dict.fromkeys(range(9), WRONG["positive"]))
    with pytest.raises(ProofError, match=f"fails at .{row // 3}, {row % 3}"):
        cells.check(certificate)


@pytest.mark.parametrize("place", range(9))
@pytest.mark.parametrize("piece", [0, -1])
def test_one_negative_value_in_any_barrier_of_a_cell(place, piece):
    certificate = store.load_cell("2d-q2-cell-both")
    values = np.array(certificate.barriers[1, 1])
    values[piece, place] = -1
    with pytest.raises(ProofError, match="negative"):
        cells.check(replace(certificate, barriers=certificate.barriers | {(1, 1): values.tolist()}))


def test_where_a_barrier_on_one_cell_must_vanish():
    def free(own):
        return [node for node in np.ndindex(3, 3) if not cells.must_vanish(node, own, 2)]

    assert free((1, 1)) == [(1, 1)]
    assert free((0, 1)) == [(0, 1), (1, 1)]
    assert free((1, 0)) == [(1, 0), (1, 1)]
    assert free((0, 0)) == [(0, 0), (0, 1), (1, 0), (1, 1)]


@pytest.mark.parametrize("shape", [(1, 2), (3, 1), (2, 1, 3)], ids=str)
def test_the_matrix_of_one_cell_is_the_assembled_one(shape):
    ratios = tuple(map(Fraction, shape))
    op = reference.assemble(Mesh([[0, 1 / ratio] for ratio in ratios]), 2, c=5)
    found = midpoints(cells.cell_matrix.__wrapped__(2, ratios, Fraction(5)))
    np.testing.assert_allclose(found.toarray(), op.stiffness.toarray(), atol=1e-13)


def assembled(terms, values):
    """The window's matrix, for these values of its parameters."""
    matrix = np.zeros((len(terms), len(terms)))
    for i, column in enumerate(terms):
        for (j, g, side), entry in column.items():
            matrix[j, i] += float(entry) * values[g] ** {X: 1, Y: -1}[side]
    return matrix


def assert_is_assembled(statement, widths, values, **fields):
    aspect = Fraction(statement.aspect)
    terms = windows.window_terms(statement, tuple(map(len, widths)), aspect)
    mesh = Mesh([np.cumsum([0, *along]) for along in widths])
    expected = reference.assemble(mesh, statement.degree, **fields).stiffness.toarray()
    np.testing.assert_allclose(assembled(terms, [1, *values]), expected, atol=1e-12)


def test_the_terms_of_a_window_of_equal_cells():
    assert_is_assembled(Statement(3, 2, shift=Fraction(5), aspect=2), [[1], [2, 2]], [], c=5)
    assert_is_assembled(Statement(2, 3, aspect=3), [[1], [1, 1], [3]], [])


@pytest.mark.parametrize("cells", [(2,), (1, 2), (2, 1, 1)], ids=str)
def test_the_terms_of_a_window_with_a_contrast(cells):
    a = np.random.default_rng(0).uniform(1, 2, [2 * n + 1 for n in cells])
    statement = Statement(2, len(cells), shift=Fraction(5), contrast=Fraction(2))
    assert_is_assembled(statement, [[1] * n for n in cells], a.ravel(), a=a, c=5)


def test_the_terms_of_a_graded_window():
    """Each cell's mass counts as that of the unit square."""
    widths, heights = np.array([2.0, 3]), np.array([5.0, 7, 11])
    statement = Statement(3, 2, shift=Fraction(5), grading=Fraction(9))
    shapes = (heights / widths[:, None]).ravel()
    assert_is_assembled(statement, [widths, heights], shapes, c=5 / np.outer(widths, heights))


def test_a_window_of_triangles_has_three_times_the_stiffness():
    statement = theorems.STATEMENTS["2d-p2"]
    window = windows.window_operator(statement, (2, 2), Fraction(1))
    assert {j: v for j, v in window.rows[6].items() if v} == {6: 16, 1: -4, 5: -4, 7: -4, 11: -4}
    assert window.rows[0][0] == window.rows[24][24] == 3
    assert sum(window.mass).contains(4)
    assert len(window.mass) == 25
    with pytest.raises(ProofError, match="no element"):
        windows.window_operator(replace(statement, element="R"), (2, 2), Fraction(1))


def test_the_rows_of_a_window_in_2d_written_out():
    inner, rows = windows.window_nodes(Statement(2, 2), ((1, 1), (3, 1)))
    assert (inner, rows) == ([8, 9, 10, 11, 12], [9, 10, 11, 12, 13])
    inner, rows = windows.window_nodes(Statement(2, 2), ((3, 2), (1, 1)))
    assert (inner, rows) == ([4, 7, 10, 13, 16], [1, 4, 10, 13, 16, 19])


def calls_for(certificate, monkeypatch):
    """The class, the barrier, the window and the ranges of each barrier that is checked."""
    seen = []
    monkeypatch.setattr(windows, "window_terms", lambda _, *window: window)
    monkeypatch.setattr(barriers, "check_barrier", lambda _, *given: seen.append(given))
    barriers.check(certificate)
    return seen


def test_both_ends_of_each_piece_are_checked_for_each_class(monkeypatch):
    statement = Statement(2, 2, least_cells=1, aspect=Fraction(3))
    classes = list(windows.classes(statement))
    pieces = [Piece(Fraction(end), dict.fromkeys(classes, end)) for end in (2, 3)]
    seen = calls_for(BoxCertificate(statement, pieces), monkeypatch)
    assert sorted(call[:3] for call in seen) == [
        (((m, i), (n, j)), end, ((m, n), aspect))
        for (m, i), (n, j) in sorted(classes)
        for end in (2, 3)
        for aspect in (end - 1, end)
    ]
    assert len(classes) == 36


def test_each_leaf_of_a_tree_is_checked_on_its_own_half(monkeypatch):
    statement = Statement(2, 2, least_cells=1, window=2, grading=Fraction(4))
    tree = Split(1, 0, Fraction(2), Split(0, 1, Fraction(3), "middle", "low"), "high")
    trees = dict.fromkeys(windows.classes(statement), "whole") | {((1, 1), (1, 1)): tree}
    seen = calls_for(BoxCertificate(statement, [Piece(Fraction(1), trees)]), monkeypatch)
    assert {leaf: bounds[1] for _, leaf, _, bounds in seen} == {
        "low": (fmpq(1, 4), fmpq(1, 3)),
        "middle": (fmpq(1, 3), 2),
        "high": (2, 4),
        "whole": (fmpq(1, 4), 4),
    }


LINE = Statement(2, 1, boundary_rows=True)
CLASS = ((2, 2),)  # its window has the nodes 0 to 4
RANGE = [(fmpq(1), fmpq(1)), (fmpq(1, 2), fmpq(2)), (fmpq(1), fmpq(3))]


@precision()
def check_terms(entries, barrier=(1, 1, 1), column=2):
    terms = [{} for _ in range(5)]
    terms[column] = entries
    barriers.check_barrier(LINE, CLASS, barrier, terms, RANGE)


@wrongs
@pytest.mark.parametrize("row", [0, 1, 3, 4])
@pytest.mark.parametrize("column", [1, 2, 3])
def test_a_window_that_is_wrong_in_one_entry(row, column, wrong):
    check_terms({(2, CONSTANT, X): wrong, (row, CONSTANT, X): arb(0)}, column=column)
    with pytest.raises(ProofError, match=f"fails at node .{row},"):
        check_terms({(row, CONSTANT, X): wrong}, column=column)


@pytest.mark.parametrize(
    ("terms", "greatest"),
    [
        ({(1, X): 1}, 2),
        ({(1, X): -1}, -0.5),
        ({(1, Y): 1}, 2),
        ({(1, Y): -1}, -0.5),
        ({(1, X): -4, (1, Y): -9}, -12),  # inside the range
        ({(1, X): -1, (1, Y): -8}, -6),
        ({(1, X): -8, (1, Y): -1}, -6),
        ({(1, X): 1, (2, X): 1}, 5),
        ({(1, X): -1, (2, Y): 1}, 0.5),
    ],
    ids=str,
)
def test_a_row_that_is_wrong_only_at_the_worst_values_of_its_parameters(terms, greatest):
    entries = {(0, *key): arb(value) for key, value in terms.items()}
    check_terms(entries | {(0, CONSTANT, X): arb(-greatest - 1e-9)}, barrier=(0, 7, 0))
    with pytest.raises(ProofError, match="fails at node"):
        check_terms(entries | {(0, CONSTANT, X): arb(-greatest + 1e-9)}, barrier=(0, 7, 0))


@pytest.mark.parametrize("place", range(3))
@pytest.mark.parametrize("value", [-1, 0.5])
def test_one_false_value_anywhere_in_a_barrier(place, value):
    barrier = [1, 1, 1]
    barrier[place] = value
    with pytest.raises(ProofError, match="negative or not an integer"):
        check_terms({}, barrier)


@precision()
def test_a_tolerance_raises_entries_of_both_signs():
    raised = barriers._raised([{"up": arb(4)}, {"down": arb(-4), "zero": arb(0)}], Fraction(1, 4))
    assert raised == [{"up": 5}, {"down": -3, "zero": 0}]


def test_a_certificate_counts_only_for_its_own_statement_and_only_if_true():
    true = store.load("1d-q2")
    with pytest.raises(ProofError, match="1d-q2-shift proves nothing: it is for"):
        theorems.proved("1d-q2-shift", lambda _: true)
    with pytest.raises(ProofError, match="1d-q2 proves nothing: the pieces"):
        theorems.proved("1d-q2", lambda _: replace(true, pieces=[]))


def test_a_theorem_tolerates_only_what_its_barriers_survive():
    shares = Fraction(0), Fraction(1, 2**13), Fraction(1, 2**8), Fraction(1)
    found = [theorems.tolerates.__wrapped__("2d-q3", store.load, share) for share in shares]
    assert found == [True, True, False, False]
    with pytest.raises(ProofError, match="proves nothing"):
        theorems.tolerates("2d-q3", lambda _: store.load("1d-q2"), Fraction(0))
