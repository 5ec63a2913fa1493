"""Ask whether a scheme of your own is monotone on every grid, and of what order, from its stencils.

    picture            types a stencil as a paper prints it
    near               is the position of a node close to the boundary
    by_symmetry        makes an operator from a few stencils
    Operator           makes one from a stencil for every position
    along_each_axis    makes a 2D or 3D operator from a 1D one
    spectral_element   makes Q¹ to Q³, with a diffusion and a drift
    between            is a coefficient that each row chooses alone, within a range
    field              is one that neighbouring rows share
    decide             answers the question, and its answer can `save` a proof
    recheck            checks a saved proof
    prove_monotone     asserts, in a test, that the inverse is >= 0
    prove_order        asserts that too, and an order of accuracy
    ProofError         is what those two raise

A grid is a box of equal cells. docs/how-to/own-scheme.md has more.

The modules of this folder read the arguments, run the searches and word the answers. They may
import `basics`, `fem`, `fast`, `proof` and `search`.
"""

from __future__ import annotations  # so that `help` shows types by their short names

import os
from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import partial
from typing import overload

from spec.basics import announcements
from spec.basics.arguments import positive_integer
from spec.basics.faces import FaceNames
from spec.proof import ProofError
from spec.proof.exact import stencils as _operators
from spec.proof.exact.field import Exact
from spec.proof.exact.pictures import picture
from spec.proof.exact.places import near
from spec.proof.exact.stencils import Operator, by_symmetry
from spec.proof.schemes import families, theorems
from spec.proof.schemes.families import Between, Family
from spec.proof.schemes.fields import FieldSum
from spec.proof.schemes.problems import Problem
from spec.stencils import answer, arguments, consistency, proof_files, small_grids, studies, wording
from spec.stencils.answer import Answer
from spec.stencils.arguments import Coefficient, Table
from spec.stencils.consistency import Consistency

__all__ = [
    "Operator",
    "ProofError",
    "along_each_axis",
    "between",
    "by_symmetry",
    "decide",
    "field",
    "near",
    "picture",
    "prove_monotone",
    "prove_order",
    "recheck",
    "spectral_element",
]


@overload
def along_each_axis(line: Operator, dim: int) -> Operator: ...
@overload
def along_each_axis(line: Family, dim: int) -> Family: ...
def along_each_axis(line: Operator | Family, dim: int) -> Operator | Family:
    """The sum of a 1D operator along each axis. In 2D that is H⊗I + I⊗H, with boundary rows.

    Args:
        line: the 1D operator H. Each axis gets its own copy of any `between` in it.
            The axes share each `field`.
        dim: the number of axes.

    Returns:
        An operator, with the name, the period and the boundary of the `line`.

    >>> line = by_symmetry("H", 1, {(0,): picture("-1  [2]  -1")})
    >>> sorted(along_each_axis(line, dim=2).table[0, 0])
    [(-1, 0), (0, -1), (0, 0), (0, 1), (1, 0)]
    """
    if isinstance(line, Family):
        return families.along(line, range(_operators.vetted_dim(dim)), int(dim))
    return _operators.along_each_axis(line, dim)


def between(low: Exact, high: Exact) -> Between:
    """A coefficient that may take any value in a range, and another one at each node.

    Its product with an operator is a *family*, which adds as operators do. What is proved of a
    family holds for each of its matrices. Each use of a `between` is free of every other.
    It multiplies the operator's rows, and so stands on the left.

    Args:
        low: the least value, as an exact number.
        high: the greatest.

    Returns:
        A factor for an operator of fixed numbers.

    >>> H = by_symmetry("H", 1, {(0,): picture("-1  [2]  -1")})
    >>> D = Operator("D", 1, {(0,): picture("-1/2  [0]  1/2")})
    >>> decide(H + between(-1, 1) * D).monotone, decide(H + between(-1, 3) * D).monotone
    (True, False)
    """
    return Between(low, high)


def field(low: Exact, high: Exact) -> FieldSum:
    """A function on the nodes, with any values in a range. It is the same one in each of its uses.

    Its product with an operator is a family, in which each row is multiplied by the value at that
    row's node. `at(offset)` reads the value so many steps away, as in `at(-1)` or `at((0, 1))`.
    Dirichlet nodes have values too. Fields add to fields and to numbers, and take exact factors.

    Args:
        low: the least value, as an exact number.
        high: the greatest.

    Returns:
        A factor for an operator of fixed numbers.

    >>> a = field(1, 100)
    >>> back = Operator("B", 1, {(0,): picture("-1  [1]")})
    >>> on = Operator("F", 1, {(0,): picture("[1]  -1")})
    >>> decide((a.at(-1) + a) / 2 * back + (a + a.at(1)) / 2 * on).monotone
    True
    """
    return FieldSum.within(Between(low, high))


