"""Solves K u = load at the interior nodes, for coefficients that vary."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from fractions import Fraction
from functools import partial
from itertools import accumulate
from math import sqrt

import numpy as np
from scipy import sparse
from scipy.linalg import lapack
from scipy.sparse.linalg import splu

from spec.basics.arguments import Floats
from spec.basics.blas import without_flags
from spec.basics.memory import TooLargeError, require_memory
from spec.fast import multigrid, refinement
from spec.fast.assembly import OUT_OF_RANGE
from spec.fast.bands import diagonals
from spec.fast.diagonalisation import FastInverse
from spec.fast.equations import Equations
from spec.fast.refinement import Inverse
from spec.fem.mesh import Mesh, node_counts
from spec.fem.nodes import inside, interior_mask, weighted_mass
from spec.fem.quadrature import gauss_lobatto

SPARSE_LU_NODES = {1: np.inf, 2: 40_000, 3: 4_000}  # past these, conjugate gradients are faster
LAST_RESORT = 15  # times as many nodes, up to which LU is still tried if those fail
MAX_ITERATIONS = 2000
SMOOTH = 0.5  # the most by which log a changes between neighbours, if a counts as smooth
# The contrasts up to which a constant a gives a good preconditioner.
MILD_BY_CELL = 30
MILD_BY_NODE = 1e5
MILD_IF_SMOOTH = 1e10
MOST_CONTRAST = 1e280  # past it, the terms of a residual underflow
CONVERGED = 1e-12  # the error that is left, relative to u
MOST_REDUCTION = 1e-18  # of the error, by one run of conjugate gradients

Solve = Callable[[Floats], Floats]  # exact, or a preconditioner


def fill(equations: Equations, load: Floats, u: Floats) -> None:
    """Fill in the interior of u, by the first method that reaches the promised accuracy."""
    mesh, degree = equations.mesh, equations.degree
    require_memory(48 * u.size * mesh.dim * (degree + 2), f"a solve on {mesh}")
    if equations.a.min() < equations.a.max() / MOST_CONTRAST:
        raise ValueError(f"the ratio of the values of a is {OUT_OF_RANGE}")
    for inverse in _inverses(equations, diagonals(mesh, degree, equations.a, equations.c)):
        with suppress(RuntimeError):
            return refinement.fill(equations, inverse, load, u)
    raise refinement.inaccurate(equations)


def _inverses(equations: Equations, matrix: sparse.dia_array) -> Iterator[Inverse]:
    """The approximate inverses that may serve, the quickest first."""
    nodes = matrix.shape[0]
    most_by_factors = SPARSE_LU_NODES[equations.mesh.dim]
    if nodes > most_by_factors:
        # A sliver couples its nodes as strongly as a large a does.
        grading = max(float(x.widths.max() / x.widths.min()) for x in equations.mesh.axes)
        for preconditioner, blindness in _preconditioners(equations):
            yield partial(_conjugate_gradients, matrix, preconditioner, blindness * grading)
    if nodes <= LAST_RESORT * most_by_factors:
        yield _by_factors(equations, matrix)


def _by_factors(equations: Equations, matrix: sparse.dia_array) -> Inverse:
    if equations.mesh.dim == 1:
        solve = _banded_lu(matrix, equations.degree)
    else:
        solve = _sparse_lu(matrix, equations)
    return lambda residual, _: solve(residual.ravel()).reshape(residual.shape)


def _banded_lu(matrix: sparse.dia_array, k: int) -> Solve:
    """The solver for the interior of a line's `matrix`, which has k bands on each side."""
    bands = np.zeros((3 * k + 1, matrix.shape[0] - 2), order="F")  # k of them are for the fill
    bands[k:] = matrix.data[::-1, 1:-1]
    factors, pivots, zero_pivot = lapack.dgbtrf(bands, k, k, overwrite_ab=True)
    if zero_pivot:
        raise np.linalg.LinAlgError
    return lambda right: np.asarray(lapack.dgbtrs(factors, k, k, right, pivots)[0])


def _sparse_lu(matrix: sparse.dia_array, equations: Equations) -> Solve:
    """The solver for the interior of the `matrix`."""
    interior = interior_mask(node_counts(equations.mesh, equations.degree))
    block = matrix.tocsr()[interior][:, interior].T  # which is symmetric, and now by columns
    is_definite = equations.least_eigenvalue > 0  # then exchanging rows would only cause fill
    try:
        factors = splu(block, "MMD_AT_PLUS_A", diag_pivot_thresh=0 if is_definite else 1)
    except (RuntimeError, MemoryError) as error:
        if "singular" in str(error):
            raise np.linalg.LinAlgError from None
        raise TooLargeError(f"there is too little memory for a solve on {equations.mesh}") from None
    return lambda right: np.asarray(factors.solve(right))


