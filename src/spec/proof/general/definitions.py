"""What each symbol means. A *definition* is a term, and what it equals for all values of its names.

The entries of a name may be any numbers. `total` and `inverse` are known only by `facts.py`.
"""

import z3
from z3 import If

from spec.proof.general.names import A, B, Ms, i, j, n, t, x, y
from spec.proof.general.notation import (
    REAL,
    TRUTH,
    AnyMatrix,
    AnyVector,
    Formula,
    Node,
    constant,
    diag,
    every,
    implies,
    some,
    symbol,
)

ones = constant(1)
identity = diag(ones)


def total(x: AnyVector) -> z3.ArithRef:
    """The sum of the entries."""
    return symbol("total", REAL, x)


def dot(x: AnyVector, y: AnyVector) -> z3.ArithRef:
    """The scalar product."""
    return total(x * y)


def above_zero(x: AnyVector) -> AnyVector:
    """The positive entries, and zero elsewhere."""
    return AnyVector.made_by("above_zero", x)


def positive_part(a: AnyMatrix) -> AnyMatrix:
    """The positive entries off the diagonal."""
    return AnyMatrix.made_by("positive_part", a)


def negative_part(a: AnyMatrix) -> AnyMatrix:
    """The negative entries off the diagonal."""
    return AnyMatrix.made_by("negative_part", a)


def is_z_matrix(a: AnyMatrix) -> Formula:
    """No entry off the diagonal is positive."""
    return symbol("is_z_matrix", TRUTH, a)


def is_nonsingular(a: AnyMatrix) -> Formula:
    """A has an inverse."""
    return (a @ a.inverse == identity) & (a.inverse @ a == identity)


def is_monotone(a: AnyMatrix) -> Formula:
    """A has an inverse, and it has no negative entry."""
    return is_nonsingular(a) & (a.inverse >= 0)


def is_m_matrix(a: AnyMatrix) -> Formula:
    """A is a nonsingular M-matrix."""
    return is_z_matrix(a) & is_monotone(a)


def is_positive_definite(a: AnyMatrix) -> Formula:
    """x^T A x > 0 for each x but zero. A need not be symmetric."""
    return symbol("is_positive_definite", TRUTH, a)


def leads(a: AnyMatrix, x: AnyVector, i: Node, n: z3.ArithRef) -> Formula:
    """A path of A, of at most `n` links, leads from the node `i` to a positive entry of `x`."""
    return symbol("leads", TRUTH, a, x, i, n)


def connects_zero_rows(a: AnyMatrix, x: AnyVector) -> Formula:
    """Definition 1, for the zero entries of `x` and its positive ones."""
    return symbol("connects_zero_rows", TRUTH, a, x)


# The solver has these in each step. No symbol here is defined by way of itself.
STANDING = (
    (constant(t)[i], t),
    ((x + y)[i], x[i] + y[i]),
    ((x * t)[i], x[i] * t),
    ((x * y)[i], x[i] * y[i]),
    ((x / y)[i], x[i] / y[i]),  # where y is zero, some number
    (above_zero(x)[i], If(x[i] > 0, x[i], 0)),
    (x <= y, every([i], x[i] <= y[i])),
    (x > y, every([i], x[i] > y[i])),
    (x == y, every([i], x[i] == y[i])),
    (A.row(i)[j], A[i, j]),
    (A.diagonal[i], A[i, i]),
    (A.T[i, j], A[j, i]),
    (diag(x)[i, j], If(i == j, x[i], 0)),
    (positive_part(A)[i, j], If((i != j) & (A[i, j] > 0), A[i, j], 0)),
    (negative_part(A)[i, j], If((i != j) & (A[i, j] < 0), A[i, j], 0)),
    ((A + B)[i, j], A[i, j] + B[i, j]),
    ((A @ x)[i], dot(A.row(i), x)),
    ((A @ B)[i, j], dot(A.row(i), B.column(j))),
    (A <= B, every([i, j], A[i, j] <= B[i, j])),
    (A == B, every([i, j], A[i, j] == B[i, j])),
    (is_z_matrix(A), every([i, j], implies(i != j, A[i, j] <= 0))),
)

# The solver could unfold these without end. So it has them only where a step cites them.
CITED = {
    "path": (
        leads(A, x, i, n),
        (x[i] > 0) | ((n > 0) & some([j], (A[i, j] != 0) & leads(A, x, j, n - 1))),
    ),
    "connects": (
        connects_zero_rows(A, x),
        every([i], implies(x[i] == 0, some([n], leads(A, x, i, n)))),
    ),
    "product of factors": (
        Ms.product(n).term,
        If(n > 0, (Ms.product(n - 1) @ Ms[n]).term, identity.term),
    ),
    "positive definite": (
        is_positive_definite(A),
        every([x], implies(x != 0, dot(x, A @ x) > 0)),
    ),
}
