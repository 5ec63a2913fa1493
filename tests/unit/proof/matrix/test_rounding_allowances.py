"""Each rounding allowance covers its worst case, as computed in exact arithmetic.

The inputs are built so that every rounding goes the same way. Where a test also shows that the
error takes up most of its allowance, a much smaller one would fail it.
"""

from dataclasses import replace
from fractions import Fraction
from itertools import product

import numpy as np
import pytest
from flint import arb
from scipy import sparse

from spec import Mesh, certify
from spec.basics.faces import mesh_faces
from spec.proof import ProofError
from spec.proof.arithmetic import precision
from spec.proof.decision import Argument
from spec.proof.matrix import float_inverse, given, one_sided, singularity, witnesses
from spec.proof.matrix.enclosure import Enclosure, weighted_sum
from spec.proof.matrix.float_inverse import FloatInverse
from spec.proof.matrix.one_sided import FLOOR
from spec.proof.matrix.question import MatrixQuestion
from spec.proof.matrix.rounding import LEAST, UNIT, dot_error, rounded_up
from spec.proof.meshes import coverage
from spec.proof.meshes.question import MeshQuestion
from spec.proof.meshes.widths import width_range

exact = np.frompyfunc(Fraction, 1, 1)
TERMS = 200
LOSSY = np.array([1, *[UNIT] * (TERMS - 1)])  # summed from the left, all but the 1 are lost


def enclose(values):
    return given.enclose(np.array(values))


def float_dot(x, y):
    """From the left, as a sparse product is."""
    return (sparse.csr_array([x]) @ y).item()


def used_share(matrix):
    """The largest distance from a true entry to its midpoint, as a share of its radius."""
    mid = matrix.mid.toarray()
    radius = matrix.radius.toarray()
    with precision(2300):
        return max(
            float((abs(arb(value) - mid[i, j]) / radius[i, j]).upper())
            for i, row in enumerate(matrix.rows())
            for j, value in row.items()
        )


def test_a_dot_product():
    error = sum(exact(LOSSY)) - Fraction(float_dot(LOSSY, np.ones(TERMS)))
    assert 0.99 < error / Fraction(float(dot_error(TERMS))) <= 1


@pytest.mark.parametrize(
    ("x", "y"), [(LOSSY, np.ones(TERMS)), (np.full(TERMS, LEAST), np.full(TERMS, 0.5))]
)
def test_a_bound_that_is_rounded_or_underflows(x, y):
    computed = float_dot(x, y)
    assert computed < exact(x) @ exact(y) <= rounded_up(computed)


def test_a_weighted_sum():
    """Just above 1, and just below a tie, each of the three roundings loses almost one UNIT."""
    factor = 1 + Fraction(2.0**-27) + Fraction(UNIT) * Fraction(255, 256)
    entry = 1 + 2.0**-26 - 2.0**-40
    total = weighted_sum(factor, enclose([[entry]]), Fraction(1), enclose([[0.99 * UNIT]]))
    assert 0.98 < used_share(total) <= 1


def test_a_weighted_sum_that_underflows():
    half = Fraction(1, 2)
    total = weighted_sum(half, enclose([[LEAST]]), half, enclose([[5 * LEAST]]))
    assert 0 < used_share(total) <= 1


def test_a_weighted_sum_passes_on_its_radii():
    wide = Enclosure.of_rows([{0: arb(1, 0.25)}], 1, rational=False)
    assert 0.99 < used_share(weighted_sum(Fraction(-7, 3), wide, Fraction(0), wide)) <= 1


@pytest.mark.parametrize("factor", [Fraction(10) ** 400, Fraction(10) ** -400, Fraction(10) ** 300])
def test_a_factor_out_of_range_encloses_nothing(factor):
    matrix = enclose([[1e10]]).times(factor)
    assert not matrix.is_finite
    with pytest.raises(ProofError, match="out of the range"):
        one_sided.upper_bound(matrix)


