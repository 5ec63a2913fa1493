"""Checks that a saved proof shows its scheme to be monotone:  python check_proof.py FILE

It needs only Python's standard library, and shares no code with monotone-spec. That project's page
docs/reference/proof-files.md gives the format and the numbered conditions.
An order of accuracy is left out.
"""

import gc
import gzip
import json
import re
import sys
from collections.abc import Iterable
from fractions import Fraction
from functools import cmp_to_key, lru_cache
from itertools import product
from math import lcm, prod
from typing import Any, NamedTuple

Surd = tuple[Fraction, Fraction]  # a and b, for a + b√5
Offset = tuple[int, ...]
Stencil = dict[Offset, Surd]
Place = tuple[str, ...]
Spot = tuple[int, ...]  # along one axis: the index modulo the period, and the steps to each end
Scaled = tuple[int, list[tuple[Offset, int, int]]]  # a denominator, and a and b times that
Table = dict[Place, Stencil]
Corner = dict[int, Surd]  # the values that it gives, by the terms' positions
Value = tuple[int, Offset]  # of the term at a position, at the node at an offset
Bound = tuple[Scaled, dict[Value, Scaled]]  # a row, and what each value may add from low to high
Summand = tuple[Fraction, Bound, Offset]  # a weight, a row, and the offset by which that is moved

NIL = Fraction(0)
ZERO = (NIL, NIL)
TOO_LONG = 10**10_000
KEYS = """format version period faces least_cells boundary fixed terms
    epsilon z_radius l_radius direction pairs classes accuracy"""


class SavedTerm(NamedTuple):
    low: Surd
    high: Surd
    tables: dict[Offset, Table]  # of its operators

    @property
    def is_shared(self) -> bool:
        return any(map(any, self.tables))

    @property
    def span(self) -> Surd:
        return self.high[0] - self.low[0], self.high[1] - self.low[1]


def require(condition: object, otherwise: str) -> None:
    if not condition:
        raise ValueError(otherwise)


def compare(x: Surd | tuple[int, int], y: Surd | tuple[int, int] = (0, 0)) -> int:
    """The sign of x - y, which is that of whichever of its two terms has the larger square."""
    a, b = x[0] - y[0], x[1] - y[1]
    larger = a if a * a > 5 * b * b else b
    return (larger > 0) - (larger < 0)


def add(total: Stencil, factor: Surd, stencil: Stencil) -> None:
    """Add the `stencil`, times the `factor`, to the `total`."""
    a, b = factor
    for at, (c, d) in stencil.items():
        x, y = total.get(at, ZERO)
        total[at] = x + a * c + 5 * b * d, y + a * d + b * c


def multiple(factor: Surd, stencil: Stencil) -> Stencil:
    total: Stencil = {}
    add(total, factor, stencil)
    return total


def limit_denominator(numbers: Iterable[Fraction]) -> None:
    common = 1
    for x in numbers:
        common = lcm(common, x.denominator)
        require(common < TOO_LONG, "a common denominator is too long")


def scaled(stencil: Stencil) -> Scaled:
    """The `stencil` in integers, which are far quicker to add than fractions."""
    scale = lcm(*(x.denominator for entry in stencil.values() for x in entry))
    return scale, [(at, int(a * scale), int(b * scale)) for at, (a, b) in stencil.items()]


@lru_cache(2**16)
def moved(offset: Offset, shift: Offset) -> Offset:
    return tuple(i + j for i, j in zip(offset, shift, strict=True))


def row_sum(stencil: Stencil) -> Surd:
    return sum((x[0] for x in stencil.values()), NIL), sum((x[1] for x in stencil.values()), NIL)


def show(x: Surd) -> str:
    return f"{x[0]} + {x[1]} sqrt(5)".replace("+ -", "- ") if x[1] else str(x[0])


def unique(entries: list[tuple[Any, Any]]) -> dict[Any, Any]:
    require(len(dict(entries)) == len(entries), "a key stands twice")
    return dict(entries)


def fields(value: dict[str, Any], names: str) -> dict[str, Any]:
    require(value.keys() == set(names.split()), f"the keys must be {', '.join(names.split())}")
    return value


def listed(value: list[Any], length: int | None = None) -> list[Any]:
    require(type(value) is list and length in (None, len(value)), "a list is malformed")
    return value


def whole(value: int, least: int = -(10**6), most: int = 10**18 - 1) -> int:
    require(type(value) is int and least <= value <= most, f"an integer is not in {least}..{most}")
    return value


