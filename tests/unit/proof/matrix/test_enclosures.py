"""Each operation on an enclosure: its true entries are right, and its floats contain them."""

from fractions import Fraction

import numpy as np
import pytest
from flint import arb
from hypothesis import given
from hypothesis import strategies as st
from scipy import sparse

from spec.proof.decision import Decision, FailingInput, NegativeEntry
from spec.proof.matrix import given as user
from spec.proof.matrix.enclosure import Enclosure, weighted_sum
from spec.proof.matrix.question import MatrixQuestion
from spec.proof.matrix.rounding import LEAST, UNIT
from spec.proof.matrix.step import StepQuestion
from spec.questions import wording

from .wide import enclosure, exact, randoms, true_entries

factors = st.fractions(-9, 9, max_denominator=99)


def drawn(random, shape=(4, 4)):
    mid = random.normal(size=shape) * (random.random(shape) < 0.7)
    return enclosure(mid, random.choice([0, 0.1]) * random.choice([-1, 1], shape) * mid)


def assert_encloses(matrix, true):
    assert matrix.shape == true.shape
    assert (true_entries(matrix) == true).all()
    assert (abs(true - exact(matrix.mid.toarray())) <= exact(matrix.radius.toarray())).all()
    assert (true[matrix.pattern.toarray() == 0] == 0).all()


@given(randoms, factors, factors)
def test_every_operation(random, x, y):
    first, second = drawn(random), drawn(random)
    a, b = true_entries(first), true_entries(second)
    rows, columns = random.permutation(4)[:3], random.permutation(4)[:2]
    powers = random.integers(-9, 9, (2, 4))
    scales = exact(2.0 ** np.add.outer(*powers))
    assert_encloses(first.times(x), x * a)
    assert_encloses(weighted_sum(x, first, y, second), x * a + y * b)
    assert_encloses(first.part(rows, columns), a[np.ix_(rows, columns)])
    assert_encloses(first.beside(second), np.hstack([a, b]))
    assert_encloses(first.scaled(*powers), a * scales)
    assert_encloses(first.lumped(), np.diag(a.sum(axis=1)))
    assert_encloses(first.times(x).sharpened(), x * a)
    assert_encloses(first, a)  # which none of these has changed


@pytest.mark.parametrize("scale", [1, 2.0**40])
def test_a_row_sum_that_cancels_and_loses_its_small_terms(scale):
    matrix = enclosure(np.array([[1, *[UNIT] * 8, -1]] * 10) * scale)
    assert matrix.lumped().radius.max() < 1e-14 * scale
    assert_encloses(matrix.lumped(), np.diag(true_entries(matrix).sum(axis=1)))


def test_only_rational_parts_make_a_rational_matrix():
    one = enclosure([[1]])
    in_balls = Enclosure.of_rows([{0: arb(1, 1e-9)}], 1, rational=False)
    x = Fraction(2)
    first = np.array([0])
    for a, b in (one, in_balls), (in_balls, one):
        assert not a.beside(b).rational
        assert not weighted_sum(x, a, x, b).rational
    for matrix in one, in_balls:
        derived = matrix.times(x), matrix.lumped(), matrix.sharpened(), matrix.part(first, first)
        assert {other.rational for other in (*derived, matrix.scaled(first, first))} == {
            matrix.rational
        }


@pytest.mark.parametrize("factor", [Fraction(3, 2) * Fraction(LEAST), Fraction(10) ** 400])
def test_a_factor_that_floats_would_round_badly_encloses_nothing(factor):
    matrix = enclosure([[0, 2.0**1000], [0, 0]]).times(-factor)
    assert (matrix.is_finite, matrix.is_sharp, matrix.is_z_matrix) == (False, False, None)


def test_one_infinite_entry_is_enough():
    matrix = enclosure([[1, -1e300], [0, 1]]).times(Fraction(10**20))
    assert (matrix.is_finite, matrix.is_z_matrix) == (False, None)


