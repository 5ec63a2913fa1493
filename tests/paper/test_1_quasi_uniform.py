"""Section 1.1: variational schemes lose no accuracy on quasi-uniform meshes.

On one pattern of widths, that holds for Q² and Q³. For P² it is an erratum, in test_3_2_p2.py.
"""

import numpy as np
import pytest

import spec

from ..accuracy import assert_order, smooth, smooth_load, with_widths


def errors(degree, cells):
    mesh = with_widths(np.resize([1, 2], cells))
    u = spec.solve(mesh, degree, f=smooth_load, g=smooth)
    return u - smooth(*spec.assemble(mesh, degree).points.T)


@pytest.mark.claim("quasi-uniform-orders", "erratum-p2-quasi-uniform")
@pytest.mark.parametrize(("degree", "order", "observed"), [(2, 4, 3.98), (3, 5, 5.00)])
def test_q2_and_q3_keep_their_orders_where_the_widths_alternate(degree, order, observed):
    by_cells = {cells: errors(degree, cells) for cells in (16, 32, 64)}
    assert_order(order, by_cells, cap=1e-7)
    assert round(np.log2(abs(by_cells[32]).max() / abs(by_cells[64]).max()), 2) == observed
