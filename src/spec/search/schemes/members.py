"""Looks, in floats, for a member of a family for which S = A^-1 R has a negative entry on one grid.

R is the identity, unless the problem has a right-hand side. If row i of A changes by d, the entry
(r, c) of S changes by about -A^-1[r, i] d·S[:, c]. That shows which entries the coefficients can
lower most, and what each node should choose for one.
"""

from collections.abc import Callable, Iterator
from enum import Enum

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from spec.basics.arguments import Floats, Mask
from spec.proof.exact.field import sign
from spec.proof.exact.places import Index
from spec.proof.schemes.problems import Problem
from spec.search.schemes.grid_matrices import GridMatrices, Shares

ROUND_OFF = 1e-14  # of a float inverse, beside its largest entry
ILL_CONDITIONED = 1e11  # the size of an entry of the inverse, for rows of about the size 1
CANDIDATES = 100  # entries whose fall is estimated closely
TARGETS = 3  # of those, that are lowered in turn
ROUNDS = 6  # of choices, for each
KEPT = 0.1  # the share of its negative entry that a member keeps, as it is made plainer
MOST_TRIALS = 100  # of plainer members

Target = tuple[int, int]  # the row and the column of an entry of S


class Look(Enum):
    """What floats show of S. They prove nothing."""

    FAILS = "an entry is clearly negative"
    UNCLEAR = "some entry is lost in round-off"
    PASSES = "each entry is zero, or clearly positive"


