"""The checker of high degrees refuses what is false, and each of its bounds holds."""

from dataclasses import replace
from fractions import Fraction
from functools import reduce

import numpy as np
import pytest
from flint import arb
from scipy.special import jn_zeros

from spec.proof import ProofError
from spec.proof.arithmetic import precision
from spec.proof.meshes import corner_nodes, cut_off, high_degrees
from spec.proof.meshes.corner_nodes import epsilon_of
from spec.proof.meshes.cut_off import STATEMENTS
from spec.proof.meshes.high_degrees import CellLine, check, columns, enclose, energy, residual

from ....beyond.test_high_degrees import true_h

IN_2D = STATEMENTS[2]
IN_3D = STATEMENTS[3]
END = epsilon_of(IN_3D.sturm_degree)


def test_the_cases_are_counted():
    assert check(IN_3D) == 9 + 2


@pytest.mark.parametrize(
    ("statement", "case"),
    [
        (replace(IN_2D, source=(1, 4)), "degree 16"),  # that entry is positive
        (replace(IN_3D, source=(1, 1, 2)), "degree 7"),
        (replace(IN_3D, source=(1, 1, 2), least_degree=16), "ε from 0 to 1/544"),
        (replace(IN_2D, least_degree=15), "degree 15"),  # its ball straddles 0
        (replace(IN_2D, least_degree=48, ranges=[(0, epsilon_of(48))]), "ε from 0"),  # so does this
    ],
)
def test_an_entry_that_is_not_certainly_negative_is_refused(statement, case):
    with pytest.raises(ProofError, match=f"{case}.* may not be negative"):
        check(statement)


def test_every_degree_and_every_range_is_checked(monkeypatch):
    seen = []
    monkeypatch.setattr(high_degrees, "enclose", lambda line, *_: seen.append(line) or arb(-1))
    check(IN_3D)
    assert [len(line.t) for line in seen if line.is_whole] == list(range(7, 16))
    ranged = [line for line in seen if not line.is_whole]
    for line, (low, high) in zip(ranged, IN_3D.ranges, strict=True):
        assert float(line.epsilon.lower()) == pytest.approx(float(low), abs=1e-9)
        assert float(line.epsilon.upper()) == pytest.approx(float(high), abs=1e-9)


TINY = Fraction(1, 10**30)


@pytest.mark.parametrize(
    ("ranges", "message"),
    [
        ([(TINY, END / 2), (END / 2, END)], "leave out ε from 0"),
        ([(0, END / 2), (END / 2 + TINY, END)], "leave out ε from 1/544"),
        ([(0, END / 2), (END / 2, END - TINY)], "short of"),
        ([], "short of"),
        ([(0, END / 2), (END / 2, 0), (0, END)], "not a range"),
        ([(-TINY, END / 2), (END / 2, END)], "not a range"),
    ],
)
def test_ranges_that_leave_a_gap_are_refused(ranges, message):
    with pytest.raises(ProofError, match=message):
        check(replace(IN_3D, least_degree=16, ranges=ranges))


def test_sturms_bound_is_used_only_up_to_the_middle_of_the_cell():
    limit = 1 / ((2 * jn_zeros(1, 7)[-1] / np.pi) ** 2 + 0.2)
    assert len(corner_nodes.first(7, Fraction(0), Fraction(limit * (1 - 1e-6)))) == 7
    for past in (1 + 1e-6, 1):  # at the limit itself, the angle's ball straddles the middle
        with pytest.raises(ProofError, match="may pass the middle"):
            corner_nodes.first(7, Fraction(0), Fraction(limit * past))


@pytest.mark.parametrize(("low", "high"), [(0, END), (END / 2, END), (END, END), (0, 0)])
def test_the_ends_of_a_nodes_enclosure_are_those_of_sturms_bounds(low, high):
    j = jn_zeros(1, 7)
    least = (j * np.sinc(j * float(high) ** 0.5 / 2 / np.pi)) ** 2
    greatest = (j * np.sinc(j * float(low) ** 0.5 / 2 / np.pi)) ** 2 / float(1 - high / 5)
    nodes = corner_nodes.first(7, Fraction(low), Fraction(high))
    np.testing.assert_allclose([float(t.lower()) for t in nodes], least, rtol=1e-8)
    np.testing.assert_allclose([float(t.upper()) for t in nodes], greatest, rtol=1e-8)