def test_a_scaling_that_underflows():
    matrix = enclose([[1.0, 5.0]]).scaled(np.array([-1000]), np.array([-75, -75]))
    assert used_share(matrix) == 0.25


def test_a_scaling_whose_underflows_are_truncated(monkeypatch):
    """As Windows' ldexp may. The midpoint and the radius then each lose almost all of LEAST."""
    ldexp = np.ldexp
    monkeypatch.setattr(np, "ldexp", lambda x, n: np.trunc(ldexp(x, n + 1074)) * LEAST)
    wide = Enclosure.of_rows([{0: arb(0.99, 0.99)}], 1, rational=False)
    assert 0.98 < used_share(wide.scaled(np.array([-1000]), np.array([-74]))) <= 1


@pytest.mark.parametrize("value", [Fraction(1, 3), Fraction(10) ** -400, 2**53 + 1, -(2**53) - 1])
def test_an_entry_that_no_float_holds(value):
    matrix = enclose([[value]])
    assert Fraction(str(matrix.rows()[0][0])) == value
    assert used_share(matrix) <= 1


@pytest.mark.parametrize("terms", [[1, UNIT], [1, 1e-20, -1], [1, UNIT / 2, UNIT / 2]])
def test_repeated_entries(terms):
    matrix = given.enclose(sparse.coo_array((terms, ([0] * len(terms), [1] * len(terms))), (1, 3)))
    assert Fraction(str(matrix.rows()[0][1])) == sum(exact(terms))
    assert used_share(matrix) <= 1


def test_repeated_entries_that_overflow():
    matrix = given.enclose(sparse.coo_array(([1e308, 1e308], ([0, 0], [0, 0]))))
    assert not matrix.is_finite
    assert matrix.rows()[0][0] == 2 * int(1e308)


@pytest.mark.parametrize("transposed", [False, True])
@pytest.mark.parametrize("sign", [1, -1])
def test_one_sided_products(sign, transposed):
    """The terms are a little below half a last place, so they stay lost once they are raised."""
    row = sign * np.array([0.5, *[0.499 * UNIT] * (TERMS - 1)])
    matrix = enclose(row[:, None] if transposed else [row])
    bounds = [bound(matrix) for bound in (one_sided.lower_bound, one_sided.upper_bound)]
    lower, upper = (((b.T if transposed else b) @ np.ones(TERMS)).item() for b in bounds)
    true = sum(exact(row))
    assert lower <= true <= upper
    assert min(upper - true, true - lower) < 0.03 * (upper - lower)


@pytest.mark.parametrize("y", [[FLOOR, 0], [0, FLOOR], [0, 1 / FLOOR], [1 / FLOOR, 1]])
def test_one_sided_products_at_the_ends_of_their_range(y):
    row = [1e300, -1e-300]
    matrix = enclose([row])
    true = exact(row) @ exact(y) * Fraction(2) ** one_sided.exponent(matrix)
    assert (one_sided.lower_bound(matrix) @ y).item() <= true
    assert true <= (one_sided.upper_bound(matrix) @ y).item()


def test_only_values_in_range_are_tame():
    values = np.array([FLOOR, -1 / FLOOR, FLOOR / 2, 1.5 / FLOOR, np.nan])
    assert one_sided.tame(values).tolist() == [FLOOR, -1 / FLOOR, 0, 0, 0]


def inverse_with(x, matrix, monkeypatch):
    monkeypatch.setattr(np.linalg, "inv", lambda _: np.array(x, dtype=float))
    return FloatInverse(matrix)


@pytest.mark.parametrize("block", [512, 7])
def test_a_residual_that_rounding_hides(block, monkeypatch):
    """The first row of A X sums LOSSY, and then takes 1 away."""
    monkeypatch.setattr(float_inverse, "BLOCK", block)
    a = np.eye(TERMS + 1)
    x = np.eye(TERMS + 1)
    a[0] = *LOSSY, -1
    a[1:-1, -1] = -1
    x[0, 1:] = -a[0, 1:]
    x[:, -1] = 1
    inverse = inverse_with(x, enclose(a), monkeypatch)
    assert float_dot(a[0], x[:, -1]) == 0
    assert 0.49 < (exact(a[0]) @ exact(x[:, -1])) / Fraction(inverse.residual[0, -1]) <= 1


