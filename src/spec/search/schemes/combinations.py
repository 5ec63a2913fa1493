"""Finds Z, L and ε with Z A <= L M and Z R >= 0, for `proof/schemes/combined_rows.py`.

For each radius of Z and each ε, it solves a linear program for each class of row. If one pair of
rows cannot serve all the corners of a class, each corner gets a program of its own.
A row keeps the least radius that serves it, and rows that are images of each other share a program.
"""

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from functools import cache

from flint import fmpq

from spec.basics.faces import Face
from spec.proof import ProofError
from spec.proof.exact.places import Index, Place
from spec.proof.schemes import bounds, combined_rows, limits
from spec.proof.schemes.bounds import Row, RowBound
from spec.proof.schemes.combined_rows import Pair, RowCertificate, directions, reach_of
from spec.proof.schemes.problems import NodeInGrid, Problem, class_of
from spec.search.floats import rounded
from spec.search.schemes import symmetries
from spec.search.schemes.row_programs import Arrays, FloatBound, FloatRow, RowArrays, RowProgram
from spec.search.schemes.row_windows import Window, place_at
from spec.search.schemes.symmetries import Symmetry

RADII = range(4)  # of Z
EPSILONS = ("0", "1/8", "1/16", "1/10", "4/25")  # and one near its limit. Few may serve a scheme

OnProgress = Callable[[int, int], None]  # takes how many are done, and how many there are
Windows = tuple[Window, ...]  # one for each axis
FloatCorner = tuple[tuple[Index, float], ...]  # its entries, by offset and in order


class StuckError(Exception):
    """No certificate was found. The try that got furthest stuck at this row."""

    def __init__(self, node: Index, last: Index, radius: int) -> None:
        super().__init__(node, last, radius)
        self.node = node
        self.last = last
        self.radius = radius  # the largest that was tried


def work(problem: Problem, radius: int) -> int:
    """About how large the search is, for this `radius` of Z."""
    return limits.work(problem, radius, max(_l_radius(problem, radius), problem.reach))


def _l_radius(problem: Problem, radius: int) -> int:
    return radius + max(problem.family.reach, 1)


def of_an_m_matrix(problem: Problem) -> RowCertificate | None:
    """Z = M = I, with the bound on each corner as its row of L; or None, if that proves nothing."""
    family = problem.family
    centre = (0,) * family.dim
    own = {centre: fmpq(1)}
    corners = {
        place: [bounds.greatest(own, {centre: c}) for c in bounds.of_the_corners(family, place)]
        for place in problem.places
    }
    rows = (row for at_one_place in corners.values() for row in at_one_place)
    if any(value > 0 for row in rows for offset, value in row.items() if offset != centre):
        return None
    l_radius = max(family.reach, 1)
    reach = reach_of(family, 0, l_radius)
    pairs: dict[tuple[Index, ...], list[Pair]] = {}
    for node, last in problem.classes(reach):
        place = problem.place(node, last)
        assert place is not None  # as each class is of an unknown
        key = class_of(node, last, family.period, reach)
        pairs[key] = [(own, corner) for corner in corners[place]]
    for direction in _directions(problem):
        with suppress(ProofError):
            certificate = RowCertificate(Fraction(0), 0, l_radius, direction, pairs)
            combined_rows.check(problem, certificate)
            return certificate
    return None


def _directions(problem: Problem) -> list[Index]:
    """The steps towards each Dirichlet face. With none, the direction does not matter."""
    dim = problem.family.dim
    faces = [face for start, end in problem.faces for face in (end, start)]
    pairs = zip(directions(dim), faces, strict=True)
    return [step for step, face in pairs if face is Face.DIRICHLET] or [(0,) * dim]


