"""Section 2.1: the nine-point and compact schemes."""

from fractions import Fraction

import numpy as np
import pytest
import sympy

from spec.fast.accuracy import errors, system_errors
from spec.fem import differences
from spec.proof.exact import chain, stencils
from spec.proof.exact.stencils import check_equal

from .. import false_tables
from ..accuracy import assert_order, smooth, smooth_load
from . import rows
from .printed import classical as printed
from .printed import scaled

claim = pytest.mark.claim
x, y, dx, dy = sympy.symbols("x y dx dy", positive=True)
STENCIL = differences.nine_point_stencil(dx, dy)
LOADS = {"nine-point": differences.NINE_POINT_LOAD, "compact": differences.COMPACT_LOAD}


def truncation(u, load):
    """The scheme's residual at the origin, for the exact solution u."""

    def apply(stencil, function):
        return sum(c * function.xreplace({x: i * dx, y: j * dy}) for (i, j), c in stencil.items())

    return sympy.expand(apply(STENCIL, u) + apply(load, u.diff(x, 2) + u.diff(y, 2)))


def harmonics(degree):
    return sympy.expand((x + sympy.I * y) ** degree).as_real_imag()


def laplace_errors(nx, ny):
    system = differences.nine_point(nx - 1, ny - 1)
    return system_errors(system, lambda x, y: 0 * x, lambda x, y: np.exp(3 * x) * np.sin(3 * y + 1))


def stencil(name, step=1):
    """A printed picture, over its printed denominator."""
    return scaled(1 / (Fraction(printed.OVER[name]) * step**2), getattr(printed, name))


def as_printed(name, found, step=1):
    """The printed words, and the `found` stencil times the printed denominator."""
    return getattr(printed, name).words, scaled(printed.OVER[name] * step**2, found)


@claim("nine-point-stencils")
def test_the_nine_point_stiffness_is_as_printed(show_stencil):
    """Equation (1). Its left-hand side is the nine-point stencil, for any Δx and Δy."""
    rest = {offset: sympy.expand(value) for offset, value in STENCIL.items()}
    for step, name, square in ((dx, "ALONG_X", "Δx²"), (dy, "ALONG_Y", "Δy²")):
        part = {offset: value.coeff(step, -2) for offset, value in rest.items()}
        caption = f"over {printed.OVER[name]}{square}"
        show_stencil("The stiffness's two parts", caption, *as_printed(name, part))
        check_equal(f"nine-point, the part over {step}²", stencil(name), part)
        rest = {offset: value - part[offset] / step**2 for offset, value in rest.items()}
    assert not any(rest.values())


@claim("nine-point-stencils")
def test_the_nine_point_stiffness_on_squares_is_as_printed(show_stencil):
    """Equation (2). Its left-hand side is the nine-point stencil for Δx = Δy."""
    h = Fraction(1, 7)
    found = differences.nine_point_stencil(h, h)
    caption = f"over {printed.OVER['SQUARE']}Δx²"
    show_stencil("The stiffness for Δx = Δy", caption, *as_printed("SQUARE", found, h))
    check_equal("nine-point, Δx = Δy", stencil("SQUARE", h), found)


@claim("nine-point-stencils")
@pytest.mark.parametrize(
    ("scheme", "name"), [("nine-point", "NINE_POINT_LOAD"), ("compact", "COMPACT_LOAD")]
)
def test_the_nine_point_and_the_compact_load_are_as_printed(scheme, name, show_stencil):
    """Equation (1) and Equation (3). Their right-hand sides are the two schemes' loads."""
    caption = f"{scheme}, over {printed.OVER[name]}"
    show_stencil("The loads", caption, *as_printed(name, LOADS[scheme]))
    check_equal(scheme, stencil(name), LOADS[scheme])


@claim("nine-point-stencils")
def test_the_nine_point_and_the_compact_scheme_have_the_same_stiffness():
    """Equation (1) and Equation (3) have one left-hand side, though each has its own derivation.

    Both are polynomials in the shifts x and y. One corrects the five-point scheme's leading error.
    The other takes -u'' = D u / (1 - D/12) along each axis, and clears the denominators.
    """
    d_x, d_y = 2 - x - 1 / x, 2 - y - 1 / y
    corrected = d_x / dx**2 + d_y / dy**2 - (dx**2 + dy**2) / 12 * d_x * d_y / (dx * dy) ** 2
    compact = d_x * (1 - d_y / 12) / dx**2 + d_y * (1 - d_x / 12) / dy**2
    ours = sum(value * x**i * y**j for (i, j), value in STENCIL.items())
    assert sympy.expand(corrected - ours) == 0 == sympy.expand(compact - ours)


