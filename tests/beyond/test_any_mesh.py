"""Non-negative boundary data, graded meshes and variable coefficients, for every N.

Beside each range stands a counterexample, which need not be the least. All have boundary rows.
"""

from fractions import Fraction
from typing import NamedTuple

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import spec
from spec.basics.faces import Face
from spec.proof.matrix import inverse
from spec.proof.meshes import theorems
from spec.proof.meshes.question import MeshQuestion
from spec.proof.meshes.windows import Statement
from spec.questions import shipped

from .. import false_meshes

claim = pytest.mark.claim


class OnTwoCells(NamedTuple):
    """Two equal cells a side, with one of these past its limit."""

    shift: str = "0"
    aspect: str = "1"

    @property
    def parameter(self):
        return "aspect" if self.shift == "0" else "shift"

    def mesh_shift_and_a(self, within):
        sizes = [2] * (within.dim - 1) + [2 * Fraction(self.aspect)]
        return spec.Mesh.uniform(2, within.dim, size=sizes), Fraction(self.shift), Fraction(1)


class Graded(NamedTuple):
    """So many `columns` of width 1, and rows whose heights are these `powers` of the grading."""

    grading: str
    columns: int
    powers: list[int]
    parameter = "grading"

    def mesh_shift_and_a(self, within):
        ratio = Fraction(self.grading)
        heights = [ratio**power for power in self.powers]
        mesh = spec.Mesh([range(self.columns + 1), np.cumsum([0, *heights])])
        return mesh, Fraction(within.shift) / ratio, Fraction(1)


class Raised(NamedTuple):
    """Unit cells, where a is the contrast at these `nodes` and else 1. An index is one digit."""

    contrast: str
    cells: list[int]
    nodes: str
    parameter = "contrast"

    def mesh_shift_and_a(self, within):
        a = np.ones([within.degree * n + 1 for n in self.cells])
        for node in self.nodes.split():
            a[tuple(map(int, node))] = Fraction(self.contrast)
        return spec.Mesh.uniform(self.cells, size=self.cells), Fraction(within.shift), a


class Range(NamedTuple):
    """Q^degree is monotone within these limits, and a case that `fails` is past one of them."""

    dim: int
    degree: int
    least_cells: int
    fails: OnTwoCells | Graded | Raised
    shift: str = "0"
    aspect: str = "1"
    grading: str = "1"
    contrast: str = "1"

    def statement(self):
        limits = {
            name: Fraction(getattr(self, name)) + theorems.MARGIN
            for name, none in self._field_defaults.items()
            if getattr(self, name) != none
        }
        return Statement(self.degree, self.dim, self.least_cells, boundary_rows=True, **limits)


