"""All that passes between a search and a checker: plain data, both ways."""

from collections.abc import Callable, Iterable
from typing import NamedTuple

from scipy import sparse

from spec.basics.arguments import Floats, Indices, Mask


class Task(NamedTuple):
    """What a search is told. Every array is a copy, which the checker never reads."""

    upper: sparse.csc_array  # the upper bound of A
    targets: sparse.csc_array | None  # the lower bound of R, if there is an R
    need_barriers: Mask  # the columns of A that are not their own barrier
    need_supports: Mask  # the columns of R that may have a negative entry


class Barriers(NamedTuple):
    """For each of these columns j of A, a vector b >= 0, b != 0, with A b <= e_j."""

    columns: Indices
    vectors: sparse.csc_array


class Supports(NamedTuple):
    """For each of these columns r of R, a vector y >= 0 with A y <= r."""

    columns: Indices
    vectors: sparse.csc_array


class Weight(NamedTuple):
    """A vector w >= 0 with A^T w > 0."""

    vector: Floats


class LorenzWeight(NamedTuple):
    """A vector w >= 0 with A w > 0, for Lorenz's condition. It stands for barriers and a weight."""

    vector: Floats


class NegativeSolution(NamedTuple):
    """Against A^-1 >= 0: a vector u with a negative entry and A u >= 0."""

    vector: Floats


class NegativeMean(NamedTuple):
    """Against A^-1 R >= 0: a vector z with A^T z >= 0 and z . r < 0, for this `column` r of R.

    `response` is a float solution of A u = r, which the user is shown.
    """

    vector: Floats
    column: int
    response: Floats


class InverseRows(NamedTuple):
    """For the reach: approximations to these `rows` of A^-1, which vanish outside the `nodes`."""

    rows: Indices
    nodes: Indices
    values: Floats  # [node, row]


Evidence = Barriers | Supports | Weight | LorenzWeight | NegativeSolution | NegativeMean
Search = Callable[[Task], Iterable[Evidence]]
