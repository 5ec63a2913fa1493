"""`a` and `c` with one value for each cell, in every function that takes them."""

from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given, reject
from hypothesis import strategies as st
from scipy import sparse

import spec
from spec import Mesh
from spec.basics.faces import mesh_faces
from spec.fast import variable_solver
from spec.fem import reference
from spec.proof.meshes.question import MeshQuestion

from ...dense import FACES, float_step
from ...strategies import spaces
from ..proof.matrix.test_rounding_allowances import used_share

randoms = st.integers(0, 10**6).map(np.random.default_rng)


def fields(mesh, degree, random):
    """One of a and c is by cell. The other is by cell, by node or constant."""
    nodes = [degree * n + 1 for n in mesh.cells]
    shapes = [mesh.cells, [mesh.cells, nodes, ()][random.integers(3)]]
    return [10 ** random.uniform(-3, 3, shapes[i]) for i in random.permutation(2)]


def test_two_cells_written_out():
    for assemble in spec.assemble, reference.assemble:
        found = assemble(Mesh([[0, 1, 3]]), 1, a=[1, 6], c=[2, 10]).stiffness.toarray()
        np.testing.assert_allclose(found, [[2, -1, 0], [-1, 15, -3], [0, -3, 13]], rtol=1e-14)


@given(spaces(), randoms)
def test_both_assemblers_and_the_enclosure_agree(space, random):
    a, c = fields(*space, random)
    plain = reference.assemble(*space, a, c).stiffness
    a_or_fraction, c_or_fraction = (x if np.ndim(x) else Fraction(float(x)) for x in (a, c))
    faces = mesh_faces("neumann", space[0].dim)
    question = MeshQuestion(*space, Fraction(0), faces, a_or_fraction, c_or_fraction)
    scaling = sparse.diags_array(1 / abs(plain).sum(axis=1))
    for other in spec.assemble(*space, a, c).stiffness, question.matrices[0].mid:
        assert abs(scaling @ (other - plain)).max() < 1e-13


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("boundary", ["neumann", "periodic"])
def test_the_radii_cover_the_true_entries(boundary, seed):
    """The values of c cancel at the nodes."""
    random = np.random.default_rng(seed)
    mesh = Mesh(
        np.cumsum([Fraction(int(n), 997) for n in random.integers(997, 999, 3)]) for _ in "xyz"
    )
    a = np.array([Fraction(int(n), 7) for n in random.integers(1, 99, 8)]).reshape(2, 2, 2)
    c = 1e9 * random.choice([-1, 1], (2, 2, 2))
    stiffness, _ = MeshQuestion(mesh, 2, Fraction(0), mesh_faces(boundary, 3), a, c).matrices
    assert 0 < used_share(stiffness) <= 1


def layered(cells, degree, dim, a):
    """The mesh, a by cell, and the solution with a constant flux from 0 to 1 across the layers."""
    mesh = Mesh.uniform(cells, dim)
    resistance = np.append(0, np.cumsum(1 / a))
    x = spec.assemble(mesh, degree).points[:, -1]
    return (
        mesh,
        np.broadcast_to(a, mesh.cells),
        np.interp(x, mesh.breaks[-1], resistance / resistance[-1]),
    )


@pytest.mark.parametrize("iterates", [False, True])
@pytest.mark.parametrize("contrast", [5, 1e6])
@pytest.mark.parametrize(("cells", "degree", "dim"), [(12, 3, 2), (9, 1, 2), (5, 2, 3), (7, 4, 1)])
def test_solve_is_exact_for_layers(cells, degree, dim, contrast, iterates, monkeypatch):
    if iterates:
        monkeypatch.setitem(variable_solver.SPARSE_LU_NODES, dim, 0)
    mesh, a, exact = layered(cells, degree, dim, contrast ** (np.arange(cells) % 3 / 2))
    found = spec.solve(mesh, degree, g=exact, a=a)
    assert abs(found - exact).max() < 1e-12 + 1e-14 * contrast  # round-off, times the condition