@without_flags()
def _conjugate_gradients(
    matrix: sparse.dia_array,
    preconditioner: Solve,
    blindness: float,
    residual: Floats,
    size: float,
) -> Floats:
    """K^-1 times the `residual`, with an error that is negligible beside a u of this `size`.

    The residual says little where a is small. So the iteration is judged by the preconditioned
    one, which is in the units of u, and falls short of the error by at most about the `blindness`.
    """
    step = preconditioner(residual)
    unit = abs(step).max()  # the iteration squares it
    negligible = min(CONVERGED, refinement.ACCURACY / blindness)
    if not negligible * size < unit < np.inf:
        return step

    def goal(correction: float) -> float:
        """For the preconditioned residual, beside u or beside a `correction` of this size."""
        return max(negligible * size / unit, max(negligible, MOST_REDUCTION) * correction)

    residual = residual / unit
    step = step / unit
    on_the_grid = np.zeros([count + 2 for count in residual.shape])
    direction = on_the_grid[inside(residual.ndim)]
    solution = np.zeros(residual.shape)
    energy = np.inf
    for _ in range(MAX_ITERATIONS):
        previous, energy = energy, np.vdot(residual, step)
        direction *= energy / previous
        direction += step
        image = (matrix @ on_the_grid.ravel()).reshape(on_the_grid.shape)
        length = energy / np.vdot(on_the_grid, image)
        solution += length * direction
        residual -= length * image[inside(residual.ndim)]
        step = preconditioner(residual)
        left = max(step.max(), -step.min())
        if left <= goal(1) and left <= goal(abs(solution).max()):  # the first test is quicker
            return np.asarray(solution * unit)
        if not np.isfinite(left):
            break
    raise RuntimeError("conjugate gradients did not converge")


def _preconditioners(equations: Equations) -> Iterator[tuple[Solve, float]]:
    """Those that may serve, each with the factor by which a can make it understate an error."""
    mesh, degree, contrast = equations.mesh, equations.degree, equations.contrast
    a = np.broadcast_to(_at_nodes(equations.a, mesh, degree), node_counts(mesh, degree))
    c = _at_nodes(equations.c, mesh, degree)
    logarithm = np.log(a)
    is_smooth = all(abs(np.diff(logarithm, axis=d)).max() < SMOOTH for d in range(mesh.dim))
    if is_smooth and contrast <= MILD_IF_SMOOTH:
        yield _by_diagonalisation(mesh, degree, a, c), sqrt(contrast)
    elif contrast <= (MILD_BY_CELL if equations.a.shape == mesh.cells else MILD_BY_NODE):
        yield _by_diagonalisation(mesh, degree, np.broadcast_to(a.mean(), a.shape), c), contrast
    yield _by_multigrid(mesh, degree, equations.a, c), contrast


def _by_diagonalisation(mesh: Mesh, degree: int, a: Floats, c: Floats) -> Solve:
    """A constant-coefficient inverse. Scaling by √a removes a smooth a, but is poor at a jump."""
    scaling = 1 / np.sqrt(a[inside(mesh.dim)])
    inverse = FastInverse(mesh, degree, shift=max(float(np.mean(c / a)), 0))
    return lambda residual: scaling * inverse(scaling * residual)


def _by_multigrid(mesh: Mesh, degree: int, a: Floats, c: Floats) -> Solve:
    """A cycle for Q¹ on the grid of the nodes: an M-matrix whose energy is close to K's."""
    gaps = np.diff(gauss_lobatto(degree).nodes) / 2
    widths = [np.outer(axis.widths, gaps).ravel().tolist() for axis in mesh.axes]
    fine = Mesh([accumulate(map(Fraction, along), initial=Fraction(0)) for along in widths])
    if a.shape == mesh.cells:
        a = np.kron(a, np.ones([degree] * mesh.dim)).astype(float)
    interior = interior_mask(node_counts(fine, 1))
    low_order = diagonals(fine, 1, a, np.maximum(c, 0)).tocsr()[interior][:, interior]
    cycle = multigrid.cycle(low_order, interpolation="classical")
    return lambda residual: np.asarray(cycle @ residual.ravel()).reshape(residual.shape)


def _at_nodes(field: Floats, mesh: Mesh, degree: int) -> Floats:
    """A `field` by cell becomes its mean over the cells at each node. Others stay as they are."""
    if field.shape != mesh.cells:
        return field
    return weighted_mass(field, mesh, degree) / weighted_mass(np.array(1.0), mesh, degree)
