"""The fast assembler against the plain one, and the operator in balls against both."""

import tracemalloc
from fractions import Fraction
from itertools import product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import sparse

import spec
from spec.fast import assembly
from spec.fem import reference
from spec.proof.arithmetic import midpoints
from spec.proof.meshes import balls

from ...strategies import spaces

fields = st.sampled_from([1, 2.5, lambda x, *rest: 2 + np.sin(x + 2 * sum(rest))])


def assert_matches_the_reference(mesh, degree, a=1, c=0):
    fast, plain = (module.assemble(mesh, degree, a, c) for module in (assembly, reference))
    k = fast.stiffness
    assert abs(k - plain.stiffness).max() <= 1e-11 * abs(plain.stiffness).max()
    np.testing.assert_allclose(fast.mass, plain.mass, rtol=1e-13)
    k.check_format(full_check=True)
    assert sparse.csr_array((k.data, k.indices, k.indptr)).has_canonical_format
    assert k.data.all()


@given(spaces(), fields, st.just(0) | fields)
def test_drawn_meshes_and_coefficients(space, a, c):
    assert_matches_the_reference(*space, a, c)


@pytest.mark.parametrize("dim", [1, 2, 3])
def test_one_two_and_three_equal_cells_along_each_axis(dim):
    for cells in product([1, 2, 3], repeat=dim):
        assert_matches_the_reference(spec.Mesh.uniform(cells, size=[1, 2, 3][:dim]), 2, c=1)


@pytest.mark.parametrize("dim", [1, 2, 3])
@pytest.mark.parametrize("degree", [1, 2, 3, 4])
def test_slabs_of_unequal_cells_are_exactly_symmetric(dim, degree):
    mesh = spec.Mesh([[0, 0.1, 0.7, 0.9, 2.3], [0, 1, 3], [-1, 0.3]][:dim])
    assert_matches_the_reference(mesh, degree, a=0.3, c=-1.7)
    for a in (0.3, lambda x, *_: 2 + np.sin(x)):
        stiffness = spec.assemble(mesh, degree, a, c=-1.7).stiffness
        assert (stiffness != stiffness.T).nnz == 0


def test_a_diagonal_that_c_cancels_is_not_stored():
    stiffness = spec.assemble(spec.Mesh([[0, 1, 2, 3]]), degree=1, c=-2).stiffness
    assert stiffness.data.tolist() == [-1] * 6


@pytest.mark.parametrize("a", [1, lambda x: 1 + x], ids=["constant", "varying"])
def test_the_memory_for_one_cell_grows_with_the_square_of_the_degree(a):
    mesh = spec.Mesh.uniform(1, dim=1)
    spec.assemble(mesh, 100)  # which finds the rule
    tracemalloc.start()
    op = spec.assemble(mesh, 100, a)
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert peak < 10 * op.stiffness.data.nbytes


def test_graded_assembly_needs_little_more_memory_than_its_result():
    mesh = spec.Mesh([np.linspace(0, 1, 17) ** 2] * 3)
    tracemalloc.start()
    op = spec.assemble(mesh, 3)
    kept, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert op.stiffness.data.nbytes < kept
    assert peak < 1.25 * kept


@given(spaces(degrees=[1, 2, 3]))
def test_the_operator_in_balls(space):
    mesh, degree = space
    lines = [balls.line(degree, [*map(Fraction, axis.widths)]) for axis in mesh.axes]
    exact, op = balls.tensor(lines, Fraction(3)), spec.assemble(mesh, degree, c=3)
    assert abs(midpoints(exact.rows) - op.stiffness).max() <= 1e-11 * op.stiffness.max()
    np.testing.assert_allclose(np.array(exact.mass, dtype=float), op.mass, rtol=1e-13)


def test_points_run_fastest_along_the_last_axis():
    op = spec.assemble(spec.Mesh([[0, 1, 3], [0, 2, 4]]), degree=1)
    assert op.points.tolist() == [[x, y] for x in (0, 1, 3) for y in (0, 2, 4)]
    assert np.flatnonzero(op.interior).tolist() == [4]


def test_both_widths_give_the_same_matrix(monkeypatch):
    mesh, asked = spec.Mesh.uniform(5), []
    narrow = spec.assemble(mesh, 3).stiffness
    monkeypatch.setattr(sparse, "get_index_dtype", lambda maxval: asked.append(maxval) or np.int64)
    wide = spec.assemble(mesh, 3).stiffness
    assert asked == [narrow.nnz]
    assert (narrow.indices.dtype, wide.indices.dtype, wide.indptr.dtype) == ("i4", "i8", "i8")
    assert (narrow != wide).nnz == 0
