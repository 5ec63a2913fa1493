"""The command line of `python -m tests.faults`."""

import pytest

from ...faults.__main__ import FOLDER, chosen_files


@pytest.mark.parametrize(
    ("word", "code", "text"),
    [("--help", 0, "such as exact"), ("exakt", 2, "no folder or module exakt")],
)
def test_help_and_an_unknown_place_plant_nothing(word, code, text, monkeypatch, capsys):
    monkeypatch.setattr("sys.argv", ["faults", word])
    with pytest.raises(SystemExit) as raised:
        chosen_files()
    assert raised.value.code == code
    assert text in " ".join("".join(capsys.readouterr()).split())


def test_a_place_is_a_folder_or_a_module(monkeypatch):
    monkeypatch.setattr("sys.argv", ["faults", "meshes/cells", "exact"])
    assert chosen_files() == [FOLDER / "meshes" / "cells.py", *sorted(FOLDER.glob("exact/**/*.py"))]
