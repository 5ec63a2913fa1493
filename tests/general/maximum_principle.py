"""A monotone matrix that takes constants to zero inside obeys the maximum principle."""

from spec.proof.general.definitions import identity, is_monotone, ones
from spec.proof.general.names import A, i, t, u, x
from spec.proof.general.notation import every, implies

from . import inverses, products, sums
from .writing import Proof, cite, lemma


@lemma
def on_the_boundary():
    return Proof(A.row(i) == identity.row(i) * A[i, i]).step(
        "A multiple of the identity's row scales one entry.",
        (A @ x)[i] == x[i] * A[i, i],
        cite(sums.dot_commutes, x=A.row(i), y=x),
        cite(sums.dot_scales, w=x, x=identity.row(i), t=A[i, i]),
        cite(sums.dot_commutes, y=identity.row(i)),
        cite(sums.dot_picks, j=i),
    )


@lemma
def theorem():
    is_inside = ((A @ ones)[i] == 0) & ((A @ u)[i] <= 0)
    is_on_the_boundary = (A.row(i) == identity.row(i) * A[i, i]) & (A[i, i] > 0) & (u[i] <= t)
    proof = Proof(is_monotone(A), every([i], is_inside | is_on_the_boundary))
    gap = ones * t - u
    proof.step(
        "A takes the gap t - u to t A 1 - A u.",
        A @ gap == (A @ ones) * t - A @ u,
        cite(products.of_a_difference, x=ones * t, y=u),
        cite(products.of_a_multiple, x=ones),
    )
    proof.step("That is >= 0 inside.", implies(is_inside, (A @ gap)[i] >= 0))
    proof.step(
        "It is >= 0 on the boundary too.",
        implies(is_on_the_boundary, (A @ gap)[i] >= 0),
        cite(on_the_boundary, x=gap),
    )
    proof.step(
        "So it is everywhere, and the gap is >= 0.", gap >= 0, cite(inverses.reflect_signs, x=gap)
    )
    proof.step("At each node, u is t less the gap.", u[i] == t - gap[i])
    return proof.step("So u <= t.", u <= t)
