"""Lorenz's condition: Theorem 4."""

from spec.proof.general.definitions import (
    connects_zero_rows,
    identity,
    is_m_matrix,
    is_monotone,
    is_z_matrix,
    negative_part,
    positive_part,
)
from spec.proof.general.names import A, A_s, A_z, B, d, e, i, j
from spec.proof.general.notation import diag, every

from . import inverses, m_matrices, paths, product_theorem, products
from .writing import Proof, cite, lemma


@lemma
def scaled_rows():
    """For a positive diagonal D, the matrix D^-1 B has the signs of B."""
    proof = Proof(d > 0)
    W = diag(d).inverse @ B
    proof.step(
        "D takes W = D^-1 B to B.",
        diag(d) @ W == B,
        cite(inverses.positive_diagonal_is_monotone),
        cite(inverses.undo_on_a_matrix, A=diag(d)),
    )
    proof.step(
        "It scales each row.",
        B[i, j] == d[i] * W[i, j],
        cite(products.entry_of_a_product, A=diag(d), B=W),
        cite(products.by_a_diagonal, x=W.column(j)),
    )
    same_sign = ((W[i, j] < 0) == (B[i, j] < 0)) & ((W[i, j] > 0) == (B[i, j] > 0))
    return proof.step("So W has the signs of B.", (diag(d) @ W == B) & every([i, j], same_sign))


@lemma
def theorem_4():
    A_d = diag(A.diagonal)
    M, W = A_d + A_z, A_d.inverse @ A_s
    L, C = identity + W, M.inverse @ A
    v = A @ e
    u = M.inverse @ v
    proof = Proof(
        negative_part(A) == A_z + A_s,
        A_z <= 0,
        A_s <= 0,
        is_m_matrix(M),
        positive_part(A) <= A_z @ A_d.inverse @ A_s,
        e >= 0,
        v >= 0,
        connects_zero_rows(A_z, v) | connects_zero_rows(A_s, v),
    )
    proof.step(
        "A^z and A^s make up the negative part.",
        negative_part(A)[i, j] == A_z[i, j] + A_s[i, j],
    )
    proof.step(
        "So A^z has a zero diagonal, and A has that of the M-matrix M = A_d + A^z. It is positive.",
        (A.diagonal[j] == M[j, j]) & (A.diagonal[j] > 0),
        cite(m_matrices.positive_diagonal, A=M),
    )
    proof.step(
        "Then L = I + A_d^-1 A^s is a Z-matrix, with the links of A^s.",
        is_z_matrix(L) & paths.has_the_links_of(L, A_s) & (A_d @ W == A_s),
        cite(scaled_rows, d=A.diagonal, B=A_s),
    )
    proof.step(
        "Multiply out M L.",
        M @ L == M + (A_s + A_z @ A_d.inverse @ A_s),
        cite(products.distribute_to_the_right, A=M, B=identity, C=W),
        cite(products.with_the_identity, A=M),
        cite(products.distribute_to_the_left, A=A_d, B=A_z, C=W),
        cite(products.matrices_associate, A=A_z, B=A_d.inverse, C=A_s),
    )
    proof.step("By (12b), A <= M L.", A <= M @ L)
    proof.step(
        "By (12c), M or L connects.",
        connects_zero_rows(M, v) | connects_zero_rows(L, v),
        cite(paths.more_links_and_targets, A=A_z, B=M, v=v, w=v),
        cite(paths.more_links_and_targets, A=A_s, B=L, v=v, w=v),
    )
    return proof.step(
        "So the product theorem applies, with one factor.",
        is_m_matrix(C) & (A == M @ C) & is_monotone(A),
        cite(inverses.undo, A=M, x=v),
        cite(product_theorem.one_factor, M=M, u=u, v=v),
        cite(product_theorem.quotient, P=M, L=L),
    )
