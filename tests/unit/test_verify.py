"""`python -m spec verify --implementation`, run as a user would, from a project of their own."""

import json
import re
import shlex
import shutil
import subprocess
import sys

import pytest

from . import implementations

pytestmark = pytest.mark.deep


@pytest.fixture
def verify(tmp_path):
    """The project has a hostile pytest set-up, and a `tests` package of its own."""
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
    assert code == 0 and f"implementation: theirs:{name}" in output, output
    assert "Main theorem" not in output and "skipped" not in output


@pytest.mark.parametrize("name", [*implementations.WRONG, "short_indices"])
def test_a_wrong_one_fails_once(verify, name):
    _, message = implementations.WRONG.get(name, (None, "stiffness: "))
    code, output = verify(f"--implementation=theirs.py:{name}")
    assert code == 1 and "1 failed" in output and re.search(message, output), output
    assert "Traceback" not in output and len(output.splitlines()) < 50


def test_the_line_that_reproduces_a_failure(verify):
    _, output = verify("--implementation=theirs:one_entry_off_by_1e_8")
    line = re.search("reproduce: python -m spec verify (.*)", output)
    code, again = verify(*shlex.split(line[1]))
    assert code == 1 and "1 failed in" in again and line[0] in again
    assert verify("--implementation=theirs:correct", shlex.split(line[1])[1])[0] == 0


def test_partial_support(verify, tmp_path):
    name = "--implementation=theirs:only_2d_q3_on_squares"
    code, output = verify(name, "--claims-json", "claims.json")
    claims = json.loads((tmp_path / "claims.json").read_text())["claims"]
    status = {claim["id"]: claim["status"] for claim in claims}
    assert code == 0 and "Not run:" in output
    assert {status[f"gate-{key}"] for key in ("2d-q3", "table-q3", "large")} == {"reproduced"}
    assert {status[f"gate-{key}"] for key in ("3d-q3", "table-q2", "non-uniform")} == {"not run"}
    assert verify(name, "--gate-strict")[0] == 1
    assert verify(name, "--gate-strict", "--gate-only=2d,q3,one-cell,large")[0] == 0


def test_a_run_that_checks_nothing_fails(verify):
    code, output = verify("--implementation=theirs:nothing")
    assert code == 1 and "the gate checked nothing" in output


def test_an_import_error_is_one_line(verify):
    code, output = verify("--implementation=absent:build")
    assert code == pytest.ExitCode.USAGE_ERROR and len(output.strip().splitlines()) == 1


def test_the_users_directory_is_left_as_it_was(verify, tmp_path):
    before = set(tmp_path.iterdir())
    assert verify("-k", "test_5 or benchmarks")[0] == 0
    assert set(tmp_path.iterdir()) == before
