"""`a` and `c` reach the checkers exactly, or the verdict says that they were rounded."""

from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest
import sympy

from spec import Mesh, monotonicity

LINE = Mesh.uniform(2, 1)
THIRD = Fraction(1, 3)
LONG_THIRD = np.longdouble(1) / 3
BIG = 2**53 + 1


@pytest.mark.parametrize(
    ("shift", "c"),
    [
        (THIRD, sympy.Rational(-1, 3)),
        (THIRD, np.array(-THIRD)),
        (THIRD, [-THIRD] * 3),
        (THIRD, (sympy.Rational(-1, 3),) * 3),
        (THIRD, lambda x: -THIRD),
        (THIRD, lambda x: [-THIRD for _ in x]),
        (Fraction(1, 10), [Decimal("-0.1")] * 3),
        (LONG_THIRD, np.full(3, -LONG_THIRD)),
        (BIG, np.int64(-BIG)),
        (BIG, np.full(3, -BIG)),
    ],
)
def test_a_c_that_cancels_the_shift_exactly(shift, c):
    verdict = monotonicity(LINE, 1, shift, "neumann", c=c)
    assert verdict.singular
    assert "cancels the shift" in verdict.reason
    assert "rounded" not in verdict.assumes


@pytest.mark.parametrize("value", [THIRD, BIG])
def test_one_exact_value_among_floats(value):
    """One unknown, with the diagonal 4 + (shift + c) / 2. Rounding c would change its sign."""
    gap = Fraction(1, 10**30)
    for side in (1, -1):
        c = [0.5, -value - 8, 0.25]
        verdict = monotonicity(LINE, 1, value + side * gap, c=c)
        assert verdict.monotone is (side > 0)


def test_exact_values_of_a_give_the_answer_of_their_floats_where_that_is_clear():
    a = [1 + Fraction(i, 700) for i in range(100)]
    for shift in (0, 1000):
        exact, rounded = (monotonicity(Mesh.uniform(3), 3, shift, a=x) for x in (a, np.float64(a)))
        assert (exact.monotone, exact.theorem) == (rounded.monotone, rounded.theorem)
        assert exact.reach.highest == pytest.approx(rounded.reach.highest)


@pytest.mark.parametrize("a", [sympy.sqrt(2), [1, sympy.pi, 1], lambda x: sympy.E])
def test_an_irrational_value_is_said_to_be_rounded(a):
    assert "a rounded to floats" in monotonicity(LINE, 1, a=a).assumes


def test_a_function_is_said_to_be_sampled_even_if_it_looks_constant():
    assert "as sampled at the nodes" in monotonicity(LINE, 1, a=lambda x: 1 + 0 * x).assumes
    assert "as sampled" not in monotonicity(LINE, 1, a=2).assumes


@pytest.mark.parametrize("a", [["1"] * 3, [1, 1j, 1], [1, None, 1], np.complex128(1)])
def test_what_is_no_real_number_is_refused(a):
    with pytest.raises(TypeError, match="a must be real numbers"):
        monotonicity(LINE, 1, a=a)


def test_a_function_cannot_be_sampled_past_the_range_of_floats():
    with pytest.raises(ValueError, match="floats cannot hold the nodes"):
        monotonicity(Mesh.uniform(2, 1, 10**400), 1, a=lambda x: 1 + x)
