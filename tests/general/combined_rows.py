"""The theorem of combined rows, for one matrix."""

from spec.proof.general.definitions import (
    connects_zero_rows,
    is_m_matrix,
    is_monotone,
    is_z_matrix,
    ones,
)
from spec.proof.general.names import A, L, M, Z, x
from spec.proof.general.notation import implies

from . import inverses, m_matrices, products
from .writing import Proof, cite, lemma


@lemma
def theorem():
    sums = Z @ A @ ones
    proof = Proof(
        A @ ones >= 0,
        Z >= 0,
        is_monotone(M),
        M @ ones >= 0,
        is_z_matrix(L),
        Z @ A <= L @ M,
        connects_zero_rows(L, sums),
    )
    C, e = Z @ A @ M.inverse, M @ ones
    proof.step(
        "As M^-1 >= 0, the matrix C = Z A M^-1 is at most L.",
        C <= L,
        cite(products.keep_order, P=M.inverse, A=Z @ A, B=L @ M),
        cite(inverses.undo_on_a_matrix, A=M, B=L),
    )
    image = proof.step(
        "C takes M x to Z A x, which is >= 0 if A x is.",
        (C @ (M @ x) == Z @ A @ x) & implies(A @ x >= 0, Z @ A @ x >= 0),
        cite(products.associate, A=Z @ A, B=M.inverse, x=M @ x),
        cite(inverses.undo, A=M),
        cite(products.associate, A=Z, B=A),
        cite(products.keep_signs, P=Z, x=A @ x),
    )
    proof.step(
        "So for e = M 1, the vector C e is Z A 1 >= 0. Then C is an M-matrix.",
        is_m_matrix(C),
        cite(image, x=ones),
        cite(m_matrices.below_a_z_matrix, C=C, e=e, v=sums),
    )
    signs = proof.step(
        "If A x >= 0, then M x >= 0, and then x >= 0.",
        implies(A @ x >= 0, x >= 0),
        cite(inverses.reflect_signs, A=C, x=M @ x),
        cite(inverses.reflect_signs, A=M),
    )
    return proof.step("So A is monotone.", is_monotone(A), inverses.monotone_by(signs, A))
