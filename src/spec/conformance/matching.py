"""Takes what a `build` returned, in any order and format, and puts it in the expected order."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from spec.basics.arguments import Floats, Indices
from spec.conformance import Malformed, WrongNodes
from spec.conformance.expected import Expected

ROUNDED_POINTS = 1e-10  # of the domain's side: codes often round coordinates, to merge nodes
CONDITIONS_APPLIED = "\nlikely cause: boundary conditions already applied"


class Built(NamedTuple):
    """An implementation's matrices, in the order of the expected nodes."""

    expected: Expected
    stiffness: sparse.csr_array
    mass: sparse.csr_array


def match(result: object, expected: Expected) -> Built:
    """Raises GateError unless the `result` is the expected nodes, a stiffness and a mass."""
    if not isinstance(result, tuple | list) or len(result) != 3:
        count = f" of {len(result)}" if isinstance(result, tuple | list) else ""
        found = type(result).__name__ + count
        raise Malformed(f"build must return (points, stiffness, mass), not a {found}")
    points = _points(result[0], expected.case.dim)
    stiffness = _numbers(result[1], "stiffness")
    mass = _numbers(result[2], "mass")
    order = _order(points, expected)
    n = len(points)
    if stiffness.shape != (n, n):
        cause = CONDITIONS_APPLIED if stiffness.shape == (expected.interior.sum(),) * 2 else ""
        raise Malformed(f"stiffness has shape {stiffness.shape}, not {(n, n)}{cause}")
    if mass.shape in ((n,), (n, 1), (1, n)):
        diagonal = mass.toarray() if isinstance(mass, sparse.coo_array) else mass
        mass = sparse.diags_array(diagonal.ravel())
    if mass.shape != (n, n):
        raise Malformed(f"mass has shape {mass.shape}, not {(n,)} or {(n, n)}")
    return Built(expected, _reordered(stiffness, order), _reordered(mass, order))


def _points(value: object, dim: int) -> Floats:
    points = _numbers(value, "points")
    if dim == 1 and points.ndim == 1:
        points = points[:, None]
    if sparse.issparse(points) or points.ndim != 2 or points.shape[1] != dim:
        raise Malformed(f"points has shape {points.shape}, not (nodes, {dim})")
    return points


def _numbers(value: object, name: str) -> Floats | sparse.coo_array:
    """A float copy, with any duplicate entries summed."""
    try:
        array = sparse.coo_array(value) if sparse.issparse(value) else np.asarray(value)
        if array.dtype.kind == "c" or value is None:
            raise TypeError(f"it is {'None' if value is None else 'complex'}")
        array = array.astype(float)
    except (TypeError, ValueError) as error:
        raise Malformed(f"{name} is not an array of real numbers: {error}") from None
    if isinstance(array, sparse.coo_array):
        array.sum_duplicates()
    return array


def _reordered(matrix: Floats | sparse.sparray, order: Indices) -> sparse.csr_array:
    return sparse.csr_array(matrix)[order][:, order]


def _order(points: Floats, expected: Expected) -> Indices:
    """For each expected node, its position among the points."""
    is_finite = np.isfinite(points).all(axis=1)
    if not is_finite.all():
        raise WrongNodes(
            f"nodes: {np.count_nonzero(~is_finite)} of {len(points)} points are NaN or infinite"
            "\nlikely cause: a non-nodal (hierarchical or modal) basis"
        )
    numbers, is_stray = _nearest(points, expected.axes, expected)
    if is_stray.any():
        i = int(is_stray.argmax())
        raise WrongNodes(
            f"nodes: expected {expected.name(numbers[i])}, found {tuple(points[i].tolist())}"
            f"{_cause_of_strays(points, expected)}"
        )
    counts = np.bincount(numbers, minlength=expected.case.size)
    if (counts != 1).any():
        node = int((counts != 1).argmax())
        raise WrongNodes(
            f"nodes: expected {expected.case.size}, found {len(points)}; "
            f"{expected.name(node)} occurs {counts[node]} times{_cause_of_counts(counts, expected)}"
        )
    return np.argsort(numbers)


def _cause_of_strays(points: Floats, expected: Expected) -> str:
    equispaced = expected.spaced(np.linspace(0, 1, expected.case.degree + 1))
    _, is_stray = _nearest(points, equispaced, expected)
    if is_stray.any():
        return ""
    return "\nlikely cause: equispaced nodes instead of Gauss-Lobatto nodes"


def _cause_of_counts(counts: Indices, expected: Expected) -> str:
    """The likely cause of a mismatch, from how often each node occurs."""
    if (counts == np.where(expected.interior, 1, 0)).all():
        return f"{CONDITIONS_APPLIED}, or boundary nodes left out"
    if counts.min() == 1:
        return "\nlikely cause: neighbouring cells do not share their nodes"
    return ""


def _nearest(
    points: Floats, axes: list[Floats], expected: Expected
) -> tuple[Indices, NDArray[np.bool_]]:
    """The number of the grid node nearest to each point, and whether it is too far away."""
    index = []
    is_stray = np.zeros(len(points), dtype=bool)
    for x, axis, h in zip(points.T, axes, expected.widths, strict=True):
        nearest = np.searchsorted((axis[1:] + axis[:-1]) / 2, x)
        allowed = expected.accuracy * h.min() + ROUNDED_POINTS * (axis[-1] - axis[0])
        is_stray |= abs(x - axis[nearest]) > allowed
        index.append(nearest)
    return np.ravel_multi_index(index, expected.case.shape), is_stray
