"""M-matrices, "connects" and Lorenz's condition, decided exactly on one matrix at a time."""

from collections.abc import Iterable, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from scipy.sparse.csgraph import shortest_path

from spec.proof import ProofError
from spec.proof.exact.field import Matrix


class Parts(NamedTuple):
    """A = diagonal + positive + negative; the last two are off the diagonal."""

    diagonal: Matrix
    positive: Matrix
    negative: Matrix


def split(a: Matrix) -> Parts:
    """The parts of a square matrix."""
    signs, on = a.signs(), np.eye(_size(a), dtype=bool)
    return Parts(a.where(on), a.where(~on & (signs > 0)), a.where(~on & (signs < 0)))


def is_z_matrix(a: Matrix) -> bool:
    """Whether no entry off the diagonal is positive."""
    return bool((a.signs()[~np.eye(_size(a), dtype=bool)] <= 0).all())


def is_monotone(a: Matrix) -> bool:
    """Whether A has an inverse, and it has no negative entry."""
    _size(a)
    try:
        return bool((a.inverse().signs() >= 0).all())
    except ZeroDivisionError:
        return False


def is_m_matrix(a: Matrix) -> bool:
    """Whether A is a nonsingular M-matrix, by the definition."""
    return is_z_matrix(a) and is_monotone(a)


def connects(a: Matrix, sources: Iterable[int], targets: Iterable[int]) -> bool:
    """Whether non-zero entries lead from every source to some target, in zero or more steps."""
    _size(a)
    reaches = np.isfinite(shortest_path(a.signs() != 0, unweighted=True))
    return bool(reaches[list(sources)][:, list(targets)].any(axis=1).all())


def connects_zero_rows(a: Matrix, image: Matrix) -> bool:
    """Whether A connects the zero entries of a vector with its positive ones."""
    if image.shape not in [(_size(a), 1), (1, _size(a))]:
        raise ValueError(f"a vector of {_size(a)} entries is needed, got shape {image.shape}")
    signs = image.signs().ravel()
    return connects(a, np.flatnonzero(signs == 0).tolist(), np.flatnonzero(signs > 0).tolist())


def check_lorenz(a: Matrix, az: Matrix, e: Matrix) -> tuple[Matrix, Matrix]:
    """Check Lorenz's condition, with A^s the rest of A's negative part; return the factors."""
    diagonal, positive, negative = split(a)
    a_s = negative - az
    if (az.signs() > 0).any() or (a_s.signs() > 0).any():
        raise ProofError("A^z and A^s must both be non-positive")
    first = diagonal + az
    if not is_m_matrix(first):
        raise ProofError("A_d + A^z is not a nonsingular M-matrix")
    for i, j in np.argwhere((positive - az @ diagonal.inverse() @ a_s).signs() > 0):
        raise ProofError(f"the entry ({i}, {j}) of A exceeds that of A^z A_d^-1 A^s")
    if (e.signs() < 0).any() or not e.signs().any() or ((a @ e).signs() < 0).any():
        raise ProofError("e must be non-zero, with e >= 0 and A e >= 0")
    if not (connects_zero_rows(az, a @ e) or connects_zero_rows(a_s, a @ e)):
        raise ProofError("neither A^z nor A^s connects the zero rows of A e with the positive ones")
    return first, first.inverse() @ a


def factors(chain: Sequence[Matrix]) -> list[Matrix]:
    """For A_0, ..., A_k, the M-matrices M_1 = A_0 and M_(i+1) = A_(i-1)^-1 A_i."""
    result = [chain[0], *(a.inverse() @ b for a, b in pairwise(chain))]
    for number, factor in enumerate(result, start=1):
        if not is_m_matrix(factor):
            raise ProofError(f"the factor M{number} is not an M-matrix")
    return result


def _size(a: Matrix) -> int:
    if a.shape[0] != a.shape[1]:
        raise ValueError(f"the matrix must be square, got shape {a.shape}")
    return a.shape[0]
