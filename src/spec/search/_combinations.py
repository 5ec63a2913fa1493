"""Finds Z, L and ε with Z A <= L M, for `proof/exact/_combined_rows.py`. It stores nothing.

For each radius of Z and each ε, it solves a linear program for each class of row. A row keeps the
least radius that serves it, and rows that are images of each other share one program.
"""

from collections.abc import Callable, Iterator
from fractions import Fraction
from functools import cache, lru_cache
from itertools import count

import sympy
from flint import fmpq

from spec.proof.exact import _places
from spec.proof.exact._combined_rows import Certificate, Row, interior_classes
from spec.proof.exact.field import FIELD, Surd
from spec.proof.exact.stencils import Index, Operator, Stencil
from spec.search import _symmetries
from spec.search._row_programs import Program, Window, directions

RADII = range(4)  # of Z
EPSILONS = ("0", "1/8", "1/16", "1/10", "4/25")  # and one near its limit. Few may serve a scheme
MOST_WORK = 20_000_000  # classes of rows times the nodes that l may reach, for one radius

Node = tuple[Index, Index]  # and the last node of its grid
Progress = Callable[[int, int], None]  # takes how many are done, and how many there are


class StuckError(Exception):
    """No certificate was found. The try that got furthest stuck at this row."""

    def __init__(self, node: Index, last: Index, radius: int) -> None:
        super().__init__(node, last, radius)
        self.node = node
        self.last = last
        self.radius = radius  # the largest that was tried


def work(a: Operator, radius: int) -> int:
    """About how large the search is, for this `radius` of Z."""
    distances = _reach(a, radius) + 1
    per_axis = (distances + a.period - 1) ** 2 // a.period
    return int((per_axis * (2 * _l_radius(a, radius) + 1)) ** a.dim)


def _l_radius(a: Operator, radius: int) -> int:
    return radius + max(a.reach, 1)


def _reach(a: Operator, radius: int) -> int:
    return max(radius + a.layers, _l_radius(a, radius))


def find(a: Operator, least_cells: int, searching: Progress, checking: Progress) -> Certificate:
    """A certificate for the grids from `least_cells` on; or StuckError.

    Args:
        a: the operator, which must fit those grids.
        least_cells: along each axis.
        searching: is told how many classes of rows each try has done.
        checking: is told how many the certificate has been asked for.
    """
    rows = _Rows(a)
    radii = [radius for radius in RADII if work(a, radius) <= MOST_WORK]
    hard: list[Node] = []  # where tries have stuck. Each try starts there, to fail soon
    for radius in radii:
        classes = list(interior_classes(a.period, a.dim, _reach(a, radius), least_cells))
        for epsilon in _epsilons(a.dim):
            stuck = rows.first_failure([*reversed(hard), *classes], radius, epsilon, searching)
            if stuck is None:
                return rows.certificate(radius, epsilon, checking, len(classes))
            if stuck not in hard:
                hard.append(stuck)
    raise StuckError(*hard[-1], radii[-1])


def _epsilons(dim: int) -> Iterator[Fraction]:
    yield from map(Fraction, EPSILONS)
    yield Fraction(9, 20 * dim)


