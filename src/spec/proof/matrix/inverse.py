"""The signs of all of S = A^-1 R, settled by the cheapest rigorous method that works."""

from collections.abc import Iterator
from dataclasses import replace
from math import inf

import numpy as np
from flint import arb, arb_mat, fmpq, fmpq_mat

from spec.proof.arithmetic import Rows, precision
from spec.proof.decision import Argument, Decision, Obstacle, all_hold, undecided
from spec.proof.matrix import singularity, witnesses
from spec.proof.matrix.enclosure import Enclosure
from spec.proof.matrix.float_signs import FloatSigns
from spec.proof.matrix.question import MatrixQuestion, Question

MAX_UNKNOWNS = 5500
MAX_DENSE = 400  # unknowns, for an inverse in exact or ball arithmetic
MAX_REFINED = 2_000_000  # columns times non-zero entries, for residuals in ball arithmetic


@precision()
@np.errstate(all="ignore")
def check(question: Question, *, most_exact: float = inf) -> Decision:
    """The answer from the whole inverse. A "no" has a witness, or else A is singular.

    Exact arithmetic, the last resort, is tried up to MAX_DENSE unknowns, or `most_exact` if fewer.
    """
    if question.size == 0:
        return Decision(monotone=True, argument=Argument.NO_UNKNOWN)
    for decision in _attempts(question, most_exact):
        if decision.is_decided:
            break
    is_monotone = decision.monotone if question.right is None or decision.singular else None
    decision = replace(decision, m_matrix=all_hold(_is_z_matrix(question.left), is_monotone))
    return question.answer(decision)


def _attempts(question: Question, most_exact: float) -> Iterator[Decision]:
    """One decision from each method, the cheapest first. The last says what all of them lacked."""
    is_small = question.size <= MAX_DENSE
    if not question.left.is_sharp:
        yield _by_floats(question, refine=False)
        question = MatrixQuestion(question.left.sharpened(), question.right)
    in_floats = _by_floats(question, refine=not is_small)
    yield in_floats
    yield singularity.check(question)
    if is_small:
        yield _by_dense_solve(question, arb_mat, Argument.BALL_INVERSE)
        if question.left.rational and question.inputs.rational and question.size <= most_exact:
            yield _by_dense_solve(question, fmpq_mat, Argument.EXACT_INVERSE)
    limit = Obstacle.WIDE_BALLS if is_small else Obstacle.TOO_LARGE_FOR_EXACT
    yield undecided(*in_floats.obstacles, limit)


def _by_floats(question: Question, *, refine: bool) -> Decision:
    """The decision from a float inverse. With `refine`, doubtful columns are improved in balls."""
    if not (question.left.is_finite and question.inputs.is_finite):
        return undecided(Obstacle.OUT_OF_RANGE)
    try:
        signs = FloatSigns(question.left, question.inputs)
    except np.linalg.LinAlgError:
        return undecided(Obstacle.ILL_CONDITIONED)
    if question.right is None and question.left.is_z_matrix and signs.inverse.has_positive_image():
        return Decision(monotone=True, argument=Argument.M_MATRIX_CRITERION)
    decision = signs.by_bounds()
    if refine and not decision.is_decided:
        return signs.by_refinement(most_columns=MAX_REFINED // question.left.count)
    return decision


def _by_dense_solve(
    question: Question, kind: type[arb_mat | fmpq_mat], argument: Argument
) -> Decision:
    """The decision from FLINT's solve with this `kind` of matrix, which is that `argument`."""
    try:
        solution = kind(_dense(question.left)).solve(kind(_dense(question.inputs)))
    except ZeroDivisionError:  # in balls, that only means that they may contain a singular matrix
        return singularity.SINGULAR if kind is fmpq_mat else undecided()
    return read_signs(solution.entries(), question, argument)


def read_signs(entries: list[arb | fmpq], question: Question, argument: Argument) -> Decision:
    """The decision from all true `entries` of the question's S, by rows, from this `argument`."""
    negative = [place for place, value in enumerate(entries) if value < 0]
    if negative:
        place = min(negative, key=lambda place: entries[place])
        row, column = divmod(place, question.inputs.shape[1])
        return witnesses.refutation(argument, row, column, arb(entries[place]))
    if all(value >= 0 for value in entries):
        return Decision(monotone=True, argument=argument)
    return undecided()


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
