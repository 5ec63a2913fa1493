"""No search can make a verdict false, and no unknown face can pass for a known one."""

from dataclasses import replace
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import sparse

from spec import Mesh, monotonicity
from spec.basics.faces import Face
from spec.proof import ProofError
from spec.proof.matrix import certificates, evidence, highest, inverse, reach
from spec.proof.matrix import given as user
from spec.proof.matrix.counterexamples import Refuter
from spec.proof.matrix.question import MatrixQuestion
from spec.proof.matrix.step import StepQuestion
from spec.proof.meshes import barriers, bracket, coverage, faces
from spec.proof.meshes import question as on_mesh
from spec.proof.meshes.question import MeshQuestion
from spec.search import store
from spec.search.matrix import solves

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


@given(questions, st.integers(0, 10**6))
def test_arbitrary_rows_and_solutions_give_the_true_reach_or_none(asked, seed):
    random = np.random.default_rng(seed)
    nodes = np.arange(asked.size)
    verdict = inverse.check(asked)
    rows = evidence.InverseRows(nodes, nodes, random.choice(VALUES, (asked.size,) * 2))
    enclosed = reach.check(asked, [rows])
    assert enclosed is None or enclosed.decision.monotone in (verdict.monotone, None)
    found = highest.check(asked, verdict, *random.choice(VALUES, (2, asked.size)))
    if found is not None:
        solution = np.linalg.solve(asked.left.mid.toarray(), asked.data.mid.sum(axis=1))
        assert abs(found.highest - solution.max()) <= found.error + 1e-12


@pytest.mark.deep
@pytest.mark.parametrize(("off", "truth"), [(-1, True), (1, False)])
def test_such_vectors_do_reach_both_answers(off, truth):
    question = MatrixQuestion(user.enclose(np.array([[2, off], [off, 2]])))
    found = {certificates.check(question, arbitrary_search(seed)).monotone for seed in range(20)}
    assert found - {None} == {truth}


def misshapen(values):
    """Arrays that numpy might take for the `values`, by broadcasting or by a cast."""
    return [
        values[..., None],
        values[None],
        values[..., :1],
        values[:0],
        values.flat[0],
        np.zeros((*values.shape, 0), dtype=values.dtype),
        np.concatenate([values, values]),
        np.broadcast_to(values[..., None], (*values.shape, len(values))),
        values + 0j,
        values.astype(str),
        values.astype(object),
    ]


def misplaced(places, count):
    return [*misshapen(places), places + 0.5, places > 0, places + count, places - count - 1]


A = user.enclose(np.array([[1, -2, 0], [-2, 1, 0], [0, 0, 1]]))
R = user.enclose(np.array([[-1, 0], [-1, 0], [0, 1]]))  # so that A^-1 R >= 0
THREE = np.arange(3)
ONES = np.ones(3)
SOUND = [
    evidence.Barriers(THREE, np.eye(3)),
    evidence.Supports(THREE[:2], np.ones((3, 2))),
    evidence.Weight(ONES),
    evidence.LorenzWeight(ONES),
    evidence.NegativeSolution(ONES),
    evidence.NegativeMean(ONES, 1, ONES),
    evidence.InverseRows(THREE, THREE, np.eye(3)),
]


def offer(item):
    asked = MatrixQuestion(A, R)
    if isinstance(item, evidence.InverseRows):
        return reach.check(asked, [item])
    return certificates.check(asked, lambda _: [item]).monotone


@pytest.mark.parametrize(
    ("item", "field"),
    [(item, field) for item in SOUND for field in item._fields],
    ids=lambda value: value if isinstance(value, str) else type(value).__name__,
)
def test_evidence_of_the_wrong_shape_or_type_raises(item, field):
    assert offer(item) is None
    value = getattr(item, field)
    if field == "column":
        wrong = [[1], 0.5, 2, -3, None, "1", True]
    elif field in ("columns", "rows", "nodes"):
        wrong = misplaced(value, len(value))
    else:
        wrong = misshapen(value)
    if field == "vectors":
        wrong += [sparse.csc_array(other) for other in (value[:, :1], value[:1], value * 1j)]
    for other in wrong:
        with pytest.raises(ValueError, match=r"must|twice"):
            offer(item._replace(**{field: other}))


def test_the_refuter_by_itself_takes_no_wrong_shape():
    for other in misshapen(-ONES):
        with pytest.raises(ValueError, match="must"):
            Refuter(MatrixQuestion(A)).by_solution(evidence.NegativeSolution(other))


