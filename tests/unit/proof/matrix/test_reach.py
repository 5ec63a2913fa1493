"""The lowest and highest value, against exact arithmetic; and their checker on false rows."""

import json
from fractions import Fraction
from functools import partial

import numpy as np
import pytest
from flint import fmpq, fmpq_mat
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import sparse
from scipy.sparse.linalg import splu

import spec
from spec import Mesh, certify, certify_step, monotonicity
from spec.basics import terminal
from spec.basics.faces import mesh_faces
from spec.cli.main import main
from spec.proof.decision import undecided
from spec.proof.matrix import given as user
from spec.proof.matrix import highest, inverse, reach
from spec.proof.matrix.evidence import InverseRows
from spec.proof.matrix.question import MatrixQuestion
from spec.proof.matrix.rounding import UNIT
from spec.proof.meshes.question import MeshQuestion
from spec.questions import inquiry, places
from spec.search.matrix import rows
from spec.search.matrix.rows import Budget, RowSearch
from spec.search.matrix.solves import Solver
from spec.search.matrix.triangular import BlockSolver

from ....dense import D, N, float_step
from ....elements import bilinear


def exact(matrix):
    return fmpq_mat([[fmpq(*float(x).as_integer_ratio()) for x in row] for row in matrix])


def true_reach(a, r):
    table = [[Fraction(str(x)) for x in row] for row in exact(a).solve(exact(r)).tolist()]
    lowest = min(sum(x for x in row if x < 0) for row in table)
    return lowest, max(sum(x for x in row if x > 0) for row in table)


def assert_encloses(found, a, r):
    lowest, top = true_reach(a, r)
    assert abs(Fraction(found.lowest) - lowest) <= found.error
    assert abs(Fraction(found.highest) - top) <= found.error


def question(a, r, tolerance=0):
    return MatrixQuestion(
        user.enclose(np.array(a)), user.enclose(np.array(r)), tolerance=Fraction(tolerance)
    )


def all_rows(z):
    return [InverseRows(np.arange(len(z)), np.arange(len(z)), np.array(z, dtype=float).T)]


@st.composite
def steps(draw):
    """A and R, with rows of any scale, and with signs that are right or nearly so, or are not."""
    random = np.random.default_rng(draw(st.integers(0, 10**6)))
    size = draw(st.integers(1, 9))
    wrong = draw(st.sampled_from([0, 1e-17, 1e-6, 0.1, 1]))

    def sparse_entries(width):
        return (random.random((size, width)) - wrong) * (random.random((size, width)) < 0.5)

    a = -sparse_entries(size)
    a += np.diag(abs(a).sum(axis=1) * draw(st.sampled_from([1, 3])) + 0.01)
    scales = 10.0 ** random.choice([0, 0, 30, -9], (size, 1))
    return a * scales, sparse_entries(size + 2) * scales


@given(steps())
def test_the_reach_of_a_verdict_contains_the_exact_one(step):
    a, r = step
    assert_encloses(certify(a, rhs=r).reach, a, r)
    assert_encloses(certify(a).reach, a, np.eye(len(a)))


@settings(max_examples=settings().max_examples * 3)
@given(steps(), st.sampled_from([0, 1e-12, 1e-5, 1e-2, 1]), st.sampled_from([0, 1e-9, 1e-3, 0.2]))
def test_poor_rows_give_true_bounds_or_none(step, error, tolerance):
    a, r = step
    z = np.linalg.inv(a) * (1 + error * np.cos(np.arange(a.size)).reshape(a.shape))
    enclosed = reach.check(question(a, r, tolerance), all_rows(z))
    if enclosed is None:
        assert error > 0
        return
    assert_encloses(enclosed.reach, a, r)
    lowest, top = true_reach(a, r)
    assert enclosed.floor <= lowest
    assert enclosed.decision.monotone in (lowest >= -Fraction(tolerance) * top, None)
    witness = enclosed.decision.witness
    if witness is not None:
        entry = exact(a).solve(exact(r))[witness.row, witness.column]
        assert abs(Fraction(str(entry)) - Fraction(witness.value)) <= witness.error


