"""Each rounding allowance is at least what docs/proofs.md derives, and is not much more.

Real round-off seldom reaches its bound, so these compare with the formulas, in Fractions.
"""

from dataclasses import replace
from fractions import Fraction

import numpy as np
import pytest
from flint import arb
from scipy import sparse

from spec import Mesh, certify
from spec.proof.matrix import enclosure, entries
from spec.proof.matrix.bounded import Bounded, combination
from spec.proof.matrix.certificates import FLOOR, Bounds, Checker, tame
from spec.proof.matrix.enclosure import FloatInverse
from spec.proof.matrix.inverse import _by_floats, plainly_singular
from spec.proof.meshes import coverage
from spec.proof.meshes.scheme import Scheme
from spec.proof.verdict import Witness

EPS, TINY = Fraction(1, 2**52), Fraction(1, 2**1000)
exact = np.frompyfunc(Fraction, 1, 1)
A = np.array([[2.0, -1, 0, 0], [-1, 4, 0.5, 0], [0, -1, 8, 0], [0, 0, 0, 16]])


def assert_covers(found, needed, excess=1e-5):
    found = exact(found)
    assert (found >= needed).all() and (found <= needed * (1 + Fraction(excess)) + 9 * TINY).all()


@pytest.fixture(params=[0, 1e-3], ids=["good", "poor"])
def inverse(request, monkeypatch):
    x = np.linalg.inv(A) * (1 + request.param)
    x = np.round(x * 2**40) / 2**40  # so that A X is computed exactly
    monkeypatch.setattr(np.linalg, "inv", lambda _: x.copy())
    return FloatInverse(sparse.csr_array(A))


def test_the_residual_and_the_bounds_from_it(inverse):
    a, x = exact(A), exact(inverse.x)
    residual = abs(np.eye(4, dtype=int) - a @ x) + (3 + 4) * EPS * abs(a) @ abs(x) + TINY
    assert_covers(inverse.residual, residual)
    assert (exact(inverse.residual) > residual * (1 + 2**10 * EPS)).all()  # for its own rounding
    sums = exact(inverse.residual).sum(axis=0)
    assert_covers(inverse.column_sums, sums * (1 + 2**10 * EPS))
    outer = np.outer(2 * abs(x).max(axis=1), exact(inverse.column_sums))
    assert_covers(inverse.normwise_error(), outer * (1 + 2**10 * EPS))
    theta = max((abs(x) @ exact(inverse.residual))[x != 0] / abs(x[x != 0]))
    with np.errstate(all="ignore"):
        assert_covers(np.array([inverse.relative_error()]), 2 * theta * (1 + 2**10 * EPS))


def test_the_bound_on_a_product(inverse):
    r, radius = np.array([[1.0, 0], [-3, 0], [0, 0], [0, 5]]), 2.0**-50
    scale, error = np.array([1, 2, 4, 0.5]), np.full((4, 4), 2.0**-48)
    x, bound, reach = inverse.times(sparse.csr_array(r + 1j * radius * (r != 0)), scale, error)
    size = exact(abs(r) * scale[:, None])
    spread = exact(radius * (r != 0) * scale[:, None]) + (4 + 4) * EPS * size
    needed = exact(error * inverse.reachable) @ (size + spread) + abs(exact(inverse.x)) @ spread
    assert_covers(bound * (1 + 2.0**-30), needed)
    assert (x == inverse.x @ (r * scale[:, None])).all() and (reach == (x != 0)).all()


@pytest.mark.parametrize(("factor", "trusted"), [(0.51, True), (0.5, False), (1.5, False)])
def test_an_inverse_is_used_only_if_its_residual_is_below_a_half(factor, trusted, monkeypatch):
    monkeypatch.setattr(np.linalg, "inv", lambda _: np.array([[factor]]))
    if trusted:
        assert FloatInverse(sparse.csr_array([[1.0]])).relative_error() == np.inf
    else:
        with pytest.raises(np.linalg.LinAlgError):
            FloatInverse(sparse.csr_array([[1.0]]))


@pytest.mark.parametrize(("gap", "shown"), [(11, False), (13, True)])
def test_a_positive_image_must_clear_its_round_off(gap, shown):
    inverse = FloatInverse(sparse.csr_array([[1.0, -1], [0, 1]]))
    inverse.x = np.diag([1 + gap * 2.0**-52, 1])  # the allowance is (2 + 4) 2 EPS
    assert inverse.has_positive_image() is shown
    inverse.x = np.diag([1.0, -1])
    assert not inverse.has_positive_image()