def ints(value: list[int], length: int | None) -> Offset:
    return tuple(map(whole, listed(value, length)))


def rational(text: str) -> Fraction:
    require(re.fullmatch("-?[0-9]{1,4000}(/[1-9][0-9]{0,3999})?", text), "a number is malformed")
    return Fraction(text)


def number(value: list[str]) -> Surd:
    a, b = listed(value, 2)
    return rational(a), rational(b)


class SavedScheme:
    """The tables of a document, and its grids."""

    def __init__(self, document: dict[str, Any]) -> None:
        self.faces = [listed(pair, 2) for pair in listed(document["faces"])]
        for pair in self.faces:
            require({*pair} <= {"dirichlet", "free"} or {*pair} == {"periodic"}, "unknown faces")
        self.has_dirichlet = any("dirichlet" in pair for pair in self.faces)
        self.dim = whole(len(self.faces), 1, 3)
        self.origin = (0,) * self.dim
        self.period = whole(document["period"], 1, 20_000)
        self.least_cells = whole(document["least_cells"], 1)
        self.boundary = number(document["boundary"])
        self.fixed = self.table(document["fixed"])
        require(len(listed(document["terms"])) <= 100, "there are too many terms")
        self.terms = [self.term(term, document["version"]) for term in document["terms"]]
        shared = sum(len(term.tables) for term in self.terms if term.is_shared)
        require(shared <= 200, "the shared terms have too many operators")
        self.rhs = None if document.get("rhs") is None else self.table(document["rhs"])
        self.tables = [self.fixed, *(t for term in self.terms for t in term.tables.values())]
        self.tables += [] if self.rhs is None else [self.rhs]
        self.words = {word for place in self.fixed for word in place}
        self.layers = sum(word.startswith("start+") for word in self.words - {"start+0"})
        require(self.layers <= 1000 and len(self.fixed) <= 20_000, "a table is too large")
        layers = range(0 if "start+0" in self.words else 1, self.layers + 1)
        words = [f"{end}{n}" for n in layers for end in ("start+", "end-")]
        words += map(str, range(self.period))
        require(len(self.fixed) == len(words) ** self.dim, "a table has the wrong positions")
        for table in self.tables:
            require(
                {*table} == {*product(words, repeat=self.dim)}, "a table has the wrong positions"
            )
        ranges = [end for low, high, _ in self.terms for end in (low, high)]
        for place in self.fixed:
            entries = [x for table in self.tables for x in table[place].values()]
            limit_denominator(part for x in ranges + entries for part in x)
        offsets = [at for table in self.tables for row in table.values() for at in row]
        offsets += [at for term in self.terms for at in term.tables]
        self.reach = max((abs(step) for at in offsets for step in at), default=0)
        self.place = lru_cache(2**16)(self._place)

    def term(self, term: dict[str, Any], version: int) -> SavedTerm:
        if version == 1:
            fields(term, "low high name table")
            tables = {self.origin: self.table({"name": term["name"], "table": term["table"]})}
        else:
            operators = listed(fields(term, "low high operators")["operators"])
            tables = unique(
                [(ints(at, self.dim), self.table(a)) for at, a in map(listed, operators)]
            )
        low, high = number(term["low"]), number(term["high"])
        require(compare(low, high) <= 0, "a range is empty")
        require(tables, "a term has no operator")
        return SavedTerm(low, high, tables)

    def table(self, operator: dict[str, Any]) -> Table:
        name = fields(operator, "name table")["name"]
        require(len(name) <= 40 and name.isprintable() and '"' not in name, "a name is malformed")
        table = []
        for place, entries in listed(operator["table"]):
            stencil = unique([(ints(at, self.dim), number(x)) for at, x in listed(entries)])
            require(ZERO not in stencil.values(), "a stencil lists a zero")
            table.append((tuple(listed(place)), stencil))
        return unique(table)

    def word(self, axis: int, spot: Spot, step: int = 0) -> str:
        """Along one `axis`, the place of the node at this `step`; or why it is no unknown."""
        before, after = spot[1] + step, spot[2] - step
        start, end = self.faces[axis]
        if min(before, after) < 0:
            return "outside"
        if (before, start) == (0, "dirichlet") or (after, end) == (0, "dirichlet"):
            return "dirichlet"
        layer = f"end-{after}" if after <= before else f"start+{before}"
        return layer if layer in self.words else str((spot[0] + step) % self.period)

    def _place(self, spots: tuple[Spot, ...], offset: Offset) -> Place:
        return tuple(map(self.word, range(self.dim), spots, offset))

    def spots(self, axis: int, far: int) -> set[Spot]:
        """Those of all unknowns along this `axis`, where `far` means that many steps or more."""
        if "periodic" in self.faces[axis]:
            return {(i, far, far) for i in range(self.period)}
        long = 2 * far // self.period + 3  # cells. A longer axis has the same spots
        found = set()
        for cells in range(min(self.least_cells, long), long + 1):
            last = cells * self.period
            found |= {(i % self.period, min(i, far), min(last - i, far)) for i in range(last + 1)}
        return {spot for spot in found if self.word(axis, spot) != "dirichlet"}

    def widths(self, place: Place) -> dict[int, Surd]:
        """Those of the terms that have two ends at this `place`, by position."""
        found = {}
        for position, term in enumerate(self.terms):
            stencil = {} if term.is_shared else term.tables[self.origin][place]
            if term.low != term.high and set(map(compare, stencil.values())) == {-1, 1}:
                sizes = {at: x if compare(x) > 0 else (-x[0], -x[1]) for at, x in stencil.items()}
                found[position] = row_sum(multiple(term.span, sizes))
        return found

    def corners(self, place: Place) -> list[Corner]:
        widths = self.widths(place)
        widest_first = sorted(widths, key=lambda n: cmp_to_key(compare)(widths[n]), reverse=True)
        positions = sorted(widest_first[:6])
        ends = ((self.terms[n].low, self.terms[n].high) for n in positions)
        return [dict(zip(positions, values, strict=True)) for values in product(*ends)]

    def bound(self, place: Place, corner: Corner) -> Bound:
        """A value that no other row reads goes at once to the end that gives more."""
        row, rises = dict(self.fixed[place]), {}
        for position, term in enumerate(self.terms):
            for offset, table in term.tables.items():
                if term.is_shared:
                    add(row, term.low, table[place])
                    rises[position, offset] = scaled(multiple(term.span, table[place]))
                    continue
                for at, x in table[place].items():
                    giving_more = term.high if compare(x) > 0 else term.low
                    add(row, corner.get(position, giving_more), {at: x})
        return scaled(row), rises

    def sign_of_row_sum(self, place: Place, way: int) -> int:
        """That of the least of any member, for the `way` -1; and of the greatest, for 1."""
        row = dict(self.fixed[place])
        for low, high, tables in self.terms:
            for table in tables.values():
                end = high if compare(row_sum(table[place])) == way else low
                add(row, end, table[place])
        return compare(row_sum(row))


