"""Each step of the argument for high degrees, tried against the cell and whole meshes themselves.

docs/mathematics/high-degrees.md has the steps.
The cell's true matrix comes from its basis functions.
"""

from fractions import Fraction

import numpy as np
import pytest
from flint import arb, arb_poly, fmpq_poly
from hypothesis import example, given
from hypothesis import strategies as st
from scipy.sparse.linalg import spsolve
from scipy.special import roots_jacobi

import spec
from spec.proof.arithmetic import precision
from spec.proof.meshes import balls, corner_nodes, high_degrees
from spec.proof.meshes.corner_nodes import epsilon_of
from spec.proof.meshes.cut_off import STATEMENTS

pytestmark = pytest.mark.claim("high-degrees")
dims = st.sampled_from([2, 3])


def true_h(degree):
    """W^(-1/2) S W^(-1/2) / κ² on the nodes 1 to k. The element is on [0, 1], not on [-1, 1]."""
    _, weights, stiffness = balls.element(degree)
    roots = np.array([weight.sqrt() for weight in weights])
    scaled = np.array(stiffness) / np.multiply.outer(roots, roots)
    return scaled[1:, 1:] / (2 * degree * (degree + 1)) ** 2


def float_nodes(degree):
    """t_1 to t_(k-1)."""
    x, _ = roots_jacobi(degree - 1, 1, 1)
    return 2 * degree * (degree + 1) * (1 + x)


@given(st.integers(2, 47))
@precision()
def test_the_explicit_entries_are_those_of_the_cells_matrix(degree):
    line = high_degrees.line_of_degree(STATEMENTS[2], degree)
    explicit = high_degrees.columns(line, degree - 1)
    true = true_h(degree)[:, :-1]
    assert explicit.shape == true.shape
    assert all(error < 1e-50 for error in abs(explicit / true - 1).flat)


@given(st.integers(2, 47))
@precision()
def test_the_cells_matrix_is_above_hardys_diagonal(degree):
    t = np.array(corner_nodes.all_of(degree), dtype=float)
    assert np.linalg.eigvalsh(true_h(degree).astype(float) * np.outer(t, t)).min() > 1


@given(dims, st.integers(0, 400))
@example(2, 0)
@example(3, 0)
def test_the_range_of_a_degree_encloses_its_nodes_and_entries(dim, excess):
    statement = STATEMENTS[dim]
    degree = statement.sturm_degree + excess
    epsilon = epsilon_of(degree)
    t = float_nodes(degree)[: statement.sturm_nodes]
    true = high_degrees.CellLine(list(map(arb, t)), arb(float(epsilon)), is_whole=False)
    around = [(low, high) for low, high in statement.ranges if low <= epsilon <= high]
    for low, high in around[0], (epsilon, epsilon):
        line = high_degrees.line_of_range(statement.sturm_nodes, low, high)
        assert all(ball.overlaps(arb(x, 1e-9 * x)) for ball, x in zip(line.t, t, strict=True))
        entries = (high_degrees.columns(each, statement.support).flat for each in (line, true))
        assert all(ball.overlaps(x * arb(1, 1e-9)) for ball, x in zip(*entries, strict=True))


@given(st.integers(2, 400))
def test_no_node_is_below_four_times_the_square_of_its_number(degree):
    assert (float_nodes(degree) > 4 * np.arange(1, degree) ** 2).all()


@given(st.integers(16, 64), st.integers(1, 7))
@example(16, 7)
@precision()
def test_the_enclosed_size_of_the_legendre_polynomial_gives_the_weight(degree, i):
    x = 2 * balls.rule(degree)[0][i] - 1
    true = abs(arb_poly(fmpq_poly.legendre_p(degree))(x))
    t = corner_nodes.first(7, epsilon_of(degree), epsilon_of(degree))[i - 1]
    assert corner_nodes.legendre_size(degree, t).contains(true)


@st.composite
def meshes(draw, dim, most_cells):
    """With a square or a cube in the first corner, and any other cells."""
    side = draw(st.sampled_from([Fraction(1, 50), 1, 7]))
    others = st.lists(st.sampled_from([Fraction(1, 9), 1, 30]), max_size=most_cells - 1)
    return spec.Mesh([side * np.cumsum([0, 1, *draw(others)]) for _ in range(dim)])


def witness_of(mesh, degree, **options):
    """From the theorem, even where the matrix is so small that a verdict would invert it."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("spec.questions.routes.QUICK", 0)
        verdict = spec.monotonicity(mesh, degree, **{"boundary_data": False} | options)
    assert verdict.method == "high degree"
    assert verdict.witness.value + verdict.witness.error < 0
    return verdict.witness


@given(st.data(), dims)
def test_the_enclosed_entry_is_that_of_a_float_solve(data, dim):
    degree = data.draw(st.integers(STATEMENTS[dim].least_degree, {2: 90, 3: 20}[dim]))
    mesh = data.draw(meshes(dim, most_cells=3))
    witness = witness_of(mesh, degree, a=3)
    op = spec.assemble(mesh, degree)
    load = np.arange(len(op.mass)) == witness.column
    true = spec.solve(mesh, degree, f=load / op.mass, a=3)[witness.row]
    assert abs(true - witness.value) <= witness.error
    places = op.points[[witness.row, witness.column]]
    np.testing.assert_allclose([witness.node, witness.source], places, rtol=1e-11)


@given(meshes(dim=2, most_cells=2), st.integers(16, 19), st.integers(0, 99))
def test_the_other_cells_and_the_far_faces_do_not_matter(mesh, degree, seed):
    a = 10.0 ** np.random.default_rng(seed).integers(-3, 4, mesh.cells)
    witness = witness_of(mesh, degree, a=a, boundary=[("dirichlet", "neumann")] * 2)
    op = spec.assemble(mesh, degree, a=a)
    free = np.flatnonzero((op.points > 0).all(axis=1))
    response = spsolve(op.stiffness[free][:, free].tocsc(), 1.0 * (free == witness.column))
    assert abs(response[free == witness.row] - witness.value) <= witness.error
