"""Signs of life while the gate waits for another code."""

from contextlib import nullcontext
from time import monotonic

import pytest

from spec.conformance.cases import Case
from spec.conformance.program import Program
from spec.conformance.subject import Subject

FIRST = 2  # seconds before the first line
EVERY = 5  # seconds between lines
SLOW = 20  # seconds, from which a loop would pay


class GateProgress:
    """Prints a line every few seconds, in a log as on a terminal; and how often a program ran."""

    def __init__(self, config: pytest.Config, subject: Subject) -> None:
        self.config = config
        self.subject = subject
        self.meshes = 0
        self.start = monotonic()
        self.due = self.start + FIRST
        subject.on_build = self.report

    def report(self, case: Case) -> None:
        """Count this mesh, and name it if a line is due."""
        self.meshes += 1
        reporter = self.config.pluginmanager.get_plugin("terminalreporter")
        if monotonic() < self.due or reporter is None:
            return
        self.due = monotonic() + EVERY
        line = f"gate: mesh {self.meshes}, after {monotonic() - self.start:.0f} s"
        capture = self.config.pluginmanager.get_plugin("capturemanager")
        with nullcontext() if capture is None else capture.global_and_fixture_disabled():
            reporter.ensure_newline()
            if self.config.get_terminal_writer().width_of_current_line:  # dots, in a quiet run
                reporter.line("")
            reporter.line(f"{line}: degree {case.degree}, {case.dim}D, {case.size:,} nodes")
            reporter.flush()

    def pytest_terminal_summary(self, terminalreporter: pytest.TerminalReporter) -> None:
        program = self.subject.function
        if not isinstance(program, Program) or not self.meshes:
            return
        seconds = monotonic() - self.start
        starts = "once" if program.runner.starts == 1 else f"{program.runner.starts} times"
        terminalreporter.line(
            f"The program was asked for {self.meshes} meshes in {seconds:.0f} s, "
            f"and started {starts}."
        )
        if seconds > SLOW and not program.loops:
            terminalreporter.line("If it reads mesh after mesh, --program-loops starts it once.")
