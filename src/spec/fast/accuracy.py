"""The six schemes behind one interface, to compare their errors on the unit square."""

from collections.abc import Callable

from spec.basics.arguments import Floats
from spec.fast.solver import solve
from spec.fem import differences, p2
from spec.fem.mesh import Mesh, node_counts
from spec.fem.nodes import grid_points, interior_mask
from spec.fem.system import System

Function = Callable[..., Floats]

DEGREES = {"Q2": 2, "Q3": 3}
SYSTEMS: dict[str, Callable[[int], System]] = {
    "P2": lambda n: p2.assemble(Mesh.uniform((n + 1) // 2, dim=2)),
    "nine-point": differences.nine_point,
    "compact": lambda n: differences.nine_point(n, compact=True),
    "Bramble-Hubbard": lambda n: differences.bramble_hubbard(n, form="five-point"),
}


def errors(scheme: str, n: int, f: Function, u: Function) -> Floats:
    """The error at each of the n x n interior points, for -Δu = f with Dirichlet data from u."""
    if scheme not in DEGREES and scheme not in SYSTEMS:
        raise KeyError(f"no scheme is called {scheme!r}: use {', '.join([*DEGREES, *SYSTEMS])}")
    per_cell = {**DEGREES, "P2": 2}.get(scheme, 1)  # the finite differences have one point a cell
    if (n + 1) % per_cell:
        raise ValueError(f"{scheme} needs n + 1 to be a multiple of {per_cell}, got n = {n}")
    if scheme in SYSTEMS:
        return system_errors(SYSTEMS[scheme](n), f, u)
    return element_errors(Mesh.uniform((n + 1) // per_cell, dim=2), DEGREES[scheme], f, u)


def system_errors(system: System, f: Function, u: Function) -> Floats:
    return (system.solve(f, u) - u(*system.points.T))[system.interior]


def element_errors(mesh: Mesh, degree: int, f: Function, u: Function) -> Floats:
    interior = interior_mask(node_counts(mesh, degree))
    return (solve(mesh, degree, f, u) - u(*grid_points(mesh, degree).T))[interior]
