"""Matrices and vectors as programs print them, written again as plain tables."""

import re

import numpy as np

from spec.formats import bodies, cells, grids, text
from spec.formats.readings import Role, Wanted

_OPENING = re.compile(
    r"(?m)^[ \t]*+(?:\w++ *+= *+)?(?:(?:np\.)?(?:array|matrix)\()?"
    r"(?=\[[\s\[]{0,99}+(?i:[-+.\d]|true|false))"
)
_PAIR = re.compile(r"[\s(\[]*+\d++ *+, *+\d++(?: *+[)\]]\s*+(?:=|->)?|[\s;])\s*+([^\s,;]++)\s*+")
_POSITION = re.compile(r"(?m)^ *+\[\d++\](?= )")  # that R prints before each line
FREEFEM = re.compile(r"\d++\t\n\t")  # a vector's length, on a line of its own


def in_rows(body: str) -> str | None:
    """A line for each row, if the text ends in a matrix in brackets, as in JSON or MATLAB."""
    closed = body.rstrip().removesuffix(";").removesuffix(")") if "]" in body[-99:] else ""
    opening = _OPENING.search(closed) if closed.endswith("]") else None
    if opening is None:
        return None
    matrix = closed[opening.end() :]
    if re.search(r",\s*+,", matrix):
        raise ValueError("the brackets have an empty cell: write 0 there")
    if re.match(r"\[\s*+\[", matrix):  # then only brackets end a row
        matrix = matrix.replace("\n", " ")
    rows = re.sub(r"(?:;|\][\s,;]*+(?=\[))[ \t]*+\n?", "\n", matrix)
    return body[: opening.start()] + rows.translate(str.maketrans("[],", "   ")) + "\n"


def of_pairs(body: str) -> str | None:
    """Plain triplets, if most lines are as (0,1) 2.5 from deal.II or scipy, or as 0,1 2.5."""
    lines = [line for line in body[: text.HEAD].split("\n")[:99] if cells.DIGIT.search(line)]
    pairs = [pair for pair in map(_PAIR.fullmatch, lines) if pair and cells.is_number(pair[1])]
    if 2 * len(pairs) <= len(lines):
        return None
    return body.replace("->", " ").translate(str.maketrans("()[],;=", " " * 7))


def unwrapped(body: str, wanted: Wanted) -> np.ndarray | None:
    """The masses or the nodes, if they run on over lines, as R, FreeFEM and numpy print a vector.

    Only the last line may be short, and the columns must have no roles of their own.
    """
    plain = re.sub(r",(?=\s)(?<!\s,)", " ", _POSITION.sub("", body).lower())
    for truth, digit in cells.TRUTH.items():
        plain = plain.replace(truth, digit)
    values = bodies.words(plain, "numbers")
    widths = [len(line.text.split()) for line in text.lines(plain)]
    if len(widths) < 2:
        return None
    if widths[0] == 1 and values[0] == len(values) - 1 and (widths[1] > 1 or FREEFEM.match(body)):
        return values[1:]  # after their count
    width = widths[0]
    if set(widths[:-1]) != {width} or widths[-1] > width:
        return None
    if wanted.role is Role.FIXED:
        is_mask = len(values) == wanted.size and np.isin(values, (0, 1)).all()
        return values if width > 2 and (is_mask or len(np.unique(values)) == len(values)) else None
    may_be_chance = len(widths) == 2 and width > 4  # no table of masses has that shape
    has_labels = grids.counts_up(values[::width]) and not may_be_chance
    has_indices = width == 3 and not (values[::3] % 1).any() and not (values[1::3] % 1).any()
    return values if (values > 0).all() and not has_labels and not has_indices else None
