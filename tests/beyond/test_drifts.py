"""Q² and Q³ with any small drift and reaction, which may change from node to node.

The unit of length is a cell's side over k. The claims and the docs take the side itself.
"""

from fractions import Fraction
from typing import NamedTuple

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from spec import stencils
from spec.proof.exact.elements import spectral_element
from spec.proof.exact.field import Matrix, surd
from spec.proof.exact.stencils import exact
from spec.proof.schemes import one_grid
from spec.proof.schemes.problems import row_sum
from spec.stencils import arguments, near, picture

from .. import false_proofs
from . import drifts, members, saved
from .members import FACES, D, F

claim = pytest.mark.claim


@claim("drift-stencils")
def test_the_derivatives_of_q2_are_the_known_ones():
    second, first = drifts.derivatives(2)
    for place, of_second, of_first in [
        (1, "-1 [2] -1", "-1/2 [0] 1/2"),
        (0, "1/4 -2 [7/2] -2 1/4", "1/4 -1 [0] 1 -1/4"),
        (near(0), "[7/2] -4 1/2", "[-3/2] 2 -1/2"),
        (near(0, far_end=True), "1/2 -4 [7/2]", "1/2 -2 [3/2]"),
    ]:
        assert second.table[place,] == exact(picture(of_second))
        assert first.table[place,] == exact(picture(of_first))


@claim("drift-stencils")
@pytest.mark.parametrize("degree", [2, 3])
def test_h_is_the_papers_scheme_and_d_is_exact_to_the_degree(degree):
    second, first = drifts.derivatives(degree)
    for place, row in (Fraction(4, degree**2) * spectral_element(degree, dim=1)).table.items():
        assert second.table[place] == row
    for (place,), row in first.table.items():
        start = place if isinstance(place, int) else 0
        for power in range(degree + 1):
            steps = (
                (drifts.x(start + s, degree) - drifts.x(start, degree), v)
                for (s,), v in row.items()
            )
            assert sum((v * d**power for d, v in steps), surd(0)) == surd(int(power == 1))


@claim("drift-stencils")
@pytest.mark.parametrize("degree", [2, 3])
def test_a_reflection_keeps_h_and_negates_d(degree):
    """So it keeps each family, as an exchange of the axes does. A proof serves its images."""
    mirrored = {near(0): near(0, far_end=True)} | {i: -i % degree for i in range(degree)}
    for operator, sign in zip(drifts.derivatives(degree), (1, -1), strict=True):
        for place, image in mirrored.items():
            row = operator.table[place,].items()
            assert operator.table[image,] == {(-step,): sign * value for (step,), value in row}


@pytest.mark.parametrize(
    "name",
    [pytest.param(name, marks=claim(id_)) for id_, cases in saved.DRIFTS.items() for name in cases],
)
def test_every_member_is_monotone_on_every_grid(name):
    assert saved.rechecked(name).least_cells == 1


class Failing(NamedTuple):
    """A member of Q^degree with h|b| = `drift` and h²σ = 1/3. Each axis has b's signs, by node."""

    degree: int
    drift: str
    faces: list
    cells: tuple
    signs: list


FAILING = {
    "2d-q2-drift": Failing(
        degree=2,
        drift="0.56",
        faces=[(D, D)] * 2,
        cells=(2, 2),
        signs=["------+-+--------+-------", "------++-----+--++-------"],
    ),
    "2d-q2-drift-any-faces": Failing(
        degree=2,
        drift="0.46",
        faces=[(D, F), (D, D)],
        cells=(1, 2),
        signs=["------+-+----+-", "------++-----+-"],
    ),
    "2d-q3-drift": Failing(
        degree=3,
        drift="0.32",
        faces=[(D, F), (D, D)],
        cells=(1, 1),
        signs=["-----+----+---+-", "-----+---+----+-"],
    ),
    "3d-q2-drift": Failing(
        degree=2,
        drift="0.14",
        faces=[(D, D)] * 3,
        cells=(2, 2, 2),
        signs=[
            "-" * 31 + "+++--+-+--+++------------------+------------------------+" + "-" * 37,
            "-" * 31 + "+++--+-------------------+-+--+++---+-------------+++--+" + "-" * 38,
            "-" * 31 + "++---+----+--------------++-----+--++-------------++---++---++" + "-" * 32,
        ],
    ),
}


@claim("drift-counterexamples")
@pytest.mark.parametrize("case", FAILING.values(), ids=FAILING)
def test_past_each_range_a_member_fails(case):
    family = drifts.family(case.degree, len(case.cells), case.drift)
    choices = [(*(sign == "+" for sign in signs), True) for signs in zip(*case.signs, strict=True)]
    problem = arguments.problem(family, case.faces, least_cells=1)
    entry = one_grid.failure(problem, one_grid.Member(case.cells, choices)).entry
    assert entry.value + entry.error < 0


@claim("drift-step")
@pytest.mark.parametrize("degree", [2, 3])
def test_a_backward_euler_step_keeps_the_range_of_its_values(degree):
    """With b = v/μ and σ = 1/(μΔt), the step is A u = h²σ u_old, with u = g on the Dirichlet faces.

    H and D are zero on constants. So if m bounds u_old and g, then A (m - u) >= 0, and u <= m. The
    same holds from below. As σ > 0, each row sum is positive.
    """
    for operator in drifts.derivatives(degree):
        assert not any(map(row_sum, operator.table.values()))


@claim("drift-step")
@pytest.mark.parametrize(("degree", "drift"), [(2, "0.4"), (3, "0.2")])
@settings(max_examples=settings().max_examples // 4)
@given(faces=st.tuples(*[st.sampled_from(FACES)] * 2), random=st.randoms(use_true_random=True))
def test_a_drawn_step_does_so_in_exact_arithmetic(degree, drift, faces, random):
    family, cells, reaction = drifts.family(degree, 2, drift), (2, 1), Fraction(1, 3)
    any_drift = members.drawn(family, random)
    a = members.matrix(family, faces, cells, lambda t, at: any_drift(t, at) if t < 2 else reaction)
    weights = [
        1 if members.is_given(family, faces, cells, node) else reaction
        for node in members.nodes(family, faces, cells)
    ]
    u = a.inverse() @ Matrix.of([weight * random.randint(0, 1)] for weight in weights)
    assert (u.signs() >= 0).all()
    assert ((Matrix.of([[1]] * len(weights)) - u).signs() >= 0).all()


def test_the_checkers_of_this_file_reject_false_inputs(tmp_path):
    false_proofs.check_that_false_files_prove_nothing(tmp_path)
    assert stencils.decide(drifts.family(2, dim=1, drift="1.2"), least_cells=2).monotone is False
    problem = arguments.problem(drifts.family(2, dim=1, drift="1.1"), D, least_cells=1)
    assert one_grid.failure(problem, one_grid.Member((1,), [(True, True)] * 3)) is None