def test_a_residual_from_the_radii(monkeypatch):
    wide = Enclosure.of_rows([{0: arb(1, 0.125)}], 1, rational=False)
    assert 0.125 <= inverse_with([[1]], wide, monkeypatch).residual[0, 0] < 0.126


def test_the_normwise_error_where_the_series_is_slowest(monkeypatch):
    inverse = inverse_with([[0.501]], enclose([[1.0]]), monkeypatch)
    assert 0.99 < (1 - 0.501) / inverse.normwise_error()[0, 0] <= 1
    assert 1 <= inverse.row_bounds[0] < 1.01


def test_the_relative_error_where_the_series_is_slowest(monkeypatch):
    inverse = inverse_with([[0.751]], enclose([[1.0]]), monkeypatch)
    assert 0.66 < (1 - 0.751) / 0.751 / inverse.relative_error() <= 1


@pytest.mark.parametrize("x", [0.5, 1.5, np.inf, np.nan])
def test_no_bound_from_a_residual_of_a_half_or_more(x, monkeypatch):
    with pytest.raises(np.linalg.LinAlgError), np.errstate(all="ignore"):
        inverse_with([[x]], enclose([[1.0]]), monkeypatch)


def test_a_product_with_a_right_hand_side():
    a = np.eye(TERMS)
    a[0, 1:] = -1
    inverse = FloatInverse(enclose(a))
    values, distance = inverse.product(enclose(LOSSY[:, None]), error=np.zeros_like(a))
    assert 0.99 < (sum(exact(LOSSY)) - Fraction(values[0, 0])) / Fraction(distance[0, 0]) <= 1


def test_a_product_passes_on_both_errors():
    right = Enclosure.of_rows([{0: arb(-3, 1)}], 1, rational=False)
    _, distance = FloatInverse(enclose([[0.5]])).product(right, error=np.array([[0.25]]))
    assert 2.25 * 4 - 2 * 3 <= distance[0, 0] < 3.01


def test_a_product_that_overflows_has_no_bound():
    with np.errstate(all="ignore"):
        _, distance = FloatInverse(enclose([[0.25]])).product(enclose([[1e308]]), np.zeros((1, 1)))
    assert distance[0, 0] == np.inf


@pytest.mark.parametrize(
    ("first", "shown"), [(1 + 2 * UNIT, False), (1.001, True), (np.inf, False)]
)
def test_a_positive_image_must_clear_its_round_off(first, shown):
    a = np.eye(TERMS + 1)
    a[0, 1:] = -LOSSY * np.append(1, np.full(TERMS - 1, 0.99))
    inverse = FloatInverse(enclose(a))
    inverse.x = np.diag([first, *np.ones(TERMS)])
    with np.errstate(all="ignore"):
        assert inverse.has_positive_image() is shown


def test_the_relative_bound_scales_with_the_entry():
    a = sparse.block_diag([np.array([[3, 7e-30], [0, 5]]), sparse.diags_array([1e200, 1e-200])])
    verdict = certify(a)
    assert verdict.method == "float inverse"
    assert verdict.witness.error < 1e-40


def asked(mesh, degree, boundary="neumann", **fields):
    return MeshQuestion(mesh, degree, Fraction(0), mesh_faces(boundary, mesh.dim), **fields)


@pytest.mark.parametrize("seed", range(8))
@pytest.mark.parametrize("boundary", ["neumann", "periodic"])
def test_the_entries_of_a_mesh(boundary, seed):
    """One periodic cube gives the longest sums, and a c < 0 cancels the diagonal."""
    random = np.random.default_rng(seed)
    mesh = Mesh([0, Fraction(int(n), 997)] for n in random.integers(997, 1050, 3))
    a = 1 + random.random([4] * 3) / 99 if seed % 2 else Fraction(1001, 997)
    for matrix in asked(mesh, 3, boundary, a=a, c=Fraction(-200, 3)).matrices:
        assert 0 < used_share(matrix) <= 1


