"""What of a matrix is not symmetric beyond round-off, and the diffusion that upwinding adds."""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from spec.basics.arguments import Indices, Mask
from spec.proof.matrix import given
from spec.proof.matrix.enclosure import Enclosure
from spec.questions.advice.noise import share


class Asymmetry(NamedTuple):
    """What sets a matrix apart from its transpose."""

    is_inside: bool  # whether an entry differs from its mirror image, not just at the boundary
    wrong_signs: sparse.csr_array  # the positive entries off the diagonal that this difference made


@np.errstate(all="ignore")
def asymmetry_of(matrix: Enclosure, free: Indices, digits: float | None = None) -> Asymmetry:
    """The asymmetry in the `free` rows of a square `matrix`, printed to so many `digits`.

    A positive entry is put down to the asymmetry if its mirror image is not positive. A row with
    nothing off its diagonal is a boundary condition, and no mirror. A positive entry in the column
    of such a row counts if an entry of its own row differs from its mirror image by as much, and
    in sign.
    """
    links = off_diagonal(matrix.mid)
    sizes = abs(links).max(axis=1).toarray().ravel()
    in_print = 2 * np.power(10.0, 1 - digits) if digits else 0
    i, j = sparse.coo_array(links - links.T).coords
    is_free = np.isin(i, free)
    i = i[is_free]
    j = j[is_free]
    if not len(i):
        return Asymmetry(is_inside=False, wrong_signs=sparse.csr_array(links.shape))
    own = links[i, j]
    mirrored = links[j, i]
    noise = max(share(matrix.mid), in_print) * np.maximum(sizes[i], sizes[j])
    has_mirror = (sizes[i] > 0) & (sizes[j] > 0)
    differs = has_mirror & (abs(own - mirrored) > noise)
    differs_in_sign = differs & ((own > noise) != (mirrored > noise))
    most_in_row = np.zeros(len(sizes))
    np.maximum.at(most_in_row, i[differs_in_sign], abs(own - mirrored)[differs_in_sign])
    is_wrong = (own > noise) & np.where(has_mirror, differs_in_sign, own <= most_in_row[i])
    wrong_signs = sparse.csr_array((own[is_wrong], (i[is_wrong], j[is_wrong])), shape=links.shape)
    is_regular = _regular_rows(links, free)
    differs_inside = (differs & is_regular[i] & is_regular[j]).any()
    has_an_inside = links[is_regular][:, is_regular].count_nonzero() > 0
    return Asymmetry(bool(differs_inside if has_an_inside else differs.any()), wrong_signs)


def _regular_rows(links: sparse.csr_array, free: Indices) -> Mask:
    """The `free` rows that have the commonest number of `links`, each of which comes back.

    A closure at the boundary has another number, or is one-sided, or reaches a boundary condition.
    """
    pattern = sparse.csr_array(links != 0).astype(int)
    counts = pattern.sum(axis=1)
    is_free = np.isin(np.arange(len(counts)), free) & (counts > 0)
    mutual = pattern.multiply(pattern.T) @ is_free.astype(int)
    commonest = np.bincount(counts[is_free], minlength=1).argmax()
    return np.asarray(is_free & (counts == commonest) & (mutual == counts))


def upwinded(matrix: Enclosure, entries: sparse.csr_array | None = None) -> Enclosure:
    """The `matrix` plus the diffusion that cancels these `entries`, or all of the wrong sign.

    It is formed in floats, as the user's code would do it.
    """
    k = matrix.mid
    wrong = off_diagonal(k).maximum(0) if entries is None else entries
    d = wrong.maximum(wrong.T)
    result = k - d + sparse.diags_array(d.sum(axis=1))
    return given.enclose(result) if np.isfinite(result.data).all() else matrix


def off_diagonal(matrix: sparse.csr_array) -> sparse.csr_array:
    """The `matrix` without its diagonal."""
    return sparse.csr_array(sparse.triu(matrix, 1) + sparse.tril(matrix, -1))
