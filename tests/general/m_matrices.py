"""When a Z-matrix is an M-matrix: Theorem 1 and Theorem 2."""

from spec.proof.general.definitions import (
    above_zero,
    connects_zero_rows,
    identity,
    is_m_matrix,
    is_z_matrix,
    ones,
)
from spec.proof.general.facts import highest
from spec.proof.general.names import A, C, L, d, e, i, j, v, x, y
from spec.proof.general.notation import diag, implies

from . import inverses, paths, products, sums
from .writing import Proof, cite, lemma


@lemma
def at_a_zero():
    """The sign of C y at a zero of y >= 0, for a Z-matrix C."""
    proof = Proof(is_z_matrix(C), y >= 0, y[i] == 0)
    terms = C.row(i) * y
    proof.step("Where y is zero, no term of C y is positive.", terms <= 0)
    proof.step(
        "So the sum is at most each term.",
        ((C @ y)[i] <= terms[j]) & (terms[j] <= 0),
        cite(sums.no_positive_term, x=terms),
    )
    return proof.step(
        "It is not positive. It is negative if row i links to a positive entry of y.",
        ((C @ y)[i] <= 0) & implies((C[i, j] != 0) & (y[j] > 0), (C @ y)[i] < 0),
    )


@lemma
def positive_where_the_image_is():
    return Proof(is_z_matrix(C), y >= 0).step(
        "For a Z-matrix C, a vector y >= 0 is positive wherever C y is.",
        paths.is_positive_with(y, C @ y),
        cite(at_a_zero, j=i),
    )


@lemma
def positive_everywhere():
    """If a Z-matrix connects the zeros of C y >= 0, then y >= 0 has no zero."""
    proof = Proof(is_z_matrix(C), y >= 0, C @ y >= 0, connects_zero_rows(C, C @ y))
    proof.step(
        "C y is zero wherever y is.", implies(y[i] == 0, (C @ y)[i] == 0), cite(at_a_zero, j=i)
    )
    proof.step(
        "So no link leaves the zeros of y.",
        implies((y[i] == 0) & (C[i, j] != 0), y[j] == 0),
        cite(at_a_zero),
    )
    return proof.step("As C connects, y has none.", y > 0, cite(paths.no_trap, A=C, v=C @ y))


@lemma
def negative_entries():
    """If C x >= 0, the sizes of the negative entries of x make a vector y with C y <= 0."""
    proof = Proof(is_z_matrix(C), C @ x >= 0)
    up, down = above_zero(x), above_zero(-x)
    proof.step(
        "x is the difference of two parts that are >= 0.",
        (x == up - down) & (up >= 0) & (down >= 0),
    )
    proof.step(
        "So C x is the difference of their images.",
        (C @ x)[i] == (C @ up)[i] - (C @ down)[i],
        cite(products.of_a_difference, A=C, x=up, y=down),
    )
    return proof.step(
        "At each node one part is zero, and its image is <= 0. So that of the second always is.",
        C @ down <= 0,
        cite(at_a_zero, y=up, j=i),
        cite(at_a_zero, y=down, j=i),
    )


def m_matrix_by(proof, step, c):
    """The last steps of a `proof` that the Z-matrix `c` is an M-matrix.

    The `step` shows that x >= 0 and c x <= 0 only for x = 0.
    """
    signs = proof.step(
        "Apply that to the negative entries of any x with C x >= 0. There are none.",
        implies(c @ x >= 0, x >= 0),
        cite(step, x=above_zero(-x)),
        cite(negative_entries, C=c),
    )
    return proof.step("So C is an M-matrix.", is_m_matrix(c), inverses.monotone_by(signs, c))


@lemma
def greatest_ratio():
    """Let t be the greatest ratio of x to e. Then t e touches x from above."""
    proof = Proof(e > 0, x >= 0, x != 0)
    ratios = x / e
    top = highest(ratios)
    t = ratios[top]
    proof.step("Each entry of x is its ratio times that of e.", x[i] == e[i] * ratios[i])
    proof.step("No ratio is above t.", ratios[i] <= t, cite("some entry is greatest", x=ratios))
    proof.step("So x <= t e.", x[i] <= e[i] * t)
    return proof.step(
        "As x is not zero, t is positive.",
        (t > 0) & (e * t - x >= 0) & ((e * t - x)[top] == 0),
    )


@lemma
def weighted_row_sums():
    """Theorem 1, for any e >= 0 in place of the vector of ones."""
    proof = Proof(is_z_matrix(C), e >= 0, C @ e >= 0, connects_zero_rows(C, C @ e))
    proof.step("e is positive.", e > 0, cite(positive_everywhere, y=e))

    supposed = proof.suppose(x >= 0, x != 0, C @ x <= 0)
    top = highest(x / e)
    t = (x / e)[top]
    y = e * t - x
    supposed.step(
        "Suppose that some x >= 0, not zero, has C x <= 0. Some y = t e - x >= 0 has a zero.",
        (t > 0) & (y >= 0) & (y[top] == 0),
        cite(greatest_ratio),
    )
    supposed.step(
        "C y is t C e - C x.",
        C @ y == (C @ e) * t - C @ x,
        cite(products.of_a_difference, A=C, x=e * t, y=x),
        cite(products.of_a_multiple, A=C, x=e, t=t),
    )
    supposed.step(
        "So it is >= 0, and positive wherever C e is.",
        (C @ y >= 0) & paths.is_positive_with(C @ y, C @ e),
    )
    supposed.step(
        "Then C connects its zeros too.",
        connects_zero_rows(C, C @ y),
        cite(paths.more_links_and_targets, A=C, B=C, v=C @ e, w=C @ y),
    )
    none = supposed.contradiction(
        "So y has no zero, and there is no such x.", cite(positive_everywhere, y=y)
    )
    return m_matrix_by(proof, none, C)


