"""Bracketing at a corner, against float inverses on whole meshes."""

from dataclasses import replace
from fractions import Fraction

import pytest
from flint import arb

from spec import Mesh, assemble, monotonicity
from spec.proof import ProofError
from spec.proof.matrix import inverse
from spec.proof.meshes.bracket import Corner
from spec.proof.meshes.problem import BOUNDARIES, Problem
from spec.questions import direct
from spec.questions.shipped import classify

from .test_monotonicity import float_inverse


@pytest.mark.parametrize("boundary", BOUNDARIES)
@pytest.mark.parametrize("cells", [(8, 7), (2, 16)], ids=str)
def test_a_witness_from_the_corner_holds_on_the_whole_mesh(cells, boundary, monkeypatch):
    monkeypatch.setattr(inverse, "MAX_UNKNOWNS", 0)
    monkeypatch.setattr(direct, "QUICK", 81)
    verdict = monotonicity(mesh := Mesh.uniform(cells, size=cells), 2, 30, boundary)
    w, g = verdict.witness, float_inverse(mesh, 2, 30, boundary)
    assert "bracketing" in verdict.reason and abs(g[w.row, w.column] - w.value) <= w.error + 1e-16


@pytest.mark.parametrize("boundary", BOUNDARIES)
@pytest.mark.parametrize("spoiled", [0, 1e-3])
def test_brackets_contain_the_true_inverse_even_from_poor_floats(boundary, spoiled):
    problem = replace(Problem.unit_cells(2, [2, 2]), shift=Fraction(1, 9), boundary=boundary)
    for cells in (2, 3, 6):
        corner = Corner(problem, cut=[cells > 2] * 2)
        for block in (corner.held, corner.free):
            block.inverse *= 1 + spoiled
        g = float_inverse(Mesh.uniform(cells, size=cells), 2, problem.shift, boundary)
        for u, v in [((1, 1), (1, 1)), ((1, 2), (3, 3)), ((3, 2), (3, 3))]:
            true = g.reshape([2 * cells + 1] * 4)[u + v]
            ball = corner.enclose({u: arb(1)}, {v: arb(-2)})
            assert ball.overlaps(arb(-2 * true, 1e-12)) and (
                spoiled or cells > 2 or ball.rad() < 1e-10
            )


def test_the_corner_refutes_nothing_that_is_true():
    corner = Corner(Problem.unit_cells(5, [2, 2]), cut=[True, True])
    for refute in (corner.negative_entry, corner.negative_boundary_response):
        with pytest.raises(ProofError, match="no negative response"):
            refute()


def test_the_boundary_response_of_q8_is_that_of_a_real_mesh():
    node, source, value = Corner(
        Problem.unit_cells(8, [2, 2]), [True] * 2
    ).negative_boundary_response()
    mesh = Mesh.uniform(3)
    response = -float_inverse(mesh, 8, 0, "dirichlet") @ assemble(mesh, 8).stiffness
    assert source[0] == 0 and value.contains(response.reshape([25] * 4)[node + source])


def test_an_open_case_is_not_classified():
    with pytest.raises(ProofError, match="no negative response"):
        classify(16, 1, False)


def test_the_boundary_response_includes_the_shift():
    problem = replace(Problem.unit_cells(2, [3]), shift=Fraction(100))
    node, source, value = Corner(problem, [True]).negative_boundary_response()
    mesh = Mesh.uniform(5, dim=1, size=5)
    response = -float_inverse(mesh, 2, 100, "dirichlet") @ assemble(mesh, 2).stiffness
    assert value.contains(response[node + source])


def test_the_residual_bound_is_attained():
    """For u = M 1 under Neumann conditions, u^T A^-1 u is the length over the shift."""
    block = Corner(Problem(2, [[Fraction(1, 8)]], Fraction(5), "neumann"), [False]).held
    block.inverse[:] = 0
    u = dict(zip(block.number, block.operator.mass, strict=True))
    assert float(block.form(u, u).upper()) == pytest.approx(1 / 40, rel=1e-6)


def test_poincares_constant():
    problem = Problem(2, [[Fraction(1), Fraction(2)], [Fraction(5)]], shift=Fraction(7))
    assert Corner(problem, [True, True]).free.least == 7 + Fraction(1, 3**2)
