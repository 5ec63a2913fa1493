"""Prove a scheme of your own monotone on every grid, and of some order, from its stencils alone.

    picture            types a stencil as a paper prints it
    near               is the place of a node close to the boundary
    by_symmetry        makes an operator from a few stencils
    along_each_axis    makes a 2D or 3D operator from a 1D one
    prove_monotone     proves that its inverse is >= 0
    prove_order        proves that too, and then its order of accuracy

A grid is a box of equal cells, with Dirichlet data on its boundary. docs/own-scheme.md has more.
"""

from __future__ import annotations  # so that `help` shows types by their short names

from collections.abc import Iterable, Mapping
from dataclasses import replace
from itertools import product

from spec._pictures import picture
from spec.arguments import positive_integer
from spec.proof import ProofError
from spec.proof.exact import _combined_rows, _orders, chain
from spec.proof.exact._places import near
from spec.proof.exact.field import Exact
from spec.proof.exact.stencils import Index, Operator, along_each_axis, by_symmetry
from spec.questions import _small_grids
from spec.search import _combinations, _correctors
from spec.terminal import Progress

__all__ = ["along_each_axis", "by_symmetry", "near", "picture", "prove_monotone", "prove_order"]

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


def prove_order(
    a: Operator,
    order: int,
    least_cells: int = 1,
    *,
    nodes: Iterable[Exact] | None = None,
    load: Operator | Mapping[Index, Exact] | None = None,
) -> None:
    """Prove that `a` is monotone, and then that its error is O(h^order) in the maximum norm.

    The scheme is A U = h² B f at the interior nodes, and U = u on the boundary, for -Δu = f on a
    box. The constant depends only on the scheme, the box, and bounds on u's derivatives up to the
    order `order` + 2, which must be continuous.

    With no proof, it raises `spec.proof.ProofError`, with the condition, the place and the
    monomial that fail. That does not show that the order is lower.

    Args:
        a: the operator A, which has no factor of 1/h².
        order: a whole number, from 1 on.
        least_cells: the grids have this many cells or more along each axis.
        nodes: the exact coordinates of a cell's nodes for h = 1, with both of its ends. They serve
            each axis. By default they are 0, 1, ..., so that h is the spacing.
        load: B, as one stencil for all interior nodes, or as an operator with the period of `a`,
            whose boundary rows are not used. By default B f is f at the node.

    Returns:
        None, once both proofs are checked.

    >>> line = by_symmetry("H", 1, {(0,): picture("-1  [2]  -1")})
    >>> prove_order(line, 2)
    >>> prove_order(line, 4, load=picture("1/12  [10/12]  1/12"))
    """
    a = _own_copy(a, "a")
    order = positive_integer(order, "order")
    least_cells = positive_integer(least_cells, "least_cells")
    cell = tuple(range(a.period + 1) if nodes is None else nodes)
    scheme = _orders.Scheme(a, _as_operator(load, a), cell)
    fewest = min(least_cells, _LONG)
    for operator in (a, scheme.load):
        _check_size(operator)
        _small_grids.check_fit(operator, fewest)
    copy = _orders.Scheme(replace(a), replace(scheme.load), cell)
    certificate = _correctors.find(copy, order, fewest)  # which vets the nodes, and is quick
    prove_monotone(a, least_cells)
    try:
        _orders.check(scheme, order, certificate, least_cells=fewest)
    except ProofError as error:
        raise ProofError(f"{a.name} is monotone, but order {order} is not shown: {error}") from None


def _as_operator(load: Operator | Mapping[Index, Exact] | None, a: Operator) -> Operator:
    """The `load` on the grids of `a`."""
    if load is None:
        load = {(0,) * a.dim: 1}
    if not isinstance(load, Mapping):
        return _own_copy(load, "load")
    places = product(range(a.period), repeat=a.dim)
    return Operator("the load", a.period, {place: dict(load) for place in places})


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
