"""The fixtures by which a test shows something, and the way from there to its report."""

from collections.abc import Callable, Generator
from typing import Any

import msgspec
import pytest

from spec.plugin import inventory, outcomes
from spec.plugin.exhibits import Exhibits, Value

_OF_A_TEST = pytest.StashKey[Exhibits]()
_KEY = "exhibits"  # of the report, which carries them from a worker of xdist


def exhibits_of(item: pytest.Item) -> Exhibits:
    """What this test has shown so far."""
    file, line, _ = item.location
    return item.stash.setdefault(_OF_A_TEST, Exhibits(0, file, line))


def on(report: pytest.TestReport) -> Exhibits | None:
    """Only the last report on a test of a claim has them."""
    sent = vars(report).get(_KEY)
    return None if sent is None else msgspec.convert(sent, Exhibits)


def pytest_collection_finish(session: pytest.Session) -> None:
    for turn, item in enumerate(session.items):
        if inventory.claimed(item):
            exhibits_of(item).turn = turn


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport(
    item: pytest.Item,
) -> Generator[None, pytest.TestReport, pytest.TestReport]:
    report = yield
    if not inventory.claimed(item):
        return report
    exhibits = exhibits_of(item)
    if report.failed and not exhibits.failure:
        exhibits.failure = outcomes.message(report)
    if report.when == "teardown":
        vars(report)[_KEY] = msgspec.to_builtins(exhibits)
    return report


@pytest.fixture
def show_values(request: pytest.FixtureRequest) -> Callable[[str, str, str], None]:
    """Takes the name of a table's entry, its printed value and the computed one, all as text."""

    def show(name: str, printed: str, computed: str) -> None:
        exhibits_of(request.node).values.append(Value(name, printed, computed))

    return show


@pytest.fixture
def show_stencil(request: pytest.FixtureRequest) -> Callable[..., None]:
    """Takes a title, a caption, a printed stencil, and perhaps the computed one."""
    from spec.plugin import pictures  # sympy is slow to import

    def show(*arguments: Any, **keywords: Any) -> None:
        exhibits_of(request.node).pictures += pictures.of_a_stencil(*arguments, **keywords)

    return show


@pytest.fixture
def show_inequality(request: pytest.FixtureRequest) -> Callable[..., None]:
    """Takes the arguments of `chain.check_inequality`, the product's name and the points."""
    from spec.plugin import pictures

    def show(*arguments: Any, **keywords: Any) -> None:
        exhibits_of(request.node).pictures += pictures.of_an_inequality(*arguments, **keywords)

    return show
