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


class Watchdog:
    """On a POSIX system, starts the script. In a session of its own, our signals miss it."""

    def __init__(self) -> None:
        self._pipe = None
        if os.name == "posix":
            command = [sys.executable, "-IS", __file__]
            script = subprocess.Popen(
                command, stdin=subprocess.PIPE, bufsize=0, start_new_session=True
            )
            weakref.finalize(self, script.communicate)
            self._pipe = script.stdin

    def watch(self, target: int) -> None:
        """The `target` is a process's number, or minus that of a group, or 0 for none."""
        if self._pipe is not None:
            with suppress(OSError):
                self._pipe.write(b"%d\n" % target)


if __name__ == "__main__":
    last_target = 0
    for line in sys.stdin:
        last_target = int(line)
    if last_target:
        with suppress(OSError):
            os.kill(last_target, signal.SIGKILL)
