"""Text with several named matrices: Octave's own format, and PETSc's and MFEM's for MATLAB."""

import re
from collections.abc import Iterator

import numpy as np
from scipy import sparse

from spec.formats import text
from spec.formats.text import REAL
from spec.proof.matrix.given import Array

Variables = dict[str, Array | None]  # None for one that is no matrix of real numbers
OCTAVE = re.compile(rb"(?i)# (created by octave|name: )")
SIZE = re.compile(rb"(?i)% size =? ?(\d{1,18}) (\d{1,18})\s++% non ?zeros =? ?(\d{1,18})")


def octave_variables(data: bytes) -> Variables:
    """The real matrices in Octave's text format. A struct's fields go by their own names."""
    data = text.cleaned(data)
    variables: Variables = {}
    for start, block in _blocks(data, re.compile(rb"# name: (\S+)")):
        name = start[1].decode(errors="replace")
        if name in variables:
            raise ValueError(f"two fields are called {name}; in Octave, use save('-v7', ...)")
        variables[name] = _octave_value(block, name)
    return variables


def _octave_value(block: bytes, name: str) -> Array | None:
    fields = dict(re.findall(rb"# (\w+): (.*)", block))
    sizes = [fields.get(key, b"0").strip() for key in (b"rows", b"columns", b"nnz")]
    if not all(size.isdigit() and len(size) < 19 for size in sizes):
        raise ValueError(f"the size of {name} is not in whole numbers")
    rows, columns, count = map(int, sizes)
    body = text.uncommented(block)
    kind = fields.get(b"type", b"").strip()
    if kind in (b"sparse matrix", b"sparse bool matrix"):
        return _declared(body, rows, columns, count)
    if kind == b"diagonal matrix":
        diagonal = text.numbers(body, [REAL], f"a row of {name}").ravel()
        text.check_count(rows, len(diagonal))
        return sparse.diags_array(diagonal, format="coo")
    if kind in (b"matrix", b"bool matrix") and rows * columns:
        if columns > len(body):
            text.check_count(rows * columns, len(body.split()))
        values = text.numbers(body, [REAL] * columns, f"a row of {name}")
        text.check_count(rows * columns, values.size)
        return values
    return None


def sized_variables(data: bytes) -> Variables:
    """Triplets below comments that give their size. One with no name goes by its number."""
    variables: Variables = {}
    for number, (size, block) in enumerate(_blocks(text.cleaned(data), SIZE), start=1):
        assigned = re.search(rb"(?m)^ ?(\w++) = spconvert", block)
        name = assigned[1].decode() if assigned else str(number)
        body = re.sub(rb"(?m)^(?:zzz|\];| ?\w++ = spconvert).*", b"", text.uncommented(block))
        if name in variables:
            name = str(number)
        variables[name] = _declared(body, *map(int, size.groups()))
    return variables


def _blocks(data: bytes, start: re.Pattern[bytes]) -> Iterator[tuple[re.Match[bytes], bytes]]:
    """Each match of `start`, and the text from there to the next. Its lines keep their numbers."""
    matches = list(start.finditer(data))
    ends = [match.start() for match in matches[1:]] + [len(data)]
    for match, end in zip(matches, ends, strict=False):
        yield match, b"\n" * data.count(b"\n", 0, match.start()) + data[match.start() : end]


def _declared(body: bytes, rows: int, columns: int, count: int) -> sparse.coo_array:
    table = text.numbers(body, [REAL] * 3, "a row, a column and a value")
    ends_in_size = len(table) > 0 and np.array_equal(table[-1], [rows, columns, 0])
    if not (ends_in_size and len(table) == count + 1):
        text.check_count(count, len(table))
    return text.triplets(table, (rows, columns))
