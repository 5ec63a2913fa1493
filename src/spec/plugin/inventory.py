"""What the suite holds beyond the tests that a run has collected."""

import ast
import os
from collections.abc import Collection, Iterable, Iterator
from fnmatch import fnmatch, fnmatchcase
from pathlib import Path

import pytest

ANY = "*"  # the pattern for an id that only running the file can tell


def test_files(config: pytest.Config, folder: Path) -> Iterator[Path]:
    """Those below the `folder`, as pytest tells them by their names."""
    for parent, folders, names in os.walk(folder):
        folders[:] = [name for name in folders if not _matches(name, config, "norecursedirs")]
        yield from (Path(parent, name) for name in names if _matches(name, config, "python_files"))


def _matches(name: str, config: pytest.Config, setting: str) -> bool:
    return any(fnmatch(name, pattern) for pattern in config.getini(setting))


def claimed(item: pytest.Item) -> list[str]:
    """The ids in the `item`'s markers."""
    return [str(name) for mark in item.iter_markers("claim") for name in mark.args or [None]]


def items_in(nodes: Iterable[pytest.Item | pytest.Collector]) -> Iterator[pytest.Item]:
    """The tests among these `nodes`, and those in their classes, selected or not."""
    for node in nodes:
        if isinstance(node, pytest.Item):
            yield node
        else:
            yield from items_in(node.collect())


def items_of(session: pytest.Session, path: Path) -> list[pytest.Item] | None:
    """The tests of a file, which is imported but not run; or None if it cannot be imported."""
    try:
        return list(items_in([pytest.Module.from_parent(session, path=path)]))
    except (Exception, pytest.skip.Exception, pytest.fail.Exception):
        return None


def marked_in(session: pytest.Session, path: Path, ids: Collection[str]) -> Iterator[str]:
    """Those of the `ids` that a file has tests for. It is imported only if it may name one."""
    patterns = _marker_patterns(path)
    suspected = [name for name in ids if any(fnmatchcase(name, pattern) for pattern in patterns)]
    if not suspected:
        return
    items = items_of(session, path)
    if items is None:
        yield from spelled_out_in(path, ids)
        return
    for item in items:
        if is_wanted(item):
            yield from (name for name in claimed(item) if name in ids)


def spelled_out_in(path: Path, ids: Collection[str]) -> list[str]:
    """Those of the `ids` that the text of a file gives to the marker."""
    patterns = _marker_patterns(path) - {ANY}
    return [name for name in ids if any(fnmatchcase(name, pattern) for pattern in patterns)]


def is_wanted(item: pytest.Item) -> bool:
    """Whether the test counts in this run: a deep one does only with --deep."""
    return bool(item.config.getoption("--deep")) or not item.get_closest_marker("deep")


def _marker_patterns(path: Path) -> set[str]:
    """Patterns that match every id to which the file's own text may apply the marker."""
    source = path.read_bytes()
    if b"claim" not in source:
        return set()
    try:
        tree = ast.parse(source)
    except (SyntaxError, ValueError):
        return set()
    patterns = set()
    explained = set()  # the uses of the marker that are calls, or that keep its name
    for node in ast.walk(tree):
        if isinstance(node, ast.Call) and _is_the_marker(node.func):
            patterns |= set(map(_pattern, node.args))
            explained.add(node.func)
        elif isinstance(node, ast.Assign) and all(map(_is_the_marker, node.targets)):
            explained.add(node.value)
        elif isinstance(node, ast.Attribute) and _is_the_marker(node) and node not in explained:
            patterns.add(ANY)
    return patterns


def _is_the_marker(node: ast.expr) -> bool:
    if isinstance(node, ast.Attribute):
        return node.attr == "claim"
    return isinstance(node, ast.Name) and node.id == "claim"


def _pattern(argument: ast.expr) -> str:
    if isinstance(argument, ast.JoinedStr):
        return "".join(map(_pattern, argument.values))
    return str(argument.value) if isinstance(argument, ast.Constant) else ANY
