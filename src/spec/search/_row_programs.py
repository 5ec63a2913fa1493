"""The linear program for one row of Z A <= L M, in floats.

z >= 0 sums to 1, and the weakest of l's links in some directions is as strong as it can be. The
inequality has a margin, so that the rounded z and l still meet it exactly.
"""

from collections.abc import Mapping, Sequence
from itertools import product
from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.optimize import linprog

from spec.arguments import Floats, Indices

MARGIN = 1e-4  # a share of each term's size
NOISE = 1e-11  # a smaller entry of a solution is taken for zero
WEAKEST = 1e-7  # link that counts

Index = tuple[int, ...]
FloatRow = Mapping[Index, float]  # by offset


class Window(NamedTuple):
    """All that a row's program reads of one axis.

    Attributes:
        places: of the interior nodes that z may combine, in order.
        first: the offset of the first of those.
        before: the steps back to the boundary, or to just past the reach of l.
        after: the same, forwards.
    """

    places: tuple[int, ...]
    first: int
    before: int
    after: int


class Program:
    """The program of one row. Its matrices have a row for each node, and a column for each weight.

    Args:
        table: the stencils of A, whose entries are about 1 or less.
        windows: for each axis.
        l_radius: the longest step of l.
        epsilon: ε.
    """

    def __init__(
        self,
        table: Mapping[Index, FloatRow],
        windows: Sequence[Window],
        l_radius: int,
        epsilon: float,
    ) -> None:
        self._origin = np.array([w.before for w in windows])
        self._shape = [w.before + w.after + 1 for w in windows]
        self.z_offsets = list(product(*(range(w.first, w.first + len(w.places)) for w in windows)))
        self.z_places = list(product(*(w.places for w in windows)))
        spans = (range(-min(w.before, l_radius), min(w.after, l_radius) + 1) for w in windows)
        self.l_offsets = list(product(*spans))
        self._a = self._matrix(self.z_offsets, [table[place] for place in self.z_places])
        self._m = self._matrix(self.l_offsets, self._rows_of_m(windows, epsilon))

    def _rows_of_m(self, windows: Sequence[Window], epsilon: float) -> list[FloatRow]:
        dim = len(windows)
        identity = {(0,) * dim: 1.0}
        inside = identity | dict.fromkeys(directions(dim) if epsilon else [], -epsilon)
        offsets = np.array(self.l_offsets)
        is_interior = ((-self._origin < offsets) & (offsets < [w.after for w in windows])).all(1)
        return [inside if flag else identity for flag in np.ravel(is_interior)]

    def _matrix(self, offsets: list[Index], stencils: list[FloatRow]) -> sparse.csc_array:
        """The `stencils`, each placed at its offset, as columns."""
        counts = list(map(len, stencils))
        steps = np.array([step for stencil in stencils for step in stencil], dtype=int)
        nodes = np.repeat(offsets, counts, axis=0) + steps.reshape(-1, len(self._shape))
        rows: Indices = np.ravel_multi_index(tuple((nodes + self._origin).T), self._shape)
        values = [value for stencil in stencils for value in stencil.values()]
        shape = int(np.prod(self._shape)), len(offsets)
        return sparse.csc_array((values, rows, np.cumsum([0, *counts])), shape=shape)

    def solve(self, ways: Sequence[Index]) -> tuple[Floats, Floats] | None:
        """z and l, where l has a link in each of these `ways`; or None."""
        offsets = np.array(self.l_offsets)
        l_signs = np.where(offsets.any(axis=1), -1, 1)  # the unknowns are z, |l| and the link
        links = (np.array(ways) @ offsets.T > 0).astype(float)
        sizes = sparse.hstack([abs(self._a), abs(self._m)])
        excess = sparse.hstack([self._a, -self._m * l_signs])
        count = len(self.z_offsets)
        is_z = np.arange(sizes.shape[1] + 1) < count
        weakest = np.hstack([np.zeros((len(ways), count)), -links])
        bounds = sparse.block_array(
            [[excess + MARGIN * sizes, None], [weakest, np.ones((len(ways), 1))]]
        )
        result = linprog(
            c=np.append(np.zeros(sizes.shape[1]), -1),
            A_ub=bounds,
            b_ub=np.zeros(bounds.shape[0]),
            A_eq=[is_z],
            b_eq=[1],
            options={"primal_feasibility_tolerance": 1e-10},
        )
        if not result.success or result.x[-1] < WEAKEST:
            return None
        x = np.where(result.x[:-1] > NOISE, result.x[:-1], 0)
        if (excess @ x + 1e-9 * (sizes @ x) > 0).any():  # the solver's tolerance used up the margin
            return None
        return x[:count], x[count:] * l_signs


def directions(dim: int) -> list[Index]:
    """The steps to the neighbours along the axes."""
    return [tuple(way * (d == axis) for d in range(dim)) for axis in range(dim) for way in (1, -1)]
