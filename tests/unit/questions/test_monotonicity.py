"""`spec.monotonicity`, against float inverses of the assembled matrix."""

from fractions import Fraction
from functools import partial

import numpy as np
import pytest
from hypothesis import example, given
from hypothesis import strategies as st

from spec import Mesh, assemble, certify_step, monotonicity, solve
from spec.basics.faces import OF_A_MESH
from spec.proof.meshes import cell_theorems, theorems, widths
from spec.proof.meshes.windows import Statement
from spec.search import store

from ...dense import float_inverse
from ...depth import deep
from ...strategies import spaces

N = 10**6
with_zero_data = partial(monotonicity, boundary_data=False)


def assert_agrees_with_floats(mesh, degree, shift, boundary):
    verdict, g = (
        with_zero_data(mesh, degree, shift, boundary),
        float_inverse(mesh, degree, shift, boundary),
    )
    if w := verdict.witness:
        assert abs(g[w.row, w.column] - w.value) <= w.error + 1e-9 * g.max()
        assert w.value < 0
        points = assemble(mesh, degree).points[[w.row, w.column]]
        np.testing.assert_allclose(
            [w.node, w.source], points, rtol=0, atol=1e-12 * abs(points).max()
        )
    else:
        assert verdict.monotone is True
        assert g.min() >= -1e-12 * g.max()
    if verdict.safe_step:
        assert verdict.safe_step > 1 / shift
        assert with_zero_data(mesh, degree, 1 / verdict.safe_step, boundary).monotone is True
    return verdict


@given(
    spaces(dims=[1, 2], degrees=[1, 2, 3]),
    st.sampled_from([1, 13, 200]),
    st.sampled_from(OF_A_MESH),
)
def test_drawn_cases(space, scaled_shift, boundary):
    mesh, degree = space
    assert_agrees_with_floats(mesh, degree, scaled_shift / mesh.axes[0].widths.max() ** 2, boundary)


@pytest.mark.parametrize(
    ("mesh", "degree", "shift", "boundary", "theorem"),
    [
        (Mesh.uniform(N), 5, 0, "dirichlet", "2d-q5"),
        (Mesh.uniform(10**30, dim=3), 3, 0, "dirichlet", "3d-q3"),
        (Mesh.uniform(N), 3, 27.8 / (1 / N) ** 2, "dirichlet", "2d-q3-shift"),
        (Mesh.uniform(N), 3, 1, "neumann", "2d-q3-shift"),
        (Mesh.uniform(2), 3, 108, "periodic", "2d-q3-shift"),
        (Mesh.uniform([1, N], size=[1, N]), 3, 0, "dirichlet", "2d-q3-shift"),
        (Mesh.uniform(N, size=[3.3, 1]), 3, 0, "dirichlet", "2d-q3-aspect"),
        (Mesh.uniform([3 * N, N]), 2, 0, "dirichlet", "2d-q2-aspect"),
        (Mesh.uniform(N, dim=3), 2, 8 * N**2, "dirichlet", "3d-q2-shift-thick"),
        (Mesh([range(9), [Fraction(1, 3) + i for i in range(5)]]), 4, 0, "dirichlet", "2d-q4"),
    ],
)
def test_a_theorem_answers_at_any_size(mesh, degree, shift, boundary, theorem):
    verdict = with_zero_data(mesh, degree, shift, boundary)
    assert (verdict.monotone, verdict.theorem, verdict.m_matrix) == (True, theorem, False)
    assert theorem in str(verdict)
    assert "round-off" not in str(verdict)
    assert (["of squares", "of cubes"][mesh.dim - 2] in verdict.reason) != ("aspect" in theorem)


@pytest.mark.parametrize(
    ("mesh", "degree", "shift"),
    [
        (Mesh.uniform(N, size=[1, 3]), 3, 1),  # each is safe alone
        (Mesh.uniform(N, size=[1, 4]), 3, 0),
        (Mesh.uniform(N), 3, Fraction("27.81") * N**2),
        (Mesh.uniform(N), 6, 1),
        (Mesh.uniform([2, N * N], size=[2, N * N]), 6, 0),
        (Mesh.uniform(N, dim=3, size=[1, 1, Fraction(12, 10)]), 2, 0),
    ],
)
def test_outside_every_theorem_a_large_case_is_undecided(mesh, degree, shift):
    verdict = with_zero_data(mesh, degree, shift)
    assert verdict.monotone is None
    assert verdict.theorem is None
    assert "no theorem covers this case" in str(verdict)
    assert "past the limit" in str(verdict)


