"""After a "no": which entries of a user's matrices are at fault, and where they are."""

from dataclasses import replace
from fractions import Fraction
from typing import NamedTuple, TypeVar

import numpy as np
from scipy import sparse

from spec.basics.arguments import Indices, Mask
from spec.basics.numerals import about
from spec.proof.matrix import given
from spec.proof.matrix.enclosure import Enclosure
from spec.proof.matrix.question import MatrixQuestion
from spec.proof.matrix.step import StepQuestion
from spec.questions.advice import noise
from spec.questions.advice.effects import Effects
from spec.questions.advice.last_digits import looks_like_zero
from spec.questions.advice.notes import Kind, Note

BLAME = "likely to blame: "
LISTED = 8  # rows, at most
STANDS_OUT = 2 / 5  # of all effects, that one row must have for a trial of its own
_Question = TypeVar("_Question", bound=MatrixQuestion | StepQuestion)
_SMALL_DIAGONAL = "the diagonal is too small, as no entry off it is positive"


class _Fault(NamedTuple):
    """The entries of the wrong sign in one matrix."""

    name: str  # of the matrix, in the text
    field: str  # that has it in the question
    is_positive: bool  # then they are off the diagonal
    i: Indices
    j: Indices
    values: np.ndarray
    like_zeros: int  # how many more there are, of the size of round-off
    is_round_off: bool  # whether all that it has look like zeros


def first_few(rows: Indices) -> str:
    """The first of these `rows` by number, and a count of the rest."""
    listed = ", ".join(map(str, rows[:LISTED]))
    if len(rows) > LISTED:
        listed += f" and {len(rows) - LISTED:,} more"
    return listed


def by_trial(question: MatrixQuestion | StepQuestion, effects: Effects | None) -> tuple[Note, ...]:
    """A note on the entries of the wrong sign, if the negative entry goes with them.

    It points to those that do most to it, by their `effects`. With none, as for numbers past the
    range of floats, it can only point to the largest. Entries that are not to blame are only
    mentioned beside a cause.
    """
    if isinstance(question, StepQuestion):
        faults = _of_a_step(question.stiffness, question.mass, question.free)
    elif not (faults := _of_matrices(question.left, question.rhs)):
        return (for_these([_SMALL_DIAGONAL]),)
    if effects is None or not faults:
        return _note(faults)
    row = _row_at_fault(question, faults, effects)
    if row is None and not effects.is_removed_in(_without(question, faults)):
        return tuple(Note(Kind.ENTRIES, "", aside=note.aside) for note in _note(faults))
    texts = []
    for fault in faults:
        sizes = abs(effects.of(fault.field, fault.i, fault.j, fault.values.astype(float)))
        is_blamed = (fault.i == row) | (row is None)
        if is_blamed.any():
            texts.append(_in_words(fault, int(np.where(is_blamed, sizes, -1).argmax())))
    if row is not None:
        texts.append(
            f"with those of row {row} moved to its diagonal, most of the negative entry goes"
        )
    return (for_these(texts),)


def _row_at_fault(
    question: MatrixQuestion | StepQuestion, faults: list[_Fault], effects: Effects
) -> int | None:
    """Of several rows with entries of the wrong sign, one that alone gives most of the entry."""
    rows = np.concatenate([fault.i for fault in faults])
    if (rows == rows[0]).all():
        return None
    added = np.concatenate([effects.of(f.field, f.i, f.j, f.values.astype(float)) for f in faults])
    by_row = abs(np.bincount(rows, added))
    row = int(by_row.argmax())
    if by_row[row] <= STANDS_OUT * by_row.sum():
        return None
    return row if effects.is_removed_in(_without(question, faults, row)) else None


def _without(question: _Question, faults: list[_Fault], row: int | None = None) -> _Question:
    """The `question` with these entries, or those of one `row`, moved to the diagonal.

    In R they are dropped, as that need not be square.
    """
    changes = {}
    for fault in faults:
        matrix = getattr(question, fault.field).mid
        values = np.where((fault.i == row) | (row is None), fault.values.astype(float), 0)
        matrix = matrix - sparse.csr_array((values, (fault.i, fault.j)), shape=matrix.shape)
        if fault.field != "rhs":
            moved = np.where(fault.i == fault.j, 0, values)
            matrix += sparse.diags_array(np.bincount(fault.i, moved, matrix.shape[0]))
        if np.isfinite(matrix.data).all():
            changes[fault.field] = given.enclose(matrix)
    return replace(question, **changes)  # type: ignore[arg-type]


