"""Schemes that are proved monotone from their stencils alone, with no matrix given by hand.

`prove_monotone` raises ProofError unless it has checked a proof. See docs/own-scheme.md.
"""

import pytest

from spec import stencils
from spec.proof import ProofError
from spec.proof.exact.stencils import spectral_element

from ..paper import lorenz
from .differences import D2, D4, D6, S, scheme

claim = pytest.mark.claim


@claim("q3-from-its-stencils")
def test_the_conclusion_of_the_main_theorem_needs_no_auxiliary_matrix():
    stencils.prove_monotone(spectral_element(degree=3, dim=2))


@claim("d2-d4-d6-monotone")
def test_in_2d_sixth_order_differences_are_monotone_with_lower_ones_at_the_boundary():
    stencils.prove_monotone(scheme(D2, D4, D6, dim=2))


@claim("s-d4-d6-monotone")
def test_in_2d_they_are_monotone_with_a_one_sided_difference_at_the_boundary():
    stencils.prove_monotone(scheme(S, D4, D6, dim=2), least_cells=4)


@claim("bramble-hubbard-3d")
def test_in_3d_bramble_hubbard_is_monotone_from_three_cells_a_side():
    stencils.prove_monotone(lorenz.bramble_hubbard(dim=3, form="kronecker"), least_cells=3)


@claim("bramble-hubbard-3d-thin")
def test_on_a_thin_grid_3d_bramble_hubbard_is_not_monotone():
    """The interior is one line of nodes, to whose diagonal the other axes add 4."""
    matrix = lorenz.bramble_hubbard(dim=3, form="kronecker").matrix((2, 2, 10))
    assert (matrix.inverse().signs() < 0).any()


def test_a_scheme_whose_inverse_has_a_negative_entry_is_not_proved():
    with_reaction = [stencil | {(0,): stencil[0,] + 5} for stencil in (D2, D4)]
    with pytest.raises(ProofError, match="is not monotone"):
        stencils.prove_monotone(scheme(*with_reaction, dim=2))
