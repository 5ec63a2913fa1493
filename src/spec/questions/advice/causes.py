"""Why a user's values leave their bounds. These are estimates in floats, and worded as such."""

from decimal import ROUND_FLOOR
from fractions import Fraction
from functools import reduce
from math import isclose
from operator import add

import numpy as np
from scipy import linalg, sparse
from scipy.sparse.linalg import ArpackError, LinearOperator, eigs

from spec.basics.arguments import Indices
from spec.basics.numerals import rounded, text
from spec.proof.matrix.enclosure import Enclosure
from spec.questions.advice import repetition
from spec.questions.advice.blame import first_few
from spec.questions.advice.notes import Kind, Note
from spec.questions.inquiry import LONGEST
from spec.search.matrix.solves import Solver

ALL_MODES = 400  # unknowns, up to which every eigenvalue is computed
MOST_UNKNOWNS = 300_000  # for the fastest modes alone
NEUTRAL = 1e-9  # a real part of this share of the eigenvalue, or a growth, is taken for 0
_JUST_BELOW = 0.98  # times a limit on dt: the step whose run must stay bounded


def empty_rows(matrices: dict[str, Enclosure], free: Indices) -> tuple[Note, ...]:
    """A note if some of the `free` rows are empty in all the named `matrices`.

    It lists a fixed node with them if its columns are empty too.
    """
    pattern = reduce(add, (matrix.pattern for matrix in matrices.values()))
    is_empty = pattern.sum(axis=1) == 0
    if not is_empty[free].any():
        return ()
    is_listed = pattern.sum(axis=0) == 0
    is_listed[free] = True
    empty = np.flatnonzero(is_empty & is_listed)
    are = "is" if len(empty) == 1 else "are"
    seen = f"{_listed(empty)}, counting from 0, {are} empty in {' and '.join(matrices)}"
    return (Note(Kind.FAULT, f"likely cause: {seen}"),)


def _listed(rows: Indices) -> str:
    if len(rows) == 1:
        return f"row {rows[0]}"
    if len(rows) > 2 and rows[-1] - rows[0] == len(rows) - 1:
        return f"the {len(rows):,} rows from {rows[0]} to {rows[-1]}"
    return f"the rows {first_few(rows)}"


@np.errstate(all="ignore")
def instability(
    stiffness: Enclosure, mass: Enclosure, free: Indices, step: Fraction, weight: Fraction
) -> tuple[Note, ...]:
    """A note if the step amplifies a mode that M u' + K u = 0 does not, and on the limit for dt.

    A mode with K v = λ M v is multiplied by (1 - (1 - θ) λ dt) / (1 + θ λ dt). The size of that
    is above 1 if (1 - 2θ) |λ|² dt > 2 Re λ.

    Args:
        stiffness: K, on all nodes.
        mass: M, on all nodes.
        free: the unknown nodes.
        step: dt.
        weight: θ.
    """
    theta = float(weight)
    if theta >= 0.5 or step > LONGEST:
        return ()
    dt = float(step)
    k = stiffness.part(free, free).mid
    m = mass.part(free, free).mid
    rates = _fastest_rates(k, m)
    rates = rates[np.isfinite(rates) & (rates.real >= -NEUTRAL * abs(rates))]
    growths = abs((1 - (1 - theta) * rates * dt) / (1 + theta * rates * dt))
    growing = rates[growths > 1 + NEUTRAL]
    if not len(growing):
        return ()
    damping = (growing.real / abs(growing)).min()
    limit = (2 * growing.real / abs(growing) / abs(growing)).min() / (1 - 2 * theta)
    stable = ""
    if damping <= NEUTRAL:
        stable = "; for this theta, nothing damps that mode, so no dt is stable"
    elif _stays_bounded(k, m, _JUST_BELOW * limit, theta):
        shown = text(rounded(limit * (1 + NEUTRAL), 3, ROUND_FLOOR))
        stable = f"; for this theta, it is stable only up to about dt = {shown}"
    growth = np.nanmax(growths)
    amount = (
        f"a factor of about {growth:.3g}" if growth > 1.1 else f"about {growth - 1:.2g} of itself"
    )
    seen = f"the step is unstable when it is repeated, since one mode grows by {amount} each time"
    return (Note(Kind.INSTABILITY, f"likely cause: {seen}{stable}"),)


def _stays_bounded(k: sparse.csr_array, m: sparse.csr_array, dt: float, theta: float) -> bool:
    """Whether a run with this `dt` is bounded. Eigenvalues mislead if K is far from normal."""
    run = repetition.repeated(m + theta * dt * k, m - (1 - theta) * dt * k)
    return run is not None and run.is_bounded and not run.is_growing


def _fastest_rates(stiffness: sparse.csr_array, mass: sparse.csr_array) -> np.ndarray:
    """The largest eigenvalues of M^-1 K, roughly; or none, if they cannot be had."""
    size = stiffness.shape[0]
    is_finite = np.isfinite(stiffness.data).all() and np.isfinite(mass.data).all()
    try:
        if is_finite and size <= ALL_MODES:
            return np.asarray(linalg.eigvals(stiffness.toarray(), mass.toarray()))
        if is_finite and size <= MOST_UNKNOWNS and mass.diagonal().all():
            solve = Solver(mass)
            rate = LinearOperator((size, size), lambda v: solve(stiffness @ v, 1e-8), dtype=float)
            start = np.random.default_rng(0).normal(size=size)
            found = eigs(rate, 2, v0=start, tol=1e-4, maxiter=100, return_eigenvectors=False)
            return np.asarray(found)
    except (ArpackError, linalg.LinAlgError):
        pass
    return np.zeros(0, dtype=complex)


def row_sum(stiffness: sparse.csr_array, row: int) -> tuple[Note, ...]:
    """For an overshoot in this `row`: a note if the row of K has a negative sum."""
    entries = stiffness[[row]].data
    if not (np.isfinite(entries).all() and entries.sum() < -NEUTRAL * abs(entries).sum()):
        return ()
    total = rounded(entries.sum(), 3)
    about = "" if isclose(total, entries.sum(), rel_tol=NEUTRAL) else "about "
    seen = f"its row of K sums to {about}{text(total)}, so a constant grows"
    return (Note(Kind.OVERSHOOT, f"likely cause of the overshoot: {seen}"),)


def time_levels(right: Enclosure) -> tuple[Note, ...]:
    """A note if R is so wide that its inputs may be the levels of a multistep method."""
    levels, rest = divmod(right.shape[1], right.shape[0])
    if levels < 2 or rest:
        return ()
    caveat = (
        f"R is {levels} times as wide as A; if its inputs are time levels, "
        "they were taken as independent, and a run may never combine them in that way"
    )
    return (Note(Kind.CAVEAT, caveat),)
