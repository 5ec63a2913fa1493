"""The stiffness for constant coefficients, at nearly the speed of a copy.

Let S and M be the matrices of the first axis, and K' and M' those of the cross-section. Then

    K = a S ⊗ M' + M ⊗ (a K' + c M').

A plane is the nodes with one first coordinate. A slab is the plane of a knot, after the planes
inside the cell to its left. All slabs but the first and the last have one pattern. A cell of width
h gives S a multiple of 1/h, and M one of h. So a slab's entries are four templates, times weights
from the two cells beside its knot; and one matrix product writes all those slabs.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from spec.basics.arguments import Floats
from spec.basics.blas import without_flags
from spec.fem.mesh import Axis
from spec.fem.quadrature import gauss_lobatto

# The templates, by their weights. No entry off the diagonal has two, so K is exactly symmetric.
OVER_LEFT, OVER_RIGHT, LEFT, LEFT_PLUS_RIGHT = range(4)


class Section(NamedTuple):
    """The matrices K' and M' of all axes but the first. K' stores its whole diagonal."""

    stiffness: sparse.csr_array
    mass: Floats


class _Slab(NamedTuple):
    templates: Floats  # (4, entries)
    columns: NDArray[np.integer]  # (entries,), counting from the first node of the knot's plane
    ends: NDArray[np.integer]  # (rows,), counting from the slab's first entry

    def first(self, rows: int) -> "_Slab":
        """The slab's first so many `rows`."""
        entries = self.ends[rows - 1]
        return _Slab(self.templates[:, :entries], self.columns[:entries], self.ends[:rows])


class _Plane(NamedTuple):
    place: int  # counting from the knot's plane
    before: int  # the number of earlier planes that it is linked to
    after: int  # and of later ones


@without_flags()
def stiffness(axis: Axis, degree: int, section: Section, a: float, c: float) -> sparse.csr_array:
    """K, for a first `axis` of two or more cells."""
    planes = degree * axis.cells + 1
    links = axis.cells * degree * (degree + 1)  # the entries of S off its diagonal
    rows = planes * len(section.mass)
    entries = planes * section.stiffness.nnz + links * len(section.mass)
    index = sparse.get_index_dtype(maxval=entries)
    data = np.empty(entries)
    indices = np.empty(entries, dtype=index)
    indptr = np.zeros(rows + 1, dtype=index)
    if axis.is_even:
        unit = float(axis.mean_width)
        widths = np.ones(2)  # one pair of cells stands for all
    else:
        unit = np.sqrt(axis.widths.min()) * np.sqrt(axis.widths.max())  # keeps templates in range
        widths = axis.widths / unit
    weights = _weights(widths)
    templates = _Templates(degree, section, a, c, unit)

    row = 0
    for knot, count, alike, slab in _runs(axis.cells, weights, templates, index):
        numbers = np.arange(count, dtype=index)[:, None]
        start = int(indptr[row])
        span = slice(start, start + count * len(slab.columns))
        if len(alike) == 1:  # a copy is faster than a product
            data[span].reshape(count, -1)[:] = alike @ slab.templates
        else:
            np.matmul(alike, slab.templates, out=data[span].reshape(count, -1))
        first_nodes = (knot + numbers) * degree * len(section.mass)
        np.add(first_nodes, slab.columns, out=indices[span].reshape(count, -1))
        next_row = row + count * len(slab.ends)
        ends = indptr[row + 1 : next_row + 1]
        np.add(start + numbers * len(slab.columns), slab.ends, out=ends.reshape(count, -1))
        row = next_row

    matrix = sparse.csr_array((data, indices, indptr), shape=(rows, rows))
    if c < 0:  # it may cancel a diagonal entry
        matrix.eliminate_zeros()
    return matrix


