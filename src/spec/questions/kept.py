"""Bounds the memory of the verdicts that users keep unread, by working out the oldest."""

import gc
import sys
import weakref
from collections import deque
from contextlib import suppress
from threading import Lock
from types import FunctionType, ModuleType
from typing import NamedTuple, Protocol

import numpy as np

from spec.basics.memory import TooLargeError
from spec.proof import ProofError

MOST_BYTES = 100 * 10**6  # that all of them hold together, but for the newest

# A loop `verdict = certify(...)` still has its last verdict while it gets the next. Neither counts,
# so that a loop which drops its verdicts never works one out.
NEWEST = 2

# What working out a verdict is known to raise. Any other may come from a caller's signal handler.
OWN_ERRORS = (MemoryError, TooLargeError, ArithmeticError, np.linalg.LinAlgError, ProofError)


class Work(Protocol):
    """What is left to do for one verdict."""

    def unfinished(self) -> list[object]:
        """What it holds only for the stages that are left to do."""

    def finish(self) -> None:
        """Do what frees its memory, unless a reader is at it. It never waits."""


class _Entry(NamedTuple):
    work: "weakref.ref[Work]"
    size: int  # in bytes

    @property
    def is_waiting(self) -> bool:
        work = self.work()
        return work is not None and bool(work.unfinished())


class Queue:
    """The unfinished work, oldest first. It keeps none alive."""

    def __init__(self) -> None:
        self.reset()

    def reset(self) -> None:
        """Forget all work. A forked process does, as no thread of its own would free the lock."""
        self._newest: deque[tuple[weakref.ref[Work], int]] = deque()  # each with its cost
        self._older: deque[_Entry] = deque()
        self._total = 0  # of their sizes. Some may have been finished or dropped since
        self._turn = Lock()

    def admit(self, work: Work, cost: int = 0) -> None:
        """Add the `work`, and finish as much of the oldest as the limit asks for.

        Work that holds fewer bytes than its `cost` is never finished here, and is not counted.
        """
        with self._turn:
            self._newest.append((weakref.ref(work), cost))
            if len(self._newest) > NEWEST:
                self._count(*self._newest.popleft())
            due = self._past_the_limit()
        for oldest in due:
            with suppress(*OWN_ERRORS):  # it is raised again for whoever reads that verdict
                oldest.finish()

    def _count(self, reference: "weakref.ref[Work]", cost: int) -> None:
        work = reference()
        if work is None or not work.unfinished():
            return
        size = bytes_held(work.unfinished())
        if size >= cost:
            self._older.append(_Entry(reference, size))
            self._total += size

    def _past_the_limit(self) -> list[Work]:
        if self._total <= MOST_BYTES:
            return []
        self._older = deque(entry for entry in self._older if entry.is_waiting)
        self._total = sum(entry.size for entry in self._older)
        due = []
        while self._total > MOST_BYTES:
            oldest = self._older.popleft()
            self._total -= oldest.size
            due.append(oldest.work())
        return [work for work in due if work is not None]


def bytes_held(roots: list[object]) -> int:
    """The size of all that the `roots` refer to, but for classes, modules and globals."""
    seen: dict[int, object] = {}  # by id. It keeps each object, so that no id is used again
    waiting = list(roots)
    while waiting:
        item = waiting.pop()
        if id(item) not in seen and not isinstance(item, type | ModuleType):
            seen[id(item)] = item
            waiting += _referents(item)
    return sum(map(sys.getsizeof, seen.values()))


def _referents(item: object) -> list[object]:
    if isinstance(item, FunctionType):
        return list(item.__closure__ or ())
    if isinstance(item, np.ndarray):  # whose size has its data only if it is no view
        return [item.base, *(item.flat if item.dtype == object else ())]
    return gc.get_referents(item)
