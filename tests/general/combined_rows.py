"""The theorem of combined rows, for one matrix."""

from spec.proof.general.definitions import (
    connects_zero_rows,
    is_m_matrix,
    is_monotone,
    is_z_matrix,
    ones,
)
from spec.proof.general.names import A, L, M, R, Z, i, j, x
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
        Z @ R >= 0,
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
        "If Z A x >= 0, as it is if A x is, then M x >= 0, and then x >= 0.",
        implies((Z @ A @ x >= 0) | (A @ x >= 0), x >= 0),
        cite(inverses.reflect_signs, A=C, x=M @ x),
        cite(inverses.reflect_signs, A=M),
    )
    proof.step("So A is monotone.", is_monotone(A), inverses.monotone_by(signs, A))
    column = A.inverse @ R.column(j)
    proof.step(
        "Z A takes a column of A^-1 R to that of Z R.",
        Z @ A @ column == (Z @ R).column(j),
        cite(products.associate, A=Z, B=A, x=column),
        cite(inverses.undo, x=R.column(j)),
        cite(products.columns, A=Z, B=R),
    )
    proof.step("So that column is >= 0.", column >= 0, cite(signs, x=column))
    proof.step(
        "Each entry of A^-1 R is in such a column.",
        (A.inverse @ R)[i, j] == column[i],
        cite(products.entry_of_a_product, A=A.inverse, B=R),
    )
    return proof.step("Hence A^-1 R >= 0 too.", is_monotone(A) & (A.inverse @ R >= 0))
