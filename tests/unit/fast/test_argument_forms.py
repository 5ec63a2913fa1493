"""`assemble` and `solve` on every form and sign of every argument, and on every code path.

The plain assembler shares its sampling of fields with the fast one, so it is given none here:
the expected matrix is built from nodal values that this file computes itself.
"""

from functools import reduce
from itertools import product

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import sparse

import spec
from spec.fast import variable_solver
from spec.fem import reference

FORMS = ["constant", "function", "flat array", "grid array", "Fortran-ordered grid", "list"]
PATHS = {  # cells, and whether they are equal
    "1D": [((1,), True), ((5,), True), ((4,), False)],
    "2D": [((2, 3), True), ((4, 3), True), ((2, 7), True), ((5, 2), False), ((3, 2), False)],
    "3D": [((3, 2, 2), True), ((1, 5, 2), True), ((2, 3, 2), False)],
}


def mesh_of(cells, equal):
    steps = [
        np.full(n, 0.3 + d / 10) if equal else 0.3 + np.arange(n) / 7 for d, n in enumerate(cells)
    ]
    return spec.Mesh([np.cumsum([d - 0.4, *h]) for d, h in enumerate(steps)])


def field(form, mean, swing, op, shape):
    """The argument, and its value at each node. No exchange of axes leaves it the same."""

    def function(*x):
        return mean + swing * np.sin(1 + sum((2 * d + 3) * t for d, t in enumerate(x)))

    values = function(*op.points.T)
    if form == "constant":
        return mean, np.full(len(values), float(mean))
    grid = values.reshape(shape)
    forms = function, values, grid, np.asfortranarray(grid), values.tolist()
    return forms[FORMS.index(form) - 1], values


def plain_stiffness(mesh, degree, a, c, mass):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(reference, "coefficients", lambda *_: (a.reshape(shape), np.array(0.0)))
        shape = [degree * n + 1 for n in mesh.cells]
        return reference.assemble(mesh, degree).stiffness.toarray() + np.diag(c * mass)


def assert_agrees(cells, equal, degree, fields, shift, iterate):
    mesh, shape = mesh_of(cells, equal), [degree * n + 1 for n in cells]
    plain = reference.assemble(mesh, degree)
    given, values = zip(*(field(*drawn, plain, shape) for drawn in fields), strict=True)
    (a, c, f, g), inside = values, plain.interior
    k = plain_stiffness(mesh, degree, a, c, plain.mass)
    op = spec.assemble(mesh, degree, *given[:2])
    np.testing.assert_allclose(op.stiffness.toarray(), k, rtol=0, atol=1e-12 * abs(k).max())
    np.testing.assert_allclose(op.mass, plain.mass, rtol=1e-13)
    k += np.diag(shift * plain.mass)
    k[~inside] = np.eye(len(k))[~inside]
    expected = np.linalg.solve(k, np.where(inside, plain.mass * f, g))
    with pytest.MonkeyPatch.context() as patch:
        if iterate:
            patch.setitem(variable_solver.SPARSE_LU_NODES, mesh.dim, 0)
        u = spec.solve(mesh, degree, *given[2:], *given[:2], shift)
    np.testing.assert_allclose(u, expected, rtol=0, atol=1e-10 * abs(expected).max())


def fields(means, swings):
    return st.tuples(st.sampled_from(FORMS), st.sampled_from(means), st.sampled_from(swings))


@pytest.mark.parametrize("dim", PATHS)
@settings(max_examples=settings().max_examples // 2)
@given(
    data=st.data(),
    drawn=st.tuples(
        fields([1, 0.7, 4], [0.1, 0.5]),
        fields([0, -0.1, 9], [0.1, -0.05]),
        *[fields([0, -3, 2], [1, 5])] * 2,
    ),
    shift=st.sampled_from([0, -0.03, 40]),
    iterate=st.booleans(),
)
def test_drawn_arguments(dim, data, drawn, shift, iterate):
    cells, equal = data.draw(st.sampled_from(PATHS[dim]))
    assert_agrees(cells, equal, data.draw(st.integers(1, 5 - len(cells))), drawn, shift, iterate)


@pytest.mark.parametrize(
    ("cells", "equal"), [path for dim in PATHS for path in PATHS[dim]], ids=str
)
def test_each_path_with_each_kind_and_sign_of_coefficient(cells, equal):
    """Draws could miss a combination, so these are all tried. The forms of arrays take turns."""
    for turn, (a, c, sign) in enumerate(product([0, 1], [0, 1], [1, -1])):
        form = [FORMS[1 + (turn + i) % 5] for i in range(4)]
        drawn = [
            (form[0] if a else "constant", 2, 0.5),
            (form[1] if c else "constant", 0.3 * sign, 0.4),
            (form[2] if turn % 3 else "constant", -sign, 3),
            (form[3] if turn % 3 != 1 else "constant", sign, 2),
        ]
        assert_agrees(cells, equal, 2, drawn, 0.1 * sign, iterate=(turn + len(cells)) % 3 == 0)


@pytest.mark.deep
@pytest.mark.parametrize(
    ("cells", "equal"),
    [(cells, equal) for cells in [(40_000,), (131, 96), (17, 16, 16)] for equal in (True, False)],
    ids=str,
)
def test_a_large_mesh_by_its_structure(cells, equal):
    """Over 100,000 nodes: a Kronecker sum of lines, linear in a and c, and exact for cubics."""
    breaks = [np.cumsum(np.resize([1] if equal else [1, 1.5], n + 1)) / 64 for n in cells]
    mesh, masses, lines = spec.Mesh(breaks), [], []
    unit = reference.assemble(spec.Mesh([[0, 1]]), 3)
    for h in map(np.diff, breaks):
        nodes = (3 * np.arange(len(h))[:, None] + np.arange(4)).ravel()
        join = sparse.eye_array(nodes[-1] + 1, format="csr")[nodes]
        lines.append(join.T @ sparse.kron(sparse.diags_array(1 / h), unit.stiffness) @ join)
        masses.append(sparse.diags_array(join.T @ np.kron(h, unit.mass)))
    mass = reduce(sparse.kron, masses).tocsr()
    k = sum(reduce(sparse.kron, [*masses[:d], s, *masses[d + 1 :]]) for d, s in enumerate(lines))
    points = spec.assemble(mesh, 3).points
    u = (points / points.max()).sum(axis=1) ** 3
    laplacian = 6 * mesh.dim * np.cbrt(u) / points.max() ** 2
    for a, c in ((1 / 3, -1e-6), (np.full(len(u), 1 / 3), 1 / 7 + u)):
        op, expected = spec.assemble(mesh, 3, a, c), k / 3 + mass * c
        assert abs(op.stiffness - expected).max() < 1e-13 * expected.max()
        np.testing.assert_allclose(op.mass, mass.diagonal(), rtol=1e-14)
        found = spec.solve(mesh, 3, c * u - laplacian / 3, u, a, c)
        assert len(u) > 10**5
        assert abs(found - u).max() < 1e-9 * u.max()
