"""The theorem behind `spec.stencils`, on whole matrices. See docs/mathematics/combined-rows.md."""

from fractions import Fraction
from itertools import product

import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from spec.proof.exact import mmatrix
from spec.proof.exact.field import Matrix
from spec.proof.exact.places import near
from spec.proof.exact.stencils import Operator, along_each_axis, moved
from spec.proof.schemes.combined_rows import reach_of
from spec.proof.schemes.problems import class_of
from spec.search.schemes.combinations import CombinationSearch
from spec.stencils import arguments

from . import drifts, members
from .differences import D2, D4, S, scheme

pytestmark = pytest.mark.claim("combined-rows")


def found(a, least_cells):
    problem = arguments.problem(a, "dirichlet", least_cells)
    return CombinationSearch(problem).find(least_cells, progress=lambda *_: None)


def assert_each_step(a, certificate, last):
    """With the rows that the search gives for every node of this grid."""
    reach = reach_of(a, certificate.z_radius, certificate.l_radius)

    def rows(node, last):
        [pair] = certificate.pairs[class_of(node, last, a.period, reach)]
        return pair

    assert_each_step_with_rows(a, certificate.epsilon, rows, last)


def assert_each_step_with_rows(a, epsilon, rows, last):
    """`rows(node, last)` gives a node's rows of Z and L, and `epsilon` makes M."""
    number = {node: i for i, node in enumerate(product(*(range(n + 1) for n in last)))}
    size = len(number)
    interior = list(product(*(range(1, n) for n in last)))
    boundary = [i for node, i in number.items() if node not in interior]
    entries = [{(i, i): 1 for i in boundary} for _ in "ZL"]
    for node in interior:
        for matrix, row in zip(entries, rows(node, last), strict=True):
            for offset, value in row.items():
                matrix[number[node], number[moved(node, offset)]] = Fraction(str(value))
    z, last_factor = (Matrix.sparse(matrix, size, size) for matrix in entries)
    line = {(-1,): -epsilon, (0,): Fraction(1, a.dim), (1,): -epsilon}
    m = along_each_axis(Operator("M", 1, {(0,): line}), a.dim).matrix(last)

    assert (z.signs() >= 0).all()
    assert mmatrix.is_z_matrix(last_factor)
    assert mmatrix.connects(last_factor, range(size), boundary)
    assert ((last_factor @ m - z @ a.matrix(last)).signs() >= 0).all()

    assert mmatrix.is_m_matrix(m)
    assert mmatrix.is_monotone(a.matrix(last))


def with_drift_and_reaction(stencil, drift, reaction):
    changes = {(-1,): -drift, (0,): reaction, (1,): drift}
    return {offset: value + changes.get(offset, 0) for offset, value in stencil.items()}


SMALL = st.fractions(0, Fraction(1, 12), max_denominator=99)


@settings(max_examples=settings().max_examples // 4)
@given(drift=SMALL, reaction=SMALL, last=st.tuples(st.integers(2, 7), st.integers(2, 7)))
@example(drift=Fraction(1, 12), reaction=Fraction(1, 12), last=(7, 4))
def test_for_bramble_hubbard_with_a_drift_and_a_reaction(drift, reaction, last):
    outer, inner = (with_drift_and_reaction(stencil, drift, reaction) for stencil in (D2, D4))
    a = along_each_axis(Operator("A", 1, {(near(1),): outer, (0,): inner}), dim=2)
    assert_each_step(a, found(a, least_cells=1), last)


def test_it_needs_z_to_keep_the_boundary_rows():
    """Z drops a row that has a positive entry. All else holds, with M = I."""
    a = Matrix.of([[1, 1, 0], [-1, 2, -1], [0, 0, 1]])
    z = Matrix.of([[0, 0, 0], [0, 1, 0], [0, 0, 1]])
    last_factor = Matrix.of([[1, 0, 0], [-1, 2, -1], [0, 0, 1]])
    assert ((last_factor - z @ a).signs() >= 0).all()
    assert not mmatrix.is_monotone(a)


@pytest.mark.parametrize("cells", [4, 5, 9, 20])
def test_for_a_one_sided_difference_in_1d(cells):
    a = scheme(S, D4, dim=1)
    assert_each_step(a, found(a, least_cells=4), (cells,))


@settings(max_examples=settings().max_examples // 2)
@given(
    faces=st.tuples(*[st.sampled_from(members.FACES)] * 2),
    cells=st.tuples(st.integers(1, 3), st.integers(1, 3)),
    random=st.randoms(use_true_random=True),
)
def test_for_a_member_of_a_family_with_any_faces(faces, cells, random):
    family = drifts.family(2, dim=2, drift="0.4")  # which the claim 2d-q2-drift-any-faces proves
    matrix = members.matrix(family, faces, cells, members.drawn(family, random))
    assert mmatrix.is_monotone(matrix) or members.has_no_row_sum(matrix)
