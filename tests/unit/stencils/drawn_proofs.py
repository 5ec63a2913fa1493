"""True proofs of any shape, written from the docs with no search and no checker's code.

The family is a diffusion with any number of terms. Z mixes in a little of each neighbour, and L is
Z A itself. So each inequality is tight, and the least change in one place makes the proof false.
"""

from collections import defaultdict
from fractions import Fraction
from itertools import product
from math import ceil, isqrt
from typing import NamedTuple

ROOT5 = Fraction(isqrt(5 * 10**80), 10**40)  # far closer than a rounded row of L can show
DIGITS = 10**12  # of the entries of L
MIXED = Fraction(1, 64)  # of each neighbour, in Z


class Root(NamedTuple):
    """a + b√5."""

    a: Fraction
    b: Fraction = Fraction(0)

    @property
    def value(self):
        return self.a + self.b * ROOT5

    def times(self, factor):
        return Root(self.a * factor, self.b * factor)


class Term(NamedTuple):
    low: Root
    high: Root
    table: dict


class SharedTerm(NamedTuple):
    low: Root
    high: Root
    tables: dict  # by the offset of the value


def step(dim, axis, length):
    return tuple(length * (d == axis) for d in range(dim))


def added(offset, other):
    return tuple(map(sum, zip(offset, other, strict=True)))


