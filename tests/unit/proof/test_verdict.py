"""A verdict as a value: what makes a "no", its text, and the fields that come later."""

import pickle
from dataclasses import replace
from types import SimpleNamespace

import pytest
from flint import arb

from spec.proof import ProofError
from spec.proof.matrix.rounding import EPS, LEAST
from spec.proof.verdict import (
    Counterexample,
    Method,
    Reach,
    Verdict,
    Witness,
    all_hold,
    with_later_fields,
)

ANSWER = Verdict(monotone=False, reason="it fails, by a look", witness=Witness(1, 2, -0.5, 0))
WHOLE = replace(ANSWER, safe_step=2.0, notes=("a", "b"), assumes="c", reach=Reach(-1, 1, 0))


@pytest.mark.parametrize("value", [arb(0), arb(-1, 1), arb(1), arb("nan"), arb("-inf")], ids=str)
def test_only_a_ball_that_is_all_negative_makes_a_no(value):
    with pytest.raises(ProofError, match="may not be negative"):
        Verdict.negative("", 0, 0, value)


def test_a_witness_has_its_place_and_all_of_its_ball():
    verdict = Verdict.negative("why", 1, 2, arb(-2, 0.5), Method.CORNER)
    assert (verdict.monotone, verdict.reason, verdict.method) == (False, "why", Method.CORNER)
    assert (verdict.witness.row, verdict.witness.column, verdict.witness.value) == (1, 2, -2)
    assert 0.5 < verdict.witness.error < 0.5001
    huge = Verdict.negative("why", 1, 2, arb(-(10**400)), Method.CORNER)
    assert (huge.monotone, huge.witness, huge.method) == (False, None, Method.CORNER)
    assert huge.reason.startswith("why; at about -1.000e+400")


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
    verdict = Verdict(monotone, "it is so, by a look", method=method)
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


def later(brief=None):
    printed = (WHOLE, []) if brief is None else (brief, ["reach", "advice"])
    work = SimpleNamespace(to_print=lambda: printed, source_of=lambda _: WHOLE)
    return with_later_fields(ANSWER, work)


def test_later_fields_are_read_as_the_verdicts_own():
    assert later() == pickle.loads(pickle.dumps(later())) == WHOLE
    assert (vars(later()), str(later()), repr(later())) == (vars(WHOLE), str(WHOLE), repr(WHOLE))
    assert ANSWER.reach is None


def test_a_brief_verdict_is_only_for_print():
    brief = replace(ANSWER, notes=("short",), assumes="d")
    assert str(later(brief)) == str(brief)
    assert repr(later(brief)) == repr(brief).replace("reach=None", "reach=...")
    assert later(brief) == WHOLE


@pytest.mark.parametrize(
    ("facts", "result"), [((True, True), True), ((True, None), None), ((None, False), False)]
)
def test_facts_hold_together_only_if_none_is_false_or_open(facts, result):
    assert all_hold(*facts) is result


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


def test_a_witness_allows_for_its_conversion_its_own_rounding_and_underflow():
    assert Witness.of_ball(0, 0, arb(-1)).error == EPS * (1 + 4 * EPS)
    assert Witness.of_ball(0, 0, arb(2) ** -2000).error == 2 * LEAST
    assert "negative, though tiny" in str(Witness.of_ball(0, 0, -(arb(2) ** -2000)))


@pytest.mark.parametrize(
    ("highest", "error", "overshoots"),
    [(1.2, 0.1, True), (1.2, 0.3, False), (1.2, None, True), (1 + 1e-12, 0, False)],
)
def test_an_overshoot_is_past_the_error_and_past_round_off(highest, error, overshoots):
    assert Reach(0, highest, error).overshoots is overshoots
    assert not Reach(0, highest, error, steady=True).overshoots
