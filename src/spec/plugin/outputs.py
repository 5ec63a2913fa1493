"""The files of the --claims-... options. No mistake on the command line loses one."""

import os
from collections.abc import Callable, Mapping
from itertools import combinations
from pathlib import Path

import pytest

from spec.basics import saving

# For each kind of report: the endings of its name, and how its content starts.
KINDS = {
    "json": ((".json",), '{\n "version": '),
    "md": ((".md", ".markdown"), "# Claims\n"),
    "html": ((".html", ".htm"), "<!DOCTYPE html>\n<!-- A report of monotone-spec -->"),
}
_WHOLE_RUNS = pytest.ExitCode.OK, pytest.ExitCode.TESTS_FAILED, pytest.ExitCode.NO_TESTS_COLLECTED


class Outputs:
    """A plugin, which sees whether the run may replace the reports, and then writes them.

    Attributes:
        paths: of those that were asked for, by kind.
        unwritten: for each kind that was not written, why not.
    """

    def __init__(self, config: pytest.Config) -> None:
        """It raises UsageError if writing one of them would fail, or do harm."""
        names = {kind: config.getoption(f"--claims-{kind}") for kind in KINDS}
        self.paths = {
            kind: config.invocation_params.dir / Path(name).expanduser()
            for kind, name in names.items()
            if name is not None
        }
        self.unwritten: dict[str, OSError | str] = {}
        self._has_run = False  # whether some test has
        self._is_interrupted = False
        if not hasattr(config, "workerinput"):  # or else the controller has tried them
            _require_places(self.paths)

    def pytest_runtest_logreport(self, report: pytest.TestReport) -> None:
        self._has_run |= report.failed or (report.passed and report.when == "call")

    def pytest_keyboard_interrupt(self) -> None:
        """`pytest.exit` comes here too, whatever its exit code."""
        self._is_interrupted = True

    def write(self, content: Callable[[str], str], session: pytest.Session) -> None:
        """Write the `content` of each kind. If that fails, so does the `session`."""
        is_aborted = self._is_interrupted or session.exitstatus not in _WHOLE_RUNS
        for kind, path in self.paths.items():
            if os.path.isfile(path) and (is_aborted or not self._has_run):
                self.unwritten[kind] = "the run was aborted" if is_aborted else "no test ran"
                continue
            try:
                saving.save(path, content(kind).encode("utf-8", "backslashreplace"))
            except OSError as error:
                self.unwritten[kind] = error
                session.exitstatus = session.exitstatus or pytest.ExitCode.TESTS_FAILED


def _require_places(paths: Mapping[str, Path]) -> None:
    for first, second in combinations(paths, 2):
        if os.path.realpath(paths[first]) == os.path.realpath(paths[second]):
            raise pytest.UsageError(f"--claims-{first} and --claims-{second} name the same file")
    for kind, path in paths.items():
        try:
            _require_a_place_for_a_report(path, kind)
        except OSError as error:
            raise pytest.UsageError(f"--claims-{kind}: cannot write {path}: {error}") from None


def _require_a_place_for_a_report(path: Path, kind: str) -> None:
    is_a_test = path.name.partition("::")[0].endswith(".py")
    if is_a_test or _holds_something_else(path, kind):
        raise pytest.UsageError(
            f"--claims-{kind}: {path} is no report, and is left as it is. "
            f"Name the report too, as in --claims-{kind}=claims.{kind}"
        )
    path.parent.mkdir(parents=True, exist_ok=True)
    saving.require_writable(path)


def _holds_something_else(path: Path, kind: str) -> bool:
    """Whether it is a file that neither its name nor its content shows to be such a report."""
    endings, start = KINDS[kind]
    if path.suffix.lower() in endings or not os.path.isfile(path):
        return False
    with path.open(encoding="utf-8", errors="replace") as file:
        return file.read(len(start)) not in ("", start)
