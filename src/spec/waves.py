"""The modes of N equal cells, by fast sine and cosine transforms.

At the frequency t = mπ/N, knot j has a multiple of sin(jt). In cell c, the even part of each pair
of mirror nodes has one of sin((c + 1/2)t), and the odd part one of cos((c + 1/2)t). Those k
multiples solve a k x k eigenproblem. At m = 0 only the odd parts exist, and at m = N the even ones.
"""

from functools import partial
from typing import Any

import numpy as np
from scipy import fft

from spec.arguments import Floats
from spec.quadrature import gauss_lobatto

MAX_MATRIX = {True: 100, False: 400}  # cells, up to which a matrix beats a fast FFT, or a slow one


class Waves:
    def __init__(self, cells: int, degree: int, width: float) -> None:
        k, rule, half = degree, gauss_lobatto(degree), np.pi / 2 * np.arange(cells + 1) / cells
        self.cells, self.odd = cells, k // 2 + 1  # parts: the knot, the even ones, the odd ones
        # A part's values at a cell's nodes: [frequency, of the sine or of the cosine, node, part].
        shapes = np.zeros((cells + 1, 2, k + 1, k))
        shapes[:, 0, [0, k], 0] = np.cos(half)[:, None]
        shapes[:, 1, [0, k], 0] = np.outer(np.sin(half), [-1, 1])
        for i in range(1, k):
            shapes[:, 0, i, min(i, k - i)] = 1
            shapes[:, 1, i, max(i, k - i)] = np.sign(2 * i - k)
        root = 1 / np.sqrt(rule.weights @ (shapes[0] ** 2).sum(axis=0) * width / 2)  # of M^-1
        slopes = np.sqrt(2 * rule.weights / width)[:, None] * (rule.derivative @ shapes) * root
        self.vectors, values = np.zeros((cells + 1, k, k)), []
        self.exists = slice(self.odd, cells * k + self.odd - 1)
        for m, parts, slots in (
            (slice(0, 1), slice(self.odd, k), slice(self.odd, k)),
            (slice(1, cells), slice(0, k), slice(0, k)),
            (slice(cells, None), slice(1, self.odd), slice(0, self.odd - 1)),
        ):  # singular values of the slopes keep the digits of the small eigenvalues
            _, singular, v = np.linalg.svd(slopes.reshape(cells + 1, -1, k)[m, :, parts], False)
            self.vectors[m, parts, slots] = v.mT * root[parts, None]
            values.append(singular.ravel() ** 2)
        self.values = np.concatenate(values)
        self.matrices: dict[tuple[Any, int], Floats] = {}

    def _transform(self, function: Any, x: Floats, kind: int) -> Floats:
        """An orthogonal DST or DCT along the first axis. It may overwrite x."""
        if self.cells > MAX_MATRIX[fft.next_fast_len(self.cells) == self.cells]:
            return np.asarray(function(x, kind, axis=0, norm="ortho", overwrite_x=True))
        if (key := (function, min(kind, 2))) not in self.matrices:
            self.matrices[key] = function(np.eye(len(x)), key[1], norm="ortho")
        return (self.matrices[key] if kind == 3 else self.matrices[key].T) @ x

    def analyse(self, x: Floats) -> Floats:
        """V^T x, from (nodes, m) to (modes, m)."""
        n, k, _ = self.vectors.shape
        dst, dct = (partial(self._transform, function) for function in (fft.dst, fft.dct))
        parts = np.zeros((n, k, x.shape[1]))
        if self.cells > 1:
            parts[1:-1, 0] = dst(x[k - 1 :: k].copy(order="K"), 1)
        for i in range(1, self.odd):
            left, right = x[i - 1 :: k], x[k - i - 1 :: k]
            parts[1:, i] = dst(left + right if 2 * i < k else left.copy(order="K"), 2)
            if 2 * i < k:
                parts[:-1, k - i] = dct(right - left, 2)
        return (self.vectors.mT.copy() @ parts).reshape(n * k, -1)[self.exists]

    def synthesise(self, y: Floats) -> Floats:
        """V y, from (modes, m) to (nodes, m)."""
        n, k, _ = self.vectors.shape
        dst, dct = (partial(self._transform, function) for function in (fft.dst, fft.dct))
        padded, x = np.zeros((n * k, y.shape[1])), np.empty(y.shape)
        padded[self.exists] = y
        parts = self.vectors @ padded.reshape(n, k, -1)
        if self.cells > 1:
            x[k - 1 :: k] = dst(parts[1:-1, 0], 1)
        for i in range(1, self.odd):
            even, odd = dst(parts[1:, i], 3), dct(parts[:-1, k - i], 3) if 2 * i < k else 0
            np.subtract(even, odd, out=x[i - 1 :: k])
            np.add(even, odd, out=x[k - i - 1 :: k])
        return x
