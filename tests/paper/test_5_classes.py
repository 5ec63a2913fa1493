"""Why finitely many rows stand for every mesh: the checkers list a node of each class.

Along an axis, a node's *class* is its place in its cell and its distances to the two ends. All
distances past a *reach* count as one.
"""

import pytest

from spec.proof import ProofError
from spec.proof.exact import chain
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
from spec.proof.general.notation import any_of, every, implies
from spec.proof.general.steps import check_theorem

from .. import false_theorems
from ..depth import deep
from ..general import classes

claim = pytest.mark.claim


@claim("axis-classes")
def test_a_check_that_reads_only_the_class_passes_on_every_grid_if_it_does_on_short_ones():
    """For every period, reach and least number of cells. `chain.axis_classes` tries these grids."""
    node = AxisNode(period, place, cell, cells)
    other = AxisNode(period, place, other_cell, other_cells)
    is_short = (cells == least_cells) | (node.last <= 2 * (reach + 1 + period))
    are_of_one_class = other.is_on_a_grid(least_cells) & node.has_the_class_of(other, reach)
    is_covered = implies(node.is_on_a_grid(least_cells), node.passes)
    check_theorem(
        given=[
            reach >= 0,
            every([cell, cells], implies(is_short, is_covered)),
            every(
                [cell, cells, other_cell, other_cells],
                implies(are_of_one_class & other.passes, is_covered),
            ),
        ],
        then=is_covered,
        proof=classes.short_grids_suffice,
    )


def check_that_no_class_is_missing(listed, period, reach, least_cells):
    node = AxisNode(period, place, cell, cells)
    others = [AxisNode.at(period, index, last) for index, last in listed]
    check_theorem(
        given=[node.is_on_a_grid(least_cells)],
        then=any_of([node.has_the_class_of(other, reach) for other in others]),
    )


@claim("axis-classes")
@pytest.mark.parametrize("period", [1, 2, 3, deep(4)])
@pytest.mark.parametrize("reach", [0, 1, 2, 3, *map(deep, (4, 5, 6))])
@pytest.mark.parametrize("least_cells", [1, *map(deep, (2, 3, 4, 1000))])
def test_the_checkers_list_has_the_class_of_each_node_of_every_grid(period, reach, least_cells):
    """A plain run takes all the lists that the paper's schemes need."""
    listed = chain.axis_classes(period, reach, least_cells)
    check_that_no_class_is_missing(listed, period, reach, least_cells)


def test_the_checkers_of_this_file_reject_false_inputs():
    false_theorems.check_that_false_steps_are_rejected()
    listed = chain.axis_classes(period=2, reach=0)
    for left_out in listed:
        with pytest.raises(ProofError):
            check_that_no_class_is_missing(set(listed) - {left_out}, 2, reach=0, least_cells=1)
