"""`certify` and `certify_step`: the verdict on a user's matrices."""

from __future__ import annotations  # so that `help` shows types by their short names

from dataclasses import replace
from numbers import Real

import numpy as np
from scipy import sparse

from spec.basics.arguments import Indices, Number, exact, non_negative, unit_interval
from spec.basics.memory import within_memory
from spec.proof.decision import Decision
from spec.proof.matrix import given
from spec.proof.matrix.enclosure import Enclosure
from spec.proof.matrix.question import MatrixQuestion
from spec.proof.matrix.step import StepQuestion
from spec.questions import answers, hypotheses
from spec.questions.advice import for_a_matrix, for_a_step, last_digits, trials
from spec.questions.advice.last_digits import Rounded
from spec.questions.verdict import Verdict

ASSUMES = (
    "A u = f with any f >= 0 and exact entries, which leaves boundary data out unless A has rows "
    "for them, and a time step's right-hand side too"
)
ASSUMES_RHS = (
    "A u = R f with any f >= 0 and exact entries, which leaves boundary data out unless R has "
    "columns for them"
)
_ALL_DIGITS = 999.0  # more than any double has


@within_memory("the matrix")
def certify(
    matrix: object, *, rhs: object = None, digits: float | None = None, tolerance: Number = 0
) -> Verdict:
    """Decide whether A u = R f gives u >= 0 for every f >= 0; that is, whether A^-1 R >= 0.

    With no `rhs`, R is the identity, and the question is whether A is monotone. A "yes" or a "no"
    is proved for the exact numbers given.

    Args:
        matrix: A. It is square, dense or sparse, and holds ints, Fractions or floats.
        rhs: R, with as many rows as A and any number of columns. For a time step, it is the
            matrix that multiplies the old values.
        digits: the significant digits to which the entries were printed, if they come from text.
            A note then says if that rounding could decide the answer.
        tolerance: the share of the highest value by which others may fall below 0, for f in [0, 1].

    Returns:
        A `Verdict`. Its `monotone` is True, False, or None for undecided. Print it for the rest.

    >>> verdict = certify([[2, 1], [1, 2]])
    >>> verdict.monotone, round(verdict.witness.value, 6)
    (False, -0.333333)
    >>> certify([[2, 1], [1, 2]], rhs=[[3, 2], [2, 3]]).monotone
    True
    """
    digits = _digits(digits)
    arrays = [given.square(matrix)]
    if rhs is not None:
        arrays.append(_right_hand_side(rhs, size=arrays[0].shape[0]))
    matrices = [given.enclose(array) for array in arrays]
    question = MatrixQuestion(*matrices, tolerance=non_negative(tolerance, "tolerance"))
    samples = list(map(last_digits.sample, arrays))
    assumes = ASSUMES if rhs is None else ASSUMES_RHS

    def ask(*others: Enclosure) -> Decision:
        return trials.decide(MatrixQuestion(*others))

    def with_advice(verdict: Verdict) -> Verdict:
        notes = verdict.notes
        if question.tolerance == 0:
            rounded = list(map(Rounded.of, samples, matrices))
            notes += last_digits.explain(verdict, rounded, ask, digits)
        verdict = replace(verdict, notes=notes, assumes=assumes)
        return for_a_matrix.advise(verdict, question, digits)

    return answers.answered(question, with_advice)


@within_memory("the step")
def certify_step(
    stiffness: object,
    mass: object,
    dt: Number,
    *,
    theta: Number = 1,
    fixed: object = (),
    digits: float | None = None,
    tolerance: Number = 0,
) -> Verdict:
    """Decide whether a step of the θ-method for M u' + K u = 0 keeps every u >= 0 non-negative.

    The step solves (M + θ dt K) u = (M - (1 - θ) dt K) u_old. A "yes" or a "no" is proved for the
    exact numbers given.

    Args:
        stiffness: K on all nodes, with no boundary condition applied. It is square, dense or
            sparse, and holds ints, Fractions or floats.
        mass: M on the same nodes, as a matrix or as its diagonal.
        dt: the length of the step, which is positive.
        theta: θ, from 0 to 1. Backward Euler has 1, Crank-Nicolson 1/2, and forward Euler 0.
        fixed: the Dirichlet nodes, as numbers that count from 0; or as a mask, with True or 1 for
            each of them, and False or 0 for each other. Their values may be any that are >= 0.
        digits: the significant digits to which the entries were printed, if they come from text.
            A note then says if that rounding could decide the answer.
        tolerance: the share of the highest value by which others may fall below 0, in one step
            from values in [0, 1].

    Returns:
        A `Verdict`. Its `monotone` is True, False, or None for undecided. After a "no", its
        `safe_step` is a dt that passes, if one was found. Print it for the rest.

    >>> k = [[1, -1, 0], [-1, 2, -1], [0, -1, 1]]
    >>> verdict = certify_step(k, [0.5, 1, 0.5], dt=5, theta=0.5, fixed=[0, 2])
    >>> verdict.monotone, round(verdict.safe_step, 1)
    (False, 1.0)
    """
    digits = _digits(digits)
    arrays = [given.square(stiffness, "the stiffness")]
    size = arrays[0].shape[0]
    arrays.append(_mass_matrix(mass, size))
    if exact(dt, "dt") <= 0:
        raise ValueError(f"dt must be positive, got {dt}")
    k, m = map(given.enclose, arrays)
    question = StepQuestion(
        k,
        m,
        exact(dt, "dt"),
        unit_interval(theta, "theta"),
        _nodes(fixed, size),
        tolerance=non_negative(tolerance, "tolerance"),
    )
    samples = list(map(last_digits.sample, arrays))

    def ask(k: Enclosure, m: Enclosure) -> Decision:
        return trials.decide(replace(question, stiffness=k, mass=m))

    def with_advice(verdict: Verdict) -> Verdict:
        if question.tolerance == 0:
            pairs = zip(samples, (k, m), strict=True)
            rounded = [Rounded.of(*pair, question.fixed) for pair in pairs]
            notes = last_digits.explain(verdict, rounded, ask, digits)
            verdict = replace(verdict, notes=verdict.notes + notes)
        verdict = hypotheses.with_assumptions(verdict, question)
        return for_a_step.advise(verdict, question, digits)

    return answers.answered(question, with_advice)


