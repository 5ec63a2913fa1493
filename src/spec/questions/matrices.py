"""`certify` and `certify_step`: the verdict on a user's matrices."""

from dataclasses import replace
from fractions import Fraction
from typing import Any

import numpy as np
from scipy import sparse

from spec.arguments import Number, exact, unit_interval
from spec.proof.matrix import entries
from spec.proof.matrix.bounded import Bounded, Indices, Step
from spec.proof.matrix.entries import Entries
from spec.proof.verdict import Verdict
from spec.questions import roundoff, steps
from spec.questions.routes import System, renumbered

ASSUMES = (
    "A u = f with any f >= 0 and exact entries. That leaves boundary data out, unless the matrix "
    "has rows for them, and the right-hand side of a time step too"
)
ASSUMES_RHS = (
    "A u = R f with any f >= 0 and exact entries. That leaves boundary data out, unless R has "
    "columns for them"
)


def certify(matrix: Any, *, rhs: Any = None, digits: int | None = None) -> Verdict:
    """Decide whether a square matrix A, dense or sparse, has A^-1 >= 0; or A^-1 rhs >= 0.

    If the entries were printed to a few `digits`, a note says whether that could matter.

    >>> verdict = certify([[2, 1], [1, 2]])
    >>> verdict.monotone, round(verdict.witness.value, 6)
    (False, -0.333333)
    >>> certify([[2, 1], [1, 2]], rhs=[[3, 2], [2, 3]]).monotone
    True
    """
    given = [entries.square(matrix)]
    n = given[0].shape[0]
    if rhs is not None:
        rhs = entries.vetted(rhs, "rhs")
        given.append(rhs.reshape((-1, 1)) if rhs.ndim == 1 else rhs)
        if given[1].ndim != 2 or given[1].shape[0] != n:
            raise ValueError(f"rhs must have {n} rows, as the matrix does, not shape {rhs.shape}")

    def decide(a: Entries, r: Entries | None = None) -> Verdict:
        right = None if r is None else Bounded.of(r, given[1].shape[1])
        return System(Bounded.of(a, n), right, a).decide()

    read = [entries.of_matrix(m) for m in given]
    verdict = decide(*read)
    notes = roundoff.notes(verdict, given, read, decide, digits)
    if verdict and rhs is None and verdict.m_matrix is not None:
        notes += ("it is an M-matrix" if verdict.m_matrix else "it is not an M-matrix",)
    if not verdict and rhs is None:
        notes += _negative_diagonal(read[0], "the matrix", may_negate=True)
    return replace(verdict, notes=notes, assumes=ASSUMES if rhs is None else ASSUMES_RHS)


def certify_step(
    stiffness: Any,
    mass: Any,
    dt: Number,
    *,
    theta: Number = 1,
    fixed: Any = (),
    digits: int | None = None,
) -> Verdict:
    """Decide whether a step of the θ-method for M u' + K u = 0 keeps every u >= 0 non-negative.

    `mass` is a matrix or its diagonal. `fixed` lists the Dirichlet nodes, or is a mask; their
    values are inputs too. θ = 1 is backward Euler, and θ = 1/2 is Crank-Nicolson.

    >>> k = [[1, -1, 0], [-1, 2, -1], [0, -1, 1]]
    >>> verdict = certify_step(k, [0.5, 1, 0.5], dt=5, theta=0.5, fixed=[0, 2])
    >>> verdict.monotone, round(verdict.safe_step, 1)
    (False, 1.0)
    """
    stiffness, mass = entries.square(stiffness, "the stiffness"), entries.vetted(mass, "the mass")
    n, step, weight = stiffness.shape[0], exact(dt, "dt"), unit_interval(theta, "theta")
    if step <= 0:
        raise ValueError(f"dt must be positive, got {dt}")
    if mass.shape in ((n,), (n, 1), (1, n)):
        diagonal = np.ravel(mass.toarray() if sparse.issparse(mass) else mass)
        is_exact = diagonal.dtype.kind == "O"
        mass = np.diag(diagonal) if is_exact else sparse.coo_array((diagonal, np.diag_indices(n)))
    if mass.shape != (n, n):
        raise ValueError(f"the mass has shape {mass.shape}, and the stiffness {stiffness.shape}")
    fixed = _nodes(fixed, n)
    if not len(free := np.setdiff1d(np.arange(n), fixed)):
        raise ValueError("every node is fixed, so there is no unknown")

    def decide(k: Entries, m: Entries, dt: Fraction = step, changing: bool = False) -> Verdict:
        s = Step(Bounded.of(k, n), Bounded.of(m, n), 1 / dt, weight, free, fixed)
        right = s.right().beside(s.changing() if changing else s.held())
        system = System(s.left(), right, name=lambda i: f"row {free[i]}")
        return renumbered(system.decide(dt != step), np.r_[free, fixed, fixed], n)

    k, m = read = [entries.of_matrix(stiffness), entries.of_matrix(mass)]
    verdict = decide(k, m)
    notes = roundoff.notes(verdict, (stiffness, mass), read, decide, digits)
    data = "no fixed node, so no Dirichlet data"
    if len(fixed):
        coupled = Bounded.of(m, n).part(free, fixed).values.nnz
        data = f"any Dirichlet data >= 0 at the {len(fixed):,} fixed nodes"
        if coupled and not (verdict and (changing := decide(k, m, changing=True))):
            data += ", held constant through the step"
            if verdict and changing.monotone is False:
                notes += ("Dirichlet data that change during the step can give negative values",)
    if not verdict:
        notes += _negative_diagonal(k, "the stiffness", may_negate=True)
        notes += _negative_diagonal(m, "the mass", may_negate=False)
    assumes = f"a step with theta = {float(weight):g} and this mass, no source, and {data}"
    verdict = replace(verdict, notes=notes, assumes=assumes)
    if verdict.monotone is not False or verdict.singular or k.floats is None or m.floats is None:
        return verdict
    scales = steps.scales(m.floats.diagonal()[free], k.floats.diagonal()[free])
    return steps.advise(verdict, lambda dt: decide(k, m, dt), step, weight == 1, scales, len(free))


def _nodes(fixed: Any, n: int) -> Indices:
    nodes = np.ravel(list(fixed) if isinstance(fixed, set | frozenset) else fixed)
    if nodes.dtype.kind == "b" and nodes.shape == (n,):
        return np.flatnonzero(nodes)
    if nodes.size and nodes.dtype.kind not in "iu":
        raise TypeError(f"fixed must hold whole numbers, or be a mask of {n} booleans")
    for node in nodes[(nodes < 0) | (nodes >= n)][:1]:
        raise ValueError(f"fixed has the node {node}, but nodes count from 0 to {n - 1}")
    return np.unique(nodes).astype(np.intp)


def _negative_diagonal(matrix: Entries, name: str, may_negate: bool) -> tuple[str, ...]:
    a = matrix.floats
    if a is None or not (negative := a.diagonal() < 0).any():
        return ()
    # Identity rows of a boundary may have either sign.
    coupled = np.diff(a.indptr) > 1
    if may_negate and negative[coupled if coupled.any() else slice(None)].all():
        return (
            f"hint: the diagonal is negative; for the opposite sign convention, Δ rather than -Δ, "
            f"negate {name} (--negate on the command line)",
        )
    rows = np.flatnonzero(negative)
    listed = ", ".join(map(str, rows[:8])) + f" and {len(rows) - 8:,} more" * (len(rows) > 8)
    return (f"{name} has a negative diagonal entry in the rows {listed}, counting from 0",)
