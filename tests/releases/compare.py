"""What an earlier release offered, answered or read rightly comes out the same today.

`tox -e releases` runs this. Each release is taken from the git history.
"""

import ast
import inspect
import json
import os
import re
import subprocess
import sys
from functools import cache
from importlib import import_module
from pathlib import Path

import numpy as np
import pytest
import scipy.io
from hypothesis import Phase, given, settings

import spec
from spec import _moved
from spec._old_names import OLD_NAMES

from ..unit.formats import saved_tables
from . import history, questions
from .history import RELEASES, ROOT

FILES = 500  # of each kind

# Every deliberate difference: the releases, a pattern for the description of it, and the reason.
EXCEPTIONS = [
    (
        tuple(RELEASES),
        r"^spec\.((constant|variable)_solver|plugin\.claims\.Table"
        r"|cli\.check_options\.format_words|formats\.triplets\.ONE_TRIANGLE)\b",
        "No page for users names these.",
    ),
    (
        tuple(RELEASES),
        r"lie in one triangle|mass:no-labels or --format mass:labels|nodes beside an empty column",
        "Since 0.9 these files are refused, as each has a second meaning.",
    ),
    (
        ("0.1", "0.2"),
        r"^safe_step was \S+, and is \d",
        "Since 0.3 the step that is offered is the nearest safe one, with four digits.",
    ),
    (
        ("0.1", "0.2", "0.3", "0.4"),
        r"^witness was \S+, and is -.*: monotonicity\(Mesh.uniform\([\d*]+\), 16\)",
        "From degree 16 in 2D, and 7 in 3D, a large mesh's witness is the entry of the theorem.",
    ),
    (
        ("0.2",),
        r"^matrix '.*0\W+1\W+2\W+3\W.*--format no-heading or --format heading",
        "A first row 0, 1, 2, 3 may number the columns, or be a triplet with its label.",
    ),
    (
        ("0.2",),
        r"^matrix '.*--format size-line or --format no-size-line",
        "A first triplet 2, 2, 3 above three more may be the size of a 2 x 2 matrix.",
    ),
    (
        ("0.2",),
        r"^(fixed|mass) '(\\n)?(0,[\d.]+\\n1|1,\d\\n2),.*the table is ambiguous",
        "With no heading, a first column 0, 1, 2, ... may be an index, or nodes, or whole parts.",
    ),
]


@pytest.fixture(scope="module")
def sources(tmp_path_factory):
    """The folder `src` of each release."""
    return {name: history.source(name, tmp_path_factory.mktemp(name)) for name in RELEASES}


def assert_excused(release, differences):
    patterns = [pattern for releases, pattern, _ in EXCEPTIONS if release in releases]
    unexcused = [text for text in differences if not any(re.search(p, text) for p in patterns)]
    if unexcused:
        pytest.fail("\n".join(unexcused), pytrace=False)


# Names.


@cache
def modules(source, *, private=False):
    """Each public module of a release, or the `private` ones too, and its statements."""
    paths = {path.relative_to(source).with_suffix("").parts: path for path in source.rglob("*.py")}
    trees = {".".join(parts).removesuffix(".__init__"): path for parts, path in paths.items()}
    chosen = {module: path for module, path in trees.items() if private or "._" not in module}
    return {module: ast.parse(path.read_bytes()).body for module, path in chosen.items()}


def defined(statements):
    """The public names that these statements define, each with its statement."""
    found = {}
    for node in statements:
        if isinstance(node, ast.FunctionDef | ast.ClassDef):
            found[node.name] = node
        elif isinstance(node, ast.Assign | ast.AnnAssign):
            targets = ast.Tuple(node.targets) if isinstance(node, ast.Assign) else node.target
            found |= {x.id: node for x in ast.walk(targets) if isinstance(x, ast.Name)}
    return {name: node for name, node in found.items() if name == "__init__" or name[0] != "_"}


def takes_old_arguments(function, old):
    """Whether every call that suited the `old` definition suits the `function`."""
    positional = [argument.arg for argument in old.args.args if argument.arg not in ("self", "cls")]
    keywords = [argument.arg for argument in old.args.kwonlyargs]
    required = positional[: len(positional) - len(old.args.defaults)]
    required += [
        k for k, default in zip(keywords, old.args.kw_defaults, strict=True) if not default
    ]
    now = [p for p in inspect.signature(function).parameters.values() if p.name != "self"]
    by_position = [p.name for p in now if p.kind is p.POSITIONAL_OR_KEYWORD]
    needed = {p.name for p in now if p.default is p.empty and "*" not in str(p).partition(":")[0]}
    has_all = by_position[: len(positional)] == positional and {*keywords} <= {p.name for p in now}
    return has_all and needed <= set(required)


def lost(name, now, old):
    """What today's object of this `name` lacks of the `old` statement that defined it."""
    if isinstance(old, ast.FunctionDef) and callable(now) and not takes_old_arguments(now, old):
        yield f"{name} takes other arguments"
    if not isinstance(old, ast.ClassDef):
        return
    fields = {field for base in now.__mro__ for field in inspect.get_annotations(base)}
    for member, node in defined(old.body).items():
        if hasattr(now, member):
            yield from lost(f"{name}.{member}", getattr(now, member), node)
        elif member not in fields:
            yield f"{name}.{member} is gone"


@pytest.mark.parametrize("release", RELEASES)
def test_names(release, sources):
    differences = []
    for path, statements in modules(sources[release]).items():
        if path.startswith("spec.adapters.") and not path.endswith("native"):
            statements = []  # noqa: PLW2901  # they import a peer; `tox -e adapters` runs them
        starred = {}
        if statements:
            exec(f"from {path} import *", starred)
        for name, node in defined(statements).items():
            if name in starred:
                assert starred[name] is getattr(import_module(path), name)
                differences += lost(f"{path}.{name}", starred[name], node)
            else:
                differences.append(f"{path}.{name} is gone from the star import")
    assert len(modules(sources[release])) > 40
    assert_excused(release, differences)