@pytest.mark.parametrize(
    ("upper", "lower", "radius", "is_z_matrix"),
    [
        (-1, -1, 1, True),
        (-1, -0.5, 1, None),
        (-1, 1, 1, None),
        (-1, 1.5, 1, False),
        (0, 0, 0, True),
    ],
)
def test_the_sign_pattern_holds_for_all_that_is_enclosed(upper, lower, radius, is_z_matrix):
    assert enclosure([[9, upper], [lower, 9]], offset=radius).is_z_matrix is is_z_matrix


def test_the_floats_that_are_handed_out_are_copies():
    matrix = enclosure([[1, 2], [0, 3]], offset=0.5)
    before = matrix.packed.toarray()
    for floats in matrix.mid, matrix.radius, matrix.pattern:
        floats.data[:] = floats.indices[:] = floats.indptr[:] = 0
    assert (matrix.packed.toarray() == before).all()


@pytest.mark.parametrize(
    "values",
    [
        np.array([[2**53 + 1, 1]]),
        np.array([[-(2**53) - 1, 1]]),
        np.array([[2**64 - 1, 0]], dtype=np.uint64),
        np.array([[1, 3]], dtype=np.longdouble) / 7,
        np.array([[0.1, 3]], dtype=np.float32),
        [[2**53 + 1, 0.5]],
        [[Fraction(-1, 3), Fraction(1, 10**400)]],
    ],
    ids=str,
)
@pytest.mark.parametrize("as_sparse", [False, True])
def test_a_users_entries_are_taken_exactly(values, as_sparse):
    true = exact([[Fraction(*x.as_integer_ratio()) for x in np.array(values, dtype=object).flat]])
    if as_sparse and isinstance(values, np.ndarray):
        values = sparse.csr_array(values)
    assert_encloses(user.enclose(user.vetted(values, "R")), true)


@given(randoms, st.sampled_from([float, np.float32, np.longdouble, int]))
def test_repeated_entries_are_summed_exactly(random, dtype):
    terms = (random.normal(size=12) * 10.0 ** random.integers(0, 18, 12)).astype(dtype)
    places = random.integers(0, 2, 12), random.integers(0, 3, 12)
    true = exact(np.zeros((2, 3)))
    np.add.at(true, places, [Fraction(*x.as_integer_ratio()) for x in terms.astype(object)])
    assert_encloses(user.enclose(sparse.coo_array((terms, places), shape=(2, 3))), true)


def test_repeated_entries_whose_sum_is_the_least_float():
    terms = sparse.coo_array(([2 * LEAST, -LEAST], ([0, 0], [1, 1])), shape=(2, 2))
    assert_encloses(user.enclose(terms), exact([[0, LEAST], [0, 0]]))


@pytest.mark.parametrize(
    ("values", "said"),
    [
        (np.zeros((0, 0)), "is empty"),
        (np.ones((2, 3)), "not square"),
        (np.ones((2, 2, 2)), "not square"),
        (np.eye(2) * 1j, "is complex"),
        (np.array([["1"]]), "must hold numbers"),
        (np.diag([1, np.nan]), "NaN or infinite"),
        (sparse.csr_array(np.diag([1, np.inf])), "NaN or infinite"),
    ],
)
def test_what_is_no_real_square_matrix_is_refused(values, said):
    with pytest.raises((ValueError, TypeError), match=said):
        user.square(values)


@given(randoms, st.fractions(0, 1, max_denominator=9), st.booleans())
def test_the_two_sides_of_a_step(random, theta, changing):
    stiffness, mass = drawn(random), drawn(random)
    dt = Fraction(3, 7)
    question = StepQuestion(stiffness, mass, dt, theta, np.array([2]), changing)
    k, m = (true_entries(matrix)[[0, 1, 3]] for matrix in (stiffness, mass))
    new = m / dt + theta * k
    old = m / dt - (1 - theta) * k
    data = [old[:, [2]], -new[:, [2]]] if changing else [(old - new)[:, [2]]]
    assert_encloses(question.left, new[:, [0, 1, 3]])
    assert_encloses(question.right, np.hstack([old[:, [0, 1, 3]], *data]))
    assert question.input_nodes.tolist() == [0, 1, 3] + [2] * len(data)
    assert {question.takes_loads, question.is_steady, question.is_definite} == {False}