def test_with_no_certificate_only_what_needs_one_is_undecided(monkeypatch, tmp_path):
    for module, folder in (theorems, "DIRECTORY"), (cell_theorems, "CELL_DIRECTORY"):
        monkeypatch.setattr(module, "proved", module.proved.__wrapped__)
        monkeypatch.setattr(store, folder, tmp_path)
    large, small = (monotonicity(Mesh.uniform(cells), 3) for cells in (N, 3))
    assert large.monotone is None
    assert "2d-q3.json.gz is missing; `python -m spec certificates` rebuilds it" in large.reason
    assert (small.monotone, small.theorem) == (True, None)


@pytest.mark.parametrize("stored", [None, "2d-q4"], ids=["missing", "of another statement"])
def test_a_statement_whose_search_failed_changes_no_answer(stored, monkeypatch):
    false = Statement(4, 2, least_cells=1, shift=Fraction(999), boundary_rows=True)
    monkeypatch.setitem(theorems.STATEMENTS, "new", false)
    if stored:
        path = store.path
        monkeypatch.setattr(store, "path", lambda name: path(stored if name == "new" else name))
    assert monotonicity(Mesh.uniform(N), 4, 1).theorem == "2d-q4-cell-shift"
    no = monotonicity(Mesh.uniform(2), 4, 900)
    assert no.monotone is False
    assert monotonicity(Mesh.uniform(2), 4, 1 / no.safe_step).monotone is True


@pytest.mark.parametrize("dtype", [np.float64, np.float32])
def test_rounded_breaks_prefer_a_theorem_for_graded_meshes(dtype):
    mesh = Mesh([np.linspace(start, start + 0.7, 71, dtype=dtype) for start in (0, -0.3)])
    verdict = with_zero_data(mesh, 5)
    assert verdict.theorem == "2d-q5-graded"
    assert "round-off" not in str(verdict)
    verdict = with_zero_data(mesh, 3, shift=20 * 100**2)
    assert verdict.theorem == "2d-q3-shift"
    assert "uniform up to float round-off" in str(verdict)


def graded(cells, ratio):
    """Widths alternate between 1 and the ratio."""
    return Mesh([np.cumsum(np.resize([1, ratio], cells + 1))] * 2)


def spike(cells, value):
    a = np.ones((3 * cells + 1,) * 2)
    a[3, 4], a[9, 4] = 1 / value**0.5, value**0.5  # both are in the cells at the knot (6, 3)
    return a


@pytest.mark.parametrize(
    ("mesh", "options", "theorem"),
    [
        (graded(3000, 2.39), {"boundary_data": True}, "2d-q3-graded"),
        (graded(4, 2.41), {}, None),
        (graded(2, 2.39), {}, None),
        (graded(2, 2.39), {"boundary": [("dirichlet", "neumann"), "periodic"]}, "2d-q3-graded"),
        (graded(1, 1), {"boundary": [("dirichlet", "neumann")] * 2, "shift": 1}, "2d-q3-shift"),
        (Mesh([[0, 1], [0, 2, 4.1, 6]]), {"boundary": [("dirichlet", "neumann"), "neumann"]}, None),
        (Mesh([[0, 1.21, 2.42, 3.63], [0, 0.5, 1, 1.51]]), {}, None),
        (
            Mesh([np.float32([1000, 1001, 1002]), np.float32([1000, 1001.0002, 1002.0004])]),
            {"shift": 27.8},
            None,
        ),
        (graded(2, 1.8), {}, "2d-q3-graded-thin"),
        (graded(4, 1.8), {"shift": 1, "c": 9.9 / 1.8**2 - 1, "a": 2}, "2d-q3-graded-shift"),
        (graded(4, 1.8), {"shift": 1, "c": 10.1 / 1.8**2 - 1, "a": 2}, None),
        (graded(4, 1.8), {"c": -0.01}, None),
        (graded(4, 1.01), {"a": spike(4, 1.01)}, None),
        (Mesh.uniform(4), {"a": spike(4, 1.22)}, "2d-q3-contrast"),
        (Mesh.uniform(4), {"a": spike(4, 1.24)}, None),
        (Mesh.uniform(4), {"a": spike(4, 1.24).T}, None),
        (Mesh.uniform(4), {"a": spike(4, 1.1), "boundary": ["dirichlet", "periodic"]}, None),
        (
            Mesh([np.linspace(0, 0.7, 8)] * 2),
            {"a": spike(7, 1.1), "shift": 940},
            "2d-q3-contrast-shift",
        ),
        (Mesh([np.linspace(0, 0.7, 8)] * 2), {"a": spike(7, 1.1), "shift": 960}, None),
        (Mesh.uniform(4), {"shift": 22 * 16, "boundary_data": True}, "2d-q3-shift-data"),
        (Mesh.uniform(4), {"shift": 23 * 16, "boundary_data": True}, None),
        (Mesh.uniform(4), {"shift": 16, "theta": 0.99}, None),
        (Mesh([np.geomspace(1e-9, 1, 10**5)]), {"boundary_data": True}, "1d-any-mesh"),
        (Mesh([[0, 1, 9]]), {"shift": 0.01}, None),
        (Mesh([[0, 1, 9]]), {"a": lambda x: 1 + x}, None),
    ],
)
def test_a_theorem_is_used_inside_its_range_only(mesh, options, theorem):
    assert with_zero_data(mesh, 3, **options).theorem == theorem


