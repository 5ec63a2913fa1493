"""After a "no": which entries of a user's matrices are at fault, and where they are."""

import numpy as np
from scipy import sparse

from spec.arguments import Indices
from spec.questions.roundoff import looks_like_zero

LISTED = 8  # rows, at most


def negative_diagonal(
    matrix: sparse.csr_array, name: str, rows: Indices, *, may_negate: bool
) -> tuple[str, ...]:
    """A note on negative diagonal entries in these `rows`; with `may_negate`, perhaps a hint."""
    negative = matrix.diagonal()[rows] < 0
    if not negative.any():
        return ()
    coupled = np.diff(matrix.indptr)[rows] > 1  # identity rows of a boundary may have either sign
    if may_negate and (negative[coupled] if coupled.any() else negative).all():
        return (
            "hint: the diagonal is negative; for the opposite sign convention, Δ rather than -Δ, "
            f"negate {name} (--negate on the command line)",
        )
    found = rows[negative]
    listed = ", ".join(map(str, found[:LISTED]))
    if len(found) > LISTED:
        listed += f" and {len(found) - LISTED:,} more"
    return (f"{name} has a negative diagonal entry in the rows {listed}, counting from 0",)


def in_matrices(left: sparse.csr_array, right: sparse.csr_array | None) -> tuple[str, ...]:
    """A note on what keeps A from being an M-matrix, or R from being non-negative."""
    rows = np.arange(left.shape[0])
    faults = _entries(left, rows, "the matrix", sign=1, off_diagonal=True)
    if right is not None:
        faults += _entries(right, rows, "R", sign=-1, off_diagonal=False)
    return _note(faults or ["the diagonal is too small, as no entry off it is positive"])


def in_step(stiffness: sparse.csr_array, mass: sparse.csr_array, free: Indices) -> tuple[str, ...]:
    """A note on the entries of the wrong sign in the `free` rows of K and M."""
    faults = _entries(stiffness, free, "K", sign=1, off_diagonal=True)
    return _note(faults + _entries(mass, free, "M", sign=-1, off_diagonal=False))


def _entries(
    matrix: sparse.csr_array, rows: Indices, name: str, *, sign: int, off_diagonal: bool
) -> list[str]:
    """In words: how many entries in these `rows` have this `sign`, and the largest; if any do."""
    entries = matrix.tocoo()
    wrong = (sign * entries.data > 0) & np.isin(entries.row, rows)
    if off_diagonal:
        wrong &= entries.row != entries.col
    if (wrong & ~looks_like_zero(matrix)).any():
        wrong &= ~looks_like_zero(matrix)
    if not wrong.any():
        return []
    worst = np.argmax(np.where(wrong, abs(entries.data), 0))
    kind = "positive" if sign > 0 else "negative"
    where = " off its diagonal" if off_diagonal else ""
    largest = f"{entries.data[worst]:.3g} at ({entries.row[worst]}, {entries.col[worst]})"
    if wrong.sum() == 1:
        return [f"{name} has one {kind} entry{where}, {largest}"]
    extent = "up to" if sign > 0 else "down to"
    return [f"{name} has {wrong.sum():,} {kind} entries{where}, {extent} {largest}"]


def _note(faults: list[str]) -> tuple[str, ...]:
    return (f"likely to blame: {'; '.join(faults)}",) if faults else ()
