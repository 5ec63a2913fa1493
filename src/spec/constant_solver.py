"""Solves (K + shift M) u = load at the interior nodes, for a = 1, without forming a matrix."""

import numpy as np

from spec.arguments import Floats
from spec.diagonalisation import FastInverse, line_bands, require_nonsingular
from spec.mesh import Mesh
from spec.nodes import inside, interior_mass

MAX_REFINEMENTS = 10
SETTLED = 1e-10  # the last correction, relative to u


def fill(mesh: Mesh, degree: int, shift: float, load: Floats, u: Floats) -> None:
    """Fill in the interior of u, which is zero there. The `load` may be overwritten."""
    inverse = FastInverse(mesh, degree, shift)
    if inverse.long is None and all(axis.is_even for axis in mesh.axes):
        _subtract_boundary(mesh, degree, u, load)
        u[inside(mesh.dim)] = inverse(load)
    else:  # graded or very long axes cost the fast inverse digits
        _refine(mesh, degree, shift, inverse, load, u)


def _refine(
    mesh: Mesh, degree: int, shift: float, inverse: FastInverse, load: Floats, u: Floats
) -> None:
    """Repeat u += inverse(load - (K + shift M) u) until u settles."""
    mass = interior_mass(mesh.axes, degree)
    first_size = None
    for _ in range(MAX_REFINEMENTS):
        with np.errstate(divide="ignore", invalid="ignore"):
            residual = load - _apply(mesh, degree, shift, u)
            first_size = abs(residual).max() if first_size is None else first_size
            correction = inverse(residual)
        require_nonsingular(min(shift, 0) * mass * correction, first_size)
        u[inside(mesh.dim)] += correction
        if abs(correction).max() <= SETTLED * abs(u).max():
            return
    raise RuntimeError("the solve did not converge: the problem is too ill-conditioned for floats")


def _subtract_boundary(mesh: Mesh, degree: int, u: Floats, load: Floats) -> None:
    """load -= K u, for equal cells and a u that is zero inside: only the end cells feel it."""
    for d, axis in enumerate(mesh.axes):
        target = np.moveaxis(load, d, 0)
        lines = _lines(u, d)
        column = line_bands(axis.equal_cells(1), degree)[degree - 1 :: -1, 0]  # S[1:, 0]
        weights = np.multiply.outer(column[: len(target)], _mass_across(mesh, degree, d))
        target[:degree] -= weights * lines[0]
        target[::-1][:degree] -= weights * lines[-1]


def _apply(mesh: Mesh, degree: int, shift: float, u: Floats) -> Floats:
    """(K + shift M) u at the interior nodes.

    The rows of S sum to zero, so (S u)_i = Σ_j S_ij (u_j - u_i), whose terms do not cancel.
    """
    result = shift * interior_mass(mesh.axes, degree) * u[inside(mesh.dim)]
    for d, axis in enumerate(mesh.axes):
        bands = line_bands(axis, degree)
        lines = _lines(u, d)
        total = np.zeros_like(lines)
        for step in range(1, degree + 1):
            differences = lines[step:] - lines[:-step]
            flux = (differences.T * bands[degree + step, step:]).T
            total[:-step] += flux
            total[step:] -= flux
        np.moveaxis(result, d, 0)[...] += total[1:-1] * _mass_across(mesh, degree, d)
    return result


def _mass_across(mesh: Mesh, degree: int, d: int) -> Floats:
    """For each line of `_lines`, the product of the other axes' masses."""
    others = mesh.axes[:d] + mesh.axes[d + 1 :]
    return interior_mass(others, degree) if others else np.array(1.0)


def _lines(u: Floats, d: int) -> Floats:
    """The grid lines along axis d that meet the interior, with that axis first."""
    return np.moveaxis(u, d, 0)[:, *inside(u.ndim - 1)]
