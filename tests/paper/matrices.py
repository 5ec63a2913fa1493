"""Rational matrices for hypothesis, built so that the theorems' hypotheses hold."""

from fractions import Fraction
from typing import NamedTuple

import numpy as np
import sympy
from hypothesis import strategies as st

sizes = st.integers(2, 5)
sometimes_zero = st.sampled_from([0, 0, 1, 2, 5])
shares = st.sampled_from([Fraction(1), Fraction(1, 2), Fraction(0)])


def arrays(elements, *shape):
    count = int(np.prod(shape))
    lists = st.lists(elements, min_size=count, max_size=count)
    return lists.map(lambda v: np.array([Fraction(x) for x in v], dtype=object).reshape(shape))


def off_diagonal(n):
    """Non-positive, with a zero diagonal."""
    return arrays(sometimes_zero, n, n).map(lambda a: np.diag(np.diag(a)) - a)


@st.composite
def linked(draw, n):
    """The same, with a link from each row to an earlier one, so that all paths can reach row 0."""
    a = draw(off_diagonal(n))
    for i in range(1, n):
        a[i, draw(st.integers(0, i - 1))] -= 1
    return a


def slack(n):
    """Non-negative, and positive in row 0."""
    return arrays(sometimes_zero, n).map(lambda v: v + (np.arange(n) == 0))


@st.composite
def dominant(draw, n):
    """A Z-matrix with non-negative row sums, whose zero rows connect to a positive one."""
    a = draw(linked(n))
    return a + np.diag(draw(slack(n)) - a.sum(axis=1))


@st.composite
def z_matrices(draw):
    """With a positive diagonal. Some are M-matrices and some are not."""
    n = draw(sizes)
    return draw(off_diagonal(n)) + np.diag(draw(arrays(st.integers(1, 12), n)))


class Bound(NamedTuple):
    """A <= M_1 ... M_k L and A e >= 0, where M_1 connects the zero rows of A e to the others."""

    a: np.ndarray
    factors: list[np.ndarray]
    last: np.ndarray
    e: np.ndarray


@st.composite
def bounds(draw):
    n = draw(sizes)
    factors = draw(st.lists(dominant(n), min_size=1, max_size=3))
    product = np.linalg.multi_dot([*factors, np.eye(n, dtype=int)])
    e, image, gap = draw(arrays(st.integers(1, 3), n)), draw(slack(n)), -draw(off_diagonal(n))
    # Choose the diagonal of L so that A = product @ L - gap has A e = image.
    target = sympy.Matrix(product).LUsolve(sympy.Matrix(image + gap @ e))
    last = draw(off_diagonal(n))
    last += np.diag(([Fraction(t.p, t.q) for t in target] - last @ e) / e)
    return Bound(product @ last - gap, factors, last, e)


@st.composite
def lorenz_splittings(draw):
    """A and A^z that meet Lorenz's condition with e = 1."""
    n = draw(st.integers(3, 6))
    a_z, a_s = draw(linked(n)), draw(off_diagonal(n))
    diagonal = draw(slack(n)) - (a_z + a_s).sum(axis=1)
    is_free = (a_z + a_s == 0) & ~np.eye(n, dtype=bool)
    positive = (a_z / diagonal) @ a_s * is_free * draw(arrays(shares, n, n))
    return np.diag(diagonal) + a_z + a_s + positive, a_z
