"""The pytest side: the ledger of claims and the gate. conftest.py loads both."""

import pytest


def is_reporting(config: pytest.Config) -> bool:
    """Whether this process sees the whole run: it is no xdist worker, and does not just collect."""
    return not (hasattr(config, "workerinput") or config.getoption("--collect-only"))
