"""The checker of the reach on valid rows that are poor: every bound against exact arithmetic."""

import re
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from spec.proof.matrix import reach, tally
from spec.proof.matrix.evidence import InverseRows
from spec.proof.matrix.question import MatrixQuestion
from spec.proof.matrix.rounding import LEAST, UNIT
from spec.proof.matrix.tally import Tally
from spec.questions import wording

from . import wide
from .wide import Truth, enclosure, exact, many_examples, randoms

TERMS = 200


def batches(z, random):
    """The rows of `z` in two batches, each with its own order of the nodes."""
    for rows in np.array_split(random.permutation(len(z)), 2):
        nodes = random.permutation(np.flatnonzero(z[rows].any(axis=0)))
        yield InverseRows(rows, nodes, z[np.ix_(rows, nodes)].T)


def whole(z):
    return InverseRows(np.arange(len(z)), np.arange(len(z)), np.array(z, dtype=float).T)


def asked(a, r, tolerance=0):
    return MatrixQuestion(a, r, tolerance=Fraction(tolerance))


def checked(question, *offered):
    """What the checker makes of these batches, once each of its statements is found true."""
    enclosed = reach.check(question, offered)
    if enclosed is None:
        return None
    truth = Truth(question)
    truth.check_reach(enclosed.reach)
    truth.check_verdict(enclosed.decision)
    assert enclosed.floor <= truth.lowest
    limit = re.search(
        r"falls below (\S+) times", wording.verdict(enclosed.decision, question).reason
    )
    if limit:
        assert (truth.lowest >= Fraction(limit[1]) * truth.highest) == enclosed.decision.monotone
    return enclosed


def check_tally(question, z, found):
    truth = Truth(question)
    residuals = exact(np.eye(len(z))) - exact(z) @ truth.a
    products = exact(z) @ truth.r
    for i in np.flatnonzero(np.isfinite(found.residual)):
        rounding = Fraction(found.rounding[i])
        assert abs(residuals[i]).sum() <= found.residual[i]
        assert abs(np.minimum(products[i], 0).sum() - Fraction(found.negative[i])) <= rounding
        assert abs(np.maximum(products[i], 0).sum() - Fraction(found.positive[i])) <= rounding
        assert abs(abs(products[i]).max() - Fraction(found.largest[i])) <= rounding
        may_be_low = (products[i] <= Fraction(found.threshold[i]) - rounding) & truth.r.any(axis=0)
        assert np.count_nonzero(may_be_low) <= found.doubtful[i]
        if found.least[i] != 0:
            assert abs(products[i, found.least_column[i]] - Fraction(found.least[i])) <= rounding


@many_examples
@given(randoms)
def test_each_number_of_the_tally_bounds_what_it_stands_for(random):
    question = wide.question(random)
    found = Tally(question)
    for _ in range(2):  # the second offer takes the place of the first
        z = wide.spoiled(np.linalg.inv(question.left.mid.toarray()), random)
        for batch in batches(z, random):
            found.add(batch)
    assert np.isfinite(found.residual).all()
    check_tally(question, z, found)


@many_examples
@given(randoms, st.sampled_from([2.0**10, 1, 2.0**-10]))
def test_all_that_is_concluded_is_true_whatever_the_threshold(random, clear):
    question = wide.question(random)
    truth = Truth(question)
    share = -truth.lowest / (truth.highest or 1)
    tolerance = share * Fraction(random.choice([0, 0.5, 0.9, 0.999, 1.001, 1.1, 2]))
    question = asked(question.matrix, question.rhs, tolerance)
    inverse = np.linalg.inv(question.left.mid.toarray())
    offers = [wide.spoiled(inverse, random) for _ in range(2)]
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(tally, "CLEAR", clear)
        checked(question, *(batch for z in offers for batch in batches(z, random)))


def test_such_rows_reach_every_outcome():
    methods = set()
    for random in map(np.random.default_rng, range(150)):
        question = wide.question(random, tolerance=random.choice([0, 0.3]))
        z = wide.spoiled(np.linalg.inv(question.left.mid.toarray()), random)
        enclosed = reach.check(question, [whole(z)])
        methods.add(enclosed and (enclosed.decision.monotone, enclosed.decision.method))
    assert methods == {None, (None, None), (True, "rows"), (True, "tolerance"), (False, "rows")}


