"""The definitions and the facts hold for concrete matrices, so that they cannot contradict."""

from random import Random

import pytest
from hypothesis import settings

from spec.proof.general import definitions, facts, steps
from spec.proof.general.definitions import (
    connects_zero_rows,
    dot,
    identity,
    is_nonsingular,
    is_positive_definite,
    is_z_matrix,
    leads,
    total,
)
from spec.proof.general.facts import highest, null_vector
from spec.proof.general.names import A, B, Ms, i, j, n, t, x, y
from spec.proof.general.notation import every, implies, some

from . import model, stated

ASSUMED = steps.CITABLE | {
    f"{term.sexpr()} {number}": term == meaning
    for number, (term, meaning) in enumerate([*definitions.STANDING, *facts.EQUALITY])
}
TRIALS = 5 * settings().max_examples  # at each size


def counterexample(formula, sizes=(1, 2, 3), trials=TRIALS):
    random = Random(0)
    sorts = {str(name): name.sort().name() for name in steps.names_in(formula)}
    for size in sizes:
        holds = model.compiled(formula, size)
        for _ in range(trials):
            values = {name: model.drawn(sort, size, random) for name, sort in sorts.items()}
            if not holds(values, ()):
                return values
    return None


@pytest.mark.parametrize("title", ASSUMED)
def test_each_fact_and_definition_holds_for_drawn_matrices(title):
    """The model's Z-matrices and "connects" are those of `mmatrix`, so the definitions agree."""
    # Past size 2, a form may be negative at none of the model's small vectors.
    sizes = (1, 2) if title == "positive definite" else (1, 2, 3)
    assert counterexample(ASSUMED[title], sizes) is None


FALSE = {
    "a wrong factor": total(x * t) == total(x) * t * t,
    "a strict sign": implies(x >= 0, total(x) > 0),
    "no hypothesis": total(x) >= x[i],
    "no transpose": dot(x, A @ y) == dot(A @ x, y),
    "the least entry": x[i] >= x[highest(x)],
    "each matrix has an inverse": is_nonsingular(A),
    "each matrix has a null vector": A @ null_vector(A) == 0,
    "a product in the wrong order": (A @ B)[i, j] == dot(B.row(i), A.column(j)),
    "a Z-matrix with its diagonal": is_z_matrix(A) == (A <= 0),
    "strict at one node": (x > y) == some([i], x[i] > y[i]),
    "a link the wrong way": leads(A, x, i, n) == leads(A.T, x, i, n),
    "a link too few": leads(A, x, i, n) == leads(A, x, i, n - 1),
    "paths of one link": (
        connects_zero_rows(A, x)
        == every([i], implies(x[i] == 0, some([j], (A[i, j] != 0) & (x[j] > 0))))
    ),
    "factors in the wrong order": implies(n > 0, Ms.product(n) == Ms[n] @ Ms.product(n - 1)),
    "semi-definite": is_positive_definite(A) == every([x], dot(x, A @ x) >= 0),
    "a contradiction": total(identity.row(i)) == 0,
}


@pytest.mark.parametrize("fault", FALSE)
def test_the_trial_finds_a_false_fact_or_definition(fault):
    assert counterexample(FALSE[fault]) is not None


def is_contradictory(titles):
    """Each is also cited as it stands. The solver uses a general one only on terms that it has."""
    citations = [steps.Citation(title) for title in titles]
    for title in titles:
        names = steps.names_in(steps.CITABLE[title])
        citations.append(steps.Citation(title, general=tuple(names)))
    absurd = steps.ProofStep("Zero is one.", total(x) == total(x) + 1, tuple(citations))
    return steps.is_refuted(steps.negation_of(absurd))


def test_the_solver_finds_no_contradiction_in_all_that_is_assumed_until_one_is_added(monkeypatch):
    assert not is_contradictory(steps.CITABLE)
    monkeypatch.setitem(steps.CITABLE, "a contradiction", FALSE["a contradiction"])
    assert is_contradictory(steps.CITABLE)


@pytest.mark.deep
def test_each_lemma_holds_for_drawn_matrices():
    """That tries the solver and the checker too."""
    for step, name in stated.LEMMAS.items():
        if not name.startswith("classes."):  # which is about no matrix
            assert counterexample(step.claim, sizes=(1, 2), trials=100) is None, name
