"""The Dirichlet problem -div(a grad u) + (c + shift) u = f, u = g on the boundary."""

from math import frexp, prod

import numpy as np
from scipy.sparse.linalg import LinearOperator, cg, splu

from spec.arguments import Floats, Number, exact, require_memory
from spec.assembly import OUT_OF_RANGE, stiffness_matrix
from spec.diagonalisation import SINGULAR, FastInverse, line_bands
from spec.mesh import Mesh, node_counts
from spec.nodes import Field, axis_mass, coefficients, grid, interior_mask, outer, sample

SPARSE_LU_NODES = {1: np.inf, 2: 40_000, 3: 4_000}  # past these, conjugate gradients are faster
MAX_ITERATIONS = 2000
MAX_REFINEMENTS = 10


def solve(
    mesh: Mesh,
    degree: int,
    f: Field = 0,
    g: Field = 0,
    a: Field = 1,
    c: Field = 0,
    shift: Number = 0,
) -> Floats:
    """The solution at all nodes, in the order of `assemble(mesh, degree).points`.

    Each of f, g, a and c is a constant, a function of the coordinate arrays, or one value per
    node. With constant a and c no matrix is formed. An iteration that fails raises RuntimeError.

    >>> solve(Mesh.uniform(cells=1, dim=1), degree=2, f=8).round(12)
    array([0., 1., 0.])
    """
    shape = node_counts(mesh, degree)
    require_memory(64 * prod(shape), f"a solve on {mesh}")
    x = grid(mesh, degree)
    a, c = coefficients(a, c, x)
    c = np.asarray(c + float(exact(shift, "shift")))
    u = np.zeros(shape)
    for d in range(mesh.dim):
        for end in (slice(0, 1), slice(-1, None)):
            face = (slice(None),) * d + (end,)
            u[face] = sample(g, "g", x, face)
    inside = (slice(1, -1),) * mesh.dim
    if u[inside].size:
        try:
            with np.errstate(over="raise"):
                _solve_in_units(mesh, degree, sample(f, "f", x, inside), a, c, u)
        except FloatingPointError:
            raise ValueError(f"the problem or its solution is {OUT_OF_RANGE}") from None
    return u.ravel()


def _solve_in_units(mesh: Mesh, degree: int, f: Floats, a: Floats, c: Floats, u: Floats) -> None:
    """Fill in the interior of u. Powers of two bring the lengths, a and the data close to 1."""
    inside, faces = (slice(1, -1),) * mesh.dim, [u.take([0, -1], d) for d in range(mesh.dim)]
    length, diffusion = _exponent(max(axis.widths.max() for axis in mesh.axes)), _exponent(a.max())
    mesh = Mesh.of_axes(axis.scaled(-length) for axis in mesh.axes)
    if min(axis.widths.min() for axis in mesh.axes) < 1e-100:
        raise ValueError(f"the ratio of the cells' widths is {OUT_OF_RANGE}")
    gain = 2 * length - diffusion
    sizes = [(max(f.max(), -f.min()), gain), *((abs(face).max(), 0) for face in faces)]
    unit = max((_exponent(size) + more for size, more in sizes if size), default=0)
    unit *= abs(unit) > 100  # modest data are left alone, which saves passes over u
    a, c = np.asarray(np.ldexp(a, -diffusion)), np.asarray(np.ldexp(c, gain))
    if unit:
        np.ldexp(u, -unit, out=u)
    load = outer([axis_mass(axis, degree)[1:-1] for axis in mesh.axes])
    load *= np.ldexp(f, gain - unit) if gain != unit else f
    if a.ndim == c.ndim == 0:
        load /= a
        _solve_constant(mesh, degree, float(c / a), load, u)
    else:
        u[inside] = _solve_variable(mesh, degree, a, c, load, u)
    if unit:
        np.ldexp(u, unit, out=u)
        for d, face in enumerate(faces):  # data far smaller than the solution have underflowed
            u[(slice(None),) * d + ([0, -1],)] = face


def _exponent(value: float) -> int:
    """The power of two by which to divide a value; 0 if it is of modest size."""
    return exponent if abs(exponent := frexp(value)[1]) > 30 else 0


def _solve_constant(mesh: Mesh, degree: int, shift: float, load: Floats, u: Floats) -> None:
    """Fill in the interior of u, whose boundary values are set."""
    inside = (slice(1, -1),) * mesh.dim
    inverse = FastInverse(mesh, degree, shift)
    if inverse.long is None and all(axis.is_even for axis in mesh.axes):
        _subtract_boundary(mesh, degree, u, load)
        u[inside] = inverse(load)
        return
    # Graded or very long axes cost the fast inverse digits, which refinement wins back.
    mass = outer([axis_mass(axis, degree)[1:-1] for axis in mesh.axes])
    start = abs(load - _apply(mesh, degree, shift, u)).max() if shift < 0 else 0
    for _ in range(MAX_REFINEMENTS):
        with np.errstate(divide="ignore", invalid="ignore"):
            correction = inverse(load - _apply(mesh, degree, shift, u))
        if not 1e-12 * -shift * abs(mass * correction).max() <= start:  # or is NaN
            raise ValueError(SINGULAR)
        u[inside] += correction
        if abs(correction).max() <= 1e-10 * abs(u).max():
            return
    raise RuntimeError("the solve did not converge: the problem is too ill-conditioned for floats")


