"""Ties tests to claims through the `claim` marker, and reports on them when the run ends."""

import sys
from collections import defaultdict
from collections.abc import Generator, Iterable
from fnmatch import fnmatchcase
from pathlib import Path

import pytest

from spec.basics.terminal import one_line, printable
from spec.plugin import (
    claims,
    closing,
    guards,
    inventory,
    is_reporting,
    outcomes,
    outputs,
    reports,
    showing,
    statements,
    under_test,
    wording,
)
from spec.plugin.register import load

REGISTER = Path("tests", "claims.toml")  # below pytest's root directory


def pytest_addoption(parser: pytest.Parser) -> None:
    group = parser.getgroup("claims", "the reports on claims")
    group.addoption("--claims-html", metavar="PATH", help="write a page that shows every claim")
    group.addoption("--claims-json", metavar="PATH", help="write every claim's status as JSON")
    group.addoption("--claims-md", metavar="PATH", help="write every claim's status as Markdown")
    group.addoption("--deep", action="store_true", help="add the slow tests and longer sweeps")


def pytest_configure(config: pytest.Config) -> None:
    config.addinivalue_line("markers", "claim(id): the test is part of this claim's check")
    config.addinivalue_line("markers", "deep: the test is collected only with --deep")
    if sys.flags.optimize:
        raise pytest.UsageError("python -O removes assert statements, so it can check no claim")
    try:
        ledger = Ledger(config, claims.read(config.rootpath / REGISTER))
        ledger.results = claims.results(config.rootpath / REGISTER, ledger.claims)
        ledger.of_checkers = _tests_of_checkers(config)
    except (OSError, ValueError) as error:
        raise pytest.UsageError(one_line(f"{REGISTER}: {error}")) from None
    config.pluginmanager.register(ledger, "claims-ledger")
    config.pluginmanager.register(ledger.outcomes, "claims-outcomes")
    config.pluginmanager.register(ledger.outputs, "claims-outputs")
    config.pluginmanager.register(showing, "claims-showing")
    config.pluginmanager.register(statements.Listener(), "claims-statements")


def _tests_of_checkers(config: pytest.Config) -> list[str]:
    """The register's patterns for them. One that matches no file would guard nothing."""
    checkers = load(config.rootpath / REGISTER).checkers
    patterns = [pattern for checker in checkers for pattern in checker.tests]
    folder = config.rootpath / REGISTER.parent
    files = [path.relative_to(folder).as_posix() for path in inventory.test_files(config, folder)]
    for pattern in guards.without_a_file(patterns, files):
        raise ValueError(f"under [[checkers]], {pattern!r} matches no file of tests")
    return patterns


