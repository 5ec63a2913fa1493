"""A `build` that runs another program, and reads its plain-text answer."""

import os
import shlex
import signal
import subprocess
from collections.abc import Sequence
from contextlib import suppress
from functools import partial
from pathlib import Path
from tempfile import TemporaryFile
from time import monotonic
from typing import Any

import numpy as np

from spec.arguments import Floats
from spec.conformance import GateError
from spec.conformance.cases import EPS
from spec.conformance.expected import Expected
from spec.conformance.matching import match
from spec.conformance.subject import Unsupported
from spec.formats import text

UNSUPPORTED = 3
MAX_OUTPUT = 2**29  # bytes


class Program:
    def __init__(self, command: str, directory: Path, timeout: float) -> None:
        try:
            self.command = shlex.split(command, posix=os.name == "posix")
        except ValueError as error:
            raise GateError(f"--program: {error}") from None
        if not self.command or not timeout > 0:
            raise GateError("--program needs a command, and --program-timeout a positive time")
        self._start = partial(subprocess.Popen, self.command, cwd=directory, start_new_session=True)
        self.timeout = timeout
        self.hung: dict[str, str] = {}  # so that a hang is waited for once

    def __call__(self, degree: int, breaks: Sequence[Floats]) -> tuple[Any, Any, Any]:
        lines = [[degree, len(breaks)], *(b.tolist() for b in breaks)]
        question = "".join(" ".join(map(str, line)) + "\n" for line in lines)
        if question in self.hung:
            raise GateError(self.hung[question])
        if self.hung:
            raise Unsupported("not tried, since the program hung")
        code, output, errors = self._run(question)
        said = _quoted("standard error", errors)
        if code == UNSUPPORTED:
            raise NotImplementedError(f"exit code {UNSUPPORTED}{said}")
        if code is None:
            limits = f"{self.timeout:g} s (--program-timeout) and {MAX_OUTPUT:,} bytes"
            said += _quoted("output", output)
            self.hung[question] = f"program: it did not end within {limits}{said}"
            raise GateError(self.hung[question])
        if code:
            end = f"signal {-code} ({signal.strsignal(-code)})" if code < 0 else f"exit code {code}"
            raise GateError(f"program: it ended with {end}{said or _quoted('output', output)}")
        try:
            return self._parse(output.replace(b"\r", b""), len(breaks))
        except ValueError as error:
            raise GateError(f"output: {error}{said}{_quoted('output', output)}") from None

    def too_few_digits(self, error: GateError) -> str:
        """A likely cause, if the check passes once the rounding of printed numbers is allowed."""
        if error.case is None or not str(error).startswith(("nodes", "mass", "stiffness")):
            return ""
        result = self(error.case.degree, [line.breaks for line in error.case.lines])
        values = (np.ravel(part)[:999].tolist() for part in (result[0], result[1].data, result[2]))
        printed = {text.digits(repr(part).encode()) for part in values}
        for digits in sorted(filter(None, printed), reverse=True):
            rough = Expected(error.case)
            rough.accuracy *= 10.0 ** (1 - digits) / (32 * EPS * error.case.degree**2)
            with suppress(GateError):
                built = match(result, rough)
                for check in error.checks:
                    check(built)
                return f"\nlikely cause: only {digits} digits were printed; print 17, as %.17g does"
        return ""

    def _run(self, question: str) -> tuple[int | None, bytes, bytes]:
        with TemporaryFile() as given, TemporaryFile() as output, TemporaryFile() as errors:
            given.write(question.encode())
            given.seek(0)
            try:
                process = self._start(stdin=given, stdout=output, stderr=errors)
            except OSError as e:
                raise GateError(f"program: cannot run {self.command[0]}: {e.strerror}") from None
            code, end = None, monotonic() + self.timeout
            try:
                while code is None and output.tell() + errors.tell() < MAX_OUTPUT:
                    if monotonic() > end:
                        break
                    with suppress(subprocess.TimeoutExpired):
                        code = process.wait(0.1)
            finally:
                with suppress(OSError, AttributeError):  # with all that it started
                    os.killpg(process.pid, signal.SIGKILL)
                process.kill()
                process.wait()
            output.seek(0)
            errors.seek(0)
            return code, output.read(), errors.read()

    def _parse(self, output: bytes, dim: int) -> tuple[Any, Any, Any]:
        first, *lines = [line for line in output.split(b"\n") if line.strip()] or [b""]
        if len(counts := first.split()) != 2 or not all(map(bytes.isdigit, counts)):
            raise ValueError(f"line 1, {text.quote(first)}, is not the counts of nodes and entries")
        n, count = map(int, counts)
        node = f"one of {n} nodes: {dim} coordinate(s) and a mass"
        nodes = text.numbers(b"\n".join([b"", *lines[:n]]), [text.REAL] * (dim + 1), node)
        rest = b"\n" * (n + 1) + b"\n".join(lines[n:])  # the lines keep their numbers
        entries = text.numbers(rest, [text.REAL] * 3, f"an entry, i j value, after {n} nodes")
        if (size := len(lines)) != n + count:
            raise ValueError(f"it announces {n} nodes and {count} entries, but {size} lines follow")
        if count and entries[:, :2].min() == 1 and entries[:, :2].max() == n:
            raise ValueError("the indices start at 1, and must start at 0")
        return nodes[:, :dim], text.triplets(entries, (n, n), base=0), nodes[:, dim]


def _quoted(name: str, output: bytes) -> str:
    lines = output[-2000:].decode(errors="replace").strip().splitlines()[-6:]
    return f"\nthe end of its {name}:" + "".join(f"\n  | {x[:200]}" for x in lines) if lines else ""
