"""Programs as they were written for earlier releases. They call all of `_released*.py`."""

from fractions import Fraction
from types import SimpleNamespace

import numpy as np
import pytest
from flint import arb
from scipy import sparse

import spec

LINE = np.array([[2.0, -1, 0], [-1, 2, -1], [0, -1, 2]])
MONOTONE = np.array([[2, -1, 0.1], [-1, 2, -1], [0, -1, 2]])
NOT_MONOTONE = np.array([[2.0, 1], [1, 2]])


def bounded(matrix):
    from spec.proof.matrix import entries
    from spec.proof.matrix.bounded import Bounded

    return Bounded.of(entries.of_matrix(matrix), matrix.shape[1])


def floats(matrix):
    return matrix.values.real.toarray()


def test_a_program_that_asks_about_meshes_in_the_old_types():
    from spec.proof.meshes import coverage
    from spec.proof.meshes.bracket import Corner
    from spec.proof.meshes.problem import Problem
    from spec.proof.meshes.scheme import Scheme
    from spec.questions.direct import Question
    from spec.search import store

    assert Problem.unit_cells(6, [1, 1]).verify().monotone is False
    assert Problem.unit_cells(7, [1, 1]).verify().monotone is True
    assert Problem.unit_cells(7, [1, 1]).verify_with_boundary_rows().monotone is False
    assert Corner(Problem.unit_cells(9, [2, 2]), [True, True]).negative_entry().value < 0
    arguments = spec.Mesh.uniform(3), 3, Fraction(1), "dirichlet"
    assert coverage.by_theorem(Scheme(*arguments), store.load).theorem == "2d-q3-shift"
    assert "verified directly" in Question(*arguments).answer().reason
    assert Scheme(*arguments).system()[0].values.shape == (64, 64)


@pytest.mark.parametrize(("corner", "monotone"), [(0.25, True), (0.75, False)])
def test_a_program_that_asks_about_matrices_in_the_old_types(corner, monotone):
    from spec.proof.matrix import entries, inverse
    from spec.proof.matrix.bounded import Bounded, combination
    from spec.proof.matrix.certificates import Checker
    from spec.questions.routes import System
    from spec.search.large import Search

    read = entries.of_matrix(np.array([[2, -1, corner], [-1, 2, -1], [0, -1, 2]]))
    doubled = combination((Fraction(2), Bounded.of(read, 3)))
    assert doubled.values.real[0, 2] == 2 * corner
    verdicts = inverse.decide(read), System(doubled).decide(), Search(Checker(doubled)).run()
    assert [verdict.monotone for verdict in verdicts] == [monotone] * 3


def test_a_program_that_searches_for_a_step_with_its_own_question():
    from spec.questions import steps

    def ask(dt):
        return spec.certify([[1, 1 - dt], [0, 1]])

    verdict = steps.advise(ask(0), ask, Fraction(1, 9), implicit=True, scales=(1, 1), size=2)
    assert verdict.safe_step == pytest.approx(1, rel=0.01)


def test_the_theorems_for_a_uniform_mesh():
    from spec.proof import coverage

    mesh = coverage.as_uniform(spec.Mesh.uniform(1, size=[2, 6]))
    assert mesh == ((1, 1), 2, 3, False)
    assert [*coverage.theorems_for(mesh, 3, "dirichlet")] == ["2d-q3-aspect"]
    assert not coverage.theorems_for(mesh, 3, "neumann")


def test_entries_and_their_parts():
    from spec.proof.matrix import entries, inverse
    from spec.proof.matrix.bounded import Bounded

    in_balls = entries.of_rows([{0: arb(2), 1: arb(-1)}, {1: arb(2)}])
    assert (in_balls.size, in_balls.rational, in_balls.is_z_matrix) == (2, False, True)
    wide = bounded(LINE).part(np.array([0, 1]), np.array([1, 2])).beside(Bounded.identity(2))
    assert floats(wide).tolist() == [[-1, 0, 1, 0], [2, -1, 0, 1]]
    assert (bounded(LINE).entries().floats.toarray() == LINE).all()
    assert inverse.plainly_singular(entries.of_matrix(np.array([[1, -1], [-1, 1]]))).singular
    assert inverse.plainly_singular(in_balls) is None
    assert "9,000 unknowns are past the limit" in inverse.too_large(9000).reason


