"""What the names above a table's columns say."""

import re
from collections.abc import Sequence
from itertools import permutations


def _name(*cores: str) -> re.Pattern[str]:
    """One of the `cores`, perhaps with a remark such as "(0/1)"."""
    return re.compile(rf"(?i)({'|'.join(cores)})\??( ?[(\[].*[)\]])?")


_GAP = "[ _.-]?"
_IS = f"(is|has|on|at){_GAP}"
_OF_NODES = f"({_GAP}(flag|mask|node|dof|vertex|vertice|idx|id)s?)*"
_FIXED = "(fixed|fix|constrained|pinned|clamped|locked|held|flag|mask|selected|marked)"
_BOUNDARY = "(dirichlet|boundary|bc|bdry?|essential|prescribed)"

NODES = re.compile(r"(?i)(node|dof|vertex)s?[ _]?(id|index|no)?")
INDEX = re.compile(r"(?i)|index|idx|unnamed: 0|row\.?names|\.\.\.1")
LIKELY_NODES = re.compile(r"(?i)(?!.*(value|type)).*(node|dof|vertex).*")
PERHAPS_NODES = re.compile(r"(?i)(fixed|dirichlet)s?[ _]?(id|index|no)?|boundary[ _]?(index)?|id")
NOT_NODES = re.compile(r"(?i).*(marker|tag|value|type|side|component|(boundary|bc)[ _]?id)|[xyz]")
FLAG = _name(
    f"({_IS})?{_FIXED}{_OF_NODES}",
    f"{_IS}{_BOUNDARY}({_GAP}(node|dof))?",
    f"{_BOUNDARY}{_GAP}(flag|mask)",
)
FLAG_OR_VALUE = _name(_BOUNDARY, r"(is|has)[ _.-]\w+")
FREE = _name(
    f"({_IS})?(free|interior|inner|internal|inside|unknowns?|active){_OF_NODES}",
    f"({_IS})?(un|non|not){_GAP}(fixed|constrained|dirichlet|boundary|pinned){_OF_NODES}",
)
MARKS = (FLAG, FLAG_OR_VALUE, FREE)

PARTS = ("row", "column", "value")  # of a triplet
_SYNONYMS = {
    "row": "row rows irow zeile ligne fila riga rij linha",
    "column": "col cols column columns icol jcol spalte colonne columna colonna kolom coluna",
    "value": "value values val vals data entry weight coef coeff aij wert valeur valor valore "
    "waarde",
}
_MEANINGS = {word: part for part, words in _SYNONYMS.items() for word in words.split()}
_LETTERS = (("i", "j"), ("ii", "jj"), ("r", "c"))  # which name a row and a column only in pairs
_FILLER = "(?:index|indices|idx|ind|id|number|num|no|nr)"
BACKWARDS = re.compile(r"(?i)(to|target|dst|dest\w*) (from|source|src|origin)")  # of a graph


def places(pattern: re.Pattern[str], names: Sequence[str]) -> list[int]:
    """Those of the `names` that have this `pattern`."""
    return [place for place, name in enumerate(names) if pattern.fullmatch(name)]


def node_columns(names: Sequence[str]) -> list[int]:
    """The places of the `names` that say plainly that they are the nodes' numbers."""
    return places(NODES, names) or places(re.compile("(?i)id"), names)


def refuse_free(subject: str, name: str) -> None:
    """Raise if the `name` of this `subject` is one for the nodes that are not fixed."""
    if FREE.fullmatch(name):
        raise ValueError(
            f"{subject} is one for the free nodes, and the fixed ones are wanted. Give those; "
            "or if these are the fixed nodes, call them 'fixed'"
        )


def are_of_triplets(names: Sequence[str]) -> bool:
    """Whether they have both a row and a column, and so are not those of a dense matrix."""
    return {"row", "column"} <= set(_parts(names))


def order(names: Sequence[str], above: Sequence[str]) -> tuple[str, ...]:
    """A triplet's parts, in the order of the columns' `names`, or else of a line `above` them."""
    said = [_parts(names)] if len(names) == 3 and any(_parts(names)) else []
    for line in reversed(above):
        words = _words(line)
        for three in zip(words, words[1:], words[2:], strict=False):
            if are_of_triplets(three) and (len(words) == 3 or "value" in _parts(three)):
                said.append(_parts(three))
    usual_first = sorted(permutations(PARTS), key=lambda parts: -parts.index("value"))
    for known in said:
        for parts in usual_first:
            if all(part in (None, placed) for part, placed in zip(known, parts, strict=True)):
                return parts
    return PARTS


def _words(line: str) -> list[str]:
    """The words of a heading, which may be in a comment or after a colon, up to any on sorting."""
    heading = re.split(r"(?i)\b(?:sort|ordered|major)", line[:500].rpartition(":")[2])[0]
    words = re.findall(r"[^\W\d][\w.]*", heading)
    return [word for word in words if not re.fullmatch(f"{_FILLER}|and|then", word.lower())]


def _parts(names: Sequence[str]) -> list[str | None]:
    """The part of a triplet that each name stands for, as dof_j and globalCol do for the column."""
    pieces = [_pieces(name) for name in names]
    meanings = dict(_MEANINGS)
    for row, column in _LETTERS:
        if all(any(letter in found for found in pieces) for letter in (row, column)):
            meanings |= {row: "row", column: "column"}
    meant = [{meanings[piece] for piece in found & meanings.keys()} for found in pieces]
    return [parts.pop() if len(parts) == 1 else None for parts in meant]


def _pieces(name: str) -> set[str]:
    stem = re.sub(f"(?<=.){_FILLER}$", "", re.sub(r"[\W_]", "", name.lower()))
    return {stem, *map(str.lower, re.findall(r"[A-Z]?[a-z]++|[A-Z]++", name))}
