"""The speed comparison, which `tox -e bench` runs. Results are asserted; times never are."""

from functools import partial

import numpy as np
import pytest
import scipy.io

import spec
from spec.conformance import checks
from spec.conformance.cases import Case
from spec.conformance.expected import Expected
from spec.conformance.matching import match
from spec.fem.nodes import interior_mask

from ..unit.formats.opening import value_in
from . import peers
from .decide import laplacian

CENTRE = 0.0736713532815  # of the unit square, for -Δu = 1
SIZES = pytest.mark.parametrize(("dim", "cells"), [(2, 256), (3, 16)], scope="module")


@pytest.fixture(scope="module")
def problem(dim, cells):
    mesh = spec.Mesh.uniform(cells, dim)
    return f"assemble Q3, {cells}^{dim} cells", mesh, spec.assemble(mesh, 3)


def assert_is_the_scheme(mesh, points, stiffness):
    expected = Expected(Case.uniform(3, mesh.dim, mesh.cells[0]))
    checks.stiffness(match((points, stiffness, np.ones(len(points))), expected))


@SIZES
def test_copy(timed, problem):
    group, mesh, op = problem
    assert_is_the_scheme(mesh, op.points, timed(group, "copy of the CSR", op.stiffness.copy, 30))


@SIZES
def test_assemble(timed, problem):
    group, mesh, _ = problem
    op = timed(group, "spec.assemble", partial(spec.assemble, mesh, 3), 30, memory=True)
    assert_is_the_scheme(mesh, op.points, op.stiffness)


@SIZES
def test_kron(timed, problem):
    group, mesh, op = problem
    assert_is_the_scheme(mesh, op.points, timed(group, "scipy.sparse.kron", peers.kron(mesh), 10))


@SIZES
@pytest.mark.parametrize("variable", [False, True])
def test_non_uniform(timed, problem, variable):
    group, mesh, _ = problem
    graded = spec.Mesh([t * (1 + t) / 2 for t in mesh.breaks])
    fields = {"a": lambda x, y, *_: 1 + y, "c": lambda x, y, *_: x * y} if variable else {}
    name = "spec.assemble, graded" + ", a and c" * variable
    op = timed(group, name, partial(spec.assemble, graded, 3, **fields), 10, memory=True)
    x = op.points[:, 0]
    assert x @ op.stiffness @ x == pytest.approx(3 / 2 + 1 / 8 if variable else 1, rel=1e-9)


@pytest.mark.parametrize("name", ["copy of the CSR", "spec.assemble", "spec.assemble, graded"])
def test_a_larger_cube(timed, name):
    mesh = spec.Mesh.uniform(40, dim=3)
    if name.endswith("graded"):
        mesh = spec.Mesh([t * (1 + t) / 2 for t in mesh.breaks])
    op = spec.assemble(mesh, 3)
    run = op.stiffness.copy if name.startswith("copy") else partial(spec.assemble, mesh, 3)
    timed("assemble Q3, 40^3 cells", name, run, 10, memory=True)
    x = op.points[:, 0]
    assert x @ op.stiffness @ x == pytest.approx(1, rel=1e-9)


@SIZES
@pytest.mark.parametrize("peer", [peers.pymfem, peers.scikit_fem])
def test_nodal_peer(timed, problem, peer):
    group, mesh, _ = problem
    points, assemble = peer(mesh)
    assert_is_the_scheme(mesh, points, timed(group, peer.__name__, assemble))


@SIZES
def test_ngsolve(timed, problem):
    group, mesh, op = problem
    peer, u = peers.NGSolve(mesh), op.points[:, 0] ** 3 * op.points[:, 1]
    matrix = timed(group, "NGSolve", peer.assemble)
    assert peer.energy(matrix) == pytest.approx(u @ op.stiffness @ u, rel=1e-8)


SOLVE, SQUARE = "solve Q3, 256^2 cells", spec.Mesh.uniform(256, dim=2)


def test_solve(timed):
    u = timed(SOLVE, "spec.solve", partial(spec.solve, SQUARE, 3, f=1), 15, memory=True)
    assert u.max() == pytest.approx(CENTRE, abs=1e-9)


@pytest.mark.parametrize("peer", [peers.plain_diagonalisation, peers.pyamg, peers.sparse_lu])
def test_solve_peer(timed, peer):
    u = timed(SOLVE, peer.__name__, peer(SQUARE), 15 if peer is peers.plain_diagonalisation else 1)
    ours = spec.solve(SQUARE, 3, f=1)[interior_mask([769, 769])]
    np.testing.assert_allclose(u, ours, rtol=0, atol=1e-9)


def test_solve_ngsolve(timed):
    centre = timed(SOLVE, "NGSolve, sparse Cholesky", peers.NGSolve(SQUARE).solver())
    assert centre == pytest.approx(CENTRE, abs=1e-9)


@pytest.mark.parametrize("cells", [(256, 256), (810, 810), (16,) * 3, (35,) * 3], ids=str)
def test_growth_of_assembly(timed, cells):
    run = partial(spec.assemble, spec.Mesh.uniform(cells), 3)
    op = timed(f"growth, assemble {len(cells)}D", str(cells), run, 5, memory=True)
    assert op.mass.sum() == pytest.approx(1)


@pytest.mark.parametrize("cells", [(256, 256), (810, 810), (46,) * 3, (100,) * 3], ids=str)
def test_growth_of_solve(timed, cells):
    run = partial(spec.solve, spec.Mesh.uniform(cells), 3, f=1)
    u = timed(f"growth, solve {len(cells)}D", str(cells), run, 4, memory=True)
    assert u.max() == pytest.approx(CENTRE if len(cells) == 2 else 0.0562128298, abs=1e-8)


@pytest.mark.parametrize("cells", [256, 257])
def test_a_prime_number_of_cells(timed, cells):
    run = partial(spec.solve, spec.Mesh.uniform(cells), 3, f=1)
    assert timed("solve, prime", str(cells), run, 10).max() == pytest.approx(CENTRE, abs=1e-6)


@pytest.mark.parametrize("name", ["a.mtx", "a.csv"])
def test_reading(timed, tmp_path, name):
    matrix = laplacian(100, 3) / 3
    scipy.io.mmwrite(tmp_path / "a.mtx", matrix, symmetry="general")
    *_, triplets = (tmp_path / "a.mtx").read_bytes().split(b"\n", 3)
    (tmp_path / "a.csv").write_bytes(b"row,col,value\n" + triplets.replace(b" ", b","))
    found = timed("read 10^6 rows", name, partial(value_in, tmp_path / name))
    assert not (found.tocsr() != matrix).nnz
