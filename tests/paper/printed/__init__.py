"""The paper's numbers, transcribed once and as printed, misprints included.

A picture is laid out as on the page, with x to the right and y upward. Brackets mark the point
itself, which the paper sets in bold, and a dot is a blank.
"""

from spec.proof.exact import pictures
from spec.proof.exact.formulas import number as number


class Printed(dict):
    """A stencil, which also keeps the `words` in which the paper prints its entries."""


def picture(text):
    stencil = Printed(pictures.picture(text))
    words = [word.strip("[]") for word in text.split() if word != "."]
    stencil.words = dict(zip(stencil, words, strict=True))
    return stencil


def scaled(factor, stencil):
    return {offset: factor * value for offset, value in stencil.items()}