A = [[2, 1], [1, 2]]
INVERSE = np.linalg.inv(A)


@pytest.mark.parametrize(
    "batches",
    [
        [],
        [InverseRows(np.array([0]), np.arange(2), INVERSE[:, :1])],
        all_rows(abs(INVERSE)),
        all_rows(INVERSE[::-1]),
        all_rows(INVERSE * 0),
        all_rows(INVERSE * np.nan),
        all_rows(INVERSE * np.inf),
        all_rows(INVERSE) + all_rows(-INVERSE),
    ],
)
def test_false_or_missing_rows_enclose_nothing(batches):
    assert reach.check(question(A, np.eye(2)), all_rows(INVERSE)).decision.monotone is False
    assert reach.check(question(A, np.eye(2)), batches) is None


@pytest.mark.parametrize(("rows", "nodes"), [([0, 0], [0, 1]), ([0, 1], [1, -1])])
def test_a_batch_may_list_nothing_twice(rows, nodes):
    with pytest.raises(ValueError, match="listed twice"):
        reach.check(question(A, A), [InverseRows(np.array(rows), np.array(nodes), INVERSE)])


def test_rows_that_hide_a_negative_entry_give_no_yes():
    a = [[1, 1e-4], [1e-4, 1]]
    enclosed = reach.check(question(a, np.eye(2), 1e-5), all_rows([[1, 1e-4], [1e-4, 1]]))
    assert (enclosed.reach.lowest, enclosed.decision.monotone) == (0, None)
    assert enclosed.floor <= -1e-4


def test_the_error_where_the_series_is_slowest():
    found = reach.check(question([[1]], [[1]]), all_rows([[0.501]])).reach
    assert 0.99 < (1 - found.highest) / found.error <= 1


def test_the_error_of_a_sum_that_loses_at_every_fold():
    r = np.zeros((1, 256))
    r[0, [0, *2 ** np.arange(8)]] = 1, *[UNIT] * 8
    r[r == 0] = 1e-300
    found = reach.check(question([[1]], r), all_rows([[1]])).reach
    assert 0.79 < (8 * UNIT - (found.highest - 1)) / found.error <= 1


def test_one_solve_needs_a_yes_and_a_positive_image():
    asked = MatrixQuestion(user.enclose(np.array([[2, -1], [-1, 2]])))
    yes = inverse.check(asked)
    found = highest.check(asked, yes, np.full(2, 0.9), np.ones(2))
    assert 0.99 < (1 - found.highest) / found.error <= 1
    for w in ([1, 0], [-1, -1], [np.inf, np.inf], [np.nan, 1]):
        assert highest.check(asked, yes, np.ones(2), np.array(w)) is None
    assert highest.check(asked, undecided(), np.ones(2), np.ones(2)) is None
    step = question(A, A)  # which is safe, though A is not monotone
    assert highest.check(step, inverse.check(step), np.ones(2), np.ones(2)) is None


@pytest.mark.parametrize("pivoting", [False, True])
def test_the_block_solver(pivoting):
    stiffness, mass, _ = bilinear(17)
    a = sparse.csc_array(mass + sparse.triu(stiffness) - 3 * pivoting * sparse.tril(stiffness))
    solve = BlockSolver(splu(a))
    wanted = np.linalg.inv(a.toarray())[[5, 300]][:, solve.nodes]
    np.testing.assert_allclose(solve(np.array([5, 300])).T, wanted, atol=1e-9 * abs(wanted).max())


def test_patches_agree_with_the_whole(monkeypatch):
    monkeypatch.setattr(rows, "CORE", 60)
    stiffness, mass, _ = bilinear(24)
    asked = MatrixQuestion(user.enclose(mass + 0.05 * stiffness), user.enclose(mass))
    search = RowSearch(Solver(asked.left.mid))
    whole = reach.check(asked, search.by_whole()).reach
    batches = list(search.cheapest(1e-4, Budget(whole=0, patches=1e12)))
    local = reach.check(asked, batches).reach
    assert min(len(batch.nodes) for batch in batches) < 25**2 / 2
    assert abs(local.lowest - whole.lowest) <= local.error < 2e-4
    assert list(search.cheapest(1e-4, Budget(whole=0, patches=1))) == []


