"""The choice of one matrix in a file that holds several variables."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from spec.formats import entries
from spec.formats.readings import Role, Wanted
from spec.proof.matrix.given import Array

ArrayShape = tuple[int, ...]
DOUBLE = np.dtype(float)


@dataclass(frozen=True)
class Unreadable:
    """A variable that is an error only if it is the one chosen."""

    cause: str
    shape: ArrayShape | None = None  # if that is unknown, it may be the one that is wanted
    dtype: np.dtype[np.generic] = DOUBLE


def choose(
    variables: Mapping[str, object], name: str | None, wanted: Wanted, usual: Collection[str]
) -> tuple[str, Array, list[str]]:
    """The variable of this `name`; or with no name, the only one that fits what is `wanted`.

    If several fit, those that are `usual` in the file's format come first.
    The result is its name, its value, and the names that were passed over.
    """
    shapes = {key: getattr(x, "shape", ()) for key, x in variables.items() if _holds_numbers(x)}
    shown = {key: shapes[key] for key in shapes if not isinstance(variables[key], Unreadable)}
    listing = ", ".join(f"{k or 'one array'} {shown.get(k, '(not read)')}" for k in variables)
    fitting = [key for key in shapes if _fits(shapes[key], wanted) or len(variables) == 1]
    if name is None:
        found = _likeliest({key: shapes[key] for key in fitting}, wanted, usual)
    else:  # a struct's field S.K may be called K
        found = [name] if name in variables else [k for k in shapes if k.endswith(f".{name}")]
    if len(found) > 1:
        kind = "square matrices" if wanted.role is Role.MATRIX else "that fit"
        flag = "--variable" if wanted.role is Role.MATRIX else "FILE:NAME"
        raise ValueError(f"several {kind}; choose one with {flag}: {listing}")
    if not found or found[0] not in shapes:
        kind = "square matrix" if wanted.role is Role.MATRIX else "fitting array"
        sought = f"{kind} of numbers" if name is None else f"matrix of numbers is called {name!r}"
        raise ValueError(f"no {sought}; the file holds: {listing or 'nothing'}")
    matrix: Array = variables[found[0]]
    if isinstance(matrix, Unreadable):
        raise ValueError(matrix.cause)
    if isinstance(matrix, sparse.sparray | sparse.spmatrix):
        entries.check_shape(matrix.shape, matrix.nnz)
    return found[0], matrix, [key for key in fitting if key not in found and name is None]


def _holds_numbers(value: object) -> bool:
    return getattr(getattr(value, "dtype", None), "kind", "O") in "biufc"


def _likeliest(
    shapes: Mapping[str, ArrayShape | None], wanted: Wanted, usual: Collection[str]
) -> list[str]:
    """These variables' names, narrowed by each convention in turn that leaves any."""
    names = list(shapes)
    conventions = [[name for name in names if "." not in name], ["Problem.A"]]  # SuiteSparse's
    if wanted.role is Role.FIXED or not wanted.holds_the_matrix:  # or they would pick that again
        conventions += [list(usual), [name for name in names if _is_square(shapes[name])]]
    for convention in conventions:
        names = [name for name in names if name in convention] or names
    return names


def _is_square(shape: ArrayShape | None) -> bool:
    return shape is None or (len(shape) == 2 and shape[0] == shape[1] > 1)


def _fits(shape: ArrayShape | None, wanted: Wanted) -> bool:
    if shape is None:
        return True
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
