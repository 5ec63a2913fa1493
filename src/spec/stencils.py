"""Prove a scheme of your own monotone on every grid, from its stencils alone.

    picture            types a stencil as a paper prints it
    near               is the place of a node close to the boundary
    by_symmetry        makes an operator from a few stencils
    along_each_axis    makes a 2D or 3D operator from a 1D one
    prove_monotone     proves that its inverse is >= 0

A grid is a box of equal cells, with Dirichlet data on its boundary. docs/own-scheme.md has more.
"""

from __future__ import annotations  # so that `help` shows types by their short names

from dataclasses import replace

from spec._pictures import picture
from spec.arguments import positive_integer
from spec.proof import ProofError
from spec.proof.exact import _combined_rows, chain
from spec.proof.exact._places import near
from spec.proof.exact.stencils import Operator, along_each_axis, by_symmetry
from spec.questions import _small_grids
from spec.search import _combinations
from spec.terminal import Progress

__all__ = ["along_each_axis", "by_symmetry", "near", "picture", "prove_monotone"]

_MOST_AXES = 3
_LONG = 1000  # cells. No table that can be tried tells a longer grid from this one


def prove_monotone(a: Operator, least_cells: int = 1) -> None:
    """Prove that the matrix of `a`, with its boundary rows, has an inverse >= 0 on every grid.

    Then f >= 0 and Dirichlet data >= 0 give u >= 0, where A u = f. Linear programs search for the
    proof, and exact arithmetic checks it. That takes seconds in 2D, and up to minutes in 3D.

    With no proof, it raises `spec.proof.ProofError`. That says "not monotone" only if a small grid
    is shown to fail. Otherwise it says "undecided", which is no "no".

    Args:
        a: the operator, as from `by_symmetry` or `along_each_axis`.
        least_cells: the grids have this many cells or more along each axis, and need not be square.

    Returns:
        None, once the proof is checked.

    >>> line = by_symmetry("H", 1, {(0,): picture("-1  [2]  -1")})
    >>> prove_monotone(along_each_axis(line, dim=2))
    """
    a = _own_copy(a, "a")
    least_cells = positive_integer(least_cells, "least_cells")
    _check_size(a)
    _small_grids.check_fit(a, min(least_cells, _LONG))
    tried = _small_grids.check_inverses(a, least_cells)
    try:
        _search_and_check(a, min(least_cells, _LONG))
    except ProofError as error:
        seen = f" No negative entry was found on {tried} small grids." if tried else ""
        raise ProofError(f"undecided: {error}.{seen}") from None


def _own_copy(operator: Operator, name: str) -> Operator:
    """Making it checks the table again, which may have been changed since."""
    if not isinstance(operator, Operator):
        raise TypeError(
            f"{name} must be an operator, as from by_symmetry: got {type(operator).__name__}"
        )
    return replace(operator)


def _check_size(a: Operator) -> None:
    too_large = f"undecided: the table of {a.name} is too large to try"
    if a.dim > _MOST_AXES:
        raise ProofError(f"{too_large}. It has {a.dim} axes, and the limit is {_MOST_AXES}")
    work = _combinations.work(a, radius=0)
    if work > _combinations.MOST_WORK:
        raise ProofError(
            f"{too_large}. With a reach of {a.reach}, {a.layers} layers and the period {a.period}, "
            f"its classes of rows times the nodes around one come to {work:,}, "
            f"and the limit is {_combinations.MOST_WORK:,}"
        )


def _search_and_check(a: Operator, least_cells: int) -> None:
    chain.check_row_sums(a)  # which the theorem needs, whatever the search finds
    searching = Progress(f"searching for a proof for {a.name}, rows")
    checking = Progress(f"checking the proof for {a.name}, rows")
    try:
        certificate = _combinations.find(replace(a), least_cells, searching, checking)
        searching.clear()
        _combined_rows.check(a, certificate, least_cells=least_cells)
    except _combinations.StuckError as stuck:
        raise ProofError(
            f"the search for a proof for {a.name} stuck at the row of node {stuck.node} "
            f"on {_small_grids.in_words(stuck.last, a.period)}, "
            f"with rows combined up to {stuck.radius} steps away"
        ) from None
    finally:
        searching.clear()
        checking.clear()