class CombinationSearch:
    """The rows of Z and L for one family and its faces. Each is found once, when first needed."""

    def __init__(self, problem: Problem) -> None:
        """Its grids are the most that `find` will be asked about."""
        self._problem = problem
        self._dim = problem.family.dim
        of_a, of_minus_r = bounds.of_a(problem), bounds.of_minus_r(problem)
        self._reads_r = any(value > 0 for row in of_minus_r.values() for value in row.base.values())
        self._scales = {place: _scale(row) for place, row in of_a.items()}
        table = {
            place: FloatBound(
                self._in_floats(base, place),
                {value: self._in_floats(rise, place) for value, rise in rises.items()},
                self._in_floats(of_minus_r[place].base, place) if self._reads_r else {},
            )
            for place, (base, rises) in of_a.items()
        }
        self._arrays = {place: RowArrays.of(row, self._dim) for place, row in table.items()}
        self._table = {place: table[place] for place in problem.places}
        self._corners = cache(self._make_corners)
        self._symmetries = symmetries.of(self._table, problem.axis, problem.faces)
        self._direction = max(_directions(problem), key=self._weakest_link)
        self._ways = {symmetry.offset(self._direction) for symmetry in self._symmetries}
        self._window = cache(self._make_window)
        self._representative = cache(self._find_representative)
        self._solution = cache(self._solve)
        self._pairs = cache(self._find_pairs)

    def _in_floats(self, row: Row, place: Place | None) -> FloatRow:
        return {offset: rounded(value * self._scales[place]) for offset, value in row.items()}

    def _make_corners(self, place: Place) -> list[FloatRow]:
        corners = bounds.of_the_corners(self._problem.family, place)
        return [self._in_floats(corner.base, place) for corner in corners]

    def _weakest_link(self, direction: Index) -> float:
        """The least, over all places, of the size of A's negative entries in this `direction`."""

        def strength(row: FloatRow) -> float:
            ahead = (o for o in row if any(s * d > 0 for s, d in zip(o, direction, strict=True)))
            return -sum(min(row[offset], 0) for offset in ahead)

        return min(strength(row.base) for row in self._table.values())

    def find(self, least_cells: int, progress: OnProgress) -> RowCertificate:
        """A certificate for the grids from `least_cells` on; or StuckError.

        `progress` is told how many classes of rows each try has done.
        """
        problem = replace(self._problem, least_cells=least_cells)
        radii = [radius for radius in RADII if work(problem, radius) <= limits.MOST_WORK]
        hard: list[NodeInGrid] = []  # where tries have stuck. Each try starts there, to fail soon
        for radius in radii:
            reach = reach_of(problem.family, radius, _l_radius(problem, radius))
            classes = list(problem.classes(reach))
            for epsilon in _epsilons(self._dim):
                found, stuck = self._try([*reversed(hard), *classes], radius, epsilon, progress)
                if stuck is None:
                    return self._certificate(problem, radius, epsilon, found)
                if stuck not in hard:
                    hard.append(stuck)
        raise StuckError(*hard[-1], radii[-1])

    def _try(
        self, nodes: list[NodeInGrid], radius: int, epsilon: Fraction, progress: OnProgress
    ) -> tuple[list[list[Pair]], NodeInGrid | None]:
        """The pairs that serve these `nodes`; or else the first node that has none."""
        found = {}
        for done, node in enumerate(nodes):
            progress(done, len(nodes))
            pairs = self._pairs_at(*node, radius, epsilon)
            if pairs is None:
                return [], node
            found[id(pairs)] = pairs  # many nodes get the same list from the cache
        return list(found.values()), None

    def _certificate(
        self, problem: Problem, radius: int, epsilon: Fraction, found: list[list[Pair]]
    ) -> RowCertificate:
        """Its radii are those that the rows `found` do use, which leaves fewer classes to check."""
        z_radius = max(_radius(z_row) for pairs in found for z_row, _ in pairs)
        l_radius = max(_radius(l_row) for pairs in found for _, l_row in pairs)
        reach = reach_of(problem.family, z_radius, l_radius)
        by_class = {}
        for node, last in problem.classes(reach):
            pairs = self._pairs_at(node, last, radius, epsilon)
            by_class[class_of(node, last, problem.family.period, reach)] = pairs or []
        return RowCertificate(epsilon, z_radius, l_radius, self._direction, by_class)

    def _pairs_at(
        self, node: Index, last: Index, most: int, epsilon: Fraction
    ) -> list[Pair] | None:
        """Those of a node's corners, with the least radius that serves them all."""
        reads_ends = epsilon > 0  # or else M is the identity
        for radius in range(most + 1):
            axes = enumerate(zip(node, last, strict=True))
            windows = tuple(self._window(axis, *at, radius, reads_ends) for axis, at in axes)
            if (pairs := self._pairs(windows, radius, epsilon)) is not None:
                return pairs
        return None

    def _make_window(self, axis: int, i: int, last: int, radius: int, reads_ends: bool) -> Window:
        problem = self._problem
        far = _l_radius(problem, radius) + 1
        if problem.is_periodic(axis):  # its ends are made up, and perhaps for a smaller radius
            i, last = problem.far_from_the_ends(i, far)
        unknowns = problem.unknowns(axis, last)
        nodes = [j for j in range(i - radius, i + radius + 1) if j in unknowns]
        places = tuple(problem.place_along(axis, j, last) or 0 for j in nodes)
        before, after = (min(i, far), min(last - i, far)) if reads_ends else (far, far)
        start, end = problem.faces[axis]
        is_free = start is Face.FREE and before < far, end is Face.FREE and after < far
        if problem.has_dirichlet_face:
            back, on = (tuple(way * (d == axis) for d in range(self._dim)) for way in (-1, 1))
            links = back in self._ways, on in self._ways
        else:
            links = i > 0, i < last
        takes_face = (
            self._reads_r and start is Face.DIRICHLET and i <= radius,
            self._reads_r and end is Face.DIRICHLET and last - i <= radius,
        )
        return Window(places, nodes[0] - i, before, after, is_free, links, takes_face)

    def _find_pairs(self, windows: Windows, radius: int, epsilon: Fraction) -> list[Pair] | None:
        place = place_at(windows, (0,) * self._dim)
        assert place is not None  # as each class is of an unknown
        corners = self._corners(place)
        if (for_all := self._pair(windows, self._table[place].base, radius, epsilon)) is not None:
            return [for_all] * len(corners)
        pairs = []
        for corner in corners:
            if (pair := self._pair(windows, corner, radius, epsilon)) is None:
                return None
            pairs.append(pair)
        return pairs

    def _pair(
        self, windows: Windows, base: FloatRow, radius: int, epsilon: Fraction
    ) -> Pair | None:
        """For this `base` of the node's own row."""
        representative, symmetries = self._representative(windows)
        image, symmetry = min((s.entries(base.items()), s) for s in symmetries)
        solution = self._solution(representative, image, radius, epsilon)
        if solution is None:
            return None
        back = symmetry.inverse
        return back.row(solution[0]), back.row(solution[1])

    def _find_representative(self, windows: Windows) -> tuple[Windows, list[Symmetry]]:
        """The least image of the `windows`, and the symmetries that give it."""
        images = {s: s.windows(windows, self._problem.axis) for s in self._symmetries}
        least = min(images.values())
        return least, [symmetry for symmetry, image in images.items() if image == least]

    def _solve(
        self, windows: Windows, corner: FloatCorner, radius: int, epsilon: Fraction
    ) -> Pair | None:
        own_base = Arrays.of(dict(corner), self._dim)
        l_radius = _l_radius(self._problem, radius)
        program = RowProgram(self._arrays, own_base, windows, l_radius, float(epsilon))
        solution = program.solve(to_neighbours=not self._problem.has_dirichlet_face)
        if solution is None:
            return None
        z_values, l_values = solution
        z_row = {o: _exact(z) * self._scales[place_at(windows, o)] for o, z in z_values.items()}
        return z_row, {offset: _exact(value) for offset, value in l_values.items()}


def _epsilons(dim: int) -> Iterator[Fraction]:
    yield from map(Fraction, EPSILONS)
    yield Fraction(9, 20 * dim)


def _scale(bound: RowBound) -> fmpq:
    """The power of two that brings the largest entry of the `bound` close to 1."""
    rows = bound.base, *bound.rises.values()
    largest = max((abs(value) for row in rows for value in row.values()), default=fmpq(1))
    return fmpq(2) ** (largest.q.bit_length() - largest.p.bit_length())


def _exact(value: float) -> fmpq:
    return fmpq(*value.as_integer_ratio())


def _radius(row: Row) -> int:
    return max((abs(step) for offset in row for step in offset), default=0)
