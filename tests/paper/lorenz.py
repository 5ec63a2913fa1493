"""The schemes that are products of two M-matrices, and the splittings that show it.

The paper cites these results. The splittings are ours.
"""

from fractions import Fraction
from itertools import product

from spec.proof.exact import stencils
from spec.proof.exact.field import sign, surd
from spec.schemes import differences


def bramble_hubbard(dim, form):
    table = {
        place: stencils.exact(differences.bramble_hubbard_stencil([*map(bool, place)], form))
        for place in product((0, stencils.NEAR), repeat=dim)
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
    m, z, scaled = {}, {}, {}
    for place, row in a.table.items():
        links = {offset: kept[value] for offset, value in row.items() if value in kept}
        m[place] = links | {(0, 0, 0): surd(diagonals[sum(place)])}
        z[place] = stencils.exact({offset: row[offset] - links[offset] for offset in links})
        scaled[place] = {
            offset: value * surd(8 >> sum(i % 2 for i in stencils.moved(place, offset)))
            for offset, value in m[place].items()
        }
    return (
        stencils.Operator("M", 2, m),
        stencils.Operator("Z", 2, z, surd(0)),
        stencils.Operator("M D", 2, scaled),
    )
