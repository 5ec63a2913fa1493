"""The nodes and classes of the general theorem are those of the checkers."""

from itertools import product

import pytest

from spec.proof.general.axes import AxisNode
from spec.proof.schemes.problems import class_of

from . import model


def holds(formula):
    return model.value_of(formula, size=1)


def test_a_grid_has_each_index_up_to_its_last_once():
    period, least_cells = 2, 2
    tried = [AxisNode(period, *numbers) for numbers in product(range(-1, 4), repeat=3)]
    found = [node for node in tried if holds(node.is_on_a_grid(least_cells))]
    expected = [AxisNode.at(period, index, last) for last in (4, 6) for index in range(last + 1)]
    assert sorted(found) == sorted(expected)


@pytest.mark.parametrize("reach", [0, 1])
def test_two_nodes_have_one_class_just_if_the_checkers_say_so(reach):
    period = 2
    nodes = {
        AxisNode.at(period, index, last): class_of((index,), (last,), period, reach)
        for last in (2, 8)
        for index in range(last + 1)
    }
    for node, other in product(nodes, repeat=2):
        assert holds(node.has_the_class_of(other, reach)) == (nodes[node] == nodes[other])
