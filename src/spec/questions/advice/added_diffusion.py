"""One measured figure for how far upwinding moves a problem. Each is an estimate in floats."""

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import ArpackError, LinearOperator, eigs

from spec.basics.arguments import Floats
from spec.basics.numerals import rounded, text
from spec.proof.matrix.enclosure import Enclosure
from spec.proof.matrix.step import StepQuestion
from spec.search.matrix.solves import Solver

MOST_UNKNOWNS = 50_000  # for an eigenvalue
ALL_MODES = 150  # unknowns, up to which every mode is computed
MODES = 3  # the nearest to zero that are computed past that, of which a constant may be one
RESTARTS = 8
SHIFT = 1e-9  # of the fastest rate. It makes a K with no Dirichlet node invertible
ZERO = 1e-12  # of the fastest rate
AGREE = 1e-3  # the share by which the rates of a matrix and of its transpose may differ


def in_a_step(question: StepQuestion, changed: StepQuestion) -> str:
    """In words, what the `changed` K and M do to an eigenvalue; or else to the diagonal."""
    old, new = (x.stiffness.part(question.free, question.free) for x in (question, changed))
    keeps_constants = _is_zero_on_constants(old) and _is_zero_on_constants(new)
    before = _rate(question, without_zero=keeps_constants)
    after = None if before is None else _rate(changed, without_zero=keeps_constants)
    if before is None or after is None:
        return _on_the_diagonal(old, new)
    if question.size <= ALL_MODES:
        figure = "the least real part of a λ with K v = λ M v"
    else:
        figure = "the real part of the λ nearest zero with K v = λ M v"
    if keeps_constants:
        figure += ", but for a constant's,"
    return f"{figure} goes from about {text(rounded(before, 3))} to {text(rounded(after, 3))}"


@np.errstate(all="ignore")
def _is_zero_on_constants(matrix: Enclosure) -> bool:
    return bool((abs(matrix.mid.sum(axis=1)) <= ZERO * abs(matrix.mid).sum(axis=1)).all())


@np.errstate(all="ignore")
def in_a_steady_problem(matrix: Enclosure, changed: Enclosure) -> str:
    """In words, what the `changed` matrix does to one solution; or else to the diagonal."""
    old, new = (Solver(a.mid)(np.ones(a.shape[0]), 1e-8) for a in (matrix, changed))
    share = abs(new - old).max() / abs(old).max()
    if not np.isfinite(share):
        return _on_the_diagonal(matrix, changed)
    return f"the response to a load of ones changes by {_percent(share)} of its peak"


@np.errstate(all="ignore")
def _on_the_diagonal(matrix: Enclosure, changed: Enclosure) -> str:
    added = abs(changed.mid.diagonal() - matrix.mid.diagonal())
    sizes = abs(matrix.mid).max(axis=1).toarray().ravel()
    share = (added / sizes)[sizes > 0].max(initial=0)
    return f"a diagonal entry gains up to {_percent(min(share, 1e300))} of its row's largest entry"


def _percent(share: float) -> str:
    return f"about {text(rounded(100 * float(share), 2))}%"


@np.errstate(all="ignore")
def _rate(question: StepQuestion, *, without_zero: bool) -> float | None:
    """Re λ for one λ with K v = λ M v; or None, if floats cannot tell it.

    It is the least of all up to ALL_MODES unknowns, and past that the one of the λ nearest zero.
    Far from a normal matrix, round-off moves λ a long way. The transposes then disagree.
    """
    if question.size > MOST_UNKNOWNS:
        return None
    k, m = (x.part(question.free, question.free).mid for x in (question.stiffness, question.mass))
    fastest = np.median(abs(k).sum(axis=1) / abs(m).sum(axis=1))
    if not 0 < fastest < np.inf:
        return None
    rate = _chosen_rate(k / fastest, m, without_zero=without_zero)
    if rate is None:
        return None
    again = _chosen_rate(k.T / fastest, m.T, without_zero=without_zero)
    if again is None or abs(rate - again) > AGREE * abs(rate) + ZERO:
        return None
    return float(rate * fastest) if abs(rate) > ZERO else 0.0


def _chosen_rate(k: sparse.csr_array, m: sparse.csr_array, *, without_zero: bool) -> float | None:
    has_all = k.shape[0] <= ALL_MODES
    try:
        rates = _all_rates(k, m) if has_all else _nearest_zero(k, m)
    except (ArpackError, np.linalg.LinAlgError):
        return None
    rates = rates[np.isfinite(rates)]
    rates = rates[abs(rates).argsort()][int(without_zero) :]
    if not len(rates):
        return None
    return float(rates.real.min() if has_all else rates[0].real)


def _all_rates(k: sparse.csr_array, m: sparse.csr_array) -> np.ndarray:
    return np.linalg.eigvals(np.linalg.solve(m.toarray(), k.toarray()))


def _nearest_zero(k: sparse.csr_array, m: sparse.csr_array) -> np.ndarray:
    """A few λ, from the largest eigenvalues of (K + SHIFT M)^-1 M."""
    size = k.shape[0]
    solver = Solver(k + SHIFT * m)

    def apply(v: Floats) -> Floats:
        return solver(m @ v.ravel())

    start = np.random.default_rng(0).normal(size=size)
    if not np.isfinite(apply(start)).all():
        return np.zeros(0)
    operator = LinearOperator((size, size), apply, dtype=float)
    options = {"v0": start, "tol": 1e-8, "maxiter": RESTARTS, "return_eigenvectors": False}
    return np.asarray(1 / eigs(operator, MODES, **options) - SHIFT)
