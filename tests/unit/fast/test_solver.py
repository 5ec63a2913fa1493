"""Every path of `solve`, against a sparse solve with the plain assembler's matrix."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import sparse

import spec
from spec.fast import diagonalisation, variable_solver
from spec.fast.waves import Waves
from spec.fem import reference
from spec.fem.system import System

from ...accuracy import smooth, smooth_load
from ...strategies import spaces


def varying(x, *rest):
    return 2 + np.sin(3 * x + sum(rest))


def assert_solves(mesh, degree, a=1, c=0, shift=0):
    op = reference.assemble(mesh, degree, a, c)
    mass = sparse.diags_array(op.mass, format="csr")
    plain = System(op.points, op.stiffness + shift * mass, mass, op.interior).solve(
        smooth_load, smooth
    )
    found = spec.solve(mesh, degree, smooth_load, smooth, a, c, shift)
    np.testing.assert_allclose(found, plain, rtol=0, atol=1e-9 * abs(plain).max())


@given(
    spaces(), st.sampled_from([1, 0.3, varying]), st.sampled_from([0, 7]), st.sampled_from([0, 50])
)
def test_drawn_problems(space, a, c, shift):
    assert_solves(*space, a, c, shift)


@pytest.mark.parametrize("degree", [1, 2, 3])
@pytest.mark.parametrize(
    "cells", [(1,), (1, 1), (2, 3), (4, 4), (9, 1), (2, 3, 2), (1, 7, 2)], ids=str
)
def test_equal_cells_of_either_parity(cells, degree):
    assert_solves(spec.Mesh.uniform(cells), degree, a=2, shift=3)


def test_a_strongly_graded_mesh():
    breaks = np.append(0, np.geomspace(1e-8, 1, 9))
    assert_solves(spec.Mesh([breaks, breaks]), 3)


@pytest.mark.parametrize("cells", [(20_000,), (2, 3000), (1, 1000, 2)], ids=str)
def test_a_long_axis_needs_no_eigenproblem_and_no_matrix(cells, monkeypatch):
    sizes, eigenpairs = [], diagonalisation._eigenpairs
    monkeypatch.setattr(
        diagonalisation,
        "_eigenpairs",
        lambda axis, degree: sizes.append(degree * axis.cells) or eigenpairs(axis, degree),
    )
    monkeypatch.delattr(variable_solver, "diagonals")
    monkeypatch.setattr(
        diagonalisation, "Waves", lambda n, *rest: sizes.append(n) or Waves(n, *rest)
    )
    mesh = spec.Mesh.uniform(cells)

    def u(*x):
        return sum(t * t for t in x)

    error = spec.solve(mesh, 2, f=-2 * mesh.dim, g=u) - u(*spec.assemble(mesh, 2).points.T)
    assert abs(error).max() < 1e-9
    assert max(sizes, default=0) <= 3


def test_equal_axes_share_their_modes_and_need_no_eigenproblem(monkeypatch):
    monkeypatch.delattr(diagonalisation, "_eigenpairs")
    first, second = diagonalisation.FastInverse(spec.Mesh.uniform(4), 3, 0).modes
    assert first is second


@pytest.mark.parametrize("degree", range(1, 7))
@pytest.mark.parametrize("cells", [2, 3, 13])
def test_waves_are_the_modes(cells, degree):
    op, waves = (
        reference.assemble(spec.Mesh.uniform(cells, 1), degree),
        Waves(cells, degree, 1 / cells),
    )
    s, m = op.stiffness.toarray()[1:-1, 1:-1], np.diag(op.mass[1:-1])
    v = waves.synthesise(eye := np.eye(len(m)))
    np.testing.assert_allclose(waves.analyse(eye), v.T, atol=1e-13)
    np.testing.assert_allclose(v.T @ m @ v, eye, atol=1e-13)
    np.testing.assert_allclose(v.T @ s @ v / waves.values, eye, atol=1e-11)


@pytest.mark.parametrize("cells", [(4, 3), (1, 2), (2, 3, 3), (2, 7)], ids=str)
def test_by_ffts_and_in_blocks(cells, monkeypatch):
    monkeypatch.setattr("spec.fast.waves.MAX_MATRIX", {True: 0, False: 0})
    monkeypatch.setattr(diagonalisation, "BLOCK", 1)
    assert_solves(spec.Mesh.uniform(cells), 3, shift=3)


@pytest.mark.parametrize("dim", [2, 3])
def test_conjugate_gradients(dim, monkeypatch):
    monkeypatch.setitem(variable_solver.SPARSE_LU_NODES, dim, 0)
    assert_solves(spec.Mesh.uniform(3, dim), 2, a=varying, c=varying)
    monkeypatch.setattr(variable_solver, "MAX_ITERATIONS", 2)
    with pytest.raises(RuntimeError, match="did not converge"):
        spec.solve(spec.Mesh.uniform(3, dim), 2, f=1, a=varying)


@pytest.mark.parametrize(
    "a",
    [lambda x, y: np.exp(10 * x * y), lambda x, y: np.where(x > 0.5, 1e4, 1)],
    ids=["smooth", "jump"],
)
def test_a_high_contrast_needs_few_iterations(a, monkeypatch):
    monkeypatch.setitem(variable_solver.SPARSE_LU_NODES, 2, 0)
    monkeypatch.setattr(variable_solver, "MAX_ITERATIONS", 50)
    assert_solves(spec.Mesh.uniform(12), 2, a=a)


@pytest.mark.parametrize("form", [lambda c: c, lambda c: lambda *x: c + 0 * x[0]])
@pytest.mark.parametrize(("cells", "degree"), [([1], 2), ([1, 1], 2), ([3], 3), ([7, 2], 1)])
def test_a_singular_problem_says_so(cells, degree, form):
    op = spec.assemble(mesh := spec.Mesh.uniform(cells), degree)
    h = (op.stiffness.toarray() / op.mass)[np.ix_(op.interior, op.interior)]
    with pytest.raises(ValueError, match="singular"):
        spec.solve(mesh, degree, f=1, c=form(-np.linalg.eigvals(h).real.min()))


@pytest.mark.parametrize("a", [lambda s: s, lambda s: lambda *x: s + 0 * x[0]])
@pytest.mark.parametrize("direct", [True, False])
@pytest.mark.parametrize(
    ("size", "diffusion", "f", "g"),
    [
        (1, 1, 1e-170, 0),
        (1, 1, 1e170, 1),
        (1, 1e-200, 1e-200, 1),
        (1e-170, 1, 0, 3),
        (1e-170, 1e-100, 1e100, 0),
        (1e170, 1e100, 1e-100, 0),
        (1, 1, 0, 1e-300),
        (1, 1, -1e308, 0),
        (1, 1, 1, 1e308),
    ],
)
def test_any_units(size, diffusion, f, g, a, direct, monkeypatch):
    monkeypatch.setitem(variable_solver.SPARSE_LU_NODES, 3, 1000 * direct)
    found = spec.solve(spec.Mesh.uniform(2, 3, size), 2, f, g, a(diffusion))
    expected = spec.solve(spec.Mesh.uniform(2, 3), 2, f=1) * (f * size / diffusion * size) + g
    np.testing.assert_allclose(found, expected, rtol=1e-11)


@pytest.mark.parametrize("form", [list, np.array])
@pytest.mark.parametrize("widths", [[1, 1, 1], [1, 3, 2]], ids=str)
@pytest.mark.parametrize("unit", [2.0**-400, 2.0**300])
def test_any_mesh_in_other_units(unit, widths, form):
    breaks, g = np.cumsum([5.0, *widths]), np.cos(np.arange(49))
    expected = spec.solve(spec.Mesh([breaks] * 2), 2, -1, g, c=3)
    found = spec.solve(spec.Mesh([form(breaks * unit)] * 2), 2, -1, g * unit**2, c=3 / unit**2)
    np.testing.assert_allclose(found / unit**2, expected, rtol=1e-11)


@pytest.mark.parametrize("form", [lambda c: c, lambda c: lambda *x: c + 0 * x[0]])
@pytest.mark.parametrize("size", [1e-4, 1e4])
@pytest.mark.parametrize("cells", [[3], [3, 2]], ids=str)
def test_close_to_singular_is_still_solved(cells, size, form):
    op = spec.assemble(mesh := spec.Mesh.uniform(cells, size=size), 2)
    h = (op.stiffness.toarray() / op.mass[:, None])[np.ix_(op.interior, op.interior)]
    least = np.linalg.eigvals(h).real.min()
    expected = np.linalg.solve(h - 0.9999 * least * np.eye(len(h)), np.ones(len(h)))
    np.testing.assert_allclose(
        spec.solve(mesh, 2, 1, c=form(-0.9999 * least))[op.interior], expected
    )
    with pytest.raises(ValueError, match="singular"):
        spec.solve(mesh, 2, 1, c=form(-least * (1 + 1e-14)))


def test_conjugate_gradients_on_a_small_load(monkeypatch):
    monkeypatch.setitem(variable_solver.SPARSE_LU_NODES, 2, 0)
    small, unit = (spec.solve(spec.Mesh.uniform(3), 2, f, a=varying) for f in (1e-29, 1))
    np.testing.assert_allclose(small, 1e-29 * unit, rtol=1e-10)
    assert not spec.solve(spec.Mesh.uniform(3), 2, a=varying).any()
    lopsided = spec.solve(spec.Mesh.uniform(3), 2, lambda x, y: -1e308 * (x > 0.5), c=varying)
    assert -1e308 < lopsided.min() < -1e305


@pytest.mark.parametrize(
    ("size", "a", "c", "fits"),
    [
        ([1e-100, 1e100], 1, 0, True),
        ([1e-100, 1e100], 1e110, 0, False),
        ([1e-100, 1e100], 1e-110, 0, False),
        ([1e-100] * 3, 1e300, 1e300, True),
        ([1e-90] * 3, 1e-220, 0, False),
        ([1e90] * 3, 1, 1e40, False),
        ([1e-200], 1, 0, True),
        ([1e200], 1e-110, 0, False),
    ],
)
def test_assembly_refuses_only_what_floats_cannot_hold(size, a, c, fits):
    mesh = spec.Mesh.uniform([1] * len(size), size=size)
    if fits:
        assert np.isfinite(spec.assemble(mesh, 1, a, c).stiffness.data).all()
    else:
        with pytest.raises(ValueError, match="out of the range"):
            spec.assemble(mesh, 1, a, c)
