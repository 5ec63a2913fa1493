"""Each number in a verdict's text is true as printed."""

import re
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from spec import Mesh, certify, certify_step, monotonicity
from spec.basics import numerals
from spec.proof.decision import Extremes, undecided
from spec.proof.matrix.reach import Enclosed
from spec.questions.advice.tolerance import bound_in_words, deepest_share
from spec.questions.findings import Counterexample, Reach, Witness

many_examples = settings(max_examples=settings().max_examples * 5)
sizes = st.floats(5e-324, 1e308) | st.floats(0.01, 9)
errors = st.sampled_from([0, 5e-324, 1.4e-16, 9.5e-7, 0.14])


def printed(pattern, shown):
    return [Fraction(word) for word in re.search(pattern, str(shown)).groups()]


@many_examples
@given(sizes, errors)
def test_a_witness(size, error):
    value, radius = printed(r"is (\S+) ± (\S+)", Witness(0, 0, -size, error))
    assert abs(value + Fraction(size)) + Fraction(error) <= radius
    assert radius <= 2 * (Fraction(error) + Fraction(size) / 2000)


@many_examples
@given(sizes | st.just(0.0), sizes | st.just(0.0), errors, st.booleans())
def test_a_reach(depth, top, error, steady):
    reach = Reach(-depth, top, error, steady)
    lowest, highest, radius = printed(r"from (\S+) to (\S+) \(± (\S+)\)", reach)
    assert abs(lowest + Fraction(depth)) + Fraction(error) <= radius
    assert abs(highest - Fraction(top)) + Fraction(error) <= radius
    if "overshoot" in str(reach):
        [excess] = printed(r"overshoot of (\S+)", reach)
        assert abs(excess + 1 - Fraction(top)) + Fraction(error) <= radius


@pytest.mark.parametrize(
    ("reach", "said"),
    [
        (Reach(0, 1 - 1e-15, 1e-14), "from 0 to 1 (± 2e-14)"),
        (Reach(-6.41234e-6, 0.99991234567, 1e-15), "from -6.412e-06 to 0.999912346 (± 4e-10)"),
        (Reach(0, 1.0000021234, 1e-15), "to 1.0000021234 (± 2e-15), an overshoot of 2.1234e-06"),
    ],
)
def test_the_digits_of_the_highest_value_blur_nothing_else(reach, said):
    assert str(reach).endswith(said)


def test_no_share_is_given_of_a_value_that_is_lost_in_its_error():
    assert "times the highest" in str(Reach(-1e-3, 1, 1e-9, steady=True))
    assert "times the highest" not in str(Reach(-1e-9, 1, 1e-9, steady=True))


@given(sizes)
def test_a_counterexample(size):
    [value] = printed(r"that is (\S+) at", Counterexample(0, 0, (1,), (-size,)))
    [mean] = printed(r"values (\S+) or less", Counterexample(0, 0, (1,), (-9,), at_most=-size))
    assert -Fraction(size) <= value == mean < 0


@many_examples
@given(st.sampled_from([0.1, 0.3, 0.7, 3e-9, 6e-17]), st.integers(-3, 3), st.floats(0.5, 2))
def test_the_bound_beside_a_harmless_no(share, steps, highest):
    floor = -share * highest * (1 + steps * 2.0**-52)
    enclosed = Enclosed(Extremes(floor, highest, 1e-17), floor, undecided())
    [bound] = printed(r"below (\S+) times", bound_in_words(deepest_share(enclosed)))
    assert bound * (Fraction(highest) - Fraction(1e-17)) <= floor


@given(st.floats(allow_nan=False, allow_infinity=False), st.integers(1, 6))
def test_the_style_is_that_of_percent_g(value, digits):
    shown = numerals.text(numerals.rounded(value, digits))
    assert Decimal(shown) == Decimal(f"{value:.{digits}g}")
    assert abs(value) < 1e-300 or abs(value) > 1e308 or shown == f"{float(shown):g}"


@pytest.mark.parametrize(
    ("value", "said"),
    [
        (0.1, "0.1"),
        (Fraction(1, 10), "0.1"),
        (0.9999999, "0.9999999"),
        (1 - 2.0**-53, "about 1"),
        (Fraction(1, 3), "about 0.333333"),
        (-Fraction(1, 10**5000), "-1e-5000"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_number_that_lost_digits_says_about(value, said):
    assert numerals.about(value) == said


def test_a_third():
    assert "is -0.3333 ± 4e-05" in str(certify([[2, 1], [1, 2]]))


def test_theta_and_the_tolerance_are_not_rounded_in_silence():
    options = {"theta": 0.9999999, "tolerance": 0.12345649}
    for verdict in (
        certify_step([[1]], [1], 1, **options),
        monotonicity(Mesh.uniform(2, 1), 1, 1, **options),
    ):
        assert "theta = 0.9999999" in verdict.assumes
        assert "a tolerance of 0.12345649 of" in verdict.assumes


@pytest.mark.parametrize(
    ("ask", "said"),
    [
        (lambda: certify([[1, Fraction(1, 10**400)], [0, 1]]), "diagonal, 1e-400 at (0, 1)"),
        (lambda: certify([[1, 10**400], [0, 1]]), "diagonal, 1e+400 at (0, 1)"),
        (lambda: certify([[1]], rhs=[[-Fraction(1, 10**400)]]), "negative entry, -1e-400 at"),
        (lambda: certify([[1, 1 / 3], [0.1, 1]]), "up to about 0.333 at (0, 1)"),
        (
            lambda: certify([[2, 1, 1e-17], [1, 2, 0], [0, 0, 1]]),
            "besides 1 of the size of round-off",
        ),
        (lambda: monotonicity(Mesh.uniform(2, size=[1, 10**400]), 3), "aspect ratio of 1e+400"),
    ],
)
def test_what_is_blamed_is_there(ask, said):
    assert said in str(ask())


@pytest.mark.parametrize("tolerance", [10**400, Fraction(1, 10**400)], ids=["huge", "tiny"])
def test_a_tolerance_of_any_size(tolerance):
    a = [[2, 1], [1, 2]]
    verdicts = [
        certify(a, tolerance=tolerance),
        certify_step(np.eye(2), a, 9, theta=0, tolerance=tolerance),
        monotonicity(Mesh.uniform(2, 1), 3, 1000, tolerance=tolerance),
    ]
    for verdict in verdicts:
        assert verdict.monotone is (tolerance > 1)
        assert re.search(r"a tolerance of 1e[-+]400", str(verdict))


@pytest.mark.parametrize("mass", [0.3, 0.1, Fraction(3, 10), Fraction(1, 10)])
def test_a_safe_step_is_safe_as_a_float_and_as_a_decimal(mass, monkeypatch):
    """The explicit step is safe up to dt = mass. The search is led to that very number."""
    monkeypatch.setattr(
        "spec.questions.advice.step_search.StepSearch._bisect", lambda *_, **__: float(mass)
    )
    verdict = certify_step([[1]], [mass], 1, theta=0)
    [typed] = printed(r"dt = (\S+) is safe", verdict)
    assert max(typed, Fraction(verdict.safe_step)) <= mass
