"""Compares another code's `build(degree, breaks)` with the exact derivation. No pytest here."""

from collections.abc import Callable
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from spec.conformance.cases import Case

Build = Callable[..., Any]


class GateError(Exception):
    """The implementation departs from the scheme, or cannot be run. The message says how."""

    case: "Case | None" = None  # where it happened, and what noticed: enough to try again
    checks: tuple[Callable[..., None], ...] = ()

    def __str__(self) -> str:
        return super().__str__() + (f"\nmesh: {self.case.describe()}" if self.case else "")
