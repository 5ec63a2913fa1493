"""A formula means what the same line of numpy does."""

from operator import ge

import numpy as np
import pytest

from spec.proof.general.definitions import dot
from spec.proof.general.names import A, j, x
from spec.proof.general.notation import AnyMatrix, AnyVector

from . import model

VALUES = {"A": [[1, 2], [-3, 0]], "B": [[0, 1], [1, 5]], "x": [2, -1], "y": [2, 4]}
LINES = [
    *("x + y", "x - y", "-x", "x * y", "x * 3", "x / y", "A + B", "A @ x", "A @ B", "A.T"),
    *("x == y", "x != y", "x <= y", "x >= y", "y > x", "y > 0", "A <= B", "B >= 0", "A == B"),
]


@pytest.mark.parametrize("line", LINES)
def test_an_operation(line):
    symbols = [*AnyMatrix.names("A B"), *AnyVector.names("x y")]
    found = model.value_of(eval(line, dict(zip(VALUES, symbols, strict=True))), size=2, **VALUES)
    expected = eval(line, {name: np.array(value) for name, value in VALUES.items()})
    if expected.dtype == bool:
        expected = expected.any() if "!=" in line else expected.all()
    assert np.array_equal(found, expected)


def test_a_row_a_column_and_a_scalar_product():
    assert model.value_of(A.row(j), size=2, j=0, **VALUES).tolist() == [1, 2]
    assert model.value_of(A.column(j), size=2, j=0, **VALUES).tolist() == [1, -3]
    assert model.value_of(dot(x, A @ x), size=2, **VALUES) == 6


@pytest.mark.parametrize("other", [1, x, 0.0], ids=["one", "a vector", "a float"])
def test_a_matrix_is_compared_only_with_a_matrix_or_zero(other):
    with pytest.raises(TypeError, match="a matrix or with 0"):
        ge(A, other)
