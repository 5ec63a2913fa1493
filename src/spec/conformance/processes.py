"""Two ways to put a question to a program: a process for each, or one process for all."""

import os
import shlex
import signal
import subprocess
from collections.abc import Callable
from contextlib import suppress
from itertools import islice
from pathlib import Path
from tempfile import TemporaryFile
from threading import Event, Thread
from time import monotonic
from typing import IO, NamedTuple

from spec.conformance import GateError, NoAnswer, watchdog

UNSUPPORTED = 3  # the exit code
DECLINED = b"unsupported"  # in its place, the answer of a program that loops
MAX_OUTPUT = 2**29  # bytes
POLL = 0.1  # seconds


class Reply(NamedTuple):
    """How a program ended, and what it printed."""

    code: int | None  # None if it was stopped, for its time or its output
    output: bytes
    errors: bytes


def split(command: str, *, is_windows: bool = os.name == "nt") -> list[str]:
    """The words of a command, without their quotes. On Windows a backslash escapes nothing."""
    words = shlex.shlex(command, posix=True)
    words.whitespace_split = True
    words.commenters = ""
    if is_windows:
        words.escape = ""
    try:
        return list(words)
    except ValueError as error:
        raise GateError(f"--program: {error}") from None


class Runner:
    """Starts the `command` in the `directory` for each question, and waits `timeout` seconds."""

    def __init__(self, command: list[str], directory: Path, timeout: float) -> None:
        self.command = command
        self.directory = directory
        self.timeout = timeout
        self.starts = 0
        self._watchdog: watchdog.Watchdog | None = None

    def ask(self, question: str) -> Reply:
        """The program reads the question from a file that then ends."""
        with TemporaryFile() as given, TemporaryFile() as output, TemporaryFile() as errors:
            given.write(question.encode())
            given.seek(0)
            process = self._start(given, output, errors)
            try:
                has_ended = self._wait(
                    lambda: _has_ended(process), size=lambda: output.tell() + errors.tell()
                )
            finally:
                self._stop(process)
            return Reply(process.returncode if has_ended else None, _read(output), _read(errors))

    def close(self) -> None:
        """End any process that is left."""

    def _start(
        self, given: IO[bytes] | int, output: IO[bytes] | int, errors: IO[bytes]
    ) -> subprocess.Popen[bytes]:
        self.starts += 1
        self._watch(0)  # so that the watchdog is ready
        try:
            process = subprocess.Popen(
                self.command,
                cwd=self.directory,
                stdin=given,
                stdout=output,
                stderr=errors,
                start_new_session=True,
            )
        except OSError as error:
            raise NoAnswer(f"program: cannot run {self.command[0]}: {error.strerror}") from None
        self._watch(process.pid)
        return process

    def _stop(self, process: subprocess.Popen[bytes]) -> None:
        """End the process, and all that it started where the system has groups of processes."""
        with suppress(OSError, AttributeError):
            os.killpg(process.pid, signal.SIGKILL)
        process.kill()
        process.wait()
        self._watch(0)

    def _watch(self, group: int) -> None:
        """Have this `group` stopped if we end first. In its own session, our signals miss it."""
        self._watchdog = self._watchdog or watchdog.Watchdog()
        self._watchdog.watch(-group)

    def _wait(self, is_done: Callable[[], bool], size: Callable[[], int]) -> bool:
        """Whether `is_done`, which waits a moment, holds before the time or the output runs out."""
        end = monotonic() + self.timeout
        while monotonic() <= end and size() < MAX_OUTPUT:
            if is_done():
                return True
        return False


class LoopRunner(Runner):
    """Keeps one process, which answers question after question. If it ends, another is started."""

    _process: subprocess.Popen[bytes] | None = None
    _errors: IO[bytes]
    _exchange: "_Exchange"  # the latest

    def ask(self, question: str) -> Reply:
        """The answer's first line says how many more belong to it."""
        if self._process is None:
            self._errors = TemporaryFile(mode="a+b")  # noqa: SIM115  # it lasts as the process does
            self._process = self._start(subprocess.PIPE, subprocess.PIPE, self._errors)
        process = self._process
        self._errors.truncate(0)
        self._exchange = exchange = _Exchange(process, question)
        exchange.start()
        is_over = self._wait(
            lambda: exchange.is_over() or bool(process.poll()),  # a child may hold its output open
            size=lambda: exchange.size + self._errors.tell(),
        )
        code = None  # it ran out of time, or printed too much
        if is_over and not exchange.is_whole:  # it crashed, or its output is no answer
            code = process.returncode if _has_ended(process) else 0
        must_stop = not (is_over and exchange.is_whole) or bool(process.returncode)
        if must_stop:
            self._stop(process)
            exchange.ended.wait(1)
        if is_over and exchange.is_whole:
            code = UNSUPPORTED if exchange.lines[-1].strip() == DECLINED else 0
        reply = Reply(code, b"".join(exchange.lines), _read(self._errors))
        if must_stop:
            self.close()
        return reply

    def close(self) -> None:
        """Stop it. One that is not busy first gets the end of its input, to end by itself."""
        process = self._process
        if process is None:
            return
        self._process = None
        assert process.stdin is not None
        if self._exchange.ended.is_set():
            with suppress(OSError):
                process.stdin.close()
            with suppress(subprocess.TimeoutExpired):
                process.wait(min(self.timeout, 5))
        self._stop(process)
        closing = Thread(target=self._exchange.close_pipes, daemon=True)
        closing.start()
        closing.join(1)  # the exchange may be blocked on the pipes, and so would we be
        self._errors.close()


class _Exchange(Thread):
    """Writes a question to a process and reads the answer. Either may block, hence the thread."""

    def __init__(self, process: subprocess.Popen[bytes], question: str) -> None:
        super().__init__(daemon=True)
        self.process = process
        self.question = question
        self.lines: list[bytes] = []  # those that are not blank
        self.size = 0
        self.is_whole = False
        self.ended = Event()  # after Ctrl-C in `join`, Python's own `is_alive` may be wrong

    def run(self) -> None:
        try:
            self._converse()
        finally:
            self.ended.set()

    def _converse(self) -> None:
        assert self.process.stdin is not None
        with suppress(OSError):  # it has ended: its output may say why
            self.process.stdin.write(self.question.encode())
            self.process.stdin.flush()
        if not self._read_lines(1):
            return
        counts = self.lines[0].split()
        if len(counts) == 2 and all(count.isdigit() and len(count) < 10 for count in counts):
            self.is_whole = self._read_lines(sum(map(int, counts)))
        else:
            self.is_whole = counts == [DECLINED]

    def close_pipes(self) -> None:
        """Those of the process, once this exchange has let go of them."""
        self.ended.wait()
        for pipe in (self.process.stdin, self.process.stdout):
            assert pipe is not None
            with suppress(OSError):
                pipe.close()

    def is_over(self) -> bool:
        return self.ended.wait(POLL)

    def _read_lines(self, count: int) -> bool:
        """Whether that many came."""
        output = self.process.stdout
        assert output is not None
        wanted = len(self.lines) + count
        lines = iter(lambda: output.readline(MAX_OUTPUT), b"")
        for line in islice(filter(bytes.strip, lines), count):
            self.lines.append(line)
            self.size += len(line)
        return len(self.lines) == wanted


def _has_ended(process: subprocess.Popen[bytes]) -> bool:
    """After waiting a moment for it."""
    with suppress(subprocess.TimeoutExpired):
        process.wait(POLL)
    return process.returncode is not None


def _read(file: IO[bytes]) -> bytes:
    file.seek(0)
    return file.read()
