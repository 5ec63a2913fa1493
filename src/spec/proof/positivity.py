"""`monotonicity`: a theorem if one applies, else the matrix itself, else the mesh's corner."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from decimal import ROUND_CEILING, Context, Decimal
from fractions import Fraction
from math import prod

import numpy as np

from spec.arguments import Number, exact, positive_integer
from spec.mesh import Axis, Mesh, node_counts
from spec.proof import ProofError, balls, coverage, entries, inverse, slabs, theorems
from spec.proof.bracket import Corner
from spec.proof.problem import BOUNDARIES, Problem, grid_index, unknowns
from spec.proof.verdict import Verdict, Witness

MAX_DEGREE = 64  # for an element in ball arithmetic
MAX_CORNER = 2200  # nodes, for bracketing
LONG = 60  # cells along an axis, from which slabs are tried first
MAX_SEARCH = 1100  # unknowns, for a safe step by repeated verification
ROUNDED = "the breaks are uniform up to float round-off, and were treated as exactly uniform"


def monotonicity(
    mesh: Mesh, degree: int, shift: Number = 0, boundary: str = "dirichlet"
) -> Verdict:
    """Whether stiffness + shift * mass has a non-negative inverse on the unknown nodes.

    Backward Euler with the step dt has shift = 1 / dt. `boundary` is "dirichlet", "neumann"
    or "periodic".

    >>> monotonicity(Mesh.uniform(cells=10**6, dim=2), degree=5).theorem
    '2d-q5'
    """
    node_counts(mesh, degree)
    degree, sigma = positive_integer(degree, "degree"), exact(shift, "shift")
    if sigma < 0:
        raise ValueError(f"shift must not be negative, got {shift}")
    if boundary not in BOUNDARIES:
        raise ValueError(f"boundary must be one of {', '.join(BOUNDARIES)}; got {boundary!r}")
    if boundary != "dirichlet" and not sigma:
        reason = f"the matrix is singular: with {boundary} conditions and no shift, it maps 1 to 0"
        return Verdict(False, reason, m_matrix=False, singular=True)
    if degree == 1:
        reason = "the Q1 matrix is positive definite with no positive entry off its diagonal"
        return Verdict(True, reason, m_matrix=True)

    uniform = coverage.as_uniform(mesh)
    known = coverage.theorems_for(uniform, degree, boundary) if uniform else {}
    notes = (ROUNDED,) if uniform and uniform.rounded else ()
    for name, statement in known.items():
        if uniform and sigma * uniform.width**2 <= statement.shift:
            theorems.proved(name)
            claim = coverage.describe(statement, boundary)
            reason = f"by theorem {name}, from its checked certificate: {claim}"
            is_z = _is_z_matrix(_first_cells(mesh, degree, sigma, boundary, 3))
            return Verdict(True, reason, m_matrix=is_z, theorem=name, notes=notes)

    verdict = _compute(mesh, degree, sigma, boundary)
    if verdict.monotone is True or not sigma:
        return verdict
    if uniform and (shifted := [name for name in known if known[name].shift]):
        name = max(shifted, key=lambda name: known[name].shift)
        step = uniform.width**2 / (theorems.proved(name).statement.shift - theorems.MARGIN)
        return _with_safe_step(verdict, step, f"theorem {name}", notes)
    if verdict.witness and _size(mesh, degree, boundary) <= MAX_SEARCH:
        if safe := _safe_shift(_first_cells(mesh, degree, sigma, boundary, max(mesh.cells))):
            return _with_safe_step(verdict, 1 / safe, "direct verification", ())
        return replace(verdict, notes=("no longer time step was found that cures it",))
    note = f"no safe time step is known: the search for one is limited to {MAX_SEARCH:,} unknowns"
    return replace(verdict, notes=(*verdict.notes, note)) if verdict.witness else verdict


def _size(mesh: Mesh, degree: int, boundary: str) -> int:
    ranges = [unknowns(degree, n, boundary) for n in mesh.cells]
    return prod(r.stop - r.start for r in ranges)


def _first_cells(mesh: Mesh, degree: int, shift: Fraction, boundary: str, count: int) -> Problem:
    widths = [
        [axis.exact_break(i + 1) - axis.exact_break(i) for i in range(min(count, axis.cells))]
        for axis in mesh.axes
    ]
    return Problem(degree, widths, shift, boundary)


def _is_z_matrix(problem: Problem) -> bool | None:
    answers = [entries.of_rows(line.rows).is_z_matrix for line in problem.lines()]
    return False if False in answers else None if None in answers else True


def _compute(mesh: Mesh, degree: int, shift: Fraction, boundary: str) -> Verdict:
    if degree > MAX_DEGREE:
        return Verdict(None, f"degree {degree} is past the limit of {MAX_DEGREE} for verification")
    size = _size(mesh, degree, boundary)
    verdict = inverse.too_large(size)
    if size <= inverse.MAX_UNKNOWNS:
        problem = _first_cells(mesh, degree, shift, boundary, max(mesh.cells))
        if max(mesh.cells) >= LONG and slabs.are_monotone(problem):
            reason = "verified directly: overlapping slabs of the mesh obey the maximum principle"
            return Verdict(True, reason, m_matrix=_is_z_matrix(problem))
        verdict = problem.verify()
        if w := verdict.witness:
            node, source = (grid_index(problem.nodes, i) for i in (w.row, w.column))
            verdict = replace(verdict, witness=_locate(w, mesh, degree, node, source))
        if verdict.monotone is not None:
            return replace(verdict, reason=f"verified directly: {verdict.reason}")
    with suppress(ProofError, np.linalg.LinAlgError), np.errstate(all="ignore"):
        return _refute_at_corner(mesh, degree, shift, boundary)
    return replace(verdict, reason=f"no theorem covers this case, and {verdict.reason}")


def _refute_at_corner(mesh: Mesh, degree: int, shift: Fraction, boundary: str) -> Verdict:
    def nodes(count: int) -> int:
        return prod(degree * min(count, n) + 1 for n in mesh.cells)

    count = max(c for c in range(2, 7) if c == 2 or nodes(c) <= MAX_CORNER // 2)
    if nodes(count) > MAX_CORNER:
        raise ProofError("the corner is too large")
    problem = _first_cells(mesh, degree, shift, boundary, count)
    node, source, value = Corner(problem, [n > count for n in mesh.cells]).negative_entry()
    witness = _locate(Witness.of_ball(0, 0, value), mesh, degree, node, source)
    reason = "the inverse has a negative entry, by bracketing on the cells at the first corner"
    return Verdict(False, reason, m_matrix=False, witness=witness)


def _locate(
    witness: Witness, mesh: Mesh, degree: int, node: Sequence[int], source: Sequence[int]
) -> Witness:
    def number(index: Sequence[int]) -> int:
        counts = node_counts(mesh, degree)
        return sum(i * prod(counts[d + 1 :]) for d, i in enumerate(index))

    def coordinate(axis: Axis, i: int) -> float:
        cell = min(i // degree, axis.cells - 1)
        left, right = axis.exact_break(cell), axis.exact_break(cell + 1)
        inside = balls.element(degree).nodes[i - cell * degree]
        return float(balls.ball(left) + balls.ball(right - left) * inside)

    at, origin = (tuple(map(coordinate, mesh.axes, index)) for index in (node, source))
    return replace(witness, row=number(node), column=number(source), node=at, source=origin)


def _safe_shift(problem: Problem) -> Fraction | None:
    """A verified shift, within about 1% of the largest. Every smaller one is then safe too."""

    def holds(shift: Fraction) -> bool:
        return bool(replace(problem, shift=shift).verify())

    if problem.boundary == "dirichlet" and not holds(Fraction(0)):
        return None
    high = min(problem.shift, 2 * problem.degree**4 / min(map(min, problem.widths)) ** 2)
    for _ in range(30):
        if holds(low := high / 4):
            for _ in range(8):
                middle = (low + high) / 2
                low, high = (middle, high) if holds(middle) else (low, middle)
            return low * (1 - theorems.MARGIN)
        high = low
    return None


def _with_safe_step(
    verdict: Verdict, step: Fraction, source: str, notes: tuple[str, ...]
) -> Verdict:
    shown = Context(4, ROUND_CEILING).divide(Decimal(step.numerator), Decimal(step.denominator))
    cause = "the time step is too small: " if verdict.monotone is False else ""
    note = f"{cause}every step dt >= {float(shown):g} is safe, by {source}"
    return replace(verdict, safe_step=float(step), notes=(*verdict.notes, note, *notes))
