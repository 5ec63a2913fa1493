"""Products of matrices: they are linear and associative, and a factor >= 0 keeps inequalities."""

from spec.proof.general.definitions import dot, identity
from spec.proof.general.names import A, B, C, P, d, i, j, t, x, y
from spec.proof.general.notation import diag

from . import sums
from .writing import Proof, cite, lemma


@lemma
def of_a_sum():
    return Proof().step(
        "A (x + y) = A x + A y, row by row.",
        A @ (x + y) == A @ x + A @ y,
        cite(sums.dot_adds, w=A.row(i)),
    )


@lemma
def of_a_multiple():
    return Proof().step(
        "A (t x) = t A x, row by row.",
        A @ (x * t) == (A @ x) * t,
        cite(sums.dot_scales, w=A.row(i)),
    )


@lemma
def of_a_difference():
    return Proof().step(
        "A difference is a sum with a multiple.",
        A @ (x - y) == A @ x - A @ y,
        cite(of_a_sum, y=-y),
        cite(of_a_multiple, x=y, t=-1),
    )


@lemma
def of_zero():
    proof = Proof(x == 0)
    proof.step("Zero is its own double.", x + x == x)
    return proof.step("So is its image.", A @ x == 0, cite(of_a_sum, y=x))


@lemma
def columns():
    return Proof().step(
        "A product is formed column by column.", (A @ B).column(j) == A @ B.column(j)
    )


@lemma
def entry_of_a_product():
    return Proof().step(
        "An entry of A B is one of A times a column of B.", (A @ B)[i, j] == (A @ B.column(j))[i]
    )


@lemma
def rows():
    return Proof().step(
        "A product is also formed row by row.",
        (A @ B).row(i) == B.T @ A.row(i),
        cite(sums.dot_commutes, x=A.row(i), y=B.column(j)),
    )


@lemma
def associate():
    proof = Proof()
    proof.step(
        "Exchange the two sums in entry i.",
        ((A @ B) @ x)[i] == dot(A.row(i), B @ x),
        cite(rows),
        cite("sums exchange", A=B, x=A.row(i), y=x),
    )
    return proof.step("So (A B) x = A (B x).", (A @ B) @ x == A @ (B @ x))


@lemma
def matrices_associate():
    proof = Proof()
    left, right = (A @ B) @ C, A @ (B @ C)
    proof.step(
        "Each column x of C has (A B) x = A (B x).",
        left[i, j] == right[i, j],
        cite(entry_of_a_product, A=A @ B, B=C),
        cite(entry_of_a_product, B=B @ C),
        cite(associate, x=C.column(j)),
        cite(columns, A=B, B=C),
    )
    return proof.step("So (A B) C = A (B C).", left == right)


@lemma
def by_a_diagonal():
    proof = Proof()
    proof.step("Row i has one term.", diag(d).row(i) * x == identity.row(i) * (d * x))
    return proof.step(
        "So a diagonal matrix scales each entry.",
        diag(d) @ x == d * x,
        cite(sums.dot_picks, j=i, x=d * x),
    )


@lemma
def by_the_identity():
    return Proof().step(
        "I x = x, as each row of I picks one entry.", identity @ x == x, cite(sums.dot_picks, j=i)
    )


@lemma
def of_a_unit_vector():
    proof = Proof()
    proof.step("The identity is symmetric.", identity.column(j) == identity.row(j))
    return proof.step(
        "So its column j picks that of A.",
        A @ identity.column(j) == A.column(j),
        cite(sums.dot_commutes, x=A.row(i), y=identity.row(j)),
        cite(sums.dot_picks, x=A.row(i)),
    )


@lemma
def with_the_identity():
    proof = Proof()
    proof.step(
        "Take a column of A I.",
        (A @ identity)[i, j] == A[i, j],
        cite(of_a_unit_vector),
        cite(entry_of_a_product, B=identity),
    )
    proof.step(
        "Take one of I A.",
        (identity @ A)[i, j] == A[i, j],
        cite(sums.dot_picks, j=i, x=A.column(j)),
    )
    return proof.step("So A I = I A = A.", (A @ identity == A) & (identity @ A == A))


@lemma
def distribute_to_the_right():
    proof = Proof()
    proof.step("The columns of a sum add.", (B + C).column(j) == B.column(j) + C.column(j))
    return proof.step(
        "So A (B + C) = A B + A C.",
        A @ (B + C) == A @ B + A @ C,
        cite(sums.dot_adds, w=A.row(i), x=B.column(j), y=C.column(j)),
    )


@lemma
def distribute_to_the_left():
    proof = Proof()
    proof.step("The rows of a sum add.", (A + B).row(i) == A.row(i) + B.row(i))
    return proof.step(
        "So (A + B) C = A C + B C.",
        (A + B) @ C == A @ C + B @ C,
        cite(sums.first_factor_adds, w=C.column(j), x=A.row(i), y=B.row(i)),
    )


@lemma
def keep_signs():
    proof = Proof(P >= 0, x >= 0)
    proof.step("No row of P has a negative entry.", P.row(i) >= 0)
    return proof.step("So P x >= 0.", P @ x >= 0, cite(sums.dot_of_non_negatives, x=P.row(i), y=x))


@lemma
def keep_the_order_of_images():
    proof = Proof(A <= B, x >= 0)
    proof.step("Each row of A is at most that of B.", A.row(i) <= B.row(i))
    return proof.step(
        "So A x <= B x.",
        A @ x <= B @ x,
        cite(sums.dot_keeps_order, w=x, x=A.row(i), y=B.row(i)),
    )


@lemma
def keep_order():
    """If A <= B and P >= 0, then P A <= P B and A P <= B P."""
    proof = Proof(A <= B, P >= 0)
    proof.step("No row or column of P has a negative entry.", (P.row(i) >= 0) & (P.column(j) >= 0))
    proof.step(
        "Each row and column of A is at most that of B.",
        (A.row(i) <= B.row(i)) & (A.column(j) <= B.column(j)),
    )
    return proof.step(
        "So P keeps the inequality, from either side.",
        (P @ A <= P @ B) & (A @ P <= B @ P),
        cite(sums.dot_keeps_order, w=P.row(i), x=A.column(j), y=B.column(j)),
        cite(sums.dot_keeps_order, w=P.column(j), x=A.row(i), y=B.row(i)),
    )
