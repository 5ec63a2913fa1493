"""The text of an answer, apart from the statement, which the checkers make."""

import textwrap
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import product
from math import dist

from spec.basics.faces import Face
from spec.basics.terminal import one_line
from spec.proof.exact import drawing
from spec.proof.exact.field import FIELD, Surd
from spec.proof.exact.places import Index, Place
from spec.proof.exact.stencils import Operator
from spec.proof.schemes import one_grid, theorems
from spec.proof.schemes.families import Between, Family
from spec.proof.schemes.one_grid import Failure
from spec.proof.schemes.problems import Problem
from spec.proof.schemes.theorems import Accuracy, count, raised
from spec.search.schemes.members import Look
from spec.stencils.consistency import Consistency, derivative
from spec.stencils.studies import Outcome, Study

WIDTH = 88
MOST_NODES = 6  # that the text lists for one coefficient of a member
SINGULAR = "No face is Dirichlet, and every row sums to 0."
_FLOATS = {
    Look.FAILS: "show a failure",
    Look.PASSES: "show no failure",
    Look.UNCLEAR: "cannot tell, for round-off,",
}


def text(paragraphs: Iterable[str]) -> str:
    """Each of the `paragraphs` starts a line, and goes on with an indent."""
    wrap = textwrap.TextWrapper(WIDTH, subsequent_indent="    ", break_on_hyphens=False).fill
    return "\n".join(wrap(one_line(paragraph)) for paragraph in paragraphs if paragraph)


def stencils_of(problem: Problem, accuracy: Accuracy | None = None) -> str:
    """The pictures of all that a theorem with these parts is about."""
    family = problem.family
    terms = (
        replace(term, operators={offset: _in_quotes(a) for offset, a in term.operators.items()})
        for term in family.terms
    )
    parts = [str(Family(_in_quotes(family.fixed), tuple(terms)))]
    if problem.rhs is not None:
        parts.append(f"R is {_in_quotes(problem.rhs)}")
    if accuracy is not None and not accuracy.has_plain_load:
        parts.append(f"B is {_in_quotes(accuracy.load)}")
    return "\n".join(parts)


def _in_quotes(operator: Operator) -> Operator:
    return replace(operator, name=theorems.quoted(operator.name))


def on_rows(problem: Problem, rows: Consistency) -> str:
    """What the rows are, for a scheme of which no order is proved."""
    are_fields = [term.field is not None for term in problem.family.terms]
    left_out = ["with 1 for each field"] if any(are_fields) else []
    if not all(are_fields):
        left_out.append("without the `between` terms")
    if any(Face.FREE in pair for pair in problem.faces):
        left_out.append("inside the free faces")
    start = f"{' and '.join(left_out)}, the" if left_out else "the"
    return f"{start[0].upper()}{start[1:]} rows of {problem.family.name} {rows}"


def on_no_proof(study: Study, outcome: Outcome) -> str:
    """Why the `outcome` has no theorem. A ProofError has this text."""
    problem = study.problem
    failure = outcome.failure
    if failure is None:
        tried = sum(1 for _ in study.survey.grids(outcome.least_cells))
        members = ", for the coefficients that were tried" if problem.family.terms else ""
        seen = f" No negative entry was found on {tried} small grids{members}." if tried else ""
        return f"undecided: {outcome.obstacle}.{seen}"
    name = problem.family.name
    if problem.is_singular:
        return f"{name} {theorems.fails(problem)}: it is singular. {SINGULAR}"
    grid = theorems.in_words(failure.member.cells)
    parts = [
        f"{name} {theorems.fails(problem)}: on {grid}, {theorems.finding(problem, failure)}.",
        on_the_member(problem, failure),
        on_other_grids(study, outcome.least_cells, failure),
    ]
    return " ".join(filter(None, parts))


def on_the_member(problem: Problem, failure: Failure) -> str:
    """Which coefficients the member of a family has: a usual value, and a few exceptions."""
    family, (cells, choices) = problem.family, failure.member
    if not (family.terms and choices):
        return ""
    nodes = one_grid.nodes(problem, cells)
    centre = nodes[0] if failure.entry is None else failure.entry.row
    by_term = (dict(zip(nodes, are_high, strict=True)) for are_high in zip(*choices, strict=True))
    values = (
        f"{name} is {_values(coefficient, is_high, centre)}"
        for (name, coefficient), is_high in zip(
            theorems.named_coefficients(family), by_term, strict=True
        )
    )
    return f"In that matrix, {'; '.join(values)}."


