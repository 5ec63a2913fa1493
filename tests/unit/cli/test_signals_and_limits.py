"""Threads, memory limits, signals and pipes."""

import os
import select
import shlex
import signal
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor

import pytest
from flint import ctx

import spec
from spec.basics import memory
from spec.basics.terminal import printable
from spec.cli import supervisor
from spec.cli.main import main
from spec.proof.meshes import balls

posix = pytest.mark.skipif(os.name != "posix", reason="needs ulimit and signals")
COMMAND = [sys.executable, "-m", "spec"]


@pytest.mark.parametrize("bits", [2, 53])
def test_threads_neither_feel_nor_change_the_callers_precision(bits):
    def ask(degree):
        return spec.monotonicity(spec.Mesh([[0, 10, 21], [0, 10, 20]]), degree).monotone

    balls.element.cache_clear()
    interval = sys.getswitchinterval()
    sys.setswitchinterval(1e-5)
    try:
        with ctx.workprec(bits), ThreadPoolExecutor(4) as pool:
            assert list(pool.map(ask, [2, 3, 4, 9] * 2)) == [True, True, True, False] * 2
            assert ctx.prec == bits
    finally:
        sys.setswitchinterval(interval)
    assert balls.element(9).stiffness[0][0].rel_accuracy_bits() > 200


@pytest.mark.parametrize("file", ["a/memory.max", "memory.max", "memory/a/b/memory.limit_in_bytes"])
def test_a_containers_limit_is_found(tmp_path, file):
    for name, text in {
        "proc/self/cgroup": "0::/a/b\n",
        "sys/fs/cgroup/a/b/memory.max": "max\n",
        f"sys/fs/cgroup/{file}": "1000\n",
    }.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text)
    assert memory._container_limits(tmp_path) == [(1000, "this container's")]


@posix
def test_ulimit_is_respected(monkeypatch):
    monkeypatch.setattr("resource.getrlimit", lambda _: (10**7, -1))
    with pytest.raises(ValueError, match=r"the limit is that of ulimit -., 10 MB"):
        spec.assemble(spec.Mesh.uniform(100), 3)


@pytest.mark.parametrize("ending", ["os._exit(1)", "os._exit(0)", "os.kill(os.getpid(), 9)"])
def test_a_crash_is_no_verdict(ending, monkeypatch, capsys):
    monkeypatch.setattr(supervisor, "CHILD", f"import os; {ending}")
    assert supervisor.start(["check", "--json"]) == 2
    assert "no verdict" in capsys.readouterr().out


@pytest.mark.deep
@pytest.mark.parametrize(("options", "code"), [("--dt 1", 0), ("--dt 1e-9", 1), ("--odd", 2)])
def test_exit_codes_pass_through_on_an_ascii_pipe(options, code, monkeypatch):
    monkeypatch.setenv("PYTHONIOENCODING", "ascii")
    line = [*COMMAND, "check", "--degree=3", "--cells=2", *options.split()]
    result = subprocess.run(line, capture_output=True, text=True)
    assert result.returncode == code
    assert (" +- " in result.stdout) == (code == 1)


@pytest.mark.deep
@posix
def test_ctrl_c_prints_no_traceback(tmp_path):
    os.mkfifo(tmp_path / "waiting")
    line = [*COMMAND, "check", tmp_path / "waiting"]
    with (
        subprocess.Popen(
            line,
            stderr=subprocess.PIPE,
            start_new_session=True,
            preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
        ) as process,
        (tmp_path / "waiting").open("w"),
    ):
        time.sleep(0.1)
        os.killpg(process.pid, signal.SIGINT)
        assert process.communicate()[1] == b"interrupted\n"
        assert process.returncode == 130


@pytest.mark.deep
def test_a_check_ends_when_its_supervisor_is_killed():
    """The check holds the output open as long as it lives."""
    child = "import sys, time; from spec.cli import main, supervisor; "
    child += (
        "main.main = lambda _: print('alive', flush=True) or time.sleep(90); supervisor.child([])"
    )
    parent = f"from spec.cli import supervisor; supervisor.CHILD = {child!r}; "
    parent += "supervisor.start(['check'])"
    with subprocess.Popen([sys.executable, "-c", parent], stdout=subprocess.PIPE) as process:
        assert process.stdout.readline().strip() == b"alive"
        process.kill()
        assert process.communicate(timeout=45)[0] == b""


def test_version(capsys):
    with pytest.raises(SystemExit):
        main(["--version"])
    assert spec.__version__ in capsys.readouterr().out


def test_mathematics_is_spelled_out_for_a_stream_that_lacks_it():
    assert printable("Δx ≥ √5 H⁻¹", "ascii") == "Deltax >= sqrt5 H^-1"
    assert printable("O(h⁵), C⁷, Q³, H⁻¹, 10¹⁴, M₁", "cp1252") == "O(h^5), C^7, Q³, H^-1, 10^14, M1"


@pytest.mark.deep
@posix
@pytest.mark.parametrize("loops", [[], ["--program-loops"]], ids=["once", "loops"])
@pytest.mark.parametrize(
    ("name", "send", "code"),
    [
        ("SIGINT", "killpg", 130),
        ("SIGINT", "kill", 130),
        ("SIGTERM", "kill", 143),
        ("SIGKILL", "killpg", -9),
        ("SIGKILL", "kill", -9),  # as the timeout of `subprocess.run` does
        ("SIGHUP", "kill", -1),
    ],
)
def test_no_signal_leaves_a_busy_program_running(name, send, code, loops, tmp_path):
    """The program holds a pipe open, so the pipe ends when the program does."""
    os.mkfifo(tmp_path / "alive")
    busy = "import time; pipe = open('alive', 'w'); time.sleep(60)"
    program = shlex.join([sys.executable, "-c", busy])
    stopping = signal.SIGINT, signal.SIGHUP  # which the test's own parent may have ignored
    with (
        subprocess.Popen(
            [*COMMAND, "verify", f"--program={program}", *loops],
            cwd=tmp_path,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.PIPE,
            start_new_session=True,
            preexec_fn=lambda: [signal.signal(n, signal.SIG_DFL) for n in stopping],
        ) as process,
        (tmp_path / "alive").open() as alive,
    ):
        time.sleep(0.2)
        for _ in range(2):  # as `timeout` does
            getattr(os, send)(process.pid, getattr(signal, name))
        assert select.select([alive], [], [], 20)[0]
        assert process.communicate()[1].count(b"interrupted") == (name == "SIGINT")
        assert process.returncode == code


def test_the_answer_is_printed_before_the_reach_is_worked_out(monkeypatch, capsys):
    seen = []

    def with_reach(verdict, *_):
        seen.append(capsys.readouterr().out)
        return verdict

    monkeypatch.setattr("spec.questions.extent.with_reach", with_reach)
    assert main(["check", "--degree=3", "--cells=2", "--shift=400"]) == 1
    assert seen[0].startswith("not monotone: ")
    assert "not monotone" not in capsys.readouterr().out


@pytest.mark.deep
@posix
def test_a_reader_that_takes_only_the_answer_leaves_the_exit_code():
    line = [*COMMAND, "check", "--degree=3", "--cells=20", "--dt=1e-7"]
    with subprocess.Popen(line, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        assert process.stdout.readline().startswith(b"not monotone")
        process.stdout.close()
        assert (process.stderr.read(), process.wait()) == (b"", 1)
