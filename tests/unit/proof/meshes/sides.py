"""Small questions at the very limits of a theorem, and moves across one hypothesis at a time."""

from dataclasses import dataclass, replace
from fractions import Fraction

import numpy as np

from spec import Mesh
from spec.basics.faces import mesh_faces
from spec.proof.meshes.cells import CellStatement
from spec.proof.meshes.question import MeshQuestion
from spec.proof.meshes.theorems import MARGIN

from ....dense import D, N, P

LEAST_A = 2
H = Fraction(1, 3)  # the width of a cell that is not stretched


@dataclass(frozen=True)
class Setting:
    """What is special lies along the `axis`, and at the `end` 0 or -1 of every axis.

    The shift and c are in the theorem's units: they count in multiples of LEAST_A / `area`.
    """

    degree: int
    cells: tuple[int, ...]
    axis: int
    end: int
    area: Fraction = H * H
    stretch: Fraction = Fraction(1)  # of all cells
    one_stretch: Fraction = Fraction(1)  # of the cell at the end
    a_at_a_node: Fraction = Fraction(1)  # over LEAST_A
    a_in_a_cell: Fraction = Fraction(1)
    shift: Fraction = Fraction(0)
    c: Fraction = Fraction(0)
    c_at_a_node: Fraction = Fraction(0)  # where it is zero elsewhere
    c_in_a_cell: Fraction = Fraction(0)
    faces: tuple[str, str] = (D, D)
    other_faces: str = D
    theta: Fraction = Fraction(1)
    boundary_data: bool = False

    def question(self):
        widths = [[H] * count for count in self.cells]
        widths[self.axis] = [H * self.stretch] * self.cells[self.axis]
        widths[self.axis][self.end] *= self.one_stretch
        faces = [self.other_faces] * len(widths)
        faces[self.axis] = self.faces
        unit = LEAST_A / self.area
        return MeshQuestion(
            Mesh([np.cumsum([0, *along]) for along in widths]),
            self.degree,
            self.shift * unit,
            mesh_faces(faces, len(widths)),
            a=self._field(Fraction(1), self.a_at_a_node - 1, self.a_in_a_cell - 1) * LEAST_A,
            c=self._field(self.c, self.c_at_a_node, self.c_in_a_cell) * unit,
            theta=self.theta,
            boundary_data=self.boundary_data,
        )

    def _field(self, usual, more_at_a_node, more_in_a_cell):
        if not (more_at_a_node or more_in_a_cell):
            return usual
        shape = [self.degree * n + 1 for n in self.cells] if more_at_a_node else self.cells
        values = np.full(shape, usual)
        values[(self.end,) * len(shape)] += more_at_a_node or more_in_a_cell
        return values

    def with_cells(self, count):
        cells = list(self.cells)
        cells[self.axis] = count
        return replace(self, cells=tuple(cells))


def at_the_limits(s, axis, end):
    """The setting in which every range of the statement `s` is at its end."""
    if isinstance(s, CellStatement):
        longest = H * s.aspect
        limits = {"one_stretch": s.aspect, "a_in_a_cell": Fraction(9), "boundary_data": True}
        limits["shift"] = s.shift and s.shift - MARGIN
        return Setting(s.degree, (2,) * s.dim, axis, end, area=longest**2, **limits)
    return Setting(
        s.degree,
        (max(2, s.least_cells),) * s.dim,
        axis,
        end,
        area=H * H * s.grading,
        stretch=s.aspect,
        one_stretch=s.grading,
        a_at_a_node=max(s.contrast - MARGIN, Fraction(1)),
        shift=s.shift,
        boundary_data=s.boundary_rows,
    )


def inside(s, at):
    """Settings that the statement `s` covers as it does the setting `at` its limits, by name."""
    yield "at the limits", at
    yield "with no shift", replace(at, shift=Fraction(0))
    if s.shift:
        yield "with c for the shift", replace(at, shift=Fraction(0), c=at.shift)
        yield "with c in one cell", replace(at, shift=Fraction(0), c_in_a_cell=at.shift)
        yield "with c against the shift", replace(at, shift=2 * at.shift, c=-at.shift)
        yield "with no Dirichlet face", replace(at, faces=(N, N), other_faces=N, boundary_data=True)
    least = getattr(s, "least_cells", 1)
    yield "with the least cells", at.with_cells(least)
    for faces in (N, D), (D, N):
        yield f"with half the cells, {faces}", replace(at.with_cells((least + 1) // 2), faces=faces)
    if s.dim > 1:
        yield "with one cell, mirrored twice", replace(at.with_cells(1), faces=(N, N))
    if s.dim > 1 and at.a_at_a_node == 1:
        yield "with one cell, repeated", replace(at.with_cells(1), faces=(P, P))


def outside(s, at, by):
    """Settings that miss one hypothesis of `s`, by name. A range is missed `by` that share."""
    more = 1 + by
    excess = (s.shift - at.shift) + by * (s.shift or 1)
    yield "another degree", replace(at, degree=s.degree + 1)
    yield "another dimension", replace(at, cells=at.cells[:1] * (s.dim % 3 + 1), axis=0)
    yield "theta", replace(at, shift=at.shift or by, theta=1 / more)
    yield "a larger shift", replace(at, shift=at.shift + excess)
    for name in ("c", "c_at_a_node", "c_in_a_cell"):
        is_where_a_is_large = name != "c" and at.a_in_a_cell > 1
        scale = at.a_in_a_cell if is_where_a_is_large else 1
        yield f"a larger {name}", replace(at, **{name: (at.shift + excess) * scale - at.shift})
        yield f"a negative {name}", replace(at, **{name: -at.shift - by})
    yield "singular", replace(at, shift=Fraction(0), faces=(N, N), other_faces=N)
    yield "a wider cell", replace(at, one_stretch=at.one_stretch * more)
    if s.dim > 1:
        yield "wider cells", replace(at, stretch=at.stretch * more)
        narrow = 1 / (at.stretch * at.one_stretch * more)
        yield "a narrower cell", replace(at, stretch=Fraction(1), one_stretch=narrow, shift=0 * by)
    contrast = getattr(s, "contrast", 1)
    yield "a at a node", replace(at, a_at_a_node=contrast * more)
    if not isinstance(s, CellStatement):
        yield from _outside_a_window(s, at, more)


def _outside_a_window(s, at, more):
    yield "a by cell", replace(at, a_at_a_node=Fraction(1), a_in_a_cell=more)
    if s.least_cells > 1:
        yield "too few cells", at.with_cells(s.least_cells - 1)
    if s.least_cells > 2:
        yield "too few, mirrored", replace(at.with_cells(1), faces=(D, N)[:: 1 + 2 * at.end])
    if not s.boundary_rows:
        yield "Dirichlet data", replace(at, boundary_data=True)
        yield "data on one face", replace(at, boundary_data=True, faces=(N, D), other_faces=N)
    if s.contrast > 1:
        yield "a periodic axis", replace(at, faces=(P, P))