def test_one_solve_takes_no_wrong_shape():
    asked = MatrixQuestion(user.enclose(np.eye(3)))
    yes = inverse.check(asked)
    assert highest.check(asked, yes, ONES, ONES).highest == 1
    for other in misshapen(ONES):
        for vectors in (other, ONES), (ONES, other):
            with pytest.raises(ValueError, match="must"):
                highest.check(asked, yes, *vectors)


def test_a_solver_that_returns_a_matrix_gives_no_reach(monkeypatch):
    assert monotonicity(Mesh.uniform(4, 1), 3, boundary_data=False).reach.highest < 1 / 8 + 1e-9

    def slipped(self, right, rtol):
        return self._solve(right / self.rows[:, None], rtol, transposed=False)

    monkeypatch.setattr(solves.Solver, "__call__", slipped)
    with pytest.raises(ValueError, match=r"must have the shape \(11,\), not \(11, 11\)"):
        str(monotonicity(Mesh.uniform(4, 1), 3, boundary_data=False))


def test_sparse_vectors_are_taken_for_what_they_sum_to():
    """The stored 1 and -1 make the barrier zero; and an index may point outside the matrix."""
    asked = MatrixQuestion(user.enclose(np.array([[1, 1], [0, -1]])))
    audit = certificates.Audit(asked)
    cancelling = sparse.csc_array(([1.0, -1.0], [0, 0], [0, 2]), shape=(2, 1))
    audit.examine(evidence.Barriers(np.array([1]), cancelling))
    assert audit.need_barriers[1]
    assert cancelling.nnz == 2
    cancelling.indices[1] = 2
    with pytest.raises(ValueError, match="ind"):
        audit.examine(evidence.Barriers(np.array([1]), cancelling))


def test_an_unknown_kind_of_evidence_raises():
    with pytest.raises(AssertionError):
        offer((ONES,))


def test_a_barrier_for_every_mesh_takes_no_wrong_shape():
    certificate = store.load("1d-q2")
    [piece] = certificate.pieces
    node_class, values = max(piece.barriers.items(), key=lambda item: len(item[1]))
    for other in [[values], values[:1], [], [[x] for x in values], [float(x) for x in values]]:
        changed = replace(piece, barriers={**piece.barriers, node_class: other})
        with pytest.raises(ProofError, match=r"values, not|not an integer"):
            barriers.check(replace(certificate, pieces=[changed]))


def test_an_indefinite_mesh_matrix_is_not_taken_for_definite():
    """It is a Z-matrix, so it needs nothing but a weight."""
    question = MeshQuestion(Mesh.uniform(4, 1), 1, Fraction(0), WALLS, c=Fraction(-20))
    assert certificates.check(question, lambda _: []).monotone is None


@pytest.mark.parametrize("name", ["free", "robin"])
def test_a_face_that_no_mesh_has_gives_no_verdict(name):
    with pytest.raises(ValueError, match="boundary must be"):
        monotonicity(Mesh.uniform(9), 3, 1, name)
    with pytest.raises(ValueError, match="boundary must be"):
        MeshQuestion(Mesh.uniform(9, 1), 3, Fraction(1), [(Face.DIRICHLET, name)])


def test_a_face_that_the_proofs_do_not_know_raises():
    assert not faces.is_dirichlet(Face.FREE)
    assert not faces.unfolds(Face.FREE)
    with pytest.raises(ValueError, match="no axis has the faces"):
        faces.unknown_nodes(9, ("robin", Face.NEUMANN))
    with pytest.raises(AssertionError):
        faces.is_dirichlet("robin")
    with pytest.raises(AssertionError):
        faces.unfolds("robin")


@pytest.mark.parametrize("degree", [1, 3])
@pytest.mark.parametrize("dim", [1, 2])
@pytest.mark.parametrize("first", [Face.DIRICHLET, Face.NEUMANN])
def test_no_argument_covers_a_face_that_neither_is_dirichlet_nor_unfolds(
    first, dim, degree, monkeypatch
):
    """Neumann stands in for such a face here, as Robin would be."""
    asked = MeshQuestion(Mesh.uniform(9, dim), degree, Fraction(0), [(first, Face.NEUMANN)] * dim)
    assert on_mesh.by_inspection(asked).is_decided or coverage.check(asked, store.load)
    monkeypatch.setattr(on_mesh, "unfolds", lambda face: face is Face.PERIODIC)
    assert not on_mesh.by_inspection(asked).is_decided
    assert not coverage.check(asked, store.load).is_decided
    assert not coverage.fits(asked)
    with pytest.raises(ProofError, match="positive definite"):
        bracket.Bracket(asked, [2] * dim)