FIRST, SECOND, THIRD = jn_zeros(1, 3).tolist()


@pytest.mark.parametrize(
    "guesses",
    [[FIRST + 1e-9], [FIRST - 1e-9], [FIRST, SECOND + 1e-9], [SECOND], [FIRST, THIRD], [FIRST] * 2],
)
def test_a_wrong_or_skipped_or_repeated_zero_of_bessels_function_is_refused(guesses):
    with pytest.raises(ProofError, match=f"zero number {len(guesses)}"):
        corner_nodes.checked_zeros(guesses)


@precision()
def test_the_ball_of_a_zero_holds_the_zero():
    [zero] = corner_nodes.checked_zeros([FIRST + 1e-13])
    assert zero.contains(arb("3.83170597020751231561443588630816"))


@pytest.mark.parametrize("terms", [4, 12, 100])
@pytest.mark.parametrize("error", [0, 0.5, -0.5])
@precision()
def test_the_size_of_legendres_polynomial_allows_for_the_series_and_the_node(
    terms, error, monkeypatch
):
    monkeypatch.setattr(corner_nodes, "TERMS", terms)
    true = (1 / (40 * 41 * corner_nodes.balls.rule(40)[1][1])).sqrt()
    t = arb((corner_nodes.all_of(40)[0] + error).mid(), abs(error) + 1e-60)
    assert corner_nodes.legendre_size(40, t).contains(true)


@pytest.mark.parametrize(
    ("p", "q"),
    [((1,), (2,)), ((1, 1), (1, 1, 1)), ((0, 1), (1, 1)), ((1, 1), (1, 0)), ((1, 1), (4, 1))],
)
def test_nodes_off_the_support_are_refused(p, q):
    with pytest.raises(ProofError, match="among the first 3 nodes"):
        enclose(high_degrees.line_of_degree(IN_2D, 9), p, q, 3)


def test_the_last_node_has_no_explicit_column():
    with pytest.raises(ProofError, match="one more"):
        columns(high_degrees.line_of_degree(IN_2D, 9), 9)


def cell_matrix(degree, dim):
    """E, and the diagonal D, in floats."""
    h = true_h(degree).astype(float)
    eye = np.eye(degree)
    matrix = sum(reduce(np.kron, [h if a == b else eye for a in range(dim)]) for b in range(dim))
    hardy = np.array(corner_nodes.all_of(degree), dtype=float) ** -2
    return matrix, reduce(np.add.outer, [hardy] * dim).ravel()


def as_balls(values):
    return np.reshape([arb(value) for value in values.flat], values.shape)


@pytest.mark.parametrize(("degree", "source"), [(12, (1, 3)), (12, (2, 1)), (7, (1, 2, 3))])
@precision()
def test_the_residual_and_its_energy_for_any_vector(degree, source):
    dim = len(source)
    u = np.random.default_rng(0).normal(size=(3,) * dim) * 100
    matrix, diagonal = cell_matrix(degree, dim)
    true = -(matrix @ np.pad(u, (0, degree - 3)).ravel()).reshape((degree,) * dim)
    true[tuple(i - 1 for i in source)] += 1
    line = high_degrees.line_of_degree(IN_2D, degree)
    h = columns(line, 3)
    r = residual(h, as_balls(u), source)
    np.testing.assert_allclose(r.astype(float), true, atol=1e-12)
    expected = (true.ravel() ** 2 / diagonal).sum()
    assert float(energy(line, h, as_balls(u), r)) == pytest.approx(expected, rel=1e-9)


