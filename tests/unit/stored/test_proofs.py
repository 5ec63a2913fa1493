"""Stored certificates and saved proofs open, and prove what they did."""

from fractions import Fraction

import pytest

from spec import stencils
from spec.proof.meshes import barriers, cells
from spec.proof.meshes.cells import CellStatement
from spec.proof.meshes.windows import Statement
from spec.referee import check_proof
from spec.search import store

from .samples import FOLDER


def past(limit):
    return Fraction(limit) + Fraction(1, 10**6)


@pytest.mark.parametrize(
    ("version", "statement"),
    [
        (1, Statement(2, 2, aspect=past("3.8"), window=4, small_cubes=True)),
        (2, Statement(2, 2, boundary_rows=True, grading=past("2.5"))),
    ],
)
def test_a_certificate(version, statement):
    certificate = store.read(FOLDER / f"certificate-{version}.json.gz")
    assert certificate.statement == statement
    assert barriers.check(certificate) > 0


def test_a_certificate_about_one_cell():
    certificate = store.read_cell(FOLDER / "cell-certificate-1.json.gz")
    assert certificate.statement == CellStatement(2, 2, aspect=past("1.54"), shift=past("5"))
    assert cells.check(certificate) > 0


@pytest.mark.parametrize(
    ("name", "order", "said"),
    [
        ("order-1.proof", 4, "of period 1 and 1 layer, is monotone on every grid with 1 or more"),
        ("family-1.proof", None, 'from -1/4 to 1/4 for "D", from 0 to 1/20 for "I"'),
        (
            "field-and-step-2.proof",
            None,
            "the Dirichlet rows of A. That holds for any coefficients",
        ),
    ],
)
def test_a_saved_proof_in_both_checkers(name, order, said):
    answer = stencils.recheck(FOLDER / name)
    assert (answer.monotone, answer.order) == (True, order)
    assert said in answer.statement
    assert check_proof.checked(FOLDER / name).least_cells == 1
