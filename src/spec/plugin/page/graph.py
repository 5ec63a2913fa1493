"""Lays out some claims and all that they use, in columns. Each arrow points right, to a premise."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from graphlib import TopologicalSorter
from itertools import pairwise
from statistics import mean
from typing import NamedTuple

from spec.plugin.claims import Claim

LONGEST_LABEL = 30  # characters
_SHORTEST_LABEL = len("reproduced")  # the status stands below it
_CHARACTER = 7.9  # pixels, in the font of page.css
_PADDING = 16
_HEIGHT = 40
_COLUMN_GAP, _ROW_GAP = 44, 8


@dataclass(eq=False)
class Box:
    """A claim's; or, with no claim, the room that an arrow needs to pass through a column."""

    claim: Claim | None = None
    users: list["Box"] = field(default_factory=list)  # in the column before
    x: float = 0
    y: float = 0  # of its middle
    width: float = 0

    @property
    def height(self) -> int:
        return _HEIGHT if self.claim else 0

    @property
    def label(self) -> str:
        name = self.claim.id if self.claim else ""
        return name if len(name) <= LONGEST_LABEL else name[: LONGEST_LABEL - 1] + "…"


class Diagram(NamedTuple):
    """An arrow is the data of an SVG path."""

    width: float
    height: float
    boxes: list[Box]
    arrows: list[str]


def of(claims: Sequence[Claim]) -> Diagram:
    """The graph of these `claims`, and of those that they use, directly or not."""
    everything = _with_premises(claims)
    numbers = _column_numbers(everything)
    columns: list[list[Box]] = [[] for _ in range(max(numbers.values(), default=-1) + 1)]
    boxes = {name: Box(claim) for name, claim in everything.items()}
    for name, box in boxes.items():
        columns[numbers[name]].append(box)

    routes = []
    for name, claim in everything.items():
        for premise in claim.uses:
            passages = [Box() for _ in range(numbers[name] + 1, numbers[premise.id])]
            for number, passage in enumerate(passages, numbers[name] + 1):
                columns[number].append(passage)
            routes.append([boxes[name], *passages, boxes[premise.id]])
            for user, used in pairwise(routes[-1]):
                used.users.append(user)

    width, height = _arrange(columns)
    return Diagram(width, height, list(boxes.values()), list(map(_arrow, routes)))


def outline(claims: Sequence[Claim]) -> list[tuple[int, Claim]]:
    """The same as a list for a narrow screen: below each claim, one level deeper, its premises.

    Those are listed only where the claim first stands.
    """
    used = {premise.id for claim in _with_premises(claims).values() for premise in claim.uses}
    return _walk([claim for claim in claims if claim.id not in used])


def _with_premises(claims: Sequence[Claim]) -> dict[str, Claim]:
    return {claim.id: claim for _, claim in _walk(claims)}


def _walk(claims: Sequence[Claim]) -> list[tuple[int, Claim]]:
    lines = []
    opened = set()
    waiting = [(0, claim) for claim in reversed(claims)]
    while waiting:
        depth, claim = waiting.pop()
        lines.append((depth, claim))
        if claim.id not in opened:
            opened.add(claim.id)
            waiting += [(depth + 1, premise) for premise in reversed(claim.uses)]
    return lines


def _column_numbers(claims: dict[str, Claim]) -> dict[str, int]:
    """A claim stands just after its last user. With no user, it stands as far right as it can."""
    premises = {name: [premise.id for premise in claim.uses] for name, claim in claims.items()}
    premises_first = list(TopologicalSorter(premises).static_order())
    depths: dict[str, int] = {}
    for name in premises_first:
        depths[name] = max((depths[premise] + 1 for premise in premises[name]), default=0)
    last = max(depths.values(), default=0)
    numbers: dict[str, int] = {}
    for name in reversed(premises_first):
        numbers.setdefault(name, last - depths[name])
        for premise in premises[name]:
            numbers[premise] = max(numbers.get(premise, 0), numbers[name] + 1)
    return numbers


def _arrange(columns: list[list[Box]]) -> tuple[float, float]:
    """Give each box its position, near its users, and return the width and height of all."""
    heights = [sum(box.height + _ROW_GAP for box in column) for column in columns]
    height = max(heights, default=0)
    x = 0.0
    for column, taken in zip(columns, heights, strict=True):
        column.sort(key=lambda box: mean(user.y for user in box.users) if box.users else 0)
        characters = max(_SHORTEST_LABEL, *(len(box.label) for box in column))
        width = round(characters * _CHARACTER) + _PADDING
        spare = (height - taken) / len(column)
        y = 0.0
        for box in column:
            room = box.height + _ROW_GAP + spare
            box.x, box.y, box.width = x, round(y + room / 2), width
            y += room
        x += width + _COLUMN_GAP
    return x - _COLUMN_GAP, height


def _arrow(route: list[Box]) -> str:
    steps: list[str] = []
    for user, used in pairwise(route):
        start = user.x + user.width
        middle = (start + used.x) / 2
        steps.append(f"{'L' if steps else 'M'}{start:g},{user.y}")
        steps.append(f"C{middle:g},{user.y} {middle:g},{used.y} {used.x - 6:g},{used.y}")
        steps.append(f"H{used.x:g}")
    return "".join(steps)
