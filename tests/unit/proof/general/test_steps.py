"""Only the solver's `unsat` makes a step, and only from what may be cited."""

import pytest
import z3

from spec.proof import ProofError
from spec.proof.general import steps
from spec.proof.general.definitions import ones, total
from spec.proof.general.names import A, i, j, k, n, t, x, y
from spec.proof.general.notation import every, implies, some
from spec.proof.general.steps import Citation, Induction, ProofStep, check_theorem

POSITIVE = ProofStep("x > 0 gives x >= 0.", implies(x > 0, x >= 0))
FALSE = ProofStep("Each vector is positive.", x > 0)
passes = z3.Function("passes", z3.IntSort(), z3.IntSort(), z3.BoolSort())


def check(claim, *citations, induction=None):
    check_theorem([], claim, ProofStep("This one.", claim, citations, induction))


def assert_rejected(claim, *citations, induction=None, match="confirm this step: This one"):
    with pytest.raises(ProofError, match=match):
        check(claim, *citations, induction=induction)


def test_a_theorem_needs_its_hypotheses_and_all_of_its_conclusion():
    check_theorem([x > 0, y > 0], x + y > 0)
    for given, then in ([x > 0], x + y > 0), ([x > 0], (x >= 0) & (y >= 0)):
        with pytest.raises(ProofError, match="The theorem follows"):
            check_theorem(given, then)


@pytest.mark.parametrize("position", [0, 1])
def test_a_false_step_is_named_however_deep_it_lies_and_even_if_it_is_not_needed(position):
    citations = [Citation(POSITIVE)]
    citations.insert(position, Citation(FALSE))
    middle = ProofStep("True.", x == x, tuple(citations))
    for _ in range(2):  # a failure is not remembered as a success
        assert_rejected(x == x, Citation(middle), match="Each vector is positive")


def test_a_fact_counts_only_where_it_is_cited_and_at_the_values_given():
    claim = implies(y >= 0, total(y) >= 0)
    assert_rejected(claim)
    assert_rejected(claim, Citation("sums keep signs"))
    check(claim, Citation("sums keep signs", values=((x.term, y.term),)))
    check(claim, Citation("sums keep signs", general=(x.term,)))


def test_a_step_keeps_its_hypotheses_when_it_is_cited():
    assert_rejected(y >= 0, Citation(POSITIVE, values=((x.term, y.term),)))
    assert_rejected(y >= 0, Citation(POSITIVE, general=(x.term,)))


def test_a_value_is_not_captured_by_a_quantifier():
    """The i in the value of t stays a name of its own, inside "for every i" too."""
    step = ProofStep(
        "A constant vector is constant at j.", implies(every([i], x[i] == t), x[j] == t)
    )
    captured = implies(every([i], x[i] == y[i]), x[j] == y[i])
    assert_rejected(captured, Citation(step, values=((t, y[i]),)))


class Lookalike(ProofStep):
    pass


@pytest.mark.parametrize(
    "source",
    [x > 0, "sums are positive", Lookalike("True.", x == x), None],
    ids=["a formula", "a new fact", "a subclass", "nothing"],
)
def test_nothing_can_be_assumed(source):
    assert_rejected(x > 0, Citation(source), match="is no step, fact or definition")


@pytest.mark.parametrize("term", [ones.term, (A @ x).term, z3.IntVal(0), x[i]], ids=str)
def test_only_a_name_takes_other_values(term):
    other = z3.FreshConst(term.sort())
    assert_rejected(x == x, Citation(POSITIVE, values=((term, other),)), match="is no name")
    assert_rejected(x == x, Citation(POSITIVE, general=(i, term)), match="is no name")
    assert_rejected(x == x, induction=Induction(term), match="is no name")
    assert_rejected(x == x, induction=Induction(n, general=(term,)), match="is no name")


def from_one_less(first, k_before=k):
    """`passes` holds for n = `first`, and wherever it holds for n - 1 and `k_before`."""
    base = every([k], passes(first, k))
    rule = z3.ForAll(
        [n, k], implies(passes(n - 1, k_before), passes(n, k)), patterns=[passes(n, k)]
    )
    return base & rule


def test_an_induction_proves_what_one_step_cannot():
    claim = implies(from_one_less(first=0) & (n >= 0), passes(n, k))
    assert_rejected(claim)
    check(claim, induction=Induction(n))


def test_an_induction_has_no_hypothesis_at_zero_or_below():
    assert_rejected(
        implies(from_one_less(first=1) & (n >= 0), passes(n, k)), induction=Induction(n)
    )
    assert_rejected(implies(from_one_less(first=0), passes(n, k)), induction=Induction(n))
    assert_rejected(n != 0, induction=Induction(n))


def test_an_induction_has_its_hypothesis_only_for_one_less():
    assert_rejected(n < 1, induction=Induction(n))
    assert_rejected(n < 5, induction=Induction(n))
    for general in (k, n), (n, k):
        assert_rejected(n < 1, induction=Induction(n, general), match="for all n")


def test_an_induction_varies_only_the_names_that_it_lists():
    claim = implies(from_one_less(first=0, k_before=k + 1) & (n >= 0), passes(n, k))
    assert_rejected(claim, induction=Induction(n))
    check(claim, induction=Induction(n, general=(k,)))


def test_a_true_step_is_rejected_if_the_solver_runs_out_of_work(monkeypatch):
    monkeypatch.setattr(steps, "MOST_WORK", 10)
    assert_rejected(x + y == y + x)


def test_the_order_of_the_quantifiers_counts():
    assert_rejected(implies(every([i], some([j], A[i, j] > 0)), some([j], every([i], A[i, j] > 0))))


@pytest.mark.parametrize(("given", "then"), [([False], x > 0), ([], True)], ids=["given", "then"])
def test_what_python_has_already_decided_is_refused(given, then):
    """Python's `not`, in place of `~`, makes that of an equation."""
    with pytest.raises(TypeError, match="is no formula"):
        check_theorem(given, then)
