"""Bracketing at a corner: its bounds, and what it refuses."""

from dataclasses import replace
from fractions import Fraction

import numpy as np
import pytest
from flint import arb

from spec import Mesh, assemble, monotonicity
from spec.basics.faces import OF_A_MESH, mesh_faces
from spec.proof import ProofError
from spec.proof.decision import Argument
from spec.proof.matrix import inverse
from spec.proof.meshes import bracket
from spec.proof.meshes.bracket import Bracket
from spec.proof.meshes.question import MeshQuestion
from spec.questions import inquiry
from spec.questions.shipped import classify

from ....dense import D, N, P, float_inverse, float_step


def asked(mesh, degree, shift=0, boundary="dirichlet", **options):
    return MeshQuestion(mesh, degree, Fraction(shift), mesh_faces(boundary, mesh.dim), **options)


@pytest.mark.parametrize("boundary", OF_A_MESH)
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


@pytest.mark.parametrize("boundary", OF_A_MESH)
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
    assert "no negative response" in verdict.message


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
    assert cause in verdict.message


def test_an_open_case_is_not_classified():
    with pytest.raises(ProofError, match="no negative response"):
        classify(16, 1, boundary_rows=False)


def test_the_boundary_response_includes_the_shift():
    mesh = Mesh.uniform(5, dim=1, size=5)
    node, source, value, _ = Bracket(asked(mesh, 2, 100), [3]).negative_boundary_response()
    response = -float_inverse(mesh, 2, 100, "dirichlet") @ assemble(mesh, 2).stiffness
    assert value.contains(response[node + source])


def test_a_negative_boundary_response_does_not_deny_an_m_matrix():
    question = asked(Mesh.uniform(2, dim=1, size=2), 2, 100, boundary_data=True)
    assert inverse.check(replace(question, boundary_data=False)).m_matrix is True
    verdict = bracket.check(question, [2])
    assert (verdict.monotone, verdict.m_matrix) == (False, None)
    assert verdict.argument is Argument.DATA_AT_A_CORNER


def test_the_residual_bound_is_attained():
    """For u = M 1 under Neumann conditions, u^T A^-1 u is the length over the shift."""
    block = Bracket(asked(Mesh([[0, Fraction(1, 8)]]), 2, 5, "neumann"), [1]).held
    block.inverse[:] = 0
    u = dict(zip(block.number, block.mass, strict=True))
    assert float(block.form(u, u).upper()) == pytest.approx(1 / 40, rel=1e-6)


def test_poincares_constant():
    question = asked(Mesh([[0, 1, 3, 9], [0, 5, 6]]), 2, shift=7, a=Fraction(2))
    assert Bracket(question, [2, 1]).free.least == 7 + Fraction(2, 3**2)


@pytest.mark.parametrize("value", [arb(-1, 1.5), arb(0), arb(1), arb("nan"), arb("-inf")], ids=str)
def test_a_bracket_that_is_not_certainly_negative_refutes_nothing(value, monkeypatch):
    monkeypatch.setattr(Bracket, "enclose", lambda *_: value)
    question = asked(Mesh.uniform(5, 1, size=5), 2, shift=100, boundary_data=True)
    assert bracket.check(question, [3]).monotone is None


def test_the_bracket_is_the_mean_of_the_two_forms_and_half_the_root_of_their_gaps():
    corner = Bracket(asked(Mesh.uniform(3, 1), 2), [2])
    corner.held.form = lambda u, v: {"uu": arb(1), "vv": arb(2), "uv": arb(-7)}[u + v]
    corner.free.form = lambda u, v: {"uu": arb(4, 1), "vv": arb(9, 2), "uv": arb(-3)}[u + v]
    value = corner.enclose("u", "v")
    assert (float(value), float(value.rad())) == pytest.approx((-5, 3))


