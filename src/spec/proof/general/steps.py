"""Checks a proof, by asking z3 to refute the negation of each of its steps.

A step says that its claim holds for all values of its names, so its hypotheses stand inside the
claim. That is why a later step may cite it at other values, or for all values at once.

A proof is only data. What it cites is a fact, a definition, or a step that is checked first.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from typing import NamedTuple

import z3

from spec.proof import ProofError
from spec.proof.general import definitions
from spec.proof.general.facts import EQUALITY, FACTS
from spec.proof.general.notation import Formula, all_of, implies

MOST_WORK = 2_000_000  # for one step, in z3's own count of operations. No clock is read


class Citation(NamedTuple):
    """A step, or the title of a fact or a definition.

    Its names take these `values`. The result is then used for all values of the `general` names.
    """

    source: "ProofStep | str"
    values: tuple[tuple[z3.ExprRef, z3.ExprRef], ...] = ()
    general: tuple[z3.ExprRef, ...] = ()


class Induction(NamedTuple):
    """Where the integer `on` is positive, a step may use its own claim for one less.

    It may do so for all values of the `general` names.
    """

    on: z3.ArithRef
    general: tuple[z3.ExprRef, ...] = ()


@dataclass(frozen=True, eq=False)
class ProofStep:
    """A `claim`, a `sentence` that says it in words, and what it follows from."""

    sentence: str
    claim: Formula
    citations: tuple[Citation, ...] = ()
    induction: Induction | None = None


def check_theorem(given: Sequence[Formula], then: Formula, proof: ProofStep | None = None) -> None:
    """Raise ProofError unless what is `given` implies `then`.

    The `proof` is given by its last step. With no proof, the solver gets no help.
    """
    _check(final_step(given, then, proof))


def final_step(given: Sequence[Formula], then: Formula, proof: ProofStep | None) -> ProofStep:
    """The step from the end of the `proof` to the theorem as it is stated."""
    for formula in *given, then:
        if not z3.is_bool(formula):
            raise TypeError(f"{formula!r} is no formula. Join formulas with &, | and ~")
    citations = () if proof is None else (Citation(proof),)
    return ProofStep("The theorem follows.", implies(all_of(given), then), citations)


@cache
def _check(step: ProofStep) -> None:
    for source, _, _ in step.citations:
        if type(source) is ProofStep:
            _check(source)
        elif not (isinstance(source, str) and source in CITABLE):
            raise ProofError(f"{source!r} is no step, fact or definition, so it cannot be cited")
    if not is_refuted(negation_of(step)):
        raise ProofError(f"z3 does not confirm this step: {step.sentence}")


def is_refuted(formulas: Sequence[Formula], seed: int = 0) -> bool:
    """Whether z3 answers `unsat`. It starts afresh, so that no earlier question sways it."""
    context = z3.Context()
    solver = z3.SimpleSolver(ctx=context)
    solver.set(rlimit=MOST_WORK, random_seed=seed, auto_config=False, mbqi=False)
    solver.add(z3.And(*formulas).translate(context))
    return bool(solver.check() == z3.unsat)


def negation_of(step: ProofStep) -> list[Formula]:
    """Formulas that contradict each other only if the `step` follows from what it cites."""
    formulas = [*_STANDING, *map(_cited, step.citations), z3.Not(step.claim)]
    if step.induction is not None:
        formulas.append(_for_one_less(step.claim, step.induction))
    return formulas


def _cited(citation: Citation) -> Formula:
    source, values, general = citation
    formula = CITABLE[source] if isinstance(source, str) else source.claim
    _require_names([name for name, _ in values])
    return _for_all(general, z3.substitute(formula, *values))


def _for_one_less(claim: Formula, induction: Induction) -> Formula:
    n, general = induction
    _require_names([n])
    if any(name.eq(n) for name in general):
        raise ProofError(f"an induction on {n} cannot assume its claim for all {n}")
    return z3.Implies(n > 0, _for_all(general, z3.substitute(claim, (n, n - 1))))


def _for_all(names: Sequence[z3.ExprRef], formula: Formula) -> Formula:
    _require_names(names)
    return z3.ForAll(list(names), formula) if names else formula


def _require_names(terms: Sequence[z3.ExprRef]) -> None:
    for term in terms:
        if not is_name(term):
            raise ProofError(f"{term} is no name, so it cannot take other values")


def is_name(term: z3.ExprRef) -> bool:
    """Whether it is a constant with no meaning of its own."""
    return bool(z3.is_const(term) and term.decl().kind() == z3.Z3_OP_UNINTERPRETED)


def names_in(term: z3.ExprRef) -> list[z3.ExprRef]:
    """The names in the `term`, each once."""
    if is_name(term):
        return [term]
    return list(dict.fromkeys(name for part in term.children() for name in names_in(part)))


CITABLE = FACTS | {title: term == meaning for title, (term, meaning) in definitions.CITED.items()}
# The pattern tells the solver to unfold a definition just where its term occurs.
_STANDING = [
    z3.ForAll(names_in(term), term == meaning, patterns=[term])
    for term, meaning in (*definitions.STANDING, *EQUALITY)
]
