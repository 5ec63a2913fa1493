"""One measured figure for how far upwinding moves a problem. Each is an estimate in floats."""

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import ArpackError, LinearOperator, eigs

from spec.arguments import Floats
from spec.proof.matrix.enclosure import Enclosure
from spec.proof.matrix.step import StepQuestion
from spec.proof.numerals import rounded, text
from spec.search.solves import Solver

MOST_UNKNOWNS = 50_000  # for the slowest mode
ALL_MODES = 40  # unknowns, up to which every mode is computed
MODES = 3  # the slowest that are computed, of which a constant may be one
RESTARTS = 8
SHIFT = 1e-9  # of the fastest rate. It makes a K with no Dirichlet node invertible
ZERO = 1e-12  # of the fastest rate
AGREE = 1e-3  # the share by which the rates of a matrix and of its transpose may differ


def in_a_step(question: StepQuestion, changed: StepQuestion) -> str:
    """In words, what the `changed` K and M do to the slowest mode; or else to the diagonal."""
    before = _slowest_rate(question)
    after = None if before is None else _slowest_rate(changed)
    if before is None or after is None:
        old, new = (x.stiffness.part(question.free, question.free) for x in (question, changed))
        return _on_the_diagonal(old, new)
    rates = f"from about {text(rounded(before, 3))} to {text(rounded(after, 3))}"
    return f"the slowest mode's rate of decay goes {rates}"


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
def _slowest_rate(question: StepQuestion) -> float | None:
    """Re λ, for the least λ ≠ 0 with K v = λ M v; or None, if floats cannot tell it.

    Far from a normal matrix, round-off moves λ a long way. The transposes then disagree.
    """
    if question.size > MOST_UNKNOWNS:
        return None
    k, m = (x.part(question.free, question.free).mid for x in (question.stiffness, question.mass))
    fastest = np.median(abs(k).sum(axis=1) / abs(m).sum(axis=1))
    if not 0 < fastest < np.inf:
        return None
    rate = _least_rate(k / fastest, m)
    again = None if rate is None else _least_rate(k.T / fastest, m.T)
    if rate is None or again is None or abs(rate.real - again.real) > AGREE * abs(rate.real) + ZERO:
        return None
    return float(rate.real * fastest) if abs(rate.real) > ZERO else 0.0


def _least_rate(k: sparse.csr_array, m: sparse.csr_array) -> complex | None:
    """The least λ ≠ 0, from the largest eigenvalues of (K + SHIFT M)^-1 M."""
    size = k.shape[0]
    solver = Solver(k + SHIFT * m)

    def apply(v: Floats) -> Floats:
        return solver(m @ v.ravel())

    start = np.random.default_rng(0).normal(size=size)
    if not np.isfinite(apply(start)).all():
        return None
    try:
        if size <= ALL_MODES:
            found = np.linalg.eigvals(np.column_stack([apply(unit) for unit in np.eye(size)]))
        else:
            operator = LinearOperator((size, size), apply, dtype=float)
            options = {"v0": start, "tol": 1e-8, "maxiter": RESTARTS, "return_eigenvectors": False}
            found = eigs(operator, MODES, **options)
    except (ArpackError, np.linalg.LinAlgError):
        return None
    rates = [rate for rate in 1 / found - SHIFT if ZERO < abs(rate) < np.inf]
    return complex(min(rates, key=abs)) if rates else None
