"""`certify` against exact inverses, and on the matrices that fool floats."""

from fractions import Fraction

import numpy as np
import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import linalg, sparse

from spec import certify, certify_step
from spec.basics import memory
from spec.formats import files
from spec.proof.matrix import banded, float_signs, inverse
from spec.proof.matrix import given as user
from spec.proof.matrix.float_inverse import FloatInverse
from spec.questions import inquiry

from ...paper import matrices

TINY = Fraction(1, 10**40)


def exact_inverse(a):
    return sympy.Matrix([[sympy.Rational(Fraction(v)) for v in row] for row in a.tolist()]).inv()


def assert_encloses(witness, exact):
    assert exact < 0
    assert abs(Fraction(witness.value) - Fraction(exact)) <= witness.error


def chain(n, diagonal):
    return sparse.diags_array(
        [-1.0, diagonal, -1.0], offsets=[-1, 0, 1], shape=(n, n), format="csr"
    )


def beside_identity(block, n=inverse.MAX_DENSE + 1):
    """Too large for an exact inverse."""
    return sparse.block_diag([np.array(block, dtype=float), sparse.eye_array(n)], format="csr")


small = st.integers(1, 4).flatmap(lambda n: matrices.arrays(range(-3, 4), n, n))
monotone = matrices.bounds().map(lambda bound: bound.a)


@given(
    small | monotone | matrices.z_matrices(),
    st.sampled_from([np.array, np.float64, sparse.coo_array]),
)
def test_against_the_exact_inverse(a, form):
    a = a if form is np.array else a.astype(float)
    verdict = certify(form(a))
    try:
        exact = exact_inverse(a)
    except ValueError:
        assert (verdict.monotone, verdict.singular, verdict.m_matrix) == (False, True, False)
        return
    assert verdict.monotone is bool(min(exact) >= 0)
    assert not verdict.singular
    assert verdict.m_matrix is (verdict.monotone and bool((a - np.diag(np.diag(a)) <= 0).all()))
    if w := verdict.witness:
        assert_encloses(w, exact[w.row, w.column])
    assert bool(verdict) is (w is None)


@pytest.mark.parametrize("change", [-TINY, 0, TINY])
def test_an_entry_of_the_inverse_at_zero_or_just_beside_it(change):
    verdict = certify([[2, -1, Fraction(1, 2) + change], [-1, 2, -1], [0, -1, 2]])
    assert (verdict.monotone, verdict.m_matrix) == (change <= 0, False)


@pytest.mark.parametrize("change", [-(2.0**-53), 2.0**-53])
def test_the_same_in_a_large_matrix_needs_refinement(change):
    block = np.array([[2, -1, 0.5 + change], [-1, 2, -1], [0, -1, 2]])
    verdict = certify(beside_identity(block))
    assert verdict.monotone is (change < 0)
    assert "refinement" in verdict.reason
    if w := verdict.witness:
        assert_encloses(w, exact_inverse(block)[w.row, w.column])


def test_a_cancellation_to_zero_in_a_large_matrix_is_undecided():
    verdict = certify(beside_identity([[2, -1, 0.5], [-1, 2, -1], [0, -1, 2]]))
    assert verdict.monotone is None
    assert "past the limit of 400" in verdict.reason
    assert not verdict


@pytest.mark.parametrize("sign", [1, -1])
def test_entries_that_decay_far_below_round_off(sign):
    a = sparse.lil_array(chain(450, 2.5) @ chain(450, 3.0))
    if sign < 0:  # the only negative entries of the inverse are then about 1e-30
        a = sparse.block_array(
            [[a, sparse.coo_array(([1e-30], ([0], [0])), (450, 1))], [None, [[1]]]]
        )
    verdict = certify(a)
    assert verdict.monotone is (sign > 0)
    assert verdict.m_matrix is False


def test_an_m_matrix_whose_inverse_underflows():
    verdict = certify(chain(450, 1e6))
    assert verdict.monotone
    assert verdict.m_matrix
    assert "it is an M-matrix" in str(verdict)


def test_an_ill_conditioned_matrix():
    a = linalg.invhilbert(14, exact=True)
    assert certify(a).monotone is True
    assert "close to singular" in str(certify(a))


def test_only_a_matrix_that_is_close_to_singular_is_called_so():
    verdict = certify([[1, -1e-15, 1e-13], [0, 1, -1000], [0, 0, 1]])
    assert verdict.monotone is True
    assert "round-off in the entries may decide" in str(verdict)
    assert "singular" not in str(verdict)


