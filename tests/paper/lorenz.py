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
