"""Which of the theorems speak of a given mesh."""

from fractions import Fraction
from typing import NamedTuple

import numpy as np

from spec.mesh import Axis, Mesh
from spec.proof.barriers import Statement
from spec.proof.theorems import MARGIN, STATEMENTS

ROUND_OFF = 4  # units in the last place of an axis's largest break
MAX_ROUND_OFF = Fraction(1, 10**4)  # of a cell's width; more than this is never ignored


class Uniform(NamedTuple):
    """A mesh of equal cells, whose shortest side is `width`."""

    cells: tuple[int, ...]
    width: Fraction
    aspect: Fraction
    rounded: bool  # whether float round-off had to be ignored


def as_uniform(mesh: Mesh) -> Uniform | None:
    deviations = [_deviation(axis) for axis in mesh.axes]
    if any(d > _slack(axis) for d, axis in zip(deviations, mesh.axes, strict=True)):
        return None
    widths = [axis.mean_width for axis in mesh.axes]
    short, long = min(widths), max(widths)
    if long - short <= sum(_slack(axis) / axis.cells for axis in mesh.axes):
        return Uniform(mesh.cells, short, Fraction(1), any(deviations) or long != short)
    return Uniform(mesh.cells, short, long / short, any(deviations))


def theorems_for(mesh: Uniform, degree: int, boundary: str) -> dict[str, Statement]:
    """The theorems that cover the mesh, each for the values of shift * width² up to its own."""
    return {
        name: s
        for name, s in STATEMENTS.items()
        if (s.element, s.degree, s.dim) == ("Q", degree, len(mesh.cells))
        and mesh.aspect <= s.aspect
        and (s.covers(mesh.cells) if boundary == "dirichlet" else s.shift > 0)
    }


def describe(s: Statement, boundary: str = "dirichlet") -> str:
    """The statement in words."""
    text = f"{s.dim}D {s.element}{s.degree} is monotone on every uniform mesh"
    if s.dim > 1 and s.aspect == 1:
        text += " of squares" if s.dim == 2 else " of cubes"
    if boundary == "dirichlet" and s.least_cells > 1:
        text += f" with {s.least_cells} or more cells a side"
        text += ", or equally many on all sides" if s.small_cubes else ""
    if s.shift:
        text += f", for shift * h^2 up to {float(s.shift - MARGIN):g}"
    if s.aspect > 1:
        text += f", for aspect ratios up to {float(s.aspect - MARGIN):g}"
    return text


def _slack(axis: Axis) -> Fraction:
    round_off = ROUND_OFF * Fraction(axis.epsilon) * max(abs(axis.start), abs(axis.stop))
    return min(round_off, MAX_ROUND_OFF * axis.mean_width)


def _deviation(axis: Axis) -> Fraction:
    """How far the breaks are from equal spacing. It is zero only if they are exactly so."""
    if axis.given is None:
        return Fraction(0)
    if isinstance(axis.given, np.ndarray) and axis.cells > 1000:  # too many for Fractions
        even = np.linspace(axis.given[0], axis.given[-1], axis.cells + 1)
        return Fraction(max(abs(axis.given - even).max(), np.finfo(float).smallest_subnormal))
    start, h = axis.start, axis.mean_width
    return max(abs(axis.exact_break(i) - start - i * h) for i in range(axis.cells + 1))
