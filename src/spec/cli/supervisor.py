"""Runs `check` in a child process, so that a crash cannot pass for a verdict.

Out of memory, BLAS ends its process with the exit code 1, which means "not monotone".
Nothing here may import numpy.
"""

import os
import subprocess
import sys
import time
from threading import Thread

from spec.cli.outcome import INTERRUPTED, fail

FINISHED = 64  # the child adds this to its exit code
CHILD = "import sys; from spec.cli.supervisor import child; sys.exit(child(sys.argv[1:]))"


def start(arguments: list[str]) -> int:
    try:
        if arguments[:1] != ["check"]:
            from spec.cli.main import main

            return main(arguments)
        code = subprocess.call([sys.executable, "-c", CHILD, *arguments], close_fds=False)
    except KeyboardInterrupt:
        print("interrupted", file=sys.stderr)
        return INTERRUPTED
    if FINISHED <= code <= FINISHED + 3:
        return code - FINISHED
    cause = f"signal {-code}" if code < 0 else f"exit code {code}"
    message = f"the check ended with {cause} and no verdict: out of memory?"
    return fail(message, "--json" in arguments)


def child(arguments: list[str]) -> int:
    def follow(parent: int) -> None:
        while os.getppid() == parent:
            time.sleep(0.5)
        os._exit(INTERRUPTED)

    Thread(target=follow, args=[os.getppid()], daemon=True).start()
    try:
        from spec.cli.main import main

        return FINISHED + main(arguments)
    except SystemExit as stop:  # from argparse
        return FINISHED + int(stop.code or 0)
    except KeyboardInterrupt:
        return INTERRUPTED
