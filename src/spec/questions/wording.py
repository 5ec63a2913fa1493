"""A checker's decision as a user's verdict: its reason in words, and its entries by their nodes."""

from dataclasses import replace
from decimal import ROUND_CEILING, ROUND_FLOOR
from fractions import Fraction
from typing import TypeVar

from spec.basics import numerals
from spec.proof.decision import Argument, Decision, Extremes, Method, Obstacle
from spec.proof.matrix import inverse
from spec.proof.matrix.question import Question
from spec.proof.meshes import cell_theorems, cut_off, theorems
from spec.proof.meshes.question import MeshQuestion
from spec.questions import places, theorem_wording
from spec.questions.findings import DIGITS, Counterexample, Reach, Witness
from spec.questions.verdict import Verdict

_Entry = TypeVar("_Entry", Witness, Counterexample)

# The methods whose reasons stand alone. On a mesh, the others open with "verified directly".
NEED_NO_OPENING = {Method.INSPECTION, Method.THEOREM, Method.HIGH_DEGREE, Method.CORNER}
# The findings that are the same for every question.
FINDINGS = {
    Argument.NO_UNKNOWN: "there is no unknown node",
    Argument.SINGULAR: "the matrix is singular",
    Argument.LINEAR_ELEMENTS: (
        "the Q1 matrix is positive definite with no positive entry off its diagonal"
    ),
    Argument.LINE_THEOREM: (
        "by theorem 1d-any-mesh: one cell is monotone at every degree, so every 1D mesh is"
    ),
    Argument.HIGH_DEGREE: "the inverse has a negative entry",
    Argument.LOAD_AT_A_CORNER: "the inverse has a negative entry",
    Argument.DATA_AT_A_CORNER: "Dirichlet data have a negative response",
    Argument.COUNTEREXAMPLE: "a non-negative input gives a negative value",
}
SHOWN_BY = {
    Argument.LOAD_AT_A_CORNER: "bracketing on the cells at the first corner",
    Argument.DATA_AT_A_CORNER: "bracketing on the cells at the first corner",
    Argument.M_MATRIX_CRITERION: "the M-matrix criterion: some w > 0 has A w > 0",
    Argument.FLOAT_BOUNDS: "a float inverse with a rigorous error bound",
    Argument.REFINEMENT: "iterative refinement in balls",
    Argument.BALL_INVERSE: "ball arithmetic",
    Argument.EXACT_INVERSE: "exact arithmetic",
    Argument.ELIMINATION: "elimination in balls",
    Argument.CERTIFICATE: "a checked certificate",
    Argument.COUNTEREXAMPLE: "a checked counterexample",
    Argument.ROWS: "an enclosure of every row",
    Argument.ROWS_WITHIN_TOLERANCE: "an enclosure of every row",
}
OBSTACLES = {
    Obstacle.OUT_OF_RANGE: "the entries are out of the range of floats",
    Obstacle.ILL_CONDITIONED: "the matrix is singular, or too ill-conditioned for a float inverse",
    Obstacle.TINY_ENTRIES: "some entries of {subject} are zero, or too small for floats",
    Obstacle.WIDE_BALLS: "ball arithmetic does not settle it",
    Obstacle.TOO_LARGE_FOR_EXACT: (
        f"{{size:,}} unknowns are past the limit of {inverse.MAX_DENSE} for an exact inverse"
    ),
    Obstacle.UNKNOWN_DEPTH: (
        "some value is negative, but its size could not be set against the tolerance"
    ),
    Obstacle.AT_THE_TOLERANCE: "the lowest value is within its error of the limit",
}
ROUND_OFF = {
    Argument.BOX_THEOREM: (
        "the breaks are uniform up to float round-off, and the barriers were checked to allow it"
    ),
    Argument.HIGH_DEGREE: (
        "the corner's cell has equal sides up to float round-off, and the enclosure allows for it"
    ),
}


def verdict(decision: Decision, question: Question) -> Verdict:
    """The `decision` on the `question`, with no reach and no advice."""
    finding = _opening(decision, question) + _finding(decision, question)
    shown_by = _shown_by(decision, question)
    entry, failing = decision.witness, decision.counterexample
    witness = None if entry is None else _named(Witness(**vars(entry)), question)
    example = None if failing is None else _named(Counterexample(**vars(failing)), question)
    return Verdict(
        monotone=decision.monotone,
        reason=f"{finding}, by {shown_by}" if shown_by else finding,
        m_matrix=decision.m_matrix,
        witness=witness,
        singular=decision.singular,
        theorem=decision.theorem,
        notes=notes(decision),
        counterexample=example,
        method=decision.method,
        parts=(finding, shown_by),
    )


