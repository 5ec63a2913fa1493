import os
import sys

from spec.basics import command
from spec.cli.supervisor import start


def _script() -> int:
    """The installed `monotone-spec`."""
    os.environ[command.VARIABLE] = "1"
    return start(sys.argv[1:])


if __name__ == "__main__":
    sys.exit(start(sys.argv[1:]))
