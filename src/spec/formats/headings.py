"""What the words above a table of triplets say: the order of its columns, and its size."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from spec.formats.structure import Structure

ROW = "row rows irow zeile ligne fila riga rij linha"
COLUMN = "col cols column columns icol jcol spalte colonne columna colonna kolom coluna"
VALUE = "value values val vals data entry weight coef coeff aij wert valeur valor valore waarde"
LETTERS = (("i", "j"), ("ii", "jj"), ("r", "c"))  # which name a row and a column only in pairs
FILLER = r"(?:index|indices|idx|ind|id|number|num|no|nr)"
BACKWARDS = re.compile(r"(?i)(to|target|dst|dest\w*) (from|source|src|origin)")  # of a graph
KNOWN = {*f"{ROW} {COLUMN} {VALUE}".split(), "i", "j"}


class Order(NamedTuple):
    """The places of the row, the column and the value in a line."""

    places: tuple[int, int, int]
    is_named: bool = False  # whether the file names both the row and the column
    is_certain: bool = True  # or else the row and the column may be the other way round


class Declared(NamedTuple):
    """What a file says of its matrix."""

    shape: tuple[int, int]
    entries: int | None = None
    base: int | None = None  # the first index
    is_half: bool | None = None  # whether one triangle stands for a symmetric matrix, if it says


def order(names: Sequence[str], above: Sequence[str]) -> Order:
    """Row, column, value; unless the columns' `names` or a line `above` the data say otherwise."""
    if len(names) == 3:
        found = _by_names([_key_word(name) for name in names])
        if found is not None:
            return found
        if BACKWARDS.fullmatch(" ".join(names[:2])):
            return Order((0, 1, 2), is_certain=False)
    for line in reversed(above):
        stems = [_stem(word) for word in _words(line)]
        for three in zip(stems, stems[1:], stems[2:], strict=False):
            found = _by_names(three)
            is_whole = len(stems) == 3 or _place(three, VALUE) is not None
            if found is not None and found.is_named and is_whole:
                return found
    return Order((0, 1, 2))


def names_triplets(names: Sequence[str]) -> bool:
    """Whether a heading has both a row and a column, and so is not that of a dense matrix."""
    stems = [_stem(name) for name in names]
    return None not in _indices(stems)


def _words(line: str) -> list[str]:
    """The words of a heading, which may be in a comment or after a colon, up to any on sorting."""
    heading = re.split(r"(?i)\b(?:sort|ordered|major)", line[:500].rpartition(":")[2])[0]
    words = re.findall(r"[^\W\d][\w.]*", heading)
    return [word for word in words if not re.fullmatch(f"{FILLER}|and|then", word.lower())]


def _key_word(name: str) -> str:
    """The one part of a name such as dof_j or globalRow that is known; or else its stem."""
    parts = {part.lower() for part in re.findall(r"[A-Z]?[a-z]++|[A-Z]++", name)} & KNOWN
    return parts.pop() if len(parts) == 1 and _stem(name) not in KNOWN else _stem(name)


def _stem(name: str) -> str:
    letters = re.sub(r"[\W_]", "", name.lower())
    return re.sub(f"(?<=.){FILLER}$", "", letters)


def _place(stems: Sequence[str], names: str) -> int | None:
    places = [place for place, stem in enumerate(stems) if stem in names.split()]
    return places[0] if len(places) == 1 else None


def _indices(stems: Sequence[str]) -> tuple[int | None, int | None]:
    for first, second in LETTERS:
        if first in stems and second in stems:
            return stems.index(first), stems.index(second)
    return _place(stems, ROW), _place(stems, COLUMN)


def _by_names(stems: Sequence[str]) -> Order | None:
    row, column = _indices(stems)
    value = _place(stems, VALUE)
    if row is not None and column is not None:
        return Order((row, column, 3 - row - column), is_named=True)
    if value is None and 2 in (row, column):
        return None
    value = 2 if value is None else value
    first, second = (place for place in range(3) if place != value)
    if row == second or column == first:
        return Order((second, first, value))
    return Order((first, second, value)) if value != 2 else None


def declared(structure: Structure) -> Declared | None:
    """What R's title declares, or a line of sizes that is not as wide as the data."""
    above = "\n".join(structure.above)
    in_r = re.search(r'(\d+) x (\d+) sparse Matrix of class "(\w+)"(.*)with (\d+) entries', above)
    if in_r:
        if "unit" in in_r[4]:
            raise ValueError("R leaves a unit diagonal out: use diagU2N before summary")
        is_symmetric = in_r[3].startswith("ds")
        return Declared((int(in_r[1]), int(in_r[2])), int(in_r[5]), 1, is_symmetric)
    match structure.size_line:
        case []:
            return None
        case [rows, columns, count, half, fortran, *_] if "HashMatrix" in above:  # FreeFEM
            return Declared((rows, columns), count, fortran, is_half=half > 0)
        case [rows, columns, half, count] if "Morse" in above or half == 0:
            return Declared((rows, columns), count, 1 if "Morse" in above else None, half > 0)
        case [rows, columns, count]:
            return Declared((rows, columns), count)
        case [rows, columns]:
            return Declared((rows, columns))
        case [rows]:
            return Declared((rows, rows))
        case _:
            raise ValueError(f"the first line, {structure.size_line}, is neither a size nor a row")
