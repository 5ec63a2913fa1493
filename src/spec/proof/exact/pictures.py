"""Stencils that are typed as a paper prints them."""

import re

import sympy

from spec.proof.exact.formulas import number

BLANKS = (".", "·")


def picture(text: str) -> dict[tuple[int, ...], sympy.Expr]:
    """A stencil from its picture, with x to the right, and y and z upward.

    Args:
        text: rows of entries, with spaces or commas between them. Brackets mark the node itself,
            and a dot is a blank. An entry is exact, and may use + - * / ( ) and √5: so 4.8 is
            24/5, and (3√5-5)/4 is as written. In 3D, a blank line parts each plane from the next.

    Returns:
        The entries by their offset from the node: (x,) if there is one row, (x, y) if there is one
        plane, and else (x, y, z).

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
    planes = _planes(text)
    if len({len(row) for plane in planes for row in plane}) > 1:
        raise ValueError(f"the rows of this picture differ in length; a dot is a blank:\n{text}")
    words = {
        (x, -y, -z): word
        for z, plane in enumerate(planes)
        for y, row in enumerate(plane)
        for x, word in enumerate(row)
    }
    marked = [place for place, word in words.items() if re.fullmatch(r"\[.+\]", word)]
    if len(marked) != 1:
        raise ValueError(
            f"one entry must mark the node, as in [2], but {len(marked)} are in brackets:\n{text}"
        )
    [node] = marked
    words[node] = words[node][1:-1]
    dim = 3 if len(planes) > 1 else min(len(planes[0]), 2)
    return {
        tuple(i - j for i, j in zip(place, node, strict=True))[:dim]: number(word)
        for place, word in words.items()
        if word not in BLANKS
    }


def _planes(text: str) -> list[list[list[str]]]:
    """The words, by plane and by row. Blank lines that part no planes only space the rows."""
    blocks: list[list[list[str]]] = [[]]
    for line in text.splitlines():
        if rows := _rows(line):
            blocks[-1] += rows
        elif blocks[-1]:
            blocks.append([])
    blocks = [block for block in blocks if block]
    heights = list(map(len, blocks))
    if len(set(heights)) == 1 and heights[0] > 1:
        return blocks
    if len(blocks) > 2 and max(heights) > 1:
        raise ValueError(
            "the blank lines in this picture have two meanings. If they part the planes of a 3D "
            f"stencil, give all planes as many rows, and not {', '.join(map(str, heights))}; "
            f"a dot is a blank. If it is a 2D stencil, take them out:\n{text}"
        )
    return [[row for block in blocks for row in block]]


def _rows(line: str) -> list[list[str]]:
    """Semicolons end rows, as in MATLAB, unless they stand between single entries."""
    line = _without_inner_spaces(line)
    words = re.split(r"[\s;]+", line)
    for word in words:
        if len(words) > 1 and re.search(r"\d,\d", word):
            raise ValueError(
                f"{word} is not a number, and its comma has two meanings. "
                "Write a decimal point, or else put a space after the comma"
            )
    rows = [words for part in line.split(";") if (words := re.findall(r"[^\s,&]+", part))]
    if all(len(row) == 1 for row in rows) and rows:
        return [[word for [word] in rows]]
    return rows


def _without_inner_spaces(line: str) -> str:
    """Take out those that cannot stand between two entries, as in [ 2 ] or (3√5 - 5) / 4."""
    line = re.sub(r"(?<=[\[(*/]) | (?=[\])*/])", "", " ".join(line.split()))
    depth = 0
    pieces = re.split(r"( [-+−–] )", line)
    for turn, piece in enumerate(pieces):
        depth += sum(map(piece.count, "[(")) - sum(map(piece.count, "])"))
        if turn % 2 and depth > 0:
            pieces[turn] = piece.strip()
    return "".join(pieces)
