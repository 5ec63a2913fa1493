"""Time steps, coefficients, faces and boundary data, against dense solves in floats."""

from dataclasses import replace
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest
import scipy.io
from flint import arb, fmpq
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import sparse

from spec import Mesh, assemble, certify, certify_step, monotonicity
from spec.basics.faces import mesh_faces
from spec.cli.main import main
from spec.proof.arithmetic import precision
from spec.proof.matrix import given as user
from spec.proof.matrix import inverse
from spec.proof.matrix.step import StepQuestion
from spec.proof.meshes.question import MeshQuestion
from spec.questions import inquiry

from ...dense import FACES, D, N, P, float_step
from ...depth import deep
from ...elements import linear
from ...strategies import spaces

CASES = Path(__file__).parents[1] / "cases"


@st.composite
def questions(draw):
    mesh, degree = draw(spaces(dims=[1, 2], degrees=[1, 2, 3]))
    unit = mesh.axes[0].widths.max() ** -2
    noise = np.random.default_rng(draw(st.integers(0, 99))).random(len(assemble(mesh, degree).mass))
    options = {
        "a": draw(st.sampled_from([1, 0.3, 1 + noise / 9, 1 + 9 * noise])),
        "c": draw(st.sampled_from([0, 2, -0.5, noise])) * unit,
        "theta": draw(st.sampled_from([1, 1, 0.9, 0.5, 0])),
        "boundary_data": draw(st.booleans()),
    }
    faces = [draw(st.sampled_from(FACES)) for _ in mesh.axes]
    return (mesh, degree, draw(st.sampled_from([1.1, 7.3, 170])) * unit, faces), options


