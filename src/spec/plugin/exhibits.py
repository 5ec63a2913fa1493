"""What a test shows to a reader: values, pictures, its source, and why it failed.

None of this decides a status.
"""

import re

import msgspec


class Picture(msgspec.Struct):
    """A stencil as text, in rows from the top. An empty word is a blank.

    Attributes:
        title: of its figure, which has all the pictures with this title.
        caption: what tells it from the others there.
        rows: of words.
        centre: the row and the column of the node itself.
        flagged: those of the entries that differ or fail.
    """

    title: str
    caption: str
    rows: list[list[str]]
    centre: tuple[int, int]
    flagged: list[tuple[int, int]] = []


class Value(msgspec.Struct):
    """One entry of a table of the paper."""

    name: str
    printed: str
    computed: str


class Exhibits(msgspec.Struct):
    """Those of one test.

    Attributes:
        turn: how many tests were collected before it.
        file: of its source, from pytest's root directory.
        line: on which that starts, counting from 0, if it has one.
        failure: the whole message of its first failure.
        values: from `show_values`.
        pictures: from `show_stencil` and `show_inequality`.
        schemes: the stencils about which it asked `spec.stencils`, as text.
    """

    turn: int
    file: str
    line: int | None
    failure: str = ""
    values: list[Value] = []
    pictures: list[Picture] = []
    schemes: list[str] = []


def in_turn(by_test: dict[str, Exhibits]) -> list[Exhibits]:
    """In the order of their tests, whichever worker finished first."""
    return sorted(by_test.values(), key=lambda exhibits: exhibits.turn)


def figures(by_test: dict[str, Exhibits]) -> dict[str, list[Picture]]:
    """The pictures by title. One that several tests show stands once."""
    found: dict[str, list[Picture]] = {}
    for exhibits in in_turn(by_test):
        for picture in exhibits.pictures:
            figure = found.setdefault(picture.title, [])
            if picture not in figure:
                figure.append(picture)
    return found


def schemes(by_test: dict[str, Exhibits]) -> list[str]:
    """Each stands once."""
    return list(dict.fromkeys(text for each in in_turn(by_test) for text in each.schemes))


def values(by_test: dict[str, Exhibits]) -> list[tuple[Value, bool]]:
    """In the order of their names, each with whether its test failed."""
    found = {
        value.name: (value, bool(exhibits.failure))
        for exhibits in in_turn(by_test)
        for value in exhibits.values
    }
    return [found[name] for name in sorted(found, key=_by_numbers)]


def _by_numbers(name: str) -> list[int | str]:
    """A key that puts 7 before 15."""
    return [int(part) if part.isdecimal() else part for part in re.split(r"(\d+)", name)]
