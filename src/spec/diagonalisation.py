"""Fast diagonalisation: inverts S⊗M + M⊗S + shift M⊗M on the interior nodes without forming it.

In the eigenvectors of each axis the matrix is diagonal. An axis much longer than the others
keeps its nodes instead, which leaves one banded system for each mode of the other axes.
"""

from functools import reduce
from itertools import cycle

import numpy as np
from scipy import linalg

from spec.arguments import Floats, require_memory
from spec.assembly import diagonals
from spec.mesh import Axis, Mesh
from spec.nodes import axis_mass
from spec.waves import Waves

STRONG_GRADING = 100  # the ratio of cell widths from which `eigh` loses the small eigenvalues
BLOCK = 2**15  # values
SINGULAR = "the problem is singular: c + shift is minus an eigenvalue"


def line_bands(axis: Axis, degree: int) -> Floats:
    """The 1D stiffness on all nodes: `bands[degree + s, j]` is the entry (j - s, j)."""
    bands: Floats = diagonals(Mesh.of_axes([axis]), degree, np.array(1.0), np.array(0.0)).data
    return bands


class Modes:
    """The solutions of S v = value M v, with v^T M v = 1, on the interior nodes of one axis."""

    def __init__(self, axis: Axis, degree: int) -> None:
        n, cells = degree * axis.cells - 1, axis.cells
        self.waves = Waves(cells, degree, float(axis.mean_width)) if axis.is_even else None
        if self.waves:
            self.values = self.waves.values
        else:
            require_memory(40 * n * n, f"the eigenproblem for an axis of {cells} cells")
            line = diagonals(Mesh.of_axes([axis]), degree, np.array(1.0), np.array(0.0))
            graded = bool(axis.widths.max() > STRONG_GRADING * axis.widths.min())
            mass = axis_mass(axis, degree)[1:-1]
            self.values, self.vectors = _eigenpairs(line.toarray()[1:-1, 1:-1], mass, graded)

    def analyse(self, x: Floats, out: Floats | None = None) -> Floats:
        """Apply V^T to the rows of x (nodes, m), and return the transpose (m, modes)."""
        out = (np.empty(x.size) if out is None else out).reshape(x.shape[::-1])
        if not self.waves:
            return np.matmul(x.T, self.vectors, out=out)
        for block in _blocks(x.shape):
            out[block] = self.waves.analyse(x[:, block]).T
        return out

    def synthesise(self, y: Floats, out: Floats | None = None) -> Floats:
        """The way back: from (m, modes) to (nodes, m), by V."""
        out = (np.empty(y.size) if out is None else out).reshape(y.shape[::-1])
        if not self.waves:
            return np.matmul(self.vectors, y.T, out=out)
        for block in _blocks(out.shape):
            out[:, block] = self.waves.synthesise(y[block].T)
        return out


def _blocks(shape: tuple[int, ...]) -> list[slice]:
    """Of columns, so that the transforms' temporaries stay in the cache."""
    width = max(BLOCK // shape[0], 32)
    return [slice(first, first + width) for first in range(0, shape[1], width)]


def _eigenpairs(s: Floats, m: Floats, graded: bool = False) -> tuple[Floats, Floats]:
    root = 1 / np.sqrt(m)
    scaled = s * root * root[:, None]
    if graded:  # the Cholesky factor has only the square root of the condition number
        vectors, singular, _ = linalg.svd(linalg.cholesky(scaled, lower=True))
        return singular**2, vectors * root[:, None]
    values, vectors = linalg.eigh(scaled, driver="evd", overwrite_a=True, check_finite=False)
    return values, vectors * root[:, None]


class FastInverse:
    """Call it on an array over the interior nodes, to apply (K + shift M)^-1."""

    def __init__(self, mesh: Mesh, degree: int, shift: float) -> None:
        self.order = list(np.argsort(mesh.cells, kind="stable"))  # the longest axis comes last
        axes = [mesh.axes[d] for d in self.order]
        long = axes.pop() if mesh.dim == 1 or axes[-1].cells > 2 * axes[-2].cells else None
        keys = [axis.widths.tobytes() for axis in axes]  # equal axes share their eigenproblem
        shared = {key: Modes(a, degree) for key, a in dict(zip(keys, axes, strict=True)).items()}
        self.modes = [shared[key] for key in keys]
        self.values = reduce(np.add.outer, [m.values for m in self.modes], np.array(shift)).ravel()
        self.degree = degree
        self.long = long and (line_bands(long, degree)[::-1, 1:-1], axis_mass(long, degree)[1:-1])
        if not long and shift < 0 and abs(self.values).min() < 1e-12 * -shift:
            raise ValueError(SINGULAR)

    def __call__(self, right: Floats) -> Floats:
        x = right.transpose(self.order)
        shape, buffers = x.shape, cycle(np.empty((2, x.size)))
        for modes in self.modes:  # each pass moves the leading axis to the end
            x = modes.analyse(x.reshape(len(modes.values), -1), next(buffers))
        if self.long:
            x = self._solve_lines(x.reshape(shape[-1], -1), *self.long)
        else:
            x /= self.values.reshape(x.shape)
        for modes in reversed(self.modes):
            x = modes.synthesise(x.reshape(-1, len(modes.values)), next(buffers))
        return x.reshape(shape).transpose(np.argsort(self.order))

    def _solve_lines(self, x: Floats, bands: Floats, mass: Floats) -> Floats:
        k, result = self.degree, np.empty(x.shape)
        for mode, value in enumerate(self.values):
            shifted = bands.copy()
            shifted[k] += value * mass
            try:
                result[:, mode] = linalg.solve_banded((k, k), shifted, x[:, mode], True)
            except linalg.LinAlgError:
                raise ValueError(SINGULAR) from None
        return result