@pytest.mark.parametrize("by_certificate", [False, True])
@settings(max_examples=settings().max_examples // 2)
@given(question=questions())
def test_drawn_questions(question, by_certificate):
    (mesh, degree, shift, faces), options = question
    with pytest.MonkeyPatch.context() as patch:
        if by_certificate:
            patch.setattr(inquiry, "QUICK", 0)
            patch.setattr(inverse, "MAX_UNKNOWNS", 0)
        verdict = monotonicity(mesh, degree, shift, faces, **options)
    left, right = float_step(mesh, degree, shift, faces, **options)
    g = np.linalg.solve(left, right)
    noise = 1e-10 * abs(g).max()
    if w := verdict.witness:
        assert abs(g[w.row, w.column] - w.value) <= w.error + noise
    elif example := verdict.counterexample:
        residual = (left @ example.response - right @ example.load)[g.any(axis=1)]
        assert abs(residual).max() <= 1e-10 * (abs(left) @ np.abs(example.response)).max()
        assert min(example.load) >= 0 > example.response[example.row]
    else:
        assert g.min() >= -noise
        assert verdict or (by_certificate and verdict.monotone is None)
    if verdict.safe_step:
        g = np.linalg.solve(*float_step(mesh, degree, 1 / verdict.safe_step, faces, **options))
        assert g.min() >= -1e-10 * g.max()


@settings(max_examples=settings().max_examples // 2)
@given(questions())
@precision()
def test_the_floats_of_a_scheme_enclose_its_balls(question):
    (mesh, degree, shift, faces), options = question
    shape = [degree * n + 1 for n in mesh.cells]
    a, c = (x.reshape(shape) if np.ndim(x) else Fraction(x) for x in (options["a"], options["c"]))
    faces = mesh_faces(faces, mesh.dim)
    asked = MeshQuestion(
        mesh, degree, Fraction(shift), faces, a, c, Fraction(options["theta"]), boundary_data=True
    )
    for matrix in (asked.left, asked.inputs) if asked.size else ():
        mid = matrix.mid.toarray()
        radius = matrix.radius.toarray()
        assert radius.max() < 1e-13 * abs(mid).max() + 1e-9
        for i, row in enumerate(matrix.rows()):
            assert all(abs(arb(entry) - mid[i, j]) <= radius[i, j] for j, entry in row.items())


@pytest.mark.deep
def test_boundary_data_can_turn_a_yes_into_a_no():
    mesh = Mesh.uniform(2, 3, size=2)
    verdict = monotonicity(mesh, 3, 10, boundary_data=True)
    assert verdict.witness.value == pytest.approx(-0.0032591, 1e-4)
    assert "data >= 0" in str(verdict)
    assert 1 / verdict.safe_step == pytest.approx(1.74, abs=0.05)
    huge = monotonicity(Mesh.uniform(10**6), 8, boundary_data=True)
    assert huge.monotone is False
    assert huge.witness.source[0] == 0


@pytest.mark.parametrize(("dt", "word", "nearest"), [(0.01, "short", 0.085), (5, "long", 0.187)])
def test_crank_nicolson_is_safe_on_an_interval(dt, word, nearest):
    verdict = monotonicity(Mesh.uniform(6, 1, size=6), 2, 1 / dt, theta=0.5)
    assert f"too {word}: the step" in str(verdict)
    assert "every step" not in str(verdict)
    assert verdict.safe_step == pytest.approx(nearest, rel=0.02)


def test_or_on_none():
    verdict = monotonicity(Mesh.uniform(4, size=4), 2, 10, theta=0.5)
    assert (verdict.monotone, verdict.safe_step) == (False, None)
    assert "no safe time step was found for this theta" in str(verdict)


@pytest.mark.parametrize("c", [-20, deep(-300), -2000])
def test_under_growth_it_is_long_steps_that_fail(c):
    """A is monotone down to σ + c = -π², where it turns singular. The offer keeps clear of that."""
    mesh = Mesh.uniform(4, 1)
    verdict = monotonicity(mesh, 3, shift=1, c=c)
    assert ("too long" in str(verdict)) is (c > -1000)  # or else the safe step is far off
    assert verdict.safe_step == pytest.approx(0.75 / (-c - np.pi**2), rel=0.01)
    assert monotonicity(mesh, 3, shift=1 / verdict.safe_step, c=c).monotone is True
    op = assemble(mesh, 3, c=c)
    by_matrices = certify_step(op.stiffness, op.mass, dt=1, fixed=~op.interior)
    assert by_matrices.safe_step == pytest.approx(verdict.safe_step, rel=0.01)


@pytest.mark.deep
def test_past_the_dense_limit(monkeypatch):
    monkeypatch.setattr(inquiry, "MAX_CORNER", 500)
    t = np.linspace(0, 1, 27)
    mesh, faces = Mesh([t * (1 + t / 4), t]), [P, (D, N)]
    assert monotonicity(mesh, 3, 1, faces, a=lambda x, y: 1 + y, boundary_data=True)
    verdict = monotonicity(mesh, 3, 10**6, a=lambda x, y: 1 + y, boundary_data=False)
    u = np.array(verdict.counterexample.response)
    op = assemble(mesh, 3, a=lambda x, y: 1 + y, c=10**6)
    assert (op.stiffness @ u)[op.interior].min() >= 0 > u.min()
    assert not u[~op.interior].any()
    assert verdict.counterexample.node == pytest.approx(op.points[u.argmin()])
    assert verdict.safe_step


@pytest.mark.parametrize("past", [0, Fraction(1, 10**30), -Fraction(1, 10**30)])
def test_the_step_is_built_without_rounding(past):
    verdict = certify_step([[1, -1], [-1, 1]], [1, 1], 1 + past, theta=0.5)
    assert verdict.monotone is True  # on two nodes the diagonal stays positive
    verdict = certify_step([[2]], [1], 1 + past, theta=0.5)
    assert verdict.monotone is (past <= 0)
    assert "round-off" not in str(verdict)


def test_fixed_nodes_are_inputs_and_the_verdict_says_how():
    k, m = linear(5)
    held, changing = (certify_step(k, m, dt, fixed=[0, 5]) for dt in (Fraction(15, 100), 1))
    assert changing
    assert "held constant" not in changing.assumes
    assert "2 fixed" in changing.assumes
    assert held.monotone is False
    assert "too short" in str(held)
    k, m = linear(2)
    verdict = certify_step(k, m, Fraction(1, 10), fixed=np.array([True, False, True]))
    assert verdict
    assert "held constant" in verdict.assumes
    assert "data that change" in str(verdict)


@pytest.mark.deep
@given(st.integers(0, 999), st.sampled_from([1, 0.5, 0.75, 0]), st.sampled_from([0.01, 0.1, 3]))
def test_certify_step_against_identity_rows(seed, theta, dt):
    random = np.random.default_rng(seed)
    k, m = (x.astype(float) * (1 + random.random((6, 6)) / 9) for x in linear(5))
    m, fixed = np.diag(m.sum(axis=1)) if seed % 2 else m, random.permutation(6)[: seed % 3]

    def step(dt):
        a, r = m + theta * dt * k, m - (1 - theta) * dt * k
        a[fixed] = r[fixed] = np.eye(6)[fixed]
        return np.linalg.solve(a, r)

    verdict = certify_step(sparse.csr_array(k), m, dt, theta=theta, fixed=fixed)
    assert verdict.monotone is bool(step(dt).min() > -1e-13)
    if w := verdict.witness:
        assert step(dt)[w.row, w.column] == pytest.approx(w.value)
    assert not verdict.safe_step or step(verdict.safe_step).min() > -1e-13


def test_a_step_whose_inverse_decays_past_round_off():
    k, m = (sparse.csr_array(x.astype(float)) for x in linear(1200))
    assert certify_step(k, m, 0.4, theta=0.5).monotone is True
    verdict = certify_step(k[:450, :450], m[:450, :450], 1)
    assert verdict.monotone is True
    assert "float inverse" in verdict.reason


@pytest.mark.parametrize(
    ("name", "monotone", "least"),
    [
        ("wall_crank_nicolson", True, -0.5707),
        ("p2_consistent_mass", True, -0.03364),
        ("q1_consistent_mass", False, None),
    ],
)
def test_the_step_and_its_matrix_can_differ(name, monotone, least):
    files = [str(CASES / f"{name}{end}.mtx") for end in ("", ".rhs")]
    a, r = (scipy.io.mmread(file, spmatrix=False) for file in files)
    verdict = certify(a, rhs=r)
    assert certify(a).monotone is monotone
    assert verdict.monotone is not monotone
    assert not least or verdict.witness.value == pytest.approx(least, rel=2e-4)
    assert main(["check", files[0], "--rhs", files[1]]) == int(monotone)
    assert "may decide" not in str(verdict)


@pytest.mark.parametrize(
    ("line", "code", "said", "unsaid"),
    [
        ("obtuse_unknowns.mtx", 0, "leaves boundary data out", "may decide"),
        ("obtuse_identity_rows.mtx", 1, "negative entry", "may decide"),
        ("turned_triangles.mtx", 1, "round-off in the entries may decide", "digits"),
        ("six_digits.mtx", 1, "the 6 digits that were printed may decide", "round-off"),
        ("six_digits.full.mtx", 0, "monotone", "may decide"),
        ("p2_tet_lumped_mass.mtx", 1, "negative diagonal entry in the rows", "negate"),
        ("p2_tet_lumped_mass.mtx --negate", 1, "negative diagonal entry in the rows", "negate"),
    ],
)
def test_notes_appear_only_where_they_apply(line, code, said, unsaid, capsys, monkeypatch):
    monkeypatch.chdir(CASES)
    assert main(["check", *line.split()]) == code
    output = capsys.readouterr().out
    assert said in output
    assert unsaid not in output


@pytest.mark.deep
@pytest.mark.parametrize("fixed", ["0 5\n", "# ends\n0\n5\n", "1 0 0 0 0 1", "0.0e+00\n5.0e+00\n"])
def test_a_step_from_the_shell(fixed, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    k, m = (x.astype(float) for x in linear(5))
    np.savez("both.npz", K=k, M=m)
    scipy.io.mmwrite("lumped.mtx", m.sum(axis=1, keepdims=True))
    Path("fixed.txt").write_text(fixed)
    line = ["check", "both.npz:K", "--dt=0.01", "--fixed=fixed.txt", "--mass"]
    assert [main([*line, mass]) for mass in ("both.npz:M", "lumped.mtx")] == [1, 0]
    assert "at the 2 fixed nodes" in capsys.readouterr().out


def test_the_exact_rows_of_a_step_with_changing_data():
    k, m = map(user.enclose, linear(2))
    step = StepQuestion(k, m, Fraction(1, 3), Fraction(1, 4), np.array([0, 2]), changing=True)
    assert step.right.rows() == [dict(enumerate(fmpq(n, 4) for n in (2, 5, 5, -1, -1)))]
    assert step.right.rational
    assert not step.right.beside(replace(step.right, rational=False)).rational


@pytest.mark.parametrize(("dt", "tolerance"), [(0.01, 0.5), (0.01, 0), (0.01, 0.1), (9, 0.5)])
def test_the_reach_holds_for_all_the_data_that_the_verdict_names(dt, tolerance):
    k, m = np.array([[1, -1], [-1, 1]]), np.array([[2, 1], [1, 2]])
    verdict = certify_step(k, m, dt, fixed=[0], tolerance=tolerance)
    by_input = np.array([m[1, 1], m[1, 0], -(m + dt * k)[1, 0]]) / (m + dt * k)[1, 1]
    assert verdict.reach.lowest == 0
    assert ("held constant" in verdict.assumes) is bool(by_input.min() < 0)
    assert ("from -0.4925 to 1.4925" in str(verdict)) is (dt == 0.01 and tolerance == 0.5)


NEUMANN = np.diag([1, 2, 2, 2, 1]) - np.eye(5, k=1) - np.eye(5, k=-1)


@pytest.mark.parametrize("kind", [list, np.uint8, np.float64, np.bool_, np.vstack])
def test_a_zero_or_a_one_for_each_node_is_a_mask(kind):
    step = NEUMANN, [1, 0.1, 1, 1, 1], 0.5
    assert certify_step(*step, theta=0.5, fixed=[0, 1]).monotone is True
    verdict = certify_step(*step, theta=0.5, fixed=kind([1, 0, 0, 0, 1]))
    assert verdict.monotone is False
    assert verdict == certify_step(*step, theta=0.5, fixed=[0, 4])


def test_zeros_and_ones_that_may_be_a_mask_or_a_list_are_refused():
    with pytest.raises(ValueError, match="4 zeros and ones, but a mask has one for each of the 5"):
        certify_step(NEUMANN, np.ones(5), 1, fixed=[1, 0, 0, 1])
    with pytest.raises(ValueError, match="may be a list of nodes, or a mask"):
        certify_step(np.eye(2), [1, 1], 1, fixed=[0, 0])
