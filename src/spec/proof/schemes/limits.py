"""How large a problem may be, for a proof from its stencils. Each limit only saves time."""

from math import prod

from spec.proof import ProofError
from spec.proof.schemes import bounds
from spec.proof.schemes.combined_rows import reach_of
from spec.proof.schemes.families import Family
from spec.proof.schemes.problems import LONG, Problem

MOST_AXES = 3
MOST_SHARED = 200  # operators, of all shared terms
MOST_WORK = 20_000_000


def work(problem: Problem, z_radius: int, l_radius: int) -> int:
    """About the classes of rows, times their corners, times the nodes that a row of L may reach."""
    family = problem.family
    distances = reach_of(family, z_radius, l_radius) + 1
    total = most_corners(problem)
    for axis in range(family.dim):
        with_ends = (distances + family.period - 1) ** 2 // family.period
        total *= (family.period if problem.is_periodic(axis) else with_ends) * (2 * l_radius + 1)
    return total


def fewest_classes(problem: Problem, z_radius: int, l_radius: int) -> int:
    """At most the count of the classes of rows, found without listing them.

    An unknown that is within reach of both ends of its axis has a class of its own.
    """
    family = problem.family
    far = reach_of(family, z_radius, l_radius) + 1
    lasts = range(family.period * min(problem.least_cells, LONG), 2 * far, family.period)
    with_two_ends = (axis for axis in range(family.dim) if not problem.is_periodic(axis))
    return prod(sum(min(last, 2 * far - last) - 1 for last in lasts) for _ in with_two_ends)


def most_corners(problem: Problem) -> int:
    """At any place of the tables."""
    return 1 << min(most_with_two_ends(problem.family), bounds.MOST_SPLIT)


def most_with_two_ends(family: Family) -> int:
    """Terms, at any place of the tables."""
    return max(len(bounds.with_two_ends(family, place)) for place in family.fixed.table)


def check(problem: Problem, z_radius: int, l_radius: int) -> None:
    """Raise ProofError, with the limit, if rows of Z and L with these radii would pass one."""
    family = problem.family
    too_large = f"the table of {family.name} is too large to try"
    if family.dim > MOST_AXES:
        raise ProofError(f"{too_large}. It has {family.dim} axes, and the limit is {MOST_AXES}")
    if (shared := sum(len(t.operators) for t in family.terms if t.is_shared)) > MOST_SHARED:
        raise ProofError(
            f"{too_large}. Its fields are read at {shared} offsets, and the limit is {MOST_SHARED}"
        )
    if (total := work(problem, z_radius, l_radius)) > MOST_WORK:
        raise ProofError(
            f"{too_large}. With offsets up to {problem.reach}, {family.layers} layers and the "
            f"period {family.period}, its rows times the nodes around one come to {total:,}, "
            f"and the limit is {MOST_WORK:,}"
        )
