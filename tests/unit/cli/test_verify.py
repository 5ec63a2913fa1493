"""`python -m spec verify --implementation`, run as a user would, from a project of their own."""

import json
import os
import re
import shutil
import subprocess
import sys
import sysconfig
from pathlib import Path

import pytest

import spec
from spec.conformance.processes import split

from ..conformance import implementations

pytestmark = pytest.mark.deep


@pytest.fixture
def verify(tmp_path, tmp_path_factory, monkeypatch):
    """The project has a hostile pytest set-up, and a `tests` package of its own."""
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path_factory.mktemp("cache")))
    shutil.copy(implementations.__file__, tmp_path / "theirs.py")
    (tmp_path / "pytest.ini").write_text("[pytest]\naddopts = --no-such-option\n")
    (tmp_path / "conftest.py").write_text("raise SystemExit('their conftest')")
    (tmp_path / "tests").mkdir()
    (tmp_path / "tests" / "__init__.py").write_text("raise SystemExit('their tests')")

    def run(*options):
        command = [sys.executable, "-m", "spec", "verify", *options]
        result = subprocess.run(
            command, cwd=tmp_path, capture_output=True, text=True, errors="replace"
        )
        return result.returncode, result.stdout + result.stderr

    return run


@pytest.mark.parametrize("name", implementations.RIGHT)
def test_a_right_implementation(verify, name, monkeypatch):
    monkeypatch.setenv("PYTEST_ADDOPTS", "--no-such-option")
    code, output = verify("--implementation", f"theirs:{name}", "--gate-strict")
    assert code == 0, output
    assert f"implementation: theirs:{name}" in output, output
    assert "Main theorem" not in output
    assert "skipped" not in output


@pytest.mark.parametrize("name", [*implementations.WRONG, "short_indices"])
def test_a_wrong_one_fails_once(verify, name):
    _, message = implementations.WRONG.get(name, (None, "stiffness: "))
    code, output = verify(f"--implementation=theirs.py:{name}")
    assert code == 1, output
    assert "1 failed" in output, output
    assert re.search(message, output), output
    assert "Traceback" not in output
    assert len(output.splitlines()) < 50


def test_the_line_that_reproduces_a_failure(verify):
    _, output = verify("--implementation=theirs:one_entry_off_by_1e_8")
    line = re.search("reproduce: python -m spec verify (.*)", output)
    code, again = verify(*split(line[1]))
    assert code == 1
    assert "1 failed in" in again
    assert line[0] in again
    assert verify("--implementation=theirs:correct", split(line[1])[1])[0] == 0


def test_the_installed_script_names_itself_and_imports_nothing_of_the_users(verify, tmp_path):
    script = shutil.which("monotone-spec", path=sysconfig.get_path("scripts"))
    if script is None:
        pytest.skip("the project is not installed")
    (tmp_path / "spec.py").write_text("raise SystemExit('their spec')")

    def run(*words):
        return subprocess.run([script, *words], cwd=tmp_path, capture_output=True, text=True)

    assert run("check", "--degree=3", "--cells=2").returncode == 0
    assert run("check", "--degree=9", "--cells=2").returncode == 1
    assert run("check", "--help").stdout.startswith("usage: monotone-spec check")
    failed = run("verify", "--implementation=theirs:sign")
    assert "reproduce: monotone-spec verify --implementation=theirs:sign" in failed.stdout


def test_lf_remembers_the_last_failure(verify):
    assert verify("--implementation=theirs:sign")[0] == 1
    code, output = verify("--implementation=theirs:correct", "--lf")
    assert code == 0
    assert re.search(r"= 1 passed", output), output


@pytest.mark.parametrize("option", [["-p", "no:cacheprovider"], ["-pno:cacheprovider"], []])
def test_warnings_as_errors_with_and_without_a_cache(verify, option):
    code, output = verify(*option, "-W", "error", "-k", "test_3_4")
    assert code == 0, output


