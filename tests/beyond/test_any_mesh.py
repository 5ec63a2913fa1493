"""Non-negative boundary data, graded meshes and variable coefficients, for every N.

Beside each range stands a counterexample, which need not be the least. All have boundary rows.
"""

from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import spec
from spec.proof.matrix import inverse
from spec.proof.meshes import theorems
from spec.proof.meshes.faces import Face
from spec.proof.meshes.question import MeshQuestion
from spec.proof.meshes.windows import Statement
from spec.questions import shipped

claim = pytest.mark.claim

# Name: least cells a side, shift, the limit of the range, and a value and a case that fail.
# For data the case is two cells a side. For a grading r it is the cells along x, of width 1, and
# the powers of r that give the heights. For a contrast it is the cells, and the nodes at which a
# is raised, with one digit for each index.
DATA = {
    "2d-q2-shift-data": (2, None, "14.2", "14.24", None),
    "2d-q3-shift-data": (2, None, "22.6", "22.63", None),
    "3d-q2-shift-data": (2, None, "5", "5.02", None),
    "3d-q3-shift-data": (2, None, "1.7", "1.75", None),
    "2d-q2-aspect-data": (2, 0, "2.5", "2.53", None),
    "2d-q3-aspect-data": (2, 0, "2.4", "2.43", None),
}
GRADED = {
    "2d-q2-graded": (3, 0, "2.5", "2.61", (3, [-1, -1, 1])),
    "2d-q3-graded": (3, 0, "2.4", "2.52", (3, [-1, -1, 1])),
    "2d-q4-graded": (3, 0, "1.8", "2.03", (3, [-1, -1, 1])),
    "2d-q5-graded": (3, 0, "1.5", "1.69", (3, [-1, -1, 1])),
    "2d-q2-graded-thin": (1, 0, "1.7", "1.74", (1, [-1, 1])),
    "2d-q3-graded-thin": (1, 0, "1.85", "1.93", (1, [1])),
    "2d-q2-graded-shift": (3, 5, "1.55", "1.66", (3, [-1, -1, 1])),
    "2d-q3-graded-shift": (3, 5, "1.84", "1.88", (3, [0, 1, 1])),
    "2d-q3-graded-short": (3, 15, "1.25", "1.29", (3, [-1, 1, 1])),
}
CONTRAST = {
    "2d-q2-contrast": (3, 0, "1.55", "2.83", ([3, 3], "01 12 20 21 30 31")),
    "2d-q3-contrast": (
        2,
        0,
        "1.23",
        "2.04",
        ([2, 2], "01 03 04 10 12 14 15 16 20 21 24 25 26 30 31 34 35 40 41 42"),
    ),
    "2d-q4-contrast": (3, 0, "1.085", "1.36", ([3, 3], "01 02 04 10 13 14 15 20 21 22 31")),
    "2d-q5-contrast": (3, 0, "1.03", "1.21", ([3, 3], "01 03 05 10 12 14 15 16 20 21 31 32 41")),
    "3d-q2-contrast": (
        3,
        0,
        "1.11",
        "1.29",
        ([3, 3, 3], "022 111 112 113 121 123 131 132 133 222"),
    ),
    "2d-q2-contrast-shift": (
        3,
        5,
        "1.24",
        "1.81",
        ([3, 3], "11 12 13 14 15 30 31 33 34 35 42 45 51 53 61 62 63 64"),
    ),
    "2d-q3-contrast-shift": (1, 10, "1.1", "1.22", ([1, 2], "03 12 14 33")),
}
RANGES = DATA | GRADED | CONTRAST


def statement(name, value):
    (least, shift, *_), dim, degree = RANGES[name], int(name[0]), int(name[4])
    field = name.split("-")[2].replace("graded", "grading")
    limits = {"shift": shift and shift + theorems.MARGIN, field: Fraction(value) + theorems.MARGIN}
    return Statement(degree, dim, least, boundary_rows=True, **limits)


