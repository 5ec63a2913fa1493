"""How the command line was started. Under pipx or uvx, `python -m spec` would not find it."""

import os

SCRIPT = "monotone-spec"
VARIABLE = "SPEC_STARTED_AS_SCRIPT"  # of the environment, so that child processes know it too


def is_script() -> bool:
    return VARIABLE in os.environ


def words() -> list[str]:
    """The words that start this command again in a shell."""
    return [SCRIPT] if is_script() else ["python", "-m", "spec"]
