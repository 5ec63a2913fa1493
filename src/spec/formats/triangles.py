"""A square matrix with entries in one triangle: it is triangular, or half of a symmetric one."""

from dataclasses import replace

import numpy as np
from scipy import sparse

from spec.formats import text
from spec.formats.readings import Reading, Wanted, flag
from spec.proof.matrix.given import Array


def settled(reading: Reading, wanted: Wanted) -> Reading:
    """The `reading`, mirrored if --format says so. It raises if the file leaves that open."""
    matrix = reading.value
    is_asked = bool({"symmetric", "triangular"} & wanted.words)
    is_square = matrix.ndim == 2 and matrix.shape[0] == matrix.shape[1]
    if not (is_square and (is_asked or reading.may_be_half)) or "symmetric" in reading.words:
        return reading
    has_upper, has_lower = filled(matrix)
    if "triangular" in wanted.words:
        return reading if has_upper and has_lower else reading.also("triangular")
    if "symmetric" in wanted.words:
        how = reading.how if has_upper == has_lower else f"{reading.how}, mirrored"
        return replace(reading, value=_mirrored(matrix), how=how).also("symmetric")
    if has_upper != has_lower:
        raise ValueError(
            "the matrix is ambiguous: all its entries lie in one triangle, so it is triangular, or "
            "else one half of a symmetric matrix. To say which, "
            f"choose with {flag(['triangular'], wanted)} or {flag(['symmetric'], wanted)}"
        )
    return reading


def filled(matrix: Array) -> tuple[bool, bool]:
    """Whether it stores an entry above its diagonal, and one below."""
    rows, columns = (
        sparse.coo_array(matrix).coords if sparse.issparse(matrix) else np.nonzero(matrix)
    )
    return bool((rows < columns).any()), bool((rows > columns).any())


def _mirrored(matrix: Array) -> Array:
    """It may have both triangles already, if they agree."""
    if sparse.issparse(matrix):
        return text.mirrored(sparse.coo_array(matrix), "symmetric", says="--format")
    if all(filled(matrix)) and (matrix != matrix.T).any():
        raise ValueError("--format says symmetric, but entries in both triangles disagree")
    return np.where(matrix == 0, matrix.T, matrix)