@pytest.mark.parametrize("transposed", [False, True])
def test_the_bounds_of_a_certificate(transposed):
    values = np.array([[4, -2 + 1j * 4, 1], [0, 2.0**-500, 0]])
    values = values.T if transposed else values
    bounds = Bounds(Bounded(sparse.csr_array(values), list, True))
    middle, radius = exact(values.real) / 8, exact(values.imag) / 8
    needed = radius + (3 + 8) * EPS * (abs(middle) + radius)
    for found in (exact(bounds.upper.toarray()) - middle, middle - exact(bounds.lower.toarray())):
        assert (abs(found - needed) <= EPS * (abs(middle) + radius) + 2 * FLOOR).all()
    assert (bounds.exponent, bounds.upper[1, 1], bounds.lower[1, 1]) == (-3, FLOOR, -FLOOR)


def test_only_values_in_range_are_tame():
    values = np.array([FLOOR, -1 / FLOOR, FLOOR / 2, 1.5 / FLOOR, np.nan])
    assert tame(values).tolist() == [FLOOR, -1 / FLOOR, 0, 0, 0]


def test_the_radii_of_a_users_entries():
    a = Bounded.of(entries.of_matrix(np.array([[-8.0, 5e-324]])), 2)
    assert a.values.data.imag.tolist() == [16 * EPS, 5e-324]
    radii = combination((Fraction(-3), a)).values.data.imag
    assert_covers(radii[:1], 3 * 16 * EPS + 4 * EPS * 24)
    assert radii[1] == 7 * 5e-324


def test_the_radii_on_a_mesh():
    scheme = Scheme(Mesh([[0, 1]]), 1, Fraction(0), "neumann", c=Fraction(-2))
    k, m = (matrix.values.toarray() for matrix in scheme._matrices(np.arange(2)))
    assert (k.real.tolist(), m.real.tolist()) == ([[0, -1], [-1, 0]], [[0.5, 0], [0, 0.5]])
    assert_covers(k.imag, 41 * EPS * np.array([[2, 1], [1, 2]]))
    assert_covers(m.imag, 41 * EPS * exact(m.real))


@pytest.mark.parametrize("dim", [1, 2, 3])
@pytest.mark.parametrize("width", [Fraction(99, 100), Fraction(103, 100), Fraction(1)])
def test_the_tolerance_for_unequal_widths(dim, width):
    needed = max(width, 1 / width) ** dim - 1
    assert needed <= coverage._tolerance(Mesh([[0, 1, 1 + width]] * dim), Fraction(1)) <= 4 * needed


def test_cells_that_are_square_but_for_round_off_need_a_tolerance():
    mesh = Mesh.uniform(4, size=np.float32([1, 1 + 2**-23]))
    found = coverage.limits(Scheme(mesh, 3, Fraction(0), "dirichlet"))
    tolerances = {name: tolerance for name, _, tolerance in found}
    assert tolerances["2d-q3"] >= 2**-23 and tolerances["2d-q3-aspect"] == 0


def test_row_sums_that_may_be_zero_show_no_singularity():
    rows = [{0: arb(1, 1e-30), 1: arb(-1)}, {0: arb(-1), 1: arb(1, 1e-30)}]
    assert plainly_singular(entries.of_rows(rows)) is None
    assert plainly_singular(entries.of_matrix(np.array([[1, -1], [-1, 1]]))).singular


def test_a_local_contrast_is_rounded_up():
    a = np.array([3.0, 3.5, 3.5, 3.5, 4])
    found = Scheme(Mesh([[0, 1, 2]]), 2, Fraction(0), "dirichlet", a).local_contrast
    assert 4 / 3 < Fraction(4, 3) < found < Fraction(4, 3) * (1 + EPS)


def test_a_witness_covers_its_ball():
    w = Witness.of_ball(0, 0, arb(-4, 2.0**-52))
    assert_covers(np.array([w.error]), 5 * EPS)


@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize("bound", [0, 1e-3])
def test_a_sign_must_clear_the_error_with_room_to_spare(sign, bound, monkeypatch):
    def verdict(entry):
        def start(self, _):
            self.x, self.reachable = np.array([[sign * entry]]), np.ones((1, 1), bool)

        monkeypatch.setattr(FloatInverse, "__init__", start)
        monkeypatch.setattr(FloatInverse, "normwise_error", lambda _: np.full((1, 1), bound * 1.0))
        monkeypatch.setattr(FloatInverse, "relative_error", lambda _: 2)
        a = replace(entries.of_matrix(np.array([[0.5]])), is_z_matrix=False)
        return _by_floats(a, a.floats, None)

    edge = bound + float(TINY)
    assert verdict(edge * (1 + 2.0**-40)) is None
    found = verdict(edge * 1.01)
    assert found.monotone is (sign > 0) and (sign > 0 or edge < found.witness.error < edge * 1.001)


