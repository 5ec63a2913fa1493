"""What release 0.1 offered, and the files that it wrote, still work."""

import gzip
import inspect
import json
from importlib import import_module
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
