"""The usual mistakes, named only when the numbers fit them."""

from collections.abc import Iterator
from functools import partial

import numpy as np
from scipy import sparse

from spec.conformance.matching import Built

FIT = 1e-9  # relative to the largest entry


def of_mass(built: Built) -> str:
    found, wanted = built.mass, built.expected.mass
    same = partial(np.allclose, rtol=FIT, atol=0)
    consistent = built.expected.integrated_exactly()[1]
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


def of_stiffness(built: Built) -> str:
    e, found = built.expected, built.stiffness
    causes = []
    if _fits(found, e.integrated_exactly()[0]) and e.case.dim > 1:
        causes.append("Gauss quadrature, or exact integration, instead of Gauss-Lobatto")
    if _fits(found, sparse.diags_array(1 / e.mass) @ e.stiffness):
        causes.append("the rows are divided by the mass; return K itself")
    off_diagonal = (abs(found).sum(axis=1) - abs(found.diagonal()))[~e.interior]
    if (off_diagonal <= 1e-6 * abs(found.diagonal()[~e.interior])).all():
        causes.append("boundary conditions already applied; return the matrix without them")
    return _say([*causes, *_scaling(built, found, e.stiffness)])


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
            h = built.expected.widths[0][0]
            powers = [
                f" = {name}^{p}"
                for name, base in (("h", h), ("(h/2)", h / 2))
                for p in (-3, -2, -1, 1, 2, 3)
                if abs(base**p / abs(factor) - 1) < FIT
            ]
            yield (
                f"a factor of h, the cell width, or of the reference cell's: every entry is "
                f"off by the factor {abs(factor):.6g}{''.join(powers[:1])}"
            )


def _fits(found: sparse.csr_array, guess: sparse.csr_array, tolerance: float = FIT) -> bool:
    return bool(abs(found - guess).max() <= tolerance * abs(guess.tocsr()).max())


def _say(causes: list[str]) -> str:
    return "".join(f"\nlikely cause: {cause}" for cause in causes)
