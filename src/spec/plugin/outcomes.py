"""From pytest's reports, the outcome of each test. One passes only if it ran to its end."""

import textwrap
from collections.abc import Generator

import pytest

_LONGEST_REASON = 240  # characters, of a message that starts on its second line
_FAILURE = pytest.StashKey[str]()  # the reason for a test's first


class Outcomes:
    """A plugin, which marks each report on a test that has failed before."""

    def __init__(self) -> None:
        self._called: set[str] = set()  # the tests whose call has passed, at least in a subtest

    @pytest.hookimpl(wrapper=True)
    def pytest_runtest_makereport(
        self, item: pytest.Item
    ) -> Generator[None, pytest.TestReport, pytest.TestReport]:
        """A plugin that tries a test again may never log the report on its failure."""
        report = yield
        if report.failed:
            item.stash.setdefault(_FAILURE, reason(report))
        vars(report)["failure"] = item.stash.get(_FAILURE, None)
        return report

    def shown_by(self, report: pytest.TestReport) -> str | None:
        """The outcome that this phase or subtest gives its test; or None, if that is still open."""
        if hasattr(report, "wasxfail") or report.skipped:
            return "skipped"
        if not report.passed or vars(report).get("failure") is not None:
            return "failed"
        if report.when == "call":
            self._called.add(report.nodeid)
        return "passed" if report.when == "teardown" and report.nodeid in self._called else None


def reason(report: pytest.TestReport | pytest.CollectReport) -> str:
    """In one line, why the test or the file did not pass."""
    if hasattr(report, "wasxfail"):
        return "marked xfail"
    if report.passed:
        return vars(report).get("failure") or ""
    if isinstance(report.longrepr, tuple):
        return report.longrepr[2].removeprefix("Skipped: ")
    first, _, rest = message(report).partition("\n")
    is_only_a_name = first.rstrip().endswith("Error:")  # as from numpy's assertions
    return first + textwrap.shorten(rest, _LONGEST_REASON) if is_only_a_name else first


def message(report: pytest.TestReport | pytest.CollectReport) -> str:
    """All that the exception behind a failure says."""
    crash = getattr(report.longrepr, "reprcrash", None)
    return str(crash.message if crash else report.longrepr or "")
