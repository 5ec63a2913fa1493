"""Both checkers refuse a proof that is false in one spot: along any axis, and at either end.

Each kind of fault starts from a true proof of a drawn shape. It yields just before it makes that
proof false, so that both checkers are seen to take the proof until then.
"""

import random
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from spec import stencils
from spec.referee import check_proof

from ..referee.test_second_checker import verdicts
from .documents import written
from .drawn_proofs import MIXED, Proof, Root, SharedTerm, Term, step

TINY = Fraction(1, 10**9)
PERIODIC = ["periodic"] * 2
KINDS = {}  # of fault: the function, the second checker's words for it, and the faces that it needs


def kind(condition, faces=("dirichlet", "free", "periodic")):
    def register(function):
        KINDS[function.__name__] = function, condition, faces
        return function

    return register


class Spot:
    """Where a fault goes: one `axis`, the `way` along it, and a drawn class, term and corner."""

    def __init__(self, proof, draw, axis, way):
        self.proof, self.draw, self.axis, self.way = proof, draw, axis, way
        self.step = step(proof.dim, axis, way)
        self.key = self.one_of([key for key in proof.classes if self.room(key) > 0])

    def room(self, key):
        """The steps from this class to the end."""
        return key[self.axis][1 if self.way < 0 else 2]

    def one_of(self, values):
        """The first and the last are what a loop is likeliest to miss."""
        return self.draw.choice([values[0], values[-1], self.draw.choice(values)])

    def go_to_the_end(self, most_room=2):
        """Take a class that is so close to it, and return the first step that leaves the grid."""
        room = self.one_of(sorted({*map(self.room, self.proof.classes)} & {*range(most_room + 1)}))
        self.key = self.one_of([key for key in self.proof.classes if self.room(key) == room])
        return step(self.proof.dim, self.axis, self.way * (room + 1))

    @property
    def place(self):
        return self.proof.place(self.key)

    def pair(self):
        self.proof.write_rows()
        return self.one_of(self.proof.rows[self.key])

    def pair_of_the_identity(self):
        """The spot's, once A, Z and L have all become the identity."""
        proof = self.proof
        proof.fixed = proof.table(lambda _: {proof.centre: Root(1)})
        proof.terms.clear()
        proof.rows = {key: [({proof.centre: 1}, {proof.centre: 1})] for key in proof.classes}
        return proof.rows[self.key][0]

    def cancel_the_row_sum(self):
        row = self.proof.fixed[self.place]
        row[self.proof.centre] = Root(row[self.proof.centre].a - 1)

    def new_term(self, low, high, stencil):
        """With this `stencil` at the spot's place alone, anywhere among the terms."""
        table = self.proof.table(lambda place: stencil if place == self.place else {})
        number = self.one_of(range(len(self.proof.terms) + 1))
        self.proof.terms.insert(number, Term(Root(low), Root(high), table))


@kind("7: z A <= l M fails")
def too_low_at_a_neighbour(proof, spot):
    _, l_row = spot.pair()
    yield
    l_row[spot.step] -= TINY


@kind("7: z A <= l M fails")
def too_low_at_the_centre(proof, spot):
    _, l_row = spot.pair()
    yield
    l_row[proof.centre] -= TINY


@kind("7: z A <= l M fails")
def too_low_for_a_field(proof, spot):
    proof.add_a_flux(spot.axis, spot.draw.choice([Root(1), Root(-1, 1)]))
    _, l_row = spot.pair()
    yield
    l_row[spot.draw.choice([proof.centre, spot.step])] -= TINY


@kind("7: z A <= l M fails")
def a_field_is_wider(proof, spot):
    proof.add_a_flux(spot.axis, Root(1))
    proof.write_rows()
    yield
    [(low, high, tables)] = proof.shared
    wider = (low.times(1 - 100 * TINY), high) if spot.way < 0 else (low, high._replace(a=TINY))
    proof.shared[0] = SharedTerm(*wider, tables)


@kind("7: z A <= l M fails")
def a_field_is_two(proof, spot):
    """Each row then has a value of its own, and nothing cancels."""
    proof.add_a_flux(spot.axis, Root(1))
    proof.write_rows()
    yield
    [(low, high, tables)] = proof.shared
    proof.shared = [SharedTerm(low, high, {at: table}) for at, table in tables.items() if any(at)]
    nothing = proof.table(lambda _: {})
    proof.shared.append(
        SharedTerm(low, high, {proof.centre: tables[proof.centre], spot.step: nothing})
    )


@kind("7: z A <= l M fails", faces=("periodic",))
def a_seventh_term_is_wider(proof, spot):
    """The narrowest has no corners. Neither of its entries is the smallest."""
    proof.terms.clear()
    for own, other in spot.draw.sample([(3, 3), (1, 6), (6, 1), *[(4, 4)] * 4], 7):
        spot.new_term(0, Fraction(1, 99), {proof.centre: Root(own), spot.step: Root(-other)})
    proof.write_rows()
    yield
    narrowest = [term.table[spot.place][spot.step] for term in proof.terms].index(Root(-3))
    proof.terms[narrowest] = proof.terms[narrowest]._replace(low=Root(-TINY))


