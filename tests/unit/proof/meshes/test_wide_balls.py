"""The checker of high degrees, on wide balls: its result must hold at every point of them.

The balls of a real proof are so narrow that a midpoint could pass for one. These are not.
"""

from fractions import Fraction
from itertools import product

import numpy as np
import pytest
from flint import arb

from spec.proof import ProofError
from spec.proof.arithmetic import precision
from spec.proof.meshes import corner_nodes, cut_off, high_degrees
from spec.proof.meshes.high_degrees import CellLine, columns, enclose, energy, residual

NODES = np.array(corner_nodes.all_of(30)[:4], dtype=float)
EPSILON = 1 / 930
SUPPORT = 3
ENDS = (-0.999, 0.999)  # of a ball, as shares of its radius


def around(values, radius):
    return np.reshape([arb(value, radius) for value in values.flat], values.shape)


def points_of(balls):
    """Arrays of exact points: far from zero, near it, and at random ends of the balls."""
    middle = balls.astype(float)
    radius = np.reshape([float(ball.rad()) for ball in balls.flat], balls.shape)
    random = np.random.default_rng(0).choice(ENDS, (6, *balls.shape))
    for way in (*np.multiply.outer(ENDS, np.sign(middle)), *random):
        yield around(middle + way * radius, 0)


def assert_contains(wide, narrow):
    assert all(ball.contains(point) for ball, point in zip(wide.flat, narrow.flat, strict=True))


def lines(wide, is_whole):
    """A line in which one quantity is a `wide` ball, and the lines at the two ends of that ball."""

    def line(middle, radius):
        balls = [arb(value) for value in (*NODES, EPSILON)]
        balls[wide] *= 1 + arb(middle, radius) / 10
        return CellLine(balls[:-1], balls[-1], is_whole)

    return line(0, 1), [line(end, 0) for end in ENDS]


WIDE = pytest.mark.parametrize("wide", range(5), ids=["t1", "t2", "t3", "t4", "epsilon"])


@WIDE
@precision()
def test_the_columns_hold_for_every_node_and_every_degree(wide):
    line, ends = lines(wide, is_whole=False)
    for end in ends:
        assert_contains(columns(line, SUPPORT) + arb(0, 1e-30), columns(end, SUPPORT))


@precision()
def test_the_columns_hold_for_every_factor_up_to_the_stretch():
    _, [line, _] = lines(0, is_whole=False)
    stretched = columns(line._replace(stretch=Fraction(3)), SUPPORT)
    for factor in (1.001, 2, 2.999):
        assert_contains(stretched, columns(line, SUPPORT) * factor)
    with pytest.raises(ProofError, match="below 1"):
        columns(line._replace(stretch=1 - Fraction(1, 10**30)), SUPPORT)


@pytest.mark.parametrize("degree", [7, 30])
def test_an_entry_is_enclosed_for_the_whole_of_its_stretch(degree, monkeypatch):
    seen = []
    monkeypatch.setattr(high_degrees, "enclose", lambda line, *_: seen.append(line) or arb(-1))
    high_degrees.entry(cut_off.STATEMENTS[3], degree, stretch=Fraction(7, 3))
    assert [line.stretch for line in seen] == [Fraction(7, 3)]


@pytest.mark.parametrize("is_whole", [False, True])
@precision()
def test_the_energy_gains_nothing_from_a_stretch(is_whole):
    """Some axis has the factor 1, and any may. So D must be that of a cell with equal sides."""
    _, [line, _] = lines(0, is_whole)
    h = columns(line, SUPPORT)
    u = around(np.ones((SUPPORT, SUPPORT)), 0)
    r = residual(h, u, (1, 1))
    assert energy(line._replace(stretch=Fraction(3)), h, u, r) == energy(line, h, u, r)


@pytest.mark.parametrize("dim", [2, 3])
@precision()
def test_the_residual_holds_for_every_matrix(dim):
    random = np.random.default_rng(dim)
    h = around(random.normal(size=(4, SUPPORT)), 0.5)
    u = around(random.normal(size=(SUPPORT,) * dim), 0)
    for point in points_of(h):
        assert_contains(residual(h, u, (1,) * dim), residual(point, u, (1,) * dim))


