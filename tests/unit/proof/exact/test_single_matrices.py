"""The exact checkers for single matrices, and that each rejects a false input."""

from fractions import Fraction

import pytest
import sympy
from hypothesis import Phase, find, settings

from spec.proof import ProofError
from spec.proof.exact import mmatrix
from spec.proof.exact.field import ROOT5, Matrix, sign, surd

from ....paper import matrices

ONES = Matrix.of([[1]] * 3)


@pytest.mark.parametrize("n", [1, 2, 101, 102])
def test_signs_far_below_round_off(n):
    """Lucas minus √5 Fibonacci is 2 (-1/φ)^n."""
    value = surd(sympy.lucas(n) - ROOT5 * sympy.fibonacci(n))
    assert (sign(value), sign(-value), sign(value - value)) == ((-1) ** n, -((-1) ** n), 0)
    assert Matrix.of([[value, 0, -value]]).signs().tolist() == [[(-1) ** n, 0, -((-1) ** n)]]


@pytest.mark.parametrize(
    "value", [0.5, sympy.sqrt(2), sympy.pi * ROOT5, sympy.Float(0.5), ROOT5 * 0.5], ids=str
)
def test_what_is_not_in_the_field_is_refused(value):
    assert sign(surd(Fraction(1, 2))) == 1  # equal to 0.5, and now cached
    with pytest.raises(ValueError, match="not an exact number"):
        surd(value)


def test_matrix_arithmetic_written_out():
    a = Matrix.of([[1, ROOT5], [0, 2]])
    assert a @ Matrix.of([[ROOT5], [1 + ROOT5]]) == Matrix.of([[5 + 2 * ROOT5], [2 + 2 * ROOT5]])
    assert a.inverse() == Matrix.of([[1, -ROOT5 / 2], [0, Fraction(1, 2)]])
    with pytest.raises(ValueError, match="same length"):
        Matrix.of([[1, 2], [3]])


@pytest.mark.parametrize(
    ("rows", "z", "monotone"),
    [
        ([[2, -1], [0, 2]], True, True),
        ([[1, -2], [-2, 1]], True, False),
        ([[1, -1], [-1, 1]], True, False),
        ([[0, 1], [1, 0]], False, True),
        ([[2, 1], [0, 2]], False, False),
    ],
)
def test_z_monotone_and_m(rows, z, monotone):
    a = Matrix.of(rows)
    found = mmatrix.is_z_matrix(a), mmatrix.is_monotone(a), mmatrix.is_m_matrix(a)
    assert found == (z, monotone, z and monotone)


def test_a_matrix_must_be_square():
    with pytest.raises(ValueError, match="must be square"):
        mmatrix.is_monotone(ONES)


def test_paths_have_a_direction():
    a = Matrix.of([[1, -1, 0], [0, 1, 1], [0, 0, 1]])
    assert mmatrix.connects(a, [0, 1], [2])
    assert not mmatrix.connects(a, [0, 2], [1])
    assert not mmatrix.connects(a, [0], [])


def lorenz(a, z=Fraction(-2), e=ONES):
    return mmatrix.check_lorenz(a, Matrix.of([[0, z, 0], [z, 0, z], [0, z, 0]]), e)


def with_corners(value):
    return Matrix.of([[8, -4, value], [-4, 8, -4], [value, -4, 8]])


def test_lorenzs_condition_holds_with_equality():
    first, second = lorenz(with_corners(Fraction(1, 2)))
    assert first @ second == with_corners(Fraction(1, 2))


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"a": with_corners(Fraction(51, 100))}, r"entry \(0, 2\) of A exceeds"),
        ({"z": 1}, "must both be non-positive"),
        ({"z": -5}, "must both be non-positive"),
        ({"a": Matrix.of([[2, -4, 0], [-4, 2, -4], [0, -4, 2]])}, "not a nonsingular M-matrix"),
        ({"e": Matrix.of([[0]] * 3)}, "e must be non-zero"),
        ({"e": Matrix.of([[1], [0], [0]])}, "A e >= 0"),
        (
            {
                "a": Matrix.of([[1, -2, 0], [-2, 1, 0], [0, 0, 1]]),
                "z": 0,
                "e": Matrix.of([[-1], [-1], [0]]),
            },
            "e >= 0",
        ),
        ({"a": Matrix.of([[1, -1, 0], [-1, 1, 0], [0, 0, 1]]), "z": 0}, "connects"),
    ],
)
def test_lorenzs_condition_rejects(change, cause):
    with pytest.raises(ProofError, match=cause):
        lorenz(**{"a": with_corners(0)} | change)


def test_e_may_have_zeros():
    a = Matrix.of([[1, 0], [0, 1]])
    with pytest.raises(ProofError, match="connects"):  # and not that e has the wrong sign
        mmatrix.check_lorenz(a, a - a, Matrix.of([[1], [0]]))


def test_a_factor_that_is_no_m_matrix_is_named():
    with pytest.raises(ProofError, match="M2 is not an M-matrix"):
        mmatrix.factors([Matrix.of([[1, 0], [0, 1]]), Matrix.of([[2, 1], [1, 2]])])


def is_hard(a, image):
    """No Z-matrix, with some zero in A e: the theorems' hypotheses all have work to do."""
    return not mmatrix.is_z_matrix(Matrix.of(a)) and 0 in image


WANTED = {
    "zero row sums": (matrices.dominant(4), lambda a: list(a.sum(axis=1)).count(0) > 1),
    "an M-matrix that is not dominant": (
        matrices.z_matrices(),
        lambda a: min(a.sum(axis=1)) < 0 and mmatrix.is_m_matrix(Matrix.of(a)),
    ),
    "a hard bound": (matrices.bounds(), lambda b: is_hard(b.a, b.a @ b.e) and len(b.factors) > 1),
    "a hard splitting": (matrices.lorenz_splittings(), lambda s: is_hard(s[0], s[0].sum(axis=1))),
}


@pytest.mark.parametrize("name", WANTED)
def test_the_strategies_are_not_vacuous(name):
    strategy, condition = WANTED[name]
    search = settings(phases=[Phase.generate], max_examples=60, derandomize=True)
    assert condition(find(strategy, condition, settings=search))