@pytest.mark.parametrize("padding", [0, 450])
@pytest.mark.parametrize(("sign", "first"), [(1, 1.0), (1, 1.7), (-1, 0.2), (-1, 1.7)])
def test_a_product_that_overflows_gives_no_sign(sign, first, padding):
    a = np.array([[0.5, 0.75 * sign, 0.75], [0, 0.5, 0], [0, 0, 0.5]])
    load = np.array([first, 0.5, 0.5]) * 1e308
    exact = exact_inverse(a) @ sympy.Matrix([Fraction(x) for x in load])
    rhs = np.append(load, np.zeros(padding))
    verdict = certify(beside_identity(a, padding) if padding else a, rhs=rhs)
    assert verdict.monotone is bool(min(exact) >= 0)


EXTREMES = [0, 0, 1, -1, 0.75, 1e308, -1e308, 1.7e308, 1e-308, -1e-308, 5e-324, -5e-324, 1e160]


@settings(max_examples=settings().max_examples * 4)
@given(matrices.arrays(EXTREMES, 3, 5), st.booleans())
def test_entries_at_both_ends_of_the_range_of_floats(table, with_rhs):
    a = table[:, :3].astype(float)
    rhs = table[:, 3:].astype(float) if with_rhs else None
    verdict = certify(a, rhs=rhs)
    if sympy.Matrix(table[:, :3]).det() == 0:
        assert verdict.singular
        return
    exact = exact_inverse(a) @ sympy.Matrix(table[:, 3:]) if with_rhs else exact_inverse(a)
    assert verdict.monotone is bool(min(exact) >= 0)
    if verdict.witness:
        assert_encloses(verdict.witness, exact[verdict.witness.row, verdict.witness.column])


def test_singular_at_any_size():
    neumann = sparse.lil_array(chain(450, 2.0))
    neumann[0, 0] = neumann[-1, -1] = 1
    for a in (neumann, beside_identity([[0, 1], [0, 1]])):
        assert certify(a).singular
        assert "singular" in str(certify(a))
        assert certify(a).m_matrix is False
    assert certify(beside_identity([[1, 2], [2, 4]])).monotone is None


@pytest.mark.parametrize("scale", [1e-320, 1e-200, 1e300])
def test_any_scale(scale):
    assert certify(np.array([[2, -1], [-1, 2]]) * scale).monotone is True
    assert certify(np.array([[2, 1], [1, 2]]) * scale).monotone is False


def test_rows_of_different_scales_keep_the_witness_right():
    a = np.array([[2e30, 1e30], [1, 2]])
    w = certify(a).witness
    assert_encloses(w, exact_inverse(a)[w.row, w.column])


def test_large_integers_are_not_rounded():
    n = 2**60
    assert certify(np.array([[n + 1, -n], [-n, n]])).monotone is True
    assert certify(np.array([[n - 1, -n], [-n, n]])).monotone is False


def test_past_the_limit_at_once(monkeypatch):
    monkeypatch.setattr(inquiry, "MAX_ENTRIES", 6000)
    verdict = certify(sparse.eye_array(6001))
    assert verdict.monotone is None
    assert "6,001 entries are past the limit" in str(verdict)


def test_the_opposite_sign_convention_gets_a_hint():
    assert "negate" in str(certify(-chain(4, 2.0)))
    assert "negate" in str(certify([[1, 0], [1, -2]]))  # with an identity row
    for a in ([[2, 1], [1, -2]], np.diag([2, -2])):
        assert "negate" not in str(certify(a))
        assert "entry in the rows 1," in str(certify(a))


def test_a_wrong_float_inverse_is_not_believed(monkeypatch):
    monkeypatch.setattr(np.linalg, "inv", lambda a: np.ones_like(a))
    assert certify([[2, 1], [1, 2]]).monotone is False
    assert certify([[1, -2], [-2, 1]]).monotone is False


@pytest.mark.parametrize("change", [-(TINY**3), 0, TINY**3])
def test_where_balls_are_too_wide_exact_arithmetic_decides(change):
    a = np.array([[3, -1, Fraction(1, 3) + change], [-1, 3, -1], [0, -1, 3]])
    verdict = certify(a)
    assert verdict.monotone is (change <= 0)
    assert "exact arithmetic" in verdict.reason
    if w := verdict.witness:
        assert_encloses(w, exact_inverse(a)[w.row, w.column])


def test_a_row_that_spans_the_range_of_floats():
    assert certify([[1e300, 1e-300], [0, 1.0]]).monotone is False
    assert certify(np.array([[1e300, 1e-300], [0, 1.0]])).monotone is False


def test_a_witness_far_below_round_off_has_its_value():
    a = np.array([[3, 7e-30], [0, 5]])
    w = certify(beside_identity(a)).witness
    assert_encloses(w, exact_inverse(a)[w.row, w.column])
    assert w.error < 1e-40


def test_refinement_that_cannot_finish_proves_nothing(monkeypatch):
    monkeypatch.setattr(inverse, "MAX_REFINED", 0)
    monkeypatch.setattr(banded, "BUDGET", 0)
    assert (
        certify(beside_identity([[2, -1, 0.5 + 2.0**-53], [-1, 2, -1], [0, -1, 2]])).monotone
        is None
    )


