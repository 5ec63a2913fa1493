"""The steps that the docs give an author work in a copy of the project, as they are written."""

import os
import re
import shlex
import subprocess
import sys

import pytest

from .test_docs import copy_the_project, page

PAGES = "".join(map(page, ["how-to/own-scheme.md", "contributing.md", "how-to/referee.md"]))
BLOCKS = re.findall(r"(?s)```(\w+)\n(.*?)```", PAGES)


def block(language, part):
    [text] = [text for kind, text in BLOCKS if kind == language and part in text]
    return text


@pytest.fixture
def run(tmp_path):
    copy_the_project(tmp_path)
    installed = os.environ | {"PYTHONPATH": str(tmp_path / "src"), "PYTHONUTF8": "1"}

    def run(line):
        first, *rest = shlex.split(line)
        command = (
            [sys.executable, *rest] if first == "python" else [sys.executable, "-m", first, *rest]
        )
        return subprocess.check_output(command, cwd=tmp_path, env=installed, encoding="utf-8")

    return run


def test_from_the_stencils_to_the_reports(run, tmp_path):
    test = tmp_path / "tests" / "beyond" / "test_my_scheme.py"
    test.write_text(block("python", "def test_"), encoding="utf-8")
    with (tmp_path / "tests" / "claims.toml").open("a", encoding="utf-8") as register:
        register.write(block("toml", "my-scheme"))
    output = run(block("sh", "test_my_scheme"))
    assert block("text", "my-scheme") in output
    for report in output, (tmp_path / "mine.html").read_text(encoding="utf-8"):
        assert "[49/18]" in report


def test_a_new_range(run, tmp_path):
    theorems = tmp_path / "src" / "spec" / "proof" / "meshes" / "theorems.py"
    start = "\nSTATEMENTS = {\n"
    text = theorems.read_text(encoding="utf-8").replace(start, start + block("python", "_past"))
    theorems.write_text(text, encoding="utf-8")
    assert "barriers found and checked" in run(block("sh", "certificates"))
    assert "by theorem 2d-q4-shift" in run(block("sh", "spec check"))


def test_the_main_theorem_from_one_file(run):
    save, check = block("sh", "q3.proof").splitlines()
    assert "is of order 5" in " ".join(run(save).split())
    assert "Shown: on every grid with 1 or more cells" in run(check)