def _across(mesh: Mesh, degree: int, d: int) -> Floats:
    """The product of the other axes' interior masses, with axis d first and of length 1."""
    others = [axis_mass(axis, degree)[1:-1] for e, axis in enumerate(mesh.axes) if e != d]
    return outer([np.ones(1), *others])


def _lines(u: Floats, d: int) -> Floats:
    """The grid lines along axis d that meet the interior, with that axis first."""
    return np.moveaxis(u, d, 0)[(slice(None),) + (slice(1, -1),) * (u.ndim - 1)]


def _subtract_boundary(mesh: Mesh, degree: int, u: Floats, load: Floats) -> None:
    """load -= K u, for equal cells and a u that is zero inside: only the end cells feel it."""
    for d, axis in enumerate(mesh.axes):
        target, lines = np.moveaxis(load, d, 0), _lines(u, d)
        column = line_bands(axis.equal_cells(1), degree)[degree - 1 :: -1, 0][: len(target)]
        weights = np.multiply.outer(column, _across(mesh, degree, d)[0])
        target[:degree] -= weights * lines[0]
        target[::-1][:degree] -= weights * lines[-1]


def _apply(mesh: Mesh, degree: int, shift: float, u: Floats) -> Floats:
    """(K + shift M) u at the interior nodes, from differences of u, which do not cancel."""
    masses = [axis_mass(axis, degree)[1:-1] for axis in mesh.axes]
    result = shift * outer(masses) * u[(slice(1, -1),) * mesh.dim]
    for d, axis in enumerate(mesh.axes):
        bands, lines = line_bands(axis, degree), _lines(u, d)
        total = np.zeros_like(lines)
        for step in range(1, degree + 1):
            flux = ((lines[step:] - lines[:-step]).T * bands[degree + step, step:]).T
            total[:-step] += flux
            total[step:] -= flux
        np.moveaxis(result, d, 0)[...] += total[1:-1] * _across(mesh, degree, d)
    return result


def _solve_variable(
    mesh: Mesh, degree: int, a: Floats, c: Floats, load: Floats, u: Floats
) -> Floats:
    """Sparse LU on a small mesh; else preconditioned conjugate gradients."""
    require_memory(48 * u.size * mesh.dim * (degree + 2), f"a solve on {mesh}")
    interior = interior_mask(u.shape)
    rows = stiffness_matrix(mesh, degree, a, c)[interior]
    matrix, right = rows[:, interior], load.ravel() - rows @ u.ravel()
    if u.size <= SPARSE_LU_NODES[mesh.dim]:
        try:
            solution = splu(matrix.tocsc(), "MMD_AT_PLUS_A").solve(right)
        except RuntimeError:
            raise ValueError(SINGULAR) from None
    else:
        guess = _preconditioner(mesh, degree, np.broadcast_to(a, u.shape), c)
        size = abs(right).max() or 1.0  # the iteration squares it
        solution, failed = cg(matrix, right / size, M=guess, rtol=1e-13, maxiter=MAX_ITERATIONS)
        solution *= size
        if failed:
            raise RuntimeError(
                f"conjugate gradients did not converge in {MAX_ITERATIONS} steps: "
                "a may vary too much, or c may be too negative"
            )
    sink = (np.minimum(c, 0) * outer([axis_mass(axis, degree) for axis in mesh.axes])).ravel()
    if not 1e-12 * abs(sink[interior] * solution).max() <= abs(right).max():
        raise ValueError(SINGULAR)
    return np.reshape(solution, load.shape)


def _preconditioner(mesh: Mesh, degree: int, a: Floats, c: Floats) -> LinearOperator:
    """A constant-coefficient inverse. Scaling by √a removes a smooth a, but is poor at a jump."""
    is_smooth = all(abs(np.diff(np.log(a), axis=d)).max() < 0.5 for d in range(mesh.dim))
    a = a if is_smooth else np.full(a.shape, a.mean())
    root = np.sqrt(a[(slice(1, -1),) * mesh.dim])
    inverse = FastInverse(mesh, degree, max(float(np.mean(c / a)), 0))
    return LinearOperator(
        (root.size, root.size), lambda r: inverse(r.reshape(root.shape) / root) / root, dtype=float
    )
