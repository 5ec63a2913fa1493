"""What a few small grids show of a problem. Floats pick the suspects, and a checker decides."""

from collections.abc import Iterator
from dataclasses import replace
from math import prod

from spec.basics.arguments import Mask
from spec.basics.faces import Face
from spec.proof import ProofError
from spec.proof.exact.field import sign
from spec.proof.exact.places import Index
from spec.proof.schemes import one_grid, problems
from spec.proof.schemes.one_grid import Failure, Member
from spec.proof.schemes.problems import Problem
from spec.proof.schemes.theorems import count
from spec.search.schemes.members import Look, MemberSearch

MORE_CELLS = (0, 1, 2, 3, 5, 8, 13, 21)  # than the least, along an axis
MANY_MORE = (27, 34, 55, 89, 144, 233, 377, 610, 987)  # too, if some row sum is negative
MOST_NODES = 1100
MOST_NODES_OF_A_FAMILY = 750  # as each grid then takes several inverses
MOST_NODES_IF_NEGATIVE = 2000
QUICK = {1: 100, 2: 100, 3: 400}  # nodes, by dimension, up to which grids come before the search


def fewest_that_fit(problem: Problem) -> int:
    """The least number of cells, from the `problem`'s own on, from which its stencils fit."""
    if (found := problems.misfit(problem)) is None:
        return problem.least_cells
    family = problem.family
    long = max(problem.least_cells, 2 * (problem.reach + family.layers + 1))  # the ends do not meet
    if (on_any := problems.misfit(replace(problem, least_cells=long))) is not None:
        axis, i, last, step = on_any
        layer = min(i, last - i)
        if layer == 0 and Face.FREE in problem.faces[axis]:
            cure = "a free face needs a stencil that fits, at the position near(0)"
        else:
            cure = f"the position near({layer}) needs a stencil that fits"
        raise ProofError(f"{_misfit(problem, i, last, step)}. No least_cells would do: {cure}")
    cells = found[2] // family.period + 1
    return fewest_that_fit(replace(problem, least_cells=cells))


def check_fit(problem: Problem) -> None:
    """Raise ProofError, with the `least_cells` that would do, if a stencil leaves some grid."""
    fewest = fewest_that_fit(problem)
    if fewest > problem.least_cells:
        found = problems.misfit(replace(problem, least_cells=fewest - 1))
        assert found is not None
        raise ProofError(f"{_misfit(problem, *found[1:])}. least_cells={fewest} would do")


def _misfit(problem: Problem, i: int, last: int, step: int) -> str:
    cells = count(last // problem.family.period, "cell")
    return (
        f"a stencil of {problem.name} leaves the grid: on {cells} along an axis, "
        f"node {i} of the nodes 0 to {last} reaches node {i + step}"
    )


class Survey:
    """The small grids of one problem. Each is looked at once, when it is first needed."""

    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self._has_negative_sum = any(sign(problem.row_sums(p)[0]) < 0 for p in problem.places)
        self._suspects: dict[Index, Mask] = {}
        self._failures: dict[Index, Failure | None] = {}
        self.looks: dict[Index, Look] = {}  # by the cells of each grid that floats have seen

    def failure(self, least_cells: int, *, is_quick: bool = False) -> Failure | None:
        """One on the smallest grid from `least_cells` on that is shown to have one; or None."""
        for cells in self.grids(least_cells, is_quick=is_quick):
            if cells not in self._failures and self.look(cells) is not Look.PASSES:
                self._failures[cells] = one_grid.failure(self._problem, self._suspect(cells))
            if (found := self._failures.get(cells)) is not None:
                return found
        return None

    def look(self, cells: Index) -> Look:
        """What floats show on the grid with so many `cells`."""
        if cells not in self.looks:
            self.looks[cells], self._suspects[cells] = MemberSearch(self._problem, cells).worst()
        return self.looks[cells]

    def _suspect(self, cells: Index) -> Member:
        choices = self._suspects[cells]
        if self.looks[cells] is Look.FAILS:
            choices = MemberSearch(self._problem, cells).plainer(choices)
        return Member(cells, list(map(tuple, choices.T.tolist())))

    def grids(self, least_cells: int, *, is_quick: bool = False) -> Iterator[Index]:
        """Squares or cubes, and grids that are long along one axis; the smallest first."""
        problem = self._problem
        dim = problem.family.dim
        shapes = set()
        for more in MORE_CELLS + MANY_MORE * self._has_negative_sum:
            shapes.add((more,) * dim)
            shapes |= {tuple(more * (d == axis) for d in range(dim)) for axis in range(dim)}
        has_no_unknown = problem.family.period == 1 and problem.has_dirichlet_face
        fewest = max(least_cells, 2 if has_no_unknown else 1)
        grids = (tuple(fewest + more for more in shape) for shape in shapes)
        most = QUICK[dim] if is_quick else self._most_nodes
        for size, cells in sorted((prod(one_grid.shape(problem, c)), c) for c in grids):
            if size <= most:
                yield cells

    @property
    def _most_nodes(self) -> int:
        if self._has_negative_sum:
            return MOST_NODES_IF_NEGATIVE
        return MOST_NODES_OF_A_FAMILY if self._problem.family.terms else MOST_NODES