def test_an_entry_above_its_threshold_may_still_be_negative():
    """Row 0 is tiny, and so is its threshold. Its error comes from row 1, which is huge."""
    question = asked(enclosure([[1, 1e-6], [0, 1]]), enclosure([[1], [1e7]]))
    enclosed = checked(question, whole(np.eye(2)))
    assert enclosed.floor <= -9
    assert enclosed.decision.monotone is None


def test_such_an_entry_counts_beside_the_doubtful_ones():
    question = asked(enclosure([[1, 1e-6], [0, 1]]), enclosure([[1, 1, 0], [1e7, 1e7, 1e7]]))
    assert checked(question, whole(np.eye(2))).floor <= -28


@pytest.mark.parametrize("sign", [1, -1])
def test_each_doubtful_entry_may_be_off_by_the_largest_entry_of_s(sign):
    """Row 1 of S is 0.51^-1 times that of p, and row 0 hides 0.49 times it."""
    a = enclosure([[1, sign * 0.49], [0, 0.51]])
    question = asked(a, enclosure([[0, 0, 0], [sign, sign, sign]]))
    enclosed = checked(question, whole(np.eye(2)))
    assert enclosed.floor == pytest.approx(float(Truth(question).lowest), rel=1e-4)


def test_a_radius_of_r_enters_the_norm_of_s():
    """All of S lies in the radius, so that p is 0."""
    question = asked(enclosure([[0.51]]), enclosure([[0]], offset=-1))
    assert checked(question, whole([[1]])).floor <= -1 / 0.51


def test_a_radius_of_r_can_hide_a_negative_entry():
    question = asked(enclosure([[1]]), enclosure([[0.1, 1]], offset=np.array([-0.2, 0])))
    assert checked(question, whole([[1]])).decision.monotone is None


def test_a_radius_of_a_enters_the_residual():
    question = asked(enclosure([[1]], offset=-0.4), enclosure([[1]]))
    assert checked(question, whole([[1]])).reach.error == pytest.approx(1 / 0.6 - 1, rel=1e-4)


def test_a_yes_allows_for_the_error_of_the_highest_value():
    """The highest value is 1, but looks like 1.0001. The lowest is sharp."""
    question = asked(enclosure(np.eye(2)), enclosure([[1], [-0.5]]), tolerance=0.49998)
    assert checked(question, whole(np.diag([1.0001, 1]))).decision.monotone is None


def test_a_no_allows_for_both_errors():
    """The highest value looks too low, and the lowest too deep."""
    question = asked(enclosure(np.eye(2)), enclosure([[1], [-1]]), tolerance=1)
    assert checked(question, whole(np.diag([0.99, 1.01]))).decision.monotone is None


def test_a_witness_does_not_outlive_its_row():
    question = asked(enclosure(np.eye(2)), enclosure([[-1], [-2]]))
    enclosed = checked(question, whole(np.diag([9, 1])), whole(np.eye(2)))
    assert (enclosed.decision.witness.row, enclosed.decision.witness.value) == (
        1,
        pytest.approx(-2),
    )


def test_a_negative_sum_need_not_have_a_certainly_negative_entry():
    question = asked(enclosure([[1]]), enclosure([[-0.01] * 9]))
    verdict = checked(question, whole([[0.8]])).decision
    assert (verdict.monotone, verdict.witness) == (False, None)


def test_a_yes_for_a_step_says_nothing_of_the_inverse():
    a = enclosure([[1, -2], [-2, 1]])
    question = asked(a, enclosure([[-1], [-1]]))
    verdict = checked(question, whole(np.linalg.inv(a.mid.toarray()))).decision
    assert (verdict.monotone, verdict.m_matrix) == (True, None)