@kind("8: z R >= 0 fails")
def r_is_negative_at_a_neighbour(proof, spot):
    spot.pair_of_the_identity()
    proof.rhs = proof.table(lambda _: {proof.centre: Root(1)})
    yield
    proof.rhs[spot.place][spot.step] = Root(-TINY)


@kind("8: z R >= 0 fails")
def r_is_too_low_at_the_centre(proof, spot):
    """The rows of the neighbours make up for a negative entry there, but for those on a face."""
    proof.write_rows()
    proof.rhs = proof.table(lambda place: dict.fromkeys(proof.links(place), Root(1)))
    fewest = min(
        sum("dirichlet" not in proof.place(key, link) for link in proof.links(spot.place))
        for key in proof.classes
        if proof.place(key) == spot.place
    )
    if fewest:
        proof.rhs[spot.place][proof.centre] = Root(-fewest * MIXED)
    yield
    proof.rhs[spot.place][proof.centre] = Root(-fewest * MIXED - TINY)


@kind("5: l is positive")
def a_positive_link(proof, spot):
    _, l_row = spot.pair()
    del l_row[spot.step]
    yield
    l_row[spot.step] = TINY


@kind("5: z is negative")
def a_negative_weight(proof, spot):
    """With no links in A, the inequality does not mind."""
    z_row, _ = spot.pair_of_the_identity()
    yield
    z_row[spot.step] = -TINY


@kind("7: z A <= l M fails")
def a_link_that_a_lacks(proof, spot):
    _, l_row = spot.pair_of_the_identity()
    yield
    l_row[spot.step] = -TINY


@kind("6: l lacks a link", faces=("free", "periodic"))
def no_weight_on_its_own_row(proof, spot):
    z_row, _ = spot.pair()
    yield
    del z_row[proof.centre]


@kind("6: l lacks a link", faces=("free", "periodic"))
def no_link_to_one_neighbour(proof, spot):
    """Every other place keeps its positive row sum."""
    spot.cancel_the_row_sum()
    if len({*map(proof.place, proof.classes)}) == 1:
        spot.new_term(0, 1, {proof.centre: Root(1)})
    _, l_row = spot.pair()
    yield
    l_row[spot.step] = 0


@kind("6: l lacks a link", faces=("dirichlet",))
def no_link_in_the_direction(proof, spot):
    spot.cancel_the_row_sum()
    proof.others["direction"] = spot.step
    _, l_row = spot.pair()
    l_row |= {at: 0 for at in l_row if at not in (proof.centre, spot.step)}
    yield
    l_row[spot.step] = 0


@kind("6: l lacks a link")
def no_rows_at_all(proof, spot):
    z_row, l_row = spot.pair()
    yield
    z_row.clear()
    l_row.clear()


@kind("3: a row sum is negative")
def a_negative_row_sum(proof, spot):
    end = spot.draw.choice([-1, 1])
    spot.new_term(min(end, 0), max(end, 0), stencil := {spot.step: Root(-end)})
    proof.write_rows()
    yield
    stencil[spot.step] = Root(-end * (1 + TINY))


@kind("2: a stencil leaves", faces=("dirichlet", "free"))
def the_fixed_stencil_leaves(proof, spot):
    outside = spot.go_to_the_end()
    proof.write_rows()
    yield
    proof.fixed[spot.place][outside] = Root(-TINY)


@kind("3: a row sum is negative")
def two_values_of_a_field_differ(proof, spot):
    def only_here(value):
        return proof.table(lambda place: {proof.centre: value} if place == spot.place else {})

    tables = {proof.centre: only_here(Root(1)), spot.step: only_here(Root(-1))}
    proof.shared.append(SharedTerm(Root(1), Root(2), tables))
    proof.write_rows()
    yield
    proof.shared[0] = SharedTerm(Root(1), Root(2 + TINY), tables)


@kind("2: a stencil leaves", faces=("dirichlet", "free"))
def a_value_is_outside(proof, spot):
    outside = spot.go_to_the_end()
    table = proof.table(lambda _: {})
    proof.shared.append(SharedTerm(Root(0), Root(0), {outside: table}))
    proof.write_rows()
    yield
    table[spot.place][proof.centre] = Root(1)


@kind("2: a stencil leaves", faces=("dirichlet", "free"))
def r_leaves(proof, spot):
    outside = spot.go_to_the_end()
    proof.rhs = proof.table(lambda _: {})
    proof.write_rows()
    yield
    proof.rhs[spot.place][outside] = Root(1)