class MemberSearch:
    """For one grid. A member is given by its choices: by term and by node, whether that is high."""

    def __init__(self, problem: Problem, cells: Index) -> None:
        self._grid = GridMatrices(problem, cells)
        self._terms = len(problem.family.terms)
        self._candidate_count = CANDIDATES if problem.family.fields else TARGETS
        self._has_dirichlet_face = problem.has_dirichlet_face
        boundary = sign(problem.family.fixed.boundary)
        fails = boundary <= 0 if problem.rhs is None else boundary == 0  # as R has the same rows
        self._has_failing_face = problem.has_dirichlet_face and fails

    @np.errstate(all="ignore")
    def worst(self) -> tuple[Look, Mask]:
        """How the worst member that was found looks, and its choices."""
        found: dict[Look, Mask] = {}
        for choices in self._candidates():
            look = self._look(choices)
            found.setdefault(look, choices)
            if look is Look.FAILS:
                break
        return next((look, found[look]) for look in Look if look in found)

    def _inverse(self, shares: Shares) -> Floats | None:
        """Its rows for the unknowns. Solving for those alone keeps the zeros exact."""
        is_unknown = self._grid.is_unknown
        rows = self._grid.member(shares)[is_unknown].toarray()
        inverse = np.zeros_like(rows)
        try:
            inverse[:, is_unknown] = np.linalg.inv(rows[:, is_unknown])
        except np.linalg.LinAlgError:
            return None
        inverse[:, ~is_unknown] = -inverse[:, is_unknown] @ rows[:, ~is_unknown]
        return inverse if abs(inverse).max(initial=0) < ILL_CONDITIONED else None

    def _look(self, choices: Mask) -> Look:
        if self._has_failing_face:
            return Look.FAILS
        inverse = self._inverse(choices)
        if inverse is None:
            return Look.UNCLEAR
        entries = inverse @ self._grid.right
        noise = ROUND_OFF * abs(inverse).max(initial=0) * abs(self._grid.right).max()
        if (entries < -noise).any():
            return Look.FAILS
        return Look.PASSES if ((entries >= noise) | (entries == 0)).all() else Look.UNCLEAR

    def _candidates(self) -> Iterator[Mask]:
        """The members with the greatest and the least row sums, and some that lower one entry."""
        ones = np.ones(self._grid.size)
        rises = self._grid.slopes(ones, ones, self._terms)
        rises[abs(rises) < ROUND_OFF] = 0
        yield rises >= 0
        if not self._terms:
            return
        if (self._grid.member(rises < 0).sum(axis=1) < -ROUND_OFF).any():
            yield rises < 0
        middle = np.where(rises == 0, 0.5, rises > 0)
        for target in self._targets(middle):
            if (choices := self._lowering(target, middle)) is not None:
                yield choices

    def _targets(self, middle: Floats) -> list[Target]:
        """Entries of whose value the coefficients can take off the most. Twins count once.

        A first estimate lets each row choose alone, which for a field is too much.
        """
        grid = self._grid
        rows = self._inverse(middle)
        if rows is None or rows.size == 0:
            return []
        inverse, entries = np.eye(grid.size), np.eye(grid.size)
        inverse[grid.is_unknown], entries[grid.is_unknown] = rows, rows @ grid.right
        falls = np.zeros_like(entries)
        for term, reads, matrix in grid.rises:
            falls += _most_fall(middle[term, reads, None], matrix @ entries)
        lost = np.nan_to_num(abs(rows) @ falls / entries[grid.is_unknown], posinf=0, neginf=0)
        _, firsts = np.unique(-lost.astype(np.float32), return_index=True)

        def share_lost(target: Target) -> float:
            row, column = target
            slopes = grid.slopes(inverse[row], entries[:, column], self._terms)
            return float(
                np.nan_to_num(_most_fall(middle, slopes).sum() / entries[target], posinf=0)
            )

        candidates = map(self._target, firsts[: self._candidate_count].tolist())
        return sorted(candidates, key=share_lost, reverse=True)[:TARGETS]

    def _target(self, position: int) -> Target:
        """From its position among the rows of the unknowns."""
        row, column = divmod(position, self._grid.size)
        return int(np.flatnonzero(self._grid.is_unknown)[row]), column

    def _lowering(self, target: Target, start: Floats) -> Mask | None:
        """Choices that make the `target` entry low; or None, if they make the matrix singular."""
        shares = start
        for _ in range(ROUNDS):
            if (found := self._entry_and_falls(target, shares)) is None:
                return None
            _, falls = found
            previous, shares = shares, (falls > 0).astype(float)
            if (shares == previous).all():
                break
        return shares > 0 if self._is_anchored(shares) else None

    def _entry_and_falls(self, target: Target, shares: Shares) -> tuple[float, Floats] | None:
        """The entry, and about how much each share takes off it; or None, if A is singular."""
        grid, (row, column) = self._grid, target
        try:
            factors = splu(sparse.csc_array(grid.member(shares)))
        except RuntimeError:
            return None
        of_the_row = factors.solve(1.0 * (np.arange(grid.size) == row), "T")
        of_the_column = factors.solve(grid.right[:, [column]].toarray().ravel())
        return of_the_column[row], grid.slopes(of_the_row, of_the_column, self._terms)

    def _is_anchored(self, shares: Shares) -> bool:
        """By a Dirichlet face, or by a positive row sum. No other member is asked about."""
        if self._has_dirichlet_face:
            return True
        return bool(self._grid.member(shares).sum(axis=1).max() > ROUND_OFF * self._grid.size)

    @np.errstate(all="ignore")
    def plainer(self, choices: Mask) -> Mask:
        """A member that still fails, in which each term has one usual end at more of the nodes."""
        inverse = self._inverse(choices) if self._terms else None
        if inverse is None or inverse.size == 0:
            return choices
        target = self._target(int(np.argmin(inverse @ self._grid.right)))
        found = self._entry_and_falls(target, choices)
        if found is None or not found[0] < 0:
            return choices
        lowest, effects = found[0], abs(found[1])
        usual = (effects * np.where(choices, 1, -1)).sum(axis=1, keepdims=True) > 0

        def with_only(exceptions: list[int]) -> Mask:
            is_unusual = np.zeros_like(choices)
            is_unusual.flat[exceptions] = True
            return np.asarray(usual ^ is_unusual)

        def still_fails(exceptions: list[int]) -> bool:
            trial = with_only(exceptions)
            found = self._entry_and_falls(target, trial) if self._is_anchored(trial) else None
            return found is not None and found[0] < KEPT * lowest

        weakest_first = sorted(np.flatnonzero(choices != usual).tolist(), key=effects.item)
        plain = with_only(_fewer(weakest_first, still_fails))
        return plain if self._look(plain) is Look.FAILS else choices


def _most_fall(shares: Floats, slopes: Floats) -> Floats:
    """As each of the `shares` moves to 0 or to 1, if an entry falls with these `slopes`."""
    return np.maximum((1 - shares) * slopes, -shares * slopes)


def _fewer(items: list[int], is_enough: Callable[[list[int]], bool]) -> list[int]:
    """Some of the `items` that are enough. It tries to drop ever smaller blocks, in order."""
    size, start = len(items), 0
    for _ in range(MOST_TRIALS):
        if size == 0 or not items:
            break
        rest = items[:start] + items[start + size :]
        if is_enough(rest):
            items = rest
        else:
            start += size
        if start >= len(items):
            size, start = size // 2, 0
    return items
