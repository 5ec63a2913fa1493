"""Q² and Q³ with a diffusion, a drift and a reaction that all change from node to node."""

from fractions import Fraction
from functools import cache
from itertools import product

import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st

from spec import stencils
from spec.proof.exact import mmatrix
from spec.stencils import between, field, near

from .. import false_proofs
from . import fields, members, saved
from .fields import DRIFT, FOR_ANY_FACES, REACTION
from .galerkin import Galerkin
from .members import FACES, D, F

claim = pytest.mark.claim


@claim("field-stencils")
@pytest.mark.parametrize("degree", [1, 2, 3])
def test_on_a_line_each_value_of_a_and_of_b_gives_the_rows_of_the_weak_form(degree):
    """Both are linear in the values, and two cells with free faces have every place."""
    family = stencils.spectral_element(degree, dim=1, a=field(0, 1), b=between(0, 1))
    grid = Galerkin(degree, [(F, F)], cells=(2,))
    for one in product(range(2), grid.nodes):

        def value(*term_and_node, one=one):
            return int(term_and_node == one)

        form = grid.form(a=lambda node: value(0, node), b=lambda _, node: value(1, node))
        assert members.matrix(family, grid.faces, grid.cells, value) == grid.over_the_mass(form)


@claim("field-stencils")
@pytest.mark.parametrize("degree", [2, 3])
@settings(max_examples=settings().max_examples // 8)
@given(faces=st.tuples(*[st.sampled_from(FACES)] * 2), random=st.randoms(use_true_random=True))
def test_in_2d_a_drawn_member_is_the_matrix_of_the_weak_form(degree, faces, random):
    family, grid = fields.family(degree, "1.5"), Galerkin(degree, faces, cells=(2, 1))
    value = members.drawn(family, random)
    form = grid.form(
        a=lambda node: value(0, node),
        b=lambda axis, node: value(1 + axis, node),
        sigma=lambda node: value(3, node),
    )
    assert members.matrix(family, faces, grid.cells, value) == grid.over_the_mass(form)


@claim("field-stencils")
@pytest.mark.parametrize("degree", [2, 3])
def test_a_reflection_keeps_the_diffusion(degree):
    """It negates the drift. So a proof serves the mirror images of its faces."""
    [diffusion] = stencils.spectral_element(degree, dim=1, a=field(1, 2)).terms
    mirrored = {near(0): near(0, far_end=True)} | {i: -i % degree for i in range(degree)}
    for ((step,), operator), place in product(diffusion.operators.items(), mirrored):
        image = diffusion.operators[-step,].table[mirrored[place],]
        assert image == {(-s,): value for (s,), value in operator.table[place,].items()}


@pytest.mark.parametrize(
    "name",
    [pytest.param(name, marks=claim(id_)) for id_, cases in saved.FIELDS.items() for name in cases],
)
def test_every_member_is_monotone_on_every_grid(name):
    """A row of Z A reads only the nodes within two cells, which a smooth diffusion needs."""
    problem, certificate, _ = saved.rechecked(name)._theorem
    assert problem.least_cells == 1
    assert certificate.z_radius + problem.family.reach <= 2 * problem.family.period


# The degree, the contrast, the faces and the cells. Then for a, and for b along each axis:
# whether its usual end is the high one, and the nodes that have the other. σ is at its high end.
FAILING = {
    "2d-q2-field": (
        (2, "1.56", [(D, D)] * 2, (1, 2)),
        [(False, [(0, 3), (1, 2), (2, 3)]), (False, []), (True, [(1, 2)])],
    ),
    "2d-q3-field": (
        (3, "1.33", [(D, F), (D, D)], (1, 1)),
        [
            (False, [(0, 2), (1, 1), (1, 3), (2, 1), (2, 2), (2, 3), (3, 0), (3, 3)]),
            (True, [(2, 1), (3, 1)]),
            (True, [(2, 2), (3, 1)]),
        ],
    ),
}


@claim("field-counterexamples")
@pytest.mark.parametrize(("case", "ends"), FAILING.values(), ids=FAILING)
def test_with_a_higher_contrast_a_member_fails(case, ends):
    degree, contrast, faces, cells = case
    family = fields.family(degree, contrast)
    value = members.at_the_ends(family, [*ends, (True, [])])
    assert members.matrix(family, faces, cells, value).inverse().signs().min() == -1


@claim("local-contrast")
@pytest.mark.parametrize(("degree", "least"), [(2, 48), (3, 160)])
@settings(max_examples=settings().max_examples // 8)
@given(across=st.sampled_from(FACES), random=st.randoms(use_true_random=True))
def test_a_diffusion_that_grows_past_the_contrast_along_a_strip(degree, least, across, random):
    """It grows by 1 at each step. Over 4 cells it stays within the contrast, and over 5 not."""
    assert least + 4 * degree <= Fraction(FOR_ANY_FACES[degree]) * least < least + 5 * degree
    grid = Galerkin(degree, [(D, F), across], cells=(5, 1))

    @cache
    def drawn(_axis, node):
        """Up to the least a of any row that reads this `node`, with either sign."""
        return random.choice([-1, 1]) * (least + max(node[0] - 4 * degree, 0))

    form = grid.form(
        a=lambda node: least + node[0],
        b=lambda axis, node: DRIFT[degree] * drawn(axis, node),
        sigma=lambda node: REACTION[degree] * abs(drawn(0, node)),
    )
    assert mmatrix.is_monotone(grid.over_the_mass(form))


@claim("smooth-diffusion")
@pytest.mark.parametrize(("degree", "slope"), [(2, "0.019"), (3, "0.009")])
def test_a_gentle_slope_keeps_the_contrast_within_that_square(degree, slope):
    """The square has the side 4h. So ln a changes in it by at most 8h times its greatest slope."""
    assert sympy.exp(8 * sympy.Rational(slope)) < sympy.Rational(FOR_ANY_FACES[degree])


def test_the_checkers_of_this_file_reject_false_inputs(tmp_path):
    false_proofs.check_that_false_files_prove_nothing(tmp_path)
    false_proofs.check_that_a_wider_field_proves_nothing(tmp_path)
