"""The answer to "is this scheme monotone, and of what order?"."""

from __future__ import annotations  # so that `help` shows types by their short names

import os
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction

from spec.proof.exact.field import FIELD, Exact, Surd
from spec.proof.exact.places import Index
from spec.proof.schemes import one_grid, theorems
from spec.proof.schemes.one_grid import Entry, Failure
from spec.proof.schemes.orders import Scheme
from spec.proof.schemes.problems import Problem
from spec.proof.schemes.theorems import Theorem
from spec.stencils import proof_files, studies, wording
from spec.stencils.consistency import Consistency
from spec.stencils.studies import Outcome, Study


@dataclass(frozen=True)
class Answer:
    """What `decide` has shown. `print` gives it in words, and it is true only for a "yes".

    Attributes:
        monotone: True if that is proved, False if some grid is shown to fail, or else None.
        least_cells: the answer is about the grids with so many cells or more along each axis.
        order: the highest that is proved, or None.
        statement: what was shown, with all its hypotheses; or None, if nothing was.
        grid: for a "no", the cells along each axis of a grid that fails.
        entry: for a "no", the `row` and `column`, as nodes, and the `value` and `error` of a
            negative entry of A^-1 there, or of A^-1 R. It is None if the matrix is singular.
        coefficients: for a "no" about a family, the member. It has the values by node: for each
            `field` and each `between` in turn, and for each axis of a `between`.
    """

    monotone: bool | None
    least_cells: int
    order: int | None = None
    statement: str | None = None
    grid: Index | None = None
    entry: Entry | None = None
    coefficients: tuple[dict[Index, Exact], ...] = field(default=(), repr=False, hash=False)
    _text: str = field(default="", repr=False)
    _theorem: Theorem | None = field(default=None, repr=False, compare=False)

    def __bool__(self) -> bool:
        return self.monotone is True

    def __str__(self) -> str:
        return self._text

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the proof of a "yes" to this `path`, for `recheck` or for any other checker.

        The file is replaced in one step and keeps its mode; a read-only one raises OSError.
        The same answer gives the same bytes.
        """
        if self._theorem is None:
            found = 'a "no"' if self.monotone is False else "undecided"
            raise ValueError(f'only a "yes" has a proof to save, and this answer is {found}')
        proof_files.write(self._theorem, path)


def of(study: Study, outcome: Outcome, scheme: Scheme, after: Sequence[str]) -> Answer:
    """The answer for an `outcome`, with the highest order of the `scheme` that can be proved.

    If there is none, the text starts with what the rows are. It ends with the paragraphs `after`.
    """
    problem = replace(study.problem, least_cells=outcome.least_cells)
    theorem = outcome.theorem
    if problem.rhs is not None:
        if theorem is None:
            return _of_no_proof(study, outcome, after=after)
        return of_a_theorem(theorem, after=after)
    rows = Consistency(problem, scheme)
    if theorem is None:
        return _of_no_proof(study, outcome, [wording.on_rows(problem, rows)], after)
    if problem.is_one_table_with_dirichlet_faces:
        # No corrector acts on a polynomial of a lower degree than the order.
        theorem = studies.with_highest_order(theorem, scheme, most=rows.degree + 1)
    else:
        after = [*after, f"No order is shown: {theorems.ONLY_ONE_TABLE}."]
    before = [wording.on_rows(problem, rows)] if theorem.accuracy is None else []
    return of_a_theorem(theorem, before, after)


def of_a_theorem(theorem: Theorem, before: Sequence[str] = (), after: Sequence[str] = ()) -> Answer:
    """The "yes" for a checked `theorem`, whose text has these paragraphs `before` and `after`."""
    accuracy = theorem.accuracy
    corrector = [] if accuracy is None else wording.on_the_corrector(accuracy)
    return Answer(
        monotone=True,
        least_cells=theorem.problem.least_cells,
        order=None if accuracy is None else accuracy.order,
        statement=theorem.statement,
        _text=wording.text([*before, f"Yes. {theorem.statement}", *corrector, *after]),
        _theorem=theorem,
    )


def _of_no_proof(
    study: Study, outcome: Outcome, before: Sequence[str] = (), after: Sequence[str] = ()
) -> Answer:
    """The "no" or "undecided" for an `outcome` that has no theorem."""
    problem = study.problem
    failure = outcome.failure
    if failure is None:
        said = "U" + wording.on_no_proof(study, outcome).removeprefix("u")
        return Answer(None, outcome.least_cells, _text=wording.text([*before, said, *after]))
    statement = theorems.refutation(problem, failure)
    if problem.is_singular:
        paragraphs = [f"No: singular. {wording.SINGULAR}"]
    else:
        paragraphs = [
            f"No. {statement}",
            wording.on_the_member(problem, failure),
            wording.on_other_grids(study, outcome.least_cells, failure),
        ]
    return Answer(
        monotone=False,
        least_cells=outcome.least_cells,
        statement=statement,
        grid=failure.member.cells,
        entry=failure.entry,
        coefficients=_coefficients(problem, failure),
        _text=wording.text([*before, *paragraphs, *after]),
    )


def _coefficients(problem: Problem, failure: Failure) -> tuple[dict[Index, Exact], ...]:
    """If every member is singular, none is singled out."""
    cells, choices = failure.member
    if not choices:
        return ()
    by_node = [one_grid.coefficients(problem, at_a_node) for at_a_node in choices]
    return tuple(
        dict(zip(one_grid.nodes(problem, cells), map(_as_typed, values), strict=True))
        for values in zip(*by_node, strict=True)
    )


def _as_typed(value: Surd) -> Exact:
    number = FIELD.to_sympy(value)
    return Fraction(int(number.p), int(number.q)) if number.is_Rational else number
