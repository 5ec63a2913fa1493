"""The barrier checker rejects every false certificate."""

from dataclasses import replace
from fractions import Fraction

import numpy as np
import pytest
from flint import arb, fmpq
from hypothesis import example, given
from hypothesis import strategies as st
from scipy.optimize import linprog
from scipy.sparse.linalg import spsolve

from spec.proof import ProofError
from spec.proof.arithmetic import midpoints
from spec.proof.meshes import theorems
from spec.proof.meshes.barriers import (
    BoxCertificate,
    Piece,
    Split,
    all_ratios,
    check,
    greatest,
    halves,
    ranges,
)
from spec.proof.meshes.windows import Statement, classes, window_nodes, window_operator
from spec.questions import shipped
from spec.search.meshes import finder

from ....beyond.test_any_mesh import RANGES

FREE = ((3, 3), (3, 4))


def with_barrier(change, name="2d-q3", node_class=FREE):
    certificate = shipped.proved(name)
    [piece] = certificate.pieces
    changed = {**piece.barriers, node_class: change(list(piece.barriers[node_class]))}
    if changed[node_class] is None:
        del changed[node_class]
    return replace(certificate, pieces=[replace(piece, barriers=changed)])


def restated(name, **changes):
    certificate = shipped.proved(name)
    return replace(certificate, statement=replace(certificate.statement, **changes))


CHANGES = {
    "altered": (lambda b: [*b[:20], 2 * max(b), *b[21:]], r"fails at node \(\d, \d\): K b = "),
    "negated": (lambda b: [-v for v in b], "negative"),
    "slightly negative": (lambda b: [-1, *b[1:]], "negative"),
    "in floats": (lambda b: [float(v) for v in b], "not an integer"),
    "missing": (lambda b: None, "is missing"),
    "truncated": (lambda b: b[:-1], "63 values, not 64"),
    "too long": (lambda b: [*b, 0], "65 values, not 64"),
    "zero": (lambda b: [0] * len(b), "is zero"),
    "for another node": (lambda b: b[::-1], "fails at node"),
}


@pytest.mark.parametrize("name", CHANGES)
def test_a_barrier_that_is(name):
    change, cause = CHANGES[name]
    assert check(with_barrier(list)) == 10
    with pytest.raises(ProofError, match=rf"window \(\(3, 3\), \(3, 4\)\).*{cause}"):
        check(with_barrier(change))


@pytest.mark.parametrize(
    ("name", "changes", "cause"),
    [
        ("2d-q3", {"degree": 4}, "values, not 121"),
        ("2d-q3", {"degree": 2}, "values, not 25"),
        ("2d-q3", {"dim": 3}, "is missing"),
        ("2d-q3", {"least_cells": 2}, "is missing"),
        ("2d-q3", {"small_cubes": True}, "is missing"),
        ("2d-q3", {"aspect": Fraction(2)}, "is missing"),
        ("2d-q8", {"boundary_rows": True}, "fails at node"),
        ("2d-q3-shift", {"shift": Fraction("27.9")}, "fails at node"),
        ("2d-q2-aspect-data", {"aspect": Fraction("2.6")}, "do not cover"),
        ("2d-q3-aspect", {"shift": Fraction(1)}, "needs square cells"),
        ("2d-q3", {"shift": Fraction(-1)}, "must be non-negative"),
        ("2d-q3", {"degree": 1}, "needs degree 2"),
        ("2d-q3-graded", {"contrast": Fraction(2)}, "one of aspect, grading and contrast"),
        ("2d-q3-aspect", {"contrast": Fraction(2)}, "one of aspect, grading and contrast"),
        ("2d-q3", {"aspect": Fraction(1, 2)}, "one of aspect, grading and contrast"),
        ("2d-q3", {"contrast": Fraction(1, 2)}, "one of aspect, grading and contrast"),
        ("3d-q2", {"grading": Fraction(2)}, "grading only in 2D"),
        ("2d-q3-graded", {"shift": Fraction(5)}, "fails at node"),
        ("2d-q3-contrast", {"shift": Fraction(5)}, "fails at node"),
        ("2d-q3", {"dim": 0}, "needs dim >= 1"),
        ("2d-q3", {"least_cells": 4}, "least_cells <= window"),
        ("2d-q3", {"least_cells": 0}, "1 <= least_cells"),
        ("2d-q3", {"least_cells": 1, "window": 1}, "window >= 2"),
        ("2d-q3", {"element": "P"}, "the element must be"),
        ("2d-p2", {"element": "R"}, "the element must be"),
        ("2d-p2", {"element": "Q"}, "fails at node"),
    ],
)
def test_barriers_for_another_statement(name, changes, cause):
    with pytest.raises(ProofError, match=cause):
        check(restated(name, **changes))


