"""Argument checks, shared so that the same mistake always gets the same message."""

import math
import os
from contextlib import suppress
from fractions import Fraction
from functools import cache
from numbers import Integral, Rational
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Indices = NDArray[np.intp]
Mask = NDArray[np.bool_]
Number = int | float | Fraction


def positive_integer(value: object, name: str) -> int:
    if isinstance(value, bool) or not isinstance(value, Integral):
        raise TypeError(f"{name} must be an integer, got {value!r}")
    if int(value) < 1:
        raise ValueError(f"{name} must be at least 1, got {value}")
    return int(value)


def exact(value: Any, name: str) -> Fraction:
    """The value as a fraction. A float stands for its binary value: nothing is rounded."""
    if isinstance(value, Rational):
        return Fraction(int(value.numerator), int(value.denominator))
    if not hasattr(value, "as_integer_ratio"):
        raise TypeError(f"{name} must be an int, a Fraction or a float, got {value!r}")
    if value != value or abs(value) == math.inf:
        raise ValueError(f"{name} must be finite, not NaN or infinite: got {value}")
    return Fraction(*value.as_integer_ratio())


def non_negative(value: Any, name: str) -> Fraction:
    result = exact(value, name)
    if result < 0:
        raise ValueError(f"{name} must not be negative, got {value}")
    return result


def unit_interval(value: Any, name: str) -> Fraction:
    if not 0 <= (result := exact(value, name)) <= 1:
        raise ValueError(f"{name} must be from 0 to 1, got {value}")
    return result


def memory_limit() -> tuple[int, str]:
    """The bytes that this process may use, and what sets that limit."""
    try:
        import resource

        pages = os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES")
    except (ImportError, ValueError):  # Windows has neither
        return 64 * 10**9, "assumed"
    limits = [(pages, "this machine's memory"), *_container_limits(Path("/"))]
    for kind, name in ((resource.RLIMIT_AS, "ulimit -v"), (resource.RLIMIT_DATA, "ulimit -d")):
        limits.append((resource.getrlimit(kind)[0], f"that of {name}"))
    return min(limit for limit in limits if limit[0] > 0)


@cache
def _container_limits(root: Path) -> list[tuple[int, str]]:
    """Those of this process's control groups, of version 1 or 2, and of the groups above them."""
    limits = []
    with suppress(OSError):
        for line in (root / "proc/self/cgroup").read_text().splitlines():
            group = Path(line.split(":", 2)[-1].lstrip("/"))
            for folder in (group, *group.parents):
                for file in (folder / "memory.max", "memory" / folder / "memory.limit_in_bytes"):
                    with suppress(OSError, ValueError):
                        text = (root / "sys/fs/cgroup" / file).read_text()
                        limits.append((int(text), "this container's"))
    return limits


def require_memory(size: int, task: str) -> None:
    """Refuse a task of `size` bytes that this process cannot hold, before it starts."""
    limit, source = memory_limit()
    if size > limit:
        raise ValueError(
            f"{task} is too large: it needs about {size // 10**6:,} MB, "
            f"and the limit is {source}, {limit // 10**6:,} MB"
        )
