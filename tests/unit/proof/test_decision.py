"""What a checker returns, and what makes a "no"."""

import pytest
from flint import arb

from spec.proof import ProofError
from spec.proof.decision import METHODS, Argument, Decision, all_hold
from spec.proof.matrix import witnesses
from spec.proof.matrix.rounding import EPS, LEAST


@pytest.mark.parametrize("monotone", [True, False, None])
def test_only_a_yes_is_true(monotone):
    decision = Decision(monotone)
    assert (bool(decision), decision.is_decided) == (monotone is True, monotone is not None)


def test_each_argument_has_a_method_and_only_two_show_a_singular_matrix():
    assert METHODS.keys() == set(Argument)
    singular = [argument for argument in Argument if Decision(None, argument).singular]
    assert singular == [Argument.SINGULAR, Argument.ZERO_ON_CONSTANTS]


@pytest.mark.parametrize("value", [arb(0), arb(-1, 1), arb(1), arb("nan"), arb("-inf")], ids=str)
def test_only_a_ball_that_is_all_negative_makes_a_no(value):
    with pytest.raises(ProofError, match="may not be negative"):
        witnesses.refutation(Argument.ROWS, 0, 0, value)


def test_a_witness_has_its_place_and_all_of_its_ball():
    decision = witnesses.refutation(Argument.ROWS, 1, 2, arb(-2, 0.5))
    assert (decision.monotone, decision.method) == (False, "rows")
    assert (decision.witness.row, decision.witness.column, decision.witness.value) == (1, 2, -2)
    assert 0.5 < decision.witness.error < 0.5001


def test_an_entry_past_the_range_of_floats_stays_a_ball():
    decision = witnesses.refutation(Argument.ROWS, 1, 2, arb(-(2**2000)))
    assert (decision.monotone, decision.witness, decision.huge_entry) == (False, None, -(2**2000))


def test_a_witness_allows_for_its_conversion_its_own_rounding_and_underflow():
    assert witnesses.in_floats(0, 0, arb(-1)).error == EPS * (1 + 4 * EPS)
    assert witnesses.in_floats(0, 0, arb(2) ** -2000).error == 2 * LEAST


@pytest.mark.parametrize(
    ("facts", "result"), [((True, True), True), ((True, None), None), ((None, False), False)]
)
def test_facts_hold_together_only_if_none_is_false_or_open(facts, result):
    assert all_hold(*facts) is result
