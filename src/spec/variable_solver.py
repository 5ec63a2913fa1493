"""Solves K u = load at the interior nodes, for coefficients that vary."""

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import LinearOperator, cg, splu

from spec.arguments import Floats
from spec.assembly import stiffness_matrix
from spec.diagonalisation import SINGULAR, FastInverse, require_nonsingular
from spec.memory import require_memory
from spec.mesh import Mesh
from spec.nodes import inside, interior_mask, interior_mass

SPARSE_LU_NODES = {1: np.inf, 2: 40_000, 3: 4_000}  # past these, conjugate gradients are faster
MAX_ITERATIONS = 2000
SMOOTH = 0.5  # the most by which log a changes between neighbours, if a counts as smooth


def fill(mesh: Mesh, degree: int, a: Floats, c: Floats, load: Floats, u: Floats) -> None:
    """Fill in the interior of u, which is zero there."""
    require_memory(48 * u.size * mesh.dim * (degree + 2), f"a solve on {mesh}")
    interior = interior_mask(u.shape)
    rows = stiffness_matrix(mesh, degree, a, c)[interior]
    matrix = rows[:, interior]
    right = load.ravel() - rows @ u.ravel()
    if u.size <= SPARSE_LU_NODES[mesh.dim]:
        solution = _by_factors(matrix, right)
    else:
        preconditioner = _preconditioner(mesh, degree, np.broadcast_to(a, u.shape), c)
        solution = _by_conjugate_gradients(matrix, right, preconditioner)
    solution = solution.reshape(load.shape)
    negative_c = np.broadcast_to(np.minimum(c, 0), u.shape)[inside(mesh.dim)]
    require_nonsingular(negative_c * interior_mass(mesh.axes, degree) * solution, abs(right).max())
    u[inside(mesh.dim)] = solution


def _by_factors(matrix: sparse.csr_array, right: Floats) -> Floats:
    try:
        return np.asarray(splu(matrix.tocsc(), "MMD_AT_PLUS_A").solve(right))
    except RuntimeError:
        raise ValueError(SINGULAR) from None


def _by_conjugate_gradients(
    matrix: sparse.csr_array, right: Floats, preconditioner: LinearOperator
) -> Floats:
    size = abs(right).max() or 1.0  # the iteration squares it
    solution, failed = cg(
        matrix, right / size, M=preconditioner, rtol=1e-13, maxiter=MAX_ITERATIONS
    )
    if failed:
        raise RuntimeError(
            f"conjugate gradients did not converge in {MAX_ITERATIONS} steps: "
            "a may vary too much, or c may be too negative"
        )
    return np.asarray(solution * size)


def _preconditioner(mesh: Mesh, degree: int, a: Floats, c: Floats) -> LinearOperator:
    """A constant-coefficient inverse. Scaling by √a removes a smooth a, but is poor at a jump."""
    is_smooth = all(abs(np.diff(np.log(a), axis=d)).max() < SMOOTH for d in range(mesh.dim))
    if not is_smooth:
        a = np.full(a.shape, a.mean())
    root = np.sqrt(a[inside(mesh.dim)])
    inverse = FastInverse(mesh, degree, shift=max(float(np.mean(c / a)), 0))

    def apply(residual: Floats) -> Floats:
        return inverse(residual.reshape(root.shape) / root) / root

    return LinearOperator((root.size, root.size), apply, dtype=float)
