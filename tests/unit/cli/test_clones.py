"""`verify` does not test an installed copy in the name of a clone that differs from it."""

import shutil
from functools import partial

import pytest

from spec.cli import verify
from spec.cli.main import main

FILES = ["src/spec/__init__.py", "src/spec/a/b.json.gz", "tests/claims.toml", "conftest.py"]


@pytest.fixture
def clone(tmp_path, monkeypatch):
    """A small clone, which is the working directory, and a wheel's copy of it."""
    clone, package = tmp_path / "clone", tmp_path / "site" / "spec"
    for name in FILES:
        (clone / name).parent.mkdir(parents=True, exist_ok=True)
        (clone / name).write_bytes(b"1\n")
    copy = partial(shutil.copytree, copy_function=shutil.copy)  # Wine cannot run the default
    copy(clone / "src" / "spec", package)
    copy(clone, package / "suite", ignore=shutil.ignore_patterns("src"))
    monkeypatch.chdir(clone)
    monkeypatch.setattr(verify, "PACKAGE", package)
    monkeypatch.setattr(verify, "_cache", lambda _: None)
    monkeypatch.setattr(verify, "_call", lambda *_: 0)  # in place of pytest
    return clone


@pytest.mark.parametrize("name", [*FILES, "src/spec/new.py", "tests/test_new.py"])
@pytest.mark.parametrize("folder", [".", "tests"])
def test_a_changed_or_a_new_file_is_named_with_what_to_run(
    name, folder, clone, capsys, monkeypatch
):
    monkeypatch.chdir(clone / folder)
    assert main(["verify"]) == 0
    (clone / name).write_text("2\n")
    assert main(["verify"]) == 2
    error = capsys.readouterr().err
    assert f"differs from it in {name}." in error
    assert "pip install -e ." in error


def test_a_file_that_the_clone_lacks_is_a_difference(clone):
    (clone / FILES[1]).unlink()
    assert main(["verify"]) == 2


def test_bytecode_notes_and_the_ends_of_lines_are_no_difference(clone):
    (clone / "src" / "spec" / "a.pyc").touch()
    (clone / "tests" / "notes.md").touch()
    (clone / "conftest.py").write_bytes(b"1\r\n")
    assert main(["verify"]) == 0


def test_a_changed_clone_may_test_itself_and_does_not_matter_elsewhere(clone, monkeypatch):
    (clone / FILES[0]).write_text("2\n")
    monkeypatch.chdir(clone.parent)
    assert main(["verify"]) == 0
    monkeypatch.chdir(clone)
    monkeypatch.setattr(verify, "PACKAGE", clone / "src" / "spec")
    assert main(["verify"]) == 0
