"""The theorems on meshes, as a verdict quotes them."""

from spec.basics.numerals import about
from spec.proof.meshes.cells import CellStatement
from spec.proof.meshes.theorems import MARGIN
from spec.proof.meshes.windows import Statement


def on_a_box(s: Statement, *, has_dirichlet_face: bool) -> str:
    """The statement `s` in words. Its least number of cells counts only with a Dirichlet face."""
    kind = "tensor" if s.grading > 1 else "uniform"
    text = f"{s.dim}D {s.element}{s.degree} is monotone on every {kind} mesh"
    if s.dim > 1 and s.aspect == 1 and s.grading == 1:
        text += " of squares" if s.dim == 2 else " of cubes"
    if has_dirichlet_face and s.least_cells > 1:
        text += f" with {s.least_cells} or more cells a side"
        if s.small_cubes:
            text += ", or equally many on all sides"
    area = "cell area" if s.grading > 1 else "h^2"
    limits = {
        f"(shift + c) * {area} / a": s.shift,
        "aspect ratios": max(s.aspect, s.grading),
        "a local contrast in a": s.contrast,
    }
    for what, limit in limits.items():
        if limit not in (0, 1):
            text += f", for {what} up to {float(limit - MARGIN):g}"
    return text


def on_one_cell(statement: CellStatement) -> str:
    """The `statement` in words."""
    text = (
        f"{statement.dim}D Q{statement.degree} is monotone for any jumps between cells, "
        f"for aspect ratios up to {about(statement.aspect - MARGIN)}"
    )
    if statement.shift > 0:
        limit = about(statement.shift - MARGIN)
        text += f", and (shift + c) * (longest side)^2 / a up to {limit} on each cell"
    return text
