"""The readers of signs, when one ball among good ones has the wrong sign or straddles 0."""

import numpy as np
import pytest
from flint import arb

from spec.proof.decision import Argument
from spec.proof.matrix import certificates, float_signs, inverse, singularity
from spec.proof.matrix.question import MatrixQuestion

from .wide import enclosure

STRADDLING = arb(1, 2)
OFF_THE_DIAGONAL = [(i, j) for i in range(3) for j in range(3) if i != j]


def with_one(value, place, count):
    return [value if i == place else arb(1) for i in range(count)]


@pytest.mark.parametrize(
    ("value", "answer"), [(STRADDLING, None), (arb(-1), False), (arb(0), True)]
)
@pytest.mark.parametrize("place", range(4))
def test_one_entry_of_a_whole_inverse(place, value, answer):
    question = MatrixQuestion(enclosure(np.eye(2)))
    assert (
        inverse.read_signs(with_one(value, place, 4), question, Argument.BALL_INVERSE).monotone
        is answer
    )


@pytest.mark.parametrize(
    ("value", "answer"), [(STRADDLING, None), (arb(-1), False), (arb(1), True)]
)
@pytest.mark.parametrize("place", range(3))
def test_one_entry_of_a_refined_column(place, value, answer, monkeypatch):
    monkeypatch.setattr(float_signs, "refined", lambda *_: with_one(value, place, 3))
    signs = float_signs.FloatSigns(enclosure(np.eye(3)), enclosure(np.ones((3, 1))))
    assert signs.by_refinement(most_columns=1).monotone is answer


@pytest.mark.parametrize(
    ("value", "answer"), [(-STRADDLING, None), (arb(1), False), (arb(0), True)]
)
@pytest.mark.parametrize("place", OFF_THE_DIAGONAL, ids=str)
def test_one_entry_off_the_diagonal(place, value, answer):
    rows = [{j: arb(9 if i == j else -1) for j in range(3)} for i in range(3)]
    rows[place[0]][place[1]] = value
    assert inverse.has_z_signs(rows) is answer


@pytest.mark.parametrize("row", range(3))
def test_one_row_sum_that_is_not_quite_zero_makes_no_singular_matrix(row):
    matrix = 3 * np.eye(3) - 1
    assert singularity.check(MatrixQuestion(enclosure(matrix))).singular
    matrix[row, row] += 2.0**-40
    assert not singularity.check(MatrixQuestion(enclosure(matrix))).singular


def test_a_z_matrix_with_an_incomplete_certificate_is_not_called_an_m_matrix():
    verdict = certificates.Audit(MatrixQuestion(enclosure([[1, -2], [-2, 1]]))).conclusion()
    assert (verdict.monotone, verdict.m_matrix) == (None, None)