@pytest.mark.parametrize("dim", [2, 3])
@pytest.mark.parametrize("wide", ["h", "r"])
@precision()
def test_the_energy_is_at_least_that_of_every_residual_and_every_matrix(wide, dim):
    _, [line, _] = lines(0, is_whole=False)
    random = np.random.default_rng(dim)
    given = {
        "h": around(random.normal(size=(4, SUPPORT)), 0),
        "u": around(random.normal(size=(SUPPORT,) * dim), 0),
        "r": around(random.normal(size=(4,) * dim), 0),
    }
    balls = given[wide] + arb(0, 0.5)
    bound = energy(line, **given | {wide: balls})
    assert all(bound >= energy(line, **given | {wide: point}) for point in points_of(balls))


@WIDE
@pytest.mark.parametrize("is_whole", [False, True])
@pytest.mark.parametrize("part", ["all", "centre alone", "later rows alone"])
@precision()
def test_the_enclosure_holds_for_every_node_and_every_degree(wide, is_whole, part, monkeypatch):
    """The room to spare in one part could hide a slip in another. So the parts go alone too."""
    line, ends = lines(wide, is_whole)
    solve, h = high_degrees.approximate_solution, columns(line, SUPPORT)
    monkeypatch.setattr(high_degrees, "approximate_solution", lambda _, source: solve(h, source))
    if part == "centre alone":
        monkeypatch.setattr(high_degrees, "energy", lambda *_: arb(0))
    if part == "later rows alone":
        monkeypatch.setattr(high_degrees, "residual", lambda *given: 0 * residual(*given))
    for (p, q), end in product([((1, 1), (1, 3)), ((1, 2, 1), (3, 1, 1))], ends):
        result = enclose(line, p, q, SUPPORT) * arb(1, 1e-6)  # a radius is rounded to 30 bits
        assert result.contains(enclose(end, p, q, SUPPORT))


@precision()
def test_the_radius_and_the_entry_keep_the_whole_of_their_balls(monkeypatch):
    _, [line, _] = lines(0, is_whole=True)
    monkeypatch.setattr(high_degrees, "energy", lambda *_: arb(4, 3))
    assert enclose(line, (1, 1), (1, 3), SUPPORT).rad() >= 7
    monkeypatch.setattr(high_degrees, "enclose", lambda *_: arb(-2, 1))
    assert high_degrees.entry(cut_off.STATEMENTS[3], 7).contains(arb(-2, 1))


@precision()
def test_the_nodes_hold_for_every_point_of_a_zeros_ball(monkeypatch):
    def node(zero):
        monkeypatch.setattr(corner_nodes, "bessel_zeros", lambda _: [zero])
        return corner_nodes.first(1, Fraction(0), Fraction(1, 10))[0]

    assert all(node(arb(4, 0.01)).contains(node(arb(4 + end / 100))) for end in ENDS)


@pytest.mark.parametrize("wide", ["entry", "legendre_size"])
@precision()
def test_the_response_holds_for_every_scaled_entry_and_every_weight(wide, monkeypatch):
    def response(ball):
        monkeypatch.setattr(high_degrees, "entry", lambda *_: arb(-1))
        monkeypatch.setattr(corner_nodes, "legendre_size", lambda *_: arb(1))
        monkeypatch.setattr(
            high_degrees if wide == "entry" else corner_nodes, wide, lambda *_: ball
        )
        return cut_off.response(cut_off.STATEMENTS[3], 9, [Fraction(1)] * 3, Fraction(1))

    assert all(response(arb(2, 1)).contains(response(arb(2 + end))) for end in ENDS)


@pytest.mark.parametrize("wide", [0, 2], ids=["t1", "t3"])
@precision()
def test_the_response_holds_for_every_node_whose_weight_it_takes(wide, monkeypatch):
    def response(line):
        monkeypatch.setattr(high_degrees, "line_of_degree", lambda *_: line)
        return cut_off.response(cut_off.STATEMENTS[3], 30, [Fraction(1)] * 3, Fraction(1))

    monkeypatch.setattr(high_degrees, "entry", lambda *_: arb(-1))
    monkeypatch.setattr(corner_nodes, "legendre_size", lambda _, t: t)
    line, ends = lines(wide, is_whole=False)
    assert all(response(line).contains(response(end)) for end in ends)