def notes(decision: Decision) -> tuple[str, ...]:
    """A note if a theorem has allowed for round-off in the mesh."""
    if decision.argument is None or not decision.allows_round_off:
        return ()
    return (ROUND_OFF[decision.argument],)


def reach(extremes: Extremes, question: Question) -> Reach:
    """A checker's `extremes`, as a verdict has them."""
    return Reach(extremes.lowest, extremes.highest, extremes.error, question.is_steady)


def _named(entry: _Entry, question: Question) -> _Entry:
    """The `entry`, with what it is an entry of; and on a mesh, with the points of its two nodes."""
    if not isinstance(question, MeshQuestion):
        return replace(entry, of=_subject(question))
    is_a_load = question.is_unknown(entry.column) and question.theta == 1
    return replace(
        entry,
        node=places.coordinates(question, entry.row),
        source=places.coordinates(question, entry.column),
        of="the inverse" if is_a_load else "the step",
    )


def _subject(question: Question) -> str:
    """What to call S."""
    return "the inverse" if question.right is None else "the step"


def _opening(decision: Decision, question: Question) -> str:
    """On a mesh, words that set the finding beside the theorems."""
    if not isinstance(question, MeshQuestion) or decision.method in NEED_NO_OPENING:
        return ""
    return "verified directly: " if decision.is_decided else "no theorem covers this case, and "


def _finding(decision: Decision, question: Question) -> str:
    if decision.argument is None:
        return _obstacles(decision, question)
    if decision.argument in FINDINGS:
        return FINDINGS[decision.argument]
    if isinstance(question, MeshQuestion) and decision.theorem is not None:
        return _theorem(decision.theorem, decision.argument, question)
    if isinstance(question, MeshQuestion) and decision.singular:
        cause = "no shift" if question.shift == 0 else "a c that cancels the shift"
        return f"the matrix is singular: with no Dirichlet face and {cause}, it maps 1 to 0"
    if decision.share is not None:
        return _on_the_tolerance(question.tolerance, decision.share)
    sign = "is non-negative" if decision.monotone else "has a negative entry"
    return f"{_subject(question)} {sign}"


def _obstacles(decision: Decision, question: Question) -> str:
    if not decision.obstacles:
        return decision.message
    text = ", and ".join(OBSTACLES[obstacle] for obstacle in decision.obstacles)
    return text.format(subject=_subject(question), size=question.size)


def _theorem(name: str, argument: Argument, question: MeshQuestion) -> str:
    if argument is Argument.CELL_THEOREM:
        claim = theorem_wording.on_one_cell(cell_theorems.STATEMENTS[name])
    else:
        statement = theorems.STATEMENTS[name]
        claim = theorem_wording.on_a_box(statement, has_dirichlet_face=question.has_dirichlet_face)
    return f"by theorem {name}, from its checked certificate: {claim}"


def _on_the_tolerance(tolerance: Fraction, share: Fraction) -> str:
    """Whether the `tolerance` is met, with digits that keep it on its side of the `share`."""
    is_met = tolerance >= share
    shown = numerals.rounded(tolerance, numerals.TYPED)
    if (Fraction(shown) >= share) != is_met:
        away_from_the_share = ROUND_CEILING if is_met else ROUND_FLOOR
        shown = numerals.rounded(tolerance, numerals.TYPED, away_from_the_share)
    subject = "nothing" if is_met else "some value"
    return f"{subject} falls below -{numerals.text(shown)} times the highest value"


def _shown_by(decision: Decision, question: Question) -> str:
    how = "" if decision.argument is None else SHOWN_BY.get(decision.argument, "")
    if isinstance(question, MeshQuestion) and decision.argument is Argument.HIGH_DEGREE:
        least = cut_off.STATEMENTS[question.mesh.dim].least_degree
        shape = "square" if question.mesh.dim == 2 else "cube"
        how = f"the theorem on high degrees: from degree {least} on, "
        how += f"a {shape} in a Dirichlet corner gives one"
    if decision.huge_entry is not None:
        value = decision.huge_entry.str(DIGITS, radius=False)
        how += f"; at about {value} it is too large for a float"
    return how