def test_the_sides_of_a_step():
    from spec.proof.matrix.bounded import Step

    half = Fraction(1, 2)
    step = Step(bounded(LINE), bounded(np.eye(3)), Fraction(4), half, np.arange(2), np.array([2]))
    assert floats(step.left()).tolist() == [[5, -0.5], [-0.5, 5]]
    assert floats(step.right()).tolist() == [[3, 0.5], [0.5, 3]]
    assert floats(step.held()).tolist() == [[0], [1]]
    assert floats(step.changing()).tolist() == [[0, 0], [0.5, 0.5]]


def test_a_float_inverse_times_a_matrix():
    from spec.proof.matrix.enclosure import FloatInverse

    inverse = FloatInverse(sparse.csr_array(LINE))
    right = sparse.csr_array(LINE)
    values, error, may_be_nonzero = inverse.times(right, np.full(3, 2.0), inverse.normwise_error())
    assert (abs(values - 2 * np.eye(3)) <= error).all()
    assert error.max() < 1e-12
    assert may_be_nonzero.all()


def test_a_checker_that_is_offered_vectors():
    from spec.proof.matrix.certificates import Checker

    checker = Checker(bounded(MONOTONE))
    [cover] = checker.covers
    assert (cover.missing.tolist(), cover.matrix.shape) == ([False, False, True], (3, 3))
    cover.offer(np.array([2]), sparse.csc_array([[0.1], [0.5], [1]]))
    assert checker.conclude().monotone is None
    assert checker.weigh(np.array([3.0, 4, 3]))
    assert checker.conclude().monotone is True
    assert Checker(bounded(MONOTONE)).split(np.array([3.0, 4, 3]))
    assert Checker(bounded(NOT_MONOTONE)).refute(np.array([2, -0.9])).monotone is False
    step = Checker(bounded(np.eye(2)), bounded(-np.eye(2)))
    assert step.refute(np.ones(2)).monotone is False


def test_the_parts_of_a_search():
    from spec.proof.matrix.certificates import Checker
    from spec.search.large import Search
    from spec.search.patches import Patches

    search = Search(Checker(bounded(MONOTONE)))
    assert search.meets_lorenz
    assert (search.forward(np.ones(3)) > 0).all()
    assert (search.backward(np.ones(3)) > 0).all()
    assert isinstance(search.inputs, Patches)
    [cover] = Checker(bounded(MONOTONE)).covers
    patches = Patches(cover)
    assert sorted(patches.ball(0, 3)) == [0, 1, 2]
    assert 2 in patches.suspects(2)
    assert list(patches.search()) == []
    assert not cover.missing.any()


def test_the_parts_of_a_verdict():
    from spec.proof.matrix import entries, inverse
    from spec.questions import roundoff, routes, steps

    verdict = inverse.decide(entries.of_matrix(NOT_MONOTONE))
    witness = routes.renumbered(verdict, np.array([5, 7]), 9).witness
    assert {witness.row, witness.column} == {5, 7}
    assert not steps.is_too_long(verdict)
    delicate = np.array([[1, -0.1, 0.01], [0, 1, -0.1], [0, 0, 1]])
    read = entries.of_matrix(delicate)
    [note] = roundoff.notes(inverse.decide(read), [delicate], [read], inverse.decide, None)
    assert "round-off" in note


def test_files(tmp_path):
    from spec.formats import files, tables, text

    assert text.plain(b"1E3 2\r\n") == b"1e3 2\n"
    matrix, _ = tables.read(b"2 -1\n-1 2\n")
    assert matrix.tolist() == [[2, -1], [-1, 2]]
    (tmp_path / "fixed").write_text("0\n4\n")
    assert files.nodes(tmp_path / "fixed", 5).tolist() == [0, 4]


