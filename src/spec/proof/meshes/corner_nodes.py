"""The Gauss-Lobatto nodes nearest to one end of a cell, enclosed for any degree k.

The cell is [-1, 1]. With κ = k (k + 1) and ε = 1 / κ, the node x_i has t_i = 2κ (1 + x_i).
Nodes count from that end, which is node 0. docs/mathematics/high-degrees.md derives each bound.
"""

from fractions import Fraction
from functools import cache
from math import factorial

from flint import arb, arb_poly
from scipy.special import jn_zeros

from spec.proof import ProofError
from spec.proof.arithmetic import ball, precision
from spec.proof.meshes import balls

NEAR = 2.0**-40  # how far a zero of J_1 may be from the float that is offered for it
TERMS = 100  # of the series of P_k


def epsilon_of(degree: int) -> Fraction:
    """ε for this degree."""
    return Fraction(1, degree * (degree + 1))


@precision()
def all_of(degree: int) -> list[arb]:
    """t_1 to t_k. The work grows with the degree."""
    on_unit_cell, _, _ = balls.rule(degree)
    return [4 * node / ball(epsilon_of(degree)) for node in on_unit_cell[1:]]


@precision()
def first(count: int, low: Fraction, high: Fraction) -> list[arb]:
    """t_1 to t_`count`, for every degree whose ε is from `low` to `high`, by Sturm's comparison."""
    if not 0 <= low <= high:
        raise ProofError(f"the range of ε from {low} to {high} is not a range from 0 on")
    nodes = []
    for zero in bessel_zeros(count):
        greatest_angle = zero * (ball(high) / (1 - ball(high) / 5)).sqrt()
        if not greatest_angle <= arb.pi() / 2:
            raise ProofError(f"for ε = {high}, {count} nodes may pass the middle of the cell")
        least = _comparison(zero, high)
        greatest = _comparison(zero, low) / (1 - ball(high) / 5)
        nodes.append(least.union(greatest))
    return nodes


def _comparison(zero: arb, epsilon: Fraction) -> arb:
    """T(ε), for this `zero` of J_1."""
    return (zero * (zero * ball(epsilon).sqrt() / 2).sinc()) ** 2


@cache
def bessel_zeros(count: int) -> list[arb]:
    """The first positive zeros of J_1."""
    return checked_zeros(jn_zeros(1, count).tolist())


@precision()
def checked_zeros(guesses: list[float]) -> list[arb]:
    """Balls around the `guesses`, if these hold the first positive zeros of J_1, in order.

    At most i zeros lie below (i + 1) π. So if each of the first i has one, these are all.
    """
    zeros = []
    for i, guess in enumerate(guesses, start=1):
        zero = arb(guess, NEAR)
        changes_sign = zero.lower().bessel_j(1) * zero.upper().bessel_j(1) < 0
        if not (changes_sign and zero < (i + 1) * arb.pi()):
            raise ProofError(f"{guess} is not near zero number {i} of J_1")
        if not zero > i * arb.pi():
            raise ProofError(f"{guess} is too small for zero number {i} of J_1")
        zeros.append(zero)
    return zeros


@precision()
def legendre_size(degree: int, node: arb) -> arb:
    """|P_k| at the interior node whose t is in this ball. That node's weight is 2ε / P_k².

    The slope of P_k is zero at the node, and in t its second derivative is at most 1/32 in size.
    """
    t = node.mid()
    later_terms = (t / 4) ** TERMS / factorial(TERMS) ** 2 * (t / 4).exp()
    from_the_node = node.rad() ** 2 / 64
    return abs(legendre_series(degree)(t)) + arb(0, (later_terms + from_the_node).upper())


@precision()
def legendre_series(degree: int) -> arb_poly:
    """The first TERMS terms of P_k(-x), in t. That of t^n is at most (t / 4)^n / n!² in size."""
    epsilon = epsilon_of(degree)
    coefficients = [arb(1)]
    for n in range(1, TERMS):
        coefficients.append(coefficients[-1] * ball(n * (n - 1) * epsilon - 1) / (4 * n * n))
    return arb_poly(coefficients)