def test_underflow_is_allowed_for(inverse):
    inverse.row_bounds, tiny = np.zeros(4), float(TINY)
    assert (inverse.normwise_error() == tiny).all()
    right = sparse.csr_array(np.full((4, 1), 1e-320 + 0j))
    assert inverse.times(right, np.ones(4), np.zeros((4, 4)))[1][3, 0] >= inverse.x[3, 3] * tiny
    inverse.x[:] = 0
    right = sparse.csr_array(np.full((4, 1), 1 + 1j))
    assert inverse.times(right, np.ones(4), np.zeros((4, 4)))[1][3, 0] >= 2 * tiny
    inverse.x = 2 * tiny * inverse.reachable
    with np.errstate(all="ignore"):
        assert inverse.relative_error() == np.inf


def test_the_residual_is_the_same_in_blocks(inverse, monkeypatch):
    monkeypatch.setattr(enclosure, "BLOCK", 3)
    assert (FloatInverse(sparse.csr_array(A)).residual == inverse.residual).all()


def test_floats_stand_for_entries_only_where_they_are_faithful():
    for value in (arb(1, 1e-10), arb("1e-310"), arb("1e310")):
        assert entries.of_rows([{0: value}]).floats is None
    signs = [arb(0), arb(0, 1e-9), arb(1, 0.1)]
    assert [entries.of_rows([{1: v}, {}]).is_z_matrix for v in signs] == [True, None, False]
    assert not entries.of_rows([{}]).rational


@pytest.mark.parametrize("form", [np.array, sparse.coo_array])
@pytest.mark.parametrize("value", [2**53 + 1, -(2**53) - 1])
def test_an_integer_past_53_bits_stays_exact(value, form):
    read = entries.of_matrix(form(np.array([[0, 1, value]])))
    assert read.rows() == [{1: 1, 2: value}] and read.floats.shape == (1, 3)


@pytest.mark.parametrize("terms", [[1, 1e-20, -1], [1e308, 1e308], [1, 2]])
@pytest.mark.parametrize("column", [1, 2])
def test_repeated_entries_are_rounded_once(terms, column):
    places = [0] * (len(terms) + 1), [column] * len(terms) + [3 - column]
    read = entries.of_matrix(sparse.coo_array(([*terms, 7.0], places), (1, 4)))
    total = sum(map(Fraction, terms))
    assert read.rational and Fraction(str(read.rows()[0][column])) == total
    assert total > 1e308 or read.floats.toarray()[0, column] == total
    assert Bounded.of(read, 4).values.shape == (1, 4)


def test_lorenzs_condition_keeps_its_room():
    def splits(a, w):
        matrix = Bounded.of(entries.of_matrix(np.array(a, float)), len(a))
        return Checker(matrix).split(np.array(w, float))

    assert not splits([[2, -1, 0.125 - 1e-9], [-1, 2, -1], [0, -1, 2]], [3, 4, 3])
    assert splits([[2, -1, 0.124], [-1, 2, -1], [0, -1, 2]], [0.3, 0.4, 0.3])
    a = np.array([[1, -2, 0.5, 0.6], [0, 0.5, -0.5, -0.6], [0, 0, 1, 0], [0, 0, 0, 1]])
    assert not splits(a, [1 + 1e-9, 1, 1e-3, 1e-3]) and splits(a[2:, 2:], [1e-3, 1e-3])


def test_a_positive_image_keeps_its_room():
    inverse = FloatInverse(sparse.csr_array([[1.0]]))
    for w in (float(TINY) / 2, float(TINY) * (1 + 2.0**-30)):
        inverse.x = np.array([[w]])
        assert not inverse.has_positive_image()


def test_the_relative_bound_scales_with_the_entry():
    a = sparse.block_diag([np.array([[3, 7e-30], [0, 5]]), sparse.diags_array([1e200, 1e-200])])
    verdict = certify(a)
    assert "float inverse" in verdict.reason and verdict.witness.error < 1e-40


@pytest.mark.parametrize(
    ("power", "trusted"), [(-160, False), (-140, True), (140, True), (160, False)]
)
def test_a_mesh_has_floats_only_where_no_term_can_underflow(power, trusted):
    scheme = Scheme(Mesh.uniform(1, 1, Fraction(2) ** power), 2, Fraction(0), "dirichlet")
    assert np.isfinite(scheme.system()[0].values.data).all() == trusted
