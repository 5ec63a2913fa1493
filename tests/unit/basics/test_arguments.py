"""Bad arguments fail at once, with the cause."""

from fractions import Fraction

import numpy as np
import pytest
from scipy import sparse

from spec import Mesh, assemble, certify, certify_step, monotonicity, solve
from spec.fast import accuracy
from spec.fem import differences, p2
from spec.proof.exact import radicals

SQUARE, HUGE = Mesh.uniform(2), Mesh.uniform(10**7, dim=3)
CASES = {
    "degree must be at least 1": lambda: assemble(SQUARE, 0),
    "degree must be an integer": lambda: solve(SQUARE, 2.5),
    "degree must be an integer, got True": lambda: monotonicity(SQUARE, degree=True),
    "degree 7 is past 6": lambda: radicals.gauss_lobatto(7),
    "cells must be at least 1": lambda: Mesh.uniform(0),
    "cells has 2 entries, but dim is 3": lambda: Mesh.uniform([2, 2], dim=3),
    "must be 1, 2 or 3, got 4": lambda: Mesh.uniform(2, dim=4),
    "must be 1, 2 or 3, got 0": lambda: Mesh([]),
    "size must be positive": lambda: Mesh.uniform(2, size=0),
    "axis 0 give no cells": lambda: Mesh([[0]]),
    "axis 1 must be sorted.*2 comes before 1": lambda: Mesh([[0, 1], [0, 2, 1]]),
    "strictly increasing": lambda: Mesh([np.array([0.0, 1.0, 1.0])]),
    "axis 0 must be finite, not NaN": lambda: Mesh([[0, float("nan")]]),
    "not NaN or infinite": lambda: Mesh([np.array([0, np.inf])]),
    "must be a sequence": lambda: Mesh([0, 1, 2]),
    "mesh must be a spec.Mesh": lambda: assemble([[0, 1]], 2),
    "assembly on .* is too large": lambda: assemble(HUGE, 3),
    "a solve on .* is too large": lambda: solve(HUGE, 3),
    "degree 5000 is too large": lambda: assemble(Mesh.uniform(1, 1), 5000),
    "matrices on .* range of floats": lambda: assemble(Mesh.uniform(2, size=1e-170), 2),
    "solution is out of the range": lambda: solve(Mesh.uniform(2, size=1e170), 2, f=1),
    "ratio of the cells' widths": lambda: solve(Mesh.uniform(2, size=[1e-170, 1]), 2, f=1),
    "a must be positive": lambda: assemble(SQUARE, 2, a=lambda x, y: x),
    "f must be finite": lambda: solve(SQUARE, 2, f=np.nan),
    "g has shape": lambda: solve(SQUARE, 2, g=[1, 2]),
    "f returned shape": lambda: solve(SQUARE, 2, f=lambda x, y: np.ones(2)),
    "c must be real numbers": lambda: solve(SQUARE, 2, c=1j),
    "shift must not be negative": lambda: monotonicity(SQUARE, 3, shift=-1),
    "shift must be finite": lambda: monotonicity(SQUARE, 3, shift=np.inf),
    "boundary must be": lambda: monotonicity(SQUARE, 3, boundary="robin"),
    "not square": lambda: certify(np.ones((2, 3))),
    r"shape is \(2,\)": lambda: certify([[1, 2], [3]]),
    "empty": lambda: certify(np.ones((0, 0))),
    "complex": lambda: certify(np.eye(2) * 1j),
    "NaN or infinite entry": lambda: certify(sparse.csr_array([[np.nan]])),
    "each entry of the matrix must be": lambda: certify([["1"]]),
    "rhs must have 2 rows": lambda: certify(np.eye(2), rhs=np.eye(3)),
    "rhs has a NaN": lambda: certify(np.eye(1), rhs=np.array([[np.nan]])),
    "dt must be positive": lambda: certify_step([[1]], [1], 0),
    "theta must be from 0 to 1": lambda: certify_step([[1]], [1], 1, theta=2),
    "the mass has shape": lambda: certify_step(np.eye(2), np.eye(3), 1),
    "nodes count from 0 to 1": lambda: certify_step(np.eye(2), [1, 1], 1, fixed=[2]),
    "fixed must hold whole numbers": lambda: certify_step(np.eye(2), [1, 1], 1, fixed=[0.5]),
    "every node is fixed": lambda: certify_step(np.eye(2), [1, 1], 1, fixed={0, 1}),
    "for each of the 2 axes": lambda: monotonicity(SQUARE, 2, 1, ["neumann"]),
    "a must be positive, but": lambda: monotonicity(SQUARE, 2, a=lambda x, y: x),
    "need a mesh with dim 2": lambda: p2.assemble(Mesh.uniform(2, dim=1)),
    "form must be": lambda: differences.bramble_hubbard(4, form="other"),
    "multiple of 3": lambda: accuracy.errors("Q3", 4, np.add, np.add),
}


@pytest.mark.parametrize("cause", CASES)
def test_the_error_names_the_cause(cause):
    with pytest.raises((ValueError, TypeError), match=cause):
        CASES[cause]()


def test_breaks_keep_their_exact_values():
    [axis] = Mesh([[0, Fraction(1, 3), 0.5]]).axes
    assert [axis.exact_break(i) for i in range(3)] == [0, Fraction(1, 3), Fraction(1, 2)]


def test_a_uniform_mesh_of_any_size_takes_no_memory():
    assert Mesh.uniform(np.array([2, 3, 4])).cells == (2, 3, 4)
    assert Mesh.uniform(10**30, dim=3).cells == (10**30,) * 3
