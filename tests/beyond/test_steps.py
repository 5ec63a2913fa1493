"""The steps of Crank-Nicolson for the heat equation that keep positivity, for all data >= 0.

With a mass B and a stiffness K, a step is (B + τK/2) u_new = (B - τK/2) u_old, where τ = Δt/h².
The Dirichlet data are held during the step.
"""

from fractions import Fraction
from itertools import pairwise
from typing import NamedTuple

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from spec import stencils
from spec.proof.exact.field import sign
from spec.proof.schemes.families import Family
from spec.stencils import Operator, ProofError, between

from .. import false_proofs
from ..paper.printed import classical
from . import members
from .differences import D2
from .members import D, P

claim = pytest.mark.claim


class Heat(NamedTuple):
    """A scheme, with the ends of the intervals of τ that one proof each covers."""

    mass: Operator
    stiffness: Operator
    face: str
    least_cells: int
    ends: list[Fraction]

    def prove(self, short, long):
        """For each τ from `short` to `long`, with both sides of the step divided by τ."""
        assert has_no_negative_entry(self.mass)
        a = between(1 / long, 1 / short) * self.mass + self.stiffness / 2
        rhs = self.mass / long - self.stiffness / 2
        stencils.prove_monotone(a, self.least_cells, faces=self.face, rhs=rhs)

    def step(self, tau, cells):
        """Its whole matrix A⁻¹R, exactly."""
        sides = (Family(self.mass + way * tau / 2 * self.stiffness) for way in (1, -1))
        faces = [(self.face, self.face)] * len(cells)
        a, r = (members.matrix(side, faces, cells, coefficient=None) for side in sides)
        return a.inverse() @ r


def has_no_negative_entry(operator):
    return all(sign(value) > 0 for row in operator.table.values() for value in row.values())


def printed(name, picture):
    stencil, below = getattr(classical, picture), classical.OVER[picture]
    return Operator(name, 1, {(0, 0): {offset: x / below for offset, x in stencil.items()}})


def fractions(text):
    return list(map(Fraction, text.split()))


IDENTITY, H = Operator("I", 1, {(0,): {(0,): 1}}), Operator("H", 1, {(0,): D2})
SCHEMES = {
    "crank-nicolson-dirichlet": Heat(IDENTITY, H, D, 5, fractions("1 1.15 1.168 1.17")),
    "crank-nicolson-periodic": Heat(IDENTITY, H, P, 1, fractions("1 1.36 1.46 1.487 1.495")),
    "crank-nicolson-compact": Heat(
        printed("B", "COMPACT_LOAD"), printed("K", "SQUARE"), D, 3, fractions("5/24 0.41 0.43")
    ),
}


@pytest.mark.parametrize("name", [pytest.param(name, marks=claim(name)) for name in SCHEMES])
def test_each_step_in_the_range_keeps_positivity_on_every_grid(name):
    for short, long in pairwise(SCHEMES[name].ends):
        SCHEMES[name].prove(short, long)


@pytest.mark.parametrize(
    "face",
    [
        pytest.param(D, marks=claim("crank-nicolson-dirichlet")),
        pytest.param(P, marks=claim("crank-nicolson-periodic")),
    ],
)
def test_for_three_points_so_does_each_step_up_to_one(face):
    """A is monotone. R is >= 0 at both ends of the range, and so between them."""
    stencils.prove_monotone(IDENTITY + between(0, 1) / 2 * H, faces=face)
    assert has_no_negative_entry(IDENTITY)
    assert has_no_negative_entry(IDENTITY - H / 2)


@claim("crank-nicolson-counterexamples")
@pytest.mark.parametrize(
    ("name", "tau", "cells"),
    [
        ("crank-nicolson-dirichlet", "1.172", (5,)),
        ("crank-nicolson-dirichlet", "1.155", (3,)),
        ("crank-nicolson-dirichlet", "1.001", (2,)),
        ("crank-nicolson-periodic", "1.501", (9,)),
        ("crank-nicolson-compact", "0.208", (3, 3)),
        ("crank-nicolson-compact", "0.432", (4, 4)),
    ],
    ids=str,
)
def test_just_past_each_range_a_step_fails(name, tau, cells):
    assert SCHEMES[name].step(Fraction(tau), cells).signs().min() == -1


@claim("step-intervals")
@pytest.mark.parametrize("name", SCHEMES)
@settings(max_examples=settings().max_examples // 4)
@given(data=st.data())
def test_a_drawn_step_between_the_ends_keeps_positivity(name, data):
    scheme = SCHEMES[name]
    tau = data.draw(st.fractions(scheme.ends[0], scheme.ends[-1], max_denominator=3000))
    counts = st.integers(scheme.least_cells, scheme.least_cells + 8 // scheme.mass.dim**3)
    assert scheme.step(tau, data.draw(st.tuples(*[counts] * scheme.mass.dim))).signs().min() >= 0


def test_the_checkers_of_this_file_reject_false_inputs(tmp_path):
    false_proofs.check_that_a_longer_step_proves_nothing(tmp_path)
    with pytest.raises(ProofError, match="does not keep positivity"):
        SCHEMES["crank-nicolson-dirichlet"].prove(*fractions("1.17 1.18"))
    assert not has_no_negative_entry(IDENTITY - H)
