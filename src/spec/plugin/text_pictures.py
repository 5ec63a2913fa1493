"""The pictures of a few claims, for the terminal."""

from collections.abc import Iterator, Sequence
from itertools import zip_longest
from string import ascii_lowercase
from textwrap import indent

from spec.plugin import exhibits
from spec.plugin.claims import Claim
from spec.plugin.exhibits import Picture
from spec.plugin.wording import WIDTH

MOST_SCHEME_LINES = 40  # under one claim
_INDENT = " " * 4
_GAP = " " * 5  # between two pictures
_ROOM = WIDTH - len(_INDENT)
_KEY = [
    "Brackets mark the node itself, and a dot is a blank.",
    "An entry that differs, or that fails its inequality, has a !.",
]

Block = list[str]  # of lines


def lines(claims: Sequence[Claim]) -> list[str]:
    """Those of each of the `claims` that has any."""
    found = []
    for claim in claims:
        if own := list(_of(claim)):
            found += [f"{claim.id} ({claim.location})", *own, ""]
    return [*found, *_KEY] if found else []


def _of(claim: Claim) -> Iterator[str]:
    for title, pictures in exhibits.figures(claim.exhibits).items():
        yield from ("", f"  {title}")
        for number, row in enumerate(_in_rows(list(map(_block, pictures)))):
            if number > 0:
                yield ""
            yield from _side_by_side(row)
    schemes = exhibits.schemes(claim.exhibits)
    drawn = [line for scheme in schemes for line in ["", *indent(scheme, "  ").splitlines()]]
    yield from drawn[:MOST_SCHEME_LINES]
    if len(drawn) > MOST_SCHEME_LINES:
        yield f"  And {len(drawn) - MOST_SCHEME_LINES} more lines, which --claims-html shows."


def _block(picture: Picture) -> Block:
    """If it is too wide, letters stand for its longest entries."""
    words = dict.fromkeys(word for row in picture.rows for word in row)
    longest_first = sorted(words, key=len, reverse=True)
    letters: dict[str, str] = {}
    for word, letter in zip(longest_first, ascii_lowercase, strict=False):
        if _width(_grid(picture, letters)) <= _ROOM:
            break
        letters[word] = letter
    key = [f"{letter} = {word}" for word, letter in letters.items()]
    return [picture.caption, *_grid(picture, letters), *key]


def _grid(picture: Picture, letters: dict[str, str]) -> Block:
    rows = [[letters.get(word, word) or "." for word in row] for row in picture.rows]
    i, j = picture.centre
    rows[i][j] = f"[{rows[i][j]}]"
    for i, j in picture.flagged:
        rows[i][j] += "!"
    widths = [_width(column) for column in zip(*rows, strict=True)]
    return ["  ".join(map(str.center, row, widths)) for row in rows]


def _in_rows(blocks: list[Block]) -> list[list[Block]]:
    """As many side by side as there is room for."""
    rows: list[list[Block]] = []
    for block in blocks:
        if rows and sum(_width(other) + len(_GAP) for other in rows[-1]) + _width(block) <= _ROOM:
            rows[-1].append(block)
        else:
            rows.append([block])
    return rows


def _side_by_side(blocks: list[Block]) -> Iterator[str]:
    widths = list(map(_width, blocks))
    for parts in zip_longest(*blocks, fillvalue=""):
        yield (_INDENT + _GAP.join(map(str.ljust, parts, widths))).rstrip()


def _width(texts: Sequence[str]) -> int:
    return max(map(len, texts))
