"""The choice of one matrix in a file that holds several variables."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from spec.formats import text
from spec.formats.readings import Role, Wanted
from spec.proof.matrix.given import Array

ArrayShape = tuple[int, ...]
DOUBLE = np.dtype(float)


@dataclass(frozen=True)
class Unreadable:
    """A variable that is an error only if it is the one chosen."""

    shape: ArrayShape
    cause: str
    dtype: np.dtype[np.generic] = DOUBLE


def choose(
    variables: Mapping[str, object], name: str | None, wanted: Wanted, usual: Collection[str] = ()
) -> tuple[str, Array]:
    """The variable of this `name`; or with no name, the only one that fits what is `wanted`.

    If several fit, those that are `usual` in the file's format come first.
    """
    arrays = {key: value for key, value in variables.items() if _holds_numbers(value)}
    shapes = {key: ArrayShape(getattr(value, "shape", ())) for key, value in arrays.items()}
    listing = ", ".join(f"{k or 'one array'} {shapes.get(k, '(not numbers)')}" for k in variables)
    if name is None:
        fitting = list(shapes) if len(variables) == 1 else _likeliest(shapes, wanted, usual)
        kind = "square matrices" if wanted.role is Role.MATRIX else "that fit"
        flag = "--variable" if wanted.role is Role.MATRIX else "FILE:NAME"
        if len(fitting) > 1:
            raise ValueError(f"several {kind}; choose one with {flag}: {listing}")
        if not fitting:
            kind = "square matrix" if wanted.role is Role.MATRIX else "fitting array"
            raise ValueError(f"no {kind} of numbers; the file holds: {listing or 'nothing'}")
        [name] = fitting
    if name not in arrays:
        raise ValueError(f"no matrix of numbers is called {name!r}; the file holds: {listing}")
    matrix: Array = arrays[name]
    if isinstance(matrix, Unreadable):
        raise ValueError(matrix.cause)
    if isinstance(matrix, sparse.sparray | sparse.spmatrix):
        text.check_shape(matrix.shape, matrix.nnz)
    return name, matrix


def rivals(variables: Mapping[str, object], name: str, wanted: Wanted) -> list[str]:
    """The other variables that would fit as well as the one of this `name`."""
    others = {key: value for key, value in variables.items() if key != name}
    arrays = {key: value for key, value in others.items() if _holds_numbers(value)}
    return [key for key, value in arrays.items() if _fits(getattr(value, "shape", ()), wanted)]


def _holds_numbers(value: object) -> bool:
    return getattr(getattr(value, "dtype", None), "kind", "O") in "biufc"


def _likeliest(
    shapes: Mapping[str, ArrayShape], wanted: Wanted, usual: Collection[str]
) -> list[str]:
    """The names of the variables that fit, narrowed by each convention in turn that leaves any."""
    names = [name for name, shape in shapes.items() if _fits(shape, wanted)]
    conventions = [[name for name in names if "." not in name], ["Problem.A"]]  # SuiteSparse's
    if wanted.role is Role.FIXED or not wanted.holds_the_matrix:  # or they would pick that again
        conventions += [list(usual), [name for name in names if _is_square(shapes[name])]]
    for convention in conventions:
        names = [name for name in names if name in convention] or names
    return names


def _is_square(shape: ArrayShape) -> bool:
    return len(shape) == 2 and shape[0] == shape[1] > 1


def _fits(shape: ArrayShape, wanted: Wanted) -> bool:
    is_square = _is_square(shape) and wanted.size in (None, shape[0])
    is_vector = len([count for count in shape if count > 1]) == 1
    is_matrix = is_square or (shape[1:] == (3,) and "triplets" in wanted.words)
    match wanted.role:
        case Role.MATRIX:
            return is_matrix
        case Role.MASS:
            return is_matrix or (is_vector and wanted.size in shape)
        case Role.RHS:
            return is_square or (len(shape) > 0 and shape[0] == wanted.size)
        case Role.FIXED:
            return is_vector