def test_a_refined_column_contains_the_true_one(monkeypatch):
    a = np.array([[3.0, -1, 1], [-1, 7, -2], [5, -1, 11]]) / 1000
    poor = np.linalg.inv(a) * 1.1
    monkeypatch.setattr(np.linalg, "inv", lambda _: poor)
    matrix = user.enclose(a)
    column = float_signs.refined(matrix.rows(), FloatInverse(matrix), [0, 1, 0])
    assert all(
        ball.contains(float(x)) for ball, x in zip(column, exact_inverse(a)[:, 1], strict=True)
    )


def test_undecided_is_not_an_m_matrix_verdict_either():
    assert certify(beside_identity([[1, -2], [-2, 4]])).m_matrix is None
    assert certify([[1, -2], [-2, 4]]).singular


@pytest.mark.parametrize("form", [sparse.coo_array, sparse.coo_matrix])
@pytest.mark.parametrize("big", [1, 1e308])
@pytest.mark.parametrize("small", [1e-20, -1e-20, 0])
def test_repeated_entries_are_summed_exactly(small, big, form):
    values = [1, 1, small, big, big, -big, -big]
    a = form((values, ([0, 1, 0, 0, 0, 0, 0], [0, 1, 1, 1, 1, 1, 1])))
    assert certify(a).monotone is (small <= 0)
    assert a.nnz == 7
    assert certify(files.negated(files.negated(a))).monotone is (small <= 0)


@pytest.mark.parametrize("dtype", [np.int8, np.float32])
def test_repeated_entries_of_a_narrow_type(dtype):
    values = np.array([100, 100, 1 if dtype is np.int8 else 1e-9, -100, -100, 1, 1], dtype)
    a = sparse.csr_array((values, [1, 1, 1, 1, 1, 0, 1], [0, 6, 7]))
    assert certify(a).monotone is False


def test_an_entry_too_large_for_a_float_is_no_witness():
    verdict = certify([[-1e-320]])
    assert verdict.monotone is False
    assert verdict.witness is None
    assert "e+320" in verdict.reason


@pytest.mark.parametrize("one", [1.0, Fraction(10) ** 400], ids=["floats", "balls"])
def test_the_witness_is_the_most_negative_entry(one):
    w = certify(np.array([[1, 1, 0], [0, 1, 0], [0, 0, Fraction(-1, 8)]]) * Fraction(one)).witness
    assert (w.row, w.column) == (2, 2)


def test_a_wide_right_hand_side_is_checked_to_its_last_column():
    assert certify([[1.0]], rhs=[[1, 1, -1]]).witness.column == 2
    rhs = np.eye(403, 404)
    rhs[:2, -1] = 1, -0.5
    assert certify(beside_identity([[2, -1], [-1, 2]]), rhs=rhs).monotone is not False
    rhs[1, -1] = -0.5 - 2.0**-53
    assert certify(beside_identity([[2, -1], [-1, 2]]), rhs=rhs).witness.column == 403


def test_a_large_no_gets_its_reach_from_patches(monkeypatch):
    monkeypatch.setattr("spec.proof.matrix.inverse.MAX_UNKNOWNS", 0)
    monkeypatch.setattr("spec.questions.inquiry.CHEAP", 0)
    reach = certify([[2, 1], [1, 2]]).reach
    assert (reach.lowest, reach.highest) == pytest.approx((-1 / 3, 2 / 3))


@pytest.mark.parametrize("form", [np.array, sparse.csr_array])
def test_a_matrix_past_the_memory_is_refused_at_once_with_the_limit(form, monkeypatch):
    monkeypatch.setattr(memory, "memory_limit", lambda: (2 * 10**6, "made up"))
    assert user.square(form(np.eye(200))).shape == (200, 200)  # its zeros do not count
    full = form(200 * np.eye(200) - 0.5)
    monkeypatch.delattr(user, "enclose")
    with pytest.raises(ValueError, match=r"40,000 entries, is too large.* made up, 2 MB"):
        certify(full)
    with pytest.raises(ValueError, match="the matrix is too large"):
        certify(np.broadcast_to(0.0, (10**6, 10**6)))


def test_so_is_one_that_runs_out_of_it_later(monkeypatch):
    def run_out(*_):
        raise MemoryError

    verdict = certify([[2]])
    monkeypatch.setattr("spec.questions.extent.with_reach", run_out)
    monkeypatch.setattr(user, "enclose", run_out)
    for work in (lambda: certify([[2]]), lambda: certify_step([[2]], [1], 1), verdict.__str__):
        with pytest.raises(ValueError, match="too large for this memory: the limit is"):
            work()