def spectral_element(
    degree: int, dim: int, a: Exact | FieldSum = 1, b: Coefficient | Sequence[Coefficient] = 0
) -> Operator | Family:
    """Q^degree for -∇·(a∇u) + b·∇u, over the lumped mass, on cells of width 2 as in the paper.

    For cells of width h, give h/2 times the drift as `b`, and add h²/4 times any reaction.
    The integrals are by the Gauss-Lobatto rule. The rows of a free face are those for a∂u/∂n = 0.

    Args:
        degree: 1, 2 or 3.
        dim: the number of axes.
        a: the diffusion, as an exact number or a `field`.
        b: the drift along each axis, as an exact number or a `between`. Each axis gets its own.
            A list has a component for each axis, which may also be a `field`.

    Returns:
        An operator, if `a` and `b` are numbers; or else a family.

    >>> from fractions import Fraction
    >>> prove_monotone(spectral_element(2, dim=1, a=field(1, 2), b=Fraction(1, 4)))
    """
    family = arguments.element(degree, dim, a, b)
    return family if family.terms else family.fixed


def decide(
    a: Operator | Family,
    least_cells: int | None = None,
    *,
    faces: FaceNames = "dirichlet",
    rhs: Table = None,
    nodes: Iterable[Exact] | None = None,
    load: Table = None,
) -> Answer:
    """Whether the matrix of `a` has an inverse >= 0 on every grid, and of what order `a` is.

    Linear programs search for a proof, and exact arithmetic checks it. That takes seconds in 2D,
    and up to a minute in 3D. It raises only for bad input.

    Args:
        a: the operator or the family, with no factor of 1/h².
        least_cells: the question is about the grids with this many cells or more along each axis.
            By default it finds the fewest that have a proof, up to the cells that make 8 steps, or
            that the stencils need. The answer is then a "no" only if a grid that large fails.
        faces: "dirichlet", "free" or "periodic"; or one for each axis, which may be a pair.
            A free face takes its rows from the position `near(0)`.
        rhs: R, as an operator of fixed numbers or as one stencil. The question is then whether
            the step A u_new = R u_old keeps positivity: A^-1 R >= 0. On a Dirichlet face R has the
            rows of A, so the data are held. A step has no order, and takes no `nodes` or `load`.
        nodes: for the order, as in `prove_order`.
        load: the same. It is refused for a family, or for other faces than Dirichlet ones.

    Returns:
        An answer, with `monotone` (True, False or None), `least_cells`, `order` and `statement`.
        A "no" has a `grid`, an `entry` and `coefficients`. A "yes" can `save` its proof.

    >>> line = by_symmetry("H", 1, {(0,): picture("-1  [2]  -1")})
    >>> answer = decide(along_each_axis(line, dim=2))
    >>> answer.monotone, answer.least_cells, answer.order
    (True, 1, 2)
    """
    problem = arguments.problem(a, faces, 1 if least_cells is None else least_cells, rhs)
    if rhs is not None and (nodes is not None or load is not None):
        raise ValueError("nodes and load are only for the order, and a step with an rhs has none")
    scheme = arguments.scheme(consistency.described(problem.family), nodes, load)
    parts = [problem]
    if problem.is_one_table_with_dirichlet_faces:
        parts.append(studies.load_problem(problem, scheme))
    elif load is not None:
        raise ValueError(
            f"load is only for the order, and {theorems.ONLY_ONE_TABLE}. "
            "Leave it out, to ask whether the matrix alone has an inverse >= 0"
        )
    if least_cells is None:
        fewest = max(map(small_grids.fewest_that_fit, parts))
        study = studies.Study(replace(problem, least_cells=fewest))
        outcomes = list(study.outcomes())
        after = list(wording.on_smaller_grids(study, outcomes, fewest))
        if outcomes[-1].theorem is None and not problem.is_singular:
            after.append(wording.on_the_limit(study))
    else:
        for part in parts:
            small_grids.check_fit(part)
        study = studies.Study(problem)
        outcomes = [study.outcome(problem.least_cells)]
        after = []
    found = answer.of(study, outcomes[-1], scheme, after)
    stencils = partial(wording.stencils_of, problem)
    announcements.announce(found.statement, stencils, is_yes=bool(found))
    return found


