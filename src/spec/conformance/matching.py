"""Takes what a `build` returned, in any order and format, and puts it in the expected order."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from spec.arguments import Floats
from spec.conformance import GateError
from spec.conformance.expected import Expected

ROUNDED_POINTS = 1e-10  # of the domain's side: codes often round coordinates, to merge nodes


class Built(NamedTuple):
    expected: Expected
    stiffness: sparse.csr_array
    mass: sparse.csr_array


def match(result: Any, expected: Expected) -> Built:
    if not isinstance(result, tuple | list) or len(result) != 3:
        count = f" of {len(result)}" if isinstance(result, tuple | list) else ""
        found = type(result).__name__ + count
        raise GateError(f"build must return (points, stiffness, mass), not a {found}")
    dim = expected.case.dim
    points = _numbers(result[0], "points")
    if dim == 1 and points.ndim == 1:
        points = points[:, None]
    if sparse.issparse(points) or points.ndim != 2 or points.shape[1] != dim:
        raise GateError(f"points has shape {points.shape}, not (nodes, {dim})")
    n = len(points)
    stiffness, mass = _numbers(result[1], "stiffness"), _numbers(result[2], "mass")
    order = _order(points, expected)
    if stiffness.shape != (n, n):
        cause = stiffness.shape == (expected.interior.sum(),) * 2
        raise GateError(
            f"stiffness has shape {stiffness.shape}, not {(n, n)}"
            + "\nlikely cause: boundary conditions already applied" * cause
        )
    if mass.shape in ((n,), (n, 1), (1, n)):
        mass = sparse.diags_array((mass.toarray() if sparse.issparse(mass) else mass).ravel())
    if mass.shape != (n, n):
        raise GateError(f"mass has shape {mass.shape}, not {(n,)} or {(n, n)}")
    return Built(expected, *(sparse.csr_array(m)[order][:, order] for m in (stiffness, mass)))


def _numbers(value: Any, name: str) -> Any:
    """A float copy, with any duplicate entries summed."""
    try:
        array = value if sparse.issparse(value) else np.asarray(value)
        if array.dtype.kind == "c" or value is None:
            raise TypeError(f"it is {'None' if value is None else 'complex'}")
        array = array.astype(float)
    except (TypeError, ValueError) as error:
        raise GateError(f"{name} is not an array of real numbers: {error}") from None
    if sparse.issparse(array):
        array = sparse.coo_array(array)
        array.sum_duplicates()
    return array


def _order(points: Floats, expected: Expected) -> NDArray[np.intp]:
    """For each expected node, its position among the points."""
    size = expected.case.size
    if not np.isfinite(points).all():
        raise GateError(
            f"nodes: {(~np.isfinite(points)).any(axis=1).sum()} of {len(points)} points are NaN or "
            "infinite\nlikely cause: a non-nodal (hierarchical or modal) basis"
        )
    numbers, stray = _nearest(points, expected.axes, expected)
    if stray.any():
        i = int(np.argmax(stray))
        equal = expected.spaced(np.linspace(0, 1, expected.case.degree + 1))
        cause = not _nearest(points, equal, expected)[1].any()
        raise GateError(
            f"nodes: expected {expected.name(numbers[i])}, found {tuple(points[i].tolist())}"
            + "\nlikely cause: equispaced nodes instead of Gauss-Lobatto nodes" * cause
        )
    counts = np.bincount(numbers, minlength=size)
    for node in np.flatnonzero(counts != 1)[:1]:
        hint = ""
        if (counts == expected.interior).all():
            hint = "\nlikely cause: boundary conditions already applied, or boundary nodes left out"
        elif counts.min() == 1:
            hint = "\nlikely cause: neighbouring cells do not share their nodes"
        raise GateError(
            f"nodes: expected {size}, found {len(points)}; "
            f"{expected.name(node)} occurs {counts[node]} times{hint}"
        )
    return np.argsort(numbers)


def _nearest(
    points: Floats, axes: list[Floats], expected: Expected
) -> tuple[NDArray[np.intp], NDArray[np.bool_]]:
    """The number of the grid node nearest to each point, and whether it is too far away."""
    index, stray = [], np.zeros(len(points), dtype=bool)
    for x, axis, h in zip(points.T, axes, expected.widths, strict=True):
        index.append(np.searchsorted((axis[1:] + axis[:-1]) / 2, x))
        allowed = expected.accuracy * h.min() + ROUNDED_POINTS * (axis[-1] - axis[0])
        stray |= abs(x - axis[index[-1]]) > allowed
    return np.ravel_multi_index(index, expected.case.shape), stray
