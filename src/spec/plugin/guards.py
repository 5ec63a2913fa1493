"""Whether a run had all the tests of the checkers that its claims rest on."""

import re
from collections.abc import Collection, Iterable, Mapping
from enum import Enum, auto
from fnmatch import translate

Counts = Mapping[str, int | None]  # by pattern: its tests; None if some file was not collected


class Extent(Enum):
    """How many of those tests a run had."""

    ALL = auto()
    SOME_SKIPPED = auto()
    SOME_LEFT_OUT = auto()


def counts(patterns: Iterable[str], tests: Collection[str], left_out: Collection[str]) -> Counts:
    """How many tests each pattern stands for.

    Args:
        patterns: for the tests of checkers, from the register.
        tests: all that were collected and belong to no claim, selected or not.
        left_out: the files of tests that were not collected.
    """
    found: dict[str, int | None] = {}
    for pattern in patterns:
        files_left_out = _count(pattern.partition("::")[0], left_out)
        found[pattern] = None if files_left_out else _count(pattern, tests)
    return found


def without_a_file(patterns: Iterable[str], files: Collection[str]) -> list[str]:
    """Those of the `patterns` that match none of these `files` of tests."""
    return [pattern for pattern in patterns if not _count(pattern.partition("::")[0], files)]


def without_a_test(patterns: Iterable[str], file: str, tests: Collection[str]) -> list[str]:
    """Those of the `patterns` that are for just this `file`, and match none of its `tests`."""
    return [p for p in patterns if p.partition("::")[0] == file and not _count(p, tests)]


def extent(
    patterns: Collection[str], expected: Counts, finished: set[str], skipped: set[str]
) -> Extent:
    """Whether each of the `patterns` has its `expected` count among the tests of a run."""

    def has_all(tests: Collection[str]) -> bool:
        return all(expected.get(pattern) == _count(pattern, tests) for pattern in patterns)

    if has_all(finished):
        return Extent.ALL
    return Extent.SOME_SKIPPED if has_all(finished | skipped) else Extent.SOME_LEFT_OUT


def _count(pattern: str, names: Collection[str]) -> int:
    return len(list(filter(re.compile(translate(pattern)).match, names)))
