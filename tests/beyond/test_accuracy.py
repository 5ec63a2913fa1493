"""The order of Q³ past the paper's table, and in 3D."""

from itertools import pairwise
from math import log2

import pytest

import spec
from spec.fast import accuracy

from ..accuracy import assert_order, smooth, smooth_load, table_load, table_norm
from ..paper.printed import tables


def table_error(cells):
    entry = tables.Entry("Q3", 3 * cells - 1, "l2")
    return table_norm(entry, accuracy.errors("Q3", entry.n, table_load, tables.u))


@pytest.mark.claim("q3-table-extended")
def test_the_q3_table_stays_fifth_order_up_to_256_cells_a_side():
    errors = [table_error(cells) for cells in (32, 64, 128, 256)]
    assert [log2(a / b) for a, b in pairwise(errors)] == pytest.approx([5, 5, 5], abs=0.05)
    assert errors[-1] < 1.1e-10


@pytest.mark.deep
@pytest.mark.claim("q3-table-extended")
def test_round_off_stays_small_on_1024_cells_a_side():
    assert table_error(1024) < 1e-8


@pytest.mark.claim("q3-order-3d")
def test_fifth_order_in_3d():
    meshes = {n: spec.Mesh.uniform(n, dim=3) for n in (6, 12, 24)}
    errors = {n: accuracy.element_errors(m, 3, smooth_load, smooth) for n, m in meshes.items()}
    assert_order(5, errors, cap=1e-7)
