"""Each checker of the chain looks at the least grid that it is asked about, and at none below."""

import pytest

from spec.proof import ProofError
from spec.proof.exact import chain
from spec.proof.exact.places import near
from spec.proof.exact.stencils import Operator, by_symmetry

WIDE = {(-1,): -1, (0,): 9, (1,): -1, (2,): -1}  # from node 1, it leaves a grid of two steps
NARROW = {(-1,): -1, (0,): 9, (1,): -1}


def start_of_a_chain(a, **least):
    chain.check_chain([a], [], **least)


CHECKERS = [chain.check_m_matrix, chain.check_dominant, start_of_a_chain]
OF_THE_TABLE = [chain.check_row_sums, chain.check_connects]


@pytest.mark.parametrize("check", CHECKERS + OF_THE_TABLE)
def test_a_stencil_that_leaves_only_the_least_grid(check):
    a = by_symmetry("A", 1, {(near(1),): WIDE, (0,): NARROW})
    check(a, least_cells=3)
    with pytest.raises(ProofError, match="leaves the grid"):
        check(a, least_cells=2)


@pytest.mark.parametrize("check", CHECKERS)
def test_by_default_one_cell_is_looked_at(check):
    a = by_symmetry("A", 2, {(near(1),): WIDE, (0,): NARROW, (1,): NARROW})
    check(a, least_cells=2)
    with pytest.raises(ProofError, match="leaves the grid"):
        check(a)


@pytest.mark.parametrize("check", OF_THE_TABLE)
def test_by_default_row_sums_and_links_are_for_the_grids_that_the_table_fits(check):
    a = by_symmetry("A", 1, {(near(1),): WIDE, (0,): NARROW})
    check(a)
    with pytest.raises(ProofError, match=r"at position \(near\(1\),\)"):
        check(Operator("A", 1, {(near(1),): {(0,): -1}, (0,): NARROW}))


def test_a_link_of_a_chain_that_fails_only_on_one_cell():
    """A step and the step back add to the diagonal. On one cell both neighbours are boundary."""

    def everywhere(name, stencil, boundary=1):
        return Operator(name, 2, {(0,): stencil, (1,): stencil}, boundary)

    a = everywhere("A", {(-1,): -4, (0,): 16, (1,): -4})
    z = everywhere("Z", {(-1,): -4, (1,): -4}, boundary=0)
    lower = everywhere("B", {(-1,): -8, (0,): 17, (1,): -8})
    assert chain.check_chain([a, lower], [z], least_cells=2) == 2
    for check in (
        lambda: chain.check_chain([a, lower], [z]),
        lambda: chain.check_inequality(lower, a, z),
    ):
        with pytest.raises(ProofError, match=r"ends at \(2,\), offset \(0,\): 17 > 16"):
            check()
