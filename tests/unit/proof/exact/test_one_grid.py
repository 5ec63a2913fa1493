"""The question for one grid is about the table's whole matrix."""

import numpy as np
import pytest
from flint import arb

from spec.proof.arithmetic import precision
from spec.proof.exact import _one_grid
from spec.proof.exact.field import ROOT5
from spec.proof.exact.stencils import Operator


def test_the_rows_are_the_stencils_at_their_nodes():
    a = Operator("A", 1, {(0, 0): {(0, 0): 5, (0, 1): -1, (-1, 0): -2}}, boundary=3)
    expected = 3 * np.eye(12)
    for i in (5, 6):
        expected[i, [i, i + 1, i - 4]] = 5, -1, -2
    matrix = _one_grid.question(a, (2, 3)).left
    assert matrix.rational
    assert (matrix.mid.toarray() == expected).all()
    assert _one_grid.nodes((2, 3))[6] == (1, 2)


@pytest.mark.parametrize("offset", [(0,), (1,)])
def test_a_root_is_enclosed_closely(offset):
    a = Operator("A", 1, {(0,): {(0,): 1, (1,): 1} | {offset: 2 - 3 * ROOT5}})
    matrix = _one_grid.question(a, (2,)).left
    entry = matrix.rows()[1][1 + offset[0]]
    assert not matrix.rational
    assert entry.rad() < 1e-70
    with precision(999):
        assert entry.contains(2 - 3 * arb(5).sqrt())
