"""`monotonicity`: a theorem if one applies, else direct verification; and a safe time step."""

from collections.abc import Sequence
from dataclasses import replace
from decimal import ROUND_CEILING, Context, Decimal
from fractions import Fraction
from math import prod
from typing import Any

import numpy as np

from spec.arguments import Number, exact, positive_integer, require_memory, unit_interval
from spec.mesh import Mesh, node_counts
from spec.nodes import Field, grid, sample
from spec.proof.meshes import coverage, theorems
from spec.proof.meshes.problem import BOUNDARIES
from spec.proof.meshes.scheme import Coefficient, extremes, width_range
from spec.proof.verdict import Verdict
from spec.questions import steps
from spec.questions.direct import Question
from spec.search import store


def monotonicity(
    mesh: Mesh,
    degree: int,
    shift: Number = 0,
    boundary: str | Sequence[str | Sequence[str]] = "dirichlet",
    *,
    a: Field = 1,
    c: Field = 0,
    theta: Number = 1,
    boundary_data: bool = False,
) -> Verdict:
    """Whether stiffness + shift * mass has a non-negative inverse on the unknown nodes.

    That is, whether backward Euler with the lumped mass and dt = 1 / shift keeps data
    non-negative; or the θ-method, if `theta` is less than 1. Dirichlet data are zero, or with
    `boundary_data`, any that are non-negative. `a` and `c` are as in `assemble`.

    `boundary` is "dirichlet", "neumann" or "periodic". It may also hold an entry for each axis:
    such a name, or a pair of them for its two faces.

    >>> monotonicity(Mesh.uniform(cells=10**6, dim=2), degree=5).theorem
    '2d-q5'
    """
    node_counts(mesh, degree)
    degree, sigma = positive_integer(degree, "degree"), exact(shift, "shift")
    if sigma < 0:
        raise ValueError(f"shift must not be negative, got {shift}")
    if (weight := unit_interval(theta, "theta")) < 1 and not sigma:
        raise ValueError("theta < 1 needs a time step: give shift = 1 / dt")
    fields = _coefficient(a, "a", mesh, degree), _coefficient(c, "c", mesh, degree)
    if (least := extremes(fields[0])[0]) <= 0:
        raise ValueError(f"a must be positive, but its least value is {float(least):g}")
    faces = _faces(boundary, mesh.dim)
    question = Question(mesh, degree, sigma, faces, *fields, weight, bool(boundary_data))
    verdict = _answer(question)
    if sigma and not verdict and not verdict.singular:
        verdict = _with_safe_step(verdict, question)
    return replace(verdict, assumes=_assumptions(question))


def _coefficient(field: Any, name: str, mesh: Mesh, degree: int) -> Coefficient:
    if hasattr(field, "as_integer_ratio"):
        return exact(field, name)
    if varies := callable(field) or np.ndim(field):
        require_memory(40 * prod(node_counts(mesh, degree)), f"sampling {name} on {mesh}")
    values = sample(field, name, grid(mesh, degree) if varies else [np.ones(0)])
    return Fraction(values.min()) if values.min() == values.max() else values


def _faces(boundary: Any, dim: int) -> list[tuple[str, str]]:
    is_list = isinstance(boundary, list | tuple)
    boundary = [boundary] if is_list and (dim, len(boundary)) == (1, 2) else boundary
    if is_list and len(boundary) != dim:
        raise ValueError(f"boundary needs an entry for each of the {dim} axes, got {boundary!r}")
    axes = boundary if is_list else [boundary] * dim
    faces: list[Any] = [tuple(x) if isinstance(x, list | tuple) else (x, x) for x in axes]
    for pair in faces:
        if len(pair) != 2 or any(name not in BOUNDARIES for name in pair):
            raise ValueError(
                f"boundary must be one of {', '.join(BOUNDARIES)} on each face; got {boundary!r}"
            )
        if pair.count("periodic") == 1:
            raise ValueError(f"an axis is periodic at both faces or at neither, got {pair!r}")
    return faces


def _assumptions(q: Question) -> str:
    method = "backward Euler" if q.theta == 1 else f"a step with theta = {float(q.theta):g}"
    parts = ["the lumped Gauss-Lobatto mass", method if q.shift else "a steady problem"]
    if not all(isinstance(field, Fraction) for field in (q.a, q.c)):
        parts.append("a and c as sampled at the nodes")
    if any("neumann" in pair for pair in q.faces):
        parts.append("no outflow at Neumann faces")
    if q.has_dirichlet:
        parts.append("any Dirichlet data >= 0" if q.boundary_data else "zero Dirichlet data")
    return ", ".join(parts)


def _answer(question: Question, brief: bool = False) -> Verdict:
    if (verdict := question.by_inspection()) is not None:
        return verdict
    if verdict := coverage.by_theorem(question, store.load):
        return replace(verdict, m_matrix=question.is_z_matrix())
    return question.answer(brief)


def _with_safe_step(verdict: Verdict, q: Question) -> Verdict:
    least_c, most_c = extremes(q.c)
    all_longer = q.theta == 1 and least_c >= 0
    stated = [
        limit * (1 - theorems.MARGIN / s)
        for name, limit, _ in coverage.limits(q)
        if (s := theorems.STATEMENTS[name].shift)
    ]
    shift = max(stated, default=0) - most_c if all_longer else Fraction(0)
    if shift > 1e-300 and (known := coverage.by_theorem(replace(q, shift=shift), store.load)):
        shown = Context(4, ROUND_CEILING).divide(Decimal(shift.denominator), shift.numerator)
        cause = "the time step is too short: " if verdict.monotone is False else ""
        note = f"{cause}every step dt >= {float(shown):g} is safe under the assumptions below"
        notes = (*verdict.notes, f"{note}, by theorem {known.theorem}", *known.notes)
        return replace(verdict, safe_step=float(1 / shift), notes=notes)
    if verdict.monotone is None:
        return verdict
    # M_ii / K_ii is about h² / (2 k² a) along each axis, at the largest of a cell's nodes.
    ends = zip(*map(width_range, q.mesh.axes), strict=True)
    rates = (
        a * 2 * q.degree**2 * sum(h**-2 for h in widths)
        for a, widths in zip(extremes(q.a)[::-1], ends, strict=True)
    )
    least, most = (float(min(1 / rate, Fraction(1e290))) for rate in rates)

    def ask(dt: Fraction) -> Verdict:
        return _answer(replace(q, shift=1 / dt), brief=True)

    return steps.advise(verdict, ask, 1 / q.shift, q.theta == 1, (least, most), q.size, all_longer)
