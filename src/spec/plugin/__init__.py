"""The pytest side: the reports on claims, and the gate's options. conftest.py loads both.

It may import any folder but `cli` and `referee`.
"""

import pytest


def is_reporting(config: pytest.Config) -> bool:
    """Whether this process sees the whole run: it is no xdist worker, and does not just collect."""
    return not (hasattr(config, "workerinput") or config.getoption("--collect-only"))


def under_test(config: pytest.Config) -> str | None:
    """The other code that the gate was asked to check, if any."""
    names = (config.getoption(option, None) for option in ("implementation", "program"))
    return next((name for name in names if name is not None), None)
