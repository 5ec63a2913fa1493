"""Implementations for the gate's own tests: right ones in odd forms, and wrong ones."""

from functools import reduce

import numpy as np
from numpy.polynomial import Polynomial
from numpy.polynomial.legendre import leggauss
from scipy import sparse

from spec.adapters.native import build as correct
from spec.fem.quadrature import gauss_lobatto

RIGHT, WRONG = {}, {}


def right(function):
    RIGHT[function.__name__] = function
    return function


def wrong(message):
    def register(function):
        WRONG[function.__name__] = function, message
        return function

    return register


def from_monomials(degree, breaks, nodes=None, rule=None):
    """A dense textbook code, with a basis from a Vandermonde matrix on [0, 1]."""
    lobatto = gauss_lobatto(degree)
    x = (lobatto.nodes + 1) / 2 if nodes is None else nodes
    t, w = rule or (lobatto.nodes, lobatto.weights)
    basis = [Polynomial(c) for c in np.linalg.inv(np.vander(x, increasing=True)).T]
    values, slopes = (np.array([p.deriv(n)((t + 1) / 2) for p in basis]) for n in (0, 1))
    axes, stiffness, mass = [], np.zeros((1, 1)), np.ones((1, 1))
    for b in breaks:
        s, m = np.zeros((2, degree * (len(b) - 1) + 1, degree * (len(b) - 1) + 1))
        for cell, h in enumerate(np.diff(b)):
            own = (slice(cell * degree, (cell + 1) * degree + 1),) * 2
            s[own] += slopes * w / 2 @ slopes.T / h
            m[own] += values * w / 2 @ values.T * h
        m = m if rule else np.diag(m.diagonal())
        axes.append(np.append(b[:-1, None] + np.outer(np.diff(b), x[:-1]), b[-1]))
        stiffness, mass = np.kron(stiffness, m) + np.kron(mass, s), np.kron(mass, m)
    return np.stack(np.meshgrid(*axes, indexing="ij"), -1).reshape(-1, len(breaks)), stiffness, mass


right(from_monomials)


def on_boundary(points):
    return ((points == points[0]) | (points == points[-1])).any(axis=1)


@right
def shuffled(degree, breaks):
    points, k, m = correct(degree, breaks)
    order = np.random.default_rng(0).permutation(len(m))
    return points[order], sparse.csc_matrix(k[order][:, order]), sparse.diags(m[order])


@right
def duplicates_and_stored_zeros(degree, breaks):
    points, k, m = correct(degree, breaks)
    k = k.tocoo()
    values = np.concatenate([k.data / 3, 2 * k.data / 3, 0 * k.data])
    places = np.tile(k.row, 3), np.concatenate([k.col, k.col, k.col[::-1]])
    return points.tolist(), sparse.coo_array((values, places)), m[:, None]


@right
def rounded_points(degree, breaks):
    points, k, m = correct(degree, breaks)
    sides = np.ptp(points, axis=0)
    return (points / sides).round(11) * sides, k, m


@right
def spoils_its_arguments(degree, breaks):
    points, k, m = correct(degree, breaks)
    breaks[0][:] = 0
    return [points.squeeze(), k.tolil(), m.tolist()]


@wrong("equispaced nodes")
def equispaced(degree, breaks):
    return from_monomials(degree, breaks, nodes=np.linspace(0, 1, degree + 1))


@wrong("Gauss quadrature, or exact integration, instead of Gauss-Lobatto")
def gauss(degree, breaks):
    points, k, m = from_monomials(degree, breaks, rule=leggauss(degree + 1))
    return points, k, m.sum(axis=1)


@wrong("a consistent mass matrix")
def consistent_mass(degree, breaks):
    return *correct(degree, breaks)[:2], from_monomials(degree, breaks, rule=leggauss(degree + 1))[
        2
    ]


@wrong("the right masses on the wrong nodes")
def misplaced_masses(degree, breaks):
    points, k, m = correct(degree, breaks)
    return points, k, np.sort(m)


@wrong("the sign is reversed")
def sign(degree, breaks):
    points, k, m = correct(degree, breaks)
    return points, -k, m


@wrong(r"a factor of h.* = h\^1")
def factor_of_h(degree, breaks):
    points, k, m = correct(degree, breaks)
    return points, k * np.diff(breaks[0])[0], m


@wrong("the rows are divided by the mass")
def divided(degree, breaks):
    points, k, m = correct(degree, breaks)
    return points, k / m[:, None], m


@wrong("boundary conditions already applied")
def identity_rows(degree, breaks):
    points, k, m = correct(degree, breaks)
    fixed = 1.0 * on_boundary(points)
    return points, sparse.diags_array(1 - fixed) @ k + sparse.diags_array(fixed), m


@wrong("boundary conditions already applied")
def boundary_removed(degree, breaks):
    points, k, m = correct(degree, breaks)
    keep = ~on_boundary(points)
    return points[keep], k[keep][:, keep], m[keep]


@wrong("a non-nodal .* basis")
def modal(degree, breaks):
    points, k, m = correct(degree, breaks)
    points[1:degree] = np.nan
    return points, k, m


@wrong("cells do not share their nodes")
def discontinuous(degree, breaks):
    points, k, m = correct(degree, breaks)
    twice = np.sort(np.append(np.arange(len(m)), np.arange(degree, len(m) - 1, degree)))
    return points[twice], k[twice][:, twice], m[twice]


@wrong("single precision")
def single(degree, breaks):
    points, k, m = correct(degree, breaks)
    return points, k.astype(np.float32), m


