"""A square matrix of which a file may hold one half."""

from dataclasses import replace

import numpy as np
from scipy import sparse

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
        whole = mirrored(matrix, "symmetric", says="--format")
        how = reading.how if whole is matrix else f"{reading.how}, mirrored"
        return replace(reading, value=whole, how=how).also("symmetric")
    if has_upper != has_lower:
        raise ValueError(
            "the matrix is ambiguous: all its entries lie in one triangle, so it is triangular, or "
            "else one half of a symmetric matrix. To say which, "
            f"choose with {flag(['triangular'], wanted)} or {flag(['symmetric'], wanted)}"
        )
    return reading


def filled(matrix: Array) -> tuple[bool, bool]:
    """Whether it stores an entry above its diagonal, and one below."""
    rows, columns = sparse.coo_array(matrix).coords
    return bool((rows < columns).any()), bool((rows > columns).any())


def mirrored(stored: Array, symmetry: str, says: str = "the header") -> Array:
    """The whole of a matrix with this `symmetry`, by what `says` so.

    Either each pair of entries is `stored` once, in either triangle, or the whole matrix is.
    """
    terms = sparse.coo_array(stored)
    i, j = terms.coords
    is_off = i != j
    sign = -1 if symmetry == "skew-symmetric" else 1
    if sign < 0 and terms.data[~is_off].any():
        raise ValueError("the header says skew-symmetric, but such a matrix has no diagonal entry")
    if all(filled(terms)):
        pattern = sparse.csr_array((is_off, (i, j)), terms.shape)
        if pattern.multiply(pattern.T).count_nonzero():  # some pair stands twice, as in Eigen's
            if (terms.tocsr() != sign * terms.tocsr().T).nnz:
                raise ValueError(f"{says} says {symmetry}, but entries in both triangles disagree")
            return stored
    places = np.append(i, j[is_off]), np.append(j, i[is_off])
    images = terms.data[is_off] if sign > 0 else -terms.data[is_off]
    whole = sparse.coo_array((np.append(terms.data, images), places), terms.shape)
    return whole if sparse.issparse(stored) else whole.toarray()
