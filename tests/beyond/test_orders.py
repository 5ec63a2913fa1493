"""What the error of Q³ is, and orders beyond the paper's. See docs/mathematics/orders.md."""

from functools import cache
from itertools import product

import numpy as np
import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st

import spec
from spec.proof.exact.elements import spectral_element
from spec.proof.exact.field import FIELD, ROOT5, Matrix, surd
from spec.proof.schemes import orders

from ..accuracy import table_load
from ..orders import check_order, check_that_too_high_an_order_is_rejected, element
from ..paper.printed import tables

claim = pytest.mark.claim
x, y = sympy.symbols("x y")
U = sympy.cos(5 * sympy.pi * x) * sympy.cos(7 * sympy.pi * y) + x**2 + y**2  # of Table 2


@cache
def q3_correctors():
    return check_order(element(degree=3, dim=2), order=5)


@claim("q3-corrector")
def test_q3_is_of_no_higher_order():
    """For u = x⁵, A (U - u) is a constant times h⁵ in some row. So U - u is not o(h⁵)."""
    [row] = [row for row in orders.rows(element(3, dim=2), 1) if row.place == (1, 1)]
    assert orders.first_failure(row, {}, dim=2, degree=4) is None  # so it is the same at any x
    assert orders.residual(row, {}, (5, 0)) == surd(2 * ROOT5 / 25)


def predicted_error(cells):
    """W - u for the problem of Table 2, on the grid of nodes; and their coordinates."""
    side = 3 * cells + 1
    points = spec.assemble(spec.Mesh.uniform(cells), 3).points.T.reshape(2, side, side)
    np.testing.assert_allclose(sympy.lambdify((x, y), U)(*points), tables.u(*points), atol=1e-13)
    error = np.zeros((side, side))
    for (i, j), terms in q3_correctors().items():
        for (p, q), c in terms.items():
            term = FIELD.to_sympy(c) * U.diff(x, p, y, q) / cells ** (p + q)
            error[i::3, j::3] += sympy.lambdify((x, y), term)(*points[:, i::3, j::3])
    return error, points


@claim("q3-error-predicted")
@pytest.mark.parametrize("cells", [16, 32])
def test_the_corrector_predicts_the_maximum_errors_of_table_2(cells, show_values):
    n = 3 * cells - 1
    printed = tables.ERRORS["Q3", n, "max"]
    predicted = abs(predicted_error(cells)[0][1:-1, 1:-1]).max()
    show_values(f"Q3, max error on {n}×{n}", f"{printed:E}", f"{predicted:.3E}")
    assert predicted == pytest.approx(float(printed), rel=0.015)


@claim("q3-error-predicted")
def test_away_from_the_boundary_the_rest_of_the_error_is_of_order_six():
    rests = []
    for cells in (32, 64):
        predicted, points = predicted_error(cells)
        u = spec.solve(spec.Mesh.uniform(cells), 3, f=table_load, g=tables.u)
        rest = u.reshape(predicted.shape) - tables.u(*points) - predicted
        rests.append(abs(rest[cells // 2 : -cells // 2, cells // 2 : -cells // 2]).max())
    assert np.log2(rests[0] / rests[1]) > 5.7


@pytest.mark.parametrize(
    ("degree", "order"),
    [pytest.param(k, k + 2, marks=claim(f"3d-q{k}-order-proved")) for k in (2, 3)],
)
def test_in_3d_the_orders_and_the_correctors_are_the_same(degree, order):
    correctors = check_order(element(degree, dim=3), order)
    on_a_line = check_order(element(degree, dim=1), order)
    assert correctors[1, 0, 0] == {(order, 0, 0): on_a_line[1,][order,]}


@claim("order-theorem")
@settings(max_examples=settings().max_examples // 3)
@given(
    st.lists(st.integers(-3, 3), min_size=21, max_size=21),
    st.tuples(st.integers(1, 3), st.integers(1, 3)),
)
def test_for_a_polynomial_the_error_of_q2_is_within_the_bound_of_the_proof(coefficients, cells):
    """Up to degree five A W = h² f, so |U - W| is at most its largest value on the boundary."""
    powers = [(p, q) for p in range(6) for q in range(6 - p)]
    u = sympy.Poly(dict(zip(powers, coefficients, strict=True)), x, y)
    f = -u.diff((x, 2)) - u.diff((y, 2))
    a = spectral_element(2, dim=2)
    correctors = check_order(element(2, dim=2), order=4)  # for cells of width 1, and these have 2
    last = tuple(2 * n for n in cells)
    nodes = list(product(*(range(n + 1) for n in last)))
    inside = set(product(*(range(1, n) for n in last)))

    def correction(node):
        terms = correctors.get((node[0] % 2, node[1] % 2), {}).items()
        scaled = {(p, q): FIELD.to_sympy(c) * 2 ** (p + q) for (p, q), c in terms}
        return sum(c * u.diff((x, p), (y, q))(*node) for (p, q), c in scaled.items())

    solution = a.matrix(last).inverse() @ column((f if n in inside else u)(*n) for n in nodes)
    w = column(u(*node) + correction(node) for node in nodes)
    bound = column([max(abs(correction(n)) for n in nodes if n not in inside)] * len(nodes))
    assert ((bound - (solution - w)).signs() >= 0).all()
    assert ((bound + (solution - w)).signs() >= 0).all()


def column(values):
    return Matrix.of([value] for value in values)


def test_the_checkers_of_this_file_reject_false_inputs():
    check_that_too_high_an_order_is_rejected()
