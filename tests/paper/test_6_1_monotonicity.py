"""Section 6.1: the experiments on the sign of the inverse, made rigorous."""

from fractions import Fraction

import pytest

from spec.proof.matrix import inverse
from spec.proof.matrix.enclosure import Enclosure
from spec.proof.matrix.question import MatrixQuestion
from spec.proof.meshes import balls
from spec.proof.meshes.question import MeshQuestion

from .. import false_meshes

claim = pytest.mark.claim


def verdict(degree, dim, cells):
    """H = M^-1 K with M > 0 diagonal, so H^-1 has the signs of K^-1."""
    return inverse.check(MeshQuestion.on_unit_cells(degree, [cells] * dim))


def assert_refuted(result):
    assert result.monotone is False
    assert result.witness.value + result.witness.error < 0


@claim("experiment-1d")
@pytest.mark.parametrize("degree", range(2, 16))
def test_1d_is_monotone(degree):
    """Figure 8. In 1D, H^-1 has no negative entry for k = 2 to 15."""
    assert [verdict(degree, 1, cells).monotone for cells in (1, 2, 3, 4)] == [True] * 4


@claim("erratum-inverse-sign")
def test_the_inverses_of_s_and_h_are_non_negative_and_they_themselves_are_not():
    line = balls.line(3, [Fraction(1)] * 2).restrict(range(1, 6))
    h = [{j: v / m for j, v in row.items()} for row, m in zip(line.rows, line.mass, strict=True)]
    for rows in (line.rows, h):
        assert rows[0][1] < 0
        assert inverse.check(MatrixQuestion(Enclosure.of_rows(rows, 5, rational=False))).monotone


@claim("experiment-2d")
@pytest.mark.parametrize("cells", [2, pytest.param(3, marks=pytest.mark.deep)])
@pytest.mark.parametrize("degree", range(2, 9))
def test_2d_is_monotone_up_to_degree_8(degree, cells):
    """Figure 9. In 2D, on 2 or 3 cells a side, the inverse has no negative entry for k <= 8."""
    assert verdict(degree, 2, cells).monotone is True


@claim("experiment-2d")
@pytest.mark.parametrize("cells", [1, 2, pytest.param(3, marks=pytest.mark.deep)])
@pytest.mark.parametrize("degree", range(9, 13))
def test_2d_is_not_monotone_from_degree_9(degree, cells):
    """Figure 9. In 2D the inverse has a negative entry from k = 9 on, even on coarse meshes."""
    assert_refuted(verdict(degree, 2, cells))


@claim("experiment-3d")
@pytest.mark.parametrize("cells", [1, 2, pytest.param(3, marks=pytest.mark.deep)])
@pytest.mark.parametrize("degree", [2, 3, 4, 5])
def test_3d_is_monotone_only_up_to_degree_3(degree, cells):
    """Figure 10. In 3D the inverse has a negative entry for k = 4 and 5, and none for k <= 3."""
    assert verdict(degree, 3, cells).monotone is (degree <= 3)


def test_the_checkers_of_this_file_reject_false_inputs():
    false_meshes.check_that_an_inverse_can_get_either_answer()
