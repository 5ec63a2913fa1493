"""Whole matrices of a family's members, built with none of the checker's code for grids."""

from fractions import Fraction
from functools import cache
from itertools import product

from spec.proof.exact.field import FIELD, Matrix, surd
from spec.stencils import near

D, F, P = "dirichlet", "free", "periodic"
FACES = [(D, D), (D, F), (F, D), (F, F), (P, P)]  # of one axis


def nodes(family, faces, cells):
    """A periodic axis has no copy of its node 0."""
    lasts = [family.period * n for n in cells]
    counts = [last if P in pair else last + 1 for last, pair in zip(lasts, faces, strict=True)]
    return list(product(*map(range, counts)))


def is_given(family, faces, cells, node):
    """Whether the `node` is on a Dirichlet face."""
    axes = zip(node, cells, faces, strict=True)
    return any(
        (i, start) == (0, D) or (i, end) == (family.period * n, D) for i, n, (start, end) in axes
    )


def matrix(family, faces, cells, coefficient):
    """`coefficient` takes a term's number and a node. It gives the value there."""
    number = {node: i for i, node in enumerate(nodes(family, faces, cells))}
    known = {place[0] for place in family.fixed.table}
    lasts = [family.period * n for n in cells]

    def place(i, last, pair):
        layer = near(min(i, last - i), far_end=last - i <= i)
        return layer if P not in pair and layer in known else i % family.period

    def moved(node, offset):
        axes = zip(node, offset, lasts, faces, strict=True)
        return tuple((i + step) % last if P in f else i + step for i, step, last, f in axes)

    entries = {}
    for node, row in number.items():
        if is_given(family, faces, cells, node):
            entries[row, row] = 1
            continue
        here = tuple(map(place, node, lasts, faces))
        parts = [(FIELD.one, family.fixed.table[here])]
        for n, term in enumerate(family.terms):
            for offset, operator in term.operators.items():
                if stencil := operator.table[here]:
                    parts.append((surd(coefficient(n, moved(node, offset))), stencil))
        for factor, stencil in parts:
            for offset, value in stencil.items():
                at = row, number[moved(node, offset)]
                entries[at] = entries.get(at, FIELD.zero) + factor * value
    return Matrix.sparse(entries, len(number), len(number))


def drawn(family, random):
    """Coefficients that are mostly at an end of their range."""

    @cache
    def coefficient(term, _node):
        between = family.terms[term].coefficient
        share = random.choice([0, 0, 1, 1, Fraction(1, 3)])
        return between.low + surd(share) * (between.high - between.low)

    return coefficient


def at_the_ends(family, ends):
    """For each term, `ends` has whether its usual end is the high one, and the other nodes."""

    def coefficient(term, node):
        (is_usually_high, others), between = ends[term], family.terms[term].coefficient
        return between.high if is_usually_high != (node in others) else between.low

    return coefficient


def has_no_row_sum(whole):
    return not (whole @ Matrix.of([[1]] * whole.shape[0])).signs().any()
