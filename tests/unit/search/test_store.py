"""Certificates on disk."""

import gzip
import shutil

import pytest

from spec.cli.main import main
from spec.proof import ProofError
from spec.proof.meshes import barriers, theorems
from spec.questions import shipped
from spec.search import store

VERSION_1 = (
    '{"version":1,"statement":{"degree":2,"dim":1,"least_cells":3,"boundary_rows":true,'
    '"shift":"0","aspect":"1","element":"Q","window":3,"small_cubes":false},'
    '"pieces":[{"aspect":"1","barriers":[{"class":[[3,1]],"values":[1,0,0,0,0]},'
    '{"class":[[3,2]],"values":[1,3,1,0,0]},{"class":[[3,3]],"values":[0,0,1,0,0]}]}]}'
)


def packed(old="", new=""):
    return gzip.compress(VERSION_1.replace(old, new).encode())


def test_version_1_still_opens(tmp_path):
    (path := tmp_path / "c.json.gz").write_bytes(packed())
    certificate = store.read(path)
    assert certificate.statement == barriers.Statement(2, 1, boundary_rows=True)
    assert barriers.check(certificate) == 3


@pytest.mark.parametrize("name", ["2d-q2-aspect", "2d-q2-graded", "2d-q2-contrast-shift"])
def test_a_round_trip(tmp_path, name):
    certificate = shipped.proved(name)
    store.write(certificate, path := tmp_path / "c.json.gz")
    assert store.read(path) == certificate


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (None, "is missing"),
        (b"", "is damaged"),
        (b"text", "is damaged"),
        (packed()[:-20], "is damaged"),
        (packed()[:40] + b"\xff" * 9 + packed()[49:], "is damaged"),
        (gzip.compress(b"[]"), "is damaged"),
        (packed('"pieces"', '"other"'), "is damaged"),
        (packed('"shift":"0"', '"shift":"1/0"'), "is damaged"),
        (packed('"version":1', '"version":3'), "format version 3"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_damaged_file(tmp_path, content, cause):
    path = tmp_path / "c.json.gz"
    if content is not None:
        path.write_bytes(content)
    with pytest.raises(ProofError, match=rf"c\.json\.gz.* {cause}"):
        store.read(path)


def test_a_sound_certificate_under_the_wrong_name(tmp_path, monkeypatch):
    shutil.copy(store.path("2d-q2"), tmp_path / "2d-q3.json.gz")
    monkeypatch.setattr(store, "DIRECTORY", tmp_path)
    with pytest.raises(ProofError, match="proves nothing: it is for Statement"):
        theorems.proved.__wrapped__("2d-q3", store.load)


def test_an_unsound_certificate_under_the_right_name(tmp_path, monkeypatch):
    hollow = barriers.BoxCertificate(theorems.STATEMENTS["2d-q3"], [])
    monkeypatch.setattr(store, "DIRECTORY", tmp_path)
    store.write(hollow, store.path("2d-q3"))
    with pytest.raises(ProofError, match="proves nothing: the pieces"):
        theorems.proved.__wrapped__("2d-q3", store.load)


def test_the_command_regenerates_a_certificate(tmp_path, capsys):
    assert main(["certificates", "2d-q2", "--into", str(tmp_path)]) == 0
    assert "[1/1] 2d-q2: 6 barriers" in capsys.readouterr().out
    assert barriers.check(store.read(tmp_path / "2d-q2.json.gz")) == 6
    assert main(["certificates", "2d-q9"]) == 2


def test_the_shipped_files_are_those_of_the_statements_and_are_small():
    files = set(store.DIRECTORY.glob("[!.]*.json.gz"))
    assert files == set(map(store.path, theorems.STATEMENTS))
    assert sum(file.stat().st_size for file in files) < 10**6
