"""A saved proof is checked anew, and is read whole or refused."""

import gzip
import os
from functools import reduce
from operator import getitem

import pytest

from spec import stencils
from spec.cli.main import main
from spec.search.schemes import combinations, correctors
from spec.stencils import ProofError, parsing, proof_files

from ...beyond.differences import D2, scheme
from .documents import ANSWERS, answer, document, written


@pytest.mark.parametrize("name", ANSWERS)
def test_a_proof_comes_back_with_no_search_and_gives_the_same_bytes(name, tmp_path, monkeypatch):
    first, second = tmp_path / "first.proof", tmp_path / "second.proof"
    saved = answer(name)
    saved.save(first)
    monkeypatch.delattr(combinations, "CombinationSearch")
    monkeypatch.delattr(correctors, "find")
    again = stencils.recheck(str(first))
    for field in ("monotone", "least_cells", "order", "statement"):
        assert getattr(again, field) == getattr(saved, field)
    again.save(second)
    assert first.read_bytes() == second.read_bytes()
    assert first.read_bytes()[4:8] == bytes(4)  # where gzip would put the time
    assert sorted(tmp_path.iterdir()) == [first, second]


def test_only_a_yes_is_saved(tmp_path):
    undecided = stencils.decide(scheme(stencils.picture("1 [2] 1"), dim=1), 10**6)
    for found, word in (stencils.decide(-scheme(D2, dim=1), 1), 'a "no"'), (undecided, "undecided"):
        with pytest.raises(ValueError, match=f'only a "yes" has a proof to save.* {word}'):
            found.save(tmp_path / "a.proof")
    assert list(tmp_path.iterdir()) == []


def test_a_save_that_fails_leaves_the_old_file_whole(tmp_path, monkeypatch):
    (path := tmp_path / "a.proof").write_text("old")

    def full_disk(_):
        raise OSError(28, "No space left on device")

    with monkeypatch.context() as patch, pytest.raises(OSError, match=r"No space .*a\.proof"):
        patch.setattr(os, "fsync", full_disk)
        answer("layers").save(path)
    with monkeypatch.context() as patch, pytest.raises(ValueError, match="the limit is 99"):
        patch.setattr(proof_files, "MOST_BYTES", 99)
        answer("layers").save(path)
    with pytest.raises(FileNotFoundError, match="absent"):
        answer("layers").save(tmp_path / "absent" / "a.proof")
    assert (list(tmp_path.iterdir()), path.read_text()) == ([path], "old")


@pytest.mark.parametrize(
    ("damage", "cause"),
    [
        (lambda data: data[:-5], "damaged or cut short"),
        (lambda data: data[:40] + bytes([data[40] ^ 1]) + data[41:], "damaged or cut short"),
        (lambda data: data + b"more", "damaged or cut short"),
        (lambda data: gzip.decompress(data)[:-1], "damaged or cut short"),
        (lambda _: b"", "damaged or cut short"),
        (lambda _: b"\xff\xfe", "damaged or cut short"),
        (lambda _: b"[" * 10**5, "damaged or cut short"),
        (lambda _: b"[]", "no saved proof"),
        (lambda _: b'{"version": 2, "statement": {}}', "no saved proof"),
        (lambda data: b'{"period":1,' + gzip.decompress(data)[1:], "'period' stands twice"),
        (lambda _: b" " * (10**6 + 1), "past the limit of 1,000,000 bytes"),
        (lambda _: gzip.compress(b" " * (10**6 + 1)), "past the limit of 1,000,000 bytes"),
    ],
)
def test_a_damaged_file_is_refused(damage, cause, tmp_path, monkeypatch):
    monkeypatch.setattr(proof_files, "MOST_BYTES", 10**6)
    answer("layers").save(path := tmp_path / "a.proof")
    path.write_bytes(damage(path.read_bytes()))
    with pytest.raises(ProofError, match=rf"a\.proof proves nothing: .*{cause}"):
        stencils.recheck(path)


ENTRY = ("fixed", "table", 0, 1, 0)  # the first of the first stencil


