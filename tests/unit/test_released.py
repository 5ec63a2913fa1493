"""What release 0.1 offered, and the files that it wrote, still work."""

import gzip
import inspect
import json
from importlib import import_module
from importlib.util import find_spec
from operator import attrgetter
from pathlib import Path

import pytest

import spec
from spec import _moved
from spec.cli.main import main
from spec.plugin import claims, reports

STORED = Path(__file__).with_name("released")
SIGNATURES = {
    "Mesh": "breaks",
    "Verdict": "monotone reason m_matrix witness singular theorem safe_step notes",
    "assemble": "mesh degree a c",
    "certify": "matrix",
    "monotonicity": "mesh degree shift boundary",
    "solve": "mesh degree f g a c shift",
}


@pytest.mark.parametrize("name", SIGNATURES)
def test_arguments_keep_their_places_and_new_ones_are_optional(name):
    old, now = SIGNATURES[name].split(), inspect.signature(getattr(spec, name)).parameters
    assert list(now)[: len(old)] == old
    assert all(now[new].default is not inspect.Parameter.empty for new in list(now)[len(old) :])


def departures(line):
    """For a module and its `name(arguments)`: the names that no longer take those arguments."""
    module, *signatures = line.split()
    for name, _, old in (signature[:-1].partition("(") for signature in signatures):
        found, old = attrgetter(name)(import_module(module)), old.split(",") if old else []
        if old or inspect.isfunction(found):
            now = [p for p in inspect.signature(found).parameters.values() if p.name != "self"]
            new = [p for p in now[len(old) :] if p.default is p.empty and "*" not in str(p)]
            if new or [p.name for p in now[: len(old)]] != old:
                yield name


@pytest.mark.deep
def test_every_function_and_class_takes_its_old_arguments():
    lines = (STORED / "names.txt").read_text().splitlines()
    lines = [line for line in lines if find_spec("matplotlib") or "figures" not in line.split()[0]]
    assert lines and [name for line in lines for name in departures(line)] == []
    assert [*departures("spec solve(degree,mesh) assemble(mesh)")] == ["solve", "assemble"]


@pytest.mark.parametrize("path", _moved.MOVED)
def test_an_old_path_imports(path):
    package, name = path.split(".")
    assert import_module(f"spec.{path}") is getattr(getattr(spec, package), name)


def test_old_paths_have_their_old_names():
    from spec.proof import classification, inverse, problem, slabs, theorems

    assert inverse.certify is spec.certify and all(classification.classify(2, 2, True))
    assert theorems.proved("2d-q2").statement == theorems.STATEMENTS["2d-q2"]
    assert "2d-q3-graded" not in theorems.STATEMENTS  # its barriers are trees
    assert slabs.are_monotone(problem.Problem.unit_cells(3, [20]))


def test_a_stored_certificate():
    from spec.proof import barriers, store

    certificate = store.read(STORED / "2d-q2-aspect.json.gz")
    assert barriers.check(certificate) > 0 and 3.8 < certificate.statement.aspect < 3.81


def test_a_stored_register_gives_the_stored_report(tmp_path):
    text = (STORED / "claims.toml").read_text(encoding="utf-8")
    (tmp_path / "claims.toml").write_text(text, encoding="utf-8")
    for line in text.splitlines():
        if line.startswith("path = "):
            (file := tmp_path / line.split('"')[1]).parent.mkdir(exist_ok=True)
            file.touch()
    stored = json.loads(gzip.decompress((STORED / "claims.json.gz").read_bytes()))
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
