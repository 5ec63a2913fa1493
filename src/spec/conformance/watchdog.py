"""Stops a process, or a group of them, once we are gone, however we ended.

This file also runs as a script, which reads a line for each change of its target. The pipe closes
when we end, even by SIGKILL. So it may import nothing but the standard library.
"""

import os
import signal
import subprocess
import sys
import weakref
from contextlib import suppress
from typing import IO

_PIPES: weakref.WeakSet[IO[bytes]] = weakref.WeakSet()


class Watchdog:
    """On a POSIX system, starts the script. In a session of its own, our signals miss it."""

    def __init__(self) -> None:
        self._pipe = self._start() if os.name == "posix" else None

    def watch(self, target: int) -> None:
        """The `target` is a process's number, or minus that of a group, or 0 for none."""
        if self._pipe is None:
            return
        if self._pipe.closed:  # we are a fork, and need a script of our own
            self._pipe = self._start()
        with suppress(OSError):
            self._pipe.write(b"%d\n" % target)

    def _start(self) -> IO[bytes]:
        """Start the script, and give the pipe that it reads."""
        command = [sys.executable, "-IS", __file__]
        script = subprocess.Popen(command, stdin=subprocess.PIPE, bufsize=0, start_new_session=True)
        weakref.finalize(self, script.communicate)
        assert script.stdin is not None
        _PIPES.add(script.stdin)
        return script.stdin


def _close_pipes() -> None:
    """While a fork holds a copy of a pipe, its script cannot end, and we would wait for it."""
    for pipe in _PIPES:
        pipe.close()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_close_pipes)

if __name__ == "__main__":
    last_target = 0
    for line in sys.stdin:
        last_target = int(line)
    if last_target:
        with suppress(OSError):
            os.kill(last_target, signal.SIGKILL)
