"""False inputs for the checkers of `proof/exact/`. Each function fails if its checker takes them.

A file of claims calls those for its own checkers. So a run of that file alone shows nothing with a
checker that accepts everything. `unit/proof/` has the full tests.
"""

from fractions import Fraction

import pytest

from spec.proof import ProofError
from spec.proof.exact import chain, mmatrix
from spec.proof.exact.field import Matrix
from spec.proof.exact.stencils import Operator, check_equal


def line(left, centre, right):
    return Operator("A", 1, {(0,): {(-1,): left, (0,): centre, (1,): right}})


def check_that_unequal_stencils_are_rejected():
    with pytest.raises(ProofError, match="expected 2, found"):
        check_equal("A", {(0,): 2}, {(0,): 2 + Fraction(1, 10**30)})


def check_that_each_false_link_of_a_chain_is_rejected():
    no_z = Operator("Z", 1, {(0,): {}}, boundary=0)
    with pytest.raises(ProofError, match="fails at"):
        chain.check_inequality(line(-1, 3, -1), line(-1, 2, -1), no_z)
    with pytest.raises(ProofError, match="is positive at"):
        chain.check_m_matrix(line(1, 2, -1))
    with pytest.raises(ProofError, match="row sum"):
        chain.check_row_sums(line(-1, 1, -1))
    with pytest.raises(ProofError, match="row sum"):
        chain.check_dominant(line(-1, 2, -1))
    with pytest.raises(ProofError, match="no link"):
        chain.check_connects(line(-1, 2, 0))
    with pytest.raises(ProofError, match="fails at"):
        chain.check_chain([line(-1, 2, -1), line(-1, 3, -1)], [no_z])


def check_that_false_matrices_are_rejected():
    positive_link = Matrix.of([[2, 1], [0, 2]])
    assert not mmatrix.is_z_matrix(positive_link)
    assert not mmatrix.is_monotone(positive_link)
    assert not mmatrix.is_m_matrix(Matrix.of([[1, -2], [-2, 1]]))
    assert not mmatrix.connects(positive_link, [1], [0])
    with pytest.raises(ProofError, match="exceeds"):
        mmatrix.check_lorenz(positive_link, positive_link - positive_link, Matrix.of([[1], [1]]))
    with pytest.raises(ProofError, match="not an M-matrix"):
        mmatrix.factors([positive_link])
