"""Short grids have a node of each class, since a cell can be cut from any longer grid."""

from spec.proof.general.axes import (
    AxisNode,
    cell,
    cells,
    least_cells,
    other_cell,
    other_cells,
    period,
    place,
    reach,
)
from spec.proof.general.notation import every, implies
from spec.proof.general.steps import Induction

from .writing import Proof, cite, lemma


def is_covered(node):
    return implies(node.is_on_a_grid(least_cells), node.passes)


@lemma
def short_grids_suffice():
    node = AxisNode(period, place, cell, cells)
    other = AxisNode(period, place, other_cell, other_cells)
    is_short = (cells == least_cells) | (node.last <= 2 * (reach + 1 + period))

    def stands_in(other):
        return other.is_on_a_grid(least_cells) & node.has_the_class_of(other, reach)

    proof = Proof(
        reach >= 0,
        every([cell, cells], implies(is_short, is_covered(node))),
        every(
            [cell, cells, other_cell, other_cells],
            implies(stands_in(other) & other.passes, is_covered(node)),
        ),
    )
    long = proof.suppose(node.is_on_a_grid(least_cells), ~is_short)
    has_room_before = node.steps > reach + period
    cut_before = node._replace(cell=cell - 1, cells=cells - 1)
    cut_after = node._replace(cells=cells - 1)
    long.step(
        "If the start is out of reach by a cell or more, cutting a cell there keeps the class.",
        implies(has_room_before, stands_in(cut_before)),
    )
    long.step(
        "If not, the far end is, as the grid is long. So cut a cell there.",
        implies(~has_room_before, stands_in(cut_after)),
    )
    shorter = long.step(
        "So the node passes if those of the grid with one cell less do.",
        (cells > 0) & implies(is_covered(cut_before) & is_covered(cut_after), node.passes),
    )
    return proof.step(
        "By induction on the number of cells, each node passes.",
        is_covered(node),
        cite(shorter),
        induction=Induction(cells, general=(cell,)),
    )
