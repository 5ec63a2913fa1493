"""The functions and classes that only programs of earlier releases call.

Each adapts its old arguments to the code that replaced it. `_moved.py` serves them at their old
paths. Nothing in the package imports this module, and no verdict or claim rests on it.
"""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property, reduce
from itertools import accumulate, product
from math import inf
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from flint import arb
from scipy import sparse

from spec.arguments import Floats, Indices, Mask
from spec.conformance import _watchdog
from spec.formats import files, scripts, tables, text, variables
from spec.formats.readings import Role, Wanted
from spec.mesh import Mesh, node_position
from spec.proof.arithmetic import Rows, midpoints, precision
from spec.proof.matrix import (
    certificates,
    evidence,
    float_inverse,
    given,
    inverse,
    one_sided,
    singularity,
    step,
)
from spec.proof.matrix.enclosure import Enclosure, refilled, weighted_sum
from spec.proof.matrix.question import MatrixQuestion
from spec.proof.matrix.rounding import EPS, LEAST
from spec.proof.meshes import balls, bracket, coverage, question, theorems
from spec.proof.meshes.faces import Face, is_dirichlet, unknown_nodes
from spec.proof.meshes.matrices import Coefficient, extremes
from spec.proof.meshes.question import MeshQuestion
from spec.proof.meshes.widths import exact_widths, width_range
from spec.proof.meshes.windows import Statement
from spec.proof.verdict import Verdict, all_hold
from spec.questions import extent, positivity, routes
from spec.questions._advice import blame, cures, diagonal, last_digits, step_search
from spec.questions._advice.screen import Guess
from spec.questions.inquiry import QUICK, Inquiry
from spec.search import patches
from spec.search.evidence import EvidenceSearch
from spec.search.solves import Solver

# One matrix: Entries, Bounded and Bounds are now `Enclosure`.


@dataclass(frozen=True)
class Entries:
    size: int
    rows: Callable[[], Rows]
    rational: bool
    floats: sparse.csr_array | None  # each to a relative error of 2^-52, if floats can do that
    is_z_matrix: bool | None


@precision()
def of_rows(rows: Rows, rational: bool = False, columns: int | None = None) -> Entries:
    values = [arb(value) for row in rows for value in row.values()]
    faithful = all(1e-300 < abs(float(v)) < 1e300 and v.rel_accuracy_bits() > 60 for v in values)
    floats = midpoints(rows, columns) if faithful else None
    return Entries(len(rows), lambda: rows, rational, floats, inverse.has_z_signs(rows))


def of_matrix(matrix: Any) -> Entries:
    enclosure = given.enclose(matrix)
    if not enclosure.is_sharp:
        return of_rows(enclosure.rows(), rational=True, columns=matrix.shape[1])
    return Entries(
        matrix.shape[0],
        enclosure.rows,
        rational=True,
        floats=enclosure.mid,
        is_z_matrix=enclosure.is_z_matrix,
    )


def _enclosure(entries: Entries, columns: int) -> Enclosure:
    if entries.floats is None:
        return Enclosure.of_rows(entries.rows(), columns, rational=entries.rational)
    return _within_last_place(entries.floats, entries.rows, rational=entries.rational)


def _within_last_place(floats: Any, rows: Callable[[], Rows], *, rational: bool) -> Enclosure:
    terms = sparse.coo_array(floats)
    return Enclosure.of_floats(terms, EPS * abs(terms.data) + LEAST, rows, rational=rational)


@dataclass(frozen=True)
class Bounded:
    """Each true entry lies within `values.imag` of `values.real`."""

    values: sparse.csr_array
    rows: Callable[[], Rows]
    rational: bool

    @classmethod
    def of(cls, entries: Entries, columns: int) -> "Bounded":
        return _bounded(_enclosure(entries, columns))

    @classmethod
    def identity(cls, n: int) -> "Bounded":
        return _bounded(Enclosure.identity(n))

    @cached_property
    def enclosure(self) -> Enclosure:
        return Enclosure(sparse.csr_array(self.values, dtype=complex), self.rows, self.rational)

    def entries(self) -> Entries:
        rows = [{j: v for j, v in row.items() if not arb(v).is_zero()} for row in self.rows()]
        return of_rows(rows, self.rational, self.values.shape[1])

    def part(self, rows: Indices, columns: Indices) -> "Bounded":
        return _bounded(self.enclosure.part(rows, columns))

    def beside(self, other: "Bounded") -> "Bounded":
        return _bounded(self.enclosure.beside(other.enclosure))


