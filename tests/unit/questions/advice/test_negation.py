"""The hint to negate a matrix is given only where following it was tried, and is sound."""

import re
from fractions import Fraction

import numpy as np
import pytest
from scipy import sparse

from spec import Mesh, assemble, certify, certify_step

from ....depth import crossed
from .problems import differences, interior_penalty, line, lumped, triangles, with_identity_rows
from .stored import text_of

PROBLEMS = {
    "line": line(),
    "lumped triangles": lumped(triangles()),
    "obtuse": lumped(triangles(shear=1)),
    "flow": line(peclet=5),
    "interior penalty": interior_penalty(),
    "differences": differences(1),
}
STEPS = [(0.01, 1), (1, 1), (1, 0.5)]


@pytest.mark.parametrize(
    ("name", "step"), crossed(PROBLEMS, STEPS, also=[("lumped triangles", STEPS[2])]), ids=str
)
def test_the_opposite_sign_gets_the_hint_and_what_it_does(name, step):
    dt, theta = step
    stiffness, mass, fixed = PROBLEMS[name]
    text = str(certify_step(-stiffness, mass, dt, theta=theta, fixed=fixed))
    is_safe = certify_step(stiffness, mass, dt, theta=theta, fixed=fixed).monotone
    outcome = "it is verified to be safe" if is_safe else "a trial run stays within ±10"
    assert f"if you negate the stiffness (--negate in the shell), {outcome}" in text
    assert "negative diagonal" not in text


@pytest.mark.parametrize(
    ("name", "step"), crossed(PROBLEMS, STEPS, also=[("flow", step) for step in STEPS]), ids=str
)
def test_a_growth_term_gets_none(name, step):
    """Negated, these would decay, and so their runs would be bounded too."""
    dt, theta = step
    stiffness, mass, fixed = PROBLEMS[name]
    growing = stiffness / 100 - 5 * mass
    assert growing.diagonal().max() < 0
    text = str(certify_step(growing, mass, dt, theta=theta, fixed=fixed))
    assert "negate" not in text
    assert "negative diagonal" not in text


def test_nor_does_a_step_that_is_unstable_once_negated():
    stiffness, mass, fixed = lumped(line())
    text = str(certify_step(-stiffness, mass, 0.9, theta=0, fixed=fixed))
    assert "negate" not in text
    assert "the stiffness has a negative diagonal" in text


def test_a_steady_problem_has_no_run_and_so_must_pass():
    assert "negate" not in str(certify([[-1, 2], [3, -1]], rhs=[[1], [-1]]))
    assert "negate" not in str(certify([[-1, 1, 1], [1, -1, 1], [1, 1, -2]]))
    assert "shell), it is verified to be monotone" in str(certify([[-2, 1], [1, -2]]))


def test_a_steady_matrix_that_fails_with_either_sign_gets_no_hint():
    matrix = with_identity_rows(triangles(shear=1))
    opposite = np.where(np.count_nonzero(matrix, axis=1) > 1, -1, 1)[:, None] * matrix
    assert certify(matrix).monotone is False
    assert "negate" not in str(certify(opposite))
    assert "the matrix has a negative diagonal" in str(certify(opposite))


def test_identity_rows_keep_their_sign():
    stiffness, mass, fixed = line()
    matrix = with_identity_rows((-stiffness, mass, fixed))
    assert "negate the matrix, but not its identity rows, it is" in str(certify(matrix))
    assert certify(-matrix).monotone is False
    assert certify(np.sign(matrix.diagonal())[:, None] * matrix).monotone is True


def test_what_is_verified_is_the_true_matrix_and_not_its_floats():
    """This one is singular. With 1/3 rounded to a float, it would be monotone."""
    matrix = np.array([[1, Fraction(-1, 3)], [-3, 1]])
    assert certify(matrix.astype(float)).monotone is True
    assert certify(matrix).singular
    assert "negate" not in str(certify(-matrix))
    matrix[0, 0] = 2
    assert "verified to be monotone" in str(certify(-matrix))


def test_a_growth_term_is_right_as_given():
    """Fisher's equation near 0. Backward Euler multiplies a constant by 1 / (1 - dt) = 1.0526."""
    op = assemble(Mesh.uniform(30, 1), 2)
    text = text_of(1e-5 * op.stiffness - sparse.diags_array(op.mass), op.mass, 0.05)
    assert not re.search("negate|negative diagonal", text)
    assert "4.82e+06 after 300, still growing 1.053-fold per step" in text


@pytest.mark.parametrize("rhs", [[[-1], [-2]], [[-2, 0.1], [0, -2]]])
def test_a_right_hand_side_of_the_opposite_sign_is_named(rhs):
    verdict = certify([[2, -1], [-1, 2]], rhs=np.array(rhs))
    assert verdict.monotone is False
    assert "R is of the opposite sign to the matrix; if you negate R, it is verified" in str(
        verdict
    )


def test_so_it_is_if_the_other_sign_fails_too():
    assert "opposite sign to the matrix: no entry" in str(certify([[2, 1], [1, 2]], rhs=[-9, -1]))
    assert "opposite sign" not in str(certify([[2, 1], [1, 2]], rhs=[9, 1]))
    assert "opposite sign" not in str(certify([[-2, -1], [-1, -2]], rhs=[-9, -1]))
