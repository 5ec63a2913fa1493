"""Notes are collected by kind, and are put in order and trimmed in one place."""

import pytest

from spec import certify, certify_step
from spec.questions.advice.notes import Kind, Note, arranged

from .problems import line


def test_the_order_is_place_run_causes_cures_caveats():
    notes = [
        "a checker's",
        Note(Kind.METHOD, "cure"),
        Note(Kind.STEP_LENGTH, "weaker cause"),
        Note(Kind.RUN, "run"),
        Note(Kind.INSTABILITY, "cause"),
        Note(Kind.PLACE, "place"),
    ]
    assert arranged(notes) == ("place", "run", "cause", "weaker cause", "cure", "a checker's")


def test_notes_of_one_kind_keep_their_order():
    assert arranged([Note(Kind.DIAGONAL, "z"), Note(Kind.DIAGONAL, "a")]) == ("z", "a")


@pytest.mark.parametrize(
    ("other", "said"),
    [
        (Kind.UPWINDING, ("blame", "other")),
        (Kind.INSTABILITY, ("other", "aside")),
        (Kind.ASYMMETRY, ("other",)),
        (Kind.METHOD, ("other",)),
    ],
)
def test_the_entries_give_way_to_what_says_more(other, said):
    assert arranged([Note(Kind.ENTRIES, "blame", aside="aside"), Note(other, "other")]) == said


def test_a_verdict_holds_plain_strings():
    for verdict in certify_step(*line()[:2], 0.01), certify([[2, 1], [1, 2]]):
        assert {type(note) for note in verdict.notes} == {str}
