"""The parts of a verdict that have numbers, each with a sentence that is true as printed."""

from dataclasses import dataclass, field
from decimal import ROUND_CEILING, ROUND_DOWN, ROUND_HALF_EVEN, Decimal
from fractions import Fraction

from spec.basics import numerals

Point = tuple[float, ...]
ROUND_OFF = 1e-9  # an overshoot that is not worth a word
DIGITS = 4  # of a value in the text
ALL_DIGITS = 17  # that tell any two floats apart
CLEAR = 200  # times their error: two values whose ratio is known to about two digits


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
