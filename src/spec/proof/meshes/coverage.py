"""Which of the theorems speak of a given mesh."""

from collections.abc import Iterator
from fractions import Fraction
from typing import NamedTuple

from spec.mesh import Axis, Mesh
from spec.proof.meshes.barriers import Statement
from spec.proof.meshes.scheme import Scheme, extremes, width_range
from spec.proof.meshes.theorems import MARGIN, STATEMENTS, Load, tolerates
from spec.proof.verdict import Verdict

ROUND_OFF = 4  # times epsilon and an axis's largest break: 4 to 8 units in its last place
ENDLESS = 10**9  # cells: more than any window has
ROUNDED = "the breaks are uniform up to float round-off, and the barriers were checked to allow it"


class Uniform(NamedTuple):
    """A mesh of equal cells, whose shortest side is `width`."""

    cells: tuple[int, ...]
    width: Fraction
    aspect: Fraction
    rounded: bool  # whether the true cells differ from it


def as_uniform(mesh: Mesh) -> Uniform | None:
    """The mesh of equal cells that round-off may have turned into this one. It proves nothing."""
    deviations = [high - low for low, high in map(width_range, mesh.axes)]
    if any(d > 2 * _slack(axis) for d, axis in zip(deviations, mesh.axes, strict=True)):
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


def limits(scheme: Scheme) -> Iterator[tuple[str, Fraction, Fraction]]:
    """For each theorem that fits: the greatest shift + c, and the change in entries to allow."""
    mesh, (a, most) = scheme.mesh, extremes(scheme.a)
    if scheme.theta != 1 or a != most or not (uniform := as_uniform(mesh)):
        return
    # A Neumann face is a mirror. With two of them, or with a period, the axis has no end.
    walls = [pair.count("dirichlet") for pair in scheme.faces]
    cells = [(ENDLESS, 2 * n, n)[count] for n, count in zip(mesh.cells, walls, strict=True)]
    for name, s in theorems_for(
        uniform._replace(cells=tuple(cells)), scheme.degree, "dirichlet"
    ).items():
        if s.boundary_rows or not (scheme.boundary_data and scheme.has_dirichlet):
            tolerance = _tolerance(mesh, None if s.aspect > 1 else uniform.width)
            yield name, a * s.shift / uniform.width**2, tolerance


def by_theorem(scheme: Scheme, load: Load) -> Verdict:
    """A "yes" from the first theorem that covers the case, or else "undecided"."""
    for name, limit, tolerance in limits(scheme) if scheme.is_definite else ():
        if scheme.reaction[1] <= limit and tolerates(name, load, tolerance):
            claim = describe(STATEMENTS[name], "dirichlet" if scheme.has_dirichlet else "")
            reason = f"by theorem {name}, from its checked certificate: {claim}"
            return Verdict(True, reason, theorem=name, notes=(ROUNDED,) * bool(tolerance))
    return Verdict(None, "no theorem covers this case")


def _tolerance(mesh: Mesh, width: Fraction | None) -> Fraction:
    """How much an entry changes if the cells take this width, or else their axis's mean one."""
    ratios = [h / (width or axis.mean_width) for axis in mesh.axes for h in width_range(axis)]
    change = max(*ratios, 1 / min(ratios)) ** mesh.dim - 1
    power = change.numerator.bit_length() - change.denominator.bit_length() + 1
    return change and Fraction(2) ** max(power, -36)  # few values, so that checks are shared


def _slack(axis: Axis) -> Fraction:
    return ROUND_OFF * Fraction(axis.epsilon) * max(abs(axis.start), abs(axis.stop))
