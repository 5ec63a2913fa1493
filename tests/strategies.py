"""Meshes for hypothesis."""

from itertools import accumulate

from hypothesis import strategies as st

import spec


@st.composite
def breaks(draw, max_cells):
    """One axis, anywhere and at any scale, with equal cells or with widths up to 1:20."""
    cells = draw(st.integers(1, max_cells))
    equal, graded = (
        st.just([1] * cells),
        st.lists(st.integers(1, 20), min_size=cells, max_size=cells),
    )
    scale, start = draw(st.sampled_from([1, 0.1, 1e-3, 37.0])), draw(st.integers(-9, 9))
    return [scale * x for x in accumulate(draw(equal | graded), initial=start)]


@st.composite
def spaces(draw, dims=(1, 2, 3), degrees=(1, 2, 3, 4, 5)):
    """A mesh and a degree, with at most about a thousand nodes."""
    dim = draw(st.sampled_from(dims))
    degree = draw(st.sampled_from([k for k in degrees if dim < 3 or k <= 3]))
    return spec.Mesh([draw(breaks({1: 8, 2: 5, 3: 3}[dim])) for _ in range(dim)]), degree
