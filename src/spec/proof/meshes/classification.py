"""For which N is Q^k monotone on N^dim square cells? Each answer is computed rigorously."""

from functools import cache
from typing import NamedTuple

from spec.proof import ProofError
from spec.proof.matrix import inverse
from spec.proof.meshes import cut_off, high_degrees, theorems
from spec.proof.meshes.bracket import Bracket
from spec.proof.meshes.question import MeshQuestion


class Classification(NamedTuple):
    """Whether the scheme is monotone for N = 1, for N = 2, and for every N >= 3."""

    one_cell: bool
    two_cells: bool
    more_cells: bool


@cache
def classify(
    degree: int, dim: int, boundary_rows: bool, load: theorems.BoxLoader
) -> Classification:
    """The answer for Q^`degree` in `dim` dimensions. Raises ProofError if it is open.

    Args:
        degree: k.
        dim: the number of axes.
        boundary_rows: whether Dirichlet data are inputs too, or else are zero.
        load: supplies a theorem's certificate, which is checked here.
    """

    def is_monotone(cells: int) -> bool:
        question = MeshQuestion.on_unit_cells(degree, [cells] * dim, boundary_data=boundary_rows)
        decision = inverse.check(question)
        if decision.monotone is None:
            raise ProofError(f"{dim}D Q{degree} with N = {cells} is undecided")
        return decision.monotone

    if cut_off.is_high(degree, dim):
        high_degrees.entry(cut_off.STATEMENTS[dim], degree)  # raises unless it is negative
        return Classification(one_cell=False, two_cells=False, more_cells=False)
    name = f"{dim}d-q{degree}"
    statement = theorems.STATEMENTS.get(name)
    if statement is None or not statement.covers([3] * dim):
        _require_negative_entry(degree, dim)
    elif boundary_rows and not statement.boundary_rows:
        _corner(degree, dim).negative_boundary_response()  # raises unless there is one
    else:
        theorems.proved(name, load)
        return Classification(is_monotone(1), is_monotone(2), more_cells=True)
    return Classification(is_monotone(1), two_cells=False, more_cells=False)


def _corner(degree: int, dim: int) -> Bracket:
    """Two cells a side, cut along every axis. Its brackets hold for every N >= 2."""
    return Bracket(MeshQuestion.on_unit_cells(degree, [3] * dim), cells=[2] * dim)


@cache
def _require_negative_entry(degree: int, dim: int) -> None:
    """Raise unless the interior inverse has one for every N >= 2. Boundary rows keep it."""
    _corner(degree, dim).negative_entry()
