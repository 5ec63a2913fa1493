"""The schemes that are products of two M-matrices, and the splittings that show it.

The paper cites these results, except that for 1D Q³. The splittings are ours.
"""

from fractions import Fraction
from itertools import product

from spec.fem import differences
from spec.proof import ProofError
from spec.proof.exact import places, stencils
from spec.proof.exact.field import show, sign, surd
from spec.proof.exact.places import near


def bramble_hubbard(dim, form):
    table = {
        place: stencils.exact(differences.bramble_hubbard_stencil([*map(bool, place)], form))
        for place in product((0, near(1)), repeat=dim)
    }
    return stencils.Operator("A", 1, table)


def split(a, part_of):
    """A_d + A^z and A^s, where A^s takes `part_of(entry)` from each negative entry."""

    def a_s(offset, value):
        return surd(part_of(value) if any(offset) and sign(value) < 0 else 0)

    def rest(offset, value):
        return 0 if any(offset) and sign(value) > 0 else value - a_s(offset, value)

    return a.map("A_d + A^z", rest, boundary=1), a.map("A^s", a_s, boundary=0)


def split_bramble_hubbard(a):
    return split(a, lambda value: Fraction(-2, 3))


def split_q2(a):
    return split(a, {surd(-2): Fraction(-3, 10), surd(-1): Fraction(-9, 10)}.__getitem__)


def split_q2_in_3d(a):
    """M, Z, and M with its columns scaled. A place has a 1 for each axis along which it is central.

    Unlike Lorenz's splitting, M has a smaller diagonal than A.
    """
    diagonals = [Fraction(21, 2), Fraction(79, 10), Fraction(69, 10), 6]
    kept = {surd(-2): surd(-2), surd(-1): surd(Fraction(-1, 1000))}
    m, z = {}, {}
    for place, row in a.table.items():
        links = {offset: kept[value] for offset, value in row.items() if value in kept}
        m[place] = links | {(0, 0, 0): surd(diagonals[sum(place)])}
        z[place] = stencils.exact({offset: row[offset] - links[offset] for offset in links})
    first = stencils.Operator("M", 2, m)
    scaled = with_scaled_columns(first, lambda place: 8 >> sum(place))
    return first, stencils.Operator("Z", 2, z, surd(0)), scaled


def with_scaled_columns(a, scale_at):
    """A D, as in Theorem 2, where D has `scale_at(place)` > 0 on its diagonal.

    That place is the node's index modulo the period, next to the boundary too. The boundary rows
    stay as they are: a row's positive scale changes no sign.
    """
    scales = {place: surd(scale_at(place)) for place in product(range(a.period), repeat=a.dim)}
    for place, scale in scales.items():
        if sign(scale) <= 0:
            raise ProofError(
                f"the scale at position {place} is {show(scale)}, which is not positive"
            )

    def scale(place, offset):
        column = stencils.moved(tuple(map(places.index_of, place)), offset)
        return scales[tuple(i % a.period for i in column)]

    table = {
        place: {offset: value * scale(place, offset) for offset, value in row.items()}
        for place, row in places.with_two_ends(a.period, a.table).items()
    }
    return stencils.Operator(f"{a.name} D", a.period, table, a.boundary)


def split_p2(a):
    """A^z has the entries -4, in the rows of vertices. A^s has the -1 of the edge centres."""
    return split(a, {surd(-4): 0, surd(-1): -1}.__getitem__)


def split_q3_in_1d(a):
    """A^z has -6 from a knot to each neighbour, and -5/4 between a cell's two inner nodes."""
    in_a_z = {a.table[0,][1,]: -6, a.table[1,][1,]: Fraction(-5, 4)}  # by the entry of A
    return split(a, lambda value: value - surd(in_a_z.get(value, 0)))
