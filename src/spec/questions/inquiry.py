"""One question on its way to a decision: what it can afford, and the work that routes share."""

from dataclasses import replace
from fractions import Fraction
from functools import partial
from math import inf, prod

import numpy as np

from spec.basics.arguments import Floats, Indices
from spec.basics.memory import memory_limit
from spec.proof.arithmetic import cached_property
from spec.proof.decision import Decision, undecided
from spec.proof.matrix import certificates, inverse, reach
from spec.proof.matrix.question import Question
from spec.proof.meshes import bracket
from spec.proof.meshes.question import MAX_DEGREE, MeshQuestion
from spec.questions import places
from spec.questions.findings import point
from spec.search.matrix import samples
from spec.search.matrix.evidence import EvidenceSearch
from spec.search.matrix.rows import Budget, RowSearch
from spec.search.matrix.solves import Solver

QUICK = 1100  # unknowns, up to which the whole inverse takes a fraction of a second
MAX_ENTRIES = 10**8
BYTES = 200  # for each entry, at the peak of a search
MAX_CORNER = 2200  # nodes, for bracketing
CORNER_CELLS = range(6, 1, -1)  # along each axis: the most that are quick, and at least two
CHEAP = 6e9  # the cost of all rows from one LU, up to which no other way is looked at
FOR_THE_REACH = Budget(whole=1.5e10, patches=1e11)  # once the answer is known
FOR_AN_ANSWER = Budget(whole=3e11, patches=1e12)
DIGITS = 1e-3  # the share of the lowest value that patches may leave as its error
FINEST = 1e-13  # the least residual that is asked of patches
LONGEST = 1e290  # step that floats can work with
HUGE = 10**300  # as a tolerance, it stands for any that is larger
SKIPPED = undecided()  # from a route that does not apply, or has nothing to report