class _Rows:
    """The rows of Z and L for one operator, each found when it is first asked for."""

    def __init__(self, a: Operator) -> None:
        self._a = a
        table = _places.with_two_ends(a.period, a.table)
        self._axis = _places.Axis.of(a.period, table)
        self._scales = {place: _scale(row) for place, row in table.items()}
        self._table = {
            place: {offset: _to_float(value, self._scales[place]) for offset, value in row.items()}
            for place, row in table.items()
        }
        self._symmetries = _symmetries.of(self._table, self._axis)
        self._direction = max(directions(a.dim), key=self._weakest_link)
        self._ways = sorted({s.offset(self._direction) for s in self._symmetries})
        self._window = cache(self._make_window)
        self._representative = cache(self._find_representative)
        self._solution = cache(self._solve)

    def _weakest_link(self, direction: Index) -> float:
        """The least, over all places, of the size of A's negative entries in this `direction`."""
        axis = [abs(step) for step in direction].index(1)
        return min(
            -sum(min(value, 0) for o, value in row.items() if o[axis] * direction[axis] > 0)
            for row in self._table.values()
        )

    def first_failure(
        self, nodes: list[Node], radius: int, epsilon: Fraction, progress: Progress
    ) -> Node | None:
        for done, (node, last) in enumerate(nodes):
            progress(done, len(nodes))
            if self._found(node, last, radius, epsilon) is None:
                return node, last
        return None

    def certificate(
        self, radius: int, epsilon: Fraction, progress: Progress, classes: int
    ) -> Certificate:
        asked = count(1)

        def rows(node: Index, last: Index) -> tuple[Row, Row]:
            progress(next(asked), classes)
            found = self._found(node, last, radius, epsilon)
            if found is None:
                raise StuckError(node, last, radius)
            symmetry, z_row, l_row = found
            return _image(z_row, symmetry), _image(l_row, symmetry)

        return Certificate(epsilon, radius, _l_radius(self._a, radius), self._direction, rows)

    def _found(
        self, node: Index, last: Index, most: int, epsilon: Fraction
    ) -> tuple[_symmetries.Symmetry, Row, Row] | None:
        """Rows with the least radius that serves, and the symmetry that takes them to this node."""
        for radius in range(most + 1):
            windows = tuple(self._window(i, n, radius) for i, n in zip(node, last, strict=True))
            representative, symmetry = self._representative(windows)
            solution = self._solution(representative, radius, epsilon)
            if solution is not None:
                return symmetry, *solution
        return None

    def _make_window(self, i: int, last: int, radius: int) -> Window:
        nodes = range(max(i - radius, 1), min(i + radius + 1, last))
        places = tuple(self._axis.place(j, last) for j in nodes)
        far = _l_radius(self._a, radius) + 1
        return Window(places, nodes[0] - i, min(i, far), min(last - i, far))

    def _find_representative(
        self, windows: tuple[Window, ...]
    ) -> tuple[tuple[Window, ...], _symmetries.Symmetry]:
        """The least image of the `windows`, and the symmetry that takes it back."""
        image, symmetry = min((s.windows(windows, self._axis), s) for s in self._symmetries)
        return image, symmetry.inverse

    def _solve(
        self, windows: tuple[Window, ...], radius: int, epsilon: Fraction
    ) -> tuple[Row, Row] | None:
        program = Program(self._table, windows, _l_radius(self._a, radius), float(epsilon))
        solution = program.solve(self._ways)
        if solution is None:
            return None
        z_values, l_values = solution
        in_z = zip(program.z_offsets, program.z_places, z_values, strict=True)
        z_row = {offset: _exact(z) * self._scales[place] for offset, place, z in in_z if z}
        in_l = zip(program.l_offsets, l_values, strict=True)
        return z_row, {offset: _exact(value) for offset, value in in_l if value}


def _image(row: Row, symmetry: _symmetries.Symmetry) -> Row:
    return {_offset_image(symmetry, offset): value for offset, value in row.items()}


_offset_image = lru_cache(maxsize=1 << 16)(_symmetries.Symmetry.offset)


def _scale(row: Stencil) -> fmpq:
    """The power of two that brings the largest entry of the `row` close to 1."""
    largest = max((abs(FIELD.to_sympy(value).evalf()) for value in row.values()), default=1)
    return fmpq(2) ** -int(sympy.log(largest, 2).evalf())


def _to_float(value: Surd, scale: fmpq) -> float:
    return float(FIELD.to_sympy(value) * sympy.Rational(int(scale.p), int(scale.q)))


def _exact(value: float) -> fmpq:
    return fmpq(*float(value).as_integer_ratio())
