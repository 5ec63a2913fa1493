"""Puts on each test's report the answers that `spec.stencils` gave it."""

from collections.abc import Generator

import pytest

from spec.basics import announcements

_KEY = "checked"  # of the report, which carries it from a worker of xdist


def of(report: pytest.TestReport) -> list[announcements.Shown]:
    """The answers on this `report`."""
    return [announcements.Shown(*pair) for pair in vars(report).get(_KEY, [])]


class Listener:
    """A fixture may be set up once for many tests, so its answers are kept for each of them."""

    def __init__(self) -> None:
        self.of_fixtures: dict[
            str, list[announcements.Shown]
        ] = {}  # by name, from the latest set-up
        self.of_the_test: list[announcements.Shown] = []

    @pytest.hookimpl(wrapper=True)
    def pytest_fixture_setup(
        self, fixturedef: pytest.FixtureDef[object]
    ) -> Generator[None, object, object]:
        with announcements.listening() as self.of_fixtures[fixturedef.argname]:
            return (yield)

    @pytest.hookimpl(wrapper=True)
    def pytest_runtest_call(self) -> Generator[None, None, None]:
        with announcements.listening() as self.of_the_test:
            return (yield)

    @pytest.hookimpl(wrapper=True)
    def pytest_runtest_makereport(
        self, item: pytest.Item
    ) -> Generator[None, pytest.TestReport, pytest.TestReport]:
        report = yield
        if report.when == "call":
            fixtures = getattr(item, "fixturenames", [])
            inherited = [shown for name in fixtures for shown in self.of_fixtures.get(name, [])]
            vars(report)[_KEY] = list(map(tuple, [*inherited, *self.of_the_test]))
        return report
