"""The options of the conformance gate, and its one short report of a failure."""

import inspect
import os
import sys
from collections.abc import Generator
from pathlib import Path

import pytest

from spec.basics import command
from spec.basics.terminal import printable
from spec.conformance import Build, GateError, loading
from spec.conformance.cases import Case
from spec.conformance.program import Program
from spec.conformance.subject import Subject, Unsupported
from spec.plugin import is_reporting, portable, under_test
from spec.plugin.gate_progress import GateProgress

OURS = "spec.adapters.native:build"
TESTS = Path("tests", "conformance")  # below pytest's root directory
REPEATED = (
    "--implementation",
    "--program",
    "--program-timeout",
    "--program-loops",
    "--gate-strict",
    "--gate-only",
    "--deep",
    "--hypothesis-seed",
)
TIMEOUT = 30  # seconds
SUBJECT = pytest.StashKey[Subject]()


def pytest_addoption(parser: pytest.Parser) -> None:
    add = parser.getgroup("gate", "the conformance gate").addoption
    alone = "run only the gate, on this build(degree, breaks); FILE.py:FUNCTION works too"
    add("--implementation", metavar="MODULE:FUNCTION", help=alone)
    add("--program", metavar="COMMAND", help="run only the gate, on this program")
    add("--program-timeout", metavar="SECONDS", type=float, help=f"per mesh (default: {TIMEOUT})")
    add("--program-loops", action="store_true", help="one process answers mesh after mesh")
    add("--gate-strict", action="store_true", help="NotImplementedError is a failure")
    add("--gate-only", metavar="TAGS", default="", help="such as 2d,q2,q3,uniform")
    add("--gate-case", metavar="CASE", help="check one mesh, as a failure prints it")


def pytest_configure(config: pytest.Config) -> None:
    try:
        config.pluginmanager.register(Gate(config), "conformance-gate")
    except GateError as error:
        raise pytest.UsageError(str(error)) from None


@pytest.fixture(scope="session")
def subject(pytestconfig: pytest.Config) -> Subject:
    """The implementation under test."""
    return pytestconfig.stash[SUBJECT]


class Gate:
    """The hooks that choose the gate's tests, and turn its first failure into a report."""

    def __init__(self, config: pytest.Config) -> None:
        self.config = config
        name = under_test(config)
        self.foreign = name is not None
        self.name = OURS if name is None else name
        self.strict = config.getoption("--gate-strict") or not self.foreign
        subject = Subject(_build(config, self.name), self.strict, config.getoption("--gate-only"))
        config.stash[SUBJECT] = subject
        if self.foreign:
            config.pluginmanager.register(GateProgress(config, subject))
        text = config.getoption("--gate-case")
        self.case = None if text is None else Case.parse(text)
        self.passed = 0
        self.has_failed = False

    def pytest_report_header(self) -> str:
        return f"implementation: {self.name}" + (" (strict)" if self.strict else "")

    def pytest_ignore_collect(self, collection_path: Path) -> bool | None:
        tests = self.config.rootpath / TESTS
        related = collection_path.is_relative_to(tests) or tests.is_relative_to(collection_path)
        return True if (self.foreign or self.case) and not related else None

    def pytest_pycollect_makeitem(self, obj: object) -> list[pytest.Item] | None:
        """With no --gate-case, the test of that case does not exist. So no run leaves it out."""
        takes_the_case = inspect.isfunction(obj) and "given_case" in obj.__code__.co_varnames
        return [] if takes_the_case and self.case is None else None

    def pytest_generate_tests(self, metafunc: pytest.Metafunc) -> None:
        if "given_case" in metafunc.fixturenames:
            metafunc.parametrize("given_case", [self.case], ids=["--gate-case"])

    def pytest_collection_modifyitems(self, items: list[pytest.Item]) -> None:
        items[:] = [item for item in items if _uses(item, "given_case") == bool(self.case)]

    def pytest_runtest_setup(self, item: pytest.Item) -> None:
        if self.has_failed and _uses(item, "subject"):
            pytest.skip("skipped after the gate's first failure")

    @pytest.hookimpl(wrapper=True)
    def pytest_runtest_call(self, item: pytest.Item) -> Generator[None, None, None]:
        try:
            return (yield)
        except (GateError, Unsupported) as caught:
            if not _uses(item, "subject"):
                raise
            error = caught
        if isinstance(error, Unsupported):
            pytest.skip(str(error))
        self.has_failed = True
        subject = self.config.stash[SUBJECT]
        error = subject.smallest(error)
        build = subject.function
        message = build.with_too_few_digits(error) if isinstance(build, Program) else str(error)
        choice = f"--gate-case={error.case}" if error.case else f"-k={item.name.partition('[')[0]}"
        text = printable(message, sys.stdout.encoding)
        pytest.fail(f"{text}\nreproduce: {self._command(choice)}", pytrace=False)

    def _command(self, choice: str) -> str:
        """Started as this run was: after a plain pytest, `verify` would test an installed copy."""
        tests = portable.path_from(self.config.invocation_params.dir, self.config.rootpath / TESTS)
        words = ["python", "-m", "pytest", tests.as_posix()]
        if "SPEC_VERIFY" in os.environ:
            words = [*command.words(), "verify"]
        for option in REPEATED:
            value = self.config.getoption(option, None)
            if value:
                words.append(option if value is True else f"{option}={value}")
        return portable.command_line([*words, choice])

    def pytest_runtest_logreport(self, report: pytest.TestReport) -> None:
        if report.when == "call" and report.passed:
            self.passed += 1

    def pytest_sessionfinish(self, session: pytest.Session) -> None:
        if self._checked_nothing() and session.exitstatus == pytest.ExitCode.OK:
            session.exitstatus = pytest.ExitCode.TESTS_FAILED

    def pytest_terminal_summary(self, terminalreporter: pytest.TerminalReporter) -> None:
        if self._checked_nothing() and not terminalreporter.stats.get("failed"):
            terminalreporter.line("FAILED: the gate checked nothing", red=True, bold=True)

    def _checked_nothing(self) -> bool:
        return self.foreign and not self.passed and is_reporting(self.config)


def _build(config: pytest.Config, name: str) -> Build:
    """The function or the program with this name."""
    directory = config.invocation_params.dir
    loops = config.getoption("--program-loops")
    if config.getoption("--program") is None:
        if loops:
            raise GateError("--program-loops needs --program")
        return loading.load(name, directory)
    if config.getoption("--implementation") is not None:
        raise GateError("give either --program or --implementation")
    timeout = config.getoption("--program-timeout")
    program = Program(name, directory, TIMEOUT if timeout is None else timeout, loops=loops)
    config.add_cleanup(program.runner.close)
    return program


def _uses(item: pytest.Item, fixture: str) -> bool:
    return fixture in getattr(item, "fixturenames", ())
