"""After a "no": which entries of a user's matrices are at fault, and where they are."""

import numpy as np
from scipy import sparse

from spec.arguments import Indices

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
