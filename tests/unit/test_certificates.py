"""The check of a certificate for one matrix, and the search for one, against exact inverses."""

from fractions import Fraction

import numpy as np
import pytest
from flint import fmpq, fmpq_mat
from hypothesis import given
from hypothesis import strategies as st
from scipy import sparse

import spec
from spec import terminal
from spec.proof import ProofError
from spec.proof.matrix import entries
from spec.proof.matrix.bounded import Bounded, combination
from spec.proof.matrix.certificates import FLOOR, Bounds, Checker
from spec.search import large, patches, solves

ULP = 2.0**-52
MONOTONE = [[2, -1, 0.25], [-1, 2, -1], [0, -1, 2]]
EDGE = [[2, -1, 0.5 + ULP / 2], [-1, 2, -1], [0, -1, 2]]  # its inverse has an entry near -1e-16


def bounded(matrix):
    matrix = entries.vetted(matrix if sparse.issparse(matrix) else np.array(matrix), "it")
    return Bounded.of(entries.of_matrix(matrix), matrix.shape[1])


def checker(a, r=None):
    return Checker(bounded(a), None if r is None else bounded(r))


def accepts(check, column, vector, cover=0):
    assert check.covers[cover].missing[column]
    check.covers[cover].offer(np.array([column]), sparse.csc_array(np.array([vector], float).T))
    return not check.covers[cover].missing[column]


def test_a_true_certificate_needs_all_its_parts():
    check = checker(MONOTONE)
    assert check.covers[0].missing.tolist() == [False, False, True]
    assert check.weigh(np.array([3.0, 4, 3])) and check.conclude().monotone is None
    assert accepts(check, 2, [0.1, 0.5, 1]) and check.conclude().monotone is True
    unweighted = checker(MONOTONE)
    assert accepts(unweighted, 2, [0.1, 0.5, 1]) and unweighted.conclude().monotone is None


@pytest.mark.parametrize(
    "vector", [[0, 0, 1], [0, 0, 0], [-1, 0, 0], [0, 0, 1e-200], [np.nan] * 3, [0, np.inf, 1]]
)
def test_a_false_barrier_is_rejected(vector):
    assert not accepts(checker(MONOTONE), 2, vector)


@pytest.mark.parametrize("scale", [1, 2.0**-1000, 2.0**1000])
def test_a_barrier_that_only_rounding_lets_through_is_rejected(scale):
    a, b = np.array([[1, 1, 2.0**-60, -1], *-np.ones((3, 4))]) * scale, [0, 1, 1, 1]
    assert (sparse.csr_array(a) @ b)[0] == 0
    assert not accepts(checker(a), 1, b) and accepts(checker(a), 1, [0, 1, 1, 1.001])


@pytest.mark.parametrize("w", [[1, 1], [-1, -1], [0, 0], [np.nan, 1]])
def test_a_false_weight_is_rejected(w):
    for a in ([[1, -2], [-2, 1]], [[1, -1], [-1, 1]]):  # both have the barriers e_j
        check = checker(a)
        assert not check.weigh(np.array(w, float)) and check.conclude().monotone is None


def test_a_weight_is_for_the_transpose():
    a = [[1, -3], [0, 1]]
    assert not checker(a).weigh(np.array([4.0, 1])) and checker(a).weigh(np.array([1.0, 4]))


def test_supports_for_a_right_hand_side():
    a, r = [[2, -1], [-1, 2]], [[3], [-1]]
    check = checker(a, r)
    assert check.weigh(np.ones(2)) and check.conclude().monotone is None
    for false in ([0, 0], [0.4, 0], [1.6, 0], [-1, -1]):
        assert not accepts(check, 0, false, cover=1)
    assert accepts(check, 0, [1.2, 0], cover=1) and check.conclude().monotone is True


def test_a_false_counterexample_is_rejected():
    assert checker([[2, 1], [1, 2]]).refute(np.array([2, -0.9])).monotone is False
    for x in ([2, -1.1], [2, 1], [0, 0], [1, -1e-300], [np.nan, -1]):
        assert checker([[2, 1], [1, 2]]).refute(np.array(x, float)).monotone is None
    assert checker([[1, 1], [1, 1]]).refute(np.array([1, -1 - ULP])).monotone is None
    a, z = [[2, -1], [0, 2]], np.array([1, 0.6])
    assert checker(a, [[1], [-2]]).refute(z).monotone is False
    assert checker(a, [[1], [-1]]).refute(z).monotone is None
    assert checker(a, [[1], [-1]]).refute(np.array([0.5, 0.1])).monotone is None
    assert checker(a, [[1], [-1]]).refute(np.array([-1.0, 0])).monotone is None


def test_a_zero_response_refutes_nothing_and_a_zero_load_can():
    assert checker([[1, 0], [0, 1]], [[1, 0], [0, 0]]).refute(np.ones(2)).monotone is None
    assert checker([[1, 0], [0, -1]]).refute(np.array([0, -1.0])).monotone is False
    assert checker([[1, 0], [0, 1]], [[1], [-1]]).refute(np.array([0, 1.0])).monotone is False