def test_the_pieces_must_cover_the_range():
    whole = shipped.proved("2d-q3-aspect")
    first, second, *rest = whole.pieces
    for pieces, cause in [
        ([second, *rest], "fails at node"),  # at the near end
        ([replace(first, aspect=whole.statement.aspect)], "fails at node"),  # at the far end
        ([first, first, replace(first, aspect=Fraction(1))], "runs backwards"),
        ([first], "do not cover"),
    ]:
        with pytest.raises(ProofError, match=cause):
            check(replace(whole, pieces=pieces))
    with pytest.raises(ProofError, match="do not cover"):
        check(replace(shipped.proved("2d-q3"), pieces=[]))


@pytest.mark.parametrize("rim", [(0, 0), (0, 9), (1, 0), (1, 9)], ids=str)
def test_a_barrier_that_holds_only_if_a_rim_row_is_ignored(rim):
    axis, side = rim
    statement = theorems.STATEMENTS["2d-q3"]
    inner, rows = window_nodes(statement, FREE)
    k = midpoints(window_operator(statement, (3, 3), Fraction(1)).rows)[:, inner]
    ignored = 10 * side + 4 if axis == 0 else 40 + side
    kept = k[[j for j in rows if j != ignored and k[[j]].nnz]]
    worst = linprog(-k[[ignored]].toarray()[0], kept, [-100] * kept.shape[0], bounds=(0, 10**9))
    barrier = [round(v) for v in worst.x]
    assert (kept @ barrier < 0).all()
    where = rf"\({side}, 4\)" if axis == 0 else rf"\(4, {side}\)"
    with pytest.raises(ProofError, match=f"fails at node {where}"):
        check(with_barrier(lambda _: barrier))


@pytest.mark.parametrize(
    ("changes", "node_class", "rows"),
    [
        ({}, (3, 1), [2, 3, 4, 5, 6]),
        ({}, (3, 2), [0, 1, 3, 4, 5, 6]),
        ({}, (2, 1), [2, 3]),
        ({"boundary_rows": True}, (3, 1), [0, 2, 3, 4, 5, 6]),
        ({"boundary_rows": True}, (2, 2), [0, 1, 3, 4]),
        ({"window": 4}, (4, 2), [1, 3, 4, 5, 6, 7, 8]),
        ({"window": 4}, (4, 3), [0, 1, 2, 4, 5, 6, 7, 8]),
    ],
)
def test_only_rims_on_the_domains_boundary_are_exempt(changes, node_class, rows):
    inner = list(range(1, 2 * node_class[0]))
    assert window_nodes(Statement(2, 1, **changes), (node_class,)) == (inner, rows)


def test_the_classes_written_out():
    assert [*classes(Statement(2, 1, least_cells=1))] == [
        ((cells, position),) for cells in (1, 2, 3) for position in range(1, cells + 1)
    ]
    assert len([*classes(Statement(3, 2))]) == 10
    assert len([*classes(Statement(3, 2, aspect=Fraction(2)))]) == 16


@pytest.mark.parametrize("name", RANGES)
def test_a_range_widened_past_its_counterexample(name):
    fails = RANGES[name].fails
    wider = RANGES[name]._replace(**{fails.parameter: getattr(fails, fails.parameter)}).statement()
    pieces = shipped.proved(name).pieces
    with pytest.raises(ProofError, match="fails at node"):
        check(BoxCertificate(wider, [*pieces[:-1], replace(pieces[-1], aspect=wider.aspect)]))


@pytest.mark.deep
def test_barriers_from_a_polygon_that_misses_part_of_the_curve(monkeypatch):
    monkeypatch.setattr(finder, "MAX_DEPTH", 0)
    graded = Statement(3, 2, boundary_rows=True, grading=Fraction("1.79"))
    assert check(finder.find(graded)) == 10
    monkeypatch.setattr(finder, "polygon", lambda low, high: [(low, 1 / low), (high, 1 / high)])
    with pytest.raises(ProofError, match="fails at node"):
        check(finder.find(graded))


@example(0.5, -4, 1, 16)
@example(0, -4, 1, 16)
@example(-4, 0, 1, 16)
@example(-4, 0.5, 1, 16)
@example(-2, -3, 1, 6)
@example(-9, -9, 1, 9)
@given(*[st.integers(-9, 9)] * 2, st.integers(1, 8), st.integers(0, 16))
def test_the_greatest_value_of_a_term(x, y, low, more):
    t = np.linspace(low / 4, (low + more) / 4, 2001)
    found = greatest(arb(x), arb(y), fmpq(low, 4), fmpq(low + more, 4))
    assert float(found) == pytest.approx((t * x + y / t).max(), abs=1e-3)
    wide = greatest(arb(x, 0.5), arb(y, 0.5), fmpq(low, 4), fmpq(low + more, 4))
    assert float(wide) >= (t * (x + 0.5) + (y + 0.5) / t).max() - 1e-6