@kind("2: a stencil leaves", faces=("dirichlet", "free"))
def a_term_leaves(proof, spot):
    outside = spot.go_to_the_end()
    spot.new_term(0, 1, stencil := {})
    proof.write_rows()
    yield
    stencil[outside] = Root(-TINY)


@kind("5: a row leaves a grid", faces=("free",))
def a_row_leaves(proof, spot):
    outside = spot.go_to_the_end(most_room=0)
    row = spot.draw.choice(spot.pair())
    yield
    row[outside] = 0


@kind("5: a row passes its radius", faces=("periodic",))
def a_row_passes_its_radius(proof, spot):
    radius, row = spot.draw.choice(list(zip((1, proof.far - 1), spot.pair(), strict=True)))
    yield
    row[step(proof.dim, spot.axis, spot.way * (radius + 1))] = 0


@kind("4: the classes are not")
def a_class_is_missing(proof, spot):
    proof.write_rows()
    yield
    del proof.rows[spot.key]


@kind("4: each extreme case")
def a_corner_is_missing(proof, spot):
    proof.write_rows()
    yield
    proof.rows[spot.key].pop()


@kind("1: epsilon")
def epsilon_is_at_its_limit(proof, spot):
    proof.write_rows()
    yield
    proof.others["epsilon"] = str(Fraction(1, 2 * proof.dim) if spot.way > 0 else -TINY)


@kind("a range is empty")
def a_range_is_empty(proof, spot):
    spot.new_term(0, 0, {})
    proof.write_rows()
    yield
    number = spot.one_of(range(len(proof.terms)))
    proof.terms[number] = proof.terms[number]._replace(low=Root(0, 1))


@kind("a table has the wrong positions")
def a_place_is_misnamed(proof, spot):
    spot.new_term(0, 0, {})
    proof.write_rows()
    yield
    table = spot.one_of([proof.fixed, *(term.table for term in proof.terms)])
    *_, last = table
    table[(*last[: spot.axis], "99", *last[spot.axis + 1 :])] = table.pop(last)


@kind("1: the direction", faces=("periodic",))
def the_direction_goes_round(proof, spot):
    proof.write_rows()
    yield
    direction = list(proof.others["direction"])
    direction[spot.axis] = spot.way
    proof.others["direction"] = direction


@kind("unknown faces", faces=("periodic",))
def periodic_at_one_end(proof, spot):
    proof.write_rows()
    yield
    proof.faces[spot.axis] = ["periodic", spot.draw.choice(["dirichlet", "free"])][:: spot.way]


def try_a_fault(name, draw, dim, axis, way, folder, *, is_small):
    """Small proofs are periodic across the `axis`, and have few terms."""
    fault, condition, allowed = KINDS[name]

    def faces_along(d):
        face = "periodic" if is_small and d != axis else draw.choice(allowed)
        if face == "periodic":
            return PERIODIC
        return [draw.choice([other for other in allowed if other != "periodic"]), face][::way]

    faces = list(map(faces_along, range(dim)))
    most = {1: 6, 2: 2, 3: 1}[dim] if is_small else {1: 9, 2: 4, 3: 2}[dim]
    terms = draw.randint(0, 4 - dim if is_small else 5 - dim)
    least_cells = draw.choice([1, 2, 9]) if dim == 1 else 9
    l_radius = draw.choice([2, 6]) if dim == 1 else 2
    proof = Proof(draw, faces, draw.randint(1, most), terms, least_cells, l_radius)
    stages = fault(proof, Spot(proof, draw, axis, way))
    next(stages)
    assert verdicts(written(proof.document(way), folder)) == (True, True)
    next(stages, None)
    path = written(proof.document(way), folder)
    with pytest.raises(stencils.ProofError):
        stencils.recheck(path)
    with pytest.raises(ValueError, match=condition):
        check_proof.checked(path)


@pytest.mark.parametrize("way", [-1, 1])
@pytest.mark.parametrize(("dim", "axis"), [(1, 0), (2, 1), (3, 0), (3, 1), (3, 2)])
@pytest.mark.parametrize("name", KINDS)
def test_each_fault_along_each_axis_and_way(name, dim, axis, way, tmp_path):
    draw = random.Random(f"{name} {dim} {axis} {way}")
    try_a_fault(name, draw, dim, axis, way, tmp_path, is_small=True)


@pytest.mark.deep
@given(st.sampled_from(list(KINDS)), st.sampled_from([1, 1, 1, 2, 2, 3]), st.integers(0))
def test_drawn_faults_in_larger_proofs(tmp_path_factory, name, dim, seed):
    draw = random.Random(seed)
    axis, way = draw.randrange(dim), draw.choice([-1, 1])
    folder = tmp_path_factory.mktemp("proof")
    try_a_fault(name, draw, dim, axis, way, folder, is_small=dim == 3 and seed % 4 > 0)
