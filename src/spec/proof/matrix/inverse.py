"""The signs of an inverse, settled by the cheapest rigorous method that works."""

from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np
from flint import arb, arb_mat, fmpq_mat
from scipy import sparse
from scipy.sparse.csgraph import structural_rank

from spec.arguments import require_memory
from spec.proof.arithmetic import precision
from spec.proof.matrix.bounded import Bounded, refilled
from spec.proof.matrix.enclosure import SLACK, TINY, FloatInverse
from spec.proof.matrix.entries import Entries
from spec.proof.verdict import Verdict, all_hold

MAX_UNKNOWNS = 5500
MAX_DENSE = 400  # unknowns, for an inverse in exact or ball arithmetic
MAX_REFINED = 2_000_000  # columns times non-zero entries, for residuals in ball arithmetic


def too_large(unknowns: int, limit: int = MAX_UNKNOWNS) -> Verdict:
    reason = f"{unknowns:,} unknowns are past the limit of {limit:,} for direct verification"
    return Verdict(None, reason)


@precision()
def decide(a: Entries, rhs: Bounded | None = None) -> Verdict:
    """Whether A^-1 >= 0, or else A^-1 R >= 0."""
    verdict, obstacle = None, "the entries are out of the range of floats"
    if a.floats is not None:
        try:
            with np.errstate(all="ignore"):  # an overflow or a NaN fails the bounds
                verdict = _by_floats(a, a.floats, rhs)
            obstacle = "some entries of the inverse are zero, or too small for floats"
        except np.linalg.LinAlgError:
            obstacle = "the matrix is singular, or too ill-conditioned for a float inverse"
            verdict = plainly_singular(a)
    if verdict is None and a.size <= MAX_DENSE:
        verdict = _by_dense_inverse(a, rhs)
    if verdict is None:
        limit = "ball arithmetic does not settle it"
        if a.size > MAX_DENSE:
            limit = f"{a.size:,} unknowns are past the limit of {MAX_DENSE} for an exact inverse"
        verdict = Verdict(None, f"{obstacle}, and {limit}")
    if rhs is None:
        return replace(verdict, m_matrix=all_hold(a.is_z_matrix, verdict.monotone))
    reason = verdict.reason.replace("the inverse", "the step")
    witness = verdict.witness and replace(verdict.witness, of="the step")
    return replace(verdict, reason=reason, witness=witness, m_matrix=all_hold(a.is_z_matrix, None))


SINGULAR = Verdict(False, "the matrix is singular", singular=True)
NO_UNKNOWNS = Verdict(True, "there is no unknown node")


def _positive(method: str) -> Verdict:
    return Verdict(True, f"the inverse is non-negative, by {method}")


def _negative(method: str, row: int, column: int, value: arb) -> Verdict:
    return Verdict.negative(f"the inverse has a negative entry, by {method}", row, column, value)


