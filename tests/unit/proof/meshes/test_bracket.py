"""Bracketing at a corner: its bounds, and what it refuses."""

from dataclasses import replace
from fractions import Fraction

import numpy as np
import pytest
from flint import arb

from spec import Mesh, assemble, monotonicity
from spec.proof import ProofError
from spec.proof.matrix import inverse
from spec.proof.meshes import bracket
from spec.proof.meshes.bracket import Bracket
from spec.proof.meshes.question import MeshQuestion
from spec.questions import inquiry
from spec.questions.positivity import BOUNDARIES, parse_faces
from spec.questions.shipped import classify

from ....dense import float_inverse


def asked(mesh, degree, shift=0, boundary="dirichlet", **options):
    return MeshQuestion(mesh, degree, Fraction(shift), parse_faces(boundary, mesh.dim), **options)


@pytest.mark.parametrize("boundary", BOUNDARIES)
@pytest.mark.parametrize("cells", [(8, 7), (2, 16)], ids=str)
def test_a_witness_from_the_corner_holds_on_the_whole_mesh(cells, boundary, monkeypatch):
    monkeypatch.setattr(inverse, "MAX_UNKNOWNS", 0)
    monkeypatch.setattr(inquiry, "QUICK", 81)
    mesh = Mesh.uniform(cells, size=cells)
    verdict = monotonicity(mesh, 2, 30, boundary)
    witness = verdict.witness
    true = float_inverse(mesh, 2, 30, boundary)[witness.row, witness.column]
    assert verdict.method == "corner"
    assert abs(true - witness.value) <= witness.error + 1e-16


@pytest.mark.parametrize("boundary", BOUNDARIES)
def test_the_brackets_hold_even_from_poor_floats(boundary):
    mesh = Mesh.uniform(2, size=2)
    corner = Bracket(asked(mesh, 2, Fraction(1, 9), boundary), cells=[2, 2])
    corner.held.inverse *= 1.001
    corner.free.inverse *= 1.001
    true = float_inverse(mesh, 2, Fraction(1, 9), boundary).reshape([5] * 4)[1, 2, 3, 3]
    assert corner.enclose({(1, 2): arb(1)}, {(3, 3): arb(1)}).contains(true)


def test_the_corner_refutes_nothing_that_is_true():
    question = MeshQuestion.on_unit_cells(5, [3, 3], boundary_data=True)
    verdict = bracket.check(question, [2, 2])
    assert verdict.monotone is None
    assert "no negative response" in verdict.reason


@pytest.mark.parametrize(
    ("change", "cells", "cause"),
    [
        ({"theta": Fraction(1, 2)}, [3], "needs theta = 1"),
        ({"c": Fraction(-200)}, [3], "positive definite"),
        ({"a": np.arange(1.0, 12)}, [3], "constant coefficients"),
        ({}, [6], "cannot have 6 of 5"),
        ({}, [0], "cannot have 0 of 5"),
    ],
)
def test_it_derives_its_hypotheses_from_the_question(change, cells, cause):
    question = asked(Mesh.uniform(5, 1, size=5), 2, shift=100)
    assert bracket.check(question, [3]).monotone is False
    verdict = bracket.check(replace(question, **change), cells)
    assert verdict.monotone is None
    assert cause in verdict.reason


def test_an_open_case_is_not_classified():
    with pytest.raises(ProofError, match="no negative response"):
        classify(16, 1, boundary_rows=False)


def test_the_boundary_response_includes_the_shift():
    mesh = Mesh.uniform(5, dim=1, size=5)
    node, source, value = Bracket(asked(mesh, 2, 100), [3]).negative_boundary_response()
    response = -float_inverse(mesh, 2, 100, "dirichlet") @ assemble(mesh, 2).stiffness
    assert value.contains(response[node + source])


def test_a_negative_boundary_response_does_not_deny_an_m_matrix():
    question = asked(Mesh.uniform(2, dim=1, size=2), 2, 100, boundary_data=True)
    assert inverse.check(replace(question, boundary_data=False)).m_matrix is True
    verdict = bracket.check(question, [2])
    assert (verdict.monotone, verdict.m_matrix) == (False, None)
    assert "the inverse has" not in verdict.reason


def test_the_residual_bound_is_attained():
    """For u = M 1 under Neumann conditions, u^T A^-1 u is the length over the shift."""
    block = Bracket(asked(Mesh([[0, Fraction(1, 8)]]), 2, 5, "neumann"), [1]).held
    block.inverse[:] = 0
    u = dict(zip(block.number, block.mass, strict=True))
    assert float(block.form(u, u).upper()) == pytest.approx(1 / 40, rel=1e-6)


def test_poincares_constant():
    question = asked(Mesh([[0, 1, 3, 9], [0, 5, 6]]), 2, shift=7, a=Fraction(2))
    assert Bracket(question, [2, 1]).free.least == 7 + Fraction(2, 3**2)