def test_no_module_serves_a_name_that_it_never_had(sources):
    had = {path: set() for path in OLD_NAMES}
    for source in sources.values():
        for path, statements in modules(source, private=True).items():
            imports = [node for node in statements if isinstance(node, ast.ImportFrom)]
            names = {alias.asname or alias.name for node in imports for alias in node.names}
            old = path.removeprefix("spec.")
            had.get(old if old in had else _moved.MOVED.get(old), set()).update(
                names, defined(statements)
            )
    assert {path: set(names.split()) - had[path] for path, names in OLD_NAMES.items()} == {
        path: set() for path in had
    }


def test_a_lost_name_or_argument_is_noticed():
    [old] = ast.parse("class Mesh:\n def gone(self): ...\n def uniform(cls, dim, cells): ...").body
    assert list(lost("M", spec.Mesh, old)) == ["M.gone is gone", "M.uniform takes other arguments"]


# Verdicts and files.


def drawn(strategy):
    found = []

    @settings(max_examples=FILES, phases=[Phase.generate], derandomize=True)
    @given(strategy)
    def collect(case):
        found.append(case)

    collect()
    return found


@pytest.fixture(scope="module")
def files(tmp_path_factory):
    """For each: the arguments of `check`, the file's role, its text, and its right values."""
    folder = tmp_path_factory.mktemp("files")
    cases = []
    for role, strategy in (*saved_tables.BY_ROLE.items(), *saved_tables.INDEXED.items()):
        for case in drawn(strategy):
            (path := folder / f"{role}-{len(cases)}").write_text(case.text, encoding="utf-8")
            identity = folder / f"identity-{case.size}.mtx"
            scipy.io.mmwrite(identity, np.eye(case.size))
            named = {"matrix": identity, "mass": identity, role: path}
            arguments = [named.pop("matrix")]
            if role != "matrix":
                arguments += ["--dt=1", *(f"--{option}={file}" for option, file in named.items())]
            cases.append((list(map(str, arguments)), role, case))
    return cases


def run_on(source, script, asked=None):
    """What a `script` of this folder prints, as JSON, with the `source` first on its path."""
    run = subprocess.run(
        [sys.executable, "-P", Path(__file__).with_name(script)],
        input=json.dumps(asked),
        env=os.environ | {"PYTHONPATH": str(source)},
        stdout=subprocess.PIPE,
        text=True,
        check=True,
    )
    found = json.loads(run.stdout)
    assert Path(found["source"]).is_relative_to(source)
    return found


@pytest.fixture(scope="module")
def results(sources, files):
    """What the probe finds on a release, or on today's source."""
    asked = {"questions": questions.seeded(), "commands": [arguments for arguments, *_ in files]}
    return cache(lambda release: run_on(sources.get(release, ROOT / "src"), "probe.py", asked))


@pytest.mark.parametrize("release", RELEASES)
def test_verdicts(release, results):
    """A field that was None may now have a value."""
    both = zip(results(release)["answers"], results("today")["answers"], strict=True)
    compared = 0
    differences = []
    for question, (old, new) in zip(questions.seeded(), both, strict=True):
        if old is None or old["monotone"] is None:
            continue
        compared += 1
        for field, value in old.items():
            now = new and new[field]
            is_number = isinstance(value, float | list)
            wanted = pytest.approx(value, rel=1e-6, abs=1e-12) if is_number else value
            if value is not None and now != wanted:
                differences.append(f"{field} was {value}, and is {now}: {question}")
    assert compared > 50
    assert_excused(release, differences)


def test_each_larger_question_can_be_asked(results):
    """One that raises on every release would be left out of the comparison in silence."""
    answers = dict(zip(questions.seeded(), results("today")["answers"], strict=True))
    assert [question for question in questions.LARGER if answers[question] is None] == []


@pytest.mark.parametrize("release", list(RELEASES)[1:])  # the first read no table
def test_files(release, results, files):
    both = zip(results(release)["readings"], results("today")["readings"], strict=True)
    compared = 0
    differences = []
    for (_, role, case), (old, new) in zip(files, both, strict=True):
        if old.get(role) == case.values:
            compared += 1
            if new.get(role) != case.values:
                differences.append(f"{role} {case.text!r}: {new.get('error') or new[role]}")
    assert compared > FILES
    assert_excused(release, differences)


# Memory.

MOST_HELD = 200e6  # bytes, that unread verdicts may hold on top of what they held in any release


def test_the_memory_that_kept_verdicts_hold(sources):
    later = list(RELEASES)[1:]  # the first decided no matrix of that size
    held = {release: run_on(sources[release], "kept.py")["bytes"] for release in later}
    assert max(held.values()) > 1.5 * MOST_HELD  # so the list is long enough to show a leak
    assert run_on(ROOT / "src", "kept.py")["bytes"] < min(held.values()) + MOST_HELD


def test_a_large_no_at_a_high_degree_is_used_whole_with_no_search(sources):
    """The comparison is with 0.5, since 0.6 searched here for minutes, in gigabytes."""
    old, new = (run_on(source, "whole.py") for source in (sources["0.5"], ROOT / "src"))
    for field in ("monotone", "method", "reach", "counterexample"):
        assert new["printed"][field] == old["printed"][field]
    assert new["printed"]["witness"]["value"] == pytest.approx(old["printed"]["witness"]["value"])
    assert new["copies_are_equal"]
    assert new["peak"] < 1.5 * old["peak"]