def _by_floats(a: Entries, floats: sparse.csr_array, rhs: Bounded | None) -> Verdict | None:
    # Scaling the rows by powers of two tames penalty terms, and changes no sign of the inverse.
    scale = np.ldexp(1.0, -np.frexp(abs(floats).max(axis=1).toarray().ravel())[1])
    scaled = refilled(floats, floats.data * scale.repeat(np.diff(floats.indptr)))
    if not (np.isfinite(scaled.data).all() and (abs(scaled.data) > 1e-300).all()):
        raise np.linalg.LinAlgError("a row spans more than the range of floats")
    width = a.size if rhs is None else rhs.values.shape[1]
    memory = (64 if rhs else 40) * a.size * max(a.size, width)
    require_memory(memory, f"the inverse for {a.size:,} unknowns")
    inverse, method = FloatInverse(scaled), "a float inverse with a rigorous error bound"
    if rhs is None and a.is_z_matrix and inverse.has_positive_image():
        return _positive("the M-matrix criterion: some w > 0 has A w > 0")
    unsettled = np.arange(width)
    for bound in (inverse.normwise_error, lambda: inverse.relative_error() * abs(inverse.x)):
        x, error, reach, factors = inverse.x, bound(), inverse.reachable, scale
        if rhs is not None:
            x, error, reach = inverse.times(rhs.values, scale, error)
            factors = np.ones(x.shape[1])
        error += TINY
        error *= SLACK
        if (negative := x < -error).any():
            i, j = np.unravel_index(np.argmin(np.where(negative, x, 0) * factors), x.shape)
            return _negative(method, int(i), int(j), arb(x[i, j], error[i, j]) * factors[j])
        unsettled = np.intersect1d(unsettled, np.flatnonzero(np.any(~(x > error) & reach, 0)))
        del error
        if not len(unsettled):
            return _positive(method)
    if a.size <= MAX_DENSE:
        return None
    # Too many columns can still yield a witness: start with those that look negative.
    unsettled = unsettled[np.argsort(x.min(axis=0)[unsettled])]
    right = (rhs or Bounded.identity(a.size)).rows()
    for column in unsettled[: MAX_REFINED // floats.nnz].tolist():
        values = _refine(a, inverse, scale, [row.get(column, 0) for row in right])
        for row in np.flatnonzero(reach[:, column]):
            if values[row] < 0:
                return _negative("iterative refinement in balls", int(row), column, values[row])
        if not all(values[row] > 0 for row in np.flatnonzero(reach[:, column])):
            return None
    complete = len(unsettled) <= MAX_REFINED // floats.nnz
    return _positive("iterative refinement in balls") if complete else None


@precision()
def _refine(a: Entries, inverse: FloatInverse, scale: np.ndarray, right: list[Any]) -> list[arb]:
    """Enclose A^-1 right to about 50 digits, from residuals in ball arithmetic."""
    rows, x = a.rows(), [arb(0)] * a.size
    for step in range(5):
        residual = [
            (right[i] - sum((x[j] * v for j, v in row.items()), arb(0))) * scale[i]
            for i, row in enumerate(rows)
        ]
        if step < 4:
            correction = inverse.x @ [float(r) for r in residual]
            x = [(v + d).mid() for v, d in zip(x, correction.tolist(), strict=True)]
    error = arb(0, sum(map(abs, residual), arb(0)).upper())
    return [v + error * b for v, b in zip(x, inverse.row_bounds.tolist(), strict=True)]


def plainly_singular(a: Entries) -> Verdict | None:
    """If the pattern of zeros, or rows that sum to exactly zero, show it at any size."""
    if a.floats is None:
        return None
    is_singular = structural_rank(a.floats) < a.size
    if not is_singular and a.rational and a.floats.nnz <= MAX_REFINED:  # exact rows are slow
        is_singular = not any(sum(row.values()) for row in a.rows())
    return replace(SINGULAR, m_matrix=False) if is_singular else None


def _by_dense_inverse(a: Entries, rhs: Bounded | None) -> Verdict | None:
    rhs = rhs or Bounded.identity(a.size)
    width = rhs.values.shape[1]
    left = [[row.get(j, 0) for j in range(a.size)] for row in a.rows()]
    right = [[row.get(j, 0) for j in range(width)] for row in rhs.rows()]
    with suppress(ZeroDivisionError):
        values = arb_mat(left).solve(arb_mat(right)).entries()
        if (verdict := _read_signs(values, width, "ball arithmetic")) is not None:
            return verdict
    if not (a.rational and rhs.rational):
        return None
    try:
        values = fmpq_mat(left).solve(fmpq_mat(right)).entries()
    except ZeroDivisionError:
        return SINGULAR
    return _read_signs(values, width, "exact arithmetic")


def _read_signs(values: list[Any], n: int, method: str) -> Verdict | None:
    if negative := [place for place, value in enumerate(values) if value < 0]:
        place = min(negative, key=lambda p: values[p])
        return _negative(method, *divmod(place, n), arb(values[place]))
    return _positive(method) if all(value >= 0 for value in values) else None
