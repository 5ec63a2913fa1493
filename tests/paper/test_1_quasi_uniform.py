"""Section 1.1: variational schemes lose no accuracy on quasi-uniform meshes.

That holds here for Q² and Q³. For P² it is an erratum, in test_3_2_p2.py.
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
@pytest.mark.parametrize(("degree", "order", "cap"), [(2, 4, 1e-6), (3, 5, 1e-8)])
def test_q2_and_q3_keep_their_orders_where_the_widths_alternate(degree, order, cap):
    assert_order(order, {cells: errors(degree, cells) for cells in (8, 16, 32)}, cap)
