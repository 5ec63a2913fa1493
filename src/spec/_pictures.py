"""Stencils that are typed as a paper prints them."""

import re
from contextlib import suppress
from functools import cache

import sympy

BLANK = "."


def picture(text: str) -> dict[tuple[int, ...], sympy.Expr]:
    """A stencil from its picture, with x to the right and y upward.

    Args:
        text: rows of entries, with spaces between them and none within one. Brackets mark the
            node itself, and a dot is a blank. An entry is exact, and may use + - * / ( ) and √5:
            so 4.8 is 24/5, and (3√5-5)/4 is as written.

    Returns:
        The entries by their offset from the node: (x,) if there is one row, and else (x, y).

    >>> picture("-1  [2]  -1")
    {(-1,): -1, (0,): 2, (1,): -1}
    >>> picture('''
    ...      .    1/4
    ...     -1   [4.8]
    ... ''')
    {(0, 1): 1/4, (-1, 0): -1, (0, 0): 24/5}
    """
    if not isinstance(text, str):
        raise TypeError(f"a picture is text, got {type(text).__name__}")
    rows = [line.split() for line in text.splitlines() if line.strip()]
    if len({len(row) for row in rows}) > 1:
        raise ValueError(f"the rows of this picture differ in length; a dot is a blank:\n{text}")
    words = {(x, -y): word for y, row in enumerate(rows) for x, word in enumerate(row)}
    marked = [place for place, word in words.items() if re.fullmatch(r"\[.+\]", word)]
    if len(marked) != 1:
        raise ValueError(
            f"one entry must mark the node, as in [2], but {len(marked)} are in brackets:\n{text}"
        )
    [(x0, y0)] = marked
    words[x0, y0] = words[x0, y0][1:-1]
    dim = min(len(rows), 2)
    return {(x - x0, y - y0)[:dim]: number(word) for (x, y), word in words.items() if word != BLANK}


@cache
def number(word: str) -> sympy.Expr:
    """The exact value of one entry."""
    formula = word.replace("−", "-")
    if re.search(r"/[\d.]+√", formula):
        raise ValueError(
            f"{word} has two meanings: √5 may be above the line or below. Add brackets"
        )
    formula = re.sub(r"(?<=[\d)])√", "*√", formula)
    formula = re.sub(r"√5(?![\d.])", "sqrt(5)", formula)
    value = None
    if re.fullmatch(r"([-+*/().\d]|(?<=\d)[eE]|sqrt\(5\))+", formula) and "//" not in formula:
        with suppress(sympy.SympifyError, TypeError, AttributeError):
            value = sympy.sympify(formula, rational=True)
    if not (isinstance(value, sympy.Expr) and value.is_finite):
        raise ValueError(f"{word} is not a number such as -3, 4.8, 1/12 or (3√5-5)/4")
    return value
