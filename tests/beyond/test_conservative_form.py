"""The bounds for a drift b·∇u hold for ∇·(vu) too, with zero Dirichlet data or with no flux."""

from fractions import Fraction
from itertools import product

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from spec.proof.exact import mmatrix
from spec.proof.exact.field import Matrix, surd

from . import fields, members
from .galerkin import Galerkin, nowhere, on_nodes
from .members import FACES, F, P

claim = pytest.mark.claim


def is_the_transpose(grid, first, second):
    transposed = {(j, i): value for (i, j), value in second.items()}
    return on_nodes(first, grid.nodes) == on_nodes(transposed, grid.nodes)


@claim("conservative-drifts")
@pytest.mark.parametrize("degree", [2, 3])
def test_on_a_cell_its_matrix_is_the_transpose_of_that_for_the_opposite_drift(degree):
    """Both are linear in the values of a and v. A mesh's matrix sums such lines of cells."""
    cell = Galerkin(degree, [(F, F)], cells=(1,))
    for one in cell.nodes:

        def unit(*at, one=one):
            return int(at[-1] == one)

        assert is_the_transpose(cell, cell.form(a=unit), cell.form(a=unit))
        with_minus_v = cell.form(a=nowhere, b=lambda *at: -unit(*at))
        assert is_the_transpose(cell, cell.form(a=nowhere, v=unit), with_minus_v)


def drawn_form(grid, contrast, random):
    value = members.drawn(fields.family(grid.degree, contrast), random)
    return grid.form(
        a=lambda node: value(0, node),
        v=lambda axis, node: value(1 + axis, node),
        sigma=lambda _: fields.REACTION[grid.degree],
    )


@claim("transposed-form")
@pytest.mark.parametrize(("degree", "contrast"), fields.FOR_ANY_FACES.items())
@settings(max_examples=settings().max_examples // 8)
@given(faces=st.tuples(*[st.sampled_from(FACES)] * 2), random=st.randoms(use_true_random=True))
def test_a_drawn_member_is_monotone_on_its_unknowns(degree, contrast, faces, random):
    grid = Galerkin(degree, faces, cells=(2, 1))
    assert mmatrix.is_monotone(on_nodes(drawn_form(grid, contrast, random), grid.unknowns))


@claim("transposed-form")
@pytest.mark.parametrize("faces", list(product([(F, F), (P, P)], repeat=2)), ids=str)
@settings(max_examples=settings().max_examples // 8)
@given(random=st.randoms(use_true_random=True))
def test_with_no_dirichlet_face_a_step_keeps_the_mass(faces, random):
    grid = Galerkin(2, faces, cells=(2, 1))
    a, weights = grid.over_the_mass(drawn_form(grid, "1.17", random)), grid.mass()
    mass = Matrix.of([[weights[node] for node in grid.nodes]])
    old = [random.randint(0, 9) for _ in grid.nodes]
    new = a.inverse() @ Matrix.of([fields.REACTION[2] * u] for u in old)
    assert mass @ new == mass @ Matrix.of([u] for u in old)


# By the degree: |v| on cells of width 2. Along each axis: its usual sign, and the other nodes.
FAILING = {
    2: ("0.63", [(-1, [(2, 4), (3, 2), (4, 1), (4, 2)]), (-1, [(2, 4), (4, 2)])]),
    3: (
        "0.82",
        [(1, [(2, 4), (2, 5), (2, 6), (3, 5), (3, 6), (6, 5), (6, 6)]), (-1, [(6, 5), (6, 6)])],
    ),
}


@claim("conservative-counterexamples")
@pytest.mark.parametrize("degree", FAILING)
def test_with_a_faster_drift_a_member_fails(degree):
    size, signs = FAILING[degree]

    def v(axis, node):
        usual, others = signs[axis]
        return Fraction(size) * (-usual if node in others else usual)

    grid = Galerkin(degree, [(F, F)] * 2, cells=(2, 2))
    form = grid.form(v=v, sigma=lambda _: fields.REACTION[degree])
    assert on_nodes(form, grid.nodes).inverse().signs().min() == -1


def test_the_checkers_of_this_file_reject_false_inputs():
    """The two forms differ, and so do the signs of the drift."""
    cell = Galerkin(2, [(F, F)], cells=(1,))
    with_v, with_b = (cell.form(**{name: lambda *_: surd(1)}) for name in "vb")
    assert not is_the_transpose(cell, with_v, with_v)
    assert not is_the_transpose(cell, with_v, with_b)