@pytest.mark.parametrize("boundary", ["dirichlet", "periodic"])
def test_on_equal_cells_like_patches_are_solved_once(boundary, monkeypatch):
    monkeypatch.setattr(rows, "CORE", 4)
    solved = []
    solve = rows._solved
    monkeypatch.setattr(rows, "_solved", lambda *given: solved.append(1) or solve(*given))
    asked = MeshQuestion(Mesh.uniform(60, dim=1), 2, Fraction(10**6), mesh_faces(boundary, 1))
    search = RowSearch(Solver(asked.left.mid), partial(places.tiles, asked))
    batches = list(search.cheapest(1e-4, Budget(whole=0, patches=1e12)))
    assert len(solved) < len(batches) / 2
    whole = reach.check(asked, search.by_whole()).reach
    local = reach.check(asked, batches).reach
    assert abs(local.lowest - whole.lowest) <= local.error < 2e-4


@pytest.mark.parametrize("cells", [(7,), (1, 30), (5, 4), (2, 3, 4)], ids=str)
def test_the_tiles_have_each_unknown_once(cells):
    asked = MeshQuestion.on_unit_cells(2, cells)
    tiles = places.tiles(asked, 16)
    assert sorted(np.concatenate(tiles)) == list(range(asked.size))
    assert max(map(len, tiles)) <= 16


@pytest.mark.deep
def test_past_the_budget_the_rows_are_sampled_and_the_text_says_so(monkeypatch):
    stiffness, mass, fixed = bilinear(20)
    enclosed = certify_step(stiffness, mass, 0.05, fixed=fixed).reach
    monkeypatch.setattr(inquiry, "FOR_THE_REACH", Budget(0, 0))
    verdict = certify_step(stiffness, mass, 0.05, fixed=fixed)
    assert verdict.reach.error is None
    assert verdict.reach.lowest == pytest.approx(enclosed.lowest, rel=0.02)
    assert "estimated from sampled rows" in str(verdict).splitlines()[1]


@pytest.mark.parametrize(
    ("shift", "options"),
    [
        (0, {"boundary_data": False}),
        (0, {"boundary_data": True}),
        (9, {"boundary_data": False}),
        (900, {"boundary_data": True}),
        (9, {"theta": 0.5, "boundary_data": False}),
    ],
    ids=str,
)
def test_on_a_mesh_the_inputs_are_old_values_or_sources(shift, options):
    mesh, faces = Mesh.uniform(3), [(D, D), (D, N)]
    step = np.linalg.solve(*float_step(mesh, 3, shift, faces, **options))
    if "theta" not in options:
        is_unknown = step.any(axis=1)
        step[:, is_unknown] *= (shift or 1) * spec.assemble(mesh, 3).mass[is_unknown]
    found = monotonicity(mesh, 3, shift, faces, **options).reach
    assert found.lowest == pytest.approx(step.clip(max=0).sum(axis=1).min(), abs=1e-12)
    assert found.highest == pytest.approx(step.clip(min=0).sum(axis=1).max())


def test_a_witness_from_the_rows_of_a_mesh_is_for_a_unit_load(monkeypatch):
    ask = Mesh.uniform(3), 3, 900
    from_inverse = monotonicity(*ask, a=lambda x, y: 1 + x, boundary_data=False).witness
    monkeypatch.setattr(inquiry, "QUICK", 0)
    monkeypatch.setattr(inquiry.Inquiry, "is_small", False)
    verdict = monotonicity(*ask, a=lambda x, y: 1 + x, boundary_data=False)
    green = np.linalg.solve(*float_step(*ask, [(D, D)] * 2, a=lambda x, y: 1 + x))
    assert (verdict.method, verdict.witness.of) == ("rows", from_inverse.of)
    assert verdict.witness.value == pytest.approx(
        green[verdict.witness.row, verdict.witness.column]
    )


def test_a_theorem_on_a_huge_mesh_has_no_reach_and_says_so():
    verdict = monotonicity(Mesh.uniform(10**6), 3, shift=1)
    assert verdict.reach is None
    assert "an overshoot is not ruled out" in str(verdict)


