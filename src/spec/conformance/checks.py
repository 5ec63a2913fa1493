"""The checks that apply to any mesh. Each raises GateError at the worst entry."""

import numpy as np
from scipy import sparse

from spec.conformance import GateError, WrongEntries, causes
from spec.conformance.matching import Built


def mass(built: Built) -> None:
    """The mass is the diagonal of Gauss-Lobatto weights."""
    wanted = sparse.diags_array(built.expected.mass, format="csr")
    problem = _departure(built, built.mass, wanted)
    if problem:
        raise WrongEntries(f"mass: {problem}{causes.of_mass(built)}")


def stiffness(built: Built) -> None:
    """The stiffness is the Kronecker sum."""
    problem = _departure(built, built.stiffness, built.expected.stiffness)
    if problem:
        raise WrongEntries(f"stiffness: {problem}{causes.of_stiffness(built)}")


def symmetry(built: Built) -> None:
    """The stiffness is its transpose."""
    problem = _departure(built, built.stiffness, built.stiffness.T.tocsr())
    if problem:
        raise GateError(f"symmetry: against the transpose, {problem}")


def polynomial_exactness(built: Built) -> None:
    """K u = M (-Δu) at the interior nodes, for a constant and for a u of full degree."""
    expected = built.expected
    case = expected.case
    sides = expected.points[-1] - expected.points[0]
    t = (expected.points - expected.points[0]) / sides + 1  # in [1, 2]: u has all lower powers too
    share = (case.degree + 1) ** case.dim * (expected.accuracy + expected.relative)
    bound = share * abs(expected.stiffness).sum(axis=1)
    for k in (0, case.degree):
        u = np.prod((t / 2) ** k, axis=1)
        f = -k * (k - 1) * u * ((t * sides) ** -2.0).sum(axis=1)
        found = built.stiffness @ u
        wanted = built.mass @ f
        is_wrong = ~(abs(found - wanted) <= bound) & expected.interior
        if is_wrong.any():
            i = int(is_wrong.argmax())
            raise GateError(
                f"polynomial exactness: for u of degree {k}, at {expected.name(i)}, "
                f"expected K u = M f = {wanted[i]:.12g}, found {found[i]:.12g}"
            )


ALL = (mass, stiffness, symmetry, polynomial_exactness)


def _departure(built: Built, found: sparse.csr_array, wanted: sparse.csr_array) -> str:
    """The entry that is furthest past round-off, in words; or an empty string."""
    expected = built.expected
    error = sparse.coo_array(found - wanted)
    if not error.nnz:
        return ""
    i, j = error.coords
    scale = np.sqrt(abs(wanted.diagonal()))
    allowed = expected.relative * abs(wanted[i, j]) + expected.accuracy * scale[i] * scale[j]
    excess = abs(error.data) - allowed
    worst = int(np.argmax(excess))  # a NaN, if there is one
    if excess[worst] <= 0:
        return ""
    row = int(i[worst])
    column = int(j[worst])
    place = expected.name(row) + (f" against {expected.name(column)}" if row != column else "")
    return f"at {place}, expected {wanted[row, column]:.15g}, found {found[row, column]:.15g}"
