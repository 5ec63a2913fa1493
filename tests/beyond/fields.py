"""Q² and Q³ for -∇·(a∇u) + b·∇u + σu in 2D, on cells of width 2.

For cells of side h, this b stands for h/2 times the drift, and this σ for h²/4 times the reaction.
"""

from fractions import Fraction
from functools import cache

from spec import stencils
from spec.stencils import between, field

DRIFT = {2: Fraction(1, 2) / 2, 3: Fraction(3, 10) / 2}  # by the degree
REACTION = {2: Fraction(4, 3) / 4, 3: Fraction(3) / 4}
FOR_ANY_FACES = {2: "1.17", 3: "1.08"}  # the contrasts that are proved
IDENTITY = stencils.Operator("I", 1, {(0, 0): {(0, 0): 1}})


@cache
def family(degree, contrast):
    """Its terms are a, from 1 to the `contrast`; b along x and along y; and σ."""
    a, b = field(1, Fraction(contrast)), between(-DRIFT[degree], DRIFT[degree])
    return stencils.spectral_element(degree, 2, a, b) + between(0, REACTION[degree]) * IDENTITY
