"""Solves K u = load at the interior nodes, for a = 1 and a constant c, with no matrix."""

import numpy as np

from spec.basics.arguments import Floats
from spec.fast import refinement
from spec.fast.diagonalisation import FastInverse, line_bands
from spec.fast.equations import Equations
from spec.fem.mesh import Mesh
from spec.fem.nodes import inside, interior_mass

HIGH_DEGREE = 100  # past it, the modes of a cell have lost digits
CANCELLED = 1e-3  # relative to a negative shift: an eigenvalue that has lost digits to it


def fill(equations: Equations, load: Floats, u: Floats) -> None:
    """Fill in the interior of u, which is zero there. The `load` may be overwritten."""
    mesh, degree, shift = equations.mesh, equations.degree, float(equations.c)
    inverse = FastInverse(mesh, degree, shift)
    has_equal_cells = inverse.long is None and all(axis.is_even for axis in mesh.axes)
    has_cancelled = shift < 0 and abs(inverse.values).min() <= CANCELLED * -shift
    if has_equal_cells and degree <= HIGH_DEGREE and not has_cancelled:
        _subtract_boundary(mesh, degree, u, load)
        u[inside(mesh.dim)] = inverse(load)
    else:  # the fast inverse has lost digits
        refinement.fill(equations, lambda residual, _: inverse(residual), load, u)


def _subtract_boundary(mesh: Mesh, degree: int, u: Floats, load: Floats) -> None:
    """load -= K u, for equal cells and a u that is zero inside: only the end cells feel it."""
    for d, axis in enumerate(mesh.axes):
        target = np.moveaxis(load, d, 0)
        lines = _lines(u, d)
        column = line_bands(axis.equal_cells(1), degree)[degree - 1 :: -1, 0]  # S[1:, 0]
        weights = np.multiply.outer(column[: len(target)], _mass_across(mesh, degree, d))
        target[:degree] -= weights * lines[0]
        target[::-1][:degree] -= weights * lines[-1]


def _mass_across(mesh: Mesh, degree: int, d: int) -> Floats:
    """For each line of `_lines`, the product of the other axes' masses."""
    others = mesh.axes[:d] + mesh.axes[d + 1 :]
    return interior_mass(others, degree) if others else np.array(1.0)


def _lines(u: Floats, d: int) -> Floats:
    """The grid lines along axis d that meet the interior, with that axis first."""
    return np.moveaxis(u, d, 0)[:, *inside(u.ndim - 1)]