def test_a_theorem_about_one_cell_has_a_reach_at_any_size_unless_values_are_by_cell():
    mesh = Mesh.uniform(14)
    plain, by_cell = (monotonicity(mesh, 4, 2000, a=a) for a in (1, 1 + np.eye(14)))
    assert plain.theorem == by_cell.theorem == "2d-q4-cell-shift"
    assert plain.reach.highest == pytest.approx(1)
    assert by_cell.reach is None


def test_a_steady_reach_is_worded_by_the_highest_value():
    said = "from -0.3333 to 0.66667 (± 4e-05), so down to about -0.5 times the highest"
    assert said in str(certify(A))


def test_the_reach_in_json(capsys):
    main(["check", "--degree=3", "--cells=2", "--shift=400", "--json"])
    found = json.loads(capsys.readouterr().out)["reach"]
    assert found["lowest"] < -found["error"] < 0 < found["highest"]


@pytest.mark.parametrize(("tolerance", "monotone"), [(0, False), (0.49, False), (0.51, True)])
def test_a_tolerance_is_a_share_of_the_highest_value(tolerance, monotone):
    for scale in (1e-9, 1e9):
        verdict = certify(np.array(A) * scale, tolerance=tolerance)
        assert verdict.monotone is monotone
        assert ("within the tolerance" in str(verdict)) is monotone


def test_no_tolerance_excuses_a_singular_matrix():
    assert certify([[1, 1], [1, 1]], tolerance=9).singular


def test_a_negative_entry_alone_does_not_answer_for_a_tolerance():
    mesh = Mesh.uniform(10**6)
    assert monotonicity(mesh, 9).monotone is False
    assert monotonicity(mesh, 9, tolerance=0.1).monotone is None


@pytest.mark.parametrize(
    ("option", "code"), [("--tolerance=0", 1), ("--tolerance=1/5", 0), ("--tolerance=-1", 2)]
)
def test_a_tolerance_in_the_shell(option, code):
    assert main(["check", "--degree=3", "--cells=2", "--shift=400", option]) == code


def test_a_harmless_no_names_a_tolerance_that_passes():
    stiffness, mass, _ = bilinear(12)
    verdict = certify_step(stiffness, mass, 0.29)
    assert verdict.monotone is False
    assert -1e-8 < verdict.reach.lowest < 0
    named = float(str(verdict).partition("a tolerance of ")[2].split()[0])
    assert certify_step(stiffness, mass, 0.29, tolerance=named).monotone is True
    assert certify_step(stiffness, mass, 0.29, tolerance=named / 100).monotone is False


@pytest.mark.deep
def test_a_large_safe_step_whose_matrix_is_not_monotone():
    stiffness, mass, _ = bilinear(75)
    verdict = certify_step(stiffness, mass, 0.33)
    assert verdict.monotone is None
    assert "a tolerance of 1e-14 would pass" in str(verdict)
    assert certify_step(stiffness, mass, 0.33, tolerance=1e-14).monotone is True


@pytest.mark.deep
@pytest.mark.parametrize(
    ("size", "first", "monotone"), [(760, 0.17157287525380993, True), (760, None, False)]
)
def test_a_step_on_a_line_that_decays_past_the_range_of_floats(size, first, monotone):
    """TR-BDF2 for upwind advection; or a matrix whose inverse turns negative only near 1e-400."""
    bands = [2.5147186257614296, -1.857864376269049, 0.3431457505076197]
    if first is None:
        bands, first = [16, -2, (1 + 2e-5) / 16], 1
    a = sparse.diags_array(bands, offsets=[0, -1, -2], shape=(size, size), dtype=float)
    verdict = certify(a, rhs=first * sparse.eye_array(size, 3))
    assert verdict.monotone is monotone
    assert "elimination in balls" in verdict.reason


def test_progress_through_the_rows(monkeypatch, capsys):
    monkeypatch.setattr("sys.stderr.isatty", lambda: True)
    monkeypatch.setattr(terminal, "DELAY", 0)
    assert certify(A).reach is not None
    assert "rows: 0 of 2" in capsys.readouterr().err
