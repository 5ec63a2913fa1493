"""`solve` is accurate at every node, or raises. Every solution here is known without a solver."""

from fractions import Fraction
from itertools import accumulate

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import spec
from spec import Mesh
from spec.fast import refinement, variable_solver
from spec.fast.equations import Equations
from spec.fem import nodes

from ...strategies import spaces

ACCURACY = 1e-9
SLIVER = np.union1d(np.linspace(0, 1, 11), [0.3])  # which has 0.30000000000000004 too


def island(cells, dim, contrast):
    a = np.ones([cells] * dim)
    a[(slice(cells // 3, 2 * cells // 3),) * dim] = contrast
    return a


def bell(rate):
    return lambda *x: np.exp(-rate * sum(t * t for t in x))


def error(mesh, degree, u, a, *, iterates=False):
    """The largest, for the solution u with no source; or None, if `solve` gives up."""
    with pytest.MonkeyPatch.context() as patch:
        if iterates:
            patch.setitem(variable_solver.SPARSE_LU_NODES, mesh.dim, 0)
        try:
            return abs(spec.solve(mesh, degree, g=u, a=a) - u).max()
        except RuntimeError as refusal:
            if "too ill-conditioned for floats" not in str(refusal):
                raise
            return None


@pytest.mark.parametrize("iterates", [False, True])
@pytest.mark.parametrize("a", [bell(35), island(12, 2, 1e9), island(12, 2, 1e-30)])
def test_a_constant_is_found_whatever_the_size_of_a(a, iterates):
    assert error(Mesh.uniform(12), 3, 1, a, iterates=iterates) < ACCURACY


@pytest.mark.deep
@pytest.mark.parametrize(
    ("mesh", "a"),
    [
        (Mesh.uniform(67), bell(35)),
        (Mesh.uniform(12, 3), bell(25)),
        (Mesh.uniform(72), island(72, 2, 1e9)),
        (Mesh.uniform(10**6, 1), lambda x: 1 + x),
    ],
)
def test_so_it_is_on_a_large_mesh(mesh, a):
    assert error(mesh, 3, 1, a) < ACCURACY


@pytest.mark.parametrize("iterates", [False, True])
@pytest.mark.parametrize("contrast", [1e15, 1e30, 1e200])
@pytest.mark.parametrize("dim", [1, 2])
def test_an_island_past_the_digits_of_floats_is_never_answered_wrongly(dim, contrast, iterates):
    found = error(Mesh.uniform(3, dim), 3, 1, island(3, dim, contrast), iterates=iterates)
    assert found is None or found < ACCURACY


def test_the_error_names_the_contrast():
    with pytest.raises(RuntimeError, match=r"a varies by a factor of 1\.0e\+30"):
        spec.solve(Mesh.uniform(3, 1), 3, g=1, a=[1, 1e30, 1])
    with pytest.raises(ValueError, match="the ratio of the values of a is out of the range"):
        spec.solve(Mesh.uniform(3, 1), 3, g=1, a=[1e-200, 1e200, 1])


@pytest.mark.parametrize("a", [1, lambda x, *_: 1 + x], ids=["constant", "varying"])
@pytest.mark.parametrize("breaks", [SLIVER, [0, 1, 2, 3, 3 + Fraction(1, 10**40), 4]])
@pytest.mark.parametrize("before", [[], [[0, 1, 2, 3, 4, 5]]], ids=["1D", "2D"])
def test_the_error_names_the_sliver(before, breaks, a):
    with pytest.raises(RuntimeError, match=f"cell 3 of axis {len(before)} is a sliver"):
        spec.solve(Mesh([*before, breaks]), 3, g=1, a=a)


decades = st.sampled_from([2, 6, 10, 14, 18, 40])


@st.composite
def widths(draw, most):
    """Of the cells of an axis, some of which are slivers."""
    exponents = st.just(0) | st.integers(0, draw(decades))
    return [Fraction(1, 10**n) for n in draw(st.lists(exponents, min_size=2, max_size=most))]


@given(st.data(), st.integers(1, 3), st.integers(1, 3), st.booleans())
def test_drawn_layers_and_slivers(data, dim, degree, iterates):
    """With a constant flux across the layers, u is linear in each cell."""
    axes = [data.draw(widths(most=9 // dim)) for _ in range(dim)]
    exponents = st.integers(0, data.draw(decades))
    layers = [10 ** data.draw(exponents) for _ in axes[-1]]
    resistance = list(accumulate((h / a for h, a in zip(axes[-1], layers, strict=True)), initial=0))
    at_knots = [float(r / resistance[-1]) for r in resistance]
    in_cells = spec.assemble(Mesh([range(len(at_knots))]), degree).points[:, 0]
    mesh = Mesh([accumulate(along, initial=0) for along in axes])
    line = np.interp(in_cells, range(len(at_knots)), at_knots)
    u = np.broadcast_to(line, [degree * n + 1 for n in mesh.cells]).ravel()
    a = np.broadcast_to(np.array(layers, dtype=float), mesh.cells)
    found = error(mesh, degree, u, a, iterates=iterates)
    is_mild = max(layers) <= 1e6 and min(map(min, axes)) >= 1e-2
    assert not is_mild if found is None else found < ACCURACY


@given(spaces(), decades, st.randoms(), st.booleans(), st.booleans())
def test_drawn_islands(space, spread, random, by_cell, iterates):
    mesh, degree = space
    shape = mesh.cells if by_cell else [degree * n + 1 for n in mesh.cells]
    share = np.random.default_rng(random.getrandbits(32)).random(shape)
    a = 10.0 ** (spread * random.choice([share, share < 0.3, share < 0.8]))
    found = error(mesh, degree, 1, a, iterates=iterates)
    lacks_its_last_resort = iterates and not by_cell  # jumps within a cell may need LU
    is_mild = spread <= (2 if lacks_its_last_resort else 6)
    assert not is_mild if found is None else found < ACCURACY


@pytest.mark.parametrize("c", [lambda c: c, lambda c: lambda *x: c + 0 * x[0]])
@pytest.mark.parametrize("dim", [1, 2])
def test_a_reaction_that_cancels_most_digits_is_refused(dim, c):
    """The one unknown has the eigenvalue 8 for each axis, and so the value 1 / gap."""
    mesh = Mesh.uniform(1, dim)
    assert spec.solve(mesh, 2, 1, c=c(2.0**-10 - 8 * dim)).max() == pytest.approx(2**10, ACCURACY)
    with pytest.raises(RuntimeError, match="close to minus an eigenvalue"):
        spec.solve(mesh, 2, 1, c=c(2.0**-30 - 8 * dim))


def test_so_is_one_that_cancels_an_eigenvalue_whose_mode_the_data_leave_out():
    """The eigenvalues are 4, 6, 6 and 8, and only the first has a symmetric mode."""
    with pytest.raises(RuntimeError, match="close to minus an eigenvalue"):
        spec.solve(Mesh.uniform([3, 3, 2], size=[3, 3, 2]), 1, g=1, c=-6 - 3e-10)


def test_a_source_whose_round_off_decides_the_solution_is_refused():
    """The two loads in the island cancel, but for their last digit."""
    with pytest.raises(RuntimeError, match="too ill-conditioned"):
        spec.solve(Mesh.uniform(3, 1), 1, f=[0, 1e10, -1e10, 0], a=[1, 1e10, 1])


def test_an_inverse_that_is_blind_to_the_error_is_found_out():
    equations = Equations(Mesh.uniform(3, 1), 1, np.array([1, 1e20, 1]), np.array(0.0))
    with pytest.raises(RuntimeError, match="did not converge"):
        refinement.fill(equations, lambda r, _: 1e-40 * r, np.zeros(2), np.ones(4))


@pytest.mark.parametrize("failure", [MemoryError(), RuntimeError("SUPERLU_MALLOC fails")])
def test_a_lack_of_memory_is_not_called_singular(failure, monkeypatch):
    def fail(*_, **__):
        raise failure

    monkeypatch.setattr(variable_solver, "splu", fail)
    with pytest.raises(ValueError, match="too little memory"):
        spec.solve(Mesh.uniform(2), 2, f=1, a=bell(1))


@pytest.mark.deep
def test_a_very_high_degree_keeps_its_digits():
    mesh = Mesh.uniform(1)
    u = 1 + nodes.grid(mesh, 400)[0].ravel() ** 2
    assert abs(spec.solve(mesh, 400, f=-2, g=u) - u).max() < 1e-12


def test_a_preconditioner_that_overstates_one_node_does_not_hide_another():
    rows = "1000100100 0101010001 0010111100 1000000100 0001100010 0011010001 0010010000"
    a = 1e20 ** np.array([list(map(int, row)) for row in rows.split()])
    found = error(Mesh([[0, 1, 2], [0, 0.004, 1.004, 2.004]]), 3, 1, a, iterates=True)
    assert found is None or found < ACCURACY
