"""The search for a certificate, against exact inverses and past the limit of the whole inverse."""

import numpy as np
import pytest
from flint import fmpq, fmpq_mat
from hypothesis import given
from hypothesis import strategies as st
from scipy import sparse

import spec
from spec.basics import terminal
from spec.questions.inquiry import Inquiry
from spec.search.matrix import evidence, patches, solves

from ....depth import deep
from ...proof.matrix.test_certificates import MONOTONE, ULP, question

EDGE = [[2, -1, 0.5 + ULP / 2], [-1, 2, -1], [0, -1, 2]]  # its inverse has an entry near -1e-16


def exact(matrix):
    return fmpq_mat([[fmpq(*float(x).as_integer_ratio()) for x in row] for row in matrix])


def search(a, r=None):
    verdict = Inquiry(question(a, r)).by_certificate(brief=False)
    example = verdict.counterexample
    if example is not None:
        load, u = np.array(example.load), np.array(example.response)
        assert load.min() >= 0 > u[example.row]
        assert load[example.column] == pytest.approx(1)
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
    assert search(np.array(MONOTONE)) is True
    assert search(np.array(EDGE)) is None


def graded(cells, degree, dim=2, **fields):
    t = np.linspace(0, 1, cells + 1)
    op = spec.assemble(spec.Mesh([t * (1 + t / (4 + d)) for d in range(dim)]), degree, **fields)
    return op.stiffness, op.interior


def shuffled(a):
    order = np.random.default_rng(0).permutation(a.shape[0])
    return sparse.csr_array(a)[order][:, order]


@pytest.mark.parametrize("cells", [6, deep(12)])
@pytest.mark.parametrize("form", ["unknowns", "identity rows", "penalty", "scaled rows"])
def test_a_shuffled_q3_matrix_in_any_form(form, cells, monkeypatch):
    monkeypatch.setattr("spec.questions.inquiry.QUICK", 0)  # as if it were large
    k, inside = graded(cells, 3, a=lambda x, y: 2 + np.sin(3 * x * y))
    diagonal = sparse.diags_array
    a = {
        "unknowns": k[inside][:, inside],
        "identity rows": diagonal(1.0 * inside) @ k + diagonal(1.0 * ~inside),
        "penalty": diagonal(1.0 * inside) @ k + diagonal(1e30 * ~inside),
        "scaled rows": (diagonal(10.0 ** (np.arange(len(inside)) % 7)) @ k)[inside][:, inside],
    }[form]
    verdict = spec.certify(shuffled(a))
    assert verdict
    assert "certificate" in verdict.reason
    assert verdict.notes == ("it is not an M-matrix",)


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
    assert (verdict.counterexample.row, verdict.counterexample.column) == (3000, 3002)
    assert "has a solution that is -0.1" in str(verdict)
    assert (a @ np.array(verdict.counterexample.response)).min() >= 0


@pytest.mark.deep
def test_large_matrices_with_no_weight():
    assert spec.certify(five_point(76, 3.99)).monotone is False
    assert "negate" in str(spec.certify(-five_point(76)))
    neumann = five_point(76)
    neumann.setdiag(4 - neumann.sum(axis=1))
    assert spec.certify(neumann).singular


@pytest.mark.deep
def test_past_its_budget_the_search_says_where_it_stuck(monkeypatch):
    monkeypatch.setattr(patches, "WORK", 0)
    verdict = spec.certify(sparse.block_diag([sparse.eye_array(6000), np.array(MONOTONE)]))
    assert verdict.monotone is None
    assert "budget" in verdict.reason
    assert "row 6002" in verdict.reason


@pytest.mark.parametrize("is_terminal", [True, False])
def test_progress_shows_on_a_terminal_only(is_terminal, monkeypatch, capsys):
    monkeypatch.setattr("sys.stderr.isatty", lambda: is_terminal)
    monkeypatch.setattr(terminal, "DELAY", 0)
    monkeypatch.setattr(patches, "BATCH", 0)
    assert search(np.array(MONOTONE))
    assert ("barriers: 1 of 1" in capsys.readouterr().err) == is_terminal


@pytest.mark.deep
def test_a_positive_corner_of_the_stencil_needs_lorenzs_condition(monkeypatch):
    """As with a consistent mass on right triangles."""
    up = sparse.eye_array(30, k=1)
    a = five_point(30) + (sparse.kron(up, up) + sparse.kron(up.T, up.T)) / 100
    assert search(a) is True
    monkeypatch.setattr(evidence, "MAX_ROW", 0)
    assert Inquiry(question(a)).by_certificate(brief=True).monotone is None


@pytest.mark.deep
@pytest.mark.parametrize(("corner", "named"), [(1e-17, True), (0.3, False)])
def test_rounded_zeros_are_named_as_an_obstacle(corner, named, monkeypatch):
    monkeypatch.setattr(patches, "WORK", 0)
    monkeypatch.setattr(evidence, "MAX_ROW", 0)
    block = np.array([[2, -1, corner], [-1, 2, -1], [0, -1, 2]])
    verdict = spec.certify(sparse.block_diag([sparse.eye_array(6000), block]))
    assert verdict.monotone is None
    assert ("look like zeros" in str(verdict)) == named


def padded(block):
    return sparse.block_diag([np.array(block, dtype=float), sparse.eye_array(5600)], format="csr")


def test_a_counterexample_shows_a_load_and_its_own_solution():
    block = [[1, -1, 1 + 1e-12], [0, 1, -1], [0, 0, 1]]
    verdict = spec.certify(padded(block))
    example = verdict.counterexample
    image = (exact(block) * exact(np.array(example.response)[:3, None])).entries()
    assert all(0 <= value <= 1 for value in image)
    assert [float(value.p) / float(value.q) for value in image] == pytest.approx(example.load[:3])
    assert example.response[0] == pytest.approx(-1e-12, rel=0.1)
    assert "entry" not in str(example)


def test_a_counterexample_claims_no_inverse_for_a_singular_matrix():
    verdict = spec.certify(padded([[5, 3, 6], [10, 6, 12], [4, 3, 2]]))
    assert verdict.monotone is not True
    assert "of the inverse" not in str(verdict)


@pytest.mark.deep
def test_the_load_of_a_counterexample_stays_small_beside_penalty_rows():
    a = five_point(76)
    a[3000, 3002] = 1.5
    a[np.arange(76), np.arange(76)] = 1e30
    example = spec.certify(a).counterexample
    assert example.load[example.column] == pytest.approx(1)
    assert np.sort(example.load)[-2] < 1e-9


@pytest.mark.deep
def test_the_bound_of_a_counterexample_to_a_step_holds():
    a, r = padded([[2, -1], [-1, 2]]), padded([[1, 0], [-3, 1]])
    example = spec.certify(a, rhs=r).counterexample
    assert (example.row, example.column) == (1, 0)
    assert -5 / 3 <= example.at_most < -5 / 3 + 1e-5
    assert example.response[:2] == pytest.approx([-1 / 3, -5 / 3])
