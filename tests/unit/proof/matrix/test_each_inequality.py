"""Each float bound against its own formula, evaluated exactly on the same inputs.

A bound's slack can hide the loss of its neighbour's, so that no false result would show it. These
tests hold each step by itself. Their inputs run from subnormal numbers to large ones.
"""

from fractions import Fraction
from types import SimpleNamespace

import numpy as np
import pytest
from hypothesis import given

from spec.proof.matrix import highest, one_sided, reach
from spec.proof.matrix.evidence import InverseRows
from spec.proof.matrix.float_inverse import FloatInverse, spread
from spec.proof.matrix.question import MatrixQuestion
from spec.proof.matrix.rounding import LEAST, UNIT, dot_error
from spec.proof.matrix.tally import Tally

from . import wide
from .test_poor_inverses import as_given, poorly
from .test_poor_solves import YES
from .wide import enclosure, exact, many_examples, randoms

pytestmark = pytest.mark.filterwarnings("ignore::RuntimeWarning")
U = Fraction(UNIT)


def sizes(random, shape):
    return random.random(shape) * random.choice([1, 1, 1, 1e-3, 1e30, 1e-30, 9 * LEAST])


def share(terms):
    """The most that so many roundings can add."""
    return (1 + U) ** terms - 1


@pytest.mark.parametrize("terms", [1, 2, 200])
def test_the_share_of_a_dot_product_has_room_for_the_second_order(terms):
    assert terms * U / (1 - 2 * terms * U) <= float(dot_error(terms)) < 1.001 * terms * UNIT


def ragged(random, shape=(7, 7)):
    """A wide matrix whose rows and columns have many lengths."""
    mid = random.normal(size=shape) * (random.random(shape) < random.random((shape[0], 1)))
    mid[0, 0] = 1
    return enclosure(mid, random.choice([0, 0, 0.3, 1e12]) * random.random(shape) * mid)


@many_examples
@given(randoms)
def test_each_one_sided_entry_survives_all_its_roundings(random):
    matrix = ragged(random)
    scale = Fraction(2) ** one_sided.exponent(matrix)
    mid, radius = (exact(part.data) * scale for part in (matrix.mid, matrix.radius))
    terms = max(matrix.pattern.sum(axis=0).max(), matrix.pattern.sum(axis=1).max())
    loss = share(int(terms) + 1)  # of the dot product, and of y
    upper = exact(one_sided.upper_bound(matrix).data)
    lower = exact(one_sided.lower_bound(matrix).data)
    assert (upper - loss * abs(upper) >= mid + radius).all()
    assert (lower + loss * abs(lower) <= mid - radius).all()
    assert Fraction(1, 2) <= max(*abs(mid), *radius) < 1


def test_no_one_sided_entry_or_tame_value_is_out_of_range():
    matrix = enclosure([[0.5, 1e-200, -1e-200]])
    assert one_sided.upper_bound(matrix).data[1:].tolist() == [one_sided.FLOOR] * 2
    assert one_sided.lower_bound(matrix).data[1:].tolist() == [-one_sided.FLOOR] * 2
    assert one_sided.tame(np.array([-1e200, -1e-200, -1])).tolist() == [0, 0, -1]


@given(randoms)
def test_the_spread_and_the_radius_of_a_multiple(random):
    matrix = enclosure(sizes(random, (3, 3)), sizes(random, (3, 3)))
    mid, radius = exact(matrix.mid.data), exact(matrix.radius.data)
    assert (spread(matrix, 5).data >= radius + share(5) * abs(mid)).all()
    factor = Fraction(-int(random.integers(1, 999)), 997)
    wanted = abs(factor) * (radius + share(3) * abs(mid))
    assert (matrix.times(factor).radius.data >= wanted).all()
    terms = exact(matrix.radius.toarray()) + share(2) * abs(exact(matrix.mid.toarray()))
    assert (matrix.lumped().radius.data >= terms.sum(axis=1)).all()
    sharp = enclosure(1e30 * random.random((3, 3)))
    assert (sharp.lumped().radius.data >= share(2) * exact(sharp.mid.toarray()).sum(axis=1)).all()


@many_examples
@given(randoms)
def test_the_steps_of_a_float_inverse(random):
    question = wide.question(random, wrong=0.4)
    try:
        with poorly(random):
            found = FloatInverse(question.left)
    except np.linalg.LinAlgError:
        return
    x, residual = exact(found.x), exact(found.residual)
    assert (found.column_sums >= residual.sum(axis=0)).all()
    assert (found.column_sums < 0.5).all()
    assert (
        found.normwise_error() >= np.outer(exact(found.row_bounds), exact(found.column_sums))
    ).all()
    if found.relative_error() < np.inf:
        t = Fraction(found.relative_error()) / 2
        assert t < Fraction(1, 4)
        assert (abs(x) @ residual <= t * abs(x))[found.reachable].all()
    right = ragged(random, (question.size, 3))
    error = sizes(random, x.shape) * found.reachable
    mid, radius = exact(right.mid.toarray()), exact(right.radius.toarray())
    rounding = share(int(right.pattern.sum(axis=0).max())) * abs(mid)
    wanted = exact(error) @ (abs(mid) + radius) + abs(x) @ (radius + rounding)
    assert (found.product(right, error)[1] >= wanted).all()