def test_what_is_known_of_an_m_matrix():
    z, other = [[1, -2], [-2, 1]], [[2, 1], [1, 2]]
    unsure = Checker(Bounded(sparse.csr_array([[2, 1e-30j], [0, 2]]), list, False))
    assert [checker(z).is_z, checker(other).is_z, unsure.is_z] == [True, False, None]
    assert unsure.covers[0].missing.tolist() == [False, True]
    x, r = np.array([-1.0, -1]), [[1], [1]]
    verdicts = checker(z).refute(x), checker(z, r).refute(x), checker(other, [[-1], [0]]).refute(-x)
    assert [(v.monotone, v.m_matrix) for v in verdicts] == [
        (False, False),
        (False, None),
        (False, False),
    ]
    check = checker([[2, -1], [-1, 2]])
    assert check.weigh(np.full(2, 0.1)) and check.weigh(np.zeros(2)) and check.conclude().m_matrix
    assert not checker([[1, -3], [0, 1]]).weigh(np.array([0.5, 0.1]))


numbers = st.floats(-1e9, 1e9) | st.sampled_from([1e-320, -1e-200, 1 / 3, 1e150])


@given(st.lists(numbers, min_size=6, max_size=6), st.fractions(-9, 9), st.booleans())
def test_the_bounds_hold_as_computed(values, factor, cancel):
    a, b = np.reshape(values, (2, 1, 3))
    b = -a * float(factor) if cancel else b
    total = combination((factor, bounded(a)), (Fraction(1), bounded(b)))
    true = [factor * Fraction(p) + Fraction(q) for p, q in zip(a[0], b[0], strict=True)]
    assert [Fraction(str(total.rows()[0].get(j, 0))) for j in range(3)] == true
    for entry, value in zip(true, total.values.toarray()[0], strict=True):
        assert abs(entry - Fraction(value.real)) <= value.imag
    bounds = Bounds(total)
    for y in ([1, 1 / 3, 0.7], [FLOOR, 0, 0], [0, 0, 1 / FLOOR]):
        image = np.dot(true, [*map(Fraction, y)]) * Fraction(2) ** bounds.exponent
        assert (bounds.lower @ y).item() <= image <= (bounds.upper @ y).item()


@pytest.mark.parametrize("factor", [Fraction(10) ** 400, Fraction(10) ** -400])
def test_entries_out_of_range_are_refused(factor):
    with pytest.raises(ProofError, match="out of the range"):
        Bounds(combination((factor, bounded([[1.5]]))))


def exact(matrix):
    return fmpq_mat([[fmpq(*float(x).as_integer_ratio()) for x in row] for row in matrix])


def search(a, r=None):
    verdict = large.Search(checker(a, r)).run()
    if example := verdict.counterexample:
        load, u = np.array(example.load), np.array(example.response)
        assert load.min() >= 0 > u[example.row] and load[example.column] == pytest.approx(1)
        assert abs(a @ u - (load if r is None else r @ load)).max() < 1e-9 * (abs(a) @ abs(u)).max()
    return verdict.monotone


@given(
    st.integers(0, 10**6),
    st.booleans(),
    st.sampled_from([-0.3, -1e-4, -1e-9, -1e-15, 0, 1e-15, 1e-9, 1e-4, 0.3]),
)
def test_near_a_threshold_the_search_agrees_with_the_exact_inverse(seed, with_rhs, past):
    random, n = np.random.default_rng(seed), 12
    links = random.random((n, n)) * (random.random((n, n)) < 0.2) + np.roll(np.eye(n), 1, 0)
    base, bump = np.diag(links.sum(axis=1) + 0.1) - links, random.random((n, n)) < 0.1
    bump[0, 2], bump[np.diag_indices(n)] = True, False

    def matrices(t):
        return (base, np.eye(n) - t * bump) if with_rhs else (base + t * bump, np.eye(n))

    low, high = 0, 50
    for _ in range(60):
        t = (low + high) / 2
        low, high = (t, high) if np.linalg.solve(*matrices(t)).min() >= 0 else (low, t)
    a, r = matrices(low * (1 + past))
    truth = min(exact(a).solve(exact(r)).entries()) >= 0
    found = search(a, r if with_rhs else None)
    assert found is truth or (found is None and abs(past) < 1e-5)


def test_too_close_to_call_is_undecided():
    assert search(np.array(MONOTONE)) is True and search(np.array(EDGE)) is None


def graded(cells, degree, dim=2, **fields):
    t = np.linspace(0, 1, cells + 1)
    op = spec.assemble(spec.Mesh([t * (1 + t / (4 + d)) for d in range(dim)]), degree, **fields)
    return op.stiffness, op.interior


def shuffled(a):
    order = np.random.default_rng(0).permutation(a.shape[0])
    return sparse.csr_array(a)[order][:, order]