def _bounded(matrix: Enclosure) -> Bounded:
    return Bounded(matrix.packed, matrix.rows, matrix.rational)


def _unwrapped(matrix: Bounded | None) -> Enclosure | None:
    return None if matrix is None else matrix.enclosure


def combination(*terms: tuple[Fraction, Bounded]) -> Bounded:
    (factor, first), *others = terms
    total = first.enclosure
    for other_factor, other in others or [(Fraction(0), first)]:
        total = weighted_sum(factor, total, other_factor, other.enclosure)
        factor = Fraction(1)
    return _bounded(total)


@dataclass(frozen=True)
class Step:
    stiffness: Bounded
    mass: Bounded
    shift: Fraction
    theta: Fraction
    free: Indices
    fixed: Indices

    def left(self, columns: Indices | None = None, sign: int = 1) -> Bounded:
        whole = combination((sign * self.shift, self.mass), (sign * self.theta, self.stiffness))
        return whole.part(self.free, self.free if columns is None else columns)

    def right(self, columns: Indices | None = None) -> Bounded:
        whole = combination((self.shift, self.mass), (self.theta - 1, self.stiffness))
        return whole.part(self.free, self.free if columns is None else columns)

    def held(self) -> Bounded:
        return _bounded(step.held_data(self.stiffness.enclosure, self.free, self.fixed))

    def changing(self) -> Bounded:
        return self.right(self.fixed).beside(self.left(self.fixed, sign=-1))


class Bounds:
    def __init__(self, matrix: Bounded) -> None:
        self.matrix = matrix.enclosure
        self.exponent = one_sided.exponent(self.matrix)
        self.upper = one_sided.upper_bound(self.matrix)
        self.lower = one_sided.lower_bound(self.matrix)


class FloatInverse(float_inverse.FloatInverse):
    def __init__(self, matrix: sparse.csr_array) -> None:
        super().__init__(_within_last_place(matrix, list, rational=False))

    def times(
        self, right: sparse.csr_array, scale: Floats, error: Floats
    ) -> tuple[Floats, Floats, Mask]:
        scaled = refilled(right, right.data * scale.repeat(np.diff(right.indptr)))
        matrix = Enclosure(scaled, list, rational=False)
        return *self.product(matrix, error), self.reachable @ matrix.pattern > 0


def too_large(unknowns: int, limit: int = inverse.MAX_UNKNOWNS) -> Verdict:
    reason = f"{unknowns:,} unknowns are past the limit of {limit:,} for direct verification"
    return Verdict(None, reason)


def decide(a: Entries, rhs: Bounded | None = None) -> Verdict:
    return inverse.check(MatrixQuestion(_enclosure(a, a.size), _unwrapped(rhs)))


def plainly_singular(a: Entries) -> Verdict | None:
    verdict = singularity.check(MatrixQuestion(_enclosure(a, a.size)))
    return verdict if verdict.is_decided else None


# Certificates: the checker's state is now `certificates.Audit`, which no search sees.


@dataclass(frozen=True)
class _Asserted(MatrixQuestion):
    """A question whose caller vouches that A is positive definite."""

    definite: bool = False

    @property
    def is_definite(self) -> bool:
        return self.definite


class Cover:
    def __init__(self, a: Bounds, r: Bounds | None, missing: Mask) -> None:
        self.audit = certificates.Audit(MatrixQuestion(a.matrix, None if r is None else r.matrix))
        self._upper = a.upper
        self.targets = (sparse.eye_array(len(missing)) if r is None else r.lower).tocsc()
        self._missing = missing
        self._are_barriers = r is None
        if self._are_barriers:
            self.audit.need_barriers = missing
        else:
            self.audit.need_supports = missing

    @cached_property
    def matrix(self) -> sparse.csc_array:
        return self._upper.tocsc()

    @property
    def missing(self) -> Mask:
        return self._missing.copy()

    def offer(self, columns: Indices, vectors: sparse.csc_array) -> None:
        kind = evidence.Barriers if self._are_barriers else evidence.Supports
        self.audit.examine(kind(columns, vectors))


