"""The answer to "is it monotone?"."""

from dataclasses import dataclass, field
from math import isfinite

from flint import arb


@dataclass(frozen=True)
class Witness:
    """An entry of the inverse that is certainly negative, and within `error` of `value`.

    `row` and `column` count from 0. For a mesh they are positions in `assemble(...).points`,
    and a unit load at the point `source` gives this response at the point `node`.
    """

    row: int
    column: int
    value: float
    error: float
    node: tuple[float, ...] | None = None
    source: tuple[float, ...] | None = None
    of: str = "the inverse"  # or "the step", if the source is an old value or a boundary value

    @classmethod
    def of_ball(cls, row: int, column: int, value: arb) -> "Witness":
        middle = float(value)
        error = (float(value.rad()) + abs(middle) * 2.0**-52) * (1 + 2.0**-50) + 5e-324
        return cls(int(row), int(column), middle, error)

    def __str__(self) -> str:
        value = f"{self.value:.4g} ± {self.error:.1g}" if self.value else "negative, though tiny"
        return f"{_place(self)} is {value}"


@dataclass(frozen=True)
class Counterexample:
    """A non-negative `load`, and its `response`, which is negative at `row`. Both are rounded.

    The load is 1 at `column`, and zero or tiny elsewhere. The other fields are as in `Witness`.
    """

    row: int
    column: int
    load: tuple[float, ...] = field(repr=False)
    response: tuple[float, ...] = field(repr=False)
    node: tuple[float, ...] | None = None
    source: tuple[float, ...] | None = None
    of: str = "the inverse"

    def __str__(self) -> str:
        return f"{_place(self)} is about {self.response[self.row]:.4g}"


def _place(entry: Witness | Counterexample) -> str:
    if entry.node is None or entry.source is None:
        return f"the entry ({entry.row}, {entry.column}) of {entry.of}, counting from 0,"
    cause = "load" if entry.of == "the inverse" else "value"
    return f"the response at {_point(entry.node)} to a unit {cause} at {_point(entry.source)}"


@dataclass(frozen=True)
class Verdict:
    """`monotone` and `m_matrix` are True, False, or None for undecided. Only True is truthy."""

    monotone: bool | None
    reason: str
    m_matrix: bool | None = None
    witness: Witness | None = None
    singular: bool = False
    theorem: str | None = None  # the name of the certificate that gave the answer, if one did
    safe_step: float | None = None  # a time step for which the answer was shown to be "yes"
    notes: tuple[str, ...] = ()
    assumes: str = ""  # the question that was answered, in a line
    counterexample: Counterexample | None = None  # for a "no" that has no witness

    @classmethod
    def negative(cls, reason: str, row: int, column: int, value: arb) -> "Verdict":
        """A "no", for an entry that is certainly negative."""
        witness = Witness.of_ball(row, column, value)
        if isfinite(witness.error):
            return cls(False, reason, witness=witness)
        return cls(False, f"{reason}; at {value.str(4, radius=False)} it is too large for a float")

    def __bool__(self) -> bool:
        return self.monotone is True

    def __str__(self) -> str:
        answer = {True: "monotone", False: "not monotone", None: "undecided"}[self.monotone]
        lines = [str(shown) for shown in (self.witness, self.counterexample) if shown]
        lines += [*self.notes, *[f"assumes: {self.assumes}"] * bool(self.assumes)]
        return "\n".join([f"{answer}: {self.reason}", *(f"  {line}" for line in lines)])


def _point(coordinates: tuple[float, ...]) -> str:
    return "(" + ", ".join(f"{x:.9g}" for x in coordinates) + ")"


def all_hold(*facts: bool | None) -> bool | None:
    """`all`, where None stands for undecided."""
    return False if False in facts else None if None in facts else True
