"""The choice of one matrix in a file that holds several variables."""

from collections.abc import Mapping

from scipy import sparse

from spec.formats import text
from spec.formats.readings import Role, Wanted
from spec.proof.matrix.given import Array

Shape = tuple[int, ...]


def choose(variables: Mapping[str, object], name: str | None, wanted: Wanted) -> tuple[str, Array]:
    """The variable of this `name`; or with no name, the only one that fits what is `wanted`."""
    arrays = {key: value for key, value in variables.items() if _holds_numbers(value)}
    shapes = {key: Shape(getattr(value, "shape", ())) for key, value in arrays.items()}
    listing = ", ".join(f"{k or 'one array'} {shapes.get(k, '(not numbers)')}" for k in variables)
    if name is None:
        fitting = list(shapes) if len(variables) == 1 else _fitting(shapes, wanted)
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
    if isinstance(matrix, sparse.sparray | sparse.spmatrix):
        text.check_shape(matrix.shape, matrix.nnz)
    return name, matrix


def _holds_numbers(value: object) -> bool:
    return getattr(getattr(value, "dtype", None), "kind", "O") in "biufc"


def _fitting(shapes: Mapping[str, Shape], wanted: Wanted) -> list[str]:
    """Those at the top level; or else SuiteSparse's Problem.A; or else any field of a struct."""
    names = [name for name, shape in shapes.items() if _fits(shape, wanted)]
    top_level = [name for name in names if "." not in name]
    return top_level or (["Problem.A"] if "Problem.A" in names else names)


def _fits(shape: Shape, wanted: Wanted) -> bool:
    is_square = len(shape) == 2 and shape[0] == shape[1] > 1 and wanted.size in (None, shape[0])
    is_vector = len([count for count in shape if count > 1]) == 1
    match wanted.role:
        case Role.MATRIX:
            return is_square
        case Role.MASS:
            return is_square or (is_vector and wanted.size in shape)
        case Role.RHS:
            return is_square or (len(shape) > 0 and shape[0] == wanted.size)
        case Role.FIXED:
            return is_vector
