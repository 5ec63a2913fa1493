"""Tells whoever listens what `spec.stencils` has shown. The ledger of claims does."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

_listeners: list[Callable[[str], None]] = []


def announce(statement: str | None) -> None:
    """Pass on a `statement` that a checker made, if there is one."""
    if statement is not None and _listeners:
        _listeners[-1](statement)


@contextmanager
def listening() -> Iterator[list[str]]:
    """A list that gains each statement made meanwhile. Only the innermost such list does."""
    statements: list[str] = []
    _listeners.append(statements.append)
    try:
        yield statements
    finally:
        _listeners.pop()
