"""Decides a problem: by small grids, by a search, and by the checkers. It words nothing."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

from spec.basics.terminal import progress
from spec.proof import ProofError
from spec.proof.schemes import combined_rows, one_grid, orders, theorems
from spec.proof.schemes.families import Family
from spec.proof.schemes.one_grid import Failure, Member
from spec.proof.schemes.problems import LONG, Problem
from spec.proof.schemes.theorems import Accuracy, Theorem
from spec.search.schemes import combinations, correctors
from spec.stencils import arguments, small_grids

MOST_STEPS = 8  # along an axis, up to which the fewest cells with a proof are looked for


class Outcome(NamedTuple):
    """What is known of the grids from `least_cells` on: a theorem, a failure, or an obstacle."""

    least_cells: int
    theorem: Theorem | None = None
    failure: Failure | None = None
    obstacle: str = ""  # to a proof


@dataclass
class Study:
    """One `problem`, whose stencils fit its grids. What is found for some grids serves the rest."""

    problem: Problem

    @cached_property
    def survey(self) -> small_grids.Survey:
        return small_grids.Survey(self.problem)

    @cached_property
    def _search(self) -> combinations.CombinationSearch:
        return combinations.CombinationSearch(_copy(self.problem))

    @property
    def limit(self) -> int:
        """The most cells that `outcomes` tries as the least."""
        return max(self.problem.least_cells, -(-MOST_STEPS // self.problem.family.period), 2)

    def outcomes(self) -> Iterator[Outcome]:
        """For ever more cells, up to the first proof or to the limit."""
        least_cells = self.limit if self.problem.is_singular else self.problem.least_cells
        has_failed = False
        while least_cells <= self.limit:
            outcome = self.outcome(least_cells, is_suspect=has_failed)
            if outcome.failure is not None:  # which rules out each number up to that of its grid
                has_failed = True
                least_cells = min(*outcome.failure.member.cells, self.limit)
            yield outcome._replace(least_cells=least_cells)
            if outcome.theorem is not None:
                return
            least_cells += 1

    def outcome(self, least_cells: int, *, is_suspect: bool = False) -> Outcome:
        """For just the grids from `least_cells` on. If it `is_suspect`, the search comes last."""
        problem = replace(self.problem, least_cells=least_cells)
        smallest = (least_cells,) * problem.family.dim
        if problem.is_singular_on(smallest):
            any_member = Member(smallest, choices=[])
            return Outcome(least_cells, failure=one_grid.failure(problem, any_member))
        if (certificate := combinations.of_an_m_matrix(_copy(problem))) is not None:
            return Outcome(least_cells, theorems.monotone(problem, certificate))
        if failure := self.survey.failure(least_cells, is_quick=not is_suspect):
            return Outcome(least_cells, failure=failure)
        try:
            return Outcome(least_cells, self._proved(problem))
        except ProofError as error:
            return Outcome(
                least_cells, failure=self.survey.failure(least_cells), obstacle=str(error)
            )

    def _proved(self, problem: Problem) -> Theorem:
        name = problem.family.name
        combined_rows.check_row_sums(problem)  # which the theorem needs, whatever is found
        try:
            with progress(f"searching for a proof for {name}, rows") as show:
                certificate = self._search.find(problem.least_cells, show)
            with progress(f"checking the proof for {name}, rows") as show:
                return theorems.monotone(problem, certificate, show)
        except combinations.StuckError as stuck:
            cells = tuple(n // problem.family.period for n in stuck.last)
            raise ProofError(
                f"the search for a proof for {name} stuck at the row of node {stuck.node} "
                f"on {theorems.in_words(cells)}, "
                f"with rows combined up to {stuck.radius} steps away"
            ) from None


def _copy(problem: Problem) -> Problem:
    """For a search, which is trusted with nothing."""
    return replace(problem, family=replace(problem.family))  # which copies an `rhs` too


def load_problem(problem: Problem, scheme: orders.Scheme) -> Problem:
    """The `problem`'s grids, with the `scheme`'s load in place of its table."""
    made = replace(problem, family=Family(scheme.load))
    arguments.check_size(made)
    return made


def with_order(theorem: Theorem, scheme: orders.Scheme, order: int) -> Theorem:
    """The `theorem`, with this `order` for the `scheme`; or ProofError."""
    copy = orders.Scheme(replace(scheme.a), replace(scheme.load), scheme.nodes)
    certificate = correctors.find(copy, order, min(theorem.problem.least_cells, LONG))
    accuracy = Accuracy(order, scheme.load, tuple(scheme.nodes), certificate)
    return theorems.with_order(theorem, accuracy)


def with_highest_order(theorem: Theorem, scheme: orders.Scheme, most: int) -> Theorem:
    """The `theorem`, with the highest order up to `most` that is proved, if any is."""
    for order in range(most, 0, -1):
        with suppress(ProofError):
            return with_order(theorem, scheme, order)
    return theorem
