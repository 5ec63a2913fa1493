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
from spec.proof.matrix.enclosure import FloatInverse
from spec.proof.matrix.entries import Entries
from spec.proof.verdict import Verdict, all_hold

MAX_UNKNOWNS = 5500
MAX_DENSE = 400  # unknowns, for an inverse in exact or ball arithmetic
MAX_REFINED = 2_000_000  # columns times non-zero entries, for residuals in ball arithmetic


def too_large(unknowns: int) -> Verdict:
    reason = f"{unknowns:,} unknowns are past the limit of {MAX_UNKNOWNS:,} for direct verification"
    return Verdict(None, reason)


@precision()
def decide(a: Entries) -> Verdict:
    verdict, obstacle = None, "the entries are out of the range of floats"
    notes: tuple[str, ...] = ()
    if a.floats is not None:
        try:
            with np.errstate(all="ignore"):  # an overflow or a NaN fails the bounds
                verdict = _by_floats(a, a.floats)
            obstacle = "some entries of the inverse are zero, or too small for floats"
        except np.linalg.LinAlgError:
            obstacle = "the matrix is singular, or too ill-conditioned for a float inverse"
            if a.rational:
                notes = ("it is close to singular, so round-off in its entries may decide this",)
            if _plainly_singular(a, a.floats):
                verdict = SINGULAR
    if verdict is None and a.size <= MAX_DENSE:
        verdict = _by_dense_inverse(a)
    if verdict is None:
        limit = "ball arithmetic does not settle it"
        if a.size > MAX_DENSE:
            limit = f"{a.size:,} unknowns are past the limit of {MAX_DENSE} for an exact inverse"
        verdict, notes = Verdict(None, f"{obstacle}, and {limit}"), ()
    m_matrix = all_hold(a.is_z_matrix, verdict.monotone)
    return replace(verdict, m_matrix=m_matrix, notes=() if verdict.singular else notes)


SINGULAR = Verdict(False, "the matrix is singular", singular=True)


def _positive(method: str) -> Verdict:
    return Verdict(True, f"the inverse is non-negative, by {method}")


def _negative(method: str, row: int, column: int, value: arb) -> Verdict:
    return Verdict.negative(f"the inverse has a negative entry, by {method}", row, column, value)


def _by_floats(a: Entries, floats: sparse.csr_array) -> Verdict | None:
    # Scaling the rows by powers of two tames penalty terms, and changes no sign of the inverse.
    scale = np.ldexp(1.0, -np.frexp(abs(floats).max(axis=1).toarray().ravel())[1])
    scaled = floats.copy()
    scaled.data *= scale.repeat(np.diff(floats.indptr))
    if not (np.isfinite(scaled.data).all() and (abs(scaled.data) > 1e-300).all()):
        raise np.linalg.LinAlgError("a row spans more than the range of floats")
    require_memory(40 * a.size**2, f"the inverse for {a.size:,} unknowns")
    inverse = FloatInverse(scaled)
    x, method = inverse.x, "a float inverse with a rigorous error bound"
    if a.is_z_matrix and inverse.has_positive_image():
        return _positive("the M-matrix criterion: some w > 0 has A w > 0")
    error = inverse.normwise_error()
    if (x < -error).any():
        i, j = np.unravel_index(np.argmin(np.where(x < -error, x, 0) * scale), x.shape)
        return _negative(method, int(i), int(j), arb(x[i, j], error[i, j]) * scale[j])
    unsettled = np.flatnonzero((~(x > error) & inverse.reachable).any(axis=0))
    del error
    if not len(unsettled):
        return _positive(method)
    if (relative := inverse.relative_error()) < 1:
        i, j = np.unravel_index(np.argmin(x), x.shape)
        if x[i, j] < 0:
            return _negative(method, int(i), int(j), arb(1, relative) * x[i, j] * scale[j])
        return _positive(method)
    if a.size <= MAX_DENSE:
        return None
    # Too many columns can still yield a witness: start with those that look negative.
    unsettled = unsettled[np.argsort(x.min(axis=0)[unsettled])]
    for column in unsettled[: MAX_REFINED // floats.nnz]:
        values = _refine(a, inverse, scale, int(column))
        for row in np.flatnonzero(inverse.reachable[:, column]):
            if values[row] < 0:
                return _negative("iterative refinement in balls", int(row), column, values[row])
        if not all(values[row] > 0 for row in np.flatnonzero(inverse.reachable[:, column])):
            return None
    complete = len(unsettled) <= MAX_REFINED // floats.nnz
    return _positive("iterative refinement in balls") if complete else None


def _refine(a: Entries, inverse: FloatInverse, scale: np.ndarray, column: int) -> list[arb]:
    """Enclose a column of the inverse to about 50 digits, from residuals in ball arithmetic."""
    rows, x = a.rows(), [arb(0)] * a.size
    with precision():
        for step in range(5):
            residual = [
                (int(i == column) - sum((x[j] * v for j, v in row.items()), arb(0))) * scale[i]
                for i, row in enumerate(rows)
            ]
            if step < 4:
                correction = inverse.x @ [float(r) for r in residual]
                x = [(v + d).mid() for v, d in zip(x, correction.tolist(), strict=True)]
        error = arb(0, sum(map(abs, residual), arb(0)).upper())
        return [v + error * b for v, b in zip(x, inverse.row_bounds.tolist(), strict=True)]


def _plainly_singular(a: Entries, floats: sparse.csr_array) -> bool:
    """Whether the pattern of zeros, or rows that sum to exactly zero, show it at any size."""
    if structural_rank(floats) < a.size:
        return True
    return a.rational and floats.nnz <= MAX_REFINED and not any(sum(r.values()) for r in a.rows())


def _by_dense_inverse(a: Entries) -> Verdict | None:
    n = a.size
    table = [[row.get(j, 0) for j in range(n)] for row in a.rows()]
    with precision(), suppress(ZeroDivisionError):
        verdict = _read_signs(arb_mat(table).inv().entries(), n, "ball arithmetic")
        if verdict is not None:
            return verdict
    if not a.rational:
        return None
    try:
        return _read_signs(fmpq_mat(table).inv().entries(), n, "exact arithmetic")
    except ZeroDivisionError:
        return SINGULAR


def _read_signs(values: list[Any], n: int, method: str) -> Verdict | None:
    if negative := [place for place, value in enumerate(values) if value < 0]:
        place = min(negative, key=lambda p: values[p])
        return _negative(method, *divmod(place, n), arb(values[place]))
    return _positive(method) if all(value >= 0 for value in values) else None
