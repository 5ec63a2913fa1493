"""Whether the last digits of a matrix's entries could decide its verdict."""

from collections.abc import Callable, Sequence
from fractions import Fraction
from itertools import product, repeat
from typing import Any

import numpy as np
from scipy import sparse

from spec.proof.matrix import inverse
from spec.proof.matrix.entries import Entries, of_matrix
from spec.proof.verdict import Verdict

NOISE = 2.0**-46  # beside the largest entries of its row and column, an entry that may be zero
OBSTACLE = "some entries look like zeros with round-off, which can defeat the search: drop them"


def notes(
    verdict: Verdict,
    given: Sequence[Any],
    read: Sequence[Entries],
    ask: Callable[..., Verdict],
    digits: int | None,
) -> tuple[str, ...]:
    """Ask again with all entries a little larger, or smaller. If the answer changes, say so."""
    if verdict.singular or any(e.floats is None for e in read):
        return ()
    floats: list[sparse.csr_array] = [entries.floats for entries in read]
    units = list(map(_unit, given, floats))
    if not any(units):
        return ()
    noise = [_noise(f) & (unit > 0) for f, unit in zip(floats, units, strict=True)]
    if verdict.monotone is None:
        return (OBSTACLE,) * any(entries.any() for entries in noise)
    # Methods that work in floats have allowed for a few units in the last place already.
    delicate = floats[0].shape[0] <= inverse.MAX_DENSE or "refinement" in verdict.reason
    causes: dict[str, int | None] = {}
    if delicate or max(units) > 1e-10 or any(entries.any() for entries in noise):
        causes["round-off in the entries"] = None
    if digits:
        causes[f"the {digits} digits that were printed"] = digits
    for cause, printed in causes.items():
        for signs in product((-1, 1), repeat=len(floats)):
            moved = map(_moved, floats, units, noise, signs, repeat(printed))
            if ask(*map(of_matrix, moved)).monotone is (not verdict.monotone):
                near = ": the matrix is close to singular" * (signs == ((-1,) if verdict else (1,)))
                return (f"{cause} may decide this, as a change of that size reverses it{near}",)
    return ()


def _unit(given: Any, floats: sparse.csr_array) -> float:
    """The relative round-off of the entries: none for Fractions, or for few binary digits."""
    if given.dtype.kind == "O" and any(isinstance(x, Fraction) for x in given.flat):
        return 0.0
    eps = float(np.finfo(given.dtype if given.dtype.kind == "f" else float).eps)
    is_short = not (np.ldexp(np.frexp(floats.data)[0], 12 if eps > 1e-10 else 30) % 1).any()
    return 0.0 if is_short and not _noise(floats).any() else 2 * max(eps, 2.0**-52)


def _noise(floats: sparse.csr_array) -> np.ndarray:
    size = abs(floats.data)
    if not (size < NOISE * size.max(initial=0)).any():
        return np.zeros(len(size), dtype=bool)
    rows, columns = (abs(floats).max(axis=axis).toarray().ravel() for axis in (1, 0))
    i, j = floats.tocoo().coords
    scale = np.minimum(np.minimum(rows[i], columns[j]), 1000 * np.median(rows))  # not a penalty
    return np.asarray((size < NOISE * scale) & (i != j))


def _moved(
    floats: sparse.csr_array, unit: float, noise: np.ndarray, sign: int, digits: int | None
) -> sparse.csr_array:
    result, size = floats.copy(), abs(floats.data)
    change = 0.5 * 10 ** (np.floor(np.log10(size)) + 1 - digits) if digits else unit * size
    result.data = np.where(noise, size * (sign > 0), floats.data + sign * change * (unit > 0))
    return result
