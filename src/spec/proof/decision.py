"""What a checker returns for the question "is S = A^-1 R non-negative?": plain data."""

from dataclasses import dataclass, field
from enum import Enum, StrEnum, auto
from fractions import Fraction

from flint import arb


class Argument(Enum):
    """What shows an answer."""

    NO_UNKNOWN = auto()
    SINGULAR = auto()
    ZERO_ON_CONSTANTS = auto()  # on a mesh with no Dirichlet face and no reaction
    LINEAR_ELEMENTS = auto()
    BOX_THEOREM = auto()
    CELL_THEOREM = auto()
    LINE_THEOREM = auto()
    HIGH_DEGREE = auto()
    LOAD_AT_A_CORNER = auto()
    DATA_AT_A_CORNER = auto()
    M_MATRIX_CRITERION = auto()
    FLOAT_BOUNDS = auto()
    REFINEMENT = auto()
    BALL_INVERSE = auto()
    EXACT_INVERSE = auto()
    ELIMINATION = auto()
    CERTIFICATE = auto()
    COUNTEREXAMPLE = auto()
    ROWS = auto()
    ROWS_WITHIN_TOLERANCE = auto()


class Method(StrEnum):
    """The kind of check that gave an answer."""

    INSPECTION = "inspection"
    THEOREM = "theorem"
    CORNER = "corner"
    HIGH_DEGREE = "high degree"  # a "no" from the theorem on high degrees
    FLOAT_INVERSE = "float inverse"
    HIGH_PRECISION = "high precision"
    CERTIFICATE = "certificate"
    ROWS = "rows"
    TOLERANCE = "tolerance"  # a "yes" from the rows that allows for small negative values


METHODS = {
    Argument.NO_UNKNOWN: Method.INSPECTION,
    Argument.SINGULAR: Method.INSPECTION,
    Argument.ZERO_ON_CONSTANTS: Method.INSPECTION,
    Argument.LINEAR_ELEMENTS: Method.INSPECTION,
    Argument.BOX_THEOREM: Method.THEOREM,
    Argument.CELL_THEOREM: Method.THEOREM,
    Argument.LINE_THEOREM: Method.THEOREM,
    Argument.HIGH_DEGREE: Method.HIGH_DEGREE,
    Argument.LOAD_AT_A_CORNER: Method.CORNER,
    Argument.DATA_AT_A_CORNER: Method.CORNER,
    Argument.M_MATRIX_CRITERION: Method.FLOAT_INVERSE,
    Argument.FLOAT_BOUNDS: Method.FLOAT_INVERSE,
    Argument.REFINEMENT: Method.HIGH_PRECISION,
    Argument.BALL_INVERSE: Method.HIGH_PRECISION,
    Argument.EXACT_INVERSE: Method.HIGH_PRECISION,
    Argument.ELIMINATION: Method.HIGH_PRECISION,
    Argument.CERTIFICATE: Method.CERTIFICATE,
    Argument.COUNTEREXAMPLE: Method.CERTIFICATE,
    Argument.ROWS: Method.ROWS,
    Argument.ROWS_WITHIN_TOLERANCE: Method.TOLERANCE,
}


class Obstacle(Enum):
    """What kept a checker from an answer."""

    OUT_OF_RANGE = auto()  # the entries, for floats
    ILL_CONDITIONED = auto()
    TINY_ENTRIES = auto()  # of S
    WIDE_BALLS = auto()
    TOO_LARGE_FOR_EXACT = auto()
    UNKNOWN_DEPTH = auto()  # of a negative value, which a tolerance may allow
    AT_THE_TOLERANCE = auto()  # the lowest value is, to within its error


@dataclass(frozen=True)
class NegativeEntry:
    """An entry of S that is certainly negative, and within `error` of `value`."""

    row: int
    column: int
    value: float
    error: float


@dataclass(frozen=True)
class FailingInput:
    """A `load` in [0, 1], largest at `column`, whose `response` is negative at `row`.

    If `at_most` is given, what was checked is that a weighted mean of the true response is at
    most that. `counterexamples.py` has both arguments.
    """

    row: int
    column: int
    load: tuple[float, ...] = field(repr=False)
    response: tuple[float, ...] = field(repr=False)
    at_most: float | None = None


@dataclass(frozen=True)
class Extremes:
    """The `lowest` and the `highest` output over all inputs in [0, 1], each within `error`."""

    lowest: float
    highest: float
    error: float


@dataclass(frozen=True)
class Decision:
    """A checker's answer. It is truthy only for a "yes".

    Attributes:
        monotone: the answer, or None for undecided.
        argument: what shows it.
        m_matrix: whether A is an M-matrix, or None if that is open.
        witness: for a "no", a negative entry.
        huge_entry: in its place, the ball of one that is too large for a float.
        counterexample: for a "no" with neither, an input that fails.
        theorem: the name of the theorem that gives a "yes".
        allows_round_off: whether a theorem was checked to hold for breaks that floats have moved.
        share: if a tolerance decides, the least that a "yes" needs. A "no" holds for any below it.
        obstacles: with no answer, what each attempt met.
        message: with no answer, that of an error which ended the attempt.
    """

    monotone: bool | None
    argument: Argument | None = None
    m_matrix: bool | None = None
    witness: NegativeEntry | None = None
    huge_entry: arb | None = None
    counterexample: FailingInput | None = None
    theorem: str | None = None
    allows_round_off: bool = False
    share: Fraction | None = None
    obstacles: tuple[Obstacle, ...] = ()
    message: str = ""

    def __bool__(self) -> bool:
        return self.monotone is True

    @property
    def is_decided(self) -> bool:
        """Whether the answer is "yes" or "no"."""
        return self.monotone is not None

    @property
    def singular(self) -> bool:
        """Whether A was shown to be singular."""
        return self.argument in (Argument.SINGULAR, Argument.ZERO_ON_CONSTANTS)

    @property
    def method(self) -> Method | None:
        """The kind of its argument."""
        return None if self.argument is None else METHODS[self.argument]


def undecided(*obstacles: Obstacle, m_matrix: bool | None = None, message: str = "") -> Decision:
    """No answer."""
    return Decision(None, m_matrix=m_matrix, obstacles=obstacles, message=message)


def all_hold(*facts: bool | None) -> bool | None:
    """`all`, where None stands for undecided."""
    if False in facts:
        return False
    if None in facts:
        return None
    return True
