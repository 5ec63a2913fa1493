"""A theorem's limits, and the words in which a verdict quotes it."""

from fractions import Fraction

import pytest

from spec import Mesh, monotonicity
from spec.proof.decision import Argument
from spec.proof.meshes import cell_theorems, theorems
from spec.proof.meshes.cells import CellStatement
from spec.proof.meshes.theorems import MARGIN
from spec.questions import theorem_wording, wording


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("1d-q3", "uniform mesh"),
        ("3d-q3", "uniform mesh of cubes with 3 or more cells a side"),
        (
            "2d-q3-aspect",
            "uniform mesh with 2 or more cells a side, or equally many on all sides, "
            "for aspect ratios up to 3.3",
        ),
        (
            "2d-q3-graded-shift",
            "tensor mesh with 3 or more cells a side, "
            "for (shift + c) * cell area / a up to 5, for aspect ratios up to 1.84",
        ),
        (
            "2d-q3-contrast-shift",
            "uniform mesh of squares, for (shift + c) * h^2 / a up to 10, "
            "for a local contrast in a up to 1.1",
        ),
    ],
)
def test_a_theorem_in_words(name, words):
    assert (
        theorem_wording.on_a_box(theorems.STATEMENTS[name], has_dirichlet_face=True)
        == f"{name[0]}D Q3 is monotone on every {words}"
    )


@pytest.mark.parametrize(
    ("name", "limits"),
    [
        ("2d-q3-cell-aspect", "1.9"),
        ("2d-q3-cell-both", "1.78, and (shift + c) * (longest side)^2 / a up to 5 on each cell"),
    ],
)
def test_a_theorem_about_one_cell_in_words(name, limits):
    start = "2D Q3 is monotone for any jumps between cells, for aspect ratios up to "
    assert theorem_wording.on_one_cell(cell_theorems.STATEMENTS[name]) == start + limits


@pytest.mark.parametrize("boundary", ["dirichlet", "neumann"])
def test_a_verdict_names_the_least_cells_only_where_they_are_needed(boundary):
    verdict = monotonicity(Mesh([[0, 1, 2, 3.5]] * 2), 2, 1, boundary)
    assert (verdict.theorem, verdict.m_matrix) == ("2d-q2-graded-shift", False)
    assert "2D Q2 is monotone on every tensor mesh" in verdict.reason
    assert ("3 or more cells" in verdict.reason) is (boundary == "dirichlet")
    assert wording.ROUND_OFF[Argument.BOX_THEOREM] not in verdict.notes


def test_each_limit_is_certified_a_little_past_its_round_value():
    past_two = 2 + MARGIN
    assert theorems._past("2") == past_two
    assert cell_theorems._up_to(4, 3, "2") == CellStatement(4, 3, past_two, Fraction(0))
    assert cell_theorems._up_to(4, 3, "2", "5") == CellStatement(4, 3, past_two, 5 + MARGIN)
