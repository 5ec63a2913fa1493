"""The step from windows to meshes, tried on real meshes against the float assembler."""

from fractions import Fraction
from itertools import product

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import sparse

import spec
from spec.fem import p2
from spec.fem.nodes import interior_mask, outer
from spec.proof.meshes import theorems
from spec.proof.meshes.barriers import Split
from spec.questions import shipped

from ..periodic import joining

pytestmark = pytest.mark.claim("placement")
SOME = {  # one of each kind, for a plain run
    *("1d-q3", "2d-p2", "2d-q3", "3d-q2", "2d-q3-shift", "2d-q2-aspect", "2d-q3-graded"),
    *("2d-q2-graded-shift", "2d-q3-contrast", "2d-q2-contrast-shift"),
}
FOLDED = [
    pytest.param(name, boundary, marks=() if name in SOME else pytest.mark.deep)
    for name, s in theorems.STATEMENTS.items()
    for boundary in ("neumann", "periodic")
    if s.shift and (s.contrast == 1 or boundary == "neumann")
]
few = settings(max_examples=settings().max_examples // 5)


def window(statement, node, cells, boundary):
    """Along one axis: the node's class, the nodes of its barrier's values, and the cells."""
    k, last = statement.degree, statement.degree * cells
    width = min(statement.window, cells) if boundary == "dirichlet" else statement.window
    first_cell = (2 * node - (width - 1) * k) // (2 * k)
    if boundary == "dirichlet":
        first_cell = min(max(first_cell, 0), cells - width)
    position, targets = node - k * first_cell, k * first_cell + np.arange(1, width * k)
    spanned = first_cell + np.arange(width)
    if 2 * position > width * k:
        position, targets, spanned = width * k - position, targets[::-1], spanned[::-1]
    if boundary == "neumann":
        targets = last - abs(last - targets % (2 * last))
        spanned = np.minimum(spanned % (2 * cells), (-1 - spanned) % (2 * cells))
    return (width, position), targets % last if boundary == "periodic" else targets, spanned % cells


def leaf(barrier, widths):
    while isinstance(barrier, Split):
        barrier = (
            barrier.below if widths[barrier.p] / widths[barrier.q] <= barrier.at else barrier.above
        )
    return barrier


def place(statement, barriers, mesh, nodes, boundary):
    """B: one column for each of these nodes, on all nodes of the mesh."""
    cells = mesh.cells
    shape, rows, values = [statement.degree * n + 1 for n in cells], [], []
    windows = [
        [window(statement, i, n, boundary) for i in along]
        for along, n in zip(nodes, cells, strict=True)
    ]
    for axes in product(*windows):
        order = sorted(range(len(axes)), key=lambda d: (statement.aspect == 1) and axes[d][0])
        targets = np.ravel_multi_index(np.ix_(*(targets for _, targets, _ in axes)), shape)
        rows.append(targets.transpose(order).ravel())
        widths = [h for d in order for h in mesh.axes[d].widths[axes[d][2]]]
        values.append(np.array(leaf(barriers[tuple(axes[d][0] for d in order)], widths), float))
    columns = np.repeat(np.arange(len(rows)), [len(r) for r in rows])
    entries = np.concatenate(values), (np.concatenate(rows), columns)
    return sparse.csr_array(entries, shape=(np.prod(shape), len(rows)))


def assert_barriers(k, b, own, rows):
    """B >= 0, and in the given rows K B is positive exactly at each column's own node."""
    assert b.min() >= 0
    image, round_off = (k @ b).toarray(), 1e-12 * (abs(k) @ b).toarray()
    positive = image > round_off
    assert positive[own, np.arange(len(own))].all()
    assert positive[rows].sum() == len(own)


def at_a_corner(data, s, mesh):
    """The mesh, graded if the statement allows, and its operator at the ends of all ranges."""
    random, a = np.random.default_rng(data.draw(st.integers(0, 10**6))), 1
    if s.grading > 1:  # widths from 1 to q, and heights from q / r to r
        r, q = float(s.grading), float(s.grading) ** random.choice([0, 0.3, 1, 1.6, 2])
        ends = [1, q, 1, q, q**0.5], [q / r, r, q / r, r, q**0.5]
        mesh = spec.Mesh(
            np.cumsum([0, *random.choice(e, n)]) for e, n in zip(ends, mesh.cells, strict=True)
        )
    if s.contrast > 1:  # at random nodes, or a steady growth that is unbounded on a large mesh
        x = spec.assemble(mesh, s.degree).points[:, 0]
        a = float(s.contrast) ** (x / 2 if random.random() < 0.2 else random.integers(0, 2, len(x)))
    area = np.prod([axis.widths.max() for axis in mesh.axes])
    return mesh, spec.assemble(mesh, s.degree, a, c=float(s.shift) / area)


def draw_cells(data, statement):
    most = {1: 40, 2: max(5, 32 // statement.degree), 3: 9 // statement.degree + 1}[statement.dim]
    counts = st.tuples(*[st.integers(statement.least_cells, most)] * statement.dim)
    cubes = st.integers(1, most).map(lambda n: (n,) * statement.dim).filter(statement.covers)
    return data.draw(counts | cubes)


@pytest.mark.parametrize(
    "name",
    [
        pytest.param(name, marks=() if name in SOME else pytest.mark.deep)
        for name in theorems.STATEMENTS
    ],
)
@few
@given(data=st.data())
def test_dirichlet(name, data):
    statement, pieces = shipped.proved(name).statement, shipped.proved(name).pieces
    cells = draw_cells(data, statement)
    aspect = 1 + (statement.aspect - 1) * Fraction(data.draw(st.integers(0, 100)), 100)
    mesh, op = at_a_corner(
        data, statement, spec.Mesh.uniform(cells, size=[*cells[:-1], cells[-1] * aspect])
    )
    k = p2.assemble(mesh).stiffness if statement.element == "P" else op.stiffness
    barriers = next(piece.barriers for piece in pieces if aspect <= piece.aspect)
    nodes = [range(1, statement.degree * n) for n in cells]
    b = place(statement, barriers, mesh, nodes, "dirichlet")
    assert not b[~op.interior].count_nonzero()
    assert_barriers(k, b, np.flatnonzero(op.interior), op.interior | statement.boundary_rows)


@pytest.mark.parametrize(("name", "boundary"), FOLDED)
@few
@given(data=st.data())
def test_folded(name, boundary, data):
    statement, [piece] = shipped.proved(name).statement, shipped.proved(name).pieces
    cells = data.draw(st.tuples(*[st.integers(1, 9 // statement.dim)] * statement.dim))
    mesh, op = at_a_corner(data, statement, spec.Mesh.uniform(cells, size=cells))
    k, shape = op.stiffness, [statement.degree * n + 1 for n in cells]
    nodes = [range(size - (boundary == "periodic")) for size in shape]
    own = np.ravel_multi_index(np.ix_(*nodes), shape).ravel()
    if boundary == "periodic":
        join = joining(shape)
        k = join.T @ k @ join
    b = place(statement, piece.barriers, mesh, nodes, boundary)
    if boundary == "neumann":  # a node on a mirror is its own image
        images = outer([np.pad(np.ones(size - 2), 1, constant_values=2) for size in shape])
        b = sparse.diags_array(images.ravel()) @ b
    assert_barriers(k, b, own, own)


def test_a_misplaced_barrier_is_noticed():
    certificate, cells = shipped.proved("2d-q3"), (4, 4)
    barriers = {key: values[::-1] for key, values in certificate.pieces[0].barriers.items()}
    b = place(
        certificate.statement, barriers, spec.Mesh.uniform(cells), [range(1, 12)] * 2, "dirichlet"
    )
    k, interior = spec.assemble(spec.Mesh.uniform(cells), 3).stiffness, interior_mask([13, 13])
    with pytest.raises(AssertionError):
        assert_barriers(k, b, np.flatnonzero(interior), interior)
