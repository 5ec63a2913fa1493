"""What releases 0.1 and 0.2 offered, and the files that they wrote, still work."""

import gzip
import inspect
import json
from importlib import import_module
from importlib.util import find_spec
from math import nextafter
from operator import attrgetter
from pathlib import Path

import pytest

import spec
from spec import _moved
from spec._old_names import OLD_NAMES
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
    from spec.proof import classification, inverse, theorems

    assert inverse.certify is spec.certify
    assert all(classification.classify(2, 2, True))  # noqa: FBT003  # as old callers did
    assert theorems.proved("2d-q2").statement == theorems.STATEMENTS["2d-q2"]
    assert "2d-q3-graded" not in theorems.STATEMENTS  # its barriers are trees


@pytest.mark.parametrize("path", OLD_NAMES)
def test_a_star_import_gives_the_old_names_and_the_modules_own(path):
    exec(f"from spec.{path} import *", starred := {})
    own = {name for name in vars(import_module(f"spec.{path}")) if name[0] != "_"}
    assert starred.keys() - {"__builtins__"} == own | set(OLD_NAMES[path].split())


def test_an_old_module_has_no_name_that_it_never_had():
    with pytest.raises(ImportError):
        from spec.formats.text import Problem  # noqa: F401
    assert not hasattr(import_module("spec.proof.barriers"), "greatest")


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
    main(["check", "--degree=3", "--cells=2", "--shift=400", "--no-boundary-data", "--json"])
    now, old = (
        json.loads(capsys.readouterr().out),
        json.loads((STORED / "verdict.json").read_text()),
    )
    for key in old.keys() - {"reason", "notes", "witness", "safe_step"}:
        assert now[key] == old[key]
    assert now["safe_step"] == nextafter(old["safe_step"], 1)  # that was rounded to the unsafe side
    assert now["witness"].keys() >= old["witness"].keys()
    assert now["witness"]["value"] == pytest.approx(old["witness"]["value"])