@pytest.mark.parametrize(
    ("power", "finite"), [(-160, False), (-149, True), (149, True), (160, False)]
)
def test_a_mesh_has_floats_only_where_no_term_can_underflow(power, finite):
    mesh = Mesh.uniform(1, 3, Fraction(2) ** power)
    stiffness, _ = asked(mesh, 2, a=Fraction(2) ** power, c=Fraction(10) ** -320).matrices
    assert stiffness.is_finite is finite
    assert not finite or used_share(stiffness) <= 1


@pytest.mark.parametrize("dim", [1, 2, 3])
@pytest.mark.parametrize("width", [Fraction(99, 100), Fraction(1, 1) + Fraction(1, 2**20)])
def test_the_change_in_entries_from_unequal_widths(dim, width):
    model = asked(Mesh.uniform(1, dim), 2, c=Fraction(10**9))
    changes = []
    for sides in product([width, 1 / width], repeat=dim):
        mesh = Mesh.uniform(1, dim, size=sides)
        tolerance = coverage.change_in_entries(list(map(width_range, mesh.axes)), [1] * dim)
        rows = zip(replace(model, mesh=mesh).left.rows(), model.left.rows(), strict=True)
        with precision():
            change = max(abs(new[j] / old[j] - 1).upper() for new, old in rows for j in old)
        changes.append(float(change) / tolerance)
    assert 0.49 < max(changes) <= 1


def test_cells_that_are_square_but_for_round_off_need_a_tolerance():
    mesh = Mesh.uniform(4, size=np.float32([1, 1 + 2**-23]))
    tolerances = {fit.name: fit.tolerance for fit in coverage.fits(asked(mesh, 3, "dirichlet"))}
    assert tolerances["2d-q3"] >= 2**-23
    assert tolerances["2d-q3-aspect"] == 0


def test_a_local_contrast_is_rounded_up():
    found = coverage.local_contrast(asked(Mesh([[0, 1, 2]]), 2, a=np.array([3, 3.5, 3.5, 3.5, 4])))
    assert 4 / 3 < Fraction(4, 3) < found < Fraction(4, 3) + 1e-15


@pytest.mark.parametrize("value", ["-1/3", "-1e-320", "-1e-400", "[-4 +/- 1e-3]"])
@precision()
def test_a_witness_covers_its_ball(value):
    witness = witnesses.in_floats(0, 0, arb(value))
    assert abs(arb(value) - witness.value) <= witness.error


@pytest.mark.parametrize("value", [arb(0), arb(-1, 2), arb("nan"), arb("-inf")])
def test_only_a_finite_negative_ball_is_a_witness(value):
    with pytest.raises(ProofError, match="may not be negative"):
        witnesses.refutation(Argument.ROWS, 0, 0, value)


def test_row_sums_that_may_be_zero_show_no_singularity():
    rows = [{0: arb(1, 1e-30), 1: arb(-1)}, {0: arb(-1), 1: arb(1, 1e-30)}]
    in_balls = Enclosure.of_rows(rows, 2, rational=False)
    assert singularity.check(MatrixQuestion(in_balls)).monotone is None
    assert (
        singularity.check(MatrixQuestion(enclose([[1, -1], [-1, 1 + 2 * UNIT]]))).monotone is None
    )
    assert singularity.check(MatrixQuestion(enclose([[1, -1], [-1, 1]]))).singular


def test_a_ball_across_zero_leaves_the_sign_pattern_open():
    values = [arb(0), arb(0, 1e-9), arb(1, 0.1)]
    found = [Enclosure.of_rows([{1: v}, {}], 2, rational=False).is_z_matrix for v in values]
    assert found == [True, None, False]
