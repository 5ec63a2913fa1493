"""Which of the theorems speak of a given mesh."""

from fractions import Fraction
from typing import NamedTuple

from spec.mesh import Axis, Mesh
from spec.proof.meshes.scheme import Scheme, extremes, width_range
from spec.proof.meshes.theorems import MARGIN, STATEMENTS, Load, on_any_1d_mesh, tolerates
from spec.proof.meshes.windows import Statement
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
    """Those that cover the mesh, each up to its own shift * width². Kept for release 0.1."""
    return {
        name: s
        for name, s in STATEMENTS.items()
        if (s.element, s.degree, s.dim) == ("Q", degree, len(mesh.cells))
        and mesh.aspect <= s.aspect
        and (s.covers(mesh.cells) if boundary == "dirichlet" else s.shift > 0)
    }


def describe(s: Statement, boundary: str = "dirichlet") -> str:
    """The statement in words."""
    kind = "tensor" if s.grading > 1 else "uniform"
    text = f"{s.dim}D {s.element}{s.degree} is monotone on every {kind} mesh"
    if s.dim > 1 and s.aspect == s.grading == 1:
        text += " of squares" if s.dim == 2 else " of cubes"
    if boundary == "dirichlet" and s.least_cells > 1:
        text += f" with {s.least_cells} or more cells a side"
        text += ", or equally many on all sides" if s.small_cubes else ""
    for what, limit in (
        (f"(shift + c) * {'cell area' if s.grading > 1 else 'h^2'} / a", s.shift),
        ("aspect ratios", s.aspect * s.grading),
        ("a local contrast in a", s.contrast),
    ):
        text += f", for {what} up to {float(limit - MARGIN):g}" if limit not in (0, 1) else ""
    return text


def limits(scheme: Scheme) -> list[tuple[str, Fraction, Fraction]]:
    """For each theorem that fits: the greatest shift + c, and the change in entries to allow."""
    mesh, a, contrast = scheme.mesh, extremes(scheme.a)[0], scheme.local_contrast
    if scheme.theta != 1 or (contrast > 1 and any("periodic" in pair for pair in scheme.faces)):
        return []
    # A Neumann face is a mirror. With two of them, or with a period, the axis has no end.
    walls = [pair.count("dirichlet") for pair in scheme.faces]
    cells = [(ENDLESS, 2 * n, n)[count] for n, count in zip(mesh.cells, walls, strict=True)]
    uniform, spans, found = as_uniform(mesh), [width_range(axis) for axis in mesh.axes], []
    for name, s in STATEMENTS.items():
        fits = (s.element, s.degree, s.dim) == ("Q", scheme.degree, mesh.dim) and s.covers(cells)
        lacks_data = scheme.boundary_data and any(walls) and not s.boundary_rows
        if not fits or lacks_data or contrast > s.contrast:
            continue
        if s.grading > 1:
            (narrow, wide), (short, tall) = spans
            if max(wide / short, tall / narrow) <= s.grading:
                found.append((name, a * s.shift / (wide * tall), Fraction(0)))
        elif uniform and uniform.aspect <= s.aspect:
            tolerance = _tolerance(mesh, None if s.aspect > 1 else uniform.width)
            found.append((name, a * s.shift / uniform.width**2, tolerance))
    return sorted(found, key=lambda theorem: theorem[2] > 0)


def by_theorem(scheme: Scheme, load: Load) -> Verdict:
    """A "yes" from the first theorem that covers the case, or else "undecided"."""
    (_, reaction), is_line = scheme.reaction, scheme.mesh.dim == scheme.theta == 1
    any_mesh = is_line and not reaction and scheme.local_contrast == 1
    if scheme.is_definite:
        for name, limit, tolerance in limits(scheme):
            applies = reaction <= limit and not (tolerance and any_mesh)
            if applies and tolerates(name, load, tolerance):
                claim = describe(STATEMENTS[name], "dirichlet" if scheme.has_dirichlet else "")
                reason = f"by theorem {name}, from its checked certificate: {claim}"
                return Verdict(True, reason, theorem=name, notes=(ROUNDED,) * bool(tolerance))
        if any_mesh and on_any_1d_mesh(scheme.degree):
            reason = "by theorem 1d-any-mesh: one cell is monotone, so every 1D mesh is"
            return Verdict(True, reason, theorem="1d-any-mesh")
    return Verdict(None, "no theorem covers this case")


def _tolerance(mesh: Mesh, width: Fraction | None) -> Fraction:
    """How much an entry changes if the cells take this width, or else their axis's mean one."""
    ratios = [h / (width or axis.mean_width) for axis in mesh.axes for h in width_range(axis)]
    change = max(*ratios, 1 / min(ratios)) ** mesh.dim - 1
    power = change.numerator.bit_length() - change.denominator.bit_length() + 1
    return change and Fraction(2) ** max(power, -36)  # few values, so that checks are shared


def _slack(axis: Axis) -> Fraction:
    return ROUND_OFF * Fraction(axis.epsilon) * max(abs(axis.start), abs(axis.stop))
