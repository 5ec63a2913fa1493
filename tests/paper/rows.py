"""Whole float matrices from printed stencils, to compare with the ones that users get."""

from fractions import Fraction
from functools import cache
from math import prod

import numpy as np
from hypothesis import strategies as st
from scipy import sparse

import spec
from spec.fem import reference
from spec.proof.exact.field import FIELD, surd

MOST_CELLS = 128  # along an axis
MOST_IN_ALL = 1500  # cells, so that dozens of meshes take the plain assembler about a second

widths = st.fractions(Fraction(1, 50), 50, max_denominator=50)


def squares(cells, h):
    return spec.Mesh.uniform(cells, size=[n * h for n in cells])


@st.composite
def meshes(draw, dim):
    """Equal squares of a rational width. Few cells are drawn often, as their rows are special."""
    cells = []
    for _ in range(dim):
        most = min(MOST_CELLS, MOST_IN_ALL // prod(cells))
        cells.append(draw(st.integers(1, 4) | st.integers(1, most)))
    return squares(draw(st.permutations(cells)), draw(widths))


@cache
def value(number):
    return float(FIELD.to_sympy(surd(number)))


def matrix(shape, table, boundary=0):
    """Each inner node takes the stencil for its place. A boundary row has only a diagonal."""
    period = max(map(max, table)) + 1
    nodes = np.indices(shape).reshape(len(shape), -1).T
    is_inner = ((nodes > 0) & (nodes < np.subtract(shape, 1))).all(axis=1)
    on_boundary = np.flatnonzero(~is_inner)
    terms = [(on_boundary, on_boundary, np.full(len(on_boundary), float(boundary)))]
    for place, stencil in table.items():
        rows = np.flatnonzero(is_inner & (nodes % period == place).all(axis=1))
        for offset, entry in stencil.items():
            if entry:
                columns = np.ravel_multi_index((nodes[rows] + offset).T, shape)
                terms.append((rows, columns, np.full(len(rows), value(entry))))
    rows, columns, values = map(np.concatenate, zip(*terms, strict=True))
    return sparse.csr_array((values, (rows, columns)), shape=(len(nodes), len(nodes)))


def with_boundary_rows(op):
    """The paper's L̄h: M^-1 K at the inner nodes, and the identity on the boundary."""
    inner = sparse.diags_array(op.interior / op.mass) @ op.stiffness
    return (inner + sparse.diags_array(1.0 * ~op.interior)).tocsr()


def assert_is_the_scheme(printed, mesh, degree):
    """Both assemblers give the `printed` L̄h, and `solve` inverts it."""
    assert_equal(with_boundary_rows(reference.assemble(mesh, degree)), printed)
    assert_equal(with_boundary_rows(spec.assemble(mesh, degree)), printed)
    u = np.cos(np.arange(printed.shape[0]))
    assert_equal(spec.solve(mesh, degree, f=printed @ u, g=u)[None], u[None])


def assert_equal(found, expected):
    """To 1e-12 of each row's largest entry."""
    assert found.shape == expected.shape
    found, expected = sparse.csr_array(found), sparse.csr_array(expected)
    allowed = 1e-12 * abs(expected).max(axis=1).toarray().ravel()
    errors = abs(found - expected).tocoo()
    for entry in np.flatnonzero(~(errors.data <= allowed[errors.row])):
        place = int(errors.row[entry]), int(errors.col[entry])
        raise AssertionError(f"entry {place}: printed {expected[place]}, found {found[place]}")
