"""Loads the reports and the gate for this suite alone, seeds hypothesis, and orders the run."""

import gc
import os

import pytest
from hypothesis import HealthCheck, settings

pytest_plugins = ["spec.plugin.ledger", "spec.plugin.gate", "pytester"]

# These check our own docs and layout, which bind no fork. They run only if the path is given.
collect_ignore = ["tests/house"]

FALSE_FLAGS = pytest.mark.filterwarnings("ignore:.* encountered in (matmul|dot):RuntimeWarning")
# hypothesis asks the garbage collector who holds its generator, and `gc.freeze` hides the holder.
HIDDEN_HOLDER = pytest.mark.filterwarnings("ignore:It looks like `register_random` was passed")


# The matrices are small, so more threads would only spin. numpy reads these when it is imported.
for variable in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS"):
    os.environ.setdefault(variable, "1")

gc.set_threshold(50_000)  # new objects between its searches. The default, 700, slows the imports


def pytest_configure(config):
    """Examples are the same in every run, unless --hypothesis-seed chooses others."""
    settings.register_profile(
        "spec",
        max_examples=150 if config.getoption("--deep") else 12,
        derandomize=config.getoption("--hypothesis-seed", None) is None,
        database=None,
        deadline=None,
        suppress_health_check=[HealthCheck.too_slow],
    )
    settings.load_profile("spec")


def pytest_collection_modifyitems(config, items):
    """The paper comes first. And the false warnings of Accelerate and hypothesis are left out."""
    for item in items:
        item.add_marker(FALSE_FLAGS)
        item.add_marker(HIDDEN_HOLDER)
    paper = config.rootpath / "tests" / "paper"
    items.sort(key=lambda item: not item.path.is_relative_to(paper))


def pytest_collection_finish():
    """The modules and the tests stay to the end, so the garbage collector need not search them."""
    gc.freeze()
