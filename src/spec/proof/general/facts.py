"""All that is assumed, beside the definitions. Each *fact* holds for all values of its names."""

from spec.proof.general.definitions import dot, identity, is_nonsingular, total
from spec.proof.general.names import A, B, i, t, x, y
from spec.proof.general.notation import NODE, AnyMatrix, AnyVector, Node, implies, symbol


def highest(x: AnyVector) -> Node:
    """A node at which `x` is greatest."""
    return symbol("highest", NODE, x)


def null_vector(a: AnyMatrix) -> AnyVector:
    """If A is singular, a vector other than zero that A takes to zero."""
    return AnyVector.made_by("null_vector", a)


# A vector or a matrix is no more than its entries. The solver has this in each step.
EQUALITY = ((x == y, x.term == y.term), (A == B, A.term == B.term))

FACTS = {
    "sums add": total(x + y) == total(x) + total(y),
    "sums scale": total(x * t) == total(x) * t,
    "sums keep signs": implies(x >= 0, total(x) >= 0),
    "a unit vector sums to 1": total(identity.row(i)) == 1,
    "sums exchange": dot(x, A @ y) == dot(A.T @ x, y),
    "some entry is greatest": x[i] <= x[highest(x)],
    "a singular matrix has a null vector": (
        is_nonsingular(A) | ((null_vector(A) != 0) & (A @ null_vector(A) == 0))
    ),
}