def test_small_meshes_outside_a_theorem_are_verified_directly():
    yes, no = (assert_agrees_with_floats(Mesh.uniform(n), 6, 0, "dirichlet") for n in (2, 1))
    assert yes.monotone
    assert no.monotone is False
    assert "verified directly" in yes.reason


@pytest.mark.parametrize("boundary", OF_A_MESH)
def test_a_short_time_step_is_named_as_the_cause(boundary):
    for cells in (3, N):
        verdict = with_zero_data(Mesh.uniform(cells), 3, 100 * cells**2, boundary)
        assert verdict.monotone is False
        assert verdict.witness.value + verdict.witness.error < 0
        assert verdict.safe_step == pytest.approx(1 / 27.8 / cells**2, rel=1e-12, abs=0)
        assert "time step is too short: every step dt >= " in str(verdict)


def test_a_safe_step_by_search_is_close_to_the_least():
    mesh = Mesh.uniform(2)
    step = assert_agrees_with_floats(mesh, 4, 10**4, "dirichlet").safe_step
    assert float_inverse(mesh, 4, 1.02 / step, "dirichlet").min() < 0


def test_the_time_step_is_not_blamed_when_no_step_helps():
    verdict = monotonicity(Mesh.uniform(1), 9, shift=1)
    assert verdict.monotone is False
    assert verdict.safe_step is None


@pytest.mark.parametrize("boundary", ["neumann", "periodic"])
def test_singular(boundary):
    verdict = monotonicity(Mesh.uniform(N), 3, boundary=boundary)
    assert verdict.monotone is False
    assert verdict.singular
    assert "singular" in str(verdict)
    assert verdict.m_matrix is False


def test_q1_is_safe_for_any_step_with_backward_euler_only():
    assert monotonicity(Mesh.uniform(N), 1, 1).monotone is True
    assert monotonicity(Mesh.uniform(3, 1), 1, 1, theta=0.5).monotone is False


def test_m_matrices_are_told_apart():
    assert [monotonicity(Mesh.uniform(n), 2).m_matrix for n in (2, 3)] == [True, False]
    assert monotonicity(Mesh([[0, 1, 9], [0, 1, 99]]), 1).m_matrix is True


@pytest.mark.parametrize("boundary", ["periodic", deep("dirichlet"), deep("neumann")])
def test_a_long_mesh_whose_inverse_underflows(boundary):
    mesh = Mesh([np.cumsum(np.resize([1.0, 1.1], 161))])
    assert float_inverse(mesh, 3, 35, boundary)[1:-1, 1:-1].min() < 1e-190
    verdict = monotonicity(mesh, 3, 35, boundary)
    assert verdict.monotone is True
    assert verdict.m_matrix is False


def test_a_degree_past_the_limit():
    assert "degree 999 is past the limit" in str(monotonicity(Mesh.uniform(1), 999, shift=1))


