"""After a "no": which entries of a user's matrices are at fault, and where they are."""

from fractions import Fraction
from typing import NamedTuple, TypeAlias

import numpy as np
from scipy import sparse

from spec.arguments import Indices, Mask
from spec.proof.matrix.enclosure import Enclosure
from spec.proof.numerals import about
from spec.questions._advice import noise
from spec.questions._advice.last_digits import looks_like_zero
from spec.questions._advice.notes import Kind, Note

BLAME = "likely to blame: "
LISTED = 8  # rows, at most
Matrix: TypeAlias = Enclosure | sparse.csr_array  # whose entries are rational


class _Fault(NamedTuple):
    text: str
    is_round_off: bool = False  # whether all the entries that it counts look like zeros


def first_few(rows: Indices) -> str:
    """The first of these `rows` by number, and a count of the rest."""
    listed = ", ".join(map(str, rows[:LISTED]))
    if len(rows) > LISTED:
        listed += f" and {len(rows) - LISTED:,} more"
    return listed


def in_matrices(left: Matrix, right: Matrix | None) -> tuple[Note, ...]:
    """A note on what keeps A from being an M-matrix, or R from being non-negative."""
    rows = np.arange(left.shape[0])
    faults = _entries(left, rows, "the matrix", sign=1, off_diagonal=True)
    if right is not None:
        faults += _entries(right, rows, "R", sign=-1, off_diagonal=False)
    return _note(faults or [_Fault("the diagonal is too small, as no entry off it is positive")])


def in_step(stiffness: Matrix, mass: Matrix, free: Indices) -> tuple[Note, ...]:
    """A note on the entries of the wrong sign in the `free` rows of K and M."""
    faults = _entries(stiffness, free, "K", sign=1, off_diagonal=True)
    return _note(faults + _entries(mass, free, "M", sign=-1, off_diagonal=False))


def _entries(
    matrix: Matrix, rows: Indices, name: str, *, sign: int, off_diagonal: bool
) -> list[_Fault]:
    """In words: how many entries in these `rows` have this `sign`, and the largest; if any do."""
    i, j, values, is_noise = _true_entries(matrix)
    wrong = (sign * values > 0) & np.isin(i, rows)
    if off_diagonal:
        wrong &= i != j
    aside = ""
    if (wrong & is_noise).any() and (wrong & ~is_noise).any():
        aside = f", besides {(wrong & is_noise).sum():,} of the size of round-off"
        wrong &= ~is_noise
    if not wrong.any():
        return []
    worst = np.argmax(np.where(wrong, abs(values), 0))
    kind = "positive" if sign > 0 else "negative"
    where = " off its diagonal" if off_diagonal else ""
    largest = f"{about(values.item(worst), 3)} at ({i[worst]}, {j[worst]}){aside}"
    if wrong.sum() == 1:
        return [_Fault(f"{name} has one {kind} entry{where}, {largest}", is_noise[worst])]
    extent = "up to" if sign > 0 else "down to"
    many = f"{name} has {wrong.sum():,} {kind} entries{where}, {extent} {largest}"
    return [_Fault(many, is_noise[worst])]


def _true_entries(matrix: Matrix) -> tuple[Indices, Indices, np.ndarray, Mask]:
    """The rows, columns and values of the `matrix`'s entries, and which look like round-off.

    The values are floats, unless one of those has lost its sign or its size; then Fractions.
    """
    floats = matrix.mid if isinstance(matrix, Enclosure) else matrix
    i, j = floats.tocoo().coords
    values = floats.data
    if isinstance(matrix, Enclosure) and not matrix.is_sharp:
        rows = matrix.rows()
        entries = (rows[row][column] for row, column in zip(i, j, strict=True))
        values = np.array([Fraction(int(entry.p), int(entry.q)) for entry in entries])
    is_noise = looks_like_zero(floats, noise.share(floats))
    if floats.shape[0] == floats.shape[1]:
        is_noise |= (i == j) & (floats.data < 0) & ~noise.has_negative_diagonal(floats)[i]
    return i, j, values, is_noise


def _note(faults: list[_Fault]) -> tuple[Note, ...]:
    """A note on the `faults`. Round-off is blamed only if there is nothing else to blame."""
    named = [fault for fault in faults if not fault.is_round_off] or faults
    return (for_these([fault.text for fault in named]),) if named else ()


def for_these(faults: list[str]) -> Note:
    """The note that blames these `faults`, or that only adds them to a stronger cause."""
    listed = "; ".join(faults)
    return Note(Kind.ENTRIES, BLAME + listed, aside=f"also: {listed}")
