"""The answer to "is it monotone?"."""

from __future__ import annotations  # so that `help` shows types by their short names

import sys
from collections.abc import Iterable
from dataclasses import dataclass, field, fields, replace
from decimal import ROUND_CEILING, ROUND_DOWN, ROUND_HALF_EVEN, Decimal
from enum import StrEnum
from fractions import Fraction
from math import isfinite
from typing import TYPE_CHECKING, Protocol

from flint import arb

from spec.basics import numerals
from spec.proof import ProofError
from spec.proof.matrix.rounding import EPS, LEAST, flushing_loss

Point = tuple[float, ...]
ROUND_OFF = 1e-9  # an overshoot that is not worth a word
BY = ", by "  # in a reason, it parts the finding from the method
DIGITS = 4  # of a value in the text
ALL_DIGITS = 17  # that tell any two floats apart
CLEAR = 200  # times their error: two values whose ratio is known to about two digits


class Method(StrEnum):
    """What gave a verdict its sign."""

    INSPECTION = "inspection"
    THEOREM = "theorem"
    CORNER = "corner"
    HIGH_DEGREE = "high degree"  # a "no" from the theorem on high degrees
    FLOAT_INVERSE = "float inverse"
    HIGH_PRECISION = "high precision"
    CERTIFICATE = "certificate"
    ROWS = "rows"
    TOLERANCE = "tolerance"  # a "yes" from the rows that allows for small negative values


@dataclass(frozen=True)
class Reach:
    """The `lowest` and the `highest` value of any output, over all inputs in [0, 1].

    Both are within `error` of the truth. If that is None, they are floats from sampled rows, and
    the truth may be further out.
    The inputs of a `steady` problem are loads, so only the ratio of the two has a meaning.
    """

    lowest: float
    highest: float
    error: float | None
    steady: bool = False

    @property
    def overshoots(self) -> bool:
        """Whether old values in [0, 1] give a new one that is clearly above 1."""
        return not self.steady and self.highest - 1 > (self.error or 0) + ROUND_OFF

    def __str__(self) -> str:
        direction = ROUND_DOWN if self.error is None else ROUND_HALF_EVEN
        lowest = numerals.rounded(self.lowest, DIGITS, direction)
        highest = self._highest_as_shown(direction)
        values = f"from {numerals.text(lowest)} to {numerals.text(highest)}"
        if self.error is None:
            values = f"at least this far: {values} (estimated from sampled rows)"
        else:
            pairs = (lowest, self.lowest), (highest, self.highest)
            values += f" (± {numerals.widened(self.error, *pairs)})"
        text = f"inputs in [0, 1] give values {values}"
        if self.overshoots:
            excess = numerals.rounded(Fraction(highest) - 1, ALL_DIGITS)
            text += f", an overshoot of {numerals.text(excess)}"
        if self.steady and min(-self.lowest, self.highest) > CLEAR * (self.error or 0):
            share = numerals.rounded(Fraction(self.lowest) / Fraction(self.highest), 2)
            text += f", so down to about {numerals.text(share)} times the highest"
        return text

    def _highest_as_shown(self, direction: str) -> Decimal:
        """The highest value, rounded so as to blur neither the lowest nor an overshoot."""
        sizes = [self.highest, -self.lowest, self.highest - 1 if self.overshoots else 0]
        smallest = min((size for size in sizes if size > 0), default=0)
        allowed = max(self.error or 0, smallest / 10**DIGITS)
        for digits in range(DIGITS + 1, ALL_DIGITS + 1):
            shown = numerals.rounded(self.highest, digits, direction)
            if numerals.distance(shown, self.highest) <= allowed:
                break
        return shown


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
    node: Point | None = None
    source: Point | None = None
    of: str = "the inverse"  # or "the step", if the source is an old value or a boundary value

    @classmethod
    def of_ball(cls, row: int, column: int, value: arb) -> Witness:
        """The entry whose interval contains the ball `value`."""
        middle = float(value)
        conversion = abs(middle) * EPS  # a float is within one last place of the ball's midpoint
        own_rounding = 1 + 4 * EPS  # of the radius, the sum and the product below
        error = (float(value.rad()) + conversion) * own_rounding + 2 * LEAST + flushing_loss()
        return cls(int(row), int(column), middle, error)

    def __str__(self) -> str:
        shown = numerals.rounded(self.value, DIGITS)
        value = f"{numerals.text(shown)} ± {numerals.widened(self.error, (shown, self.value))}"
        if self.value == 0:
            value = "negative, though tiny"
        if self.node is None or self.source is None:
            entry = f"the entry ({self.row}, {self.column}) of {self.of}"
            return f"{entry}, counting from 0, is {value}"
        return f"the response at {point(self.node)} to {_cause(self)} is {value}"