@pytest.mark.parametrize(
    ("faces", "held", "free"),
    [
        ((D, N), (D, D), (D, N)),
        ((N, D), (N, D), (N, N)),
        ((P, P), (D, D), (N, N)),
    ],
)
@pytest.mark.parametrize("way", [1, -1])
def test_only_an_axis_that_is_cut_has_its_cut_held_and_left_free(faces, held, free, way):
    mesh = Mesh([[1, 2, 4, 9], [0, 5, 6]][::way])
    corner = Bracket(asked(mesh, 2, 1, [faces] * 2), [2, 2])
    for block, at_the_cut in (corner.held, held), (corner.free, free):
        assert block.question.faces == mesh_faces([at_the_cut, faces][::way], 2)
        assert [x.tolist() for x in block.question.mesh.breaks] == [[0, 1, 3], [0, 5, 6]][::way]


@pytest.mark.parametrize(
    ("boundary", "cells", "options", "cause"),
    [
        ([(N, D), D], [2, 2], {}, "first face has no Dirichlet data"),
        ([D, D], [1, 2], {}, "would reach the cut"),
        ([(N, D), (N, D)], [2, 2], {}, "may be singular"),
        ([D, D], [2, 4], {}, "cannot have 4 of 3"),
        ([D, D], [2, 2], {"c": np.ones((3, 3))}, "constant coefficients"),
    ],
)
def test_a_corner_that_the_argument_does_not_cover(boundary, cells, options, cause):
    shift = 0 if "singular" in cause else 1
    question = asked(Mesh.uniform(3), 2, shift, boundary, **options)
    with pytest.raises(ProofError, match=cause):
        Bracket(question, cells).negative_boundary_response()


def test_dirichlet_data_refute_nothing_unless_they_are_inputs():
    assert bracket.check(asked(Mesh.uniform(2, dim=1, size=2), 2, 100), [2]).monotone is None


def test_a_negative_entry_does_not_answer_a_question_with_a_tolerance():
    question = asked(Mesh.uniform(5, 1, size=5), 2, shift=100)
    assert bracket.check(question, [3]).m_matrix is False
    assert bracket.check(replace(question, tolerance=Fraction(1, 2)), [3]).monotone is None


@pytest.mark.parametrize("boundary", [[D, (N, D)], [(D, N), P]], ids=str)
def test_a_witness_for_dirichlet_data_holds_on_the_whole_mesh(boundary):
    mesh = Mesh([[0, 1, 2, 4], [0, 1, 3, 4]])
    node, source, value, _ = Bracket(
        asked(mesh, 2, 100, boundary), [2, 2]
    ).negative_boundary_response()
    faces = [face if isinstance(face, tuple) else (face, face) for face in boundary]
    step = np.linalg.solve(*float_step(mesh, 2, 100, faces, boundary_data=True))
    assert value.overlaps(arb(step.reshape([7] * 4)[node + source], 1e-14))


@pytest.mark.parametrize(
    ("boundary", "least"), [([(N, D), D], 7 + Fraction(2, 25)), ([(N, D), (N, D)], 7)], ids=str
)
def test_poincares_constant_needs_a_dirichlet_face_at_the_corner(boundary, least):
    question = asked(Mesh([[0, 1, 3, 9], [0, 5, 6]]), 2, 7, boundary, a=Fraction(2))
    assert Bracket(question, [2, 1]).free.least == least


def test_a_form_weighs_the_solution_and_allows_for_a_wide_load():
    block = Bracket(asked(Mesh([[0, 1]]), 2), [1]).held  # whose one entry is 16/3
    assert float(block.form({(1,): arb(-8)}, {(1,): arb(2)})) == pytest.approx(-3)
    assert block.form({(1,): arb(8)}, {(1,): arb(2, 1)}).contains(arb(3, 1.5))


def test_a_negative_response_to_a_load_denies_an_m_matrix(monkeypatch):
    response = bracket.Response((1,), (2,), arb(-1), Argument.LOAD_AT_A_CORNER)
    monkeypatch.setattr(bracket.Bracket, "negative_response", lambda _: response)
    question = asked(Mesh.uniform(2, dim=1, size=2), 2, 100)
    monkeypatch.setattr(type(question), "is_z_matrix", None)
    decision = bracket.check(question, [2])
    assert (decision.monotone, decision.m_matrix, decision.method) == (False, False, "corner")
    assert (decision.witness.row, decision.witness.column) == (1, 2)
