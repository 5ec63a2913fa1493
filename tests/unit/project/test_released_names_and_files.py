"""What releases 0.1 and 0.2 offered, and the files that they wrote, still work."""

import gzip
import inspect
import json
from fractions import Fraction
from importlib import import_module
from importlib.util import find_spec
from operator import attrgetter
from pathlib import Path

import numpy as np
import pytest

import spec
from spec import _moved
from spec.cli.main import main
from spec.plugin import claims, reports

STORED = Path(__file__).with_name("released")


def departures(line):
    """For a module and its `name(arguments)`: the names that no longer take those arguments."""
    module, *signatures = line.split()
    for name, _, listed in (signature[:-1].partition("(") for signature in signatures):
        found = attrgetter(name)(import_module(module))
        old = listed.split(",") if listed else []
        if old or inspect.isfunction(found):
            now = [p for p in inspect.signature(found).parameters.values() if p.name != "self"]
            new = [p for p in now[len(old) :] if p.default is p.empty and "*" not in str(p)]
            if new or [p.name for p in now[: len(old)]] != old:
                yield name


@pytest.mark.parametrize("release", ["0.1", "0.2"])
def test_every_function_and_class_takes_its_old_arguments(release):
    lines = (STORED / f"names-{release}.txt").read_text().splitlines()
    lines = [line for line in lines if find_spec("matplotlib") or "figures" not in line.split()[0]]
    assert lines
    assert [name for line in lines for name in departures(line)] == []
    assert [*departures("spec solve(degree,mesh) assemble(mesh)")] == ["solve", "assemble"]


@pytest.mark.parametrize("path", _moved.MOVED)
def test_an_old_path_imports(path):
    package, name = path.split(".")
    assert import_module(f"spec.{path}") is getattr(getattr(spec, package), name)


def test_old_paths_have_their_old_names():
    from spec.proof import classification, inverse, problem, slabs, theorems

    assert inverse.certify is spec.certify
    assert all(classification.classify(2, 2, True))  # noqa: FBT003  # as old callers did
    assert theorems.proved("2d-q2").statement == theorems.STATEMENTS["2d-q2"]
    assert "2d-q3-graded" not in theorems.STATEMENTS  # its barriers are trees
    assert slabs.are_monotone(problem.Problem.unit_cells(3, [20]))


def test_a_program_that_asks_about_meshes_in_the_old_types():
    from spec.proof.meshes import coverage
    from spec.proof.meshes.bracket import Corner
    from spec.proof.meshes.problem import Problem
    from spec.proof.meshes.scheme import Scheme
    from spec.questions.direct import Question
    from spec.search import store

    assert Problem.unit_cells(6, [1, 1]).verify().monotone is False
    assert Problem.unit_cells(7, [1, 1]).verify().monotone is True
    assert Problem.unit_cells(7, [1, 1]).verify_with_boundary_rows().monotone is False
    assert Corner(Problem.unit_cells(9, [2, 2]), [True, True]).negative_entry().value < 0
    arguments = spec.Mesh.uniform(3), 3, Fraction(1), "dirichlet"
    assert coverage.by_theorem(Scheme(*arguments), store.load).theorem == "2d-q3-shift"
    assert "verified directly" in Question(*arguments).answer().reason
    assert Scheme(*arguments).system()[0].values.shape == (64, 64)


@pytest.mark.parametrize(("corner", "monotone"), [(0.25, True), (0.75, False)])
def test_a_program_that_asks_about_matrices_in_the_old_types(corner, monotone):
    from spec.proof.matrix import entries, inverse
    from spec.proof.matrix.bounded import Bounded, combination
    from spec.proof.matrix.certificates import Checker
    from spec.questions.routes import System
    from spec.search.large import Search

    read = entries.of_matrix(np.array([[2, -1, corner], [-1, 2, -1], [0, -1, 2]]))
    doubled = combination((Fraction(2), Bounded.of(read, 3)))
    assert doubled.values.real[0, 2] == 2 * corner
    verdicts = inverse.decide(read), System(doubled).decide(), Search(Checker(doubled)).run()
    assert [verdict.monotone for verdict in verdicts] == [monotone] * 3


def test_a_program_that_searches_for_a_step_with_its_own_question():
    from spec.questions import steps

    def ask(dt):
        return spec.certify([[1, 1 - dt], [0, 1]])

    verdict = steps.advise(ask(0), ask, Fraction(1, 9), implicit=True, scales=(1, 1), size=2)
    assert verdict.safe_step == pytest.approx(1, rel=0.01)


def test_a_stored_certificate():
    from spec.proof import barriers, store

    certificate = store.read(STORED / "2d-q2-aspect.json.gz")
    assert barriers.check(certificate) > 0
    assert 3.8 < certificate.statement.aspect < 3.81


@pytest.mark.parametrize("release", ["0.1", "0.2"])
def test_a_stored_register_gives_the_stored_report(release, tmp_path):
    text = gzip.decompress((STORED / f"claims-{release}.toml.gz").read_bytes()).decode()
    (tmp_path / "claims.toml").write_text(text, encoding="utf-8")
    for line in text.splitlines():
        if line.startswith("path = "):
            (file := tmp_path / line.split('"')[1]).parent.mkdir(exist_ok=True)
            file.touch()
    stored = json.loads(gzip.decompress((STORED / f"claims-{release}.json.gz").read_bytes()))
    register = claims.read(tmp_path / "claims.toml")
    for entry in stored["claims"]:
        register[entry["id"]].expected = len(entry["tests"])
        for test, outcome in entry["tests"].items():
            register[entry["id"]].record(test, outcome)
    now = json.loads(reports.as_json(list(register.values()), None))
    assert now["version"] == stored["version"]
    for new, old in zip(now["claims"], stored["claims"], strict=True):
        assert old.items() <= new.items()


def test_a_stored_verdict_has_no_field_that_is_gone(capsys):
    main(["check", "--degree=3", "--cells=2", "--shift=400", "--json"])
    now, old = (
        json.loads(capsys.readouterr().out),
        json.loads((STORED / "verdict.json").read_text()),
    )
    for key in old.keys() - {"reason", "notes", "witness"}:
        assert now[key] == old[key]
    assert now["witness"].keys() >= old["witness"].keys()
    assert now["witness"]["value"] == pytest.approx(old["witness"]["value"])


def test_the_theorems_for_a_uniform_mesh():
    from spec.proof import coverage

    mesh = coverage.as_uniform(spec.Mesh.uniform(1, size=[2, 6]))
    assert mesh == ((1, 1), 2, 3, False)
    assert [*coverage.theorems_for(mesh, 3, "dirichlet")] == ["2d-q3-aspect"]
    assert not coverage.theorems_for(mesh, 3, "neumann")