def most_entries() -> int:
    """How many a matrix may have, for this process's memory."""
    return min(MAX_ENTRIES, memory_limit()[0] // BYTES)


def float_tolerance(question: Question) -> float:
    """The question's tolerance, for a guess in floats."""
    return float(min(question.tolerance, Fraction(HUGE)))


class Inquiry:
    """The work on one `question`, and what it has found so far.

    Args:
        question: what is asked.
        brief: whether it may stay undecided where more work would settle it, and needs no witness.
        frugal: whether it is a side question, which has the smaller budget for rows.
        most_exact: a limit of its own on the unknowns for which it inverts A exactly.
    """

    def __init__(
        self,
        question: Question,
        *,
        brief: bool = False,
        frugal: bool = False,
        most_exact: float = inf,
    ) -> None:
        self.question = question
        self.brief = brief
        self.frugal = frugal or brief
        self.most_exact = most_exact
        self.is_ill_conditioned = False  # whether all rows were solved for, and enclosed nothing
        self._enclosed: dict[Budget, reach.Enclosed | None] = {}

    def resumed(self, question: Question) -> "Inquiry":
        """An inquiry into a copy of the `question`, with what the rows showed but no matrices."""
        other = Inquiry(question, brief=self.brief, frugal=self.frugal, most_exact=self.most_exact)
        vars(other).update(is_ill_conditioned=self.is_ill_conditioned, _enclosed=self._enclosed)
        return other

    @cached_property
    def obstacle(self) -> str:
        """Why the matrix cannot be formed or searched, if it cannot."""
        question = self.question
        if not isinstance(question, MeshQuestion):
            count = question.left.count
            if question.size > inverse.MAX_UNKNOWNS and count > most_entries():
                return f"{count:,} entries are past the limit of {most_entries():,}"
            return ""
        if question.degree > MAX_DEGREE:
            return f"degree {question.degree} is past the limit of {MAX_DEGREE}"
        limit = most_entries() // (question.mesh.dim * (question.degree + 2))
        if question.size > limit:
            count = question.size
            return f"{count:,} unknowns are past the limit of {limit:,} for direct verification"
        return ""

    @property
    def is_small(self) -> bool:
        """Whether the whole inverse is the cheapest way."""
        if self.obstacle or self.question.size > inverse.MAX_UNKNOWNS:
            return False
        return self.question.size <= QUICK or self.question.left.count > self.question.size**2 / 20

    @property
    def is_large(self) -> bool:
        """Whether the matrix can be searched, but has too many unknowns for the whole inverse."""
        return not self.obstacle and self.question.size > inverse.MAX_UNKNOWNS

    @property
    def is_medium(self) -> bool:
        """Whether the whole inverse is possible, but slow."""
        return not (self.obstacle or self.is_small or self.is_large)

    @cached_property
    def solver(self) -> Solver:
        """The solver for A, in floats."""
        return Solver(self.question.left.mid)

    @cached_property
    def at_corner(self) -> Decision:
        """A "no" from the first cells of a mesh that is too large to be quick; or SKIPPED."""
        question = self.question
        if not isinstance(question, MeshQuestion) or question.size <= QUICK:
            return SKIPPED
        for count in CORNER_CELLS:
            cells = [min(count, whole) for whole in question.mesh.cells]
            nodes = prod(question.degree * n + 1 for n in cells)
            if nodes <= QUICK:
                break
        if nodes > MAX_CORNER or question.degree > MAX_DEGREE:
            return SKIPPED
        decision = bracket.check(question, cells)
        return decision if decision.is_decided else SKIPPED

    def by_certificate(self, *, brief: bool) -> Decision:
        """The checker's decision on what a search finds. "Undecided" says where that stuck."""
        question = self.question
        right = None if question.right is None else question.right.mid
        boxes = partial(places.boxes, question) if isinstance(question, MeshQuestion) else None
        search = EvidenceSearch(self.solver, right, boxes, brief=brief)
        decision = certificates.check(question, search)
        if decision.is_decided or not (question.left.is_finite and question.inputs.is_finite):
            return decision
        message = "within its budget the search found no certificate"
        if search.stuck:
            message += f"; it stuck at {', '.join(map(self.name, search.stuck))}"
        return replace(decision, message=message)

    def sample(self, node: int | None = None) -> samples.Sample:
        """The extremes of the rows of S that look worst, and of that of this `node`."""
        return samples.summary(*self.sampled_rows(node))

    def sampled_rows(self, node: int | None = None) -> tuple[Floats, Indices]:
        """The rows of S that look worst and that of this `node`, and their numbers."""
        nodes = self.question.input_nodes
        known = []
        if node is not None:
            known.append(node if nodes is None else int(np.argmax(nodes == node)))
        return samples.sampled_rows(self.solver, self.question.data.mid, known)

    def enclosed(self, *, is_needed: bool) -> reach.Enclosed | None:
        """The reach from all rows. The budget is larger if it `is_needed` for the answer."""
        budget = FOR_AN_ANSWER if is_needed and not self.frugal else FOR_THE_REACH
        for spent, found in self._enclosed.items():
            if found is not None or spent >= budget or self.is_ill_conditioned:
                return found
        self._enclosed[budget] = self._enclose(budget)
        return self._enclosed[budget]

    def _enclose(self, budget: Budget) -> reach.Enclosed | None:
        question = self.question
        if not question.has_floats:
            return None
        tiles = partial(places.tiles, question) if isinstance(question, MeshQuestion) else None
        search = RowSearch(self.solver, tiles)
        has_a_witness = question.size <= inverse.MAX_UNKNOWNS  # which is to be sharp
        if search.whole_cost <= (budget.whole if has_a_witness else CHEAP):
            found = reach.check(question, search.by_whole())
            self.is_ill_conditioned = found is None
            return found
        return reach.check(question, search.cheapest(self._accuracy(), budget))

    def _accuracy(self) -> float:
        """The residual that gives the lowest value's first digits, and settles the tolerance."""
        sample = self.sample()
        share = -sample.lowest / (sample.highest or 1)
        tolerance = float_tolerance(self.question)
        accuracy = abs(share - tolerance) / 4
        if share > tolerance:
            accuracy = min(accuracy, DIGITS * share)
        return min(max(FINEST, accuracy), DIGITS)

    def name(self, unknown: int) -> str:
        """This unknown as the user knows it: by its coordinates, or by its row."""
        nodes = self.question.input_nodes
        node = unknown if nodes is None else int(nodes[unknown])
        if isinstance(self.question, MeshQuestion):
            return f"the node {point(places.coordinates(self.question, node))}"
        return f"row {node}"
