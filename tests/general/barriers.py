"""The barrier theorem, for one matrix. The barriers are the columns of B, and C is A B."""

from spec.proof.general.definitions import (
    dot,
    identity,
    is_m_matrix,
    is_monotone,
    is_positive_definite,
    is_z_matrix,
)
from spec.proof.general.facts import highest
from spec.proof.general.names import A, B, j, s, w, x, y
from spec.proof.general.notation import every, implies

from . import inverses, m_matrices, products, sums
from .writing import Proof, cite, lemma

C = A @ B
HAS_BARRIERS = (B >= 0) & every([j], B.column(j) != 0) & is_z_matrix(C)
IS_DEFINITE_OR_HAS_W = is_positive_definite(A) | ((w >= 0) & (A.T @ w > 0))


@lemma
def no_barriers_cancel():
    """A sum of barriers with weights x >= 0 is zero only if x is."""
    proof = Proof(B >= 0, every([j], B.column(j) != 0), x >= 0, x != 0)
    source = highest(x)
    barrier = B.column(source)
    node = highest(barrier)
    proof.step("x has a positive weight.", x[source] > 0, cite(sums.top_is_positive))
    proof.step(
        "Its barrier has a positive entry.",
        barrier[node] > 0,
        cite(sums.top_is_positive, x=barrier),
    )
    return proof.step(
        "So B x is positive at that node.",
        (B @ x)[node] > 0,
        cite(sums.dot_with_a_positive_term, x=B.row(node), y=x, j=source),
    )


@lemma
def no_subsolution():
    """No y >= 0 but zero has A y <= 0."""
    proof = Proof(IS_DEFINITE_OR_HAS_W, y >= 0, y != 0, A @ y <= 0)
    proof.step(
        "y^T A y <= 0, so A is not positive definite.",
        ~is_positive_definite(A),
        cite(sums.dot_of_opposite_signs, x=y, y=A @ y),
        cite("positive definite"),
    )
    proof.step(
        "So there is a w, and w^T A y <= 0.",
        dot(w, A @ y) <= 0,
        cite(sums.dot_of_opposite_signs, x=w, y=A @ y),
    )
    return proof.contradiction(
        "But that is (A^T w)^T y, which has a positive term. So there is no such y.",
        cite("sums exchange", x=w),
        cite(sums.top_is_positive, x=y),
        cite(sums.dot_with_a_positive_term, x=A.T @ w, j=highest(y)),
    )


@lemma
def is_an_m_matrix():
    proof = Proof(HAS_BARRIERS, IS_DEFINITE_OR_HAS_W)
    supposed = proof.suppose(x >= 0, x != 0, C @ x <= 0)
    y = B @ x
    supposed.step(
        "Suppose that some x >= 0, not zero, has C x <= 0. Then y = B x is >= 0, and not zero.",
        (y >= 0) & (y != 0),
        cite(products.keep_signs, P=B),
        cite(no_barriers_cancel),
    )
    none = supposed.contradiction(
        "But A y = C x <= 0. So there is no such x.",
        cite(products.associate),
        cite(no_subsolution, y=y),
    )
    return m_matrices.m_matrix_by(proof, none, C)


@lemma
def theorem():
    proof = Proof(HAS_BARRIERS, IS_DEFINITE_OR_HAS_W)
    proof.step("C is an M-matrix.", is_m_matrix(C), cite(is_an_m_matrix))
    G = B @ C.inverse
    proof.step(
        "A takes G = B C^-1 to the identity.",
        A @ G == identity,
        cite(products.matrices_associate, C=C.inverse),
    )
    signs = proof.step(
        "So x = B C^-1 A x, which is >= 0 if A x is.",
        implies(A @ x >= 0, x >= 0),
        cite(inverses.right_inverse, B=G),
        cite(products.associate, A=B, B=C.inverse, x=A @ x),
        cite(products.keep_signs, P=C.inverse, x=A @ x),
        cite(products.keep_signs, P=B, x=C.inverse @ (A @ x)),
    )
    return proof.step("So A is monotone.", is_monotone(A), inverses.monotone_by(signs, A))


@lemma
def with_boundary_data():
    """If A is symmetric and each barrier b has s^T b <= 0, then A^-1 s <= 0."""
    proof = Proof(HAS_BARRIERS, IS_DEFINITE_OR_HAS_W, A.T == A, B.T @ s <= 0)
    proof.step(
        "C is an M-matrix, and A is monotone.",
        is_m_matrix(C) & is_monotone(A),
        cite(is_an_m_matrix),
        cite(theorem),
    )
    u, c = A.inverse @ s, C.inverse @ identity.row(j)
    proof.step("A takes u = A^-1 s to s.", A @ u == s, cite(inverses.undo, x=s))
    proof.step(
        "Let c be the column j of C^-1. It is >= 0, and A takes B c to a unit vector.",
        (c >= 0) & (A @ (B @ c) == identity.row(j)),
        cite(products.keep_signs, P=C.inverse, x=identity.row(j)),
        cite(inverses.undo, A=C, x=identity.row(j)),
        cite(products.associate, x=c),
    )
    proof.step(
        "As A is symmetric, the entry j of u is s^T B c.",
        u[j] == dot(s, B @ c),
        cite(sums.dot_picks, x=u),
        cite(sums.dot_commutes, x=identity.row(j), y=u),
        cite("sums exchange", x=u, y=B @ c),
    )
    proof.step(
        "That is c^T B^T s <= 0.",
        u[j] <= 0,
        cite("sums exchange", A=B, x=s, y=c),
        cite(sums.dot_commutes, x=c, y=B.T @ s),
        cite(sums.dot_of_opposite_signs, x=c, y=B.T @ s),
    )
    return proof.step("So A^-1 s <= 0.", u <= 0)