def _values(coefficient: Between, is_high: Mapping[Index, bool], centre: Index) -> str:
    """Of many exceptions, it names those that are nearest to the `centre`."""
    ends = {False: drawing.number(coefficient.low), True: drawing.number(coefficient.high)}
    usual = 2 * sum(is_high.values()) > len(is_high)
    exceptions = [node for node in is_high if ends[is_high[node]] != ends[usual]]
    if not exceptions:
        return f"{ends[usual]} at every node"
    nearest = sorted(exceptions, key=lambda node: dist(node, centre))[:MOST_NODES]
    listed = ", ".join(map(str, sorted(nearest)))
    if (more := len(exceptions) - len(nearest)) > 0:
        listed += f" and {more} more that `decide` gives as `coefficients`"
    return f"{ends[not usual]} at {listed}, and {ends[usual]} at each other node"


def on_other_grids(study: Study, least_cells: int, failure: Failure) -> str:
    """What floats show on the small grids from `least_cells` on, besides that of the `failure`."""
    by_look = defaultdict(list)
    for cells in study.survey.grids(least_cells):
        if cells != failure.member.cells:
            by_look[study.survey.look(cells)].append(cells)
    if not by_look:
        return "No other grid was tried."
    # Only a few of a family's members were tried on each grid, so their passing says nothing.
    telling = [Look.FAILS] if study.problem.family.terms else list(_FLOATS)
    findings = [f"{_FLOATS[k]} on {_listed(by_look[k])}" for k in telling if k in by_look]
    if not findings:
        return ""
    return f"Of the other grids that were tried, floats {'. They '.join(findings)}."


def _listed(grids: Iterable[Index]) -> str:
    return ", ".join("×".join(map(str, cells)) for cells in grids) + " cells"


def on_smaller_grids(study: Study, outcomes: Sequence[Outcome], fewest: int) -> Iterator[str]:
    """What is known below the last of the `outcomes`. The stencils fit from `fewest` cells on."""
    if fewest > 1:
        yield f"With fewer than {fewest} cells along an axis, a stencil may leave the grid."
    failures = [outcome.failure for outcome in outcomes[:-1] if outcome.failure is not None]
    if failures:
        *smaller, largest = failures
        yield theorems.refutation(study.problem, largest)
        if smaller:
            yield f"It is shown to fail on {_listed(f.member.cells for f in smaller)} too."
        if outcomes[-1].failure is None:
            yield on_other_grids(study, min(largest.member.cells), largest)
    undecided = [str(o.least_cells) for o in outcomes[:-1] if o.failure is None]
    if undecided:
        yield (
            f"From {' or '.join(undecided)} cells on, the search found no proof, "
            "and no grid was shown to fail."
        )


def on_the_limit(study: Study) -> str:
    """For a question with no `least_cells`, to which no proof was found."""
    return (
        f"A proof was looked for from up to {count(study.limit, 'cell')} a side, which is the "
        "limit. Give `least_cells` to ask about larger grids alone."
    )


def on_the_corrector(accuracy: Accuracy) -> Iterator[str]:
    """Its terms, with the places at which each has which factor."""
    correctors = accuracy.certificate.correctors
    load = accuracy.load
    places = list(product(range(load.period), repeat=load.dim))
    alphas = sorted({alpha for terms in correctors.values() for alpha in terms}, reverse=True)
    if alphas:
        yield "The proof's corrector adds to u:"
    for alpha in sorted(alphas, key=sum):
        factors: dict[Place, Surd]
        factors = {p: correctors.get(p, {}).get(alpha, FIELD.zero) for p in places}
        named = drawing.by_fewest_axes(factors).items()
        terms = ", ".join(f"{drawing.number(c)} at {place}" for place, c in named if c)
        yield f"  h{raised(sum(alpha))} {derivative(alpha)} times {terms}"
