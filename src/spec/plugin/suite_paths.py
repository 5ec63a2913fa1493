"""For `verify`: a path such as tests/paper selects those tests of the suite, from any directory.

`verify` gives pytest the whole suite as its first path. The user's paths follow it.
"""

import os

import pytest


@pytest.hookimpl(tryfirst=True)
def pytest_load_initial_conftests(early_config: pytest.Config) -> None:
    """A folder of the user's that has the same name must not bring its conftest.py."""
    options = early_config.known_args_namespace
    options.file_or_dir = [_in_suite(word, early_config) or word for word in options.file_or_dir]


def pytest_configure(config: pytest.Config) -> None:
    """The paths of the suite replace the whole. Any other path is run beside them."""
    if config.option.help:  # then pytest has not parsed the paths
        return
    whole, *given = config.option.file_or_dir
    found = {word: _in_suite(word, config) for word in given}
    selected = [path for path in found.values() if path is not None]
    others = [word for word, path in found.items() if path is None]
    config.args = (selected or [whole]) + others


def _in_suite(word: str, config: pytest.Config) -> str | None:
    """The `word` with its full path, if it names a folder, a file or a test of the suite."""
    name, colons, test = word.partition("::")
    suite = (config.rootpath / "tests").resolve()
    for start in (config.rootpath, config.invocation_params.dir):
        path = (start / name).resolve()
        if path.is_relative_to(suite) and os.path.exists(path):
            return f"{path}{colons}{test}"
    return None
