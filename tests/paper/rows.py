"""Whole float matrices from printed stencils, to compare with the ones that users get."""

from fractions import Fraction
from functools import cache
from itertools import product

import numpy as np
from hypothesis import strategies as st

import spec
from spec.proof.exact.field import FIELD, surd

widths = st.fractions(Fraction(1, 50), 50, max_denominator=50)


def meshes(dim):
    """Equal squares of a rational width, one to four of them along each axis."""
    return st.builds(
        lambda cells, h: spec.Mesh.uniform(cells, size=[n * h for n in cells]),
        st.tuples(*[st.integers(1, 4)] * dim),
        widths,
    )


@cache
def value(number):
    return float(FIELD.to_sympy(surd(number)))


def matrix(shape, table, boundary=0):
    """Each inner node takes the stencil for its place. A boundary row has only a diagonal."""
    period = max(map(max, table)) + 1
    result = np.diag(np.full(np.prod(shape), float(boundary))).reshape(*shape, *shape)
    for node in product(*(range(1, n - 1) for n in shape)):
        result[node] = 0
        for offset, entry in table[tuple(i % period for i in node)].items():
            if entry:
                result[node + tuple(map(sum, zip(node, offset, strict=True)))] = value(entry)
    return result.reshape(np.prod(shape), -1)


def scheme(mesh, degree):
    """The paper's L̄h from `assemble`, once `solve` is seen to invert that very matrix."""
    op = spec.assemble(mesh, degree)
    rows = op.stiffness.toarray() / op.mass[:, None]
    rows[~op.interior] = np.eye(len(rows))[~op.interior]
    u = np.cos(np.arange(len(rows)))
    assert_equal(spec.solve(mesh, degree, f=rows @ u, g=u), u)
    return rows


def assert_equal(found, expected):
    """To 1e-12 of each row's largest entry."""
    assert found.shape == expected.shape
    wrong = ~(abs(found - expected) <= 1e-12 * abs(expected).max(axis=-1, keepdims=True))
    for place in map(tuple, np.argwhere(wrong).tolist()):
        raise AssertionError(f"entry {place}: printed {expected[place]}, found {found[place]}")
