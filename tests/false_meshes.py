"""False inputs for the checkers of `proof/matrix/` and `proof/meshes/`, as in `false_tables.py`."""

from dataclasses import replace
from fractions import Fraction

import pytest

from spec.proof import ProofError
from spec.proof.matrix import inverse
from spec.proof.meshes import barriers, cells, cut_off, high_degrees
from spec.proof.meshes.bracket import Bracket
from spec.proof.meshes.question import MeshQuestion
from spec.search import store


def check_that_an_inverse_can_get_either_answer():
    """2D Q³ on one cell is monotone, and Q⁶ is not."""
    for degree, is_monotone in (3, True), (6, False):
        assert inverse.check(MeshQuestion.on_unit_cells(degree, [1, 1])).monotone is is_monotone


def check_that_barriers_for_too_wide_a_range_are_rejected():
    true = store.load("1d-q2-shift")
    with pytest.raises(ProofError):
        barriers.check(replace(true, statement=replace(true.statement, shift=Fraction(25))))


def check_that_one_cells_barriers_for_too_wide_a_range_are_rejected():
    true = store.load_cell("2d-q2-cell-shift")
    with pytest.raises(ProofError):
        cells.check(replace(true, statement=replace(true.statement, shift=Fraction(15))))


def check_that_no_negative_entry_is_found_in_a_monotone_scheme():
    corner = Bracket(MeshQuestion.on_unit_cells(3, [3, 3]), cells=[2, 2])
    with pytest.raises(ProofError):
        corner.negative_entry()
    with pytest.raises(ProofError):
        corner.negative_boundary_response()
    statement = cut_off.STATEMENTS[3]
    with pytest.raises(ProofError):
        high_degrees.check(replace(statement, source=statement.node))