class Checker:
    def __init__(self, a: Bounded, r: Bounded | None = None, definite: bool = False) -> None:
        self.a = Bounds(a)
        self.r = None if r is None else Bounds(r)
        self.is_z = a.enclosure.is_z_matrix
        self.audit = certificates.Audit(_Asserted(a.enclosure, _unwrapped(r), definite))
        self.covers = [Cover(self.a, None, self.audit.need_barriers)]
        if self.r is not None:
            self.covers.append(Cover(self.a, self.r, self.audit.need_supports))

    def weigh(self, w: Floats) -> bool:
        self.audit.examine(evidence.Weight(w))
        return not self.audit.needs_weight

    def split(self, w: Floats) -> bool:
        alone = certificates.Audit(MatrixQuestion(self.a.matrix))
        self.audit.examine(evidence.LorenzWeight(w))
        return alone.examine(evidence.LorenzWeight(w)).monotone is True

    def conclude(self) -> Verdict:
        return self.audit.conclusion()

    @np.errstate(all="ignore")
    def refute(self, x: Floats) -> Verdict:
        if self.r is None:
            return self.audit.examine(evidence.NegativeSolution(x))
        tame = one_sided.tame(x)
        products = self.r.upper.T @ tame.clip(min=0) + self.r.lower.T @ tame.clip(max=0)
        no_response = np.zeros(len(x))
        return self.audit.examine(evidence.NegativeMean(x, int(products.argmin()), no_response))


SIZES = patches.SMALL + patches.LARGE


class Patches:
    def __init__(self, cover: Cover, boxes: patches.Boxes | None = None) -> None:
        self.cover = cover
        self.todo = cover.missing
        self._solver = patches.PatchSolver(cover.matrix, cover.targets, self.todo, boxes)
        self.home = self._solver.home

    def search(self, sizes: tuple[int, ...] = SIZES) -> Iterator[tuple[int, bool]]:
        for event in self._solver.serve(large=sizes[2:]):
            if isinstance(event, patches.Found):
                self.cover.offer(*event)
            else:
                yield event

    def ball(self, node: int, size: int) -> Indices:
        return self._solver.graph.ball(node, size)

    def suspects(self, node: int) -> list[int]:
        return self._solver.suspects(node)


class Search:
    def __init__(
        self, checker: Checker, boxes: patches.Boxes | None = None, brief: bool = False
    ) -> None:
        self.checker = checker
        self.boxes = boxes
        right = None if checker.r is None else checker.r.matrix.mid
        self._search = EvidenceSearch(Solver(checker.a.matrix.mid), right, boxes, brief=brief)
        self.stuck = self._search.stuck
        self.tried = self._search.tried

    @np.errstate(all="ignore")
    def run(self) -> Verdict:
        return self.checker.audit.follow(self._search)

    @cached_property
    def meets_lorenz(self) -> bool:
        return self.checker.split(self.forward(self.forward.rows, 1e-4))

    @cached_property
    def inputs(self) -> Patches:
        return Patches(self.checker.covers[-1], self.boxes)

    @cached_property
    def forward(self) -> Solver:
        return Solver((self.checker.a.upper + self.checker.a.lower) / 2)

    @cached_property
    def backward(self) -> Solver:
        return Solver(self.forward.matrix.T.tocsr())


# Routes and advice.


@dataclass(frozen=True)
class _Routed:
    """`questions.routes.System`. The search finds its own patches and names."""

    a: Bounded
    r: Bounded | None = None
    entries: Entries | None = None
    definite: bool = False
    boxes: patches.Boxes | None = None
    name: Callable[[int], str] = "row {}".format

    def decide(self, brief: bool = False) -> Verdict:
        asked = _Asserted(self.a.enclosure, _unwrapped(self.r), self.definite)
        return routes.decide(asked, brief=brief)


System = _Routed


def with_reach(question: MatrixQuestion) -> Verdict:
    inquiry = Inquiry(question)
    return extent.with_reach(routes.follow(inquiry), inquiry)


def renumbered(verdict: Verdict, inputs: Indices, count: int) -> Verdict:
    example = verdict.counterexample

    class Numbered(MatrixQuestion):
        input_nodes = inputs
        node_count = count

    return Numbered(Enclosure.identity(len(example.response) if example else 1)).answer(verdict)


def notes(
    verdict: Verdict,
    given: Sequence[Any],
    read: Sequence[Entries],
    ask: Callable[..., Verdict],
    digits: int | None,
) -> tuple[str, ...]:
    pairs = zip(given, read, strict=True)
    matrices = [last_digits.Rounded.of(x, _enclosure(entries, x.shape[1])) for x, entries in pairs]

    def ask_again(*moved: Enclosure) -> Verdict:
        return ask(*(of_matrix(matrix.mid) for matrix in moved))

    return last_digits.explain(verdict, matrices, ask_again, digits)


