"""The meshes that the gate tries, each short enough to print and to type."""

from collections.abc import Iterator
from contextlib import suppress
from math import prod
from typing import NamedTuple

import numpy as np

from spec.basics.arguments import Floats
from spec.conformance import GateError

SPACES = [(dim, k) for dim, top in ((1, 8), (2, 8), (3, 4)) for k in range(1, top + 1)]
EPS = 2.0**-52
MAX_TOLERANCE = 1e-8
KINDS = ("one-cell", "unequal-axes", "any-domain", "non-uniform")


class MeshLine(NamedTuple):
    """An axis whose cell widths are in the proportions of `pattern`, repeated."""

    cells: int
    start: float = 0.0
    stop: float = 1.0
    pattern: tuple[int, ...] = (1,)

    @classmethod
    def parse(cls, text: str) -> "MeshLine":
        """The reverse of `str`. Raises ValueError."""
        start, stop, cells, *rest = text.split(":")
        pattern = tuple(map(int, ":".join(rest).split(","))) if rest else (1,)
        line = cls(int(cells), float(start), float(stop), pattern)
        if not (min(line.cells, *pattern) > 0 and 0 < line.stop - line.start < np.inf):
            raise ValueError(f"{text!r} has no cells")
        return line

    @property
    def breaks(self) -> Floats:
        if len(set(self.pattern)) == 1:
            return np.linspace(self.start, self.stop, self.cells + 1)
        sums = np.append(0, np.cumsum(np.resize(self.pattern, self.cells)))
        return np.append(self.start + (self.stop - self.start) * sums[:-1] / sums[-1], self.stop)

    def __str__(self) -> str:
        pattern = ":" + ",".join(map(str, self.pattern)) if self.pattern != (1,) else ""
        return f"{self.start!r}:{self.stop!r}:{self.cells}{pattern}"


class Case(NamedTuple):
    """A degree, and the axes of a mesh."""

    degree: int
    lines: tuple[MeshLine, ...]

    @classmethod
    def uniform(cls, degree: int, dim: int, cells: int) -> "Case":
        return cls(degree, (MeshLine(cells),) * dim)

    @classmethod
    def parse(cls, text: str) -> "Case":
        """The reverse of `str`."""
        degree, *axes = text.removeprefix("q").split("/")
        with suppress(ValueError):
            case = cls(int(degree), tuple(map(MeshLine.parse, axes)))
            if case.degree > 0 and 1 <= case.dim <= 3:
                return case.vetted()
        raise GateError(f"--gate-case needs qDEGREE/START:STOP:CELLS[/...], got {text!r}")

    def vetted(self) -> "Case":
        """Itself, unless it is too large or too badly scaled to check."""
        if self.degree > 64 or self.size * self.degree > 3 * 10**7:
            raise GateError(f"--gate-case {self} is too large: in degree, or in nodes")
        widths = np.concatenate([np.diff(line.breaks) for line in self.lines])
        if not (1e-50 < widths.min() <= widths.max() < 1e50 and self.accuracy < MAX_TOLERANCE):
            raise GateError(f"--gate-case {self}: round-off on these cells could hide an error")
        return self

    @property
    def accuracy(self) -> float:
        """Relative to the diagonal. A width is off by EPS |x|, and a slope gains k²."""
        spread = max(abs(x.breaks).max() / np.diff(x.breaks).min() for x in self.lines)
        return float(EPS * self.degree**2 * (32 + 8 * spread))

    @property
    def dim(self) -> int:
        return len(self.lines)

    @property
    def shape(self) -> tuple[int, ...]:
        return tuple(self.degree * line.cells + 1 for line in self.lines)

    @property
    def size(self) -> int:
        return prod(self.shape)

    @property
    def kinds(self) -> set[str]:
        facts = (
            any(line.cells == 1 for line in self.lines),
            len(set(self.lines)) > 1,
            any((line.start, line.stop) != (0, 1) for line in self.lines),
            any(len(set(line.pattern[: line.cells])) > 1 for line in self.lines),
        )
        return {kind for kind, holds in zip(KINDS, facts, strict=True) if holds}

    def __str__(self) -> str:
        return "/".join([f"q{self.degree}", *map(str, self.lines)])

    def describe(self) -> str:
        def show(breaks: Floats) -> str:
            words = [f"{x:.9g}" for x in breaks]
            return f"[{', '.join(words if len(words) < 8 else [*words[:3], '...', words[-1]])}]"

        cells = " x ".join(str(line.cells) for line in self.lines)
        breaks = " x ".join(show(line.breaks) for line in self.lines)
        return f"degree {self.degree}, {self.dim}D, {cells} cell(s), breaks {breaks}"

    def simpler(self) -> Iterator["Case"]:
        """Cases one step simpler, the boldest steps first."""
        if self.dim > 1:
            for d in range(self.dim):
                yield self._replace(lines=self.lines[:d] + self.lines[d + 1 :])
        yield from (self._replace(degree=k) for k in range(1, self.degree))
        are_alike = self.dim > 1 and len(set(self.lines)) == 1
        for d, line in enumerate(self.lines):
            for option in _simpler_lines(line):
                if are_alike and d == 0:
                    yield self._replace(lines=(option,) * self.dim)
                yield self._replace(lines=(*self.lines[:d], option, *self.lines[d + 1 :]))


def _simpler_lines(line: MeshLine) -> list[MeshLine]:
    """Simpler lines: one cell, fewer cells, the same ones on [0, 1], and equal cells."""
    counts = sorted({1, *(line.cells - line.cells // 2**s for s in range(1, 20))})
    options = [line._replace(cells=count) for count in counts]
    options += [line._replace(start=0.0, stop=1.0), line._replace(pattern=(1,))]
    return [option for option in options if option != line]


def probe(dim: int, degree: int, kind: str = "uniform") -> Case:
    """A small mesh of this kind, and of no other."""
    line = {
        "one-cell": MeshLine(1),
        "any-domain": MeshLine(2, -1.0, 5.0),
        "non-uniform": MeshLine(2, pattern=(1, 2)),
    }.get(kind, MeshLine(2))
    last = MeshLine(3) if kind == "unequal-axes" else line
    return Case(degree, (line,) * (dim - 1) + (last,))
