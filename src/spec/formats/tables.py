"""Dense rows or triplets in text, from numpy, MATLAB, Octave, MFEM or a spreadsheet."""

import re
from typing import Any

import numpy as np
from scipy import sparse

from spec.formats import text
from spec.formats.text import REAL, Read, numbers, quote, triplets, uncommented

LAYOUTS = ("dense", "triplets")


def read(data: bytes, square: bool = True, layout: str | None = None) -> Read:
    if size := re.search(rb"% size =? ?(\d+) (\d+)\s+% non ?zeros =? ?(\d+)", data[:999]):
        # PETSc's script for MATLAB, or MFEM's triplets
        body = re.sub(rb"(?m)^(zzz.*|\];|.*spconvert.*)", b"", uncommented(data))
        return _declared(body, *map(int, size.groups())), ()
    table, notes = _table(data)
    notes += () if data[-1:].isspace() else (text.UNFINISHED,)
    dense, listed = _without_labels(table, square), table
    if table.shape[1] == 4 and _counts(table[:, 0]) and len(table) > 4:
        listed = table[:, 1:]
    index = listed[:, :2]
    fits = {
        "dense": dense.shape[0] == dense.shape[1],
        "triplets": listed.shape[1] == 3 and (index >= 0).all() and not (index % 1).any(),
    }
    if layout is None and all(fits.values()):
        raise ValueError("the table is ambiguous: choose with --format dense or --format triplets")
    if layout == "triplets" and not fits[layout]:
        raise ValueError("a triplet is a row, a column and a value, and these lines are not")
    if layout == "dense" or not fits["triplets"]:
        return dense, notes + ("left out the numbering of rows or columns",) * (dense is not table)
    counts_the_rest = listed[0, 2] == len(listed) - 1 and index[0].min() == index.max()
    if counts_the_rest and (index[1:] == index[0]).all(axis=1).any():
        listed, notes = listed[1:], (*notes, "took the first line for the size")
    base = int(index.min() > 0)
    shape = (index.max(axis=0) + 1 - base).astype(object)
    matrix = triplets(listed, tuple(map(int, [max(shape)] * 2 if square else shape)), base)
    if bool(sparse.tril(matrix, -1).nnz) != bool(sparse.triu(matrix, 1).nnz):
        notes += ("all entries lie in one triangle, and were not mirrored",)
    return matrix, (*notes, f"read as triplets that count from {base}")


def octave_variables(data: bytes) -> dict[str, Any]:
    """The real matrices in Octave's text format. A struct's fields go by their own names."""
    variables: dict[str, Any] = {}
    for name, block in re.findall(rb"(?s)# name: (\S+)(.*?)(?=# name: |\Z)", data):
        name, block = name.decode(), text.plain(block)
        fields = dict(re.findall(rb"# (\w+): (.*)", block))
        if name in variables:
            raise ValueError(f"two fields are called {name}; in Octave, use save('-v7', ...)")
        variables[name], size = None, [int(fields.get(k, 0)) for k in (b"rows", b"columns", b"nnz")]
        if fields.get(b"type") == b"sparse matrix":
            variables[name] = _declared(uncommented(block), *size)
        elif fields.get(b"type") == b"matrix" and size[0] * size[1]:
            variables[name] = numbers(uncommented(block), [REAL] * size[1], f"a row of {name}")
        elif fields.get(b"type") == b"diagonal matrix":
            variables[name] = np.diagflat(numbers(uncommented(block), [REAL], f"a row of {name}"))
    return variables


def _declared(body: bytes, rows: int, columns: int, count: int) -> sparse.coo_array:
    table = numbers(body, [REAL] * 3, "a row, a column and a value")
    if len(table) < count:  # more are allowed, since a further line may give the size
        text.check_count(count, len(table))
    return triplets(table, (rows, columns))


def _table(data: bytes) -> tuple[np.ndarray, tuple[str, ...]]:
    """The numbers, without heading lines or a column of names. The last line shows the style."""
    if cell := re.search(rb"#(n/a|name\?|(div/0|value|ref|num|null|spill|calc)!)", data):
        number = data.count(b"\n", 0, cell.start()) + 1  # it must not pass for a comment
        raise ValueError(f"line {number} has the spreadsheet error {cell[0].decode().upper()}")
    body = uncommented(data).replace(b'"', b"").rstrip(b" \t\n,;")
    last = body[body.rfind(b"\n") + 1 :]
    if re.search(rb"[;\t]", last.strip()) and not re.search(rb"\.|,\s", last):  # decimal commas
        body = body.replace(b",", b".")
    if b"," in (body := body.replace(b";", b",")):  # a blank first cell becomes "?"
        body = re.sub(rb"\n,(?=.*[^\s,])", b"\n? ", b"?" + body if body[:1] == b"," else body)
        if gap := re.search(rb", *,[ ,]*[-+.\d]", body):
            number = body.count(b"\n", 0, gap.start()) + 1
            raise ValueError(f"line {number} has an empty cell: write 0 there")
        body = body.replace(b",", b" ")
    words = body[body.rfind(b"\n") + 1 :].split()
    named = bool(words[1:]) and not _is_number(words[0])
    start, heading = 0, b""
    for line in re.finditer(rb"(?m)^.*\S.*", body):
        cells = line[0].split()
        rest = cells[1:] if len(cells) == len(words) else []
        numbering = [[b"%d" % i for i in range(base, base + len(rest))] for base in (0, 1)]
        is_row = rest and all(map(_is_number, rest)) and (heading or rest not in numbering)
        if is_row or (not named and _is_number(cells[0])):
            break
        start, heading = line.end(), line[0]
    else:
        raise ValueError(f"not a Matrix Market or other known file: it starts with {quote(data)}")
    notes = (f"took {quote(heading)} for a heading",) * bool(heading)
    body, count = b"\n" * body.count(b"\n", 0, start) + body[start:], len(cells) - named
    body = re.sub(rb"(?m)^[ \t]*\S+", b"", body) if named else body
    return numbers(body, [REAL] * count, f"{count} numbers, as the first row is"), notes


def _is_number(word: bytes) -> bool:
    return bool(re.match(rb"[-+.]*(\d|nan$|inf)", word))


def _counts(values: np.ndarray) -> bool:
    return bool(values[0] in (0, 1) and (np.diff(values) == 1).all())


def _without_labels(table: np.ndarray, square: bool) -> np.ndarray:
    """Drop a first row or column that only numbers the others, if that leaves a square."""
    rows, columns = table.shape
    if (columns == rows + 1 > 2 or (columns == 2 < rows and not square)) and _counts(table[:, 0]):
        return table[:, 1:]
    return table[1:] if rows == columns + 1 > 2 and _counts(table[0]) else table
