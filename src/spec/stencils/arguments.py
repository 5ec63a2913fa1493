"""The arguments of `spec.stencils`, checked and copied."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from itertools import product

from spec.basics.faces import FaceNames, scheme_faces
from spec.proof import ProofError
from spec.proof.exact.field import Exact
from spec.proof.exact.places import Index
from spec.proof.exact.stencils import Operator, vetted_number
from spec.proof.schemes import limits, orders
from spec.proof.schemes.families import Family
from spec.proof.schemes.problems import Problem

Load = Operator | Mapping[Index, Exact] | None


def problem(a: object, faces: FaceNames, least_cells: int) -> Problem:
    """Making it checks the tables again, which may have been changed since."""
    if isinstance(a, Operator):
        a = Family(a)
    if not isinstance(a, Family):
        raise TypeError(f"a must be an operator, as from by_symmetry: got {type(a).__name__}")
    made = Problem(replace(a), scheme_faces(faces, a.dim), least_cells)
    check_size(made)
    return made


def check_size(made: Problem) -> None:
    """Raise ProofError, with the limit, if even the smallest search would pass one."""
    try:
        limits.check(made, z_radius=0, l_radius=max(made.family.reach, 1))
    except ProofError as error:
        raise ProofError(f"undecided: {error}") from None


def scheme(a: Operator, nodes: Iterable[Exact] | None, load: Load) -> orders.Scheme:
    """A U = h² B f. By default the `load` B f is f at the node, and the `nodes` are h apart."""
    if nodes is None:
        nodes = range(a.period + 1)
    if isinstance(nodes, str | Mapping) or not isinstance(nodes, Iterable):
        raise TypeError(f"nodes must be a list of exact numbers: got {type(nodes).__name__}")
    cell = tuple(vetted_number(x, "each of the nodes") for x in nodes)
    made = orders.Scheme(a, _load(load, a), cell)
    orders.rows_at(made, chosen=[])  # which vets the nodes and the load
    return made


def _load(load: object, a: Operator) -> Operator:
    if load is None:
        load = {(0,) * a.dim: 1}
    if isinstance(load, Operator):
        return replace(load)
    if not isinstance(load, Mapping):
        raise TypeError(
            f"load must be an operator of fixed numbers, or one stencil: got {type(load).__name__}"
        )
    if any(isinstance(value, Mapping) for value in load.values()):
        raise TypeError("load is a table: give one stencil, or make an operator of it first")
    stencil = {offset: vetted_number(v, "each entry of load") for offset, v in load.items()}
    return Operator(
        "the load", a.period, dict.fromkeys(product(range(a.period), repeat=a.dim), stencil)
    )
