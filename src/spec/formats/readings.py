"""What a file is wanted for, the ways in which it can be read, and the choice among those."""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import Enum

from scipy import sparse

from spec.proof.matrix.given import Array

# The words of --format. Each picks the readings that have it, among those that fit.
WORDS = (
    *("dense", "triplets", "nodes", "mask", "first-column"),
    *("decimal-point", "decimal-comma", "commas"),
    *("heading", "no-heading", "labels", "no-labels"),
    *("size-line", "no-size-line", "count-line"),
    *("rows-first", "columns-first", "from-0", "from-1", "symmetric", "summed"),
)


class Role(Enum):
    """What a file holds. The value is its name in --format."""

    MATRIX = "matrix"
    MASS = "mass"
    RHS = "rhs"
    FIXED = "fixed"


@dataclass(frozen=True)
class Wanted:
    """A file's role, and what is known of it from elsewhere."""

    role: Role = Role.MATRIX
    size: int | None = None  # the number of nodes, once the first matrix has given it
    words: frozenset[str] = frozenset()  # from --format
    one_based: bool = False  # whether a list of nodes counts from 1
    holds_the_matrix: bool = False  # whether the first matrix came from this file too


@dataclass(frozen=True)
class Reading:
    """One way to read a file."""

    value: Array
    how: str  # the layout, and what was left out
    words: frozenset[str] = frozenset()  # those of --format that would pick it
    is_weak: bool = False  # whether the file speaks against it, so that any other comes first
    notes: tuple[str, ...] = ()

    def __str__(self) -> str:
        if self.value.ndim != 2:
            return self.how
        rows, columns = self.value.shape
        count = self.value.nnz if isinstance(self.value, sparse.sparray) else self.value.size
        return f"{rows:,} x {columns:,} with {count:,} entries, {self.how}"


def choose(readings: Sequence[Reading], wanted: Wanted) -> Reading:
    """The one reading that fits. If some give different values, the error names each."""
    for word in WORDS:
        if word in wanted.words:
            readings = [reading for reading in readings if word in reading.words] or readings
    distinct: list[Reading] = []
    for reading in [reading for reading in readings if not reading.is_weak] or readings:
        if not any(_are_equal(reading.value, other.value, wanted.role) for other in distinct):
            distinct.append(reading)
    first, *others = distinct
    if not others:
        return first
    named = "".join(f"; or as {other}{_difference(first.value, other.value)}" for other in others)
    flags = " or ".join(_flag(reading, distinct, wanted) for reading in distinct)
    raise ValueError(
        f"the table is ambiguous: it reads as {first}{named}. To say which, choose with {flags}"
    )


def _difference(first: Array, second: Array) -> str:
    """In words, the first entry in which two matrices of one shape differ."""
    if first.shape != second.shape or first.ndim != 2:
        return ""
    matrices = sparse.csr_array(first), sparse.csr_array(second)
    rows, columns = (matrices[0] != matrices[1]).nonzero()
    place = int(rows[0]), int(columns[0])
    return f", so that the entry {place} is {matrices[0][place]:g} or {matrices[1][place]:g}"


def _flag(reading: Reading, rivals: Sequence[Reading], wanted: Wanted) -> str:
    """The option that picks this `reading` from among the `rivals`."""
    words = []
    for word in WORDS:
        left = [rival for rival in rivals if word in rival.words]
        if word in reading.words and len(left) < len(rivals):
            words.append(word)
            rivals = left
    prefix = "" if wanted.role is Role.MATRIX else f"{wanted.role.value}:"
    return f"--format {prefix}{','.join(words)}"


def _are_equal(first: Array, second: Array, role: Role) -> bool:
    """Whether two readings of a file with this `role` say the same."""
    if role is Role.MASS:
        first = _as_mass_matrix(first)
        second = _as_mass_matrix(second)
    if first.shape != second.shape:
        return False
    return not (sparse.csr_array(first) != sparse.csr_array(second)).nnz


def _as_mass_matrix(mass: Array) -> Array:
    """A single row or column stands for the diagonal."""
    if 1 not in mass.shape:
        return mass
    return sparse.diags_array(sparse.csr_array(mass).toarray().ravel())
