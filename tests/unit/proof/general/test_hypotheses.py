"""No theorem goes through with a hypothesis left out, and concrete matrices show why it cannot."""

import numpy as np
import pytest

from spec.proof import ProofError
from spec.proof.general.steps import check_theorem

from . import model
from .stated import THEOREMS

UPPER = [[2, 1], [0, 2]]  # positive definite, but neither monotone nor a Z-matrix
WEAK = [[1, -2], [-2, 1]]  # a Z-matrix whose inverse is negative
SINGULAR = [[1, -1], [-1, 1]]
ZERO = [[0, 0], [0, 0]]
FOR_THE_PRODUCT = [
    {"A": [[1]], "Ms": [[[-1]]], "L": [[-1]]},
    {"A": UPPER, "L": UPPER},
    {"A": UPPER, "L": ZERO},
    {"A": WEAK, "L": WEAK, "e": [-1, -1]},
    {"A": WEAK, "L": WEAK},
    {"A": SINGULAR, "L": SINGULAR},
]
# For each hypothesis in turn: values at which it alone fails, and the conclusion with it.
COUNTEREXAMPLES = {
    "m_matrices.row_sum_criterion": [{"A": UPPER}, {"A": WEAK}, {"A": SINGULAR}],
    "m_matrices.if_scaled_row_sums": [{"A": UPPER}, {"A": WEAK, "d": [-1, -1]}, {"A": WEAK}],
    "m_matrices.only_if_scaled_row_sums": [{"A": WEAK}],
    "product_theorem.theorem_3": FOR_THE_PRODUCT,
    "product_theorem.proposition_1": FOR_THE_PRODUCT,
    "lorenz_condition.theorem_4": [
        {"A": UPPER, "A_z": [[0, -1], [0, 0]], "A_s": [[0, 0], [0, -2]]},
        None,  # we know of none for A^z <= 0. Off the diagonal, (12a) implies it
        {
            "A": [[2, 0, -1], [0, 1, 1], [-1, 0, 3]],
            "A_z": [[0, 0, 0], [-2, 0, 0], [0, 0, 0]],
            "A_s": [[0, 0, -1], [2, 0, 0], [-1, 0, 0]],
        },
        {
            "A": [[1, -2, -2, 4], [-2, 1, 4, -2], [0, 0, 1, 0], [0, 0, 0, 1]],
            "A_z": [[0, -2, 0, 0], [-2, 0, 0, 0], [0, 0, 0, 0], [0, 0, 0, 0]],
            "A_s": [[0, 0, -2, 0], [0, 0, 0, -2], [0, 0, 0, 0], [0, 0, 0, 0]],
        },
        {"A": UPPER},
        {"A": WEAK, "A_s": [[0, -2], [-2, 0]], "e": [-1, -1]},
        {"A": WEAK, "A_s": [[0, -2], [-2, 0]]},
        {"A": SINGULAR, "A_s": [[0, -1], [-1, 0]]},
    ],
    "maximum_principle.theorem": [{"A": SINGULAR}, {"A": [[1]]}],
    "combined_rows.theorem": [
        {"A": WEAK, "L": WEAK},
        {"A": UPPER, "Z": [[-1, 0], [0, -1]]},
        {"A": UPPER, "M": UPPER},
        {"A": [[-1, 2], [0, 1]], "M": [[1, -2], [0, 1]], "L": [[-1, 0], [0, 1]]},
        {"A": UPPER, "L": UPPER},
        {"A": UPPER},
        {"A": SINGULAR, "L": SINGULAR},
        {"A": [[1]], "R": [[-1]]},
    ],
    "barriers.theorem": [
        {"A": UPPER, "B": [[1, -1], [0, 2]]},
        {"A": UPPER, "B": ZERO},
        {"A": UPPER},
        {"A": WEAK},
    ],
    "barriers.with_boundary_data": [
        {"A": [[1]], "B": [[-1]]},
        {"A": [[1]], "B": [[0]]},
        {"A": [[2, 1], [1, 2]], "s": [-1, 0]},
        {"A": WEAK, "s": [-1, -1]},
        {"A": [[1, 0], [-1, 1]], "B": [[1, 0], [1, 1]], "s": [1, -1]},
        {"A": [[1]]},
    ],
}


def with_defaults(values):
    """Any other matrix is the identity, any other vector has ones, R is 0, and so is each part."""
    identity = np.eye(len(values["A"]), dtype=int)
    defaults = {"k": 1, "r": 1, "t": 0, "Ms": [identity]}
    defaults |= dict.fromkeys(["B", "L", "M", "Z"], identity)
    defaults |= dict.fromkeys(["A_s", "A_z", "R"], 0 * identity)
    defaults |= dict.fromkeys(["d", "e", "s", "u", "w"], identity.diagonal())
    return defaults | values


@pytest.mark.parametrize(
    ("name", "left_out"),
    [(name, n) for name, theorem in THEOREMS.items() for n in range(len(theorem.given))],
)
def test_a_theorem_does_not_go_through_without_one_of_its_hypotheses(name, left_out):
    given, then, proof = THEOREMS[name]
    with pytest.raises(ProofError, match="The theorem follows"):
        check_theorem([*given[:left_out], *given[left_out + 1 :]], then, proof)


@pytest.mark.parametrize("name", THEOREMS)
def test_nor_does_the_opposite_of_its_conclusion(name):
    given, then, proof = THEOREMS[name]
    with pytest.raises(ProofError, match="The theorem follows"):
        check_theorem(given, ~then, proof)


@pytest.mark.parametrize("name", sorted(THEOREMS.keys() - {"classes.short_grids_suffice"}))
def test_it_is_false_without_it(name):
    given, then, _ = THEOREMS[name]
    for needed, case in zip(given, COUNTEREXAMPLES[name], strict=True):
        if case is not None:
            size, values = len(case["A"]), with_defaults(case)
            failing = [f for f in (*given, then) if not model.value_of(f, size, **values)]
            assert list(map(str, failing)) == [str(needed), str(then)], case
