"""The statements about one cell that ship with a certificate, and the meshes that they cover."""

from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction
from functools import cache, reduce
from itertools import permutations

import numpy as np

from spec.basics.arguments import Floats
from spec.fem.mesh import Mesh
from spec.proof import ProofError
from spec.proof.decision import Argument, Decision, undecided
from spec.proof.matrix.rounding import flushing_loss
from spec.proof.meshes import cells
from spec.proof.meshes.cells import CellCertificate, CellStatement
from spec.proof.meshes.matrices import Coefficient, extremes, in_floats, is_by_cell
from spec.proof.meshes.question import MeshQuestion
from spec.proof.meshes.theorems import MARGIN
from spec.proof.meshes.widths import width_range

CellLoader = Callable[[str], CellCertificate]  # from a name; it needs no trust
NEARLY_SQUARE = "1.0001"  # an aspect ratio that leaves room for breaks that were rounded


def _up_to(degree: int, dim: int, aspect: str, shift: str | None = None) -> CellStatement:
    most_shift = Fraction(0) if shift is None else Fraction(shift) + MARGIN
    return CellStatement(degree, dim, Fraction(aspect) + MARGIN, most_shift)


STATEMENTS = {
    "2d-q2-cell-aspect": _up_to(2, 2, "1.73"),
    "2d-q3-cell-aspect": _up_to(3, 2, "1.9"),
    "2d-q4-cell-aspect": _up_to(4, 2, "1.46"),
    "2d-q5-cell-aspect": _up_to(5, 2, "1.3"),
    "3d-q2-cell-aspect": _up_to(2, 3, "1.17"),
    "2d-q2-cell-shift": _up_to(2, 2, NEARLY_SQUARE, shift="14.2"),
    "2d-q3-cell-shift": _up_to(3, 2, NEARLY_SQUARE, shift="21.1"),
    "2d-q4-cell-shift": _up_to(4, 2, NEARLY_SQUARE, shift="14.1"),
    "2d-q5-cell-shift": _up_to(5, 2, NEARLY_SQUARE, shift="13.8"),
    "3d-q2-cell-shift": _up_to(2, 3, NEARLY_SQUARE, shift="5"),
    "2d-q2-cell-both": _up_to(2, 2, "1.54", shift="5"),
    "2d-q3-cell-both": _up_to(3, 2, "1.78", shift="5"),
    "2d-q4-cell-both": _up_to(4, 2, "1.28", shift="5"),
    "2d-q5-cell-both": _up_to(5, 2, "1.18", shift="5"),
}


@cache
def proved(name: str, load: CellLoader) -> CellCertificate:
    """The certificate that `load` supplies, once it is shown to prove the named statement."""
    certificate = replace(load(name), statement=STATEMENTS[name])
    try:
        cells.check(certificate)
    except ProofError as error:
        raise ProofError(f"the certificate {name} proves nothing: {error}") from None
    return certificate


def check(question: MeshQuestion, load: CellLoader) -> Decision:
    """A "yes" from the first of these theorems that covers the question, or else "undecided".

    A theorem with no sound certificate is passed over. An "undecided" has the first such error.
    """
    if question.theta != 1 or not question.is_definite or not question.has_constant_a_on_each_cell:
        return undecided()
    fault = ""
    for name, statement in STATEMENTS.items():
        if not _covers(statement, question):
            continue
        try:
            proved(name, load)
        except ProofError as error:
            fault = fault or str(error)
            continue
        return Decision(
            monotone=True,
            argument=Argument.CELL_THEOREM,
            m_matrix=question.is_z_matrix,
            theorem=name,
        )
    return undecided(message=fault)


def _covers(statement: CellStatement, question: MeshQuestion) -> bool:
    if (statement.degree, statement.dim) != (question.degree, question.mesh.dim):
        return False
    spans = [width_range(axis) for axis in question.mesh.axes]
    aspect = max(long / short for (_, long), (short, _) in permutations(spans, 2))
    if aspect > statement.aspect:
        return False
    longest = max(long for _, long in spans)
    if question.reaction[1] * longest**2 <= statement.shift * extremes(question.a)[0]:
        return True  # even if the worst of c, h and a were to meet in one cell
    return question.has_values_by_cell and greatest_shift(question) <= statement.shift


@np.errstate(all="ignore")
def greatest_shift(question: MeshQuestion) -> float:
    """At least s = (σ + c) h² / a on every cell. Each operation is followed by a step up."""
    mesh = question.mesh
    c = question.c if is_by_cell(question.c, mesh) else extremes(question.c)[1]
    reaction = _up(_above(question.shift) + _above(c))
    longest = _longest_sides(mesh)
    least_a = (-_above(-question.a)).clip(min=0)
    return float(_up(_up(_up(reaction * longest) * longest) / least_a).max())


def _longest_sides(mesh: Mesh) -> Floats:
    """At least that of each cell."""
    try:
        return _up(reduce(np.maximum.outer, [axis.widths for axis in mesh.axes]))
    except OverflowError:
        return np.array(np.inf)


def _above(values: Coefficient) -> Floats:
    """Floats that are at least these values. A conversion is off by less than two steps."""
    return _up(_up(in_floats(values)))


def _up(values: Floats) -> Floats:
    return np.asarray(np.nextafter(values, np.inf) + flushing_loss())
