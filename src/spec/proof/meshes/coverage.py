"""Which of the theorems speak of a given mesh. Every range is compared in exact arithmetic."""

from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import reduce
from typing import NamedTuple

import numpy as np

from spec.basics.arguments import Floats
from spec.basics.faces import Face, Faces
from spec.fem.mesh import Axis, Mesh
from spec.proof import ProofError
from spec.proof.decision import Argument, Decision, undecided
from spec.proof.matrix.rounding import EPS
from spec.proof.meshes import theorems
from spec.proof.meshes.faces import unfolds
from spec.proof.meshes.matrices import extremes, is_by_cell
from spec.proof.meshes.question import MeshQuestion
from spec.proof.meshes.widths import width_range
from spec.proof.meshes.windows import Statement

ROUND_OFF = 4  # times epsilon and an axis's largest break: 4 to 8 units in its last place
LEAST_TOLERANCE = Fraction(1, 2**36)
ENDLESS = 10**9  # cells: more than any window has
HUGE_CONTRAST = 1e300  # past every theorem's, and so stands for any that is larger


class Fit(NamedTuple):
    """A theorem that covers a question, provided that two things hold."""

    name: str
    most_reaction: Fraction  # σ + c must be at most this
    tolerance: Fraction  # the barriers must survive this relative change in each entry


def check(question: MeshQuestion, load: theorems.BoxLoader) -> Decision:
    """A "yes" from the first theorem that covers the question, or else "undecided".

    `load` supplies a theorem's certificate, which is checked before it is used. If that fails,
    the theorem is passed over. An "undecided" has the first such error.
    """
    faults: list[str] = []

    def holds(fit: Fit) -> bool:
        try:
            theorems.proved(fit.name, load)
        except ProofError as error:
            faults.append(str(error))
            return False
        return theorems.tolerates(fit.name, load, fit.tolerance)

    if question.theta != 1 or not question.is_definite:
        return undecided()
    _, reaction = question.reaction
    within = [fit for fit in fits(question) if reaction <= fit.most_reaction]
    for fit in within:
        if fit.tolerance == 0 and holds(fit):
            return _by_theorem(question, fit)
    is_plain_line = (
        question.mesh.dim == 1 and reaction == 0 and question.has_constant_a_on_each_cell
    )
    if is_plain_line and theorems.on_any_1d_mesh(question.degree):
        return Decision(
            monotone=True,
            argument=Argument.LINE_THEOREM,
            m_matrix=question.is_z_matrix,
            theorem="1d-any-mesh",
        )
    for fit in within:
        if fit.tolerance > 0 and holds(fit):
            return _by_theorem(question, fit)
    return undecided(message=faults[0] if faults else "")


def _by_theorem(question: MeshQuestion, fit: Fit) -> Decision:
    return Decision(
        monotone=True,
        argument=Argument.BOX_THEOREM,
        m_matrix=question.is_z_matrix,
        theorem=fit.name,
        allows_round_off=fit.tolerance > 0,
    )


def fits(question: MeshQuestion) -> list[Fit]:
    """The theorems whose element, inputs, cells and coefficient include the question's."""
    mesh = question.mesh
    if is_by_cell(question.a, mesh):  # these theorems give a one value at each node
        return []
    contrast = local_contrast(question)
    is_periodic = any(Face.PERIODIC in faces for faces in question.faces)
    if question.theta != 1 or not question.has_plain_faces or (contrast > 1 and is_periodic):
        return []
    cells = [_unfolded(*axis) for axis in zip(mesh.cells, question.faces, strict=True)]
    has_data = question.boundary_data and question.has_dirichlet_face
    least_a, _ = extremes(question.a)
    spans = [width_range(axis) for axis in mesh.axes]
    found = []
    for name, statement in theorems.STATEMENTS.items():
        if (statement.element, statement.degree, statement.dim) != ("Q", question.degree, mesh.dim):
            continue
        if not statement.covers(cells) or contrast > statement.contrast:
            continue
        if has_data and not statement.boundary_rows:
            continue
        shape = (
            _graded(statement, spans) if statement.grading > 1 else _equal(statement, mesh, spans)
        )
        if shape is not None:
            found.append(Fit(name, least_a * statement.shift / shape.area, shape.tolerance))
    return found


