"""Schemes that are proved monotone from their stencils alone, with no matrix given by hand.

`prove_monotone` raises ProofError unless it has checked a proof. So does `saved.rechecked`.
See docs/how-to/own-scheme.md.
"""

import pytest

from spec import stencils
from spec.proof import ProofError
from spec.proof.exact.elements import spectral_element

from .. import false_proofs, false_tables
from ..paper import lorenz
from . import drifts, saved
from .differences import D2, D4, D6, scheme

claim = pytest.mark.claim


@claim("q3-from-its-stencils")
def test_the_conclusion_of_the_main_theorem_needs_no_auxiliary_matrix():
    stencils.prove_monotone(spectral_element(degree=3, dim=2))


@claim("d2-d4-d6-monotone")
def test_in_2d_sixth_order_differences_are_monotone_with_lower_ones_at_the_boundary():
    stencils.prove_monotone(scheme(D2, D4, D6, dim=2))


@claim("s-d4-d6-monotone", "s-d4-d6-order")
def test_with_a_one_sided_difference_at_the_boundary_they_are_monotone_and_of_order_five():
    answer = saved.rechecked("s-d4-d6")
    assert answer.least_cells == 4
    assert answer.order == 5
    assert "nodes h apart along each axis, AU = h²f " in answer.statement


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


def test_the_checkers_of_this_file_reject_false_inputs(tmp_path):
    false_tables.check_that_false_matrices_are_rejected()
    false_proofs.check_that_a_false_search_proves_nothing()
    false_proofs.check_that_false_files_prove_nothing(tmp_path)


def test_a_saved_proof_of_another_scheme_or_of_other_grids_does_not_count():
    name = "2d-q2-drift-pp-pp"
    true = saved.CASES[name]
    others = {"make": lambda: drifts.family(2, 2, "0.52"), "faces": "free", "least_cells": 2}
    for field, value in others.items():
        with pytest.raises(AssertionError):
            saved.rechecked(name, true._replace(**{field: value}))


@pytest.mark.deep
@pytest.mark.parametrize("name", saved.CASES)
def test_the_search_still_finds_each_saved_proof(name):
    assert saved.CASES[name].decide().statement == saved.rechecked(name).statement