@given(randoms)
def test_a_residual_is_rounded_up(random):
    """For one unknown, so that the float product is known."""
    x = random.uniform(0.6, 0.9)
    matrix = enclosure([[1]], 1e-19 * random.random())
    with as_given([[x]]):
        found = FloatInverse(matrix)
    wanted = 1 - Fraction(x) + Fraction(spread(matrix, 1)[0, 0]) * Fraction(x)
    assert found.residual[0, 0] >= wanted


def test_one_poor_column_spoils_a_float_inverse():
    with as_given(np.diag([1, 0.4])), pytest.raises(np.linalg.LinAlgError):
        FloatInverse(enclosure(np.eye(2)))
    with as_given(np.diag([1, 0.7])):
        assert FloatInverse(enclosure(np.eye(2))).relative_error() == np.inf


def test_a_product_whose_error_is_not_a_number_has_no_bound():
    found = FloatInverse(enclosure([[1]]))
    assert found.product(enclosure([[1]]), np.array([[np.nan]]))[1][0, 0] == np.inf


def test_an_image_that_overflows_or_underflows_is_not_positive():
    found = FloatInverse(enclosure([[4, -3], [0, 1]]))
    for w in ([1e308, 1e307], [4 * LEAST, 4 * LEAST]):
        found.x = np.diag(w)
        assert not found.has_positive_image()


@many_examples
@given(randoms)
def test_the_steps_of_one_solve(random):
    question = wide.question(random, wrong=0)
    u = sizes(random, question.size) * random.choice([-1, 1], question.size)
    w = np.full(question.size, random.choice([1, 0.3, 1e40, 1e-40]))
    load, load_error = map(exact, highest._product(question.data, np.ones(question.data.shape[1])))
    image, image_error = map(exact, highest._product(question.left, u))
    weight, weight_error = map(exact, highest._product(question.left, w))
    radius, mid = exact(question.left.radius.toarray()), exact(question.left.mid.toarray())
    assert (image_error >= radius @ abs(exact(u)) + abs(image - mid @ exact(u))).all()
    t = ((abs(load - image) + load_error + image_error) / (weight - weight_error)).max()
    assert highest.check(question, YES, u, w).error >= t * Fraction(w.max())


@many_examples
@given(randoms)
def test_the_steps_of_the_tally(random):
    question = MatrixQuestion(ragged(random), ragged(random))
    nodes = np.arange(7)
    z = sizes(random, (7, 1)) * random.choice([-1, 1], (7, 1))
    found = Tally(question)
    found.add(InverseRows(np.array([0]), nodes, z))

    def error(matrix):
        terms = matrix.pattern.sum(axis=0).astype(int).tolist()
        rounding = abs(exact(matrix.mid.toarray())) * [share(count) for count in terms]
        return (abs(exact(z.T)) @ (exact(matrix.radius.toarray()) + rounding)).sum()

    image, product = (exact((m.mid.T @ z).ravel()) for m in (question.left, question.data))
    image[0] -= 1
    folds = int(np.ceil(np.log2(np.count_nonzero(question.data.pattern.sum(axis=0)))))
    assert found.residual[0] >= abs(image).sum() + error(question.left)
    assert found.rounding[0] >= error(question.data) + share(folds) * abs(product).sum()
    assert found.threshold[0] > 0


def any_tally(random):
    """Numbers that no z need have given, each of which may outweigh the others."""
    return SimpleNamespace(
        residual=sizes(random, 3).clip(max=1) * 0.499,
        negative=-sizes(random, 3) * (random.random(3) < 0.7),
        positive=sizes(random, 3),
        rounding=sizes(random, 3),
        largest=sizes(random, 3),
        threshold=sizes(random, 3) * 9,
        doubtful=random.integers(0, 4, 3),
    )


@many_examples
@given(randoms)
def test_the_errors_and_the_floor_of_the_reach(random):
    tally = any_tally(random)
    t = SimpleNamespace(**{name: exact(values) for name, values in vars(tally).items()})
    slack = 1 - t.residual.max()
    norm = (t.positive - t.negative + 2 * t.rounding).max() / slack
    entry = (t.largest + t.rounding).max() / slack
    sum_errors = reach._sum_errors(tally)
    entry_errors = reach._entry_errors(tally)
    assert (sum_errors >= t.residual * norm + t.rounding).all()
    assert (entry_errors >= t.residual * entry + t.rounding).all()

    def floor(i):
        below = Fraction(sum_errors[i])
        if t.threshold[i] < entry_errors[i]:
            return t.negative[i] - below
        from_doubtful = t.doubtful[i] * Fraction(entry_errors[i]) + t.rounding[i]
        return t.negative[i] - min(below, from_doubtful) if t.doubtful[i] else 0

    wanted = min(map(floor, range(3)))
    assert (
        wanted * Fraction(1001, 1000) - Fraction(1e-290)
        <= reach._floor(tally, sum_errors)
        <= wanted
    )