class Ledger:
    """Under pytest-xdist the workers collect and the controller tallies, so reports carry both."""

    def __init__(self, config: pytest.Config, register: dict[str, claims.Claim]) -> None:
        self.config = config
        self.claims = register
        self.results: list[claims.Result] = []
        self.of_checkers: list[str] = []  # the patterns for their tests
        self.tests: dict[str, set[str]] = defaultdict(set)  # by claim, before any selection
        self.marked: set[str] = set()  # the claims that have a test, if only under --deep
        self.collected: set[Path] = set()
        self.split: set[str] = set()  # the claims that have a test in a file that was not collected
        self.guards: set[str] = set()  # the tests of no claim, before any selection
        self.guard_counts: dict[str, int | None] = {}  # by pattern
        self.finished: set[str] = set()  # the tests of no claim that passed or failed
        self.skipped: set[str] = set()  # and those that were skipped
        # For each claim with tests that could not be collected: its id, where, how and why.
        self.lost: list[tuple[str, str, str, str]] = []
        self.outcomes = outcomes.Outcomes()
        self.outputs = outputs.Outputs(config)

    def pytest_sessionstart(self, session: pytest.Session) -> None:
        self.session = session

    @pytest.hookimpl(specname="pytest_make_collect_report")
    def pytest_note_collection(self, collector: pytest.Collector) -> None:
        """Not reached for a file that --lf skips, since that plugin answers first."""
        if isinstance(collector, pytest.Module):
            self.collected.add(collector.path)

    @pytest.hookimpl(wrapper=True, trylast=True)  # innermost, to see what --lf will drop
    def pytest_make_collect_report(
        self, collector: pytest.Collector
    ) -> Generator[None, pytest.CollectReport, pytest.CollectReport]:
        report = yield
        if not report.passed:
            self._note_a_loss(collector.path, report)
            return report
        nodes = list(report.result)
        report.result[:] = filter(_is_kept, nodes)
        if not isinstance(collector, pytest.Module):
            return report
        items = list(inventory.items_in(nodes))
        problems = self._note_tests(items)
        if collector.path in self.collected:
            file = _in_the_register(collector.nodeid)
            tests = [_in_the_register(item.nodeid) for item in items]
            idle = guards.without_a_test(self.of_checkers, file, tests)
            problems += [f"under [[checkers]], {pattern!r} matches no test" for pattern in idle]
            own = [claim.id for claim in self.claims.values() if claim.file == collector.path]
            problems += [f"claim {name!r} has no test" for name in own if name not in self.marked]
        if problems:
            text = "\n".join(f"{problem}: see {REGISTER}" for problem in problems)
            report = pytest.CollectReport(collector.nodeid, "failed", text, [])
            self._note_a_loss(collector.path, report)
        return report

    def _note_a_loss(self, path: Path, report: pytest.CollectReport) -> None:
        """A file or a folder was skipped, or has failed. So have the claims with tests there."""
        self.collected.discard(path)
        names = [claim.id for claim in self.claims.values() if claim.file.is_relative_to(path)]
        if path.is_file():
            names += inventory.spelled_out_in(path, self.claims)
        self.lost += [
            (name, report.nodeid, report.outcome, outcomes.reason(report)) for name in names
        ]

    def _note_tests(self, items: Iterable[pytest.Item]) -> list[str]:
        """Count the `items` for their claims, and return what is wrong with their markers."""
        problems = []
        for item in items:
            names = inventory.claimed(item)
            self.marked.update(names)
            unknown = [name for name in names if name not in self.claims]
            problems += [f"{item.name} names the unknown claim {name!r}" for name in unknown]
            if not inventory.is_wanted(item):
                continue
            for name in names:
                self.tests[name].add(item.nodeid)
            if not names:
                self.guards.add(_in_the_register(item.nodeid))
        return problems

    def pytest_collection_finish(self, session: pytest.Session) -> None:
        """Find out what the files that were left out hold for the claims that will run."""
        reached = {name for item in session.items for name in inventory.claimed(item)}
        folder = self.config.rootpath / REGISTER.parent
        left_out = set(inventory.test_files(self.config, folder)) - self.collected
        for path in sorted(left_out) if reached else []:
            self.split.update(inventory.marked_in(session, path, reached))
        patterns = {pattern for name in reached for pattern in self.claims[name].all_guards}
        names = [path.relative_to(folder).as_posix() for path in left_out]
        self.guard_counts |= guards.counts(patterns, self.guards, names)

    @pytest.hookimpl(tryfirst=True)  # before -k is applied
    def pytest_collection_modifyitems(self, items: list[pytest.Item]) -> None:
        """-k matches parts of words. But theorem-1 is not main-theorem-1d, nor is 2 a section."""
        word = self.config.getoption("keyword").strip().lower()
        keywords = {
            name: claim.numbers | claim.sections if "section-" in word else claim.numbers
            for name, claim in self.claims.items()
        }
        for item in items:
            for name in inventory.claimed(item):
                item.extra_keyword_matches |= {name, *keywords[name]}
        if any(word in of_a_claim for of_a_claim in keywords.values()):
            others = [item for item in items if word not in item.extra_keyword_matches]
            self.config.hook.pytest_deselected(items=others)
            items[:] = [item for item in items if word in item.extra_keyword_matches]

    @pytest.hookimpl(wrapper=True)
    def pytest_runtest_makereport(
        self, item: pytest.Item
    ) -> Generator[None, pytest.TestReport, pytest.TestReport]:
        report = yield
        names = inventory.claimed(item)
        patterns = {pattern for name in names for pattern in self.claims[name].all_guards}
        vars(report)["claims"] = {name: self._expected(name) for name in names}
        vars(report)["guard_counts"] = {p: self.guard_counts.get(p) for p in patterns}
        vars(report)["lost"] = self.lost
        return report

    def _expected(self, name: str) -> int:
        """How many tests the claim has; or 0, if some of them were not collected."""
        is_whole = self.claims[name].file in self.collected and name not in self.split
        return len(self.tests[name]) if is_whole else 0

    def pytest_runtest_logreport(self, report: pytest.TestReport) -> None:
        claimed = vars(report).get("claims")
        if claimed is None:
            claimed = {} if report.passed else self._claims_of_a_crash(report)
        self.guard_counts |= vars(report).get("guard_counts", {})
        for name, *loss in vars(report).get("lost", []):
            self.claims[name].record(*loss)
        outcome = self.outcomes.shown_by(report)
        answers = statements.of(report)
        exhibits = showing.on(report)
        for name, expected in claimed.items():
            claim = self.claims[name]
            claim.expected = expected
            claim.checked.update(statement for statement, _ in answers if statement)
            claim.answers.update(is_yes for _, is_yes in answers)
            if exhibits is not None:
                claim.exhibits[report.nodeid] = exhibits
            if outcome is not None:
                claim.record(report.nodeid, outcome, outcomes.reason(report))
        if not claimed and outcome in ("passed", "failed"):
            self.finished.add(_in_the_register(report.nodeid))
        if not claimed and outcome == "skipped":
            self.skipped.add(_in_the_register(report.nodeid))
        if not claimed and outcome == "failed":
            self._withhold(report)

    def _claims_of_a_crash(self, report: pytest.TestReport) -> dict[str, int]:
        """If a test kills its worker, xdist makes the report, and knows only the test's name."""
        items = inventory.items_of(self.session, self.config.rootpath / report.fspath) or []
        crashed = [item for item in items if item.nodeid == report.nodeid]
        return {name: 0 for item in crashed for name in inventory.claimed(item)}

    def pytest_collectreport(self, report: pytest.CollectReport) -> None:
        if report.failed:
            self._withhold(report)

    def _withhold(self, report: pytest.TestReport | pytest.CollectReport) -> None:
        """A test of no claim has failed. It casts doubt on each claim whose checker it tests."""
        test = _in_the_register(report.nodeid)
        for claim in self.claims.values():
            if any(fnmatchcase(test, pattern) for pattern in claim.guards):
                claim.failed_guards.setdefault(report.nodeid, outcomes.reason(report))

    def pytest_sessionfinish(self) -> None:
        """A claim that fails makes the run fail, even if all of the tests have passed."""
        if not is_reporting(self.config):
            return
        self.outputs.write(self._report, self.session)
        if any(claim.status == "failed" for claim in self.claims.values()):
            self.session.exitstatus = self.session.exitstatus or pytest.ExitCode.TESTS_FAILED

    def _report(self, kind: str) -> str:
        everything = list(self.claims.values())
        if kind == "json":
            return reports.as_json(everything, under_test(self.config))
        if kind == "md":
            return reports.as_markdown(everything, self.outputs.paths[kind].parent)
        from spec.plugin import page  # few runs need Jinja2

        root = self.config.rootpath
        notes = closing.notes(self._checker_tests(), under_test(self.config))
        return page.as_html(load(root / REGISTER), everything, self.results, root, notes)

    @pytest.hookimpl(wrapper=True, tryfirst=True)  # outermost, so that the summary comes last
    def pytest_terminal_summary(
        self, terminalreporter: pytest.TerminalReporter
    ) -> Generator[None, None, None]:
        yield
        if not is_reporting(self.config):
            return
        everything = list(self.claims.values())
        is_gate = under_test(self.config) is not None
        summary = closing.summary(everything, self.results, self._checker_tests(), is_gate=is_gate)
        sections = {
            "stencils": closing.stencils(everything),
            "claims": [*summary, *self._warnings()],
        }
        for title, lines in sections.items():
            if lines:
                terminalreporter.section(title)
            for line in lines:
                terminalreporter.line(printable(one_line(line), sys.stdout.encoding))

    def _checker_tests(self) -> guards.Extent:
        """How much the run had of the tests of the checkers, for the claims that it has shown."""
        shown = [claim for claim in self.claims.values() if claim.status == claim.strength]
        patterns = {pattern for claim in shown for pattern in claim.all_guards}
        return guards.extent(patterns, self.guard_counts, self.finished, self.skipped)

    def _warnings(self) -> Iterable[str]:
        for kind, cause in self.outputs.unwritten.items():
            yield f"{self.config.getoption(f'--claims-{kind}')} was left as it was: {cause}."
        count = sum(claim.status == "not run" for claim in self.claims.values())
        if "md" not in self.outputs.paths.keys() - self.outputs.unwritten.keys() or not count:
            return
        text = (
            f"WARNING: {self.config.getoption('--claims-md')} was written anew, and now says "
            f'"not run" for {count} of the {len(self.claims)} claims. For the whole page, '
            "run pytest --deep with no path and no -k."
        )
        yield from ["", *wording.wrap(text, indent=0)]


def _is_kept(node: pytest.Item | pytest.Collector) -> bool:
    return isinstance(node, pytest.Collector) or inventory.is_wanted(node)


def _in_the_register(test: str) -> str:
    """The `test`'s id as the register spells it, from its own folder."""
    return test.removeprefix(f"{REGISTER.parent.name}/")