class Checker(SavedScheme):
    """The conditions, with the numbers that the page gives them."""

    def check(self, document: dict[str, Any]) -> None:
        self.epsilon = rational(document["epsilon"])
        self.direction = ints(document["direction"], self.dim)
        self.radii = whole(document["z_radius"], 0, 8), whole(document["l_radius"], 0)
        require(0 <= 2 * self.dim * self.epsilon < 1, "1: epsilon is out of its range")
        require(compare(self.boundary) > 0, "1: the Dirichlet rows are not positive")
        for step, pair in zip(self.direction, self.faces, strict=True):
            require(
                step == 0 or "periodic" not in pair, "1: the direction is along a periodic axis"
            )
        entries = [
            (listed(key), ints(numbers, None)) for key, numbers in listed(document["classes"])
        ]
        classes = unique([(tuple(ints(spot, 3) for spot in key), used) for key, used in entries])
        far = 1 + max(self.radii[0] + self.layers, self.radii[1])
        self.check_size(far, len(classes))
        places = self.places_that_fit()
        least = {place: self.sign_of_row_sum(place, -1) for place in places}
        require(min(least.values()) >= 0, "3: a row sum is negative")
        has_a_sum = any(self.sign_of_row_sum(place, 1) for place in places)
        require(self.has_dirichlet or has_a_sum, "3: every matrix of the family is singular")
        corners = {place: [self.bound(place, c) for c in self.corners(place)] for place in places}
        self.dirichlet_row: Bound = scaled({self.origin: self.boundary}), {}
        self.of_a = {place: self.bound(place, corner={}) for place in places}
        self.of_r: dict[Place, Bound] = {p: (scaled(s), {}) for p, s in (self.rhs or {}).items()}

        pairs = [self.pair(fields(pair, "z l")) for pair in listed(document["pairs"])]
        used = {n for numbers in classes.values() for n in numbers}
        require(used == {*range(len(pairs))}, "4: the classes must use each pair, and no other")
        spots = [self.spots(axis, far) for axis in range(self.dim)]
        is_whole = len(classes) == prod(map(len, spots)) and {*classes} == {*product(*spots)}
        require(is_whole, "4: the classes are not those of the grids")
        for key, numbers in classes.items():
            place = self.place(key, self.origin)
            require(len(numbers) == len(corners[place]), "4: each extreme case needs one pair")
            for corner, n in zip(corners[place], numbers, strict=True):
                z_row, l_row = pairs[n]
                self.check_signs_and_links(key, z_row, l_row, is_positive=least[place] > 0)
                self.check_inequalities(key, z_row, l_row, corner)

    def pair(self, pair: dict[str, Any]) -> list[dict[Offset, Fraction]]:
        lists = (listed(pair[name]) for name in "zl")
        rows = [unique([(ints(at, self.dim), rational(x)) for at, x in row]) for row in lists]
        limit_denominator(x for row in rows for x in row.values())
        return rows

    def check_size(self, far: int, classes: int) -> None:
        """Refuse too much work, or plainly too few `classes`, before any class is listed."""
        corners = 2 ** min(6, max(len(self.widths(place)) for place in self.fixed))
        radius = max(self.radii[1], self.reach)
        with_ends = (max(far, radius + 1) + self.period - 1) ** 2 // self.period
        rows = prod(self.period if "periodic" in pair else with_ends for pair in self.faces)
        require(corners * rows * (2 * radius + 1) ** self.dim <= 20_000_000, "it is too much work")
        lasts = range(self.period * self.least_cells, 2 * far, self.period)
        with_two_ends = (pair for pair in self.faces if "periodic" not in pair)
        fewest = prod(sum(min(last, 2 * far - last) - 1 for last in lasts) for _ in with_two_ends)
        require(classes >= fewest, "4: the classes are not those of the grids")

    def places_that_fit(self) -> list[Place]:
        """Those that some unknown has. No stencil there may leave its grid."""
        room: list[dict[str, tuple[int, int]]] = []  # by axis and word: the least steps to each end
        for axis in range(self.dim):
            room.append({})
            for spot in self.spots(axis, far=1 + max(self.layers, self.reach)):
                word = self.word(axis, spot)
                before, after = room[axis].get(word, spot[1:])
                room[axis][word] = min(before, spot[1]), min(after, spot[2])
        places = list(product(*room))
        for axis, place in product(range(self.dim), places):
            before, after = room[axis][place[axis]]
            offsets = [at for table in self.tables for at in table[place]]
            offsets += [at for t in self.terms for at, table in t.tables.items() if table[place]]
            require(
                all(-before <= at[axis] <= after for at in offsets), "2: a stencil leaves a grid"
            )
        return places

    def neighbours(self, key: tuple[Spot, ...], at: Offset) -> list[Offset]:
        """Those in the grid, along the axes, of the node `at` this offset."""
        moves = product(range(self.dim), (1, -1))
        found = [(*at[:axis], at[axis] + step, *at[axis + 1 :]) for axis, step in moves]
        return [offset for offset in found if "outside" not in self.place(key, offset)]

    def check_signs_and_links(self, key: Any, z_row: Any, l_row: Any, *, is_positive: bool) -> None:
        for row, radius in zip((z_row, l_row), self.radii, strict=True):
            require(all(max(map(abs, at)) <= radius for at in row), "5: a row passes its radius")
            require(
                all("outside" not in self.place(key, at) for at in row), "5: a row leaves a grid"
            )
        require(all(value >= 0 for value in z_row.values()), "5: z is negative")
        require(
            all(x <= 0 for at, x in l_row.items() if any(at)), "5: l is positive off its centre"
        )
        links = {at for at, value in l_row.items() if value < 0}
        has_own_row = z_row.get(self.origin, 0) > 0
        if self.has_dirichlet:
            gains = (sum(i * j for i, j in zip(at, self.direction, strict=True)) for at in links)
            is_linked = any(gain > 0 for gain in gains)
        else:
            is_linked = has_own_row and links >= {*self.neighbours(key, self.origin)}
        require(is_linked or (has_own_row and is_positive), "6: l lacks a link")

    def check_inequalities(self, key: Any, z_row: Any, l_row: Any, corner: Bound) -> None:
        z_a: list[Summand] = []
        minus_z_r: list[Summand] = []
        for at, weight in z_row.items():
            place = self.place(key, at)
            row = self.dirichlet_row if "dirichlet" in place else self.of_a[place]
            z_a.append((weight, row if any(at) else corner, at))
            if self.rhs is not None:
                minus_z_r.append((-weight, row if "dirichlet" in place else self.of_r[place], at))
        minus_l_m: list[Summand] = []
        p, q = self.epsilon.as_integer_ratio()
        for at, weight in l_row.items():
            around = [] if "dirichlet" in self.place(key, at) else self.neighbours(key, at)
            of_m = q, [(at, q, 0), *((offset, -p, 0) for offset in around)]
            minus_l_m.append((-weight, (of_m, {}), self.origin))
        require(is_at_most_zero(z_a + minus_l_m), f"7: z A <= l M fails for {key}")
        require(is_at_most_zero(minus_z_r), f"8: z R >= 0 fails for {key}")


