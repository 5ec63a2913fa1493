"""Puts on each test's report the answers that `spec.stencils` gave it, and their stencils."""

from collections.abc import Generator

import pytest

from spec.basics import announcements
from spec.basics.announcements import Shown
from spec.plugin import inventory, showing

MOST_LINES = 150  # of the stencils of one question
_KEY = "checked"  # of the report, which carries it from a worker of xdist


def of(report: pytest.TestReport) -> list[tuple[str | None, bool]]:
    """For each answer on this `report`: its statement, and whether it is a "yes"."""
    return list(vars(report).get(_KEY, []))


class Listener:
    """A fixture may be set up once for many tests, so its answers are kept for each of them."""

    def __init__(self) -> None:
        self.of_fixtures: dict[str, list[Shown]] = {}  # by name, from the latest set-up
        self.of_the_test: list[Shown] = []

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
        if report.when == "call" and inventory.claimed(item):
            fixtures = getattr(item, "fixturenames", [])
            inherited = [shown for name in fixtures for shown in self.of_fixtures.get(name, [])]
            answers = [*inherited, *self.of_the_test]
            vars(report)[_KEY] = [(answer.statement, answer.is_yes) for answer in answers]
            showing.exhibits_of(item).schemes = list(map(_stencils, answers))
        return report


def _stencils(answer: Shown) -> str:
    try:
        text = answer.stencils()
    except ValueError:  # Python prints no integer of over 4,300 digits
        return "These stencils have a number that is too long to print."
    lines = text.splitlines()
    if len(lines) <= MOST_LINES:
        return text
    return "\n".join([*lines[:MOST_LINES], f"and {len(lines) - MOST_LINES} more lines"])
