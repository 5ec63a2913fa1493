"""The Q^k spectral element operator, assembled fast. `spec.reference` is the plain version.

With Gauss-Lobatto quadrature a node couples only to the nodes on its own grid lines, so the
matrix has 2k diagonals per axis. On equal cells its rows repeat, and are copied.
"""

from dataclasses import dataclass
from itertools import combinations_with_replacement
from math import prod

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from spec.arguments import Floats, require_memory
from spec.mesh import Mesh, node_counts
from spec.nodes import Field, axis_mass, coefficients, grid, grid_points, interior_mask, outer
from spec.quadrature import gauss_lobatto

OUT_OF_RANGE = "out of the range of floats: choose other units"


@dataclass(frozen=True, eq=False)
class Operator:
    """All n nodes, boundary included, with no boundary condition applied."""

    points: Floats  # (n, dim); the last axis runs fastest
    stiffness: sparse.csr_array  # (n, n); sorted, with no duplicates and no stored zeros
    mass: Floats  # (n,): the diagonal
    interior: NDArray[np.bool_]  # (n,)


def assemble(mesh: Mesh, degree: int, a: Field = 1, c: Field = 0) -> Operator:
    """Discretise -div(a grad u) + c u; `a` and `c` are constants, functions or nodal values.

    >>> assemble(Mesh([[0, 1, 2]]), degree=1).stiffness.toarray()
    array([[ 1., -1.,  0.],
           [-1.,  2., -1.],
           [ 0., -1.,  1.]])
    """
    shape = node_counts(mesh, degree)
    require_memory(16 * prod(shape) * mesh.dim * (degree + 2), f"assembly on {mesh}")
    a, c = coefficients(a, c, grid(mesh, degree))
    _require_range(mesh, a, c)
    repeats = a.ndim == c.ndim == 0 and mesh.axes[0].is_even and mesh.cells[0] > 2
    stiffness = (_by_slabs if repeats else stiffness_matrix)(mesh, degree, a, c)
    # These come last, so that they reuse the memory of the matrix's temporaries.
    mass = outer([axis_mass(axis, degree) for axis in mesh.axes]).ravel()
    return Operator(grid_points(mesh, degree), stiffness, mass, interior_mask(shape))


def _require_range(mesh: Mesh, a: Floats, c: Floats) -> None:
    """Refuse entries that would overflow, or would underflow and lose their digits."""
    with np.errstate(divide="ignore", invalid="ignore"):
        widths = np.log10([(axis.widths.min(), axis.widths.max()) for axis in mesh.axes])
        mass = widths.sum(axis=0)
        stiffness = mass - widths.sum(axis=1, keepdims=True) + np.log10([a.min(), a.max()])
    reaction = np.log10(max(abs(c).max(), 1)) + mass[1]
    if not np.abs([*mass, *stiffness.flat, reaction]).max() < 303:
        raise ValueError(f"the matrices on {mesh} are {OUT_OF_RANGE}")


def stiffness_matrix(mesh: Mesh, degree: int, a: Floats, c: Floats) -> sparse.csr_array:
    """The matrix for nodal or 0-d coefficients, on any mesh."""
    return diagonals(mesh, degree, a, c).tocsr()  # drops the zeros that pad the diagonals


def diagonals(mesh: Mesh, degree: int, a: Floats, c: Floats) -> sparse.dia_array:
    """The matrix by diagonals, in increasing order of column minus row."""
    k, shape, rule = degree, node_counts(mesh, degree), gauss_lobatto(degree)
    masses = [axis_mass(axis, k) for axis in mesh.axes]
    strides = [prod(shape[d + 1 :]) for d in range(mesh.dim)]
    offsets = sorted({step * stride for step in range(-k, k + 1) for stride in strides})
    data = np.zeros((len(offsets), *shape))
    band = dict(zip(offsets, data, strict=True))  # indexed by column
    band[0] += c * outer(masses)
    for d, (axis, stride) in enumerate(zip(mesh.axes, strides, strict=True)):
        # local[i] picks node i of every cell along this axis, on all grid lines at once.
        local = [(slice(None),) * d + (slice(i, i + k * axis.cells, k),) for i in range(k + 1)]
        scale = outer([*masses[:d], 2 / axis.widths, *masses[d + 1 :]])
        weighted = np.stack([a[q] * scale for q in local]) if a.ndim else a * scale
        for i, j in combinations_with_replacement(range(k + 1), 2):
            terms = rule.weights * rule.derivative[:, i] * rule.derivative[:, j]
            entry = np.tensordot(terms, weighted, 1) if a.ndim else terms.sum() * weighted
            band[(j - i) * stride][local[j]] += entry
            if i != j:
                band[(i - j) * stride][local[i]] += entry
    n = prod(shape)
    return sparse.dia_array((data.reshape(-1, n), offsets), shape=(n, n))


def index_type(size: int, entries: int) -> type[np.int32] | type[np.int64]:
    """The narrowest type that holds both column numbers and row pointers."""
    return np.int32 if max(size, entries) <= np.iinfo(np.int32).max else np.int64


def _by_slabs(mesh: Mesh, degree: int, a: Floats, c: Floats) -> sparse.csr_array:
    """Assemble a mesh that is two cells long, and stretch it.

    The slab is the `degree` planes of nodes after the first. Each further cell repeats its
    rows, with their columns moved on by the size of the slab.
    """
    first, *others = mesh.axes
    seed = stiffness_matrix(Mesh.of_axes([first.equal_cells(2), *others]), degree, a, c)
    plane, copies = seed.shape[0] // (2 * degree + 1), first.cells - 1
    slab = degree * plane
    start, stop = int(seed.indptr[plane]), int(seed.indptr[plane + slab])
    n = seed.shape[0] + (copies - 1) * slab
    index = index_type(n, seed.nnz + (copies - 1) * (stop - start))
    data = _repeat(seed.data, start, stop, copies, step=0)
    indices = _repeat(seed.indices.astype(index, copy=False), start, stop, copies, step=slab)
    indptr = _repeat(seed.indptr.astype(index), plane, plane + slab, copies, step=stop - start)
    return sparse.csr_array((data, indices, indptr), shape=(n, n))


def _repeat(values: np.ndarray, start: int, stop: int, copies: int, step: int) -> np.ndarray:
    """Write values[start:stop] `copies` times; each copy adds `step` to all that follows it."""
    end = start + copies * (stop - start)
    result = np.empty(end + len(values) - stop, dtype=values.dtype)
    result[:start] = values[:start]
    body = result[start:end].reshape(copies, -1)
    if step:
        np.add(values[start:stop], step * np.arange(copies, dtype=values.dtype)[:, None], out=body)
    else:
        body[:] = values[start:stop]
    result[end:] = values[stop:] + step * (copies - 1)
    return result
