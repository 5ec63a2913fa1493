"""Stops a program's group of processes once the gate is gone, however the gate ended.

The gate runs this file as a script, and writes a line to it for each change: the number of the
group that is running, or 0. The pipe closes when the gate ends, even by SIGKILL.
"""

import os
import signal
import sys
from contextlib import suppress

if __name__ == "__main__":
    group = 0
    for line in sys.stdin:
        group = int(line)
    if group:
        with suppress(OSError):
            os.killpg(group, signal.SIGKILL)
