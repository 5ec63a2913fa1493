"""Tells whoever listens what `spec.stencils` has shown. The reports on claims do."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import NamedTuple


class Shown(NamedTuple):
    """One answer."""

    statement: str | None  # an "undecided" has none
    is_yes: bool
    stencils: Callable[[], str]  # draws those of the question


_listeners: list[list[Shown]] = []


def announce(statement: str | None, stencils: Callable[[], str], *, is_yes: bool = True) -> None:
    """Pass on what a checker has shown."""
    if _listeners:
        _listeners[-1].append(Shown(statement, is_yes, stencils))


@contextmanager
def listening() -> Iterator[list[Shown]]:
    """A list that gains each answer given meanwhile. Only the innermost such list does."""
    _listeners.append([])
    try:
        yield _listeners[-1]
    finally:
        _listeners.pop()
