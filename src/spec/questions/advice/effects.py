"""What each entry of a user's matrices does to the negative entry that a "no" reports, in floats.

An entry A[i, j] adds about -G[r, i] A[i, j] G[j, c] to the entry (r, c) of the inverse G.
Only the size of that counts: if much of the column c is negative, its sign is no guide.
It ranks the entries, and a trial then shows whether they are to blame.
"""

import sys
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from spec.basics.arguments import Floats, Indices
from spec.proof.matrix.question import MatrixQuestion, Question
from spec.proof.matrix.step import StepQuestion
from spec.questions.verdict import Verdict
from spec.search.matrix import samples
from spec.search.matrix.solves import Solver

ACCURACY = 1e-10  # of an iterative solve
LARGEST = Fraction(sys.float_info.max)
LEFT = 1 / 2  # of the negative entry, that a change may leave and still have removed most of it


@dataclass(frozen=True)
class Effects:
    """Those on the entry of S = A^-1 R in one `row` and one `column`, which has this `value`.

    Attributes:
        to_the_row: by the user's nodes, the response of that entry to a load there.
        acts_on: for each of the user's matrices by its field, the vector that it multiplies in the
            residual A u - R x.
    """

    row: int
    column: int
    value: float
    to_the_row: Floats
    acts_on: dict[str, Floats]

    @np.errstate(all="ignore")
    def of(self, field: str, i: Indices, j: Indices, values: Floats) -> Floats:
        """What each of these entries of the matrix in this `field` adds."""
        return np.nan_to_num(-self.to_the_row[i] * values * self.acts_on[field][j])

    @np.errstate(all="ignore")
    def is_removed_in(self, changed: Question) -> bool:
        """Whether the `changed` question has lost most of the negative entry."""
        if not changed.has_floats:
            return False
        response = _response(Solver(changed.left.mid), changed, self.column)
        noise = ACCURACY * abs(response).max()
        return bool(response[self.row] >= LEFT * self.value - noise)


@np.errstate(all="ignore")
def on_the_entry(verdict: Verdict, question: MatrixQuestion | StepQuestion) -> Effects | None:
    """Those on the `verdict`'s entry, or on the lowest of its row. None if floats cannot tell."""
    if not question.has_floats:
        return None
    solver = Solver(question.left.mid)
    [row] = failing_row(verdict, question) or [_lowest_row(solver, question)]
    to_the_row = solver.transposed(1.0 * (np.arange(question.size) == row), ACCURACY)
    entries = question.data.mid.T @ to_the_row
    nodes = np.arange(len(entries)) if question.input_nodes is None else question.input_nodes
    if verdict.witness is not None:
        entries = np.where(nodes == verdict.witness.column, entries, np.inf)
    column = int(entries.argmin())
    if not -np.inf < entries[column] < 0:
        return None
    inputs = 1.0 * (np.arange(len(entries)) == column)
    response = _response(solver, question, column)
    if isinstance(question, MatrixQuestion):
        acts_on = {"matrix": response, "rhs": -inputs}
    else:
        acts_on = _in_a_step(question, inputs, response)
        to_the_row = _on_all_nodes(question, question.free, to_the_row)
    return Effects(row, column, float(entries[column]), to_the_row, acts_on)


def failing_row(verdict: Verdict, question: Question) -> list[int]:
    """The unknown at which the witness or the counterexample is negative, if there is either."""
    entry = verdict.witness or verdict.counterexample
    if entry is None:
        return []
    nodes = question.input_nodes
    return [entry.row if nodes is None else int(np.argmax(nodes == entry.row))]


def _lowest_row(solver: Solver, question: Question) -> int:
    values, rows = samples.sampled_rows(solver, question.data.mid)
    return int(rows[values.min(axis=1).argmin()])


def _on_all_nodes(question: StepQuestion, nodes: Indices, values: Floats) -> Floats:
    spread = np.zeros(question.node_count)
    spread[nodes] = values
    return spread


def _response(solver: Solver, question: Question, column: int) -> Floats:
    return solver(question.data.mid[:, [column]].toarray().ravel(), ACCURACY)


def _in_a_step(question: StepQuestion, inputs: Floats, response: Floats) -> dict[str, Floats]:
    """The residual is M (new - old) / dt + K (θ new + (1 - θ) old), on all nodes."""
    count = question.node_count
    old = _on_all_nodes(question, question.input_nodes[:count], inputs[:count])
    new = _on_all_nodes(question, question.free, response)
    new[question.fixed] = inputs[len(inputs) - len(question.fixed) :]
    theta = float(question.theta)
    rate = float(min(1 / question.dt, LARGEST))
    return {"stiffness": theta * new + (1 - theta) * old, "mass": rate * (new - old)}