@dataclass(frozen=True)
class Counterexample:
    """An input `load` in [0, 1], largest at `column`, whose `response` is negative at `row`.

    It does not show that the matrix has an inverse. What was checked depends on the question:

    - For A u = f, `response` is a vector u with 0 <= A u <= 1, and `load` is A u in floats.
    - For A u = R f, `load` is 1 at `column` and else 0. For any solution u, a weighted mean of
      its values is `at_most` this bound; `row` has about the largest weight. `response` is a float
      solution, of which only the residual was checked.

    The other fields are as in `Witness`.
    """

    row: int
    column: int
    load: tuple[float, ...] = field(repr=False)
    response: tuple[float, ...] = field(repr=False)
    node: Point | None = None
    source: Point | None = None
    of: str = "the inverse"
    at_most: float | None = None

    def __str__(self) -> str:
        place = f"row {self.row}, counting from 0" if self.node is None else point(self.node)
        if self.at_most is None:
            value = _towards_zero(self.response[self.row])  # a slightly smaller load gives this
            return f"some load in [0, 1] has a solution that is {value} at {place}"
        mean = f"a mean of the values {_towards_zero(self.at_most)} or less"
        return f"{_cause(self)} makes {mean}; it is weighted most at {place}"


def _towards_zero(negative: float) -> str:
    return numerals.text(numerals.rounded(negative, DIGITS, ROUND_CEILING))


def _cause(entry: Witness | Counterexample) -> str:
    kind = "load" if entry.of == "the inverse" else "value"
    place = f"column {entry.column}" if entry.source is None else point(entry.source)
    return f"a unit {kind} at {place}"


def point(coordinates: Point) -> str:
    """The coordinates as text."""
    return "(" + ", ".join(f"{x:.9g}" for x in coordinates) + ")"


class _Later(Protocol):
    """Works out those fields of a verdict that its answer does not need."""

    def source_of(self, name: str) -> Verdict:
        """A verdict in which the attribute of this `name` is final."""

    def to_print(self) -> tuple[Verdict, Iterable[str]]:
        """The verdict to print, and the names of the fields that it leaves out."""


_LATER_FIELDS = ("reach", "safe_step", "notes", "assumes", "counterexample")


