"""tox, the workflow and `.ci/run` agree with each other, and with pyproject.toml."""

import re
import tomllib
from pathlib import Path

ROOT = Path(__file__).parents[2]
TOX = (ROOT / "tox.ini").read_text(encoding="utf-8")
WORKFLOW = (ROOT / ".github" / "workflows" / "tox.yml").read_text(encoding="utf-8")
RUN = (ROOT / ".ci" / "run").read_text(encoding="utf-8")
BY_DEFAULT = re.search("env_list = (.*)", TOX)[1].split(", ")


def job(name):
    return re.search(rf"(?m)^  {name}:\n(?:    .*\n)+", WORKFLOW)[0]


def test_the_lowest_environment_has_the_lowest_versions():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    for requirement in project["dependencies"]:
        pin = re.escape(requirement.replace(">=", "=="))
        assert re.search(rf"^    {pin}(\.0)*$", TOX, re.MULTILINE)


def test_the_workflow_runs_every_default_environment_of_tox():
    pythons = [name for name in BY_DEFAULT if name.startswith("py3")]
    listed = re.search(r"python: \[(.*)\]", job("tox"))[1]
    assert pythons
    assert [f"py3{minor}" for minor in re.findall(r'"3\.(\d+)"', listed)] == pythons
    others = [name for name in BY_DEFAULT if name not in pythons]
    assert f"tox -e {','.join(others)}\n" in job("guard")


def test_our_docs_are_checked_by_ci_and_by_a_fork_only_if_it_opts_in():
    assert "house" not in BY_DEFAULT
    assert "if: vars.SPEC_HOUSE_CHECKS" in job("house")
    assert "tox -e house\n" in job("house")
    assert "tox -e house,adapters\n" in RUN


def test_the_workflow_keeps_the_page():
    assert "commands = pytest -q tests/paper --claims-html=paper.html\n" in TOX
    assert re.search(r"(?s)tox -e page\n.*upload-artifact.*path: paper\.html\n", job("page"))


def test_each_python_runs_the_readmes_command():
    assert "commands = pytest -q {posargs}\n" in TOX
    assert "tox --skip-missing-interpreters false -e py311,py312,py313,py314" in RUN
