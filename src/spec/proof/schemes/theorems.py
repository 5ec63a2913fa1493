"""Runs the checkers on a scheme's certificates, and says in words just what they have shown."""

from collections.abc import Callable
from typing import NamedTuple

from spec.basics.faces import Face
from spec.proof import ProofError
from spec.proof.exact import drawing
from spec.proof.exact.field import Surd, surd
from spec.proof.exact.places import Index
from spec.proof.exact.stencils import Operator, exact
from spec.proof.schemes import combined_rows, orders
from spec.proof.schemes.families import Between, Family, name_of_axis
from spec.proof.schemes.one_grid import Failure
from spec.proof.schemes.problems import LONG, Problem

LONGEST_NAME = 40  # characters that a statement quotes
ONLY_ONE_TABLE = "an order is proved only for one table of fixed numbers, with Dirichlet faces"
_RAISED = str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹")
_FACES = {Face.DIRICHLET: "Dirichlet", Face.FREE: "free", Face.PERIODIC: "periodic"}


class Accuracy(NamedTuple):
    """An `order`, for a problem's table with this `load` and the `nodes` of a cell for h = 1."""

    order: int
    load: Operator
    nodes: tuple[Surd, ...]
    certificate: orders.OrderCertificate

    @property
    def has_plain_load(self) -> bool:
        """Whether B f is f at each node."""
        return all(row == exact({(0,) * self.load.dim: 1}) for row in self.load.table.values())


class Theorem(NamedTuple):
    """What has been checked: the `problem` is monotone, and perhaps has this `accuracy`."""

    problem: Problem
    certificate: combined_rows.RowCertificate
    accuracy: Accuracy | None = None

    @property
    def statement(self) -> str:
        """With all its hypotheses."""
        monotone = _is_monotone(self.problem)
        return monotone if self.accuracy is None else f"{monotone} {_has_order(self.accuracy)}"


def monotone(
    problem: Problem,
    certificate: combined_rows.RowCertificate,
    progress: Callable[[int, int], None] | None = None,
) -> Theorem:
    """The theorem that the `certificate` proves; or ProofError."""
    if problem.is_singular:
        raise ProofError("no face is Dirichlet and every row sums to 0, so each matrix is singular")
    combined_rows.check(problem, certificate, progress)
    return Theorem(problem, certificate)


def with_order(theorem: Theorem, accuracy: Accuracy) -> Theorem:
    """The `theorem` with this `accuracy` too; or ProofError."""
    problem = theorem.problem
    if not problem.is_one_table_with_dirichlet_faces:
        raise ProofError(ONLY_ONE_TABLE)
    scheme = orders.Scheme(problem.family.fixed, accuracy.load, accuracy.nodes)
    least_cells = min(problem.least_cells, LONG)
    orders.check(scheme, accuracy.order, accuracy.certificate, least_cells=least_cells)
    return theorem._replace(accuracy=accuracy)


def _is_monotone(problem: Problem) -> str:
    family = problem.family
    layers = f" and {count(family.layers, 'layer')}" if family.layers else ""
    text = (
        f"The {family.dim}D scheme {quoted(family.name)}, of period {family.period}{layers}, is "
        f"monotone on every grid with {problem.least_cells} or more cells along each axis and "
        f"{_faces(problem)}: its matrix"
    )
    if problem.has_dirichlet_face:
        text += ", with the Dirichlet rows,"
    text += " has an inverse ≥ 0"
    if not problem.has_dirichlet_face:
        text += ", if some row sum is positive"
    if problem.rhs is not None:
        text += f". Its step with the right-hand side R = {quoted(problem.rhs.name)} then keeps "
        text += "positivity: A⁻¹R ≥ 0"
        if problem.has_dirichlet_face:
            text += ", where R has the Dirichlet rows of A"
    ranges = [
        f"from {drawing.number(c.low)} to {drawing.number(c.high)} for {name}"
        for name, c in named_coefficients(family)
    ]
    if ranges:
        text += f". That holds for any coefficients at each node: {', '.join(ranges)}"
    return f"{text}."


def named_coefficients(family: Family) -> list[tuple[str, Between]]:
    """That of each term. One that is not shared is called after its one operator."""
    fields, centre = family.fields, (0,) * family.dim
    return [
        (fields.get(number) or quoted(term.operators[centre].name), term.coefficient)
        for number, term in enumerate(family.terms)
    ]


def _faces(problem: Problem) -> str:
    kinds = {face for pair in problem.faces for face in pair}
    if len(kinds) == 1:
        return f"{_FACES[kinds.pop()]} faces"
    pairs = (" then ".join(_FACES[face] for face in dict.fromkeys(pair)) for pair in problem.faces)
    by_axis = (f"{pair} along {name_of_axis(axis)}" for axis, pair in enumerate(pairs))
    return f"faces that are {', '.join(by_axis)}"


def _has_order(accuracy: Accuracy) -> str:
    load = accuracy.load
    right = "h²f" if accuracy.has_plain_load else f"h²Bf, with the load B = {quoted(load.name)},"
    nodes = [surd(x) for x in accuracy.nodes]
    if nodes == list(map(surd, range(len(nodes)))):
        spacing = "nodes h apart along each axis"
    else:
        spacing = f"a cell's nodes at h times {', '.join(map(drawing.number, nodes))} on each axis"
    return (
        f"For −Δu = f on a box, with u in C{raised(accuracy.order + 2)} and {spacing}, "
        f"AU = {right} is of order {accuracy.order}: "
        f"its error is O(h{raised(accuracy.order)}) at every node."
    )


def refutation(problem: Problem, failure: Failure) -> str:
    """The sentence that says what the `failure` shows."""
    subject = quoted(problem.family.name)
    if problem.family.terms:
        subject = f"a matrix of the family {subject}"
    grid = f"{in_words(failure.member.cells)}, with {_faces(problem)}"
    return f"On {grid}, {subject} {fails(problem)}: {finding(problem, failure)}."


def fails(problem: Problem) -> str:
    """What a member does that is a "no" to the `problem`."""
    if problem.rhs is None:
        return "is not monotone"
    return f"does not keep positivity with the right-hand side R = {quoted(problem.rhs.name)}"


def finding(problem: Problem, failure: Failure) -> str:
    """What is wrong with the `failure`'s matrix."""
    entry = failure.entry
    if entry is None:
        return "the matrix is singular"
    value = f"{entry.value:.4g}" if entry.value else "tiny and negative"
    matrix = "its inverse" if problem.rhs is None else "A⁻¹R"
    return (
        f"{matrix} has the entry {value} in the row of node {entry.row} "
        f"and the column of node {entry.column}"
    )


def in_words(cells: Index) -> str:
    """The grid with so many `cells` along each axis."""
    size = count(cells[0], "cell") if len(cells) == 1 else "×".join(map(str, cells)) + " cells"
    return f"the grid of {size}"


def count(number: int, noun: str) -> str:
    """Such as 1 cell, or 2 cells."""
    return f"{number} {noun}{'' if number == 1 else 's'}"


def raised(number: int) -> str:
    """As an exponent."""
    return str(number).translate(_RAISED)


def quoted(name: str) -> str:
    """A name may come from a stranger. In quotes, it cannot pass for our words."""
    return f'"{label(name)}"'


def label(name: str) -> str:
    """The `name` as a short line of printable text, with no double quote."""
    plain = "".join(c if c.isprintable() and c != '"' else "?" for c in str(name))
    return plain if len(plain) <= LONGEST_NAME else plain[: LONGEST_NAME - 1] + "…"
