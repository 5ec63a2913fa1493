"""For which N is Q^k monotone on N^dim square cells? Each answer is computed rigorously."""

from functools import cache
from typing import NamedTuple

from spec.proof import ProofError
from spec.proof.meshes import theorems
from spec.proof.meshes.bracket import Corner
from spec.proof.meshes.problem import Problem


class Answer(NamedTuple):
    one_cell: bool
    two_cells: bool
    more_cells: bool  # every N >= 3 gives the same answer


@cache
def classify(degree: int, dim: int, boundary_rows: bool, load: theorems.Load) -> Answer:
    """For the interior matrix, or for the one with boundary rows. Raises ProofError if open."""
    one_cell = _direct(degree, dim, 1, boundary_rows)
    name = f"{dim}d-q{degree}"
    statement = theorems.proved(name, load).statement if name in theorems.STATEMENTS else None
    if statement and statement.covers([3] * dim) and (statement.boundary_rows or not boundary_rows):
        return Answer(one_cell, _direct(degree, dim, 2, boundary_rows), True)
    if boundary_rows and not statement:  # that inverse has the interior one as a block
        return classify(degree, dim, False, load)._replace(one_cell=one_cell)
    corner = Corner(Problem.unit_cells(degree, [2] * dim), cut=[True] * dim)
    refute = corner.negative_boundary_response if boundary_rows else corner.negative_entry
    refute()  # raises unless it finds a response that is negative for every N >= 2
    return Answer(one_cell, False, False)


def _direct(degree: int, dim: int, cells: int, boundary_rows: bool) -> bool:
    problem = Problem.unit_cells(degree, [cells] * dim)
    verdict = problem.verify_with_boundary_rows() if boundary_rows else problem.verify()
    if verdict.monotone is None:
        raise ProofError(f"{dim}D Q{degree} with N = {cells} is {verdict}")
    return verdict.monotone