RANGES = {
    "2d-q2-shift-data": Range(
        dim=2, degree=2, least_cells=2, shift="14.2", fails=OnTwoCells(shift="14.24")
    ),
    "2d-q3-shift-data": Range(
        dim=2, degree=3, least_cells=2, shift="22.6", fails=OnTwoCells(shift="22.63")
    ),
    "3d-q2-shift-data": Range(
        dim=3, degree=2, least_cells=2, shift="5", fails=OnTwoCells(shift="5.02")
    ),
    "3d-q3-shift-data": Range(
        dim=3, degree=3, least_cells=2, shift="1.7", fails=OnTwoCells(shift="1.75")
    ),
    "2d-q2-aspect-data": Range(
        dim=2, degree=2, least_cells=2, aspect="2.5", fails=OnTwoCells(aspect="2.53")
    ),
    "2d-q3-aspect-data": Range(
        dim=2, degree=3, least_cells=2, aspect="2.4", fails=OnTwoCells(aspect="2.43")
    ),
    "2d-q2-graded": Range(
        dim=2,
        degree=2,
        least_cells=3,
        grading="2.5",
        fails=Graded(grading="2.61", columns=3, powers=[-1, -1, 1]),
    ),
    "2d-q3-graded": Range(
        dim=2,
        degree=3,
        least_cells=3,
        grading="2.4",
        fails=Graded(grading="2.52", columns=3, powers=[-1, -1, 1]),
    ),
    "2d-q4-graded": Range(
        dim=2,
        degree=4,
        least_cells=3,
        grading="1.8",
        fails=Graded(grading="2.03", columns=3, powers=[-1, -1, 1]),
    ),
    "2d-q5-graded": Range(
        dim=2,
        degree=5,
        least_cells=3,
        grading="1.5",
        fails=Graded(grading="1.69", columns=3, powers=[-1, -1, 1]),
    ),
    "2d-q2-graded-thin": Range(
        dim=2,
        degree=2,
        least_cells=1,
        grading="1.7",
        fails=Graded(grading="1.74", columns=1, powers=[-1, 1]),
    ),
    "2d-q3-graded-thin": Range(
        dim=2,
        degree=3,
        least_cells=1,
        grading="1.85",
        fails=Graded(grading="1.93", columns=1, powers=[1]),
    ),
    "2d-q2-graded-shift": Range(
        dim=2,
        degree=2,
        least_cells=3,
        grading="1.55",
        shift="5",
        fails=Graded(grading="1.66", columns=3, powers=[-1, -1, 1]),
    ),
    "2d-q3-graded-shift": Range(
        dim=2,
        degree=3,
        least_cells=3,
        grading="1.84",
        shift="5",
        fails=Graded(grading="1.88", columns=3, powers=[0, 1, 1]),
    ),
    "2d-q3-graded-short": Range(
        dim=2,
        degree=3,
        least_cells=3,
        grading="1.25",
        shift="15",
        fails=Graded(grading="1.29", columns=3, powers=[-1, 1, 1]),
    ),
    "2d-q2-contrast": Range(
        dim=2,
        degree=2,
        least_cells=3,
        contrast="1.55",
        fails=Raised(contrast="2.83", cells=[3, 3], nodes="01 12 20 21 30 31"),
    ),
    "2d-q3-contrast": Range(
        dim=2,
        degree=3,
        least_cells=2,
        contrast="1.23",
        fails=Raised(
            contrast="2.04",
            cells=[2, 2],
            nodes="01 03 04 10 12 14 15 16 20 21 24 25 26 30 31 34 35 40 41 42",
        ),
    ),
    "2d-q4-contrast": Range(
        dim=2,
        degree=4,
        least_cells=3,
        contrast="1.085",
        fails=Raised(contrast="1.36", cells=[3, 3], nodes="01 02 04 10 13 14 15 20 21 22 31"),
    ),
    "2d-q5-contrast": Range(
        dim=2,
        degree=5,
        least_cells=3,
        contrast="1.03",
        fails=Raised(contrast="1.21", cells=[3, 3], nodes="01 03 05 10 12 14 15 16 20 21 31 32 41"),
    ),
    "3d-q2-contrast": Range(
        dim=3,
        degree=2,
        least_cells=3,
        contrast="1.11",
        fails=Raised(
            contrast="1.29", cells=[3, 3, 3], nodes="022 111 112 113 121 123 131 132 133 222"
        ),
    ),
    "2d-q2-contrast-shift": Range(
        dim=2,
        degree=2,
        least_cells=3,
        contrast="1.24",
        shift="5",
        fails=Raised(
            contrast="1.81",
            cells=[3, 3],
            nodes="11 12 13 14 15 30 31 33 34 35 42 45 51 53 61 62 63 64",
        ),
    ),
    "2d-q3-contrast-shift": Range(
        dim=2,
        degree=3,
        least_cells=1,
        contrast="1.1",
        shift="10",
        fails=Raised(contrast="1.22", cells=[1, 2], nodes="03 12 14 33"),
    ),
}


@pytest.mark.parametrize("name", [pytest.param(name, marks=claim(name)) for name in RANGES])
def test_the_whole_range_on_every_mesh(name):
    assert shipped.proved(name).statement == RANGES[name].statement()


@claim("data-counterexamples")
@pytest.mark.parametrize("within", RANGES.values(), ids=RANGES)
def test_past_the_range_a_case_fails(within):
    mesh, shift, a = within.fails.mesh_shift_and_a(within)
    assert within.statement().covers(mesh.cells)
    walls = [(Face.DIRICHLET, Face.DIRICHLET)] * mesh.dim
    verdict = inverse.check(MeshQuestion(mesh, within.degree, shift, walls, a, boundary_data=True))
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


def test_the_checkers_of_this_file_reject_false_inputs():
    false_meshes.check_that_an_inverse_can_get_either_answer()
    false_meshes.check_that_barriers_for_too_wide_a_range_are_rejected()
