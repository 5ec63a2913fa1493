"""The gate: compares another code's `build(degree, breaks)` with the exact derivation.

It may import `basics`, `proof` and `formats`. It uses no pytest, and none of the float code in
`fem` and `fast`, which a fork may have changed.
"""

from collections.abc import Callable
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from spec.conformance.cases import Case

Build = Callable[..., object]


class GateError(Exception):
    """The implementation departs from the scheme, or cannot be run. The message says how."""

    case: "Case | None" = None  # where it happened, and what was checked: enough to try again
    checks: tuple[Callable[..., None], ...] = ()
    failed: Callable[..., None] | None = None  # the check that noticed, if it got that far

    def __str__(self) -> str:
        return super().__str__() + (f"\nmesh: {self.case.describe()}" if self.case else "")

    def is_like(self, other: "GateError") -> bool:
        """Whether both are the same kind of failure."""
        return type(self) is type(other) and self.failed is other.failed


class NoAnswer(GateError):
    """The implementation raised an exception, crashed or could not be started."""


class TimedOut(NoAnswer):
    """A program took too long, or printed too much."""


class Malformed(GateError):
    """The answer is not points, a stiffness and a mass."""


class WrongNodes(GateError):
    """The points are not the nodes of the scheme."""


class WrongEntries(GateError):
    """The mass or the stiffness is not that of the scheme."""
