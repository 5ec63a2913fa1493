"""The product theorem: Theorem 3 as corrected, and Proposition 1."""

from spec.proof.general.definitions import (
    connects_zero_rows,
    identity,
    is_m_matrix,
    is_monotone,
    is_z_matrix,
    ones,
)
from spec.proof.general.names import A, L, M, Ms, P, e, k, n, r, u, v
from spec.proof.general.notation import every, implies
from spec.proof.general.steps import Induction

from . import inverses, m_matrices, paths, products
from .paths import is_positive_with
from .writing import Proof, cite, lemma

ARE_M_MATRICES = every([n], implies((n >= 1) & (n <= k), is_m_matrix(Ms[n])))


@lemma
def one_factor():
    """What solving with one M-matrix does to the signs."""
    proof = Proof(is_m_matrix(M), M @ u >= 0, v >= 0, is_positive_with(M @ u, v))
    proof.step("u is >= 0.", u >= 0, cite(inverses.reflect_signs, A=M, x=u))
    proof.step(
        "It is positive wherever M u is, and so wherever v is.",
        is_positive_with(u, v),
        cite(m_matrices.positive_where_the_image_is, C=M, y=u),
    )
    return proof.step(
        "If M connects the zeros of v, it connects those of M u. Then u is positive everywhere.",
        (u >= 0) & is_positive_with(u, v) & implies(connects_zero_rows(M, v), u > 0),
        cite(paths.more_links_and_targets, A=M, B=M, w=M @ u),
        cite(m_matrices.positive_everywhere, C=M, y=u),
    )


@lemma
def all_factors():
    """What solving P u = v does to the signs, if P is a product of n M-matrices."""
    proof = Proof(ARE_M_MATRICES, v >= 0)

    def holds_for(n):
        P = Ms.product(n)
        u = P.inverse @ v
        one_connects = (r >= 1) & (r <= n) & connects_zero_rows(Ms[r], v)
        return is_monotone(P) & (u >= 0) & is_positive_with(u, v) & implies(one_connects, u > 0)

    P, before = Ms.product(n), Ms.product(n - 1)
    u, w = P.inverse @ v, before.inverse @ v

    start = proof.suppose(n <= 0)
    start.step("With no factor, P = I.", P == identity, cite("product of factors"))
    start.step(
        "That is monotone.", is_monotone(P), cite(inverses.positive_diagonal_is_monotone, d=ones)
    )
    none = start.step(
        "And u = v.",
        holds_for(n),
        cite(inverses.undo, A=P, x=v),
        cite(products.by_the_identity, x=u),
    )

    more = proof.suppose(n > 0, n <= k, holds_for(n - 1))
    more.step(
        "P is the product before, times an M-matrix.",
        (P == before @ Ms[n]) & is_m_matrix(Ms[n]),
        cite("product of factors"),
    )
    more.step(
        "So P is monotone.", is_monotone(P), cite(inverses.product_is_monotone, A=before, B=Ms[n])
    )
    more.step(
        "That factor takes u to the u before.",
        Ms[n] @ u == w,
        cite(inverses.undo, A=P, x=v),
        cite(products.associate, A=before, B=Ms[n], x=u),
        cite(inverses.undo, A=before, x=Ms[n] @ u),
    )
    more.step(
        "So u is positive everywhere if the u before is.",
        implies(w > 0, u > 0),
        cite(one_factor, M=Ms[n], u=u, v=w),
    )
    one_more = more.step(
        "And it keeps the other signs.", holds_for(n), cite(one_factor, M=Ms[n], u=u)
    )

    return proof.step(
        "By induction, that holds up to the last factor.",
        implies(n <= k, holds_for(n)),
        cite(none),
        cite(one_more),
        induction=Induction(n),
    )


@lemma
def quotient():
    """The product theorem, once the signs of u = P^-1 A e are known."""
    u, C = P.inverse @ (A @ e), P.inverse @ A
    proof = Proof(
        is_monotone(P),
        A <= P @ L,
        is_z_matrix(L),
        e >= 0,
        A @ e >= 0,
        is_positive_with(u, A @ e),
        connects_zero_rows(L, A @ e) | (u > 0),
    )
    proof.step(
        "As P^-1 >= 0, the matrix C = P^-1 A is at most L.",
        C <= L,
        cite(products.keep_order, P=P.inverse, B=P @ L),
        cite(inverses.undo_on_a_matrix, A=P, B=L),
    )
    proof.step(
        "C e is u, which is >= 0.",
        (C @ e == u) & (u >= 0),
        cite(products.associate, A=P.inverse, B=A, x=e),
        cite(products.keep_signs, P=P.inverse, x=A @ e),
    )
    proof.step(
        "So C is an M-matrix.", is_m_matrix(C), cite(m_matrices.below_a_z_matrix, C=C, v=A @ e)
    )
    return proof.step(
        "A = P C is a product of monotone matrices.",
        is_m_matrix(C) & (C <= L) & (A == P @ C) & is_monotone(A),
        cite(inverses.undo_on_a_matrix, A=P, B=A),
        cite(inverses.product_is_monotone, A=P, B=C),
    )


A_FACTOR_CONNECTS = (r >= 1) & (r <= k) & connects_zero_rows(Ms[r], A @ e)
HYPOTHESES = (
    ARE_M_MATRICES,
    is_z_matrix(L),
    A <= Ms.product(k) @ L,
    e >= 0,
    A @ e >= 0,
    A_FACTOR_CONNECTS | connects_zero_rows(L, A @ e),
)


@lemma
def theorem_3():
    proof = Proof(*HYPOTHESES)
    P = Ms.product(k)
    u, C = P.inverse @ (A @ e), P.inverse @ A
    proof.step(
        "u = P^-1 A e is positive wherever A e is, and everywhere if a factor of P connects.",
        is_monotone(P) & is_positive_with(u, A @ e) & implies(A_FACTOR_CONNECTS, u > 0),
        cite(all_factors, n=k, v=A @ e),
    )
    return proof.step(
        "So C = P^-1 A is an M-matrix that is at most L, and A = P C.",
        is_m_matrix(C) & (C <= L) & (A == P @ C) & is_monotone(A),
        cite(quotient, P=P),
    )


@lemma
def proposition_1():
    return Proof(*HYPOTHESES).step(
        "L is a Z-matrix above the M-matrix P^-1 A, so it is one too.",
        is_m_matrix(L),
        cite(theorem_3),
        cite(m_matrices.above_an_m_matrix, C=Ms.product(k).inverse @ A),
    )
