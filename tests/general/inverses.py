"""A is monotone exactly if A x >= 0 implies x >= 0."""

from spec.proof.general.definitions import identity, is_monotone, is_nonsingular
from spec.proof.general.facts import null_vector
from spec.proof.general.names import A, B, d, i, j, x
from spec.proof.general.notation import diag, every, implies

from . import products
from .writing import Proof, cite, lemma


@lemma
def undo():
    return Proof(is_nonsingular(A)).step(
        "A and its inverse undo each other on a vector.",
        (A @ (A.inverse @ x) == x) & (A.inverse @ (A @ x) == x),
        cite(products.associate, B=A.inverse),
        cite(products.associate, A=A.inverse, B=A),
        cite(products.by_the_identity),
    )


@lemma
def undo_on_a_matrix():
    return Proof(is_nonsingular(A)).step(
        "A and its inverse undo each other on a matrix.",
        (A @ (A.inverse @ B) == B) & (A.inverse @ (A @ B) == B) & ((B @ A) @ A.inverse == B),
        cite(products.matrices_associate, B=A.inverse, C=B),
        cite(products.matrices_associate, A=A.inverse, B=A, C=B),
        cite(products.matrices_associate, A=B, B=A, C=A.inverse),
        cite(products.with_the_identity, A=B),
    )


@lemma
def reflect_signs():
    return Proof(is_monotone(A), A @ x >= 0).step(
        "If A is monotone and A x >= 0, then x = A^-1 A x is >= 0.",
        x >= 0,
        cite(undo),
        cite(products.keep_signs, P=A.inverse, x=A @ x),
    )


def suspects(a):
    """If A is not monotone, then for some j one of these has A x >= 0 and a negative entry."""
    return null_vector(a), -null_vector(a), a.inverse.column(j)


@lemma
def criterion():
    """A is monotone if A x >= 0 implies x >= 0 for each of its suspects."""
    null, _, column = suspects(A)
    proof = Proof(*(every([j], implies(A @ x >= 0, x >= 0)) for x in suspects(A)))
    proof.step(
        "A takes a null vector and its opposite to zero. Both are then >= 0, so they are zero.",
        implies(A @ null == 0, null == 0),
        cite(products.of_a_multiple, x=null, t=-1),
    )
    proof.step(
        "So A has an inverse.", is_nonsingular(A), cite("a singular matrix has a null vector")
    )
    proof.step(
        "A takes the column j of that inverse to a unit vector.",
        A @ column >= 0,
        cite(products.columns, B=A.inverse),
    )
    proof.step("So that column is >= 0.", column >= 0)
    proof.step("Each entry of the inverse is in such a column.", A.inverse[i, j] == column[i])
    return proof.step("Hence A is monotone.", is_monotone(A))


def monotone_by(step, a):
    """The reasons why `a` is monotone, from a `step` that shows that a x >= 0 implies x >= 0."""
    return sum((cite(step, x=z) for z in suspects(a)), cite(criterion, A=a))


@lemma
def product_is_monotone():
    proof = Proof(is_monotone(A), is_monotone(B))
    signs = proof.step(
        "If A B x >= 0, then B x >= 0, and then x >= 0.",
        implies((A @ B) @ x >= 0, x >= 0),
        cite(products.associate),
        cite(reflect_signs, x=B @ x),
        cite(reflect_signs, A=B),
    )
    return proof.step("So A B is monotone.", is_monotone(A @ B), monotone_by(signs, A @ B))


@lemma
def positive_diagonal_is_monotone():
    proof = Proof(d > 0)
    signs = proof.step(
        "Positive scales change no sign.",
        implies(diag(d) @ x >= 0, x >= 0),
        cite(products.by_a_diagonal),
    )
    return proof.step(
        "So their matrix is monotone.", is_monotone(diag(d)), monotone_by(signs, diag(d))
    )


@lemma
def right_inverse():
    """For square matrices, A B = I gives B A = I."""
    proof = Proof(A @ B == identity)
    null = null_vector(B)
    proof.step(
        "A takes B x back to x, so B has no null vector.",
        is_nonsingular(B),
        cite("a singular matrix has a null vector", A=B),
        cite(products.associate, x=null),
        cite(products.by_the_identity, x=null),
        cite(products.of_zero, x=B @ null),
    )
    proof.step(
        "So B has an inverse, which is A.",
        A == B.inverse,
        cite(undo_on_a_matrix, A=B, B=A),
        cite(products.with_the_identity, A=B.inverse),
    )
    return proof.step("So B takes A x back to x.", B @ (A @ x) == x, cite(undo, A=B))