@pytest.mark.parametrize(
    ("mass", "lumps"),
    [
        ([[2, 1], [0, 3]], True),
        ([[2, 0], [0, 3]], False),
        ([[1, -1], [1, 2]], False),
        ([[-2, -1], [1, 2]], False),
        ([[1e9, 1 - 1e9], [1, 2]], False),
    ],
)
def test_a_mass_is_lumped_if_that_changes_it_and_leaves_it_positive(mass, lumps):
    no_node = np.zeros(0, dtype=int)
    question = StepQuestion(
        enclosure(np.eye(2)), enclosure(mass), Fraction(1), Fraction(1), no_node
    )
    assert (question.lumped() is not None) is lumps
    if lumps:
        assert_encloses(question.lumped().mass, exact(np.diag(np.sum(mass, axis=1))))


def test_a_decision_gets_the_users_numbers():
    """Node 0 is fixed. So S has the rows 1, 2 and the columns 1, 2, 0."""
    matrix = enclosure(np.eye(3))
    question = StepQuestion(matrix, matrix, Fraction(1), Fraction(1), np.array([0]))
    witness = question.numbered(Decision(None, witness=NegativeEntry(1, 2, -1, 0))).witness
    assert (witness.row, witness.column) == (2, 0)

    def numbered(column):
        example = FailingInput(1, column, tuple(np.eye(3)[column]), (5, -1))
        found = question.numbered(Decision(None, counterexample=example)).counterexample
        return found.row, found.column, found.load, found.response

    assert numbered(1) == (2, 2, (0, 0, 1), (0, 5, -1))
    assert numbered(2) == (2, 0, (1, 0, 0), (1, 5, -1))


@pytest.mark.parametrize("has_rhs", [False, True])
def test_only_a_question_with_no_right_hand_side_speaks_of_the_inverse(has_rhs):
    one = enclosure([[1]])
    question = MatrixQuestion(one, one if has_rhs else None)
    refuted = question.refutation(Decision(None, witness=NegativeEntry(0, 0, -1, 0)))
    assert question.takes_loads is question.is_steady is (not has_rhs)
    assert refuted.m_matrix is (None if has_rhs else False)
    assert wording.verdict(refuted, question).witness.of == (
        "the step" if has_rhs else "the inverse"
    )


@pytest.mark.parametrize("scale", [1e-30, -1, 1e30])
def test_floats_are_sharp_if_each_radius_is_within_a_last_place(scale):
    for second, is_sharp in (UNIT, True), (9 * UNIT, False):
        assert enclosure([[scale, scale]], np.array([0, second * scale])).is_sharp is is_sharp


def test_an_entry_that_is_stored_twice_counts_as_its_sum():
    packed = sparse.csr_array(([1 + 0j, -2], [1, 1], [0, 2, 2]), shape=(2, 2))
    assert Enclosure(packed, list, rational=False).is_z_matrix is True


def test_a_response_has_a_value_for_a_last_node_that_is_fixed():
    matrix = enclosure(np.eye(2))
    question = StepQuestion(matrix, matrix, Fraction(1), Fraction(1), np.array([1]))
    verdict = Decision(None, counterexample=FailingInput(0, 0, (1, 0), (-1,)))
    assert question.numbered(verdict).counterexample.response == (-1, 0)


def test_negated_rows_keep_their_true_entries_and_their_radii():
    matrix = user.enclose(np.array([[1, Fraction(1, 3)], [Fraction(1, 10), -2]]))
    negated = matrix.negated(np.array([False, True]))
    entries = [[str(row[j]) for j in range(2)] for row in negated.rows()]
    assert entries == [["1", "1/3"], ["-1/10", "2"]]
    assert negated.mid.toarray() == pytest.approx(np.array([[1, 1 / 3], [-0.1, 2]]), rel=1e-15)
    assert negated.radius[1, 0] == matrix.radius[1, 0] > 0
    assert negated.rational
