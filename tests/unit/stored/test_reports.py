"""Stored registers open, and today's reports have all that the stored ones had."""

import json
import tomllib
from math import nextafter

import pytest

from spec.cli.main import main
from spec.plugin import claims, reports

from .samples import FOLDER, unpacked


def opened(release, folder):
    """The claims of this release's register, beside an empty file for each that it names."""
    text = unpacked(f"register-{release}.toml").decode()
    (folder / "claims.toml").write_text(text, encoding="utf-8")
    for entry in tomllib.loads(text)["files"]:
        (folder / entry["path"]).parent.mkdir(exist_ok=True)
        (folder / entry["path"]).touch()
    return claims.read(folder / "claims.toml")


def test_a_register_with_checkers_and_premises(tmp_path):
    register = opened("0.8", tmp_path)
    assert len(register) == 253
    main_theorem = register["main-theorem-2d"]
    assert "product-theorem" in [claim.id for claim in main_theorem.rests_on]
    assert "unit/proof/exact/*" in main_theorem.guards


def test_the_first_register_gives_the_stored_report(tmp_path):
    register = opened("0.1", tmp_path)
    stored = json.loads(unpacked("claims-1.json"))
    for entry in stored["claims"]:
        register[entry["id"]].expected = len(entry["tests"])
        for test, outcome in entry["tests"].items():
            register[entry["id"]].record(test, outcome)
    now = json.loads(reports.as_json(list(register.values()), None))
    assert now["version"] == stored["version"]
    for new, old in zip(now["claims"], stored["claims"], strict=True):
        assert old.items() <= new.items()


def test_a_verdict_in_json_has_no_field_that_is_gone(capsys):
    main(["check", "--degree=3", "--cells=2", "--shift=400", "--no-boundary-data", "--json"])
    now = json.loads(capsys.readouterr().out)
    old = json.loads((FOLDER / "check-1.json").read_bytes())
    for key in old.keys() - {"notes", "witness", "safe_step"}:
        assert now[key] == old[key]
    assert now["safe_step"] == nextafter(old["safe_step"], 1)  # that was rounded to the unsafe side
    assert now["witness"].keys() >= old["witness"].keys()
    assert now["witness"]["value"] == pytest.approx(old["witness"]["value"])
