"""The classification gives no answer that one of its checkers has not shown."""

from dataclasses import replace

import pytest

from spec.proof import ProofError
from spec.proof.decision import Decision, undecided
from spec.proof.matrix import inverse
from spec.proof.meshes import classification, cut_off, high_degrees, theorems
from spec.proof.meshes.bracket import Bracket
from spec.search import store


def classify(degree, dim, boundary_rows):
    """Past the caches, which no stand-in may reach."""
    return classification.classify.__wrapped__(degree, dim, boundary_rows, store.load)


def refuse(*_):
    raise ProofError("it was asked")


@pytest.fixture(autouse=True)
def no_cached_entry(monkeypatch):
    uncached = classification._require_negative_entry.__wrapped__
    monkeypatch.setattr(classification, "_require_negative_entry", uncached)


@pytest.mark.parametrize(
    ("case", "owner", "name"),
    [
        ((2, 2, True), theorems, "proved"),
        ((8, 2, False), theorems, "proved"),
        ((8, 2, True), Bracket, "negative_boundary_response"),
        ((9, 2, False), Bracket, "negative_entry"),
        ((16, 2, False), high_degrees, "entry"),
        ((7, 3, True), high_degrees, "entry"),
    ],
)
def test_each_answer_waits_for_its_checker(case, owner, name, monkeypatch):
    monkeypatch.setattr(owner, name, refuse)
    with pytest.raises(ProofError, match="it was asked"):
        classify(*case)


def test_all_high_degrees_wait_for_theirs(monkeypatch):
    monkeypatch.setattr(high_degrees, "check", refuse)
    with pytest.raises(ProofError, match="it was asked"):
        cut_off.proved.__wrapped__(2)


@pytest.mark.parametrize("boundary_rows", [False, True])
@pytest.mark.parametrize("monotone_on", [1, 2])
def test_one_and_two_cells_are_each_decided_on_their_own_mesh(
    monotone_on, boundary_rows, monkeypatch
):
    def check(question):
        assert (question.degree, question.boundary_data) == (3, boundary_rows)
        return Decision(question.mesh.cells == (monotone_on,) * 2)

    monkeypatch.setattr(inverse, "check", check)
    assert classify(3, 2, boundary_rows) == (monotone_on == 1, monotone_on == 2, True)


def test_a_single_mesh_that_is_undecided_leaves_the_case_open(monkeypatch):
    monkeypatch.setattr(inverse, "check", lambda _: undecided())
    with pytest.raises(ProofError, match="N = 1 is undecided"):
        classify(2, 2, boundary_rows=False)


def test_a_theorem_that_starts_past_three_cells_does_not_say_yes(monkeypatch):
    later = replace(theorems.STATEMENTS["2d-q2"], least_cells=4)
    monkeypatch.setitem(theorems.STATEMENTS, "2d-q2", later)
    with pytest.raises(ProofError, match="no negative response"):
        classify(2, 2, boundary_rows=False)


@pytest.mark.parametrize("on_one_cell", [False, True])
def test_a_negative_corner_settles_every_mesh_but_one_cell(on_one_cell, monkeypatch):
    monkeypatch.setattr(inverse, "check", lambda q: Decision(on_one_cell == (q.size == 64)))
    assert classify(9, 2, boundary_rows=False) == (on_one_cell, False, False)


def test_the_corner_has_two_cells_and_is_cut_along_every_axis():
    corner = classification._corner(2, 3)
    assert corner.held.question.mesh.cells == (2, 2, 2)
    assert (len(corner.held.number), len(corner.free.number)) == (3**3, 4**3)
