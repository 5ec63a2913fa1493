"""No search can make a verdict false, and no unknown face can pass for a known one."""

from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import sparse

from spec import Mesh, monotonicity
from spec.proof.matrix import certificates, evidence, inverse
from spec.proof.matrix import given as user
from spec.proof.matrix.question import MatrixQuestion
from spec.proof.matrix.step import StepQuestion
from spec.proof.meshes import faces
from spec.proof.meshes.faces import Face
from spec.proof.meshes.question import MeshQuestion
from spec.questions import positivity

from ...paper import matrices

VALUES = [0, 0, 0, 1, 1, 1, 0.5, 0.1, 0.01, 3, -1, -0.3, 1e-300, 1e300, np.inf, -np.inf, np.nan]
WALLS = [(Face.DIRICHLET, Face.DIRICHLET)]


def arbitrary_search(seed):
    """Overwrites all that it is given, and then offers vectors of any kind at random."""
    random = np.random.default_rng(seed)

    def search(task):
        size = task.upper.shape[0]
        width = len(task.need_supports)
        task.need_barriers[:] = False
        task.need_supports[:] = False
        for matrix in filter(sparse.issparse, (task.upper, task.targets)):
            matrix.data[:] = -1
            matrix.indices[:] = 0
        for _ in range(12):
            vector = random.choice(VALUES, size)
            for kind, count in ((evidence.Barriers, size), (evidence.Supports, width)):
                columns = random.integers(-count, count, 9)
                yield kind(columns, sparse.csc_array(random.choice(VALUES, (size, 9))))
            yield evidence.Weight(vector)
            yield evidence.LorenzWeight(vector)
            yield evidence.NegativeSolution(vector)
            yield evidence.NegativeMean(vector, random.integers(width), vector)

    return search


def tables(*shape):
    return matrices.arrays([0, 1, 2, 4, -1, -1, -2], *shape).map(user.enclose)


thetas = st.sampled_from([Fraction(1), Fraction(1, 2)])
questions = st.one_of(
    st.builds(MatrixQuestion, tables(2, 2), st.none() | tables(2, 3)),
    st.builds(
        StepQuestion,
        tables(3, 3),
        tables(3, 3),
        st.just(Fraction(1)),
        thetas,
        st.just(np.array([1])),
    ),
    st.builds(
        MeshQuestion,
        st.just(Mesh([[0, 1, 2]])),
        st.integers(1, 2),
        st.sampled_from([Fraction(1), Fraction(99)]),
        st.just(WALLS),
        c=st.sampled_from([Fraction(0), Fraction(-28, 3)]),
        theta=thetas,
        boundary_data=st.booleans(),
    ),
)


@settings(max_examples=settings().max_examples * 2)
@given(questions, st.integers(0, 10**6))
def test_arbitrary_vectors_give_the_true_answer_or_none(question, seed):
    truth = inverse.check(question).monotone
    assert certificates.check(question, arbitrary_search(seed)).monotone in (truth, None)
    assert inverse.check(question).monotone is truth


@pytest.mark.deep
@pytest.mark.parametrize(("off", "truth"), [(-1, True), (1, False)])
def test_such_vectors_do_reach_both_answers(off, truth):
    question = MatrixQuestion(user.enclose(np.array([[2, off], [off, 2]])))
    found = {certificates.check(question, arbitrary_search(seed)).monotone for seed in range(20)}
    assert found - {None} == {truth}


def test_an_indefinite_mesh_matrix_is_not_taken_for_definite():
    """It is a Z-matrix, so it needs nothing but a weight."""
    question = MeshQuestion(Mesh.uniform(4, 1), 1, Fraction(0), WALLS, c=Fraction(-20))
    assert certificates.check(question, lambda _: []).monotone is None


def test_a_new_name_for_a_boundary_gives_no_verdict(monkeypatch):
    monkeypatch.setattr(positivity, "BOUNDARIES", (*positivity.BOUNDARIES, "robin"))
    with pytest.raises(ValueError, match="boundary must be"):
        monotonicity(Mesh.uniform(9), 3, 1, "robin")


def test_a_face_that_the_proofs_do_not_know_raises():
    with pytest.raises(ValueError, match="needs two faces"):
        MeshQuestion(Mesh.uniform(9, 1), 3, Fraction(1), [("robin", "robin")])
    with pytest.raises(ValueError, match="no axis has the faces"):
        faces.unknown_nodes(9, ("robin", Face.NEUMANN))
    with pytest.raises(AssertionError):
        faces.is_wall("robin")