@claim("nine-point-stencils")
@pytest.mark.parametrize(("compact", "load"), [(False, "NINE_POINT_LOAD"), (True, "COMPACT_LOAD")])
def test_each_assembled_scheme_has_the_printed_rows(compact, load):
    """Equation (1) and Equation (3) are the rows of the assembled matrices."""
    system, shape = differences.nine_point(4, 6, compact), (6, 8)
    along_x, along_y = stencil("ALONG_X", Fraction(1, 5)), stencil("ALONG_Y", Fraction(1, 7))
    left = sum(rows.matrix(shape, {(0, 0): part}) for part in (along_x, along_y))
    rows.assert_equal(system.stiffness, left)
    rows.assert_equal(system.load, rows.matrix(shape, {(0, 0): stencil(load)}))


@claim("nine-point-truncation")
@pytest.mark.parametrize("scheme", LOADS)
def test_both_schemes_are_exact_up_to_degree_five_and_no_further(scheme):
    """Equation (1) and Equation (3) have a truncation error of order four."""
    monomials = [x**i * y**j for i in range(6) for j in range(6 - i)]
    assert [u for u in monomials if truncation(u, LOADS[scheme]) != 0] == []
    assert truncation(x**6, LOADS[scheme]) == 3 * dx**4


@claim("nine-point-order")
@pytest.mark.parametrize("scheme", LOADS)
def test_both_schemes_converge_at_fourth_order(scheme):
    assert_order(4, {n: errors(scheme, n - 1, smooth_load, smooth) for n in (8, 16, 32)}, cap=1e-6)


@claim("erratum-sixth-order")
def test_laplace_is_sixth_order_only_on_squares():
    """Remark 1, corrected. For Δu = 0 the nine-point scheme is of order six, if Δx = Δy."""
    residuals = [truncation(u, LOADS["nine-point"]) for k in range(8) for u in harmonics(k)]
    assert not any(r.subs(dx, dy) for r in residuals)
    assert truncation(harmonics(6)[0], LOADS["nine-point"]).subs(dx, 2 * dy) == 45 * dy**4
    assert_order(6, {n: laplace_errors(n, n) for n in (4, 8, 16)}, cap=1e-7)
    assert_order(4, {n: laplace_errors(n, 2 * n) for n in (8, 16, 32)}, cap=1e-5)


def ratios_where(relation):
    """The values of Δx/Δy at which every off-diagonal entry has this relation to zero."""
    entries = {sympy.expand(dx**2 * v.subs(dy, 1)) for offset, v in STENCIL.items() if any(offset)}
    each = (sympy.Union(*sympy.solve_poly_inequality(v.as_poly(dx), relation)) for v in entries)
    return sympy.Intersection(sympy.Interval.open(0, sympy.oo), *each)


@claim("nine-point-m-matrix")
def test_an_m_matrix_exactly_for_ratios_within_root_five():
    root = sympy.sqrt(5)
    assert ratios_where("<=") == sympy.Interval(1 / root, root)
    # The row sum criterion applies at both ends. Between them, Δx² times the stencil is a
    # convex combination of the two, so it applies there too.
    for ratio in (1 / root, root):
        stencil = stencils.exact(differences.nine_point_stencil(ratio, sympy.S.One))
        chain.check_m_matrix(stencils.Operator("the nine-point scheme", 1, {(0, 0): stencil}))


@claim("erratum-off-diagonal-sign")
def test_the_off_diagonal_entries_are_non_positive():
    assert ratios_where(">=") == sympy.EmptySet
    assert 1 in ratios_where("<=")


def test_the_checkers_of_this_file_reject_false_inputs():
    false_tables.check_that_unequal_stencils_are_rejected()
    false_tables.check_that_each_false_link_of_a_chain_is_rejected()
