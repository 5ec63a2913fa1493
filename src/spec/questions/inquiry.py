"""One question on its way to a verdict: what it can afford, and the work that routes share."""

from dataclasses import dataclass, replace
from functools import partial
from math import prod

from spec.arguments import memory_limit
from spec.proof.arithmetic import cached_property
from spec.proof.matrix import certificates, inverse
from spec.proof.matrix.question import Question
from spec.proof.meshes import bracket, theorems
from spec.proof.meshes.question import MeshQuestion
from spec.proof.verdict import Verdict, point
from spec.questions import places
from spec.search.evidence import EvidenceSearch
from spec.search.solves import Solver

QUICK = 1100  # unknowns, up to which the whole inverse takes a fraction of a second
MAX_ENTRIES = 10**8
BYTES = 200  # for each entry, at the peak of a search
MAX_CORNER = 2200  # nodes, for bracketing
CORNER_CELLS = range(6, 1, -1)  # along each axis: the most that are quick, and at least two
SKIPPED = Verdict(None, "")  # from a route that does not apply, or has nothing to report


def most_entries() -> int:
    """How many a matrix may have, for this process's memory."""
    return min(MAX_ENTRIES, memory_limit()[0] // BYTES)


@dataclass(frozen=True)
class Inquiry:
    """A `brief` one may stay undecided where more work would settle it, and needs no witness."""

    question: Question
    brief: bool = False

    @cached_property
    def obstacle(self) -> str:
        """Why the matrix cannot be formed or searched, if it cannot."""
        question = self.question
        if not isinstance(question, MeshQuestion):
            count = question.left.count
            if question.size > inverse.MAX_UNKNOWNS and count > most_entries():
                return f"{count:,} entries are past the limit of {most_entries():,}"
            return ""
        if question.degree > theorems.MAX_DEGREE:
            return f"degree {question.degree} is past the limit of {theorems.MAX_DEGREE}"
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
        """For A, in floats."""
        return Solver(self.question.left.mid)

    @cached_property
    def at_corner(self) -> Verdict:
        """A "no" from the first cells of a mesh that is too large to be quick; or SKIPPED."""
        question = self.question
        if not isinstance(question, MeshQuestion) or question.size <= QUICK:
            return SKIPPED
        for count in CORNER_CELLS:
            cells = [min(count, whole) for whole in question.mesh.cells]
            nodes = prod(question.degree * n + 1 for n in cells)
            if nodes <= QUICK:
                break
        if nodes > MAX_CORNER or question.degree > theorems.MAX_DEGREE:
            return SKIPPED
        verdict = bracket.check(question, cells)
        return verdict if verdict.is_decided else SKIPPED

    def by_certificate(self, *, brief: bool) -> Verdict:
        """The checker's verdict on what a search finds. "Undecided" says where that stuck."""
        question = self.question
        right = None if question.right is None else question.right.mid
        boxes = partial(places.boxes, question) if isinstance(question, MeshQuestion) else None
        search = EvidenceSearch(self.solver, right, boxes, brief=brief)
        verdict = certificates.check(question, search)
        if verdict.is_decided or not (question.left.is_finite and question.inputs.is_finite):
            return verdict
        reason = "within its budget the search found no certificate"
        if search.stuck:
            reason += f"; it stuck at {', '.join(map(self._name, search.stuck))}"
        return replace(verdict, reason=reason)

    def _name(self, unknown: int) -> str:
        nodes = self.question.input_nodes
        node = unknown if nodes is None else int(nodes[unknown])
        if isinstance(self.question, MeshQuestion):
            return f"the node {point(places.coordinates(self.question, node))}"
        return f"row {node}"
