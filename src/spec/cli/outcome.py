"""The exit codes, and how an error is printed. Nothing here may import numpy."""

import json
import sys

from spec.basics.terminal import printable

EXIT_CODES = {True: 0, False: 1, None: 3}  # by the verdict
BAD_INPUT = 2
INTERRUPTED = 130  # as shells report SIGINT
TERMINATED = 143  # and SIGTERM
JSON_VERSION = 1


def fail(message: str, as_json: bool) -> int:
    """Print the error, in JSON too if that was asked for, and return its exit code."""
    print(printable(f"error: {message}", sys.stderr.encoding), file=sys.stderr)
    if as_json:
        print(json.dumps({"version": JSON_VERSION, "error": message}))
    return BAD_INPUT
