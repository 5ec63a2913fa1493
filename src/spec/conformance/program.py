"""A `build` that asks another program, and reads its plain-text answer."""

import signal
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

import numpy as np
from scipy import sparse

from spec.basics.arguments import Floats
from spec.conformance import GateError, Malformed, NoAnswer, TimedOut, WrongEntries, WrongNodes
from spec.conformance.cases import EPS
from spec.conformance.diagnosis import TABLE
from spec.conformance.expected import Expected
from spec.conformance.matching import match
from spec.conformance.processes import MAX_OUTPUT, UNSUPPORTED, LoopRunner, Reply, Runner, split
from spec.conformance.subject import Unsupported
from spec.formats import bodies, entries, text

Output = tuple[Floats, sparse.coo_array, Floats]  # the points, the stiffness and the mass


class Program:
    """The `command`, run in the `directory`, with `timeout` seconds for each mesh.

    If it `loops`, one process answers all meshes.
    """

    def __init__(
        self, command: str, directory: Path, timeout: float, *, loops: bool = False
    ) -> None:
        self.command = split(command)
        if not self.command or not timeout > 0:
            raise GateError("--program needs a command, and --program-timeout a positive time")
        self.timeout = timeout
        self.loops = loops
        self.runner = (LoopRunner if loops else Runner)(self.command, directory, timeout)
        self.hung: dict[str, str] = {}  # so that a hang is waited for once

    def __call__(self, degree: int, breaks: Sequence[Floats]) -> Output:
        lines = [[degree, len(breaks)], *(axis.tolist() for axis in breaks)]
        question = "".join(" ".join(map(str, line)) + "\n" for line in lines)
        if question in self.hung:
            raise TimedOut(self.hung[question])
        if self.hung:
            raise Unsupported("not tried, since the program hung")
        reply = self.runner.ask(question)
        errors = _quoted("standard error", reply.errors)
        output = _quoted("output", reply.output)
        if reply.code is None:
            self.hung[question] = f"program: {self._why_stopped(reply)}{errors}{output}"
            raise TimedOut(self.hung[question])
        if reply.code == UNSUPPORTED:
            raise NotImplementedError(f"exit code {UNSUPPORTED}{errors}")
        if reply.code:
            raise NoAnswer(f"program: it ended with {_ending(reply.code)}{errors or output}")
        try:
            return _parse(reply.output, dim=len(breaks))
        except ValueError as error:
            raise Malformed(f"output: {error}{errors}{output}") from None

    def too_few_digits(self, error: GateError) -> str:
        """A likely cause, if the check passes once the rounding of printed numbers is allowed."""
        case = error.case
        if case is None or not isinstance(error, WrongNodes | WrongEntries):
            return ""
        answer = self(case.degree, [line.breaks for line in case.lines])
        for digits in _printed_digits(answer):
            rough = Expected(case)
            rough.accuracy *= 10.0 ** (1 - digits) / (32 * EPS * case.degree**2)
            with suppress(GateError):
                built = match(answer, rough)
                for check in error.checks:
                    check(built)
                return f"\nlikely cause: only {digits} digits were printed; print 17, as %.17g does"
        return ""

    def with_too_few_digits(self, error: GateError) -> str:
        """The error's text, which blames short numbers on the printing or on a table, not both.

        A table shortens the nodes or the masses. Printing shortens the stiffness too.
        """
        message = str(error)
        printing = self.too_few_digits(error)
        if not printing or TABLE not in message or error.case is None:
            return message + printing
        _, stiffness, _ = self(error.case.degree, [line.breaks for line in error.case.lines])
        if text.digits(repr(stiffness.data[:999].tolist())) is None:
            return message
        return "\n".join(line for line in message.splitlines() if TABLE not in line) + printing

    def _why_stopped(self, reply: Reply) -> str:
        limits = f"{self.timeout:g} s (--program-timeout) and {MAX_OUTPUT:,} bytes"
        if not self.loops:
            return f"it did not end within {limits}"
        cause = "it prints fewer lines than it announces" if reply.output else "it reads too far"
        return (
            f"it did not answer within {limits}"
            f"\nlikely cause, unless it is slow: it does not flush its output, or {cause}"
        )


def _parse(output: bytes, dim: int) -> Output:
    printed = output.replace(b"\r", b"").decode(errors="replace")
    lines = [line for line in printed.split("\n") if line.strip()]
    first = lines.pop(0) if lines else ""
    counts = first.split()
    if len(counts) != 2 or not all(map(str.isdecimal, counts)):
        raise ValueError(f"line 1, {text.quote(first)}, is not the counts of nodes and entries")
    size, count = map(int, counts)
    nodes = _table(
        lines[:size],
        above=1,
        width=dim + 1,
        wanted=f"one of {size} nodes: {dim} coordinate(s) and a mass",
    )
    triplets = _table(
        lines[size:],
        above=1 + len(nodes),
        width=3,
        wanted=f"an entry, i j value, after {size} nodes",
    )
    if len(lines) != size + count:
        raise ValueError(
            f"it announces {size} nodes and {count} entries, but {len(lines)} lines follow"
        )
    if count and triplets[:, :2].min() == 1 and triplets[:, :2].max() == size:
        raise ValueError("the indices start at 1, and must start at 0")
    return nodes[:, :dim], entries.matrix(triplets, (size, size), base=0), nodes[:, dim]


def _table(lines: list[str], above: int, width: int, wanted: str) -> Floats:
    """The numbers in lines that have so many lines `above` them, which an error counts."""
    return bodies.read("\n".join(lines), bodies.RowForm(width, wanted), above + 1)


def _printed_digits(answer: Output) -> list[int]:
    """For the parts that have too few digits for a double, how many; the most first."""
    points, stiffness, mass = answer
    samples = (np.ravel(part)[:999].tolist() for part in (points, stiffness.data, mass))
    counts = {text.digits(repr(sample)) for sample in samples}
    return sorted(filter(None, counts), reverse=True)


def _ending(code: int) -> str:
    return f"signal {-code} ({signal.strsignal(-code)})" if code < 0 else f"exit code {code}"


def _quoted(name: str, output: bytes) -> str:
    lines = output[-2000:].decode(errors="replace").strip().splitlines()[-6:]
    if not lines:
        return ""
    return f"\nthe end of its {name}:" + "".join(f"\n  | {line[:200]}" for line in lines)