@dataclass(frozen=True)
class Verdict:
    """What `certify`, `certify_step` and `monotonicity` return. It is truthy only for a "yes".

    Each of them asks whether A u = R f gives u >= 0 for every input f >= 0.

    `str(verdict)` explains it. The reach, the safe step, the notes and the assumptions can take
    far longer than the answer, so they are worked out when they are first read. The text of a
    theorem's answer on a large mesh has the reach and the counterexample only once they are read.

    Attributes:
        monotone: whether no input >= 0 gives a negative value, or with a tolerance, none below
            it. None means undecided.
        reason: what was shown, and by which method; or why there is no answer.
        m_matrix: whether the matrix A that is inverted is an M-matrix, or None if that is open.
        witness: for a "no", a negative entry of the inverse or of the step.
        singular: whether A was shown to be singular. The answer is then "no".
        theorem: the name of the theorem that gave a "yes", if one did.
        safe_step: for a time step that gets no "yes", one that does, if one was found. With a
            tolerance, that step is only within the tolerance.
        notes: where the reach is met, what a run does, the likely cause, the cures and any caveats.
        assumes: the question that was answered, in a line.
        counterexample: an input with a negative response, for a "no" that has no witness. A "no"
            from the theorem on high degrees may have both. Past 200,000 unknowns, only reading
            this field searches for it, and a copy that is made before then has None.
        method: the kind of check that gave the answer.
        reach: the lowest and the highest value for inputs in [0, 1], or None if not computed.
    """

    monotone: bool | None
    reason: str
    m_matrix: bool | None = None
    witness: Witness | None = None
    singular: bool = False
    theorem: str | None = None
    safe_step: float | None = None
    notes: tuple[str, ...] = ()
    assumes: str = ""
    counterexample: Counterexample | None = None
    method: Method | None = None
    reach: Reach | None = None

    if not TYPE_CHECKING:  # for which these would make any name an attribute
        __slots__ = ("__dict__", "__weakref__", "_later")

        def __getattribute__(self, name: str) -> object:
            later = _later_of(self) if name in (*_LATER_FIELDS, "__dict__") else None
            if later is None:
                return object.__getattribute__(self, name)
            # `replace` and `asdict` read every field, which is no request for any one of them.
            reader = sys._getframe(1).f_globals.get("__name__")  # noqa: SLF001
            source = later.source_of("__dict__" if reader == "dataclasses" else name)
            return object.__getattribute__(source, name)

    @classmethod
    def negative(
        cls, reason: str, row: int, column: int, value: arb, method: Method | None = None
    ) -> Verdict:
        """A "no" for the entry (`row`, `column`). Raises unless its ball `value` is negative."""
        if not (value.is_finite() and value < 0):
            raise ProofError(f"the entry ({row}, {column}) is {value}, which may not be negative")
        witness = Witness.of_ball(row, column, value)
        if isfinite(witness.error):
            return cls(monotone=False, reason=reason, witness=witness, method=method)
        reason += f"; at about {value.str(DIGITS, radius=False)} it is too large for a float"
        return cls(monotone=False, reason=reason, method=method)

    @property
    def is_decided(self) -> bool:
        """Whether the answer is "yes" or "no". A method with no answer returns "undecided"."""
        return self.monotone is not None

    @property
    def headline(self) -> str:
        """The first line of the text."""
        answer = {True: "monotone", False: "not monotone", None: "undecided"}[self.monotone]
        if self.method is Method.TOLERANCE:
            answer += " within the tolerance"
        finding, _, _ = self.reason.partition(BY)
        return f"{answer}: {finding}"

    def __bool__(self) -> bool:
        return self.monotone is True

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Verdict) or type(other) is not type(self):
            return NotImplemented
        return _compared(self) == _compared(other)

    def __hash__(self) -> int:
        return hash(_compared(self))

    def __getstate__(self) -> dict[str, object]:
        """A copy or a pickle has the fields, and no work."""
        return dict(vars(self))

    def __repr__(self) -> str:
        shown, left_out = _to_print(self)
        values = {each.name: repr(getattr(shown, each.name)) for each in fields(self) if each.repr}
        values |= {name: "..." for name in left_out if name in values}
        listed = ", ".join(f"{name}={value}" for name, value in values.items())
        return f"{type(self).__qualname__}({listed})"

    def __str__(self) -> str:
        shown, _ = _to_print(self)
        _, _, how = self.reason.partition(BY)
        method = how and f"shown by {how}"
        assumes = shown.assumes and f"assumes: {shown.assumes}"
        for_the_user = self.headline, shown.reach, *shown.notes
        for_a_referee = method, self.witness, shown.counterexample, assumes
        return "\n  ".join(str(part) for part in (*for_the_user, *for_a_referee) if part)


def with_later_fields(verdict: Verdict, later: _Later) -> Verdict:
    """The `verdict`'s answer, with the _LATER_FIELDS that `later` will give."""
    result = replace(verdict)
    object.__setattr__(result, "_later", later)
    return result


def _compared(verdict: Verdict) -> tuple[object, ...]:
    """Its fields. At a high degree the counterexample is left out, as it may be still to come."""
    names = [each.name for each in fields(verdict)]
    if verdict.method is Method.HIGH_DEGREE:
        names.remove("counterexample")
    return tuple(getattr(verdict, name) for name in names)


def _later_of(verdict: Verdict) -> _Later | None:
    return getattr(verdict, "_later", None)


def _to_print(verdict: Verdict) -> tuple[Verdict, Iterable[str]]:
    later = _later_of(verdict)
    return (verdict, ()) if later is None else later.to_print()


def all_hold(*facts: bool | None) -> bool | None:
    """`all`, where None stands for undecided."""
    if False in facts:
        return False
    if None in facts:
        return None
    return True
