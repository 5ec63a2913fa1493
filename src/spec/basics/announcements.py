"""Tells whoever listens what `spec.stencils` has shown. The ledger of claims does."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import NamedTuple


class Shown(NamedTuple):
    """One answer: its statement, which an "undecided" lacks, and whether it is a "yes"."""

    statement: str | None
    is_yes: bool


_listeners: list[list[Shown]] = []


def announce(statement: str | None, *, is_yes: bool = True) -> None:
    """Pass on what a checker has shown."""
    if _listeners:
        _listeners[-1].append(Shown(statement, is_yes))


@contextmanager
def listening() -> Iterator[list[Shown]]:
    """A list that gains each answer given meanwhile. Only the innermost such list does."""
    _listeners.append([])
    try:
        yield _listeners[-1]
    finally:
        _listeners.pop()