def recheck(path: str | os.PathLike[str]) -> Answer:
    """Check a proof that an answer has saved. It runs the checkers, and no search.

    Nothing in the file is trusted. It raises `ProofError` if the file is damaged, too large or of a
    later version, or if its proof is false. docs/reference/proof-files.md gives the format.

    Args:
        path: of the file.

    Returns:
        A "yes", whose statement is made anew from what was checked.

    >>> import pathlib
    >>> import tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "h.proof")
    ...     decide(by_symmetry("H", 1, {(0,): picture("-1  [2]  -1")})).save(path)
    ...     recheck(path).order
    2
    """
    theorem = proof_files.checked(path)
    _announce(theorem)
    return answer.of_a_theorem(theorem)


def prove_monotone(
    a: Operator | Family, least_cells: int = 1, *, faces: FaceNames = "dirichlet", rhs: Table = None
) -> None:
    """Prove that the matrix of `a`, with its boundary rows, has an inverse >= 0 on every grid.

    Then f >= 0 and Dirichlet data >= 0 give u >= 0, where A u = f. With no Dirichlet face, that is
    proved if some row sum is positive. This is `decide` as an assertion, for a test.

    With no proof, it raises `ProofError`. That says "not monotone" only if a small grid
    is shown to fail. Otherwise it says "undecided", which is no "no".

    Args:
        a: the operator or the family, as from `by_symmetry` or `along_each_axis`.
        least_cells: the grids have this many cells or more along each axis, and need not be square.
        faces: as in `decide`.
        rhs: as in `decide`. It then proves A^-1 R >= 0 too.

    Returns:
        None, once the proof is checked.

    >>> line = by_symmetry("H", 1, {(0,): picture("-1  [2]  -1")})
    >>> prove_monotone(along_each_axis(line, dim=2))
    """
    _announce(_proved(arguments.problem(a, faces, least_cells, rhs)))


def prove_order(
    a: Operator,
    order: int,
    least_cells: int = 1,
    *,
    nodes: Iterable[Exact] | None = None,
    load: Table = None,
    faces: FaceNames = "dirichlet",
) -> None:
    """Prove that `a` is monotone, and then that its error is O(h^order) in the maximum norm.

    The scheme is A U = h² B f at the interior nodes, and U = u on the boundary, for -Δu = f on a
    box. The constant depends only on the scheme, the box, and bounds on u's derivatives up to the
    order `order` + 2, which must be continuous.

    With no proof, it raises `ProofError`, with the condition, the position and the
    monomial that fail. That does not show that the order is lower.

    Args:
        a: the operator A, which has no factor of 1/h².
        order: a whole number, from 1 on.
        least_cells: the grids have this many cells or more along each axis.
        nodes: the exact coordinates of a cell's nodes for h = 1, with both of its ends. They serve
            each axis. By default they are 0, 1, ..., so that h is the spacing. An operator from
            `spectral_element` has its own, for which h is half a cell's width.
        load: B, as one stencil for all interior nodes, or as an operator with the period of `a`,
            whose boundary rows are not used. By default B f is f at the node.
        faces: an order is proved only if all are "dirichlet", and only for fixed numbers.

    Returns:
        None, once both proofs are checked.

    >>> line = by_symmetry("H", 1, {(0,): picture("-1  [2]  -1")})
    >>> prove_order(line, 2)
    >>> prove_order(line, 4, load=picture("1/12  [10/12]  1/12"))
    """
    problem = arguments.problem(a, faces, least_cells)
    order = positive_integer(order, "order")
    if not problem.is_one_table_with_dirichlet_faces:
        raise ProofError(f"{theorems.ONLY_ONE_TABLE}. `prove_monotone` takes families and faces")
    scheme = arguments.scheme(problem.family.fixed, nodes, load)
    small_grids.check_fit(problem)
    small_grids.check_fit(studies.load_problem(problem, scheme))
    monotone = _proved(problem)
    try:
        theorem = studies.with_order(monotone, scheme, order)
    except ProofError as error:
        raise ProofError(
            f"{problem.family.name} is monotone, but order {order} is not shown: {error}. "
            f"{wording.on_rows(problem, Consistency(problem, scheme))}"
        ) from None
    _announce(theorem)


def _announce(theorem: theorems.Theorem) -> None:
    stencils = partial(wording.stencils_of, theorem.problem, theorem.accuracy)
    announcements.announce(theorem.statement, stencils)


def _proved(problem: Problem) -> theorems.Theorem:
    """The theorem that the `problem` is monotone; or ProofError."""
    small_grids.check_fit(problem)
    study = studies.Study(problem)
    outcome = study.outcome(problem.least_cells)
    if outcome.theorem is None:
        raise ProofError(wording.on_no_proof(study, outcome))
    return outcome.theorem