def _runs(
    cells: int, weights: Floats, templates: "_Templates", index: type[np.integer]
) -> Iterator[tuple[int, int, Floats, _Slab]]:
    """Each run of like slabs: its first knot, its count of slabs, their weights and their rows."""
    k = templates.degree
    yield 0, 1, weights[:1], templates.slab([_Plane(0, before=0, after=k)], index)
    inside = [_Plane(i - k, before=i, after=k - i) for i in range(1, k)]
    slab = templates.slab([*inside, _Plane(0, before=k, after=k)], index)
    yield 1, cells - 1, weights[1:-1], slab
    if inside:  # the last slab differs only in its knot's plane
        yield cells, 1, weights[-1:], slab.first(rows=len(inside) * len(templates.nodes))
    yield cells, 1, weights[-1:], templates.slab([_Plane(0, before=k, after=0)], index)


def _weights(widths: Floats) -> Floats:
    """The weights of the templates, in a row for each knot. A missing cell gives 0."""
    weights = np.zeros((4, len(widths) + 1))
    weights[OVER_LEFT, 1:] = 1 / widths
    weights[OVER_RIGHT, :-1] = 1 / widths
    weights[LEFT, 1:] = widths
    weights[LEFT_PLUS_RIGHT, :-1] = widths
    weights[LEFT_PLUS_RIGHT, 1:] += widths
    return weights.T


class _Templates:
    """The rows of K among cells whose width is the `unit`."""

    def __init__(self, degree: int, section: Section, a: float, c: float, unit: float) -> None:
        rule = gauss_lobatto(degree)
        half = (rule.derivative.T * rule.weights) @ rule.derivative
        self.S = half + half.T  # on the cell [0, 1]
        self.M = rule.weights / 2
        self.degree = degree
        self.pattern = section.stiffness
        self.nodes = np.arange(len(section.mass))
        self.row = self.nodes.repeat(np.diff(self.pattern.indptr))  # of each entry of K'
        self.diagonal = np.flatnonzero(self.pattern.indices == self.row)
        self.along = a * (section.mass / unit)  # the factor of S
        self.across = a * (self.pattern.data * unit)  # the factor of M
        self.across[self.diagonal] += c * (section.mass * unit)

    def slab(self, planes: list[_Plane], index: type[np.integer]) -> _Slab:
        """The rows of these planes. `index` is the type of their indices."""
        lengths = [np.diff(self.pattern.indptr) + plane.before + plane.after for plane in planes]
        ends = np.cumsum(lengths, dtype=index)
        slab = _Slab(np.zeros((4, ends[-1])), np.empty(ends[-1], dtype=index), ends)
        start = 0
        for plane, row_lengths in zip(planes, lengths, strict=True):
            self._write(plane, slab, start)
            start += int(row_lengths.sum())
        return slab

    def _write(self, plane: _Plane, slab: _Slab, start: int) -> None:
        """Fill in the plane's entries, from the slab's entry `start` on.

        A row has its links to earlier planes, then its entries of K', then its later links.
        """
        k = self.degree
        place, before, after = plane
        links = before + after
        pointers = start + links * np.arange(len(self.nodes) + 1) + self.pattern.indptr
        within = np.arange(start + before, start + before + self.pattern.nnz) + links * self.row
        earlier = np.add.outer(np.arange(before), pointers[:-1])
        later = np.add.outer(np.arange(-after, 0), pointers[1:])
        line = np.vstack([earlier, within[self.diagonal], later])  # where S gives entries

        linked = place + np.arange(-before, after + 1)
        slab.columns[line] = np.add.outer(linked * len(self.nodes), self.nodes)
        slab.columns[within] = np.add(
            self.pattern.indices, place * len(self.nodes), dtype=slab.columns.dtype
        )

        if before:
            slab.templates[OVER_LEFT][line[: k + 1]] = np.outer(self.S[before], self.along)
        if after == k:
            slab.templates[OVER_RIGHT][line[before:]] = np.outer(self.S[0], self.along)
        mass = LEFT_PLUS_RIGHT if place == 0 else LEFT
        slab.templates[mass][within] = self.M[before] * self.across
