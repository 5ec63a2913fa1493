"""How short a time step, and how stretched a cell, may be. Each range has a counterexample."""

from fractions import Fraction
from typing import NamedTuple

import pytest

from spec import Mesh
from spec.basics.faces import Face
from spec.proof.matrix import inverse
from spec.proof.meshes.question import MeshQuestion
from spec.questions import shipped

from .. import false_meshes

claim = pytest.mark.claim


class Range(NamedTuple):
    """Q^degree is monotone up to the `limit`, and `fails_at` a larger value `on` so many cells.

    Besides the meshes with `least_cells` along each axis, all those of N^dim cells are covered.
    """

    dim: int
    degree: int
    least_cells: int
    limit: str
    fails_at: str
    on: list[int]


SHIFTS = {
    "1d-q2-shift": Range(dim=1, degree=2, least_cells=1, limit="23.9", fails_at="24.01", on=[3]),
    "1d-q3-shift": Range(dim=1, degree=3, least_cells=1, limit="48.5", fails_at="48.55", on=[2]),
    "2d-q2-shift": Range(dim=2, degree=2, least_cells=1, limit="15.9", fails_at="15.92", on=[2, 3]),
    "2d-q3-shift": Range(dim=2, degree=3, least_cells=1, limit="27.8", fails_at="27.82", on=[2, 2]),
    "3d-q2-shift": Range(
        dim=3, degree=2, least_cells=1, limit="7.9", fails_at="7.94", on=[1, 4, 4]
    ),
    "3d-q2-shift-thick": Range(
        dim=3, degree=2, least_cells=3, limit="8.3", fails_at="8.37", on=[3, 3, 3]
    ),
    "3d-q3-shift": Range(
        dim=3, degree=3, least_cells=1, limit="10.27", fails_at="10.28", on=[2, 2, 2]
    ),
}
ASPECTS = {
    "2d-q2-aspect": Range(dim=2, degree=2, least_cells=3, limit="3.8", fails_at="3.82", on=[3, 3]),
    "2d-q3-aspect": Range(dim=2, degree=3, least_cells=2, limit="3.3", fails_at="3.32", on=[2, 2]),
}


def claimed(table):
    return [pytest.param(name, marks=claim(name)) for name in table]


def proved(name, stated):
    s = shipped.proved(name).statement
    assert (s.element, s.dim, s.degree) == ("Q", stated.dim, stated.degree)
    assert s.least_cells == stated.least_cells
    assert all(s.covers([n] * s.dim) for n in range(1, s.least_cells + 1))
    return s


def verify(degree, cells, shift=0, aspect=1, boundary="dirichlet"):
    mesh = Mesh.uniform(cells, size=[*cells[:-1], cells[-1] * Fraction(aspect)])
    faces = [(Face(boundary), Face(boundary))] * len(cells)
    return inverse.check(MeshQuestion(mesh, degree, Fraction(shift), faces))


def fails(degree, cells, **case):
    verdict = verify(degree, cells, **case)
    return verdict.monotone is False and verdict.witness.value + verdict.witness.error < 0


@pytest.mark.parametrize("name", claimed(SHIFTS))
def test_every_shift_up_to_the_limit(name):
    """Smaller shifts and other faces follow: see docs/mathematics/every-mesh.md."""
    assert proved(name, SHIFTS[name]).shift >= Fraction(SHIFTS[name].limit)


@pytest.mark.parametrize("name", claimed(ASPECTS))
def test_every_aspect_ratio_up_to_the_limit(name):
    assert proved(name, ASPECTS[name]).aspect >= Fraction(ASPECTS[name].limit)


@claim("shift-limits-sharp")
@pytest.mark.parametrize("case", SHIFTS.values(), ids=SHIFTS)
def test_a_slightly_larger_shift_fails(case):
    assert 1 < Fraction(case.fails_at) / Fraction(case.limit) < Fraction("1.01")
    assert fails(case.degree, case.on, shift=case.fails_at)


@claim("aspect-limits-sharp")
@pytest.mark.parametrize("case", ASPECTS.values(), ids=ASPECTS)
def test_a_slightly_larger_aspect_ratio_fails(case):
    assert 1 < Fraction(case.fails_at) / Fraction(case.limit) < Fraction("1.01")
    assert fails(case.degree, case.on, aspect=case.fails_at)


@claim("2d-q3-counterexamples")
def test_q3_on_2_by_2_cells():
    assert fails(3, [2, 2], shift="27.82")
    assert fails(3, [2, 2], aspect="3.32")
    assert fails(3, [2, 2], shift="29.2", boundary="neumann")


@claim("strips-fail-sooner")
def test_the_aspect_ranges_need_their_least_number_of_cells():
    assert fails(3, [1, 2], aspect=2)
    assert fails(2, [2, 3], aspect="2.9")


@claim("ranges-do-not-combine")
def test_a_safe_shift_and_a_safe_aspect_ratio_can_fail_together():
    assert verify(3, [3, 3], shift=10).monotone is True
    assert verify(3, [3, 3], aspect=3).monotone is True
    assert fails(3, [3, 3], shift=10, aspect=3)


def test_the_checkers_of_this_file_reject_false_inputs():
    false_meshes.check_that_an_inverse_can_get_either_answer()
    false_meshes.check_that_barriers_for_too_wide_a_range_are_rejected()