def test_a_batch_that_misses_its_own_column_is_not_taken_for_another_row():
    question = asked(enclosure(np.eye(3)), enclosure(np.eye(3)))
    z = np.array([[1.0, 0], [0, 1]])
    misplaced = InverseRows(np.array([0, 1]), np.array([0, 2]), z)
    last = InverseRows(np.array([2]), np.array([2]), z[:1, :1])
    assert reach.check(question, [misplaced, last]) is None


@pytest.mark.parametrize("sign", [1, -1])
def test_a_product_that_loses_all_its_small_terms(sign):
    """Column 0 of z A and of z R sums 1 and many terms of half a last place."""
    a = np.eye(TERMS)
    a[1:, 0] = -1
    r = np.zeros((TERMS, 1))
    r[:, 0] = sign * np.array([1, *[UNIT] * (TERMS - 1)])
    question = asked(enclosure(a.T), enclosure(r))
    z = np.linalg.inv(a.T)
    found = Tally(question)
    found.add(InverseRows(np.array([0]), np.arange(TERMS), z[:1].T))
    lost = abs(exact(r).sum()) - 1
    assert 0.98 < lost / Fraction(found.rounding[0]) <= 1


def test_a_product_that_underflows():
    question = asked(enclosure([[2.0]]), enclosure([[-LEAST] * 9]))
    enclosed = checked(question, whole([[0.5]]))
    assert (enclosed.reach.lowest, enclosed.decision.monotone) == (0, None)


@pytest.mark.parametrize("r", [[[1e308, 1e308]], [[-1e308, -1e308]], [[np.inf, 1]]])
def test_sums_that_overflow_enclose_nothing(r):
    floats = enclosure([[1, 1]])
    floats.packed.data[:] = r[0]
    assert reach.check(asked(enclosure([[1]]), floats), [whole([[1]])]) is None


@pytest.mark.parametrize(
    ("entry", "tolerance", "said"),
    [
        (0.12345645, 0.12345649, "nothing falls below -0.12345649 times"),
        (0.05, 0.1, "nothing falls below -0.1 times"),
        (0.5, 0.3, "some value falls below -0.3 times"),
        (0.5, 10**400, "nothing falls below -1e+400 times"),
    ],
)
def test_the_limit_is_printed_as_it_was_typed(entry, tolerance, said):
    question = asked(enclosure([[1]]), enclosure([[1, -entry]]), tolerance)
    assert said in wording.verdict(checked(question, whole([[1]])).decision, question).reason


@pytest.mark.parametrize(("entry", "tolerance"), [(0.1241, 0.1249), (0.1259, 0.1251)])
def test_a_limit_that_loses_digits_is_rounded_to_its_safe_side(entry, tolerance, monkeypatch):
    monkeypatch.setattr(wording.numerals, "TYPED", 2)
    question = asked(enclosure([[1]]), enclosure([[1, -entry]]), tolerance)
    assert checked(question, whole([[1]])).decision.monotone is (entry < tolerance)


def test_a_no_allows_for_the_error_of_the_worst_row():
    question = asked(enclosure(np.eye(2)), enclosure([[1], [-1]]), tolerance=1)
    assert checked(question, whole(np.diag([1, 1.01]))).decision.monotone is None


def test_rows_can_show_an_m_matrix():
    question = MatrixQuestion(enclosure([[2, -1], [-1, 2]]))
    assert checked(question, whole(np.array([[2, 1], [1, 2]]) / 3)).decision.m_matrix is True


@pytest.mark.parametrize("side", ["matrix", "rhs"])
def test_floats_must_enclose_both_sides(side):
    one = enclosure([[1]])
    sides = {"matrix": one, "rhs": one, side: one.times(Fraction(10) ** 400)}
    assert not MatrixQuestion(**sides).has_floats
    assert reach.check(MatrixQuestion(**sides), [whole([[1]])]) is None


def test_a_lowest_value_that_may_be_at_the_limit_is_not_past_it():
    matrices = enclosure([[1]]), enclosure([[1, -1]])
    found = checked(asked(*matrices), whole([[0.9]])).reach
    error = Fraction(found.error)
    limit = -(Fraction(found.lowest) + error) / (Fraction(found.highest) + error)
    assert checked(asked(*matrices, limit), whole([[0.9]])).decision.monotone is None
