"""What "connects" gives, by induction on the length of a path."""

from spec.proof.general.definitions import connects_zero_rows, leads
from spec.proof.general.names import A, B, i, j, n, v, w, y
from spec.proof.general.notation import every, implies
from spec.proof.general.steps import Induction

from .writing import Proof, cite, lemma


def is_positive_with(w, v):
    """w is positive wherever v is."""
    return every([i], implies(v[i] > 0, w[i] > 0))


def has_the_links_of(b, a):
    """B has each link that A has off its diagonal."""
    return every([i, j], implies((i != j) & (a[i, j] != 0), b[i, j] != 0))


@lemma
def one_link_to_spare():
    return Proof().step(
        "A path of at most n - 1 links has at most n, by induction.",
        implies(leads(A, v, i, n - 1), leads(A, v, i, n)),
        cite("path", x=v),
        cite("path", x=v, n=n - 1),
        induction=Induction(n, general=(i,)),
    )


@lemma
def more_links_and_targets():
    """A matrix still connects if it gains links, and if its vector gains positive entries."""
    proof = Proof(connects_zero_rows(A, v), v >= 0, has_the_links_of(B, A), is_positive_with(w, v))
    kept = proof.step(
        "Less its loops, a path of A to where v is positive is one of B to where w is.",
        implies(leads(A, v, i, n), leads(B, w, i, n)),
        cite("path", x=v),
        cite("path", A=B, x=w),
        cite(one_link_to_spare, A=B, v=w),
        induction=Induction(n, general=(i,)),
    )
    return proof.step(
        "A zero of w is a zero of v, so it has such a path.",
        connects_zero_rows(B, w),
        cite("connects", x=v),
        cite("connects", A=B, x=w),
        cite(kept, for_every=[n]),
    )


@lemma
def no_trap():
    """No link leaves the zeros of y, and v is zero on them. If A connects, there are none."""
    proof = Proof(
        connects_zero_rows(A, v),
        every([i, j], implies((y[i] == 0) & (A[i, j] != 0), y[j] == 0)),
        every([i], implies(y[i] == 0, v[i] == 0)),
    )
    trapped = proof.step(
        "A path from a zero of y stays among them, so it reaches no positive entry of v.",
        implies(y[i] == 0, ~leads(A, v, i, n)),
        cite("path", x=v),
        induction=Induction(n, general=(i,)),
    )
    return proof.step(
        "But each zero of v has a path to one. So y has no zero.",
        y[i] != 0,
        cite("connects", x=v),
        cite(trapped, for_every=[n]),
    )
