"""Fast diagonalisation: inverts S⊗M + M⊗S + shift M⊗M on the interior nodes without forming it.

In the eigenvectors of each axis the matrix is diagonal. An axis much longer than the others
keeps its nodes instead, which leaves one banded system for each mode of the other axes.
"""

from functools import reduce
from itertools import cycle
from typing import NamedTuple

import numpy as np
from scipy import linalg

from spec.basics.arguments import Floats
from spec.basics.blas import without_flags
from spec.basics.memory import require_memory
from spec.fast.bands import laplacian
from spec.fast.waves import Waves
from spec.fem.mesh import Axis, Mesh
from spec.fem.nodes import axis_mass

STRONG_GRADING = 100  # the ratio of cell widths from which `eigh` loses the small eigenvalues
BLOCK = 2**15  # values
SINGULAR = "the problem is singular: c + shift is minus an eigenvalue"
NEGLIGIBLE = 1e-12  # relative to the shift: an eigenvalue that counts as zero


def require_nonsingular(cancelled: Floats, load: float) -> None:
    """Refuse a solution u that is NaN, or that the `load` of this size cannot account for.

    `cancelled` is M u times the negative part of c + shift, which K u must make up for.
    """
    if not NEGLIGIBLE * abs(cancelled).max() <= load:
        raise ValueError(SINGULAR)


def line_bands(axis: Axis, degree: int) -> Floats:
    """The 1D stiffness on all nodes: `bands[degree + s, j]` is the entry (j - s, j)."""
    bands: Floats = laplacian((axis,), degree).data
    return bands


class Modes:
    """The solutions of S v = value M v, with v^T M v = 1, on the interior nodes of one axis."""

    @without_flags()
    def __init__(self, axis: Axis, degree: int) -> None:
        self.waves = None
        if axis.is_even:
            self.waves = Waves(axis.cells, degree, float(axis.mean_width))
            self.values = self.waves.values
        else:
            self.values, self.vectors = _eigenpairs(axis, degree)

    @without_flags()
    def analyse(self, x: Floats, out: Floats | None = None) -> Floats:
        """Apply V^T to the rows of x (nodes, m), and return the transpose (m, modes)."""
        out = (np.empty(x.size) if out is None else out).reshape(x.shape[::-1])
        if self.waves is None:
            return np.matmul(x.T, self.vectors, out=out)
        for block in _blocks(x.shape):
            out[block] = self.waves.analyse(x[:, block]).T
        return out

    @without_flags()
    def synthesise(self, y: Floats, out: Floats | None = None) -> Floats:
        """The way back: from (m, modes) to (nodes, m), by V."""
        out = (np.empty(y.size) if out is None else out).reshape(y.shape[::-1])
        if self.waves is None:
            return np.matmul(self.vectors, y.T, out=out)
        for block in _blocks(out.shape):
            out[:, block] = self.waves.synthesise(y[block].T)
        return out


def _blocks(shape: tuple[int, ...]) -> list[slice]:
    """Blocks of columns, so that the transforms' temporaries stay in the cache."""
    width = max(BLOCK // shape[0], 32)
    return [slice(first, first + width) for first in range(0, shape[1], width)]


def _eigenpairs(axis: Axis, degree: int) -> tuple[Floats, Floats]:
    """The values and vectors of `Modes`, from the dense matrix M^-1/2 S M^-1/2."""
    n = degree * axis.cells - 1
    require_memory(40 * n * n, f"the eigenproblem for an axis of {axis.cells} cells")
    root = 1 / np.sqrt(axis_mass(axis, degree)[1:-1])
    scaled = laplacian((axis,), degree).toarray()[1:-1, 1:-1] * root * root[:, None]
    if axis.widths.max() > STRONG_GRADING * axis.widths.min():
        # The Cholesky factor has only the square root of the condition number.
        vectors, singular, _ = linalg.svd(linalg.cholesky(scaled, lower=True))
        return singular**2, vectors * root[:, None]
    values, vectors = linalg.eigh(scaled, driver="evd", overwrite_a=True, check_finite=False)
    return values, vectors * root[:, None]


class _LongAxis(NamedTuple):
    """The matrices on its interior nodes."""

    bands: Floats  # of S, as `solve_banded` takes them
    mass: Floats


class FastInverse:
    """Call it on an array over the interior nodes, to apply (K + shift M)^-1.

    A pivot of zero raises LinAlgError.
    """

    def __init__(self, mesh: Mesh, degree: int, shift: float) -> None:
        self.degree = degree
        self.order = list(np.argsort(mesh.cells, kind="stable"))  # the longest axis comes last
        axes = [mesh.axes[d] for d in self.order]
        self.long = None
        if mesh.dim == 1 or axes[-1].cells > 2 * axes[-2].cells:
            long = axes.pop()
            bands = line_bands(long, degree)[::-1, 1:-1]
            self.long = _LongAxis(bands, mass=axis_mass(long, degree)[1:-1])
        self.modes = _shared_modes(axes, degree)
        by_axis = [modes.values for modes in self.modes]
        self.values = reduce(np.add.outer, by_axis, np.array(shift)).ravel()
        if self.long is None and shift < 0 and abs(self.values).min() < NEGLIGIBLE * -shift:
            raise ValueError(SINGULAR)

    def __call__(self, right: Floats) -> Floats:
        x = right.transpose(self.order)
        shape = x.shape
        buffers = cycle(np.empty((2, x.size)))
        for modes in self.modes:  # each pass moves the leading axis to the end
            x = modes.analyse(x.reshape(len(modes.values), -1), next(buffers))
        if self.long is None:
            x /= self.values.reshape(x.shape)
        else:
            x = self._solve_lines(x.reshape(shape[-1], -1), self.long)
        for modes in reversed(self.modes):
            x = modes.synthesise(x.reshape(-1, len(modes.values)), next(buffers))
        return x.reshape(shape).transpose(np.argsort(self.order).tolist())

    def _solve_lines(self, x: Floats, long: _LongAxis) -> Floats:
        """(S + value M)^-1 along the long axis, for each column of x and its mode's value."""
        k = self.degree
        result = np.empty(x.shape)
        for mode, value in enumerate(self.values):
            bands = long.bands.copy()
            bands[k] += value * long.mass
            result[:, mode] = linalg.solve_banded(
                (k, k), bands, x[:, mode], overwrite_ab=True, check_finite=False
            )
        return result


def _shared_modes(axes: list[Axis], degree: int) -> list[Modes]:
    """The modes of each axis. Equal axes share their eigenproblem."""
    distinct = {axis.widths.tobytes(): axis for axis in axes}
    modes = {key: Modes(axis, degree) for key, axis in distinct.items()}
    return [modes[axis.widths.tobytes()] for axis in axes]
