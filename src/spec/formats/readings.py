"""What a file is wanted for, the ways in which it can be read, and the choice among those."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from enum import Enum

from scipy import sparse

from spec.proof.matrix.given import Array

# The words of --format. Each picks the readings that have it, among those that fit.
WORDS = (
    *("dense", "triplets", "nodes", "mask", "first-column"),
    *("decimal-point", "decimal-comma", "commas"),
    *("heading", "no-heading", "labels", "no-labels"),
    *("size-line", "no-size-line", "count-line"),
    *("rows-first", "columns-first", "from-0", "from-1"),
    *("symmetric", "triangular", "summed"),
)


class Misfit(ValueError):
    """The file has the layout that was tried, so this objection tells more than any other."""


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
    base: int | None = None  # the first index in the question's files, if they show one


@dataclass(frozen=True)
class Reading:
    """One way to read a file."""

    value: Array
    how: str  # the layout, and what was left out
    words: frozenset[str] = frozenset()  # those of --format that would pick it
    is_weak: bool = False  # whether the file speaks against it, so that any other comes first
    notes: tuple[str, ...] = ()
    base: int | None = None  # the first index, as the file or its format shows it
    may_be_half: bool = False  # whether one triangle may stand for a symmetric matrix
    rivals: tuple["Rival", ...] = ()

    def also(self, *words: str) -> "Reading":
        """The reading, which these `words` would pick too."""
        return replace(self, words=self.words.union(words))

    def follows(self, word: str) -> bool:
        """Whether it is as this `word` of --format says."""
        if word.startswith("no-"):
            return word in self.words or word.removeprefix("no-") not in self.words
        return word in self.words

    def __str__(self) -> str:
        if self.value.ndim != 2:
            return self.how
        rows, columns = self.value.shape
        count = self.value.nnz if isinstance(self.value, sparse.sparray) else self.value.size
        return f"{rows:,} x {columns:,} with {count:,} entries, {self.how}"


@dataclass(frozen=True)
class Rival:
    """A reading that the convention passes over, though it may be the one that was meant.

    Its file is refused if the convention gives a "yes", and this reading a "no".
    """

    reading: Reading
    options: str  # those that would pick the convention, or this reading


def fitting(attempts: Iterable[Callable[[], list[Reading]]]) -> list[Reading]:
    """The readings of all these `attempts`. With none, it raises the most telling objection."""
    found = []
    objections = []
    for attempt in attempts:
        try:
            found += attempt()
        except ValueError as error:
            objections.append(error)
    if not found and objections:
        raise max(objections, key=lambda error: isinstance(error, Misfit))
    return found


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
        return with_rivals(first, readings, wanted) if wanted.role is Role.FIXED else first
    named = "".join(f"; or as {other}{_difference(first.value, other.value)}" for other in others)
    flags = " or ".join(_flag(reading, distinct, wanted) for reading in distinct)
    raise ValueError(
        f"the table is ambiguous: it reads as {first}{named}. To say which, choose with {flags}"
    )


def with_rivals(chosen: Reading, readings: Iterable[Reading], wanted: Wanted) -> Reading:
    """The `chosen` reading, with each of these `readings` that differs from it as a rival."""
    rivals = list(chosen.rivals)
    for other in readings:
        if not _are_equal(chosen.value, other.value, wanted.role):
            both = chosen, other
            rivals.append(Rival(other, " or ".join(_flag(one, both, wanted) for one in both)))
    return replace(chosen, rivals=tuple(rivals))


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
        left = [other for other in rivals if word in other.words]
        if word in reading.words and len(left) < len(rivals):
            words.append(word)
            rivals = left
    return flag(words, wanted)


def flag(words: Sequence[str], wanted: Wanted) -> str:
    """The option that says these `words` of the file that is `wanted`."""
    if wanted.role is Role.FIXED and list(words) == ["from-1"]:
        return "--one-based"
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