@wrong(r"(?s)stiffness: at the .* against the .*degree 3, 2D, 1 x 1 cell")
def one_entry_off_by_1e_8(degree, breaks):
    points, k, m = correct(degree, breaks)
    if (degree, len(breaks)) == (3, 2):
        k.data[np.argmin(abs(k.data))] *= 1 + 1e-8
    return points, k, m


@wrong("nodes: expected the knot")
def one_point_off_by_1e_8(degree, breaks):
    points, k, m = correct(degree, breaks)
    points[-1] *= 1 + 1e-8
    return points, k, m


@wrong("a NaN or infinite entry")
def nan_entry(degree, breaks):
    points, k, m = correct(degree, breaks)
    k.data[0] = np.nan
    return points, k, m


@wrong(r"(?s)mass: .*degree 1, 1D, 2 cell")
def assumes_equal_cells(degree, breaks):
    even = [np.linspace(b[0], b[-1], len(b)) for b in breaks]
    return correct(degree, breaks)[0], *correct(degree, even)[1:]


@wrong(r"(?s)nodes: .*breaks \[-1, 5\]")
def assumes_the_origin(degree, breaks):
    return correct(degree, [b - b[0] for b in breaks])


@wrong(r"(?s)mass: .*2D")
def axes_swapped(degree, breaks):
    masses = [correct(degree, [b])[2] for b in breaks]
    return *correct(degree, breaks)[:2], reduce(np.kron, masses[::-1])


def from_terms(degree, breaks, slopes=lambda D, axis: D, over=lambda axis: axis):
    """A Kronecker code. `slopes` may spoil D along an axis, and `over` the width that divides."""
    rule = gauss_lobatto(degree)
    x = (rule.nodes + 1) / 2
    basis = [Polynomial(c) for c in np.linalg.inv(np.vander(x, increasing=True)).T]
    D = np.array([p.deriv()(x) for p in basis]).T
    W = np.diag(rule.weights / 2)

    def line(local, scales):
        matrix = np.zeros((degree * len(scales) + 1,) * 2)
        for cell, scale in enumerate(scales):
            own = slice(cell * degree, (cell + 1) * degree + 1)
            matrix[own, own] += scale * local
        return matrix

    stiffness = 0
    for axis in range(len(breaks)):
        local = slopes(D, axis).T @ W @ slopes(D, axis)
        factors = [
            line(local if d == axis else W, np.diff(b) ** (-1 if d == over(axis) else 1))
            for d, b in enumerate(breaks)
        ]
        stiffness = stiffness + reduce(np.kron, factors)
    points, _, mass = correct(degree, breaks)
    return points, stiffness, mass


@wrong("hx/hy in place of hy/hx")
def ratio_inverted(degree, breaks):
    return from_terms(degree, breaks, over=lambda axis: (1 - axis) if len(breaks) == 2 else axis)


@wrong("hy/hz in place of hz/hy")
def ratio_inverted_in_3d(degree, breaks):
    return from_terms(degree, breaks, over=lambda axis: -axis % 3 if len(breaks) == 3 else axis)


@wrong("a transposed derivative matrix")
def derivative_transposed(degree, breaks):
    return from_terms(degree, breaks, slopes=lambda D, axis: D.T)


@wrong("a transposed derivative matrix")
def derivative_transposed_along_y(degree, breaks):
    return from_terms(degree, breaks, slopes=lambda D, axis: D.T if axis == 1 else D)


def with_reversed_antidiagonal(derivative, axis):
    """At degree 1, that is the transpose."""
    result = derivative.copy()
    np.fill_diagonal(result[::-1], derivative[::-1].diagonal()[::-1])
    return result


def antidiagonal_reversed(degree, breaks):
    return from_terms(degree, breaks, slopes=with_reversed_antidiagonal)


def from_a_table(degree, breaks, node_digits=17, weight_digits=17, form="f"):
    """A code whose rule on [-1, 1] was typed in."""
    rule = gauss_lobatto(degree)
    nodes, weights = (
        np.array([float(f"{x:.{digits}{form}}") for x in values])
        for values, digits in ((rule.nodes, node_digits), (rule.weights, weight_digits))
    )
    return from_monomials(degree, breaks, (nodes + 1) / 2, (nodes, weights))


@wrong("nodes from a table with too few digits, about 7")
def short_nodes(degree, breaks):
    return from_a_table(degree, breaks, node_digits=7)


@wrong("weights from a table with too few digits, about 8")
def short_weights(degree, breaks):
    return from_a_table(degree, breaks, weight_digits=8)


def short_indices(degree, breaks, bits=16):
    points, k, m = correct(degree, breaks)
    k.indices %= 2**bits
    return points, k, m


@wrong(r"exception in build: ZeroDivisionError: .*\(\w+.py, line \d+\)")
def raises(degree, breaks):
    return degree / 0


@wrong(r"must return \(points, stiffness, mass\), not a tuple of 2")
def two_results(degree, breaks):
    return correct(degree, breaks)[1:]


@wrong(r"points has shape \(1, 2\), not \(nodes, 1\)")
def transposed_points(degree, breaks):
    points, k, m = correct(degree, breaks)
    return points.T, k, m


@wrong("mass is not an array of real numbers")
def no_mass(degree, breaks):
    return *correct(degree, breaks)[:2], None


def only_2d_q3_on_squares(degree, breaks):
    if (degree, len(breaks)) != (3, 2) or np.ptp(
        np.concatenate([np.diff(b) for b in breaks])
    ) > 1e-12 * np.ptp(breaks[0]):
        raise NotImplementedError
    return correct(degree, breaks)


def nothing(degree, breaks):
    raise NotImplementedError