@pytest.mark.parametrize("dim", [2, 3])
@precision()
def test_the_later_rows_of_each_axis_are_allowed_for(dim):
    """With no residual in the first rows, only the bound on the later ones is left."""
    t = np.array(corner_nodes.all_of(30)[:6], dtype=float)
    line = CellLine(list(map(arb, t)), arb(1 / 930), is_whole=False)
    u = np.random.default_rng(1).normal(size=(3,) * dim)
    last_row = 8 / (t[-1] - t[:3]) ** 2
    diagonal = reduce(np.add.outer, [t[:3] ** -2] * (dim - 1))
    sums = [np.moveaxis(abs(u), axis, -1) @ last_row for axis in range(dim)]
    expected = (4 * t[-1] ** 0.5 / 7 - 6) * (np.square(sums) / diagonal).sum()
    found = energy(line, columns(line, 3), as_balls(u), as_balls(np.zeros((6,) * dim)))
    assert float(found) == pytest.approx(expected, rel=1e-9)


@pytest.mark.parametrize("degree", [16, 40])
@precision()
def test_the_first_rows_and_that_allowance_bound_the_energy_of_all_rows(degree):
    def energy_on(line):
        h = columns(line, 5)
        u = high_degrees.approximate_solution(h, (1, 3))
        return float(energy(line, h, u, residual(h, u, (1, 3))))

    whole = high_degrees.line_of_degree(IN_2D, degree)
    assert energy_on(whole) < energy_on(CellLine(whole.t[:7], whole.epsilon, is_whole=False))


@pytest.mark.parametrize("noise", [0, 0.3])
@precision()
def test_the_enclosure_is_the_identity_with_its_bound_for_poor_solutions_too(noise, monkeypatch):
    solve = high_degrees.approximate_solution
    used = []

    def poor(h, source):
        random = np.random.default_rng(source)
        values = solve(h, source).astype(float) * random.normal(1, noise, (4, 4))
        used.append(np.pad(values, (0, 5)).ravel())
        return as_balls(values)

    monkeypatch.setattr(high_degrees, "approximate_solution", poor)
    ball = enclose(high_degrees.line_of_degree(IN_2D, 9), (1, 2), (3, 1), support=4)
    matrix, diagonal = cell_matrix(9, dim=2)
    u, v = used
    p, q = 1, 18
    r = np.eye(81)[p] - matrix @ u
    s = np.eye(81)[q] - matrix @ v
    assert ball.contains(arb(np.linalg.inv(matrix)[p, q]))
    assert float(ball) == pytest.approx(v[p] + u @ s)
    assert float(ball.rad()) == pytest.approx(np.sqrt(r @ (r / diagonal) * s @ (s / diagonal)))


@pytest.mark.parametrize("value", [arb(0), arb(-1, 1), arb("nan")], ids=str)
def test_an_entry_that_may_be_zero_or_is_unknown_is_refused(value, monkeypatch):
    monkeypatch.setattr(high_degrees, "enclose", lambda *_: value)
    with pytest.raises(ProofError, match="may not be negative"):
        high_degrees.entry(IN_3D, 7)


@precision()
def test_the_error_of_legendres_polynomial_has_both_its_terms(monkeypatch):
    monkeypatch.setattr(corner_nodes, "TERMS", 5)
    size = corner_nodes.legendre_size(40, arb(12, 3))
    assert corner_nodes.legendre_series(40).length() == 5
    assert float(size.rad()) == pytest.approx(3**5 / 120**2 * np.exp(3) + 9 / 64, rel=1e-6)


@pytest.mark.parametrize("wide", [0, -1])
@precision()
def test_the_energy_is_that_of_the_worst_node_in_each_ball(wide):
    """The first node is in the first rows' sums, and the last only in the later rows' count."""
    t = corner_nodes.all_of(30)[:6]
    h = columns(CellLine(t, arb(1 / 930), is_whole=False), 3)
    u = as_balls(np.ones((3, 3)))
    r = as_balls(np.pad(np.ones((3, 3)), (0, 3)))

    def with_node(ball):
        nodes = list(t)
        nodes[wide] += ball
        return energy(CellLine(nodes, arb(1 / 930), is_whole=wide == 0), h, u, r)

    assert with_node(arb(0, 1)) >= with_node(arb(0.99))


def test_the_ranges_of_a_statement_are_equal_and_start_at_zero():
    assert cut_off._equal_ranges(2, from_degree=16) == ((0, END / 2), (END / 2, END))