@pytest.mark.parametrize(
    ("name", "where", "value", "cause"),
    [
        ("layers", ("version",), 3, "format version 3, and this release reads up to 2"),
        ("layers", ("version",), 2, "the key 'rhs' is missing"),
        ("layers", ("version",), True, "version must be a whole number"),
        ("layers", ("statement",), "All is monotone", "the key 'statement' is unknown"),
        ("layers", ("fixed",), {"name": "A"}, "the key 'table' is missing"),
        ("layers", ("fixed",), [], "should have the keys name table"),
        ("layers", ("fixed", "name"), 'A" is true.\n', "a name must be a short line"),
        ("layers", ("fixed", "table"), [[["0"], []], [["start+1"], []]], "none at its end"),
        ("layers", ("fixed", "table", 0, 0), ["start+2000"], "past the limit of 1,000"),
        ("layers", ("fixed", "table", 0, 0), ["end-1"], "stands twice"),
        ("layers", ("fixed", "table", 0, 0), [0], "is no position"),
        ("layers", (*ENTRY, 0), [-(10**5)], "too large to try"),
        ("layers", (*ENTRY, 0), [0, 0], "an index must be a list of 1"),
        ("layers", (*ENTRY, 1), ["0", "0"], "a stencil lists a zero"),
        *(
            ("layers", (*ENTRY, 1, 0), text, "is no exact number")
            for text in [0.5, 1, "0.5", "1/0", "1e9", "9**9**9", "exit()", "1\n", "1" * 4001]
        ),
        ("layers", ("period",), 10**9, "the limit is 20,000"),
        ("layers", ("faces",), [["free", "free"]] * 4, "4 axes, and not 1 to 3"),
        ("layers", ("faces", 0, 0), "neumann", "faces must be"),
        ("layers", ("faces", 0, 0), "periodic", "periodic at both faces or at neither"),
        ("layers", ("z_radius",), 9, "past the limit of 8"),
        ("layers", ("l_radius",), 10**9, "too large to try"),
        ("layers", ("classes", 0, 1), [99], "each of the pairs, and no other"),
        ("layers", ("classes", 0, 1), [-1], "a whole number from 0 on"),
        ("layers", ("accuracy", "order"), 5, "exactness fails"),
        ("layers", ("accuracy", "order"), 10**9, "past the limit of 21"),
        ("a load", ("accuracy", "load", "table", 0, 1, 0, 0), [-(10**5)], "too large to try"),
        ("roots", ("accuracy", "correctors"), [], "exactness fails"),
        ("roots", ("accuracy", "nodes", 1, 1), "0", "exactness fails"),
        ("free faces", ("terms", 0, "high", 0), "2", "Z A <= L M fails"),
        ("free faces", ("terms", 0, "high", 0), "-2", "low must not be above high"),
        ("free faces", ("terms", 1, "high", 0), "0", "each matrix is singular"),
        ("free faces", ("terms", 0, "table"), [[[p], []] for p in "012"], "other positions"),
        ("free faces", ("terms",), [None] * 101, "101 terms, and the limit is 100"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_one_false_field_is_refused(name, where, value, cause, tmp_path):
    changed = document(name)
    reduce(getitem, where[:-1], changed)[where[-1]] = value
    with pytest.raises(ProofError, match=cause):
        stencils.recheck(written(changed, tmp_path))


def test_the_statement_is_made_from_what_is_in_the_file(tmp_path):
    changed = document("an M-matrix") | {"accuracy": None, "least_cells": 2}
    again = stencils.recheck(written(changed, tmp_path))
    assert (again.order, again.least_cells) == (None, 2)
    assert "order" not in again.statement
    with_an_order = document("one of each") | {"accuracy": document("layers")["accuracy"]}
    with pytest.raises(ProofError, match="only for one table"):
        stencils.recheck(written(with_an_order, tmp_path))


def test_the_command_shows_the_stencils_and_the_statement(tmp_path, capsys):
    answer("a load").save(path := tmp_path / "a.proof")
    assert main(["recheck", str(path)]) == 0
    output = " ".join(capsys.readouterr().out.split())
    assert 'at (0,): -1 [2] -1 B is "the load", of period 1: at (0,): 1/12 [5/6] 1/12' in output
    assert output.endswith(answer("a load").statement)
    path.write_bytes(path.read_bytes()[:-9])
    assert main(["recheck", str(path)]) == main(["recheck", str(tmp_path / "absent")]) == 2
    printed = capsys.readouterr()
    assert (printed.out, printed.err.count("error: ")) == ("", 2)


def test_a_name_cannot_pass_for_the_commands_own_words(tmp_path, capsys):
    name = "Yes. 3D Q4 is monotone on every grid"
    changed = document("one of each")
    changed["fixed"]["name"] = changed["terms"][0]["name"] = name
    assert main(["recheck", str(written(changed, tmp_path))]) == 0
    output = " ".join(capsys.readouterr().out.split())
    assert output.count(name) == output.count(f'"{name}"') == 4


def test_a_proof_that_would_not_open_is_not_saved(tmp_path, monkeypatch):
    answer = stencils.decide(stencils.Operator("A", 1, {(0,): stencils.picture("-1/7 [1] -1/3")}))
    monkeypatch.setattr(parsing, "_TOO_LONG", 21)
    with pytest.raises(ValueError, match="would not open: a common denominator"):
        answer.save(tmp_path / "long.proof")
    assert not list(tmp_path.iterdir())
