"""Rational matrices for hypothesis, built so that the theorems' hypotheses hold."""

from fractions import Fraction
from typing import NamedTuple

import numpy as np
import sympy
from hypothesis import strategies as st

sizes = st.integers(2, 5)
sometimes_zero = [0, 0, 1, 2, 5]
shares = [1, Fraction(1, 2), 0]


def arrays(choices, *shape):
    """One byte picks each entry, which is far quicker than a draw for each."""
    count, table = int(np.prod(shape)), np.array([Fraction(x) for x in choices], dtype=object)
    picks = st.binary(min_size=count, max_size=count)
    return picks.map(lambda b: table[np.frombuffer(b, np.uint8) % len(table)].reshape(shape))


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
    return draw(off_diagonal(n)) + np.diag(draw(arrays(range(1, 13), n)))


@st.composite
def paths(draw, n, stuck):
    """Links and an image A e. Each zero row has a path to a positive one, and `stuck` is one."""
    order = [*draw(st.permutations([i for i in range(n) if i != stuck]))]
    order.insert(draw(st.integers(1, n - 1)), stuck)
    links, image = draw(off_diagonal(n)) * draw(st.integers(0, 1)), np.zeros(n, dtype=object)
    for place, i in enumerate(order):
        if place == 0 or (i != stuck and draw(st.integers(0, 3)) == 3):
            image[i] = Fraction(draw(st.integers(1, 5)))
        else:
            links[i, order[place - draw(st.integers(1, place))]] -= 1
    return links, image


class Bound(NamedTuple):
    """A <= M_1 ... M_k L and A e >= 0, where a factor connects A e's zero rows to the others."""

    a: np.ndarray
    factors: list[np.ndarray]
    last: np.ndarray
    e: np.ndarray


@st.composite
def bounds(draw):
    """Any one of M_1, ..., M_k and L connects. The others may have a row with no link at all."""
    n, k = draw(sizes), draw(st.integers(1, 3))
    stuck, connecting = draw(st.integers(0, n - 1)), draw(st.integers(0, k))
    links, image = draw(paths(n, stuck))
    rows = (np.arange(n) != stuck)[:, None] | draw(st.booleans())
    *factors, last = [
        links if i == connecting else draw(off_diagonal(n)) * rows for i in range(k + 1)
    ]
    for m in factors:  # dominant after a scaling of its columns, as every M-matrix is
        d = draw(arrays(range(1, 4), n))
        np.fill_diagonal(m, (1 - m @ d) / d)
    product = np.linalg.multi_dot([*factors, np.eye(n, dtype=int)])
    e, gap = draw(arrays(range(1, 4), n)), -draw(off_diagonal(n))
    # Choose the diagonal of L so that A = product @ L - gap has A e = image.
    target = sympy.Matrix(product).LUsolve(sympy.Matrix(image + gap @ e))
    last += np.diag(([Fraction(t.p, t.q) for t in target] - last @ e) / e)
    return Bound(product @ last - gap, factors, last, e)


@st.composite
def lorenz_splittings(draw):
    """A, A^z and e that meet Lorenz's condition. Either A^z or A^s connects."""
    n = draw(st.integers(3, 6))
    stuck = draw(st.integers(0, n - 1))
    links, image = draw(paths(n, stuck))
    other = draw(off_diagonal(n)) * ((np.arange(n) != stuck)[:, None] | draw(st.booleans()))
    a_z, a_s = (other, links) if draw(st.booleans()) else (links, other)
    e = draw(arrays(range(1, 4), n))
    bare = (image - (a_z + a_s) @ e) / e  # the diagonal, were there no positive part
    is_free = (a_z + a_s == 0) & ~np.eye(n, dtype=bool)
    positive = (a_z / bare) @ a_s * is_free * draw(arrays(shares, n, n))
    return np.diag(bare - positive @ e / e) + a_z + a_s + positive, a_z, e