@pytest.mark.deep
@pytest.mark.parametrize("thickness", [1, 128])
def test_a_contrast_of_a_million_on_256_cells_a_side(thickness):
    mesh, a, exact = layered(256, 3, 2, 1e6 ** (np.arange(256) // thickness % 2))
    assert abs(spec.solve(mesh, 3, g=exact, a=a) - exact).max() < 1e-9


@given(spaces(), randoms, st.booleans())
def test_solve_inverts_the_plain_matrix(space, random, iterates):
    a, c = fields(*space, random)
    op = reference.assemble(*space, a, c + 2)
    u = random.random(len(op.mass))
    load = op.stiffness @ u
    with pytest.MonkeyPatch.context() as patch:
        if iterates and np.shape(a) == space[0].cells:
            patch.setitem(variable_solver.SPARSE_LU_NODES, space[0].dim, 0)
        try:
            found = spec.solve(*space, f=load / op.mass, g=u, a=a, c=c, shift=2)
        except RuntimeError:
            assert np.max(a) > 1e4 * np.min(a)  # then the round-off in this rough load may count
            reject()
    assert abs(op.stiffness @ found - load).max() <= 1e-10 * abs(op.stiffness).max()


@given(spaces(dims=(1, 2), degrees=(1, 2, 3)), randoms)
def test_a_verdict_agrees_with_a_dense_solve(space, random):
    mesh, degree = space
    a = 10.0 ** random.integers(0, 3, mesh.cells)
    c = random.choice([0.1, 9, 99], mesh.cells) / mesh.axes[0].widths[0] ** 2
    faces = [FACES[i] for i in random.integers(len(FACES), size=mesh.dim)]
    verdict = spec.monotonicity(mesh, degree, 0, faces, a=a, c=c, boundary_data=True)
    step = np.linalg.solve(*float_step(mesh, degree, 0, faces, a, c, boundary_data=True))
    assert step.min() >= -1e-12 * step.max() if verdict else step.min() < 0
    assert verdict.is_decided


def test_a_theorem_covers_jumps_at_any_size():
    mesh = Mesh.uniform(1000)
    a = 1e9 ** (np.indices(mesh.cells).sum(axis=0) % 2)
    verdict = spec.monotonicity(mesh, 3, 1e7, "neumann", a=a, c=1e7 * a)
    assert (verdict.theorem, verdict.m_matrix) == ("2d-q3-cell-shift", False)
    assert "a and c constant on each cell" in verdict.assumes
    assert "sampled" not in verdict.assumes


def test_a_graded_mesh_in_3d():
    mesh = Mesh([np.cumsum(np.resize([1, 1.17], 99))] * 3)
    assert spec.monotonicity(mesh, 2, boundary_data=True).theorem == "3d-q2-cell-aspect"


@pytest.mark.parametrize(
    ("options", "name"),
    [
        ({"a": np.full((4, 4), 7)}, "2d-q3"),
        ({"c": np.arange(16).reshape(4, 4)}, "2d-q3-shift-data"),
        ({"a": 1 + np.eye(4) / 99}, "2d-q3-cell-aspect"),  # those for a contrast take nodal values
    ],
)
def test_an_older_theorem_keeps_the_cases_that_it_covers(options, name):
    assert spec.monotonicity(Mesh.uniform(4), 3, **options).theorem == name


def test_a_no_names_the_jump():
    verdict = spec.monotonicity(Mesh.uniform(2, size=[1, 4]), 3, a=[[1, 1], [1, 50]])
    assert "a has a local contrast of about 50" in str(verdict)


@pytest.mark.parametrize("call", [spec.assemble, reference.assemble, spec.solve, spec.monotonicity])
def test_bad_values_by_cell(call):
    mesh = Mesh.uniform([2, 3])
    with pytest.raises(
        ValueError, match=r"shape \(3, 2\), not one value per node.* cell, \(2, 3\)"
    ):
        call(mesh, 2, a=np.ones((3, 2)))
    with pytest.raises(ValueError, match="a must be positive"):
        call(mesh, 2, a=np.eye(2, 3))
    with pytest.raises(ValueError, match="c must be finite"):
        call(mesh, 2, c=np.full((2, 3), np.nan))


def test_a_source_has_no_values_by_cell():
    with pytest.raises(ValueError, match="not one value per node"):
        spec.solve(Mesh.uniform(2), 2, f=np.ones((2, 2)))
