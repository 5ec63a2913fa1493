"""What the words above a table of triplets say: the order of its columns, and its size."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from spec.formats.structure import Structure

ROW = "row rows irow zeile ligne fila riga rij linha"
COLUMN = "col cols column columns icol jcol spalte colonne columna colonna kolom coluna"
VALUE = "value values val vals data entry weight coef coeff aij wert valeur valor valore waarde"
LETTERS = (("i", "j"), ("ii", "jj"), ("r", "c"))  # which name a row and a column only in pairs
GENERIC = re.compile(r"(?i)((?:v|x|var|col|column)[ _]?)?\d|[abc]")
FILLER = r"(?:index|indices|idx|ind|id|number|num|no|nr)"


class Order(NamedTuple):
    """The places of the row, the column and the value in a line."""

    places: tuple[int, int, int]
    is_named: bool = False  # whether the file names the row or the column, so that it has triplets
    is_certain: bool = True  # or else the row and the column may be the other way round


class Declared(NamedTuple):
    """What a file says of its matrix."""

    shape: tuple[int, int]
    entries: int | None = None
    base: int | None = None  # the first index
    is_half: bool = False  # whether one triangle stands for a symmetric matrix


def order(names: Sequence[str], above: Sequence[str], *, are_cells: bool) -> Order:
    """From the `names` of the columns, or else from the lines `above` the data.

    Unless the names `are_cells`, they are words between spaces and may be a mere title.
    """
    for words in (names, *map(_words, reversed(above))):
        found = _by_names([_stem(word) for word in words]) if len(words) == 3 else None
        if found is not None and (found.is_named or words is names):
            return found
    if are_cells and names and not all(GENERIC.fullmatch(name) for name in names):
        return Order((0, 1, 2), is_certain=False)
    return Order((0, 1, 2), is_certain=not any(map(_has_column_before_row, above)))


def names_triplets(names: Sequence[str]) -> bool:
    """Whether a heading has both a row and a column, and so is not that of a dense matrix."""
    stems = [_stem(name) for name in names]
    return None not in _indices(stems)


def _words(line: str) -> list[str]:
    """Those of a heading that may be in a comment, or after a colon."""
    words = re.findall(r"[^\W\d][\w.]*", line[:500].rpartition(":")[2])
    return [word for word in words if not re.fullmatch(FILLER, word.lower())]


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
    if value is None:
        return None
    first, second = (place for place in range(3) if place != value)
    if row == second or column == first:
        return Order((second, first, value))
    is_plain = all(GENERIC.fullmatch(stems[place]) for place in (first, second))
    return Order((first, second, value), is_certain=is_plain or (row, column) != (None, None))


def _has_column_before_row(line: str) -> bool:
    return re.search(r"(?i)\bcol(umn)?\b.{0,20}\brow\b", line[:500]) is not None


def declared(structure: Structure) -> Declared | None:
    """From R's title, or from a line of sizes that is not as wide as the data."""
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
