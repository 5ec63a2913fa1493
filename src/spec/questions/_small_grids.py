"""What a few small grids show of a table of stencils, before any search for a proof."""

from collections.abc import Iterator
from math import prod

import numpy as np

from spec.proof import ProofError
from spec.proof.exact import _one_grid, _places
from spec.proof.exact.stencils import Index, Operator
from spec.proof.matrix import inverse
from spec.proof.matrix.enclosure import Enclosure
from spec.proof.verdict import Verdict

MORE_CELLS = (0, 1, 2, 3, 5, 8, 13, 21)  # than the least, along an axis
MOST_NODES = 1100
ROUND_OFF = 1e-14  # of a float inverse, beside its largest entry
ILL_CONDITIONED = 1e11


def check_fit(a: Operator, least_cells: int) -> None:
    """Raise ProofError, with the `least_cells` that would do, if a stencil leaves some grid."""
    reaches = _reaches(a)
    axis = _places.Axis.of(a.period, a.table)

    def misfit(cells: int) -> tuple[int, int] | None:
        """A node along one axis, and a step that takes it off so many cells."""
        last = cells * a.period
        for i in range(1, last):
            for step in reaches[axis.place(i, last)]:
                if not 0 <= i + step <= last:
                    return i, step
        return None

    long = max(least_cells, 2 * (a.reach + a.layers + 1))  # from where on, the ends do not meet
    for cells in range(long, least_cells - 1, -1):
        if (found := misfit(cells)) is None:
            continue
        i, step = found
        cause = f"a stencil of {a.name} leaves the grid: on {_count(cells)} along an axis, "
        cause += f"node {i} of the nodes 0 to {cells * a.period} reaches node {i + step}"
        if cells < long:
            raise ProofError(f"{cause}. least_cells={cells + 1} would do")
        layer = min(i, cells * a.period - i)
        raise ProofError(
            f"{cause}. No least_cells would do: the place near({layer}) needs a stencil that fits"
        )


def _reaches(a: Operator) -> dict[int, set[int]]:
    """For each place along an axis, the steps that its stencils take along that axis."""
    steps: dict[int, set[int]] = {}
    for place, stencil in a.table.items():
        for axis, along in enumerate(place):
            steps.setdefault(along, set()).update(offset[axis] for offset in stencil)
    return steps


def _count(cells: int) -> str:
    return f"{cells} cell{'' if cells == 1 else 's'}"


def in_words(last: Index, period: int) -> str:
    """The grid that ends at `last`, by its cells."""
    *others, final = (n // period for n in last)
    size = "×".join(map(str, [*others, final])) + " cells" if others else _count(final)
    return f"the grid of {size}"


def check_inverses(a: Operator, least_cells: int) -> int:
    """Raise ProofError if A is shown not monotone on a small grid; or else count those tried."""
    grids = list(_grids(a, least_cells))
    for last in grids:
        question = _one_grid.question(a, last)
        if _looks_monotone(question.left):
            continue
        verdict = inverse.check(question)
        if verdict.monotone is False:
            finding = _finding(verdict, _one_grid.nodes(last))
            raise ProofError(f"{a.name} is not monotone: on {in_words(last, a.period)}, {finding}")
    return len(grids)


def _grids(a: Operator, least_cells: int) -> Iterator[Index]:
    """Squares or cubes, and grids that are long along one axis; the smallest first."""
    shapes = set()
    for more in MORE_CELLS:
        shapes.add((more,) * a.dim)
        shapes |= {tuple(more * (d == axis) for d in range(a.dim)) for axis in range(a.dim)}
    fewest = max(least_cells, 2 if a.period == 1 else 1)  # that have an interior node
    grids = (tuple(a.period * (fewest + more) for more in shape) for shape in shapes)
    for size, last in sorted((prod(n + 1 for n in last), last) for last in grids):
        if size <= MOST_NODES:
            yield last


@np.errstate(all="ignore")
def _looks_monotone(matrix: Enclosure) -> bool:
    """A guess in floats, which only saves time."""
    scaled = np.ldexp(matrix.mid.toarray(), matrix.row_exponents()[:, None])
    try:
        x = np.linalg.inv(scaled)
    except np.linalg.LinAlgError:
        return False
    return bool(x.max() < ILL_CONDITIONED and x.min() >= -ROUND_OFF * x.max())


def _finding(verdict: Verdict, nodes: list[Index]) -> str:
    witness = verdict.witness
    if witness is None:
        return verdict.reason
    entry = f"{witness.value:.4g}" if witness.value else "tiny and negative"
    return (
        f"its inverse has the entry {entry} in the row of node {nodes[witness.row]} "
        f"and the column of node {nodes[witness.column]}"
    )