def _digits(digits: object) -> float | None:
    """The argument, checked now, though only the advice reads it."""
    if digits is None:
        return None
    if isinstance(digits, bool) or not isinstance(digits, Real):
        raise TypeError(f"digits must be one real number, or None: got {digits!r}")
    if digits <= 0 or digits != digits:  # which is NaN
        raise ValueError(f"digits must be positive, or None: got {digits}")
    count = float(digits) if digits < _ALL_DIGITS else _ALL_DIGITS
    return int(count) if count.is_integer() else count


def _right_hand_side(rhs: object, size: int) -> given.Array:
    array = given.vetted(rhs, "rhs")
    columns = array.reshape((-1, 1)) if array.ndim == 1 else array
    if columns.ndim != 2 or columns.shape[0] != size:
        raise ValueError(f"rhs must have {size} rows, as the matrix does, not shape {array.shape}")
    return columns


def _mass_matrix(mass: object, size: int) -> given.Array:
    array = given.vetted(mass, "the mass")
    if array.shape == (size, size):
        return array
    if array.shape not in ((size,), (size, 1), (1, size)):
        raise ValueError(f"the mass has shape {array.shape}, and the stiffness {(size, size)}")
    if array.dtype.kind == "O":
        return np.diag(np.ravel(array))
    if sparse.issparse(array):  # term by term, so that repeats are summed exactly
        terms = sparse.coo_array(array)
        places = np.ravel_multi_index(terms.coords, terms.shape)
        return sparse.coo_array((terms.data, (places, places)), shape=(size, size))
    values = np.ravel(array)
    values = values.astype(np.float32) if values.dtype == np.float16 else values
    return sparse.coo_array((values, np.diag_indices(size)))


def _nodes(fixed: object, size: int) -> Indices:
    """The distinct nodes that `fixed` lists or marks."""
    nodes = np.ravel(np.asarray(list(fixed) if isinstance(fixed, set | frozenset) else fixed))
    if _is_a_mask(nodes, size):
        nodes = np.flatnonzero(nodes)
    if nodes.size and nodes.dtype.kind not in "iu":
        raise TypeError(f"fixed must hold whole numbers, or be a mask of {size} booleans")
    outside = nodes[(nodes < 0) | (nodes >= size)]
    if outside.size:
        raise ValueError(f"fixed has the node {outside[0]}, but nodes count from 0 to {size - 1}")
    distinct = np.unique(nodes).astype(np.intp)
    if len(distinct) == size:
        raise ValueError("every node is fixed, so there is no unknown")
    return distinct


def _is_a_mask(values: np.ndarray, size: int) -> bool:
    """Whether they mark the fixed nodes, among so many. It raises if they may also list them."""
    if values.dtype.kind == "b":
        return len(values) == size
    if values.dtype.kind not in "iuf" or not np.isin(values, (0, 1)).all():
        return False
    may_be_a_list = len(values) <= 2  # or else it repeats a node
    if may_be_a_list and len(values) == size:
        as_a_list = ", by which every node is fixed" if len(np.unique(values)) == size else ""
        raise ValueError(
            f"fixed={values.tolist()} may be a list of nodes{as_a_list}, or a mask with 1 for "
            "each fixed node: give a mask of True and False"
        )
    if not may_be_a_list and len(values) != size:
        raise ValueError(
            f"fixed has {len(values):,} zeros and ones, but a mask has one for each of the "
            f"{size:,} nodes. If it is a list of nodes, give each once"
        )
    return len(values) == size
