"""The paper's numbers, transcribed once and as printed, misprints included.

A picture is laid out as on the page, with x to the right and y upward. Brackets mark the point
itself, which the paper sets in bold, and a dot is a blank.
"""

from spec.proof.exact.formulas import number as number
from spec.proof.exact.pictures import picture as picture


def scaled(factor, stencil):
    return {offset: factor * value for offset, value in stencil.items()}
