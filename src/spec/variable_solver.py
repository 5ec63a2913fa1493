"""Solves K u = load at the interior nodes, for coefficients that vary."""

from fractions import Fraction
from itertools import accumulate

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import LinearOperator, cg, splu

from spec import multigrid
from spec._blas import without_flags
from spec.arguments import Floats
from spec.assembly import stiffness_matrix
from spec.diagonalisation import SINGULAR, FastInverse, require_nonsingular
from spec.memory import require_memory
from spec.mesh import Mesh
from spec.nodes import inside, interior_mask, weighted_mass
from spec.quadrature import gauss_lobatto

SPARSE_LU_NODES = {1: np.inf, 2: 40_000, 3: 4_000}  # past these, conjugate gradients are faster
MAX_ITERATIONS = 2000
SMOOTH = 0.5  # the most by which log a changes between neighbours, if a counts as smooth
MILD_JUMPS = 30  # the contrast between cells up to which a constant a is a good preconditioner


def fill(mesh: Mesh, degree: int, a: Floats, c: Floats, load: Floats, u: Floats) -> None:
    """Fill in the interior of u, which is zero there."""
    require_memory(48 * u.size * mesh.dim * (degree + 2), f"a solve on {mesh}")
    interior = interior_mask(u.shape)
    rows = stiffness_matrix(mesh, degree, a, c)[interior]
    matrix = rows[:, interior]
    right = load.ravel() - rows @ u.ravel()
    if u.size <= SPARSE_LU_NODES[mesh.dim]:
        solution = _by_factors(matrix, right)
    elif a.shape == mesh.cells and a.max() > MILD_JUMPS * a.min():
        solution = _across_jumps(
            matrix, right, _low_order(mesh, degree, a, c)[interior][:, interior]
        )
    else:
        nodal_a, nodal_c = (_at_nodes(field, mesh, degree) for field in (a, c))
        preconditioner = _preconditioner(mesh, degree, np.broadcast_to(nodal_a, u.shape), nodal_c)
        solution = _by_conjugate_gradients(matrix, right, preconditioner)
    solution = solution.reshape(load.shape)
    negative_reaction = weighted_mass(np.minimum(c, 0), mesh, degree)[inside(mesh.dim)]
    require_nonsingular(negative_reaction * solution, abs(right).max())
    u[inside(mesh.dim)] = solution


def _by_factors(matrix: sparse.csr_array, right: Floats) -> Floats:
    try:
        return np.asarray(splu(matrix.tocsc(), "MMD_AT_PLUS_A").solve(right))
    except RuntimeError:
        raise ValueError(SINGULAR) from None


@without_flags()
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


def _at_nodes(field: Floats, mesh: Mesh, degree: int) -> Floats:
    """A `field` by cell becomes its mean over the cells at each node. Others stay as they are."""
    if field.shape != mesh.cells:
        return field
    return weighted_mass(field, mesh, degree) / weighted_mass(np.array(1.0), mesh, degree)


def _low_order(mesh: Mesh, degree: int, a: Floats, c: Floats) -> sparse.csr_array:
    """Q¹ on the grid of the nodes: an M-matrix whose energy is close to K's, whatever the jumps."""
    gaps = np.diff(gauss_lobatto(degree).nodes) / 2
    widths = [np.outer(axis.widths, gaps).ravel().tolist() for axis in mesh.axes]
    fine = Mesh([accumulate(map(Fraction, along), initial=Fraction(0)) for along in widths])
    fine_a = np.kron(a, np.ones([degree] * mesh.dim)).astype(float)
    return stiffness_matrix(fine, 1, fine_a, np.maximum(_at_nodes(c, mesh, degree), 0))


@without_flags()
def _across_jumps(matrix: sparse.csr_array, right: Floats, low_order: sparse.csr_array) -> Floats:
    """Conjugate gradients, with algebraic multigrid on the `low_order` matrix.

    The diagonal is scaled to 1, or else the residual would say little where a is small.
    """
    root = np.sqrt(low_order.diagonal())
    scaling = sparse.diags_array(1 / root)
    cycle = multigrid.cycle(low_order, interpolation="classical")
    preconditioner = LinearOperator(
        matrix.shape, lambda r: root * (cycle @ (root * r)), dtype=float
    )
    scaled = _by_conjugate_gradients(scaling @ matrix @ scaling, right / root, preconditioner)
    return np.asarray(scaled / root)
