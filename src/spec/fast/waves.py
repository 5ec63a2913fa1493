"""The modes of N equal cells, by fast sine and cosine transforms.

A cell's values have k parts: that of the knots, an even part for each pair of mirror nodes and for
a middle node, and an odd part for each pair. At the frequency t = mπ/N,

    knot j has a multiple of sin(jt),
    an even part in cell c has one of sin((c + 1/2)t),
    an odd part in cell c has one of cos((c + 1/2)t).

Those k multiples solve a k x k eigenproblem. At m = 0 only the odd parts exist, and at m = N only
the even ones.
"""

from collections.abc import Callable

import numpy as np
from scipy import fft

from spec.basics.arguments import Floats
from spec.fem.quadrature import gauss_lobatto

# Up to so many cells, a matrix beats a fast FFT; or a slow one, whose length has a large factor.
MAX_MATRIX = {True: 100, False: 400}
SINE, COSINE = range(2)
KNOT = 0  # part i is the even part of the nodes i and k - i, and part k - i their odd part


class Waves:
    """The solutions V of S V = M V diag(values), with Vᵀ M V = I, on the interior nodes."""

    def __init__(self, cells: int, degree: int, width: float) -> None:
        k = degree
        self.cells = cells
        self.degree = degree
        self.odd = k // 2 + 1  # the first odd part
        self._matrices: dict[tuple[Callable[..., Floats], int], Floats] = {}

        rule = gauss_lobatto(k)
        shapes = _shapes(cells, k)
        mass = rule.weights @ (shapes[0] ** 2).sum(axis=0) * width / 2  # of each part
        root = 1 / np.sqrt(mass)
        slopes = np.sqrt(2 * rule.weights / width)[:, None] * (rule.derivative @ shapes) * root
        slopes = slopes.reshape(cells + 1, -1, k)  # M^-1/2 S M^-1/2 = slopesᵀ slopes

        # Each frequency has k slots for its modes. The first few and the last few stay empty.
        self.exists = slice(self.odd, cells * k + self.odd - 1)
        self.vectors = np.zeros((cells + 1, k, k))  # [frequency, part, slot]
        values = []
        for frequencies, parts, slots in (
            (slice(0, 1), slice(self.odd, k), slice(self.odd, k)),
            (slice(1, cells), slice(0, k), slice(0, k)),
            (slice(cells, None), slice(1, self.odd), slice(0, self.odd - 1)),
        ):
            # Singular values of the slopes keep the digits of the small eigenvalues.
            _, singular, v = np.linalg.svd(slopes[frequencies, :, parts], full_matrices=False)
            self.vectors[frequencies, parts, slots] = v.mT * root[parts, None]
            values.append(singular.ravel() ** 2)
        self.values = np.concatenate(values)

    def analyse(self, x: Floats) -> Floats:
        """Vᵀ x, from (nodes, m) to (modes, m)."""
        k = self.degree
        parts = np.zeros((self.cells + 1, k, x.shape[1]))
        if self.cells > 1:
            parts[1:-1, KNOT] = self._transform(fft.dst, self._node(k, x).copy(order="K"), kind=1)
        for i in range(1, self.odd):
            left = self._node(i, x)
            right = self._node(k - i, x)
            if 2 * i == k:
                parts[1:, i] = self._transform(fft.dst, left.copy(order="K"), kind=2)
            else:
                parts[1:, i] = self._transform(fft.dst, right + left, kind=2)
                parts[:-1, k - i] = self._transform(fft.dct, right - left, kind=2)
        slots = self.vectors.mT.copy() @ parts
        return slots.reshape(-1, x.shape[1])[self.exists]

    def synthesise(self, y: Floats) -> Floats:
        """V y, from (modes, m) to (nodes, m)."""
        k = self.degree
        slots = np.zeros(((self.cells + 1) * k, y.shape[1]))
        slots[self.exists] = y
        parts = self.vectors @ slots.reshape(self.cells + 1, k, -1)
        x = np.empty(y.shape)
        if self.cells > 1:
            self._node(k, x)[:] = self._transform(fft.dst, parts[1:-1, KNOT], kind=1)
        for i in range(1, self.odd):
            even = self._transform(fft.dst, parts[1:, i], kind=3)
            if 2 * i == k:
                self._node(i, x)[:] = even
            else:
                odd = self._transform(fft.dct, parts[:-1, k - i], kind=3)
                np.subtract(even, odd, out=self._node(i, x))
                np.add(even, odd, out=self._node(k - i, x))
        return x

    def _node(self, i: int, x: Floats) -> Floats:
        """A view of the rows of x at node i of each cell."""
        return x[i - 1 :: self.degree]

    def _transform(self, function: Callable[..., Floats], x: Floats, kind: int) -> Floats:
        """An orthogonal DST or DCT along the first axis. It may overwrite x."""
        is_fast = fft.next_fast_len(self.cells) == self.cells
        if self.cells > MAX_MATRIX[is_fast]:
            return function(x, kind, axis=0, norm="ortho", overwrite_x=True)
        if kind == 3:
            matrix = self._matrix(function, len(x), kind=2).T
        else:
            matrix = self._matrix(function, len(x), kind)
        transformed: Floats = matrix @ x
        return transformed

    def _matrix(self, function: Callable[..., Floats], size: int, kind: int) -> Floats:
        if (function, kind) not in self._matrices:
            self._matrices[function, kind] = function(np.eye(size), kind, norm="ortho").T
        return self._matrices[function, kind]


def _shapes(cells: int, k: int) -> Floats:
    """A part's values at the nodes of cell c, as multiples of sin((c + 1/2)t) and of its cosine.

    The indices are [frequency, SINE or COSINE, node, part].
    """
    half = np.pi / 2 * np.arange(cells + 1) / cells  # t / 2
    shapes = np.zeros((cells + 1, 2, k + 1, k))
    shapes[:, SINE, [0, k], KNOT] = np.cos(half)[:, None]
    shapes[:, COSINE, [0, k], KNOT] = np.outer(np.sin(half), [-1, 1])
    for i in range(1, k):
        shapes[:, SINE, i, min(i, k - i)] = 1
        shapes[:, COSINE, i, max(i, k - i)] = np.sign(2 * i - k)
    return shapes