FROM_THE_CHECKER = {
    *("monotone", "is_decided", "reason", "headline", "method", "theorem"),
    *("m_matrix", "singular", "witness", "counterexample"),
}
FROM_THE_REACH = {"reach"}


def verified(question: step.StepQuestion | MeshQuestion) -> tuple[str, ...]:
    note, _ = cures.by_method(question)
    return note


def negative_diagonal(
    matrix: sparse.csr_array, name: str, rows: Indices, *, may_negate: bool
) -> tuple[str, ...]:
    """With `may_negate`, what is tried is the negated matrix on these `rows`, as a steady one."""
    hint: tuple[str, ...] = ()
    if may_negate and np.isfinite(matrix.data).all():
        hint = diagonal.hint_to_negate(
            given.enclose(matrix), name, rows, lambda other: MatrixQuestion(other.part(rows, rows))
        )
    return hint or diagonal.on_negative_entries(matrix, name, rows)


def as_an_aside(notes: tuple[str, ...]) -> tuple[str, ...]:
    return tuple(note.replace(blame.BLAME, "also: ", 1) for note in notes)


TRIALS = {QUICK: 20, 200_000: 6, inf: 2}
NEVER = "no safe time step was found"
scales = step_search.time_scales


def is_too_long(verdict: Verdict) -> bool:
    entry = verdict.witness or verdict.counterexample
    return entry is not None and entry.row == entry.column


def advise(
    verdict: Verdict,
    ask: Callable[[Fraction], Verdict],
    dt: Fraction,
    implicit: bool,
    scales: tuple[float, float],
    size: int,
    all_longer: bool = False,
) -> Verdict:
    def guess(answer: Verdict) -> Guess:
        if answer.monotone:
            return Guess.SAFE
        if is_too_long(answer) and not implicit:
            return Guess.TOO_LONG
        return Guess.TOO_SHORT

    class Asking(step_search.StepSearch):
        def _screen(self, step: float) -> Guess:
            return guess(ask(Fraction(step)))

        def _is_verified(self, step: float, *, work_hard: bool) -> bool:
            return ask(Fraction(step)).monotone is True

    search = Asking(lambda _: MatrixQuestion(Enclosure.identity(size)), dt, scales)
    found = search.nearest(verdict)
    note = search.note(found, all_longer=all_longer)
    return replace(verdict, safe_step=found, notes=(*verdict.notes, note))


# The gate.

WATCHDOG = Path(_watchdog.__file__)


# Files.

LAYOUTS = ("dense", "triplets")
GENERIC = re.compile(r"(?i)((?:v|x|var|col|column)[ _]?)?\d|[abc]")


def plain(data: bytes) -> bytes:
    return text.cleaned(data).lower()


def read(data: bytes, square: bool = True, layout: str | None = None) -> text.Read:
    """`formats.tables.read`."""
    if scripts.SIZE.search(data[:999]):
        return variables.choose(scripts.sized_variables(data), None, Wanted())[1], ()
    words = frozenset() if layout is None else frozenset({layout})
    wanted = Wanted(Role.MATRIX if square else Role.RHS, words=words)
    reading = tables.read_table(text.decode(data), wanted)
    return reading.value, (*reading.notes, f"read as {reading}")


def nodes(path: Path, count: int) -> Indices:
    """`formats.files.nodes`."""
    try:
        return np.asarray(files.open_as(path, Wanted(Role.FIXED, count)).matrix)
    except ValueError as error:
        raise ValueError(f"{path}: {error}") from None


# Meshes: Problem, Scheme and Question are now `MeshQuestion`.

Operator = balls.Matrices
Term = tuple[Indices, Indices, np.ndarray]
CELLS = 8
LONG = 60  # cells along an axis, from which slabs are tried first
MAX_ROUND_OFF = Fraction(1, 10**4)  # of a cell's width; more than this is never ignored
is_wall = is_dirichlet

# Programs of release 0.1 take every barrier for one list of values, and never for a tree.
STATEMENTS = {name: s for name, s in theorems.STATEMENTS.items() if s.grading == 1}


def unknowns(degree: int, cells: int, boundary: str) -> range:
    return unknown_nodes(degree * cells + 1, (Face(boundary), Face(boundary)))


