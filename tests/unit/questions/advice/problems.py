"""Small discretisations, as other codes assemble them. Each gives K, M and the fixed nodes."""

from itertools import product
from math import factorial

import numpy as np

from spec import Mesh, assemble

from ....elements import linear


def line(cells=10, peclet=0.0):
    """Galerkin's linear elements on unit cells, for -u'' + 2 `peclet` u'."""
    stiffness, mass = (matrix.astype(float) for matrix in linear(cells))
    flow = peclet * (np.eye(cells + 1, k=1) - np.eye(cells + 1, k=-1))
    return stiffness + flow, mass, [0, cells]


def triangles(cells=6, shear=0.0, tensor=((1, 0), (0, 1)), flow=(0, 0), streamline=0.0):
    """Linear elements for -div(`tensor` grad u) + `flow` . grad u.

    A positive `shear` makes them obtuse, and `streamline` is the parameter of SUPG.
    """
    side = cells + 1
    points = np.array([(i + shear * j, j) for i, j in product(range(side), repeat=2)], dtype=float)
    stiffness, mass = np.zeros((2, side**2, side**2))
    tensor = np.add(tensor, streamline * np.outer(flow, flow))
    for i, j, middle in product(range(cells), range(cells), (1, side)):
        nodes = i * side + j + np.array([0, middle, side + 1])
        slopes = np.linalg.inv(np.column_stack([np.ones(3), points[nodes]]))[1:]
        stiffness[np.ix_(nodes, nodes)] += slopes.T @ tensor @ slopes / 2 + flow @ slopes / 6
        mass[np.ix_(nodes, nodes)] += (1 + np.eye(3)) / 24
    inside = np.pad(np.ones((cells - 1, cells - 1), dtype=bool), 1)
    return stiffness, mass, np.flatnonzero(~inside)


def interior_penalty(cells=4, penalty=4.0, peclet=0.0):
    """Discontinuous bilinear elements, with the symmetric penalty method and an upwind flux."""
    local = np.array([[1, -1], [-1, 1]]) + peclet * np.array([[-1, 1], [-1, 1]])
    stiffness = np.kron(np.eye(cells), local)
    jump = np.array([0, 1, -1, 0])
    mean_slope = np.array([-1, 1, -1, 1]) / 2
    on_a_face = penalty * np.outer(jump, jump) - np.outer(jump, mean_slope)
    on_a_face -= np.outer(mean_slope, jump) + 2 * peclet * np.outer([0, 0, 1, 0], jump)
    for start in range(0, 2 * cells - 2, 2):
        stiffness[start : start + 4, start : start + 4] += on_a_face
    mass = np.kron(np.eye(cells), [[2, 1], [1, 2]]) / 6
    return np.kron(stiffness, mass) + np.kron(mass, stiffness), np.kron(mass, mass), []


def differences(growth, count=12):
    """Five-point differences for -u'', on a grid whose spacing grows by this factor."""
    x = np.cumsum(growth ** np.arange(count))
    stiffness = np.eye(count)
    for i in range(2, count - 2):
        taylor = [(x[i - 2 : i + 3] - x[i]) ** p / factorial(p) for p in range(5)]
        stiffness[i, i - 2 : i + 3] = np.linalg.solve(taylor, [0, 0, -1, 0, 0])
    return stiffness, np.eye(count), [0, 1, count - 2, count - 1]


def spectral_differences(breaks):
    """Q³ in 1D, with each row divided by its mass, so that it is not symmetric."""
    op = assemble(Mesh([breaks]), 3)
    return op.stiffness.toarray() / op.mass[:, None], np.eye(len(op.mass)), ~op.interior


def lumped(problem):
    stiffness, mass, fixed = problem
    return stiffness, np.diag(mass.sum(axis=1)), fixed


def with_identity_rows(problem):
    """The steady matrix."""
    stiffness, _, fixed = problem
    stiffness[fixed] = np.eye(len(stiffness))[fixed]
    return stiffness
