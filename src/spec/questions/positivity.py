"""`monotonicity`: a theorem if one applies, else direct verification; and a safe time step."""

from dataclasses import replace
from decimal import ROUND_CEILING, Context, Decimal
from fractions import Fraction

from spec.arguments import Number, exact, positive_integer
from spec.mesh import Mesh, node_counts
from spec.proof.meshes import coverage, theorems
from spec.proof.meshes.problem import BOUNDARIES, Problem, by_inspection
from spec.proof.verdict import Verdict
from spec.questions.direct import QUICK, Question
from spec.search import store

ASSUMES = "the lumped Gauss-Lobatto mass, backward Euler"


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
    verdict = _answer(Question(mesh, degree, sigma, boundary))
    return replace(
        verdict, assumes=ASSUMES + ", and zero Dirichlet data" * (boundary == "dirichlet")
    )


def _answer(question: Question) -> Verdict:
    mesh, degree, sigma, boundary = vars(question).values()
    if (verdict := by_inspection(degree, sigma, boundary)) is not None:
        return verdict
    if verdict := coverage.by_theorem(mesh, degree, sigma, boundary, store.load):
        is_z = question.problem(3).is_z_matrix()  # more cells bring no new kind of entry
        return replace(verdict, m_matrix=is_z)
    verdict = question.answer()
    if verdict.monotone is True or not sigma:
        return verdict
    if uniform := coverage.as_uniform(mesh):
        limits = [s.shift for s in coverage.theorems_for(uniform, degree, boundary).values()]
        if limit := max(limits, default=0):
            most = (limit - theorems.MARGIN) / uniform.width**2
            if known := coverage.by_theorem(mesh, degree, most, boundary, store.load):
                return _with_safe_step(verdict, 1 / most, f"theorem {known.theorem}", known.notes)
    if verdict.witness and question.size <= QUICK:
        if safe := _safe_shift(question.problem()):
            return _with_safe_step(verdict, 1 / safe, "direct verification", ())
        return replace(verdict, notes=("no safe time step was found, however long",))
    note = f"no safe time step is known: the search for one is limited to {QUICK:,} unknowns"
    return replace(verdict, notes=(*verdict.notes, note)) if verdict.witness else verdict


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
    note = (
        f"{cause}every step dt >= {float(shown):g} is safe under the assumptions below, by {source}"
    )
    return replace(verdict, safe_step=float(step), notes=(*verdict.notes, note, *notes))
