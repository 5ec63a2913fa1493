"""The speed comparison, which `tox -e bench` runs. Results are asserted; times never are."""

import subprocess
import sys
from functools import partial

import numpy as np
import pytest
import scipy.io

import spec
from spec import stencils
from spec.conformance import checks
from spec.conformance.cases import Case
from spec.conformance.expected import Expected
from spec.conformance.matching import match
from spec.fem.nodes import interior_mask
from spec.referee import check_proof

from ..beyond.differences import D2, D4, scheme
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


@pytest.fixture(scope="module", params=[1, 3], ids=["short numbers", "long numbers"])
def exported(request, tmp_path_factory):
    """A matrix of 7 million entries, and a folder that has it as a.mtx and as a.csv."""
    matrix = laplacian(100, 3) / request.param
    folder = tmp_path_factory.mktemp("exported")
    scipy.io.mmwrite(folder / "a.mtx", matrix, symmetry="general")
    *_, triplets = (folder / "a.mtx").read_bytes().split(b"\n", 3)
    (folder / "a.csv").write_bytes(b"row,col,value\n" + triplets.replace(b" ", b","))
    return matrix, folder


@pytest.mark.parametrize("name", ["scipy.io.mmread", "a.mtx", "a.csv"])
def test_reading(timed, exported, name):
    """scipy takes a thread for each core, so run this on one."""
    matrix, folder = exported
    size = (folder / "a.mtx").stat().st_size
    by_scipy = partial(scipy.io.mmread, folder / "a.mtx", spmatrix=False)
    read = partial(value_in, folder / name) if name.startswith("a.") else by_scipy
    found = timed(f"read 7 million entries, {size // 10**6} MB", name, read, rounds=3)
    assert not (found.tocsr() != matrix).nnz


@pytest.mark.parametrize("period", [50, 200, 500])
def test_a_long_period(timed, period):
    table = {(place,): stencils.picture("-1 [2] -1") for place in range(period)}
    decide = partial(stencils.decide, stencils.Operator("H", period, table))
    assert timed("decide, by period", str(period), decide, rounds=2).order == 2


@pytest.fixture(scope="module")
def saved_proof(tmp_path_factory):
    path = tmp_path_factory.mktemp("saved") / "bramble-hubbard.proof"
    stencils.decide(scheme(D2, D4, dim=3)).save(path)
    return path


@pytest.mark.parametrize("name", ["recheck", "check_proof.py"])
def test_checking_a_saved_proof(timed, saved_proof, name):
    words = ["-m", "spec", "recheck"] if name == "recheck" else [check_proof.__file__]
    run = partial(subprocess.check_output, [sys.executable, *words, saved_proof])
    said = b" ".join(timed("3D Bramble-Hubbard", name, run, rounds=2).split())
    assert b"on every grid with 3 or more cells" in said