def case(name, value):
    """The counterexample's mesh, degree, shift and a, at this value of the range's parameter."""
    (_, shift, _, _, pattern), dim, degree = RANGES[name], int(name[0]), int(name[4])
    value, a = Fraction(value), Fraction(1)
    if name in GRADED:
        heights = [value**power for power in pattern[1]]
        mesh, shift = spec.Mesh([range(pattern[0] + 1), np.cumsum([0, *heights])]), shift / value
    elif name in CONTRAST:
        cells, raised = pattern
        mesh = spec.Mesh.uniform(cells, size=cells)
        a = np.ones([degree * n + 1 for n in cells])
        for node in raised.split():
            a[tuple(map(int, node))] = value
    elif shift is None:
        mesh, shift = spec.Mesh.uniform(2, dim, size=2), value
    else:
        mesh = spec.Mesh.uniform(2, size=[2, 2 * value])
    return mesh, degree, Fraction(shift), a


@pytest.mark.parametrize("name", [pytest.param(name, marks=claim(name)) for name in RANGES])
def test_the_whole_range_on_every_mesh(name):
    assert shipped.proved(name).statement == statement(name, RANGES[name][2])


@claim("data-counterexamples")
@pytest.mark.parametrize("name", RANGES)
def test_past_the_range_a_case_fails(name):
    mesh, degree, shift, a = case(name, RANGES[name][3])
    assert statement(name, RANGES[name][3]).covers(mesh.cells)
    walls = [(Face.DIRICHLET, Face.DIRICHLET)] * mesh.dim
    verdict = inverse.check(MeshQuestion(mesh, degree, shift, walls, a, boundary_data=True))
    assert verdict.monotone is False
    assert verdict.witness.value + verdict.witness.error < 0


@claim("1d-any-mesh")
@pytest.mark.parametrize("degree", [2, 3, 9, 20])
def test_in_1d_the_theorem_agrees_with_the_enclosed_inverse(degree):
    mesh = spec.Mesh([[0, 1, 30, 31]])
    faces = [(Face.DIRICHLET, Face.DIRICHLET)]
    a = np.array([1e3, 1, 7])
    assert inverse.check(MeshQuestion(mesh, degree, Fraction(0), faces, a, boundary_data=True))
    assert spec.monotonicity(mesh, degree, a=a, boundary_data=True).theorem == "1d-any-mesh"


@claim("1d-parts")
@given(st.integers(2, 9), st.lists(st.sampled_from([1e-2, 1, 30]), min_size=2, max_size=5))
def test_in_1d_the_inverse_is_that_of_linear_elements_plus_each_cells_own(degree, widths):
    breaks = np.cumsum([0, *widths])
    a = 1 + np.arange(len(widths)) % 3
    op = spec.assemble(spec.Mesh([breaks]), degree, a)
    one = spec.assemble(spec.Mesh([[0, 1]]), degree)
    hats = np.array([np.interp(op.points[:, 0], breaks, e) for e in np.eye(len(breaks))[1:-1]])
    linear = spec.assemble(spec.Mesh([breaks]), 1, a).stiffness.toarray()[1:-1, 1:-1]
    own = np.pad(np.linalg.inv(one.stiffness.toarray()[1:-1, 1:-1]), (1, 0))
    parts = hats.T @ np.linalg.inv(linear) @ hats + np.pad(
        np.kron(np.diag(widths / a), own), (0, 1)
    )
    np.testing.assert_allclose(
        np.linalg.inv(op.stiffness.toarray()[1:-1, 1:-1]), parts[1:-1, 1:-1], 1e-7
    )


@claim("fine-enough")
def test_any_continuous_coefficient_on_a_fine_enough_mesh():
    """Uniform continuity takes the local contrast to 1, so any range past 1 proves it."""
    assert shipped.proved("2d-q3-contrast").statement.contrast > 1
    verdict = spec.monotonicity(spec.Mesh.uniform(100), 3, a=lambda x, y: np.exp(5 * (x + y)))
    assert verdict.theorem == "2d-q3-contrast"