@lemma
def row_sum_criterion():
    """Theorem 1, corrected."""
    return Proof(is_z_matrix(A), A @ ones >= 0, connects_zero_rows(A, A @ ones)).step(
        "Take e = 1.", is_m_matrix(A), cite(weighted_row_sums, C=A, e=ones)
    )


@lemma
def positive_image():
    """A Z-matrix with A d > 0, for some d > 0, is an M-matrix."""
    proof = Proof(is_z_matrix(A), d > 0, A @ d > 0)
    proof.step(
        "A d has no zero to connect.", connects_zero_rows(A, A @ d), cite("connects", x=A @ d)
    )
    return proof.step(
        "So Theorem 1 applies, with e = d.", is_m_matrix(A), cite(weighted_row_sums, C=A, e=d)
    )


@lemma
def row_sums_after_scaling():
    proof = Proof()
    proof.step("D 1 is d.", diag(d) @ ones == d, cite(products.by_a_diagonal, x=ones))
    return proof.step(
        "So the row sums of A D are A d.",
        (A @ diag(d)) @ ones == A @ d,
        cite(products.associate, B=diag(d), x=ones),
    )


@lemma
def if_scaled_row_sums():
    """Theorem 2, "if"."""
    return Proof(is_z_matrix(A), d > 0, (A @ diag(d)) @ ones > 0).step(
        "The row sums are A d, so A is an M-matrix.",
        is_m_matrix(A),
        cite(row_sums_after_scaling),
        cite(positive_image),
    )


@lemma
def has_a_positive_image():
    """An M-matrix has A d > 0, for some d > 0."""
    proof = Proof(is_m_matrix(A))
    d = A.inverse @ ones
    proof.step("d = A^-1 1 has A d = 1.", A @ d == ones, cite(inverses.undo, x=ones))
    proof.step("So d >= 0.", d >= 0, cite(inverses.reflect_signs, x=d))
    return proof.step(
        "It is positive wherever A d is.",
        (d > 0) & (A @ d > 0),
        cite(positive_where_the_image_is, C=A, y=d),
    )


@lemma
def only_if_scaled_row_sums():
    """Theorem 2, "only if"."""
    d = A.inverse @ ones
    return Proof(is_m_matrix(A)).step(
        "Scale by d = A^-1 1.",
        (d > 0) & ((A @ diag(d)) @ ones > 0),
        cite(has_a_positive_image),
        cite(row_sums_after_scaling, d=d),
    )


@lemma
def positive_diagonal():
    """An M-matrix has a positive diagonal."""
    proof = Proof(is_m_matrix(A))
    unit = identity.column(j)
    proof.step(
        "Let x be minus the unit vector j. If the diagonal entry j is <= 0, then A x >= 0.",
        implies(A[j, j] <= 0, A @ -unit >= 0),
        cite(products.of_a_unit_vector),
        cite(products.of_a_multiple, x=unit, t=-1),
    )
    proof.step("But x is negative at j.", (-unit)[j] < 0)
    return proof.step(
        "So the diagonal is positive.", A[j, j] > 0, cite(inverses.reflect_signs, x=-unit)
    )


@lemma
def above_an_m_matrix():
    """A Z-matrix above an M-matrix is one too."""
    proof = Proof(is_m_matrix(C), C <= L, is_z_matrix(L))
    d = C.inverse @ ones
    proof.step("Some d > 0 has C d > 0.", (d > 0) & (C @ d > 0), cite(has_a_positive_image, A=C))
    proof.step(
        "As C <= L, also L d > 0.",
        L @ d > 0,
        cite(products.keep_the_order_of_images, A=C, B=L, x=d),
    )
    return proof.step(
        "So L is an M-matrix, by Theorem 2.", is_m_matrix(L), cite(positive_image, A=L, d=d)
    )


@lemma
def below_a_z_matrix():
    """Theorem 1, for a matrix C that takes its signs and links from an L above it."""
    proof = Proof(
        C <= L,
        is_z_matrix(L),
        e >= 0,
        C @ e >= 0,
        v >= 0,
        paths.is_positive_with(C @ e, v),
        connects_zero_rows(L, v) | (C @ e > 0),
    )
    proof.step(
        "C is a Z-matrix, with each link of L.", is_z_matrix(C) & paths.has_the_links_of(C, L)
    )
    proof.step(
        "So it connects the zeros of C e, if there are any.",
        connects_zero_rows(C, C @ e),
        cite(paths.more_links_and_targets, A=L, B=C, w=C @ e),
        cite("connects", A=C, x=C @ e),
    )
    return proof.step("Theorem 1 applies to it.", is_m_matrix(C), cite(weighted_row_sums))
