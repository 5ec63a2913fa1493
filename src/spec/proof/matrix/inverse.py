"""The signs of all of S = A^-1 R, settled by the cheapest rigorous method that works."""

from collections.abc import Iterator
from dataclasses import replace
from math import inf

import numpy as np
from flint import arb, arb_mat, fmpq, fmpq_mat

from spec.proof.arithmetic import Rows, precision
from spec.proof.matrix import singularity
from spec.proof.matrix.enclosure import Enclosure
from spec.proof.matrix.float_signs import FloatSigns
from spec.proof.matrix.question import MatrixQuestion, Question
from spec.proof.verdict import Method, Verdict, all_hold

MAX_UNKNOWNS = 5500
MAX_DENSE = 400  # unknowns, for an inverse in exact or ball arithmetic
MAX_REFINED = 2_000_000  # columns times non-zero entries, for residuals in ball arithmetic
NO_UNKNOWNS = Verdict(monotone=True, reason="there is no unknown node", method=Method.INSPECTION)


@precision()
@np.errstate(all="ignore")
def check(question: Question, *, most_exact: float = inf) -> Verdict:
    """The answer from the whole inverse. A "no" has a witness, or else A is singular.

    Exact arithmetic, the last resort, is tried up to MAX_DENSE unknowns, or `most_exact` if fewer.
    """
    if question.size == 0:
        return NO_UNKNOWNS
    for verdict in _attempts(question, most_exact):
        if verdict.is_decided:
            break
    if verdict.witness is not None:
        verdict = replace(verdict, witness=replace(verdict.witness, of=question.subject))
    is_monotone = verdict.monotone if question.right is None or verdict.singular else None
    verdict = replace(verdict, m_matrix=all_hold(_is_z_matrix(question.left), is_monotone))
    return question.answer(verdict)


def _attempts(question: Question, most_exact: float) -> Iterator[Verdict]:
    """One verdict from each method, the cheapest first. The last says what all of them lacked."""
    is_small = question.size <= MAX_DENSE
    if not question.left.is_sharp:
        yield _by_floats(question, refine=False)
        question = MatrixQuestion(question.left.sharpened(), question.right)
    in_floats = _by_floats(question, refine=not is_small)
    yield in_floats
    yield singularity.check(question)
    if is_small:
        yield _by_dense_solve(question, arb_mat, "ball arithmetic")
        if question.left.rational and question.inputs.rational and question.size <= most_exact:
            yield _by_dense_solve(question, fmpq_mat, "exact arithmetic")
        limit = "ball arithmetic does not settle it"
    else:
        limit = f"{question.size:,} unknowns are past the limit of {MAX_DENSE} for an exact inverse"
    yield Verdict(None, f"{in_floats.reason}, and {limit}")


def _by_floats(question: Question, *, refine: bool) -> Verdict:
    """The verdict from a float inverse. With `refine`, doubtful columns are improved in balls."""
    if not (question.left.is_finite and question.inputs.is_finite):
        return Verdict(None, "the entries are out of the range of floats")
    try:
        signs = FloatSigns(question.left, question.inputs, question.subject)
    except np.linalg.LinAlgError:
        return Verdict(None, "the matrix is singular, or too ill-conditioned for a float inverse")
    if question.right is None and question.left.is_z_matrix and signs.inverse.has_positive_image():
        reason = "the inverse is non-negative, by the M-matrix criterion: some w > 0 has A w > 0"
        return Verdict(monotone=True, reason=reason, method=Method.FLOAT_INVERSE)
    verdict = signs.by_bounds()
    if refine and not verdict.is_decided:
        return signs.by_refinement(most_columns=MAX_REFINED // question.left.count)
    return verdict


def _by_dense_solve(question: Question, kind: type[arb_mat | fmpq_mat], how: str) -> Verdict:
    """The verdict from FLINT's solve with this `kind` of matrix. The reason says `how`."""
    try:
        solution = kind(_dense(question.left)).solve(kind(_dense(question.inputs)))
    except ZeroDivisionError:
        if kind is fmpq_mat:
            return singularity.SINGULAR
        return Verdict(None, "the balls may contain a singular matrix")
    return read_signs(solution.entries(), question, how)


def read_signs(entries: list[arb | fmpq], question: Question, how: str) -> Verdict:
    """The verdict from all true `entries` of the question's S, by rows. The reason says `how`."""
    negative = [place for place, value in enumerate(entries) if value < 0]
    if negative:
        place = min(negative, key=lambda place: entries[place])
        row, column = divmod(place, question.inputs.shape[1])
        reason = f"{question.subject} has a negative entry, by {how}"
        return Verdict.negative(reason, row, column, arb(entries[place]), Method.HIGH_PRECISION)
    if all(value >= 0 for value in entries):
        reason = f"{question.subject} is non-negative, by {how}"
        return Verdict(monotone=True, reason=reason, method=Method.HIGH_PRECISION)
    return Verdict(None, f"{how} does not settle it")


def _dense(matrix: Enclosure) -> list[list[arb | fmpq]]:
    return [[row.get(j, 0) for j in range(matrix.shape[1])] for row in matrix.rows()]


def _is_z_matrix(matrix: Enclosure) -> bool | None:
    """Whether no entry off the diagonal is positive: by the floats, or by the true entries."""
    if matrix.is_z_matrix is not None:
        return matrix.is_z_matrix
    return has_z_signs(matrix.rows())


def has_z_signs(rows: Rows) -> bool | None:
    """Whether no entry off the diagonal is positive; None if a ball straddles zero."""
    off_diagonal = [v for i, row in enumerate(rows) for j, v in row.items() if i != j]
    if any(value > 0 for value in off_diagonal):
        return False
    if all(value <= 0 for value in off_diagonal):
        return True
    return None
