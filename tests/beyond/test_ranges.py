"""How short a time step, and how stretched a cell, may be. Each range has a counterexample."""

from fractions import Fraction

import pytest

from spec import Mesh
from spec.proof.matrix import inverse
from spec.proof.meshes.faces import Face
from spec.proof.meshes.question import MeshQuestion
from spec.questions import shipped

claim = pytest.mark.claim

# Name: dim, degree, least cells a side (N^dim cells are always covered), the limit that is
# proved, and a value and a mesh that fail.
SHIFTS = {
    "1d-q2-shift": (1, 2, 1, "23.9", "24.01", [3]),
    "1d-q3-shift": (1, 3, 1, "48.5", "48.55", [2]),
    "2d-q2-shift": (2, 2, 1, "15.9", "15.92", [2, 3]),
    "2d-q3-shift": (2, 3, 1, "27.8", "27.82", [2, 2]),
    "3d-q2-shift": (3, 2, 1, "7.9", "7.94", [1, 4, 4]),
    "3d-q2-shift-thick": (3, 2, 3, "8.3", "8.37", [3, 3, 3]),
    "3d-q3-shift": (3, 3, 1, "10.27", "10.28", [2, 2, 2]),
}
ASPECTS = {
    "2d-q2-aspect": (2, 2, 3, "3.8", "3.82", [3, 3]),
    "2d-q3-aspect": (2, 3, 2, "3.3", "3.32", [2, 2]),
}


def claimed(table):
    return [pytest.param(name, marks=claim(name)) for name in table]


def proved(name, dim, degree, least):
    s = shipped.proved(name).statement
    assert (s.element, s.dim, s.degree, s.least_cells) == ("Q", dim, degree, least)
    assert all(s.covers([n] * dim) for n in range(1, least + 1))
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
    """Smaller shifts, and Neumann and periodic conditions, follow: see docs/every-mesh.md."""
    *space, limit, _, _ = SHIFTS[name]
    assert proved(name, *space).shift >= Fraction(limit)


@pytest.mark.parametrize("name", claimed(ASPECTS))
def test_every_aspect_ratio_up_to_the_limit(name):
    *space, limit, _, _ = ASPECTS[name]
    assert proved(name, *space).aspect >= Fraction(limit)


@claim("shift-limits-sharp")
@pytest.mark.parametrize("name", SHIFTS)
def test_a_slightly_larger_shift_fails(name):
    _, degree, _, limit, larger, cells = SHIFTS[name]
    assert 1 < Fraction(larger) / Fraction(limit) < Fraction("1.01")
    assert fails(degree, cells, shift=larger)


@claim("aspect-limits-sharp")
@pytest.mark.parametrize("name", ASPECTS)
def test_a_slightly_larger_aspect_ratio_fails(name):
    _, degree, _, limit, larger, cells = ASPECTS[name]
    assert 1 < Fraction(larger) / Fraction(limit) < Fraction("1.01")
    assert fails(degree, cells, aspect=larger)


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