def grid_index(nodes: Sequence[range], number: int) -> tuple[int, ...]:
    places = node_position(number, [len(axis) for axis in nodes])
    return tuple(axis[place] for axis, place in zip(nodes, places, strict=True))


@dataclass(frozen=True)
class Problem:
    degree: int
    widths: Sequence[Sequence[Fraction]]
    shift: Fraction = Fraction(0)
    boundary: str = "dirichlet"

    @classmethod
    def unit_cells(cls, degree: int, cells: Sequence[int]) -> "Problem":
        return cls(degree, [[Fraction(1)] * n for n in cells])

    @property
    def nodes(self) -> list[range]:
        return [unknowns(self.degree, len(h), self.boundary) for h in self.widths]

    def lines(self) -> list[balls.Matrices]:
        return [
            balls.line(self.degree, h, self.boundary == "periodic").restrict(nodes)
            for h, nodes in zip(self.widths, self.nodes, strict=True)
        ]

    def rows(self) -> Rows:
        return balls.tensor(self.lines(), self.shift).rows

    def is_z_matrix(self) -> bool | None:
        return all_hold(*(inverse.has_z_signs(line.rows) for line in self.lines()))

    def verify(self) -> Verdict:
        return _verified(self.rows())

    def verify_with_boundary_rows(self) -> Verdict:
        whole = replace(self, boundary="neumann")
        rows = whole.rows()
        for i, node in enumerate(product(*whole.nodes)):
            if any(j in (0, axis[-1]) for j, axis in zip(node, whole.nodes, strict=True)):
                rows[i] = {i: arb(1)}
        return _verified(rows)

    def as_question(self) -> MeshQuestion:
        mesh = Mesh(accumulate(widths, initial=Fraction(0)) for widths in self.widths)
        faces = positivity.parse_faces(self.boundary, mesh.dim)
        return MeshQuestion(mesh, self.degree, Fraction(0), faces, c=Fraction(self.shift))


def _verified(rows: Rows) -> Verdict:
    return inverse.check(MatrixQuestion(Enclosure.of_rows(rows, len(rows), rational=False)))


def are_monotone(problem: Problem) -> bool:
    if problem.degree < 2 or max(map(len, problem.widths)) <= CELLS:
        return False
    return routes.decide(problem.as_question()).monotone is True


class Corner(bracket.Bracket):
    def __init__(self, problem: Problem, cut: Sequence[bool]) -> None:
        self.problem = problem
        axes = zip(problem.widths, cut, strict=True)
        longer = [[*widths, widths[-1]] if is_cut else widths for widths, is_cut in axes]
        cells = [len(widths) for widths in problem.widths]
        super().__init__(replace(problem, widths=longer).as_question(), cells)


@dataclass(frozen=True)
class Scheme:
    mesh: Mesh
    degree: int
    shift: Fraction
    boundary: str | Sequence[tuple[str, str]]
    a: Coefficient = Fraction(1)
    c: Coefficient = Fraction(0)
    theta: Fraction = Fraction(1)
    boundary_data: bool = False

    @cached_property
    def question(self) -> MeshQuestion:
        faces = positivity.parse_faces(self.faces, self.mesh.dim)
        fields = self.a, self.c, self.theta, self.boundary_data
        return MeshQuestion(self.mesh, self.degree, Fraction(self.shift), faces, *fields)

    @property
    def faces(self) -> Sequence[tuple[str, str]]:
        if isinstance(self.boundary, str):
            return [(self.boundary, self.boundary)] * self.mesh.dim
        return self.boundary

    @property
    def has_dirichlet(self) -> bool:
        return self.question.has_dirichlet_face

    @property
    def nodes(self) -> list[range]:
        return self.question.unknowns

    @property
    def size(self) -> int:
        return self.question.size

    @property
    def reaction(self) -> tuple[Fraction, ...]:
        return self.question.reaction

    @property
    def local_contrast(self) -> Fraction:
        return coverage.local_contrast(self.question)

    @property
    def is_definite(self) -> bool:
        return self.question.is_definite

    @property
    def is_plain(self) -> bool:
        has_one_face = len({name for pair in self.faces for name in pair}) == 1
        is_laplacian = set(extremes(self.a)) == {Fraction(1)} and len(set(self.reaction)) == 1
        return has_one_face and is_laplacian and self.theta == 1 and self.is_definite

    def by_inspection(self) -> Verdict | None:
        verdict = question.by_inspection(self.question)
        return verdict if verdict.is_decided else None

    def problem(self, count: int | None = None) -> Problem:
        widths = [exact_widths(axis, len(range(axis.cells)[:count])) for axis in self.mesh.axes]
        return Problem(self.degree, widths, self.shift, self.faces[0][0])

    def is_z_matrix(self) -> bool | None:
        return self.question.is_z_matrix

    def system(self) -> tuple[Bounded, Bounded | None, Indices]:
        asked = self.question
        right = None if asked.right is None else _bounded(asked.right)
        return _bounded(asked.left), right, asked.input_nodes