@pytest.mark.deep
@pytest.mark.parametrize("form", ["unknowns", "identity rows", "penalty", "scaled rows"])
def test_a_shuffled_q3_matrix_in_any_form(form):
    k, inside = graded(12, 3, a=lambda x, y: 2 + np.sin(3 * x * y))
    diagonal = sparse.diags_array
    a = {
        "unknowns": k[inside][:, inside],
        "identity rows": diagonal(1.0 * inside) @ k + diagonal(1.0 * ~inside),
        "penalty": diagonal(1.0 * inside) @ k + diagonal(1e30 * ~inside),
        "scaled rows": (diagonal(10.0 ** (np.arange(len(inside)) % 7)) @ k)[inside][:, inside],
    }[form]
    verdict = spec.certify(shuffled(a))
    assert (
        verdict and "certificate" in verdict.reason and verdict.notes == ("it is not an M-matrix",)
    )


def five_point(side, diagonal=4.0):
    line = sparse.diags_array([-1, diagonal / 2, -1], offsets=[-1, 0, 1], shape=(side, side))
    return sparse.lil_array(sparse.kronsum(line, line))


@pytest.mark.deep
@pytest.mark.parametrize("direct", [True, False])
def test_past_the_dense_limit(direct, monkeypatch):
    if not direct:
        monkeypatch.setattr(solves, "DIRECT", 0)
        monkeypatch.setattr(solves, "MAX_DIRECT", 0)
    a = five_point(76)
    assert spec.certify(a).m_matrix is True
    a[3000, 3002] = 1.5
    verdict = spec.certify(a)
    assert (verdict.monotone, verdict.m_matrix, verdict.witness) == (False, False, None)
    assert "entry (3000, 3002) of the inverse, counting from 0, is about -0.1" in str(verdict)
    assert (a @ np.array(verdict.counterexample.response)).min() >= 0


@pytest.mark.deep
def test_large_matrices_with_no_weight():
    assert spec.certify(five_point(76, 3.99)).monotone is False
    assert "negate" in str(spec.certify(-five_point(76)))
    neumann = five_point(76)
    neumann.setdiag(4 - neumann.sum(axis=1))
    assert spec.certify(neumann).singular


def test_past_its_budget_the_search_says_where_it_stuck(monkeypatch):
    monkeypatch.setattr(patches, "WORK", 0)
    verdict = spec.certify(sparse.block_diag([sparse.eye_array(6000), np.array(MONOTONE)]))
    assert verdict.monotone is None and "budget" in verdict.reason and "row 6002" in verdict.reason


def test_a_faulty_search_cannot_give_a_yes(monkeypatch):
    monkeypatch.setattr(patches.Patches, "_serve", lambda *_: True)
    assert search(np.array([[2.0, 1], [1, 2]])) is None


@pytest.mark.parametrize("is_terminal", [True, False])
def test_progress_shows_on_a_terminal_only(is_terminal, monkeypatch, capsys):
    monkeypatch.setattr("sys.stderr.isatty", lambda: is_terminal)
    monkeypatch.setattr(terminal, "monotonic", iter(range(0, 10**6, 2)).__next__)
    monkeypatch.setattr(patches, "BATCH", 0)
    assert search(np.array(MONOTONE))
    assert ("barriers: 1 of 1" in capsys.readouterr().err) == is_terminal


def test_lorenzs_condition_is_checked_in_full():
    def a(corner, last=2):
        return [[2, -1, corner], [-1, 2, -1], [0, -1, last]]

    w, check = np.array([3.0, 4, 3]), checker(a(0.1249))
    assert check.split(w) and check.conclude().monotone is True
    assert not checker(a(0.1251)).split(w)  # past (1/2)(1/2)/2
    assert not checker(a(0.1, last=1.3)).split(w) and not checker(a(0.1)).split(-w)
    assert not checker([[1, -3, 9], [0, 1, 0], [0, 0, 1]]).split(np.ones(3))  # D + N/2 fails


@pytest.mark.deep
def test_a_positive_corner_of_the_stencil_needs_lorenzs_condition(monkeypatch):
    """As with a consistent mass on right triangles."""
    up = sparse.eye_array(30, k=1)
    a = five_point(30) + (sparse.kron(up, up) + sparse.kron(up.T, up.T)) / 100
    assert search(a) is True
    monkeypatch.setattr(large, "MAX_ROW", 0)
    assert large.Search(checker(a), brief=True).run().monotone is None


@pytest.mark.deep
@pytest.mark.parametrize(("corner", "named"), [(1e-17, True), (0.3, False)])
def test_rounded_zeros_are_named_as_an_obstacle(corner, named, monkeypatch):
    monkeypatch.setattr(patches, "WORK", 0)
    monkeypatch.setattr(large, "MAX_ROW", 0)
    block = np.array([[2, -1, corner], [-1, 2, -1], [0, -1, 2]])
    verdict = spec.certify(sparse.block_diag([sparse.eye_array(6000), block]))
    assert verdict.monotone is None and ("look like zeros" in str(verdict)) == named
