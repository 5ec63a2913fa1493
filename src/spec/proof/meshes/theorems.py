"""The statements that ship with a barrier certificate. None is used before it is checked."""

from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction
from functools import cache, partial

from spec.proof import ProofError
from spec.proof.meshes import barriers
from spec.proof.meshes.barriers import BoxCertificate
from spec.proof.meshes.windows import Statement

BoxLoader = Callable[[str], BoxCertificate]  # from a name; it needs no trust

# Each range is certified a little past its round limit, so that a float at the limit is inside.
MARGIN = Fraction(1, 10**6)


def _past(limit: str) -> Fraction:
    return Fraction(limit) + MARGIN


_with_data = partial(Statement, boundary_rows=True)

# The first two arguments are the degree and the dimension.
STATEMENTS = {
    **{f"1d-q{k}": Statement(k, 1, least_cells=1, boundary_rows=True) for k in range(2, 16)},
    "2d-p2": Statement(2, 2, least_cells=1, boundary_rows=True, element="P"),
    **{f"2d-q{k}": Statement(k, 2, boundary_rows=True) for k in range(2, 8)},
    "2d-q8": Statement(8, 2),
    **{f"3d-q{k}": Statement(k, 3, boundary_rows=True) for k in (2, 3)},
    "1d-q2-shift": Statement(2, 1, least_cells=1, shift=_past("23.9")),
    "1d-q3-shift": Statement(3, 1, least_cells=1, shift=_past("48.5")),
    "2d-q2-shift": Statement(2, 2, least_cells=1, shift=_past("15.9"), window=4),
    "2d-q3-shift": Statement(3, 2, least_cells=1, shift=_past("27.8")),
    "3d-q2-shift": Statement(2, 3, least_cells=1, shift=_past("7.9"), window=4),
    "3d-q2-shift-thick": Statement(2, 3, shift=_past("8.3"), window=4, small_cubes=True),
    "3d-q3-shift": Statement(3, 3, least_cells=1, shift=_past("10.27")),
    "2d-q2-aspect": Statement(2, 2, aspect=_past("3.8"), window=4, small_cubes=True),
    "2d-q3-aspect": Statement(3, 2, least_cells=2, aspect=_past("3.3"), small_cubes=True),
    "2d-q2-shift-data": _with_data(2, 2, least_cells=2, shift=_past("14.2")),
    "2d-q3-shift-data": _with_data(3, 2, least_cells=2, shift=_past("22.6")),
    "3d-q2-shift-data": _with_data(2, 3, least_cells=2, shift=_past("5")),
    "3d-q3-shift-data": _with_data(3, 3, least_cells=2, shift=_past("1.7")),
    "2d-q2-aspect-data": _with_data(2, 2, least_cells=2, aspect=_past("2.5")),
    "2d-q3-aspect-data": _with_data(3, 2, least_cells=2, aspect=_past("2.4")),
    "2d-q2-graded": _with_data(2, 2, least_cells=3, grading=_past("2.5")),
    "2d-q3-graded": _with_data(3, 2, least_cells=3, grading=_past("2.4")),
    "2d-q4-graded": _with_data(4, 2, least_cells=3, grading=_past("1.8")),
    "2d-q5-graded": _with_data(5, 2, least_cells=3, grading=_past("1.5")),
    "2d-q2-graded-thin": _with_data(2, 2, least_cells=1, grading=_past("1.7")),
    "2d-q3-graded-thin": _with_data(3, 2, least_cells=1, grading=_past("1.85")),
    "2d-q2-graded-shift": _with_data(2, 2, least_cells=3, grading=_past("1.55"), shift=_past("5")),
    "2d-q3-graded-shift": _with_data(3, 2, least_cells=3, grading=_past("1.84"), shift=_past("5")),
    "2d-q3-graded-short": _with_data(3, 2, least_cells=3, grading=_past("1.25"), shift=_past("15")),
    "2d-q2-contrast": _with_data(2, 2, least_cells=3, contrast=_past("1.55")),
    "2d-q3-contrast": _with_data(3, 2, least_cells=2, contrast=_past("1.23")),
    "2d-q4-contrast": _with_data(4, 2, least_cells=3, contrast=_past("1.085")),
    "2d-q5-contrast": _with_data(5, 2, least_cells=3, contrast=_past("1.03")),
    "3d-q2-contrast": _with_data(2, 3, least_cells=3, contrast=_past("1.11")),
    "2d-q2-contrast-shift": _with_data(
        2, 2, least_cells=3, contrast=_past("1.24"), shift=_past("5")
    ),
    "2d-q3-contrast-shift": _with_data(
        3, 2, least_cells=1, contrast=_past("1.1"), shift=_past("10")
    ),
}


@cache
def proved(name: str, load: BoxLoader) -> BoxCertificate:
    """The certificate that `load` supplies, once it is shown to prove the named statement."""
    certificate = load(name)
    try:
        if certificate.statement != STATEMENTS[name]:
            raise ProofError(f"it is for {certificate.statement}, not {STATEMENTS[name]}")
        barriers.check(replace(certificate, statement=STATEMENTS[name]))
    except ProofError as error:
        raise ProofError(f"the certificate {name} proves nothing: {error}") from None
    return certificate


@cache
def tolerates(name: str, load: BoxLoader, tolerance: Fraction) -> bool:
    """Whether the named theorem survives the relative change `tolerance` in each entry of A."""
    certificate = proved(name, load)
    if tolerance == 0:
        return True
    try:
        barriers.check(replace(certificate, statement=STATEMENTS[name]), tolerance)
    except ProofError:
        return False
    return True


def on_any_1d_mesh(degree: int) -> bool:
    """Whether every 1D mesh is monotone, with no reaction and an a that is constant on each cell.

    docs/mathematics/one-cell.md proves it for every degree from 2. Degree 1 needs only inspection.
    """
    return degree >= 2