class Question(Scheme):
    def answer(self, brief: bool = False) -> Verdict:
        past_the_theorems = routes.ROUTES[2:]
        verdict = routes.follow(Inquiry(self.question, brief=brief), past_the_theorems)
        return positivity.worded(verdict, self.question)


def terms(
    numbers: Indices, widths: list[Any], a: Any, c: Any, weights: np.ndarray, table: np.ndarray
) -> tuple[Iterator[Term], Iterator[Term]]:
    k = len(weights) - 1
    masses = [np.append(np.outer(h, weights[:-1]), 0 * h[0]) for h in widths]
    for along, h in zip(masses, widths, strict=True):
        along[k::k] += h * weights[-1]
    mass = reduce(np.multiply.outer, masses)

    def stiffness() -> Iterator[Term]:
        yield numbers, numbers, mass * c
        for d, h in enumerate(widths):
            local = [(slice(None),) * d + (slice(i, i + k * len(h), k),) for i in range(k + 1)]
            scale = reduce(np.multiply.outer, [*masses[:d], 1 / h, *masses[d + 1 :]])
            weighted = [scale * a[q] for q in local] if np.ndim(a) else [scale * a]
            for i, j in product(range(k + 1), repeat=2):
                yield (
                    numbers[local[i]],
                    numbers[local[j]],
                    np.tensordot(table[:, i, j], weighted, 1),
                )

    return stiffness(), iter([(numbers, numbers, mass)])


class Uniform(NamedTuple):
    cells: tuple[int, ...]
    width: Fraction
    aspect: Fraction
    rounded: bool


def as_uniform(mesh: Mesh) -> Uniform | None:
    """The mesh of equal cells that round-off may have turned into this one. It proves nothing."""
    spans = [width_range(axis) for axis in mesh.axes]
    if not coverage.may_be_rounded(mesh, spans, from_squares=False):
        return None
    widths = [axis.mean_width for axis in mesh.axes]
    is_uneven = any(least != greatest for least, greatest in spans)
    aspect = max(widths) / min(widths)
    if coverage.may_be_rounded(mesh, spans, from_squares=True):
        return Uniform(mesh.cells, min(widths), Fraction(1), is_uneven or aspect != 1)
    return Uniform(mesh.cells, min(widths), aspect, is_uneven)


def theorems_for(mesh: Uniform, degree: int, boundary: str) -> dict[str, Statement]:
    return {
        name: s
        for name, s in theorems.STATEMENTS.items()
        if (s.element, s.degree, s.dim) == ("Q", degree, len(mesh.cells))
        and mesh.aspect <= s.aspect
        and (s.covers(mesh.cells) if is_dirichlet(Face(boundary)) else s.shift > 0)
    }


def limits(scheme: Scheme) -> list[coverage.Fit]:
    return sorted(coverage.fits(scheme.question), key=lambda fit: fit.tolerance > 0)


def by_theorem(scheme: Scheme, load: theorems.Load) -> Verdict:
    return coverage.check(scheme.question, load)


CONVECTIVE = 1 / 3  # the share of the positive entries' weight from which convection is named


@np.errstate(all="ignore")
def convection(matrix: sparse.csr_array, name: str) -> tuple[str, ...]:
    """A note if the skew part makes the wrong signs of a square `matrix` with this `name`.

    A positive entry counts if its mirror image is negative. So a symmetric matrix has none, even
    once its rows are scaled or some are replaced by those of the identity.
    """
    positive = matrix.maximum(0) - sparse.diags_array(matrix.diagonal().clip(min=0))
    share = (positive * (matrix.T < 0)).sum() / positive.sum()
    if not share > CONVECTIVE:
        return ()
    return (
        f"likely cause: convection that the mesh does not resolve, since the skew part of {name} "
        "makes positive entries off its diagonal",
    )