def is_at_most_zero(summands: list[Summand]) -> bool:
    """Whether their sum is, in each column, for any values."""
    parts: list[tuple[Value | None, Fraction, Scaled, Offset]] = []
    for weight, (row, rises), shift in summands:
        parts.append((None, weight, row, shift))
        parts += [((n, moved(at, shift)), weight, rise, shift) for (n, at), rise in rises.items()]
    common = lcm(*(weight.denominator * scale for _, weight, (scale, _), _ in parts))
    sums: dict[Value | None, dict[Offset, tuple[int, int]]] = {}  # by value, and times that
    for value, weight, (scale, entries), shift in parts:
        factor = weight.numerator * common // (weight.denominator * scale)
        gathered = sums.setdefault(value, {})
        for offset, a, b in entries:
            column = moved(offset, shift)
            x, y = gathered.get(column, (0, 0))
            gathered[column] = x + factor * a, y + factor * b
    greatest = sums.pop(None, {})
    for gathered in sums.values():
        for column, (a, b) in gathered.items():
            if compare((a, b)) > 0:
                x, y = greatest.get(column, (0, 0))
                greatest[column] = x + a, y + b
    return all(compare(x) <= 0 for x in greatest.values())


def checked(path: str) -> SavedScheme:
    """The scheme that the file shows to be monotone; or else some exception."""
    with open(path, "rb") as raw:
        file = gzip.GzipFile(fileobj=raw) if raw.peek(2)[:2] == b"\x1f\x8b" else raw
        data = file.read(2**25 + 1)
    require(len(data) <= 2**25, "the file is too large")
    require(data.count(b"[") <= 2**23 and data.count(b"{") <= 2**20, "the file has too many parts")
    document = json.loads(data.decode("utf-8-sig"), object_pairs_hook=unique)
    require(document["format"] == "monotone-spec proof", "this is no saved proof")
    require(whole(document["version"]) in (1, 2), "only format versions 1 and 2 are known here")
    checker = Checker(fields(document, KEYS if document["version"] == 1 else f"{KEYS} rhs"))
    checker.check(document)
    return checker


