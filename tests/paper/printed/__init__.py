"""The paper's numbers, transcribed once and as printed, misprints included.

A picture is laid out as on the page, with x to the right and y upward. Brackets mark the point
itself, which the paper sets in bold, and a dot is a blank.
"""

from functools import cache

import sympy


@cache
def number(text):
    """An exact value: 4.8 is 24/5."""
    return sympy.sympify(text.replace("√5", "*sqrt(5)"), rational=True)


def picture(text):
    """Coefficients by offset: (x,) for a single row, and else (x, y)."""
    rows = [line.split() for line in text.strip().splitlines()]
    if len({len(row) for row in rows}) != 1:
        raise ValueError(f"the rows of this picture differ in length:\n{text}")
    cells = {(x, -y): word for y, row in enumerate(rows) for x, word in enumerate(row)}
    [(x0, y0)] = [place for place, word in cells.items() if word.startswith("[")]
    return {
        (x - x0, y - y0)[: min(len(rows), 2)]: number(word.strip("[]"))
        for (x, y), word in cells.items()
        if word != "."
    }


def scaled(factor, stencil):
    return {offset: factor * value for offset, value in stencil.items()}