def test_an_exact_zero_in_balls_is_undecided():
    verdict = with_zero_data(Mesh([[0, 1, 2, 3.5]]), 2, shift=24)
    assert verdict.monotone is None
    assert "ball arithmetic does not settle it" in verdict.reason


def test_round_off_in_the_breaks_cannot_cross_a_threshold():
    x, y = np.float32([1000, 1001, 1002]), np.float32([1000, 1001.0002, 1002.00025])
    verdict = with_zero_data(Mesh([x, y, x]), 3, 10.27)
    assert verdict.monotone is False
    assert verdict.witness.value == pytest.approx(-5.508e-7, rel=1e-3)
    assert with_zero_data(Mesh([x, y, x]), 3, 1 / verdict.safe_step).monotone is True


@example([-1.7e308, 1.7e308])
@given(st.lists(st.floats(-1e9, 1e9), min_size=2, unique=True).map(sorted))
def test_the_range_of_widths_is_exact(breaks):
    exact = np.diff([Fraction(x) for x in breaks])
    assert widths.width_range(Mesh([np.array(breaks)]).axes[0]) == (min(exact), max(exact))


@pytest.mark.parametrize("offset", [0, 1e3, 4e6])
@pytest.mark.parametrize("order", [1, -1])
def test_round_off_cannot_hide_an_aspect_ratio(offset, order):
    x = np.float32(offset) + np.float32([0, 0.5, 1, 1.5])
    y = np.float32([0, 0.125, 0.25, 0.375])
    verdict = with_zero_data(Mesh([x, y][::order]), 2)
    assert verdict.monotone is False
    assert verdict.witness.value == pytest.approx(-2.095e-4, rel=1e-3)


@given(
    st.lists(st.lists(st.integers(1, 9), min_size=2, max_size=3), min_size=2, max_size=2),
    st.sampled_from([0, 3, 14]),
    st.booleans(),
)
def test_breaks_with_few_digits_left_get_the_verdict_of_their_exact_values(steps, shift, equal):
    steps = [[axis[0]] * len(axis) if equal else axis for axis in steps]
    breaks = [np.cumsum([2**23, *axis]) for axis in steps]
    rounded = monotonicity(Mesh([np.float32(axis) for axis in breaks]), 2, Fraction(shift, 81))
    exact = monotonicity(Mesh([axis.tolist() for axis in breaks]), 2, Fraction(shift, 81))
    assert rounded.monotone is exact.monotone


def test_a_yes_for_zero_data_says_so():
    mesh = Mesh.uniform(2, 3, size=2)
    verdict = with_zero_data(mesh, 3, 10)
    assert verdict
    assert "zero Dirichlet data" in str(verdict)
    assert solve(mesh, 3, g=np.eye(343)[150], shift=10).min() == pytest.approx(-0.0032591, 1e-4)


@pytest.mark.parametrize(("dim", "scaled_shift"), [(2, 22), (2, 25), (2, 28), (3, 1), (3, 10)])
def test_by_default_the_data_count_as_they_do_for_a_step(dim, scaled_shift):
    mesh = Mesh.uniform(2, dim, size=2)
    op = assemble(mesh, 3)
    of_the_step = certify_step(op.stiffness, op.mass, 1 / scaled_shift, fixed=~op.interior)
    verdict = monotonicity(mesh, 3, scaled_shift)
    assert verdict.monotone is of_the_step.monotone is (scaled_shift in (1, 22))
    assert "any Dirichlet data >= 0" in verdict.assumes


@pytest.mark.parametrize("cells", [2, N])
@pytest.mark.parametrize(("scaled_shift", "says_so"), [(22, False), (25, True), (99, False)])
def test_the_text_says_if_only_the_data_make_it_fail(cells, scaled_shift, says_so):
    text = str(monotonicity(Mesh.uniform(cells, size=cells), 3, scaled_shift))
    assert ("only the Dirichlet data make it fail" in text) is says_so


def test_the_step_that_is_offered_is_safe_with_data():
    assert monotonicity(Mesh.uniform(N, 3, size=N), 3, 99).safe_step == pytest.approx(1 / 1.7)


@pytest.mark.parametrize("value", [None, "no", 2])
def test_boundary_data_is_true_or_false(value):
    with pytest.raises(TypeError, match="boundary_data must be True or False"):
        monotonicity(Mesh.uniform(2), 3, boundary_data=value)
