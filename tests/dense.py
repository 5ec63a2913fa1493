"""Inverses and steps by dense float solves, independently of `spec.proof`."""

import numpy as np

from spec import assemble
from spec.fem import reference

from .periodic import joining

D, N, P = "dirichlet", "neumann", "periodic"
FACES = [(D, D), (D, N), (N, D), (N, N), (P, P)]


def float_inverse(mesh, degree, shift, boundary):
    """On all nodes, with zeros for those that are not unknown."""
    op = assemble(mesh, degree, c=float(shift))
    k, keep = op.stiffness.toarray(), op.interior | (boundary == "neumann")
    if boundary == "periodic":
        join = joining([degree * n + 1 for n in mesh.cells]).toarray()
        k, keep = join.T @ k @ join, join.any(axis=0)
    result = np.zeros_like(k)
    result[np.ix_(keep, keep)] = np.linalg.inv(k[np.ix_(keep, keep)])
    return result


def float_step(mesh, degree, shift, faces, a=1, c=0, theta=1, boundary_data=False):
    """A and R on all nodes. Inputs that do not count have a zero column."""
    op = reference.assemble(mesh, degree, a, c)
    shape = [degree * n + 1 for n in mesh.cells]
    index, fixed = np.indices(shape).reshape(mesh.dim, -1), np.zeros(len(op.mass), bool)
    for i, n, (first, last) in zip(index, shape, faces, strict=True):
        fixed |= ((i == 0) & (first == D)) | ((i == n - 1) & (last == D))
        if first == P:
            i[i == n - 1] = 0
    join = np.eye(len(fixed))[np.ravel_multi_index(index, shape)]
    k, m = join.T @ op.stiffness @ join, np.diag(join.T @ op.mass)
    free, eye = join.any(axis=0) & ~fixed, np.eye(len(m))
    right = (eye if theta == 1 else shift * m - (1 - theta) * k) * free - k * fixed * boundary_data
    return np.where(free[:, None], (shift * m + theta * k) * free, eye), right * free[:, None]
