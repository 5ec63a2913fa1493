"""The Dirichlet problem -div(a grad u) + (c + shift) u = f, u = g on the boundary."""

from __future__ import annotations  # so that `help` shows types by their short names

from math import frexp, prod

import numpy as np

from spec.basics.arguments import Floats, Number, exact
from spec.basics.memory import require_memory
from spec.fast import constant_solver, refinement, variable_solver
from spec.fast.assembly import OUT_OF_RANGE
from spec.fast.diagonalisation import SINGULAR
from spec.fast.equations import Equations
from spec.fem.mesh import Mesh, node_counts
from spec.fem.nodes import Field, along, coefficients, grid, inside, interior_mass, sample

MODEST_SCALE = 30  # binary digits from 1, within which lengths and a are left as they are
MODEST_DATA = 100  # the same for f and g, which saves passes over u
ENDS = [0, -1]


def solve(
    mesh: Mesh,
    degree: int,
    f: Field = 0,
    g: Field = 0,
    a: Field = 1,
    c: Field = 0,
    shift: Number = 0,
) -> Floats:
    """Solve -div(a grad u) + (c + shift) u = f in a box, with u = g on its boundary.

    The method is Q^k spectral elements: polynomials of degree k along each axis of a cell, with
    Gauss-Lobatto quadrature. With constant a and c, no matrix is formed.

    Each of f, g, a and c is a constant, a function of the coordinate arrays such as
    `lambda x, y: x * y`, or an array with a value for each node.

    Args:
        mesh: the cells of the box.
        degree: k, from 1 on.
        f: the source. Only its values at the interior nodes are read.
        g: the Dirichlet data. Only its values at the boundary nodes are read.
        a: the diffusion coefficient, which is positive. It may also be an array of the shape
            `mesh.cells`, with a value for each cell.
        c: the reaction coefficient. It too may have a value for each cell.
        shift: a number that is added to c. For a backward Euler step of length dt, give
            shift = 1 / dt and f = u_old / dt.

    Returns:
        u at all nodes, boundary included, in the order of `assemble(mesh, degree).points`.
        At each node, round-off leaves an error below 1e-9 times the largest value of u. That
        rests on estimates in floats, and is not proved.

    Raises:
        RuntimeError: if floats cannot reach that accuracy. The message names the likely cause,
            such as a sliver of a cell, or an island in which a is far larger than around it.

    >>> solve(Mesh.uniform(cells=1, dim=1), degree=2, f=8).round(12)
    array([0., 1., 0.])
    """
    shape = node_counts(mesh, degree)
    require_memory(64 * prod(shape), f"a solve on {mesh}")
    x = grid(mesh, degree)
    a, c = coefficients(a, c, x, mesh.cells)
    c = np.asarray(c + float(exact(shift, "shift")))
    u = np.zeros(shape)
    for d in range(mesh.dim):
        for end in (slice(0, 1), slice(-1, None)):
            u[along(d, end)] = sample(g, "g", x, along(d, end))
    if u[inside(mesh.dim)].size:
        source = sample(f, "f", x, inside(mesh.dim))
        try:
            with np.errstate(over="raise"):  # but for calls of BLAS, which ignore their flags
                _solve_in_units(mesh, degree, source, a, c, u)
            is_in_range = bool(np.isfinite(u).all())
        except FloatingPointError:
            is_in_range = False
        if not is_in_range:
            raise ValueError(f"the problem or its solution is {OUT_OF_RANGE}")
    return u.ravel()


def _fill(mesh: Mesh, degree: int, f: Floats, a: Floats, c: Floats, u: Floats) -> None:
    """Fill in the interior of u, whose boundary values are set, so that K u = M f there."""
    load = interior_mass(mesh.axes, degree)
    load *= f
    if a.ndim == 0 and c.ndim == 0:
        load /= a
        fill, equations = constant_solver.fill, Equations(mesh, degree, np.array(1.0), c / a)
    else:
        fill, equations = variable_solver.fill, Equations(mesh, degree, a, c)
    try:
        fill(equations, load, u)
    except np.linalg.LinAlgError:  # a pivot was zero
        if equations.least_eigenvalue <= 0:
            raise ValueError(SINGULAR) from None
        raise refinement.inaccurate(equations) from None


def _solve_in_units(mesh: Mesh, degree: int, f: Floats, a: Floats, c: Floats, u: Floats) -> None:
    """Solve for the unknowns of `u`, in units that bring the lengths, a and the data close to 1.

    The units are powers of two, so nothing is rounded. Each name below is such an exponent.
    """
    length = _exponent(max(axis.widths.max() for axis in mesh.axes))
    diffusion = _exponent(a.max())
    gain = 2 * length - diffusion  # from f to u
    faces = [u[along(d, ENDS)] for d in range(mesh.dim)]
    solution = _solution_exponent(f, faces, gain)

    mesh = Mesh.of_axes(axis.scaled(-length) for axis in mesh.axes)
    if min(axis.widths.min() for axis in mesh.axes) < 1e-100:
        raise ValueError(f"the ratio of the cells' widths is {OUT_OF_RANGE}")
    if solution:
        np.ldexp(u, -solution, out=u)
    _fill(mesh, degree, _scaled(f, gain - solution), _scaled(a, -diffusion), _scaled(c, gain), u)
    if solution:
        np.ldexp(u, solution, out=u)
        for d, face in enumerate(faces):  # data far smaller than the solution have underflowed
            u[along(d, ENDS)] = face


def _solution_exponent(f: Floats, faces: list[Floats], gain: int) -> int:
    """The exponent of the boundary values on the `faces` or of 2^gain f, whichever is larger."""
    source = max(f.max(), -f.min())
    exponents = [_exponent(abs(face).max()) for face in faces if face.any()]
    if source:
        exponents.append(_exponent(source) + gain)
    exponent = max(exponents, default=0)
    return exponent if abs(exponent) > MODEST_DATA else 0


def _exponent(value: float) -> int:
    """The power of two by which to divide a value; 0 if it is of modest size."""
    _, exponent = frexp(value)
    return exponent if abs(exponent) > MODEST_SCALE else 0


def _scaled(values: Floats, exponent: int) -> Floats:
    return np.asarray(np.ldexp(values, exponent)) if exponent else values