def _of_matrices(left: Enclosure, right: Enclosure | None) -> list[_Fault]:
    rows = np.arange(left.shape[0])
    faults = _entries(left, rows, "the matrix", "matrix", is_positive=True)
    if right is not None:
        faults += _entries(right, rows, "R", "rhs", is_positive=False)
    return _beyond_round_off(faults)


def _of_a_step(stiffness: Enclosure, mass: Enclosure, free: Indices) -> list[_Fault]:
    faults = _entries(stiffness, free, "K", "stiffness", is_positive=True)
    return _beyond_round_off(faults + _entries(mass, free, "M", "mass", is_positive=False))


def _beyond_round_off(faults: list[_Fault]) -> list[_Fault]:
    """Round-off is blamed only if there is nothing else to blame."""
    return [fault for fault in faults if not fault.is_round_off] or faults


def _entries(
    matrix: Enclosure, rows: Indices, name: str, field: str, *, is_positive: bool
) -> list[_Fault]:
    """Those in these `rows` that are positive off the diagonal, or else negative; if any are."""
    i, j, values, is_noise = _true_entries(matrix)
    wrong = ((values > 0) & (i != j) if is_positive else values < 0) & np.isin(i, rows)
    if not wrong.any():
        return []
    is_round_off = bool(is_noise[wrong].all())
    like_zeros = 0 if is_round_off else int((wrong & is_noise).sum())
    wrong &= is_round_off | ~is_noise
    entries = i[wrong], j[wrong], values[wrong]
    return [_Fault(name, field, is_positive, *entries, like_zeros, is_round_off)]


def _in_words(fault: _Fault, chief: int) -> str:
    """How many entries the `fault` has, and the one with the number `chief`."""
    kind, where = ("positive", " off its diagonal") if fault.is_positive else ("negative", "")
    entry = f"{about(fault.values.item(chief), 3)} at ({fault.i[chief]}, {fault.j[chief]})"
    if fault.like_zeros:
        entry += f", besides {fault.like_zeros:,} of the size of round-off"
    if len(fault.values) == 1:
        return f"{fault.name} has one {kind} entry{where}, {entry}"
    extent = "chiefly"
    if abs(fault.values[chief]) == abs(fault.values).max():
        extent = "up to" if fault.is_positive else "down to"
    return f"{fault.name} has {len(fault.values):,} {kind} entries{where}, {extent} {entry}"


def _true_entries(matrix: Enclosure) -> tuple[Indices, Indices, np.ndarray, Mask]:
    """The rows, columns and values of the `matrix`'s entries, and which look like round-off.

    The values are floats, unless one of those has lost its sign or its size; then Fractions.
    """
    floats = matrix.mid
    i, j = floats.tocoo().coords
    values = floats.data
    if not matrix.is_sharp:
        rows = matrix.rows()
        entries = (rows[row][column] for row, column in zip(i, j, strict=True))
        values = np.array([Fraction(int(entry.p), int(entry.q)) for entry in entries])
    is_noise = looks_like_zero(floats, noise.share(floats))
    if floats.shape[0] == floats.shape[1]:
        is_noise |= (i == j) & (floats.data < 0) & ~noise.has_negative_diagonal(floats)[i]
    return i, j, values, is_noise


def _note(faults: list[_Fault]) -> tuple[Note, ...]:
    """A note on the `faults`, that points to the largest entry of each."""
    texts = [_in_words(fault, int(abs(fault.values).argmax())) for fault in faults]
    return (for_these(texts),) if texts else ()


def for_these(faults: list[str]) -> Note:
    """The note that blames these `faults`, or that only adds them to a stronger cause."""
    listed = "; ".join(faults)
    return Note(Kind.ENTRIES, BLAME + listed, aside=f"also: {listed}")