def test_what_a_scheme_says_of_itself():
    from spec.proof.meshes import coverage
    from spec.proof.meshes.problem import grid_index
    from spec.proof.meshes.scheme import Scheme

    scheme = Scheme(spec.Mesh.uniform(3), 3, Fraction(2), "dirichlet")
    assert (scheme.has_dirichlet, scheme.is_definite, scheme.is_plain) == (True, True, True)
    assert (scheme.nodes, scheme.size) == ([range(1, 9)] * 2, 64)
    assert (scheme.reaction, scheme.local_contrast) == ((2, 2), 1)
    assert (scheme.by_inspection(), scheme.is_z_matrix()) == (None, False)
    assert scheme.problem(2).widths == [[Fraction(1, 3)] * 2] * 2
    assert scheme.problem().is_z_matrix() is False
    assert grid_index(scheme.nodes, 9) == (2, 2)
    assert "2d-q3-shift" in [fit[0] for fit in coverage.limits(scheme)]


def test_the_terms_of_a_scheme():
    from spec.proof.meshes.scheme import terms

    table = np.array([[[1.0, -1], [-1, 1]]])
    parts = terms(np.arange(3), [np.full(2, 0.5)], 1.0, 0.0, np.full(2, 0.5), table)
    stiffness, mass = np.zeros((2, 3, 3))
    for total, part in zip((stiffness, mass), parts, strict=True):
        for rows, columns, values in part:
            np.add.at(total, (rows, columns), values)
    assert stiffness.tolist() == [[2, -2, 0], [-2, 4, -2], [0, -2, 2]]
    assert mass.diagonal().tolist() == [0.25, 0.5, 0.25]


def test_slabs():
    from spec.proof import problem, slabs

    assert slabs.are_monotone(problem.Problem.unit_cells(3, [20]))


def test_the_search_that_a_claim_of_release_0_7_calls():
    from spec.search import _combinations

    from ..beyond.differences import D2, D4, scheme
    from ..beyond.test_combined_rows import assert_each_step_with_rows

    a = scheme(D2, D4, dim=1)
    found = _combinations.find(a, 1, searching=lambda *_: None, checking=lambda *_: None)
    z_row, l_row = found.rows((1,), (9,))
    assert 0 < found.epsilon < Fraction(1, 2)
    assert min(z_row.values()) >= 0
    assert all(value <= 0 for offset, value in l_row.items() if offset != (0,))

    _, l_row_of_the_only_unknown = found.rows((1,), (2,))
    assert max(l_row_of_the_only_unknown) <= (1,)  # it stays in its own grid

    for cells in (2, 4, 9):
        assert_each_step_with_rows(a, found.epsilon, found.rows, last=(cells,))


def test_a_program_for_release_0_5():
    from spec.questions import answers, blame, extent

    rows = np.arange(3)
    negated = -sparse.csr_array(LINE)
    [hint] = blame.negative_diagonal(negated, "K", rows, may_negate=True)
    [seen] = blame.negative_diagonal(negated, "K", rows, may_negate=False)
    assert "negate K" in hint
    assert "negative diagonal entry in the rows 0, 1, 2" in seen
    [aside] = blame.as_an_aside(blame.in_matrices(negated, None))
    assert aside.startswith("also: the matrix has 4 positive entries")
    [of_a_step] = blame.in_step(negated, sparse.eye_array(3, format="csr"), rows[:1])
    assert of_a_step == "likely to blame: K has one positive entry off its diagonal, 1 at (0, 1)"
    assert extent.bound_in_words(extent.HARMLESS / 2).endswith("1e-06 would pass")
    assert answers.passing(SimpleNamespace(tolerance=0)) == "safe"


def test_a_program_for_release_0_4():
    from spec.questions.causes import convection

    assert "convection" in convection(sparse.csr_array([[1.0, 1], [-1, 1]]), "K")[0]
    assert convection(sparse.csr_array(NOT_MONOTONE), "K") == ()


def test_a_program_for_release_0_3():
    from spec.proof.matrix import given
    from spec.proof.matrix.question import MatrixQuestion
    from spec.proof.meshes.faces import Face, is_wall
    from spec.questions.answers import with_reach

    verdict = with_reach(MatrixQuestion(given.enclose(LINE)))
    assert verdict.reach.highest == pytest.approx(2)
    assert [is_wall(face) for face in Face] == [True, False, False]
