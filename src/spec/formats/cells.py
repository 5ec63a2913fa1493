"""What one cell of a table is: a number in some notation, a label, or a spreadsheet's error."""

import re
from enum import Enum

from spec.formats.text import quote

_EXPONENT = r"(?:[edED][-+]?\d++)?"
_SPACERS = " '\N{RIGHT SINGLE QUOTATION MARK}\N{NO-BREAK SPACE}\N{NARROW NO-BREAK SPACE}"
_TRUTH = {"true": "1", "false": "0"}

# An error cell starts with # and is in capitals, as #NV, #ЗНАЧ! and #¡DIV/0! are.
_ERROR = re.compile(r"#[¡¿]?[^\W\d][\w/.]*+[!?]?")
# Most end in ! or ?. The others are #N/A and its translations.
_KNOWN_ERROR = re.compile(
    r"(?i)#([^\W\d]/[^\W\d]|nv|brak|saknas|yok|hiányzik|není_k_dispozici|[^\s#]++(?<=[!?]))"
)
_COMMENT = re.compile(r"(?:^|(?<=\s))[#%]")


class Notation(Enum):
    """The decimal mark. The other of the two may set off thousands, as a space may."""

    POINT = "."
    COMMA = ","

    @property
    def word(self) -> str:
        """The name of this notation in --format."""
        return f"decimal-{self.name.lower()}"

    def plain(self, cell: str) -> str | None:
        """The cell as Python would write it, or None if it is no number in this notation."""
        if cell.lower() in _TRUTH:
            return _TRUTH[cell.lower()]
        if not _PATTERNS[self].fullmatch(cell):
            return None
        return cell.translate(_TO_PLAIN[self])


def _pattern(mark: str, other: str) -> re.Pattern[str]:
    whole = rf"(?:[1-9]\d{{0,2}}(?:[{other}{_SPACERS}]\d{{3}})++|\d++)"
    return re.compile(rf"[-+]?(?:{whole}(?:[{mark}]\d*+)?|[{mark}]\d++){_EXPONENT}", re.ASCII)


_PATTERNS = {Notation.POINT: _pattern(".", ","), Notation.COMMA: _pattern(",", ".")}
_NUMBER = re.compile(
    "|".join([*(x.pattern for x in _PATTERNS.values()), "(?i:true|false|[-+]?(nan|inf|infinity))"]),
    re.ASCII,
)
_TO_PLAIN = {
    Notation.POINT: str.maketrans("dD", "ee", "," + _SPACERS),
    Notation.COMMA: str.maketrans(",dD", ".ee", "." + _SPACERS),
}


def is_number(cell: str, *, spaced: bool = True) -> bool:
    """Whether a cell is a number, NaN or infinite. If `spaced`, a space may set off thousands."""
    return _NUMBER.fullmatch(cell) is not None and (spaced or " " not in cell)


def is_label(cell: str, *, may_have_commas: bool = True) -> bool:
    """Whether it names a row: it has a letter, or is as R's [1,], and is no damaged number."""
    if re.fullmatch(r"\[\d++,?\]", cell):
        return True
    if is_number(cell) or re.search("[;\t|]" if may_have_commas else "[;\t|,]", cell):
        return False
    return re.match(r"[-+.]?\d++[,.\s]", cell) is None and re.search(r"[^\W\d_]", cell) is not None


def is_comment(line: str) -> bool:
    """Whether the whole line starts as a comment does."""
    return line.lstrip().startswith(("#", "%"))


def without_comment(line: str) -> str:
    """The line up to a # or % that starts a word, unless that word may be an error cell."""
    if "#" not in line and "%" not in line:
        return line
    for mark in _COMMENT.finditer(line):
        word = _ERROR.match(line, mark.start())
        is_first = mark.start() == len(line) - len(line.lstrip())
        if word is None or not (_is_error if is_first else _KNOWN_ERROR.fullmatch)(word[0]):
            return line[: mark.start()]
    return line


def _is_error(cell: str) -> bool:
    in_capitals = _ERROR.fullmatch(cell) is not None and cell.isupper()
    return in_capitals or _KNOWN_ERROR.fullmatch(cell) is not None


def refuse_error_cells(number: int, line: str, row: list[str], width: int | None = None) -> None:
    """Raise if the `line` with this `number` is a `row` of data with an error in place of a cell.

    Beside numbers, in a row of the data's `width`, any word in capitals after a # counts.
    Elsewhere only known ones do.
    """
    if line.strip() == '""':  # as pandas writes a missing value in a single column
        raise ValueError(f"line {number} has an empty cell")
    if "#" not in line:
        return
    errors = [cell for cell in row if _KNOWN_ERROR.fullmatch(cell)]
    if len(row) == width != 1:
        errors += [cell for cell in row if _is_error(cell)]
    others = [cell for cell in row if cell and not cell.startswith("#")]
    is_data = all(map(is_number, others)) or not is_comment(line)
    if errors and is_data:
        raise ValueError(f"line {number} has the spreadsheet error {errors[0]}: {quote(line)}")
