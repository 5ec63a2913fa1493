"""The gate on a program: what it accepts, and how it reports each way to go wrong."""

import os
import shlex
import sys

import pytest

from spec.conformance import GateError, checks, processes
from spec.conformance.cases import Case, MeshLine
from spec.conformance.program import Program
from spec.conformance.subject import Subject, Unsupported

from ...depth import deep

CASE = Case(1, (MeshLine(1, 0.0, 3.0),))
RIGHT = "2 4\n0 1.5\n3 1.5\n0 0 {0}\n0 1 -{0}\n1 0 -{0}\n1 1 {0}\n".format(1 / 3)  # noqa: UP032


@pytest.fixture
def subject(tmp_path):
    def make(output="", then="", timeout=30):
        code = f"import os, sys, time; print({output!r}, flush=True); {then}"
        return Subject(Program(shlex.join([sys.executable, "-ISc", code]), tmp_path, timeout))

    return make


def test_a_right_answer_to_the_documented_question(subject):
    asked = "assert sys.stdin.read() == '1 1\\n0.0 3.0\\n'; print('log', file=sys.stderr)"
    right = subject(RIGHT.replace("1.5", " 0.15D+01").replace("\n", "\r\n"), asked)
    right.check(CASE, *checks.ALL)
    assert right.build(CASE).mass.sum() == 3


@pytest.mark.parametrize(
    ("output", "then", "message"),
    [
        ("", "sys.exit('no licence')", r"exit code 1\n.*standard error:\n  \| no licence"),
        ("half way", "os.abort()", r"(signal 6|exit code).*\n.*\n  \| half way"),
        ("", "", "line 1, '', is not the counts"),
        ("Welcome!\n" + RIGHT, "", "line 1, 'Welcome!', is not the counts"),
        (RIGHT + "Done.", "", r"(?s)line 8, .* is not an entry.*\| Done\."),
        (RIGHT.replace("2 4", "2 5"), "", "announces 2 nodes and 5 entries, but 6 lines follow"),
        (RIGHT.replace("2 4", "3 4"), "", "line 4, .* is not one of 3 nodes"),
        (RIGHT.replace("1.5", "nan"), "", "line 2, .* NaN"),
        (RIGHT.replace("\n1 1", "\n1 7"), "", "entry 4: .* out of bounds"),
        ("2 2\n0 1\n3 1\n1 1 1\n2 2 1", "", "indices start at 1"),
    ],
    ids=lambda value: value[:12],
)
def test_a_failure_quotes_the_program(subject, output, then, message):
    with pytest.raises(GateError, match=message):
        subject(output, then).check(CASE)


def test_exit_code_3_is_unsupported(subject):
    with pytest.raises(Unsupported):
        subject(then="sys.exit(3)").check(CASE)


@pytest.mark.deep
def test_a_hang_is_waited_for_once(subject):
    hanging = subject("thinking", "time.sleep(60)", timeout=0.3)
    [first] = hanging.probes
    with pytest.raises(GateError, match=r"did not end within 0\.3 s") as caught:
        hanging.check(first)
    assert hanging.smallest(caught.value).case == first


@pytest.mark.parametrize(
    ("command", "is_windows", "words"),
    [
        (r'"C:\Program Files\a.exe" -x a\b', True, [r"C:\Program Files\a.exe", "-x", r"a\b"]),
        (r'julia --project="my env" run#1.jl', True, ["julia", "--project=my env", "run#1.jl"]),
        (r"my\ code 'a b' #1", False, ["my code", "a b", "#1"]),
    ],
)
def test_a_command_loses_its_quotes(command, is_windows, words):
    assert processes.split(command, is_windows=is_windows) == words


@pytest.fixture
def looping(tmp_path):
    """A program that runs some code for each question. RIGHT is the answer for CASE."""
    programs = []

    def make(body, timeout=30):
        code = f"import sys\nRIGHT = {RIGHT!r}\nfor first in sys.stdin:\n input(); {body}"
        command = shlex.join([sys.executable, "-uISc", code])
        programs.append(Program(command, tmp_path, timeout, loops=True))
        return programs[-1]

    yield make
    for program in programs:
        program.runner.close()


@pytest.mark.parametrize(("decline", "starts"), [("print('unsupported')", 1), ("sys.exit(3)", 3)])
def test_one_process_answers_many_meshes(looping, decline, starts):
    program = looping(f"print(RIGHT) if first[0] == '1' else {decline}")
    for _ in range(2):
        Subject(program).check(CASE, *checks.ALL)
        with pytest.raises(Unsupported):
            Subject(program).check(CASE._replace(degree=2))
    Subject(program).check(CASE, *checks.ALL)
    assert program.runner.starts == starts


@pytest.mark.parametrize(
    ("body", "timeout", "message"),
    [
        ("sys.exit('no licence')", 30, r"exit code 1\n.*standard error:\n  \| no licence"),
        ("print('Welcome!')", 30, "line 1, 'Welcome!', is not the counts"),
        ("print(RIGHT[:-24]); break", 30, "announces 2 nodes and 4 entries, but 5 lines follow"),
        ("print(RIGHT.replace('1.5', '1.4'))", 30, "mass: at the knot"),
        ("sys.stdin.read()", 0.3, r"did not answer within 0\.3 s.*\n.*does not flush"),
    ],
    ids=lambda value: str(value)[:12],
)
def test_a_failure_in_a_loop(looping, body, timeout, message):
    with pytest.raises(GateError, match=message):
        Subject(looping(body, timeout)).check(CASE, *checks.ALL)


def test_a_missing_program(tmp_path):
    with pytest.raises(GateError, match=r"cannot run \./absent"):
        Subject(Program("./absent", tmp_path, 1)).check(CASE)


@pytest.mark.parametrize(("value", "blamed"), [("0.333333", True), ("0.666667", False)])
def test_few_digits_are_blamed_only_if_they_fit(subject, value, blamed):
    short = subject(RIGHT.replace(str(1 / 3), value))
    with pytest.raises(GateError) as caught:
        short.check(CASE, *checks.ALL)
    assert ("only 6 digits" in short.function.too_few_digits(caught.value)) == blamed


@pytest.mark.skipif(os.name != "posix", reason="needs fork")
@pytest.mark.parametrize("leaves_the_group", [0, deep(1)])
def test_a_crash_is_no_hang_though_a_child_holds_the_output(looping, leaves_the_group):
    child = f"({leaves_the_group} and os.setsid(), time.sleep(4), os._exit(0))"
    program = looping(f"import os, time; os.fork() or {child}; time.sleep(0.1); os._exit(7)", 3)
    with pytest.raises(GateError, match="ended with exit code 7"):
        Subject(program).check(CASE)