def report(s: SavedScheme) -> None:
    titles = ["The stencils, by position and offset:"]
    for count, term in enumerate(s.terms, start=1):
        ends = f"from {show(term.low)} to {show(term.high)}"
        if term.is_shared:
            value = f"Plus the value of term {count}, {ends} at each node,"
            titles += [f"{value} at the offset {at}, times:" for at in term.tables]
        else:
            titles.append(f"Plus, at each node, {ends} times:")
    titles += [] if s.rhs is None else ["The right-hand side R, which has the same Dirichlet rows:"]
    for title, table in zip(titles, s.tables, strict=True):
        print(title)
        for place, row in table.items():
            print(f"  at ({', '.join(place)}):", *(f"{at}: {show(x)};" for at, x in row.items()))
    print(f"The period is {s.period}. The faces are {', '.join(map('/'.join, s.faces))}, by axis.")
    condition = f"with {show(s.boundary)} on the diagonal of each Dirichlet row"
    print(f"Shown: on every grid with {s.least_cells} or more cells along each axis, this matrix")
    print(
        f"has an inverse >= 0, {condition if s.has_dirichlet else 'if some row sum is positive'}."
    )
    if s.rhs is not None:
        print("That inverse times R is then >= 0 too.")
    print("Not checked here: any order of accuracy that the file claims.")


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit("usage: python check_proof.py FILE")
    gc.disable()  # which would go through the file's lists again and again
    try:
        scheme = checked(sys.argv[1])
    except Exception as error:  # whatever is wrong with the file, nothing is shown
        sys.exit(f"Nothing is shown: {type(error).__name__}: {error}")
    report(scheme)