@given(st.lists(st.integers(10, 19), min_size=5, max_size=5), st.data())
def test_splits_never_narrow_a_range_past_a_real_mesh(widths, data):
    s = Statement(2, 2, least_cells=1, grading=Fraction(2))
    ratios = all_ratios(s, (2, 3))
    for _ in range(4):
        p, q = data.draw(st.permutations(range(5)))[:2]
        at = Fraction(data.draw(st.integers(6, 18)), 10)
        ratios = [*halves(ratios, p, q, at)][Fraction(widths[p], widths[q]) > at]
    shapes = [fmpq(height, width) for width in widths[:2] for height in widths[2:]]
    bounds = ranges(s, (2, 3), ratios)[1:]
    assert all(low <= t <= high for t, (low, high) in zip(shapes, bounds, strict=True))


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (lambda s: s._replace(below=s.above, above=s.below), "fails at node|out of range"),
        (lambda s: s._replace(above=[0] * 25), "is zero"),
        (lambda s: s._replace(below=[0] * 25), "is zero"),
        (lambda s: s._replace(at=Fraction(-1)), "out of range"),
        (lambda s: s._replace(at=Fraction(3)), "out of range"),
        (lambda s: s._replace(p=-6), "out of range"),
        (lambda s: s._replace(p=s.p - 6), "out of range"),
        (lambda s: s._replace(q=6), "out of range"),
    ],
)
def test_a_false_split(change, cause):
    certificate = shipped.proved("2d-q2-graded")
    [piece] = certificate.pieces
    barriers = {c: change(b) if isinstance(b, Split) else b for c, b in piece.barriers.items()}
    with pytest.raises(ProofError, match=cause):
        check(replace(certificate, pieces=[replace(piece, barriers=barriers)]))


def test_a_tolerance_is_allowed_for():
    assert check(shipped.proved("2d-q3"), Fraction(1, 2**13)) == 10
    with pytest.raises(ProofError, match="fails at node"):
        check(shipped.proved("2d-q3"), Fraction(1, 2**8))


def test_2d_q9_is_rejected():
    """The best attempt is the window's own Green's function."""
    statement, corner = Statement(9, 2), ((3, 1), (3, 1))
    inner, _ = window_nodes(statement, corner)
    k = midpoints(window_operator(statement, (3, 3), Fraction(1)).rows)[inner][:, inner]
    green = spsolve(k, [2.0**40] + [0] * (len(inner) - 1))
    for values, cause in ((green, "negative"), (green.clip(0), "fails at node")):
        attempt = dict.fromkeys(classes(statement), tuple(map(int, values)))
        with pytest.raises(ProofError, match=cause):
            check(BoxCertificate(statement, [Piece(Fraction(1), attempt)]))


@pytest.mark.deep
def test_the_finder_gives_up_on_2d_q9():
    with pytest.raises(ProofError, match="found no barrier"):
        finder.find(Statement(9, 2))


def test_what_the_finder_finds_is_accepted():
    for s in (
        Statement(2, 2, aspect=Fraction(2)),
        Statement(3, 1, shift=Fraction(40)),
        Statement(2, 2, contrast=Fraction(3, 2)),
    ):
        assert check(finder.find(s)) >= len([*classes(s)])


@pytest.mark.deep
def test_the_finder_splits_where_one_barrier_will_not_do():
    assert check(finder.find(Statement(2, 2, boundary_rows=True, grading=Fraction("2.05")))) > 6


def test_a_small_violation_is_a_violation():
    with pytest.raises(ProofError, match=r"fails at node \(0,\): K b = \[?0.3333"):
        check(with_barrier(lambda b: [0, 1, 0, 0, 0], "1d-q2", ((3, 2),)))


def test_the_ranges_before_any_split():
    r, one = fmpq(3, 2), (1, 1)
    graded, varying = (
        Statement(2, 2, grading=Fraction(3, 2)),
        Statement(2, 1, contrast=Fraction(3, 2)),
    )
    assert all_ratios(graded, (2, 1)) == [[1, r * r, r], [r * r, 1, r], [r, r, 1]]
    assert ranges(graded, (2, 1), all_ratios(graded, (2, 1))) == [one, (1 / r, r), (1 / r, r)]
    assert ranges(varying, (1,), all_ratios(varying, (1,))) == [one, *[(1, r)] * 3]


def test_p2_and_the_least_window_are_in_scope():
    assert check(shipped.proved("2d-p2")) == 21
    assert check(finder.find(Statement(2, 1, least_cells=1, window=2))) == 3
