"""For drawn families and faces, each answer is true of whole matrices, in exact arithmetic."""

from fractions import Fraction
from functools import cache

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from spec import stencils
from spec.proof.exact import mmatrix
from spec.stencils import Operator, between, near

from ...beyond import drifts, members
from ...beyond.differences import D2, D4
from ...beyond.members import FACES
from ...depth import deep

SLOPE = {(-1,): Fraction(-1, 2), (1,): Fraction(1, 2)}
START, END = near(0), near(0, far_end=True)


def bramble_hubbard(dim, drift):
    """With a Neumann closure. Its proof needs ε > 0, so M has rows on the free faces too."""
    second = stencils.by_symmetry("H", 1, {(0,): D4, (near(1),): D2, (START,): {(0,): 2, (1,): -2}})
    first = Operator("D", 1, {(0,): SLOPE, (START,): {}, (END,): {}})
    identity = Operator("I", 1, {(0,) * dim: {(0,) * dim: 1}})
    line = second + between(-Fraction(drift), Fraction(drift)) * first
    return stencils.along_each_axis(line, dim) + between(0, Fraction(1, 20)) * identity


FAMILIES = {
    "1D Q³": lambda: drifts.family(3, dim=1, drift="0.3"),
    "2D Q²": lambda: drifts.family(2, dim=2, drift="0.3"),
    "1D differences": lambda: bramble_hubbard(1, "1/4"),
    "2D differences": lambda: bramble_hubbard(2, "1/20"),
}


@cache
def decided(name, faces):
    family = FAMILIES[name]()
    return family, stencils.decide(family, 1, faces=list(faces))


@pytest.mark.parametrize("name", [*list(FAMILIES)[:-1], deep("2D differences")])
@settings(max_examples=settings().max_examples // 4)
@given(data=st.data())
def test_each_member_of_a_yes_is_monotone(name, data):
    dim = int(name[0])
    faces = data.draw(st.tuples(*[st.sampled_from(FACES)] * dim))
    family, answer = decided(name, faces)
    assert answer.monotone is True
    cells = data.draw(st.tuples(*[st.integers(1, 7 // family.period)] * dim))
    random = data.draw(st.randoms(use_true_random=True))
    matrix = members.matrix(family, faces, cells, members.drawn(family, random))
    assert mmatrix.is_monotone(matrix) or members.has_no_row_sum(matrix)


@settings(max_examples=settings().max_examples // 2)
@given(st.sampled_from(FACES), st.sampled_from([2, 3]), st.fractions(1, 4, max_denominator=5))
def test_the_member_of_a_no_has_that_negative_entry(faces, degree, drift):
    family = drifts.family(degree, dim=1, drift=drift)
    answer = stencils.decide(family, 2, faces=[faces])
    assert answer.monotone is False or drift < 2
    if answer.monotone is False:
        matrix = members.matrix(
            family, [faces], answer.grid, lambda term, node: answer.coefficients[term][node]
        )
        assert matrix.inverse().signs()[answer.entry.row + answer.entry.column] == -1
        assert {abs(value) for value in answer.coefficients[0].values()} == {drift}
