"""The arguments of `spec.stencils`, checked and copied."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from itertools import product

from spec.basics.arguments import positive_integer
from spec.basics.faces import FaceNames, scheme_faces
from spec.proof import ProofError
from spec.proof.exact import drawing
from spec.proof.exact.field import FIELD, Exact, Surd
from spec.proof.exact.places import Index
from spec.proof.exact.stencils import Operator, vetted_number
from spec.proof.schemes import elements, limits, orders
from spec.proof.schemes.families import Between, Family
from spec.proof.schemes.fields import FieldSum
from spec.proof.schemes.problems import Problem

Table = Operator | Mapping[Index, Exact] | None
Coefficient = Exact | Between | FieldSum


def problem(a: object, faces: FaceNames, least_cells: int, rhs: Table = None) -> Problem:
    """Making it checks the tables again, which may have been changed since."""
    if isinstance(a, Operator):
        a = Family(a)
    if not isinstance(a, Family):
        raise TypeError(f"a must be an operator, as from by_symmetry: got {type(a).__name__}")
    made = Problem(replace(a), scheme_faces(faces, a.dim), least_cells, _rhs(rhs, a.fixed))
    check_size(made)
    return made


def check_size(made: Problem) -> None:
    """Raise ProofError, with the limit, if even the smallest search would pass one."""
    try:
        limits.check(made, z_radius=0, l_radius=max(made.reach, 1))
    except ProofError as error:
        raise ProofError(f"undecided: {error}") from None


def scheme(a: Operator, nodes: Iterable[Exact] | None, load: Table) -> orders.Scheme:
    """A U = h² B f. By default B f is f at the node, and the nodes are those of `a`, or h apart."""
    if nodes is None:
        nodes = a.nodes or range(a.period + 1)
    if isinstance(nodes, str | Mapping) or not isinstance(nodes, Iterable):
        raise TypeError(f"nodes must be a list of exact numbers: got {type(nodes).__name__}")
    cell = tuple(vetted_number(x, "each of the nodes") for x in nodes)
    of_f = _operator({(0,) * a.dim: 1} if load is None else load, a, "load", "the load")
    made = orders.Scheme(a, of_f, cell)
    orders.rows_at(made, chosen=[])  # which vets the nodes and the load
    return made


def _rhs(rhs: Table, a: Operator) -> Operator | None:
    if rhs is None:
        return None
    made = _operator(rhs, a, "rhs", "R")
    if made.dim != a.dim:
        raise ValueError(f"rhs has {made.dim} axes, and {a.name} has {a.dim}")
    if made.boundary not in (FIELD.one, a.boundary):
        raise ValueError(
            f"rhs has {drawing.number(made.boundary)} in its Dirichlet rows, but a step holds its "
            f"data, so they are those of {a.name}. Leave out the `boundary` of rhs"
        )
    return made


def _operator(given: object, a: Operator, argument: str, name: str) -> Operator:
    """An `argument` that is an operator, or one stencil for all the unknowns of `a`."""
    if isinstance(given, Operator):
        return replace(given)
    if not isinstance(given, Mapping):
        raise TypeError(
            f"{argument} must be an operator of fixed numbers, or one stencil: "
            f"got {type(given).__name__}"
        )
    if any(isinstance(value, Mapping) for value in given.values()):
        raise TypeError(f"{argument} is a table: give one stencil, or make an operator of it first")
    stencil = {offset: vetted_number(v, f"each entry of {argument}") for offset, v in given.items()}
    return Operator(name, a.period, dict.fromkeys(product(range(a.period), repeat=a.dim), stencil))


def element(
    degree: int, dim: int, a: Coefficient, b: Coefficient | Sequence[Coefficient]
) -> Family:
    """The family for the arguments of `spectral_element`."""
    degree, dim = positive_integer(degree, "degree"), positive_integer(dim, "dim")
    if degree > elements.MOST_DEGREE:
        raise ValueError(
            f"degree is {degree}, and the limit is {elements.MOST_DEGREE}: "
            "the entries of higher degrees are not of the form a + b√5"
        )
    if dim > limits.MOST_AXES:
        raise ValueError(f"dim is {dim}, and the limit is {limits.MOST_AXES}")
    if isinstance(a, Between):
        raise TypeError(
            "a=between(...) may mean -∇·(a∇u), or a times -Δu. For the first, give "
            "a=field(...). For the second, type between(...) * spectral_element(...)"
        )
    if isinstance(b, FieldSum) and dim > 1:
        raise TypeError(
            "b=field(...) may mean one function for all axes, or one for each. For the first, "
            "give a list with that field for each axis. For the second, give b=between(...)"
        )
    components = b if isinstance(b, list | tuple) else [b] * dim
    if len(components) != dim:
        raise ValueError(f"b must have a component for each of {dim} axes: got {len(components)}")
    drift = [_coefficient(component, "b") for component in components]
    return elements.spectral_element(degree, _coefficient(a, "a"), drift)


def _coefficient(value: object, argument: str) -> Between | FieldSum | Surd:
    return value if isinstance(value, Between | FieldSum) else vetted_number(value, argument)
