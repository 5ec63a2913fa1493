"""How much memory this process may use, so that a task that is too large is refused at once."""

import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path

ASSUMED = 64 * 10**9  # bytes, where the system does not say


class TooLargeError(ValueError):
    """A task was refused, since this process cannot hold it."""


def require_memory(size: int, task: str) -> None:
    """Refuse a task of `size` bytes that this process cannot hold, before it starts."""
    limit, source = memory_limit()
    if size > limit:
        raise TooLargeError(
            f"{task} is too large: it needs about {size // 10**6:,} MB, "
            f"and the limit is {source}, {limit // 10**6:,} MB"
        )


@contextmanager
def within_memory(task: str) -> Iterator[None]:
    """A context, or a decorator, for a task whose size cannot be told before it starts."""
    try:
        yield
    except MemoryError:
        limit, source = memory_limit()
        raise TooLargeError(
            f"{task} is too large for this memory: the limit is {source}, {limit // 10**6:,} MB"
        ) from None


def memory_limit() -> tuple[int, str]:
    """The bytes that this process may use, and what sets that limit."""
    try:
        import resource

        physical = os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES")
    except (ImportError, ValueError):  # Windows has neither
        return ASSUMED, "assumed"
    limits = [(physical, "this machine's memory"), *_container_limits(Path("/"))]
    for kind, name in ((resource.RLIMIT_AS, "ulimit -v"), (resource.RLIMIT_DATA, "ulimit -d")):
        soft, _ = resource.getrlimit(kind)
        limits.append((soft, f"that of {name}"))
    return min((size, source) for size, source in limits if size > 0)


@cache
def _container_limits(root: Path) -> list[tuple[int, str]]:
    """The memory limits of this process's control groups (version 1 or 2), and of those above."""
    limits = []
    for group in _control_groups(root):
        for file in (group / "memory.max", "memory" / group / "memory.limit_in_bytes"):
            with suppress(OSError, ValueError):  # there is none, or it says "max"
                text = (root / "sys/fs/cgroup" / file).read_text()
                limits.append((int(text), "this container's"))
    return limits


def _control_groups(root: Path) -> list[Path]:
    try:
        lines = (root / "proc/self/cgroup").read_text().splitlines()
    except OSError:
        return []
    own = [Path(line.split(":", 2)[-1].lstrip("/")) for line in lines]
    return [folder for group in own for folder in (group, *group.parents)]
