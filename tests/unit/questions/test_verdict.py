"""A verdict as a value: its text, its copies, and the fields that come later."""

import json
import pickle
from dataclasses import replace

import pytest

from spec import Verdict, certify
from spec.proof.decision import Argument, Decision, Method, Obstacle, undecided
from spec.proof.matrix.question import MatrixQuestion
from spec.questions import wording
from spec.questions.findings import Counterexample, Reach, Witness
from spec.questions.verdict import Later, unfinished

from ..proof.matrix.wide import enclosure

ANSWER = Verdict(
    monotone=False,
    reason="it fails, by a look",
    witness=Witness(1, 2, -0.5, 0),
    parts=("it fails", "a look"),
)
WHOLE = replace(ANSWER, safe_step=2.0, notes=("a", "b"), assumes="c", reach=Reach(-1, 1, 0))


@pytest.mark.parametrize(
    ("monotone", "method", "start"),
    [
        (True, Method.ROWS, "monotone"),
        (True, Method.TOLERANCE, "monotone within the tolerance"),
        (False, None, "not monotone"),
        (None, None, "undecided"),
    ],
)
def test_the_headline_and_the_truth_value_are_the_answer(monotone, method, start):
    verdict = Verdict(monotone, "it is so, by a look", method=method, parts=("it is so", "a look"))
    assert verdict.headline == f"{start}: it is so"
    assert (bool(verdict), verdict.is_decided) == (monotone is True, monotone is not None)


def test_the_text_has_each_part_in_order():
    assert str(WHOLE).split("\n  ") == [
        "not monotone: it fails",
        "inputs in [0, 1] give values from -1 to 1 (± 0)",
        *("a", "b", "shown by a look"),
        "the entry (1, 2) of the inverse, counting from 0, is -0.5 ± 0",
        "assumes: c",
    ]
    assert eval(repr(WHOLE)) == WHOLE


def test_a_finding_is_never_cut_at_its_own_words():
    message = "the file a, by b.json is damaged"
    verdict = wording.verdict(undecided(message=message), MatrixQuestion(enclosure([[1]])))
    assert str(verdict) == str(pickle.loads(pickle.dumps(verdict))) == f"undecided: {message}"


def test_each_obstacle_has_its_words():
    question = MatrixQuestion(enclosure([[1]]))
    reasons = {wording.verdict(undecided(each), question).reason for each in Obstacle}
    assert len(reasons) == len(Obstacle)
    both = undecided(Obstacle.TINY_ENTRIES, Obstacle.TOO_LARGE_FOR_EXACT)
    assert wording.verdict(both, question).reason == (
        "some entries of the inverse are zero, or too small for floats, "
        "and 1 unknowns are past the limit of 400 for an exact inverse"
    )


@pytest.mark.parametrize("monotone", [True, False])
def test_the_words_have_the_checkers_sign(monotone):
    decision = Decision(monotone, Argument.ELIMINATION)
    verdict = wording.verdict(decision, MatrixQuestion(enclosure([[1]])))
    said = "is non-negative" if monotone else "has a negative entry"
    assert verdict.monotone is monotone
    assert verdict.reason == f"the inverse {said}, by elimination in balls"


def test_entries_past_the_range_of_floats():
    assert certify([[1, 10**400], [0, 1]]).reason.endswith(
        "-1.000e+400 it is too large for a float"
    )
    assert "negative, though tiny" in str(Witness(0, 0, value=0.0, error=1e-323))


def later(brief=None):
    return unfinished(ANSWER, Later(lambda: WHOLE, lambda: WHOLE, brief))


def test_later_fields_are_read_as_the_verdicts_own():
    assert later() == pickle.loads(pickle.dumps(later())) == WHOLE
    assert (str(later()), repr(later())) == (str(WHOLE), repr(WHOLE))
    assert ANSWER.reach is None


def test_as_plain_data():
    data = json.loads(json.dumps(later().to_dict()))
    assert data["reach"] == {"lowest": -1, "highest": 1, "error": 0, "steady": False}
    assert (data["monotone"], data["notes"], data["witness"]["column"]) == (False, ["a", "b"], 2)


def test_a_pickle_of_a_later_version_is_refused(monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr("spec.questions.verdict.PICKLE_VERSION", 3)
        stored = pickle.dumps(WHOLE)
    with pytest.raises(ValueError, match="format version 3"):
        pickle.loads(stored)


def test_a_brief_verdict_is_only_for_print():
    brief = replace(ANSWER, notes=("short",), assumes="d")
    assert str(later(brief)) == str(brief)
    assert repr(later(brief)) == repr(brief).replace("reach=None", "reach=...")
    assert later(brief) == WHOLE


def test_a_sampled_reach_says_so_and_is_rounded_inwards():
    said = "values at least this far: from -0.1234 to 0.99999 (estimated from sampled rows)"
    assert str(Reach(-0.12349, 0.999999, None)).endswith(said)


@pytest.mark.parametrize(("of", "kind"), [("the inverse", "load"), ("the step", "value")])
def test_a_no_names_the_kind_of_its_input_and_both_places(of, kind):
    witness = Witness(1, 2, -1, 0, node=(0.5,), source=(0.25,), of=of)
    assert str(witness) == f"the response at (0.5) to a unit {kind} at (0.25) is -1 ± 0"
    example = Counterexample(1, 2, (), (), of=of, at_most=-0.12349)
    mean = "makes a mean of the values -0.1234 or less; it is weighted most at"
    assert str(example) == f"a unit {kind} at column 2 {mean} row 1, counting from 0"
    assert str(replace(example, node=(0.5,), source=(0.25,))).endswith(f"(0.25) {mean} (0.5)")


@pytest.mark.parametrize(
    ("highest", "error", "overshoots"),
    [(1.2, 0.1, True), (1.2, 0.3, False), (1.2, None, True), (1 + 1e-12, 0, False)],
)
def test_an_overshoot_is_past_the_error_and_past_round_off(highest, error, overshoots):
    assert Reach(0, highest, error).overshoots is overshoots
    assert not Reach(0, highest, error, steady=True).overshoots