def test_partial_support(verify, tmp_path):
    name = "--implementation=theirs:only_2d_q3_on_squares"
    code, output = verify(name, "--claims-json", "claims.json")
    claims = json.loads((tmp_path / "claims.json").read_text())["claims"]
    status = {claim["id"]: claim["status"] for claim in claims}
    assert code == 0
    assert "Not run:" in output
    assert {status[f"gate-{key}"] for key in ("2d-q3", "table-q3", "large")} == {"reproduced"}
    assert {status[f"gate-{key}"] for key in ("3d-q3", "table-q2", "non-uniform")} == {"not run"}
    assert verify(name, "--gate-strict")[0] == 1
    assert verify(name, "--gate-strict", "--gate-only=2d,q3,one-cell,large")[0] == 0


def test_a_run_that_checks_nothing_fails(verify):
    code, output = verify("--implementation=theirs:nothing")
    assert code == 1
    assert "the gate checked nothing" in output


def test_an_import_error_is_one_line(verify):
    code, output = verify("--implementation=absent:build")
    assert code == pytest.ExitCode.USAGE_ERROR
    assert len(output.strip().splitlines()) == 1


def test_the_users_directory_is_left_as_it_was(verify, tmp_path):
    before = set(tmp_path.iterdir())
    assert verify("-k", "test_5 or benchmarks")[0] == 0
    assert set(tmp_path.iterdir()) == before


Q3 = "tests/paper/test_3_4_q3.py"


@pytest.mark.parametrize(
    ("words", "selected"),
    [
        (["tests/paper"], "tests/paper/"),
        (["-v", "./tests/paper/", "-q"], "tests/paper/"),
        ([f"{Q3}::test_q3_converges_at_fifth_order"], f"{Q3}::test_q3_converges"),
        ([Q3, "tests/beyond"], (Q3, "tests/beyond/")),
        (["--deselect", Q3, "tests/beyond"], "tests/beyond/"),
    ],
    ids=str,
)
def test_a_path_of_the_suite_selects_those_tests(verify, words, selected, tmp_path):
    (tmp_path / "tests" / "paper").mkdir()
    (tmp_path / "tests" / "paper" / "conftest.py").write_text("raise SystemExit('their paper')")
    code, output = verify("--collect-only", "-q", *words)
    tests = [line for line in output.splitlines() if "::" in line]
    assert code == 0, output
    assert tests
    assert all(test.startswith(selected) for test in tests)


def test_a_path_of_the_suite_selects_those_tests_inside_a_clone_too(pytestconfig):
    command = [sys.executable, "-m", "spec", "verify", "--collect-only", "-q", Q3]
    output = subprocess.check_output(command, cwd=pytestconfig.rootpath, text=True)
    assert {line.partition("::")[0] for line in output.splitlines() if "::" in line} == {Q3}


def test_a_path_that_the_suite_lacks_is_named(verify):
    code, output = verify("tests/papers")
    assert code == pytest.ExitCode.USAGE_ERROR
    assert "not found: tests/papers" in output


def test_help_is_ours_and_short(verify):
    code, output = verify("--help")
    assert code == 0
    assert len(output.splitlines()) < 40
    assert all(option in output for option in ("--program=", "--gate-case", "--claims-json"))


def test_in_a_fork_the_line_runs_the_forks_code_with_the_same_options(tmp_path, pytestconfig):
    shutil.copytree(Path(spec.__file__).parent, tmp_path / "src" / "spec")
    shutil.copytree(pytestconfig.rootpath / "tests", tmp_path / "tests")
    for name in ("conftest.py", "tox.ini"):
        shutil.copy(pytestconfig.rootpath / name, tmp_path)
    source = tmp_path / "src" / "spec" / "fast" / "bands.py"
    source.write_bytes(source.read_bytes().replace(b"2 / axis.widths", b"3 / axis.widths"))

    def run(words):
        clean = {k: v for k, v in os.environ.items() if k != "SPEC_VERIFY"}
        result = subprocess.run(
            [sys.executable, *words], cwd=tmp_path, env=clean, capture_output=True
        )
        assert result.returncode == 1
        return re.search(r"reproduce: python (.*)", result.stdout.decode(errors="replace"))[1]

    line = run(["-m", "pytest", "tests/conformance", "--gate-only=2d", "--hypothesis-seed=7"])
    assert "--gate-only=2d" in line
    assert "--hypothesis-seed=7" in line
    assert run(split(line)) == line
