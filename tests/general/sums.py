"""Finite sums, and scalar products."""

from spec.proof.general.definitions import dot, identity, total
from spec.proof.general.facts import highest
from spec.proof.general.names import j, t, w, x, y

from .writing import Proof, cite, lemma

unit = identity.row(j)


@lemma
def one_term():
    return Proof().step(
        "A vector that is t at j, and zero elsewhere, sums to t.",
        total(unit * t) == t,
        cite("sums scale", x=unit),
        cite("a unit vector sums to 1", i=j),
    )


@lemma
def at_least_each_term():
    """A vector >= 0 sums to at least each of its entries."""
    proof = Proof(x >= 0)
    term = unit * x[j]
    rest = x - term
    proof.step("Part x into its entry j and a rest that is >= 0.", (x == term + rest) & (rest >= 0))
    return proof.step(
        "So x sums to at least that entry.",
        total(x) >= x[j],
        cite("sums add", x=term, y=rest),
        cite("sums keep signs", x=rest),
        cite(one_term, t=x[j]),
    )


@lemma
def no_positive_term():
    """A vector <= 0 sums to at most each of its entries."""
    proof = Proof(x <= 0)
    proof.step("Change the signs.", -x >= 0)
    return proof.step(
        "So x sums to at most its entry j.",
        total(x) <= x[j],
        cite(at_least_each_term, x=-x),
        cite("sums scale", t=-1),
    )


@lemma
def dot_commutes():
    proof = Proof()
    proof.step("The terms are the same in either order.", x * y == y * x)
    return proof.step("So are their sums.", dot(x, y) == dot(y, x))


@lemma
def dot_adds():
    proof = Proof()
    proof.step("Multiply out each term.", w * (x + y) == w * x + w * y)
    return proof.step(
        "Then sum.",
        dot(w, x + y) == dot(w, x) + dot(w, y),
        cite("sums add", x=w * x, y=w * y),
    )


@lemma
def first_factor_adds():
    proof = Proof()
    proof.step("Multiply out each term.", (x + y) * w == x * w + y * w)
    return proof.step(
        "Then sum.",
        dot(x + y, w) == dot(x, w) + dot(y, w),
        cite("sums add", x=x * w, y=y * w),
    )


@lemma
def dot_scales():
    proof = Proof()
    proof.step("Each term has the factor t.", w * (x * t) == (w * x) * t)
    return proof.step(
        "So has their sum.",
        dot(w, x * t) == dot(w, x) * t,
        cite("sums scale", x=w * x),
    )


@lemma
def dot_picks():
    """The product with a unit vector is one entry."""
    proof = Proof()
    proof.step("A unit vector leaves one term.", unit * x == unit * x[j])
    return proof.step("That is the sum.", dot(unit, x) == x[j], cite(one_term, t=x[j]))


@lemma
def dot_of_non_negatives():
    proof = Proof(x >= 0, y >= 0)
    proof.step("No term is negative.", x * y >= 0)
    return proof.step("Nor is their sum.", dot(x, y) >= 0, cite("sums keep signs", x=x * y))


@lemma
def dot_with_a_positive_term():
    proof = Proof(x >= 0, y >= 0, x[j] > 0, y[j] > 0)
    proof.step("No term is negative, and one is positive.", (x * y >= 0) & ((x * y)[j] > 0))
    return proof.step("So the sum is positive.", dot(x, y) > 0, cite(at_least_each_term, x=x * y))


@lemma
def dot_of_opposite_signs():
    proof = Proof(x >= 0, y <= 0)
    proof.step("No term is positive.", x * y <= 0)
    return proof.step("Nor is their sum.", dot(x, y) <= 0, cite(no_positive_term, x=x * y))


@lemma
def dot_keeps_order():
    """The product with w >= 0 keeps an inequality."""
    proof = Proof(w >= 0, x <= y)
    gap = y - x
    proof.step("y is x plus a gap that is >= 0.", (y == x + gap) & (gap >= 0))
    return proof.step(
        "The gap adds nothing negative, in either order.",
        (dot(w, x) <= dot(w, y)) & (dot(x, w) <= dot(y, w)),
        cite(dot_adds, y=gap),
        cite(dot_of_non_negatives, x=w, y=gap),
        cite(dot_commutes, y=w),
        cite(dot_commutes, x=w),
    )


@lemma
def top_is_positive():
    return Proof(x >= 0, x != 0).step(
        "A vector >= 0 that is not zero is positive at its greatest entry.",
        x[highest(x)] > 0,
        cite("some entry is greatest"),
    )