def _unfolded(cells: int, faces: Faces) -> int:
    """The cells of an axis, once it is mirrored or repeated at each face that unfolds."""
    if all(map(unfolds, faces)):
        return ENDLESS
    if any(map(unfolds, faces)):
        return 2 * cells
    return cells


Spans = Sequence[tuple[Fraction, Fraction]]  # the least and the greatest width along each axis


class _Shape(NamedTuple):
    area: Fraction  # h², or on a graded mesh the largest area of a cell
    tolerance: Fraction


def _graded(statement: Statement, spans: Spans) -> _Shape | None:
    """The shape, if no cell's aspect ratio passes the statement's grading."""
    (narrow, wide), (short, tall) = spans
    if max(wide / short, tall / narrow) > statement.grading:
        return None
    return _Shape(wide * tall, Fraction(0))


def _equal(statement: Statement, mesh: Mesh, spans: Spans) -> _Shape | None:
    """The shape, if the statement covers a model of the mesh that has equal cells.

    The model has each axis's mean width; or, for a statement on squares, the least of those.
    The tolerance covers the whole distance from the mesh to the model.
    """
    model = [axis.mean_width for axis in mesh.axes]
    width = min(model)
    if not may_be_rounded(mesh, spans, from_squares=statement.aspect == 1):
        return None
    if statement.aspect == 1:
        model = [width] * mesh.dim
    *others, longest = sorted(model)
    if longest / width > statement.aspect or any(other != width for other in others):
        return None
    return _Shape(width**2, change_in_entries(spans, model))


def change_in_entries(spans: Spans, model: Sequence[Fraction]) -> Fraction:
    """At least the relative change in an entry of A, if the cells took the `model`'s widths.

    A term has one width or its reciprocal from each axis, and an entry's terms have one sign.
    The result is 0 or a power of two, so that many meshes share one check of the barriers.
    """
    factor = Fraction(1)
    for (least, greatest), width in zip(spans, model, strict=True):
        factor = max(factor, greatest / width, width / least)
    change = factor ** len(model) - 1
    if change == 0:
        return change
    tolerance = LEAST_TOLERANCE
    while tolerance < change:
        tolerance *= 2
    return tolerance


def may_be_rounded(mesh: Mesh, spans: Spans, *, from_squares: bool) -> bool:
    """Whether round-off could explain the unequal widths. It only spares hopeless checks."""
    for axis, (least, greatest) in zip(mesh.axes, spans, strict=True):
        if greatest - least > 2 * round_off(axis):
            return False
    if not from_squares:
        return True
    means = [axis.mean_width for axis in mesh.axes]
    return max(means) - min(means) <= sum(round_off(axis) / axis.cells for axis in mesh.axes)


def round_off(axis: Axis) -> Fraction:
    """How far the floats that gave the axis may have moved a break."""
    return ROUND_OFF * Fraction(axis.epsilon) * max(abs(axis.start), abs(axis.stop))


def local_contrast(question: MeshQuestion) -> Fraction:
    """At least max a / min a over the cells at any one node."""
    if isinstance(question.a, Fraction):
        return Fraction(1)
    steps = 0 if is_by_cell(question.a, question.mesh) else question.degree
    greatest = _around_nodes(np.maximum, question.a, steps)
    least = _around_nodes(np.minimum, question.a, steps)
    with np.errstate(over="ignore"):
        contrast = min((greatest / least).max(), HUGE_CONTRAST)
    return Fraction(contrast) * (1 + Fraction(EPS))  # the quotient was rounded once


def _around_nodes(pick: Callable[[Floats, Floats], Floats], values: Floats, degree: int) -> Floats:
    """The extreme that `pick` chooses, over each block of two cells along every axis.

    The `values` are at the nodes of this `degree`; or if that is 0, one for each cell.
    """
    for _ in range(values.ndim):
        last = len(values) - 1
        by_cell = values
        if degree > 0:
            by_cell = reduce(pick, (values[i : i + last : degree] for i in range(degree + 1)))
        by_pair = pick(by_cell[1:], by_cell[:-1]) if len(by_cell) > 1 else by_cell
        values = np.moveaxis(by_pair, 0, -1)  # the next axis comes first
    return values