class Proof:
    """A family, which a test may change; and then the rows for it, which it may change too."""

    def __init__(self, draw, faces, period, terms, least_cells, l_radius):
        self.far = 1 + l_radius  # which is at least the radius of Z plus the one layer
        self.faces, self.period, self.least_cells = faces, period, least_cells
        self.dim = len(faces)
        self.centre = (0,) * self.dim
        self.steps = [step(self.dim, d, way) for d in range(self.dim) for way in (-1, 1)]
        self.words = [*map(str, range(period)), "start+0", "end-0", "start+1", "end-1"]
        self.classes = list(product(*map(self._spots, range(self.dim))))
        self.fixed = self.table(self._diffusion)
        self.terms = [self._term(draw) for _ in range(terms)]
        self.shared = []  # terms, which need version 2
        self.rhs = None  # a table, which does too
        self.rows = {}  # by class: a pair of z and l for each corner
        self.others = {"epsilon": "0", "z_radius": 1, "l_radius": l_radius}
        self.others["direction"] = self._direction()

    def _spots(self, axis):
        far = self.far
        if "periodic" in self.faces[axis]:
            return [(i, far, far) for i in range(self.period)]
        lasts = (self.period * (self.least_cells + more) for more in range(3 * far))
        found = {
            (i % self.period, min(i, far), min(n - i, far)) for n in lasts for i in range(n + 1)
        }
        return sorted(spot for spot in found if self._word(axis, spot, 0) != "dirichlet")

    def _word(self, axis, spot, offset):
        index, before, after = spot[0] + offset, spot[1] + offset, spot[2] - offset
        if "dirichlet" in (before or self.faces[axis][0], after or self.faces[axis][1]):
            return "dirichlet"
        if min(before, after) > 1:
            return str(index % self.period)
        return f"end-{after}" if after <= before else f"start+{before}"

    def place(self, key, offset=None):
        return tuple(map(self._word, range(self.dim), key, offset or self.centre))

    def table(self, stencil_at):
        """Only the places that some unknown has get a stencil that is not empty."""
        used = dict.fromkeys(map(self.place, self.classes))
        empty = {place: {} for place in product(self.words, repeat=self.dim)}
        return empty | {place: stencil_at(place) for place in used}

    def links(self, place):
        """The steps that stay in the grid."""
        outside = {"start+0": -1, "end-0": 1}
        return [s for s in self.steps if all(outside.get(w) != i for w, i in zip(place, s))]  # noqa: B905

    def _diffusion(self, place):
        """With the row sum 1."""
        links = self.links(place)
        return {self.centre: Root(Fraction(len(links) + 1))} | dict.fromkeys(links, Root(-1))

    def _term(self, draw):
        """It moves weight between the node and one neighbour, so its row sums are 0."""
        link = draw.choice(self.steps)
        size = draw.choice([Root(1), Root(-1), Root(0, Fraction(1, 2)), Root(1, -1)])
        moved = {self.centre: size, link: size.times(-1)}
        high = draw.choice([Root(Fraction(1, 9)), Root(0, Fraction(1, 20))])
        table = self.table(lambda place: dict(moved) if link in self.links(place) else {})
        return Term(high.times(draw.choice([0, -1])), high, table)

    def add_a_flux(self, axis, size):
        """A shared term: along each link of this `axis`, the sum of the values at its two nodes."""
        both = [link for link in self.steps if link[axis]]

        def flux(links):
            def stencil(place):
                kept = [link for link in links if link in self.links(place)]
                row = dict.fromkeys(kept, size.times(-1))
                return row | {self.centre: size.times(len(kept))} if kept else {}

            return self.table(stencil)

        tables = {link: flux([link]) for link in both} | {self.centre: flux(both)}
        self.shared.append(
            SharedTerm(Root(-1, 1).times(Fraction(1, 50)), Root(0, Fraction(1, 20)), tables)
        )

    def _direction(self):
        """Towards the last Dirichlet face."""
        faces = [face for pair in self.faces for face in pair]
        ways = [s for s, face in zip(self.steps, faces, strict=True) if face == "dirichlet"]
        return ways[-1] if ways else self.centre

    def corners(self, place):
        """Without the shared terms."""
        widths = {
            n: (high.value - low.value) * sum(abs(x.value) for x in table[place].values())
            for n, (low, high, table) in enumerate(self.terms)
            if low != high and len({x.value > 0 for x in table[place].values()}) == 2
        }
        split = sorted(sorted(widths, key=widths.get, reverse=True)[:6])
        corners = []
        for ends in product(*(self.terms[n][:2] for n in split)):
            corner = defaultdict(Fraction, {at: x.value for at, x in self.fixed[place].items()})
            for n, (low, high, table) in enumerate(self.terms):
                values = [ends[split.index(n)]] if n in split else [low, high]
                for at, x in table[place].items():
                    corner[at] += max(end.value * x.value for end in values)
            corners.append(corner)
        return corners

    def _add_the_shared_terms(self, total, key, z_row):
        for low, high, tables in self.shared:
            gathered = defaultdict(Fraction)  # by the offsets of the value and of the column
            for (row, weight), (offset, table) in product(z_row.items(), tables.items()):
                for at, x in table.get(self.place(key, row), {}).items():
                    gathered[added(row, offset), added(row, at)] += weight * x.value
            for (_, column), x in gathered.items():
                total[column] += max(low.value * x, high.value * x)

    def write_rows(self):
        corners = {place: self.corners(place) for place in map(self.place, self.classes)}
        highest = {
            place: {at: max(row.get(at, 0) for row in rows) for at in set().union(*rows)}
            for place, rows in corners.items()
        }
        for key in self.classes:
            z_row = {self.centre: 1} | dict.fromkeys(self.links(self.place(key)), MIXED)
            mixed = defaultdict(Fraction)
            for link in self.links(self.place(key)):
                for at, x in highest.get(self.place(key, link), {self.centre: 1}).items():
                    mixed[added(link, at)] += MIXED * x
            self._add_the_shared_terms(mixed, key, z_row)
            self.rows[key] = [
                (dict(z_row), self._just_above(key, corner, mixed))
                for corner in corners[self.place(key)]
            ]

    def _just_above(self, key, corner, mixed):
        sums = {at: corner.get(at, 0) + mixed.get(at, 0) for at in sorted({*corner, *mixed})}
        return {
            at: Fraction(ceil(x * DIGITS + Fraction(1, 2)), DIGITS)
            for at, x in sums.items()
            if x and all(-min(s[1], 2) <= i <= min(s[2], 2) for s, i in zip(key, at, strict=True))
        }

    def document(self, order):
        """With the `order` -1, each map is written backwards."""

        def listed(entries, written):
            return [[key, written(value)] for key, value in entries.items()][::order]

        def number(x):
            return [str(x.a), str(x.b)]

        def operator(table):
            return {"name": "A", "table": listed(table, lambda row: listed(row, number))}

        def term(low, high, tables):
            ends = {"low": number(low), "high": number(high)}
            if version == 1:
                return ends | operator(tables[self.centre])
            return ends | {"operators": listed(tables, operator)}

        version = 2 if self.shared or self.rhs or len(self.terms) > 6 else 1
        terms = [(low, high, {self.centre: table}) for low, high, table in self.terms]
        terms = [*self.shared, *terms] if order < 0 else [*terms, *self.shared]
        pairs, classes = [], []
        for key, rows in self.rows.items():
            classes.append([key, list(range(len(pairs), len(pairs) + len(rows)))])
            pairs += [{"z": listed(z_row, str), "l": listed(l_row, str)} for z_row, l_row in rows]
        return {
            "format": "monotone-spec proof",
            "version": version,
            "period": self.period,
            "faces": self.faces,
            "least_cells": self.least_cells,
            "boundary": ["1", "0"],
            "fixed": operator(self.fixed),
            "terms": [term(*parts) for parts in terms],
            **({"rhs": self.rhs and operator(self.rhs)} if version == 2 else {}),
            "pairs": pairs,
            "classes": classes[::order],
            "accuracy": None,
            **self.others,
        }
