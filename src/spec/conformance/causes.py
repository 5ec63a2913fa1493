"""The usual mistakes, named only when the numbers fit them."""

from collections.abc import Iterator
from functools import partial
from itertools import combinations

import numpy as np
from scipy import sparse

from spec.basics.blas import without_flags
from spec.conformance.expected import Expected
from spec.conformance.matching import Built

FIT = 1e-9  # relative to the largest entry
AXES = "xyz"


def of_mass(built: Built) -> str:
    """A line for each likely cause of a wrong mass."""
    found = built.mass
    wanted = built.expected.mass
    same = partial(np.allclose, rtol=FIT, atol=0)
    _, consistent = built.expected.integrated_exactly()
    causes = []
    if _fits(found, consistent):
        causes.append(
            "a consistent mass matrix, as from Gauss quadrature; the Gauss-Lobatto one is diagonal"
        )
    elif _fits(found, sparse.diags_array(consistent.diagonal())):
        causes.append("the diagonal of a consistent mass matrix, instead of Gauss-Lobatto weights")
    elif same(np.sort(found.diagonal()), np.sort(wanted)) and not same(found.diagonal(), wanted):
        causes.append("the right masses on the wrong nodes; mass must follow the order of points")
    return _say([*causes, *_scaling(built, found, sparse.diags_array(wanted, format="csr"))])


@without_flags()
def of_stiffness(built: Built) -> str:
    """A line for each likely cause of a wrong stiffness."""
    expected = built.expected
    found = built.stiffness
    causes = []
    by_gauss, _ = expected.integrated_exactly()
    if _fits(found, by_gauss) and expected.case.dim > 1:
        causes.append("Gauss quadrature, or exact integration, instead of Gauss-Lobatto")
    if _fits(found, sparse.diags_array(1 / expected.mass) @ expected.stiffness):
        causes.append("the rows are divided by the mass; return K itself")
    diagonal = abs(found.diagonal())
    off_diagonal = abs(found).sum(axis=1) - diagonal
    if (off_diagonal <= 1e-6 * diagonal)[~expected.interior].all():
        causes.append("boundary conditions already applied; return the matrix without them")
    if not _fits(found, expected.stiffness, 1e-6):
        causes += _swapped_widths(found, expected)
        causes += _transposed_derivative(found, expected)
    return _say([*causes, *_scaling(built, found, expected.stiffness)])


def _swapped_widths(found: sparse.csr_array, expected: Expected) -> list[str]:
    """If two axes' terms each have the other's ratio of widths."""
    axes = range(expected.case.dim)
    for first, second in combinations(axes, 2):
        swapped = {first: second, second: first}
        terms = [expected.term(axis, over=swapped.get(axis, axis)) for axis in axes]
        if _fits(found, sum(terms)):
            x = AXES[first]
            y = AXES[second]
            return [f"h{x}/h{y} in place of h{y}/h{x}, which is the factor of the {x} derivatives"]
    return []


def _transposed_derivative(found: sparse.csr_array, expected: Expected) -> list[str]:
    """If D and its transpose were confused in Dᵀ W D, along all axes or along one."""
    D = expected.derivative
    W = np.diag(expected.weights)
    axes = range(expected.case.dim)
    for local in (D @ W @ D.T, D @ W @ D, D.T @ W @ D.T):
        changes = [expected.term(axis, local) - expected.term(axis) for axis in axes]
        if any(_fits(found, expected.stiffness + change) for change in (sum(changes), *changes)):
            return [
                "a transposed derivative matrix; the cell's stiffness is Dᵀ W D, "
                "where D[i, j] is the slope of basis function j at node i"
            ]
    return []


def _scaling(built: Built, found: sparse.csr_array, wanted: sparse.csr_array) -> Iterator[str]:
    if not np.isfinite(found.data).all():
        yield "a NaN or infinite entry"
        return
    factor = (found * wanted).sum() / (wanted * wanted).sum()
    if _fits(found, wanted, 1e-6):
        if (found.data == found.data.astype(np.float32)).all():
            yield "single precision"
    elif factor and _fits(found, factor * wanted):
        if factor < 0:
            yield "the sign is reversed; the scheme is for -Δ, with a positive diagonal"
        if abs(abs(factor) - 1) > FIT:
            power = _as_power(abs(factor), h=built.expected.widths[0][0])
            yield (
                f"a factor of h, the cell width, or of the reference cell's: every entry is "
                f"off by the factor {abs(factor):.6g}{power}"
            )


def _as_power(factor: float, h: float) -> str:
    """Text such as " = h^2", if the `factor` is a small power of h or of h/2."""
    for name, base in (("h", h), ("(h/2)", h / 2)):
        for power in (-3, -2, -1, 1, 2, 3):
            if abs(base**power / factor - 1) < FIT:
                return f" = {name}^{power}"
    return ""


def _fits(found: sparse.csr_array, guess: sparse.csr_array, tolerance: float = FIT) -> bool:
    return bool(abs(found - guess).max() <= tolerance * abs(guess.tocsr()).max())


def _say(causes: list[str]) -> str:
    return "".join(f"\nlikely cause: {cause}" for cause in causes)
