"""The proof of an order, for a scheme whose monotonicity is another claim's."""

from itertools import product

import pytest

from spec.proof import ProofError
from spec.proof.exact import radicals
from spec.proof.exact.elements import spectral_element
from spec.proof.exact.stencils import Operator
from spec.proof.schemes import orders
from spec.search.schemes import correctors


def scheme(a, load=None, nodes=None):
    """A U = h² B f. By default the `load` B f is f at the node, and the `nodes` are h apart."""
    if not isinstance(load, Operator):
        places = product(range(a.period), repeat=a.dim)
        load = Operator("B", a.period, dict.fromkeys(places, load or {(0,) * a.dim: 1}))
    return orders.Scheme(a, load, nodes or range(a.period + 1))


def element(degree, dim):
    """The spectral element scheme, where h is the width of a cell."""
    a = spectral_element(degree, dim).map("A", lambda _, value: 4 * value, boundary=1)
    return scheme(a, nodes=[(1 + x) / 2 for x in radicals.gauss_lobatto(degree).nodes])


def check_order(scheme, order, least_cells=1):
    """The correctors; or ProofError, unless the theorem of docs/mathematics/orders.md applies.

    They are by place, and then by the orders of the derivative along the axes.
    """
    certificate = correctors.find(scheme, order, least_cells)
    orders.check(scheme, order, certificate, least_cells=least_cells)
    return certificate.correctors


def check_that_too_high_an_order_is_rejected():
    with pytest.raises(ProofError, match="exactness fails"):
        check_order(element(degree=2, dim=1), order=5)
