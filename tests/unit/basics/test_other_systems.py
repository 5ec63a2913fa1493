"""What differs on Windows and on macOS, as far as any system can show it."""

import ntpath
import warnings
from pathlib import Path

import numpy as np
import pytest
from scipy import sparse

import spec
from spec.conformance.processes import split
from spec.fast import diagonalisation, slabs, variable_solver
from spec.fast.waves import Waves
from spec.plugin import claims, portable, reports
from spec.questions.advice import runs

LONG = np.longdouble
SQUARES = spec.Mesh.uniform(3)


@pytest.mark.parametrize(
    "form",
    [LONG, lambda v: np.full((3, 3), v, LONG), lambda v: lambda x, y: (v + 0 * x).astype(LONG)],
)
def test_a_long_double_is_taken_whatever_its_size(form):
    verdict = spec.monotonicity(SQUARES, 3, a=form(2), c=form(1800))
    assert verdict.witness == spec.monotonicity(SQUARES, 3, a=2, c=1800).witness is not None
    np.testing.assert_allclose(spec.solve(SQUARES, 2, 1, c=form(3)), spec.solve(SQUARES, 2, 1, c=3))


def test_long_doubles_that_vary_or_are_breaks_or_entries():
    breaks = np.array([0, 1, 2.25, 3], LONG)
    c = np.arange(9, dtype=LONG).reshape(3, 3) / 4
    assert spec.monotonicity(spec.Mesh([breaks] * 2), 2, LONG(0.5), a=1 + c, c=c).monotone
    step = spec.certify_step(np.array([[2, -1], [-1, 2]], LONG), np.ones(2, LONG), LONG(9), theta=0)
    assert step.safe_step == pytest.approx(0.5, rel=0.01)


def verdicts_in(number):
    """A question for each argument that takes an array, with all of them of this type."""
    breaks = np.array([0, 1, 2.25], number)
    graded, equal = spec.Mesh([breaks] * 2), spec.Mesh([np.arange(3, dtype=number)] * 2)
    cells = 1 + np.arange(4, dtype=number).reshape(2, 2)
    matrix = np.array([[2, 0.25, -1], [-1, 2, -1], [0, -1, 2]], number)
    singular = np.array([[1, -1], [-1, 1]], number)
    mass = np.array([1, 2, 1], number)
    for mesh in graded, equal:
        yield spec.monotonicity(mesh, 3)
        yield spec.monotonicity(mesh, 3, number(4000), a=cells, c=cells, tolerance=number(0.125))
    for form in np.asarray, sparse.csr_array:
        yield spec.certify(form(matrix))
        yield spec.certify(form(singular))
        yield spec.certify_step(form(matrix), mass, number(0.125), theta=number(0.5))
        yield spec.certify_step(form(matrix), form(np.diag(mass) + 0.25), number(0.125))


def test_long_doubles_get_the_verdicts_of_the_doubles_that_they_equal():
    def summary(verdict):
        return verdict.monotone, verdict.m_matrix, verdict.safe_step, str(verdict).splitlines()[0]

    assert list(map(summary, verdicts_in(LONG))) == list(map(summary, verdicts_in(np.float64)))


def set_false_flags():
    """Each one as numpy reports those that Accelerate leaves after a product that is right."""
    for x, y in (1, 0), (1e308, 1e-9), (0, 0):
        np.divide(x, y)


@pytest.fixture
def accelerate(monkeypatch):
    """Code that calls BLAS sets false flags, and a warning is an error. It lists those calls."""
    calls = []

    def flagging(owner, name):
        original = getattr(owner, name)

        def call(*arguments, **keywords):
            calls.append(name)
            set_false_flags()
            return original(*arguments, **keywords)

        monkeypatch.setattr(owner, name, call)

    for name in ("matmul", "tensordot", "vdot"):
        flagging(np, name)
    for name in ("__init__", "analyse", "synthesise"):
        flagging(Waves, name)
    flagging(slabs, "_runs")
    flagging(runs, "on_the_run")
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        yield calls


GRADED = spec.Mesh([[0, 1, 3, 4]] * 2)


@pytest.mark.parametrize("mesh", [SQUARES, GRADED], ids=["equal", "graded"])
@pytest.mark.parametrize("a", [1, lambda x, y: 1 + x], ids=["constant", "varying"])
def test_false_flags_change_no_solution_and_do_not_show(mesh, a, accelerate, monkeypatch):
    monkeypatch.setitem(variable_solver.SPARSE_LU_NODES, 2, 0)
    u = spec.solve(mesh, 3, g=lambda x, y: y, a=a)
    np.testing.assert_allclose(u, spec.assemble(mesh, 3, a).points[:, 1], atol=1e-10)
    assert accelerate


def test_nor_do_they_show_in_a_verdict(accelerate):
    assert "too short" in str(spec.monotonicity(SQUARES, 3, shift=900))
    assert "on_the_run" in accelerate


def test_an_overflow_in_blas_is_seen_in_the_values(monkeypatch):
    monkeypatch.setattr(diagonalisation.Modes, "synthesise", lambda _, y, out: y.T * np.inf)
    with np.errstate(invalid="ignore"), pytest.raises(ValueError, match="out of the range"):
        spec.solve(SQUARES, 2, f=1)


def test_a_flag_in_the_users_own_function_is_no_error():
    with np.errstate(over="ignore"):
        u = spec.solve(SQUARES, 2, f=lambda x, y: 1 / (1 + np.exp(9999 * x)))
    assert not u.any()


def test_a_path_on_another_drive_stays_whole(monkeypatch, pytestconfig):
    assert portable.path_from(Path("a", "b"), Path("a", "c")) == Path("..", "c")
    register = claims.read(pytestconfig.rootpath / "tests" / "claims.toml")
    with monkeypatch.context() as patch:
        patch.setattr("os.path.relpath", lambda *_, real=ntpath.relpath: real("C:/a", "D:/b"))
        page = reports.as_markdown([register["main-theorem-2d"]], Path("elsewhere"))
    assert f"]({register['main-theorem-2d'].file.as_uri()})" in page


@pytest.mark.parametrize(
    ("word", "on_windows"),
    [
        ("--gate-case=q3/0.0:1.0:1", "--gate-case=q3/0.0:1.0:1"),
        (r"--program=C:\my code\a.exe", r'"--program=C:\my code\a.exe"'),
        (r"--implementation=src\a.py:build", r"--implementation=src\a.py:build"),
        ("--gate-only=1d,q2", '"--gate-only=1d,q2"'),
        ("--program=a&b", '"--program=a&b"'),
    ],
)
def test_a_command_has_the_quotes_of_its_system(word, on_windows):
    assert portable.command_line(["python", word], is_windows=True) == f"python {on_windows}"
    for is_windows in (False, True):
        line = portable.command_line(["python", word], is_windows=is_windows)
        assert split(line, is_windows=is_windows) == ["python", word]
