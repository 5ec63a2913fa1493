"""Tables of stencils for hypothesis, and the whole grids to try them on."""

from itertools import product

from hypothesis import strategies as st

from spec.proof.exact.places import TableAxis
from spec.proof.exact.stencils import Operator


def axes(period):
    return st.builds(TableAxis, st.just(period), st.integers(0, 2), st.booleans())


@st.composite
def tables(draw, period, dim, centre, link):
    """The same stencil at every place, but for a few entries, which may be zero or far off."""
    places = list(product(draw(axes(period)).places, repeat=dim))
    steps = [tuple(way * (d == axis) for d in range(dim)) for axis in range(dim) for way in (1, -1)]
    table = {place: dict.fromkeys(steps, link) | {(0,) * dim: centre} for place in places}
    offsets = st.sampled_from([*steps, (0,) * dim]) | st.tuples(*[st.integers(-2, 2)] * dim)
    changes = st.tuples(st.sampled_from(places), offsets, st.sampled_from([0, 0, -1, -2, 1, 9]))
    for place, offset, value in draw(st.lists(changes, max_size=3)):
        table[place][offset] = value
    return table


@st.composite
def operators(draw):
    """Near the five-point scheme, or its like in 1D, with or without a reaction."""
    period, dim = draw(st.integers(1, 3)), draw(st.integers(1, 2))
    table = draw(tables(period, dim, centre=2 * dim + draw(st.integers(0, 3)), link=-1))
    return Operator("A", period, table, boundary=draw(st.sampled_from([1, 1, 1, 2, 0, -1])))


def grids(a, least_cells):
    """The last nodes of a few small grids, from the least on."""
    lengths = [a.period * (least_cells + more) for more in (0, 1, 2, 5)]
    if a.dim == 1:
        return [(length,) for length in lengths]
    return [(lengths[0], lengths[0]), (lengths[0], lengths[2]), (lengths[1], lengths[0])]
