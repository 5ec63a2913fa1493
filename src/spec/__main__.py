import os
import sys

from spec import _command
from spec.cli.supervisor import start


def _script() -> int:
    """The installed `monotone-spec`."""
    os.environ[_command.VARIABLE] = "1"
    return start(sys.argv[1:])


if __name__ == "__main__":
    sys.exit(start(sys.argv[1:]))
