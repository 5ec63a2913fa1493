"""The checks that apply to any mesh. Each raises GateError at the worst entry."""

import numpy as np
from scipy import sparse

from spec.conformance import GateError, causes
from spec.conformance.matching import Built


def mass(built: Built) -> None:
    wanted = sparse.diags_array(built.expected.mass, format="csr")
    if problem := _departure(built, built.mass, wanted):
        raise GateError(f"mass: {problem}{causes.of_mass(built)}")


def stiffness(built: Built) -> None:
    if problem := _departure(built, built.stiffness, built.expected.stiffness):
        raise GateError(f"stiffness: {problem}{causes.of_stiffness(built)}")


def symmetry(built: Built) -> None:
    if problem := _departure(built, built.stiffness, built.stiffness.T.tocsr()):
        raise GateError(f"symmetry: against the transpose, {problem}")


def polynomial_exactness(built: Built) -> None:
    """K u = M (-Δu) at the interior nodes, for a constant and for a u of full degree."""
    e = built.expected
    low, high = e.points[0], e.points[-1]
    t = (e.points - low) / (high - low) + 1  # in [1, 2], so that u has all lower powers too
    for k in (0, e.case.degree):
        u = np.prod((t / 2) ** k, axis=1)
        f = -k * (k - 1) * u * ((t * (high - low)) ** -2.0).sum(axis=1)
        found, wanted = built.stiffness @ u, built.mass @ f
        bound = (e.case.degree + 1) ** e.case.dim * (e.accuracy + e.relative) * abs(e.stiffness)
        wrong = ~(abs(found - wanted) <= bound.sum(axis=1)) & e.interior
        for i in np.flatnonzero(wrong)[:1]:
            raise GateError(
                f"polynomial exactness: for u of degree {k}, at {e.name(i)}, "
                f"expected K u = M f = {wanted[i]:.12g}, found {found[i]:.12g}"
            )


ALL = (mass, stiffness, symmetry, polynomial_exactness)


def _departure(built: Built, found: sparse.csr_array, wanted: sparse.csr_array) -> str:
    """The entry that is furthest past round-off, in words; or an empty string."""
    e = built.expected
    error = sparse.coo_array(found - wanted)
    if not error.nnz:
        return ""
    i, j = error.coords
    scale = np.sqrt(abs(wanted.diagonal()))
    excess = abs(error.data) - e.relative * abs(wanted[i, j]) - e.accuracy * scale[i] * scale[j]
    worst = int(np.argmax(excess))  # a NaN, if there is one
    if excess[worst] <= 0:
        return ""
    row, column = int(i[worst]), int(j[worst])
    place = e.name(row) + (f" against {e.name(column)}" if row != column else "")
    return f"at {place}, expected {wanted[row, column]:.15g}, found {found[row, column]:.15g}"
