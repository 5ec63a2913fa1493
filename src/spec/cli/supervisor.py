"""Runs `check` in a child process, so that a crash cannot pass for a verdict.

Out of memory, BLAS ends its process with the exit code 1, which means "not monotone".
Nothing here may import numpy.
"""

import os
import signal
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from threading import Thread, current_thread, main_thread

from spec.basics import command
from spec.cli import parent
from spec.cli.outcome import INTERRUPTED, TERMINATED, fail

FINISHED = 64  # the child adds this to its exit code
CHILD = "import sys; from spec.cli.supervisor import child; sys.exit(child(sys.argv[1:]))"


class _Terminated(BaseException):
    """SIGTERM, as an exception: then `subprocess.call` ends the child that it waits for."""


def start(arguments: list[str]) -> int:
    try:
        with _stopping_once():
            if arguments[:1] != ["check"]:
                from spec.cli.main import main

                return main(arguments)
            # -P: unlike `python -m`, a script imports nothing from the working directory.
            python = [sys.executable, "-P"] if command.is_script() else [sys.executable]
            environment = os.environ | {parent.VARIABLE: str(os.getpid())}
            words = [*python, "-c", CHILD, *arguments]
            code = subprocess.call(words, close_fds=False, env=environment)
    except KeyboardInterrupt:
        print("interrupted", file=sys.stderr)
        return INTERRUPTED
    except _Terminated:
        return TERMINATED
    if FINISHED <= code <= FINISHED + 3:
        return code - FINISHED
    cause = f"signal {-code}" if code < 0 else f"exit code {code}"
    message = f"the check ended with {cause} and no verdict: out of memory?"
    return fail(message, "--json" in arguments)


@contextmanager
def _stopping_once() -> Iterator[None]:
    """The first SIGINT or SIGTERM raises, and later ones are ignored: `timeout` sends two."""

    def stop(number: int, _frame: object) -> None:
        for other in before:
            signal.signal(other, signal.SIG_IGN)
        raise KeyboardInterrupt if number == signal.SIGINT else _Terminated

    numbers = (signal.SIGINT, signal.SIGTERM) if current_thread() is main_thread() else ()
    before = {n: signal.getsignal(n) for n in numbers if signal.getsignal(n) != signal.SIG_IGN}
    for number in before:
        signal.signal(number, stop)
    try:
        yield
    finally:
        for number, handler in before.items():
            if signal.getsignal(number) is stop:
                signal.signal(number, handler)


def child(arguments: list[str]) -> int:
    def follow(number: int) -> None:
        if parent.wait_for(number):
            os._exit(INTERRUPTED)

    Thread(target=follow, args=[parent.number()], daemon=True).start()
    try:
        from spec.cli.main import main

        return FINISHED + main(arguments)
    except SystemExit as stop:  # from argparse
        return FINISHED + int(stop.code or 0)
    except KeyboardInterrupt:
        return INTERRUPTED
