"""Problems, and certificates whose rows are given by a function of the node."""

from collections.abc import Callable
from fractions import Fraction
from typing import NamedTuple

from spec.proof.schemes import combined_rows
from spec.proof.schemes.families import Family
from spec.proof.schemes.problems import Problem, class_of

D, F, P = "dirichlet", "free", "periodic"


class Certificate(NamedTuple):
    """`rows` takes a node and the last of its grid. It gives a pair, or one for each corner."""

    epsilon: Fraction
    z_radius: int
    l_radius: int
    direction: tuple
    rows: Callable


def problem(a, faces=D, least_cells=1, rhs=None):
    """`faces` is one name for all, or a list with a pair for each axis."""
    pairs = [(faces, faces)] * a.dim if isinstance(faces, str) else faces
    return Problem(a if isinstance(a, Family) else Family(a), pairs, least_cells, rhs)


def listed(asked, certificate):
    """The `certificate`, as the checker takes it for this problem."""
    *numbers, rows = certificate
    reach = combined_rows.reach_of(asked.family, certificate.z_radius, certificate.l_radius)
    pairs = {}
    for node, last in asked.classes(reach):
        found = rows(node, last)
        is_one_pair = len(found) > 0 and isinstance(found[0], dict)
        pairs[class_of(node, last, asked.family.period, reach)] = [found] if is_one_pair else found
    return combined_rows.RowCertificate(*numbers, pairs)


def check(a, certificate, least_cells=1, faces=D, rhs=None):
    asked = problem(a, faces, least_cells, rhs)
    return combined_rows.check(asked, listed(asked, certificate))
