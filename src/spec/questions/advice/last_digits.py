"""Whether the last digits of a matrix's entries could decide its verdict."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import product

import numpy as np
from scipy import sparse

from spec.basics.arguments import Indices, Mask
from spec.proof.decision import Decision, Method
from spec.proof.matrix import given, inverse
from spec.proof.matrix.enclosure import Enclosure
from spec.proof.matrix.rounding import EPS
from spec.questions.verdict import Verdict

NOISE = 2.0**-46  # beside the largest entries of its row and column, an entry that may be zero
SINGLE = 1e-10  # a relative round-off past this is not that of doubles
OBSTACLE = "some entries look like zeros with round-off, which can defeat the search"


@dataclass(frozen=True)
class Rounded:
    """A user's matrix, and how far round-off may have moved its entries."""

    floats: sparse.csr_array
    unit: float  # the relative round-off of an entry; 0 if they look exact
    noise: Mask  # the stored values that may stand for zeros

    @classmethod
    def of(cls, array: given.Array, matrix: Enclosure, fixed: Indices | None = None) -> "Rounded":
        """The round-off of the `array` as the user gave it, whose enclosure is `matrix`.

        The `fixed` rows play no part in a verdict, so nothing in them counts as noise.
        """
        floats = matrix.mid
        noise = looks_like_zero(floats)
        if fixed is not None:
            noise &= ~np.isin(floats.tocoo().row, fixed)
        unit = _unit(array, floats, has_noise=bool(noise.any()))
        return cls(floats, unit, noise & (unit > 0))

    def moved(self, sign: int, digits: float | None) -> sparse.csr_array:
        """All entries raised or lowered by their round-off, or in the last of so many `digits`."""
        result = self.floats.copy()
        if self.unit == 0:
            return result
        sizes = abs(result.data)
        change = self.unit * sizes
        if digits:
            change = 0.5 * 10 ** (np.floor(np.log10(sizes)) + 1 - digits)
        result.data += sign * change
        result.data[self.noise] = sizes[self.noise] if sign > 0 else 0
        return result


def sample(array: given.Array) -> np.ndarray:
    """All that `Rounded.of` reads of a user's `array`: its type, and a Fraction if it has one."""
    values = array.flat if array.dtype.kind == "O" else ()
    return np.array([x for x in values if isinstance(x, Fraction)][:1], dtype=array.dtype)


@np.errstate(all="ignore")
def explain(
    verdict: Verdict,
    matrices: Sequence[Rounded],
    ask: Callable[..., Decision],
    digits: float | None,
) -> tuple[str, ...]:
    """Ask again with all entries a little larger, or smaller. If the answer changes, say so.

    Args:
        verdict: the answer for the `matrices` as given.
        matrices: A, perhaps with R; or K and M.
        ask: decides the same question for other enclosures in their place.
        digits: how many a text file printed, if that is too few for a double.
    """
    if verdict.singular or not any(matrix.unit for matrix in matrices):
        return ()
    has_noise = any(matrix.noise.any() for matrix in matrices)
    if not verdict.is_decided:
        return (OBSTACLE,) if has_noise else ()
    # Methods that work in floats have allowed for a few units in the last place already.
    is_small = matrices[0].floats.shape[0] <= inverse.MAX_DENSE
    is_single = any(matrix.unit > SINGLE for matrix in matrices)
    causes: dict[str, float | None] = {}
    is_delicate = is_small or has_noise or verdict.method is Method.HIGH_PRECISION
    if is_single or (is_delicate and not _is_far_below_zero(verdict)):
        causes["round-off in the entries"] = None
    if digits:
        causes[f"the {digits} digits that were printed"] = digits
    for cause, printed in causes.items():
        for signs in product((-1, 1), repeat=len(matrices)):
            moved = [m.moved(sign, printed) for m, sign in zip(matrices, signs, strict=True)]
            if _reverses(verdict, ask, moved):
                note = f"{cause} may decide this, as a change of that size reverses it"
                if len(moved) == 1 and _passes_a_singular_matrix(verdict, matrices[0], moved[0]):
                    note += ": the matrix is close to singular"
                return (note,)
    return ()


def _is_far_below_zero(verdict: Verdict) -> bool:
    """Whether the lowest value dwarfs its error, which has allowed for the round-off of doubles."""
    reach = verdict.reach
    if reach is None:
        return False
    if reach.error is None:
        return -reach.lowest > 0.01 * reach.highest
    return -reach.lowest > 100 * reach.error


def _reverses(
    verdict: Verdict, ask: Callable[..., Decision], moved: list[sparse.csr_array]
) -> bool:
    if not all(np.isfinite(matrix.data).all() for matrix in moved):
        return False
    other = ask(*map(given.enclose, moved))
    return other.is_decided and other.monotone != verdict.monotone


def _passes_a_singular_matrix(verdict: Verdict, matrix: Rounded, moved: sparse.csr_array) -> bool:
    """Whether the monotone one of the two is the larger in every entry.

    If B is monotone and E >= 0, then B - t E stays monotone as t grows, until it is singular.
    """
    excess = matrix.floats - moved if verdict.monotone else moved - matrix.floats
    return bool((excess.data >= 0).all())


def _unit(array: given.Array, floats: sparse.csr_array, *, has_noise: bool) -> float:
    """The relative round-off of the entries: none for Fractions, or for few binary digits."""
    if array.dtype.kind == "O" and any(isinstance(x, Fraction) for x in array.flat):
        return 0.0
    if not np.isfinite(floats.data).all():
        return 0.0
    eps = float(np.finfo(array.dtype if array.dtype.kind == "f" else float).eps)
    few_bits = 12 if eps > SINGLE else 30
    significands = np.ldexp(np.frexp(floats.data)[0], few_bits)
    if (significands % 1 == 0).all() and not has_noise:
        return 0.0
    return 2 * max(eps, EPS)


@np.errstate(over="ignore")
def looks_like_zero(floats: sparse.csr_array, share: float = NOISE) -> Mask:
    """The stored values off the diagonal that are below this `share` of their row and column."""
    sizes = abs(floats.data)
    if not (sizes < share * sizes.max(initial=0)).any():
        return np.zeros(len(sizes), dtype=bool)
    in_row = abs(floats).max(axis=1).toarray().ravel()
    in_column = abs(floats).max(axis=0).toarray().ravel()
    i, j = floats.tocoo().coords
    without_penalties = 1000 * np.median(in_row)
    scale = np.minimum(np.minimum(in_row[i], in_column[j]), without_penalties)
    return np.asarray((sizes < share * scale) & (i != j))
