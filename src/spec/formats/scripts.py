"""Text with several named matrices: Octave's own format, and PETSc's and MFEM's for MATLAB."""

import re
from collections.abc import Iterator
from math import floor, isfinite, prod

import numpy as np
from scipy import sparse

from spec.basics.arguments import Floats
from spec.formats import bodies, entries, text
from spec.formats.bodies import RowForm
from spec.formats.text import TextLine
from spec.formats.variables import Unreadable
from spec.proof.matrix.given import Array

Variables = dict[str, Array | Unreadable | None]  # None for one that is no array of real numbers
OCTAVE = re.compile(r"(?i)# (created by octave|name: )")
OCTAVE_TYPE = re.compile(
    r"(sparse |)(bool|float|u?int\d++|) ?(diagonal matrix|matrix|scalar|\w*range|)"
)
OCTAVE_CLASSES = {"": np.float64, "float": np.float32, "bool": np.bool_}  # or else integers
SIZE = re.compile(r"(?i)% size =? ?(\d{1,18}) (\d{1,18})\s++% non ?zeros =? ?(\d{1,18})")
PETSC_OBJECT = re.compile(r"%(Vec|Mat) Object")
DENSE = re.compile(  # PETSc's vector, or its dense matrix with the size
    r"(?m)^%(?:Vec|Mat) Object.*+\n(?:%.*+\n)*+(?:\w++ = zeros\((\d{1,18}), ?(\d{1,18})\);\s++)?"
    r"(?!zzz)(\w++) = \[([^\]]*+)\];"
)


def octave_variables(content: str) -> Variables:
    """The real arrays in Octave's text format. A struct's field is called as in S.K."""
    variables: Variables = {}
    holders: list[tuple[str | None, int]] = []  # a struct's prefix or None, and its parts to come
    for start, block in _blocks(content, re.compile(r"# name: (\S+)")):
        fields = {key: value.strip() for key, value in re.findall(r"# (\w+): (.*)", block.text)}
        kind = fields.get("type", "?").removeprefix("global ")
        prefix, left = holders.pop() if holders else ("", 1)
        name = None if prefix is None else prefix + start[1]
        if left > 1:
            holders.append((prefix, left - 1))
        if parts := _parts(kind, fields, block):
            has_read_fields = name is not None and kind == "scalar struct"
            holders.append((f"{name}." if has_read_fields else None, parts))
        if name in variables:
            variables[name] = Unreadable(f"two variables are called {name}")
        elif name is not None:
            variables[name] = _octave_value(kind, fields, block, name)
    return variables


def _parts(kind: str, fields: dict[str, str], block: TextLine) -> int:
    """How many variables follow inside this one: fields, cells, or what a function has captured."""
    if kind == "cell":
        sizes = f"{fields.get('rows')} {fields.get('columns')} {text.uncommented(block.text)}"
    else:
        sizes = fields.get("length", "") if re.search("struct|handle|class", kind) else ""
    lengths = [int(length) for length in re.findall(r"\d{1,18}", sizes)]
    return prod(lengths) if lengths else 0


def _octave_value(
    kind: str, fields: dict[str, str], block: TextLine, name: str
) -> Array | Unreadable | None:
    parts = OCTAVE_TYPE.fullmatch(kind.removeprefix("null_"))
    if parts is None:
        return None
    is_sparse, of_class, form = parts.groups()
    sizes = [fields.get(key, "0") for key in ("rows", "columns", "nnz", "ndims")]
    if not all(size.isdecimal() and len(size) < 19 for size in sizes):
        return Unreadable(f"the size of {name} is not in whole numbers")
    rows, columns, count, axes = map(int, sizes)
    body = block._replace(text=text.uncommented(block.text))
    dtype: np.dtype[np.generic] = np.dtype(OCTAVE_CLASSES.get(of_class, np.int64))
    try:
        if is_sparse:
            matrix = _triplets(body, rows, columns, count)
            return matrix.astype(bool) if of_class == "bool" else matrix
        if form == "diagonal matrix":
            diagonal = _values(body, name, min(rows, columns)).astype(dtype)
            entries.check_shape((rows, columns), len(diagonal))
            return sparse.diags_array(diagonal, shape=(rows, columns), format="coo")
        if form.endswith("range"):
            return _range(*_values(body, name, 3))
        if axes:
            return _by_axes(body, name, axes).astype(dtype)
        shape = (rows, columns) if form == "matrix" else (1, 1)
        return _rows(body, name, shape).astype(dtype)
    except ValueError as error:
        return Unreadable(str(error), (rows, columns), dtype)


def _rows(body: TextLine, name: str, shape: tuple[int, int]) -> Floats:
    rows = bodies.read(body.text, RowForm(shape[1], f"a row of {name}"), body.number)
    entries.check_count(prod(shape), rows.size)
    return rows


def _by_axes(body: TextLine, name: str, axes: int) -> Floats:
    """An array that is given as the sizes of so many `axes`, and then its columns."""
    values = bodies.words(body.text, f"a value of {name}", body.number)
    sizes = [int(size) for size in values[:axes]]
    entries.check_count(prod(sizes), len(values) - axes)
    if abs(values).max() >= 2**53:
        raise ValueError(f"{name} has an entry too large to read exactly: use save('-v7', ...)")
    return values[axes:].reshape(sizes, order="F")


def _range(first: float, limit: float, step: float) -> np.ndarray:
    """Octave's first:step:limit, as a row. Whole numbers come as integers."""
    steps = (limit - first) / step if step else np.inf
    if not (isfinite(steps) and steps < entries.MAX_COLUMNS):
        raise ValueError(f"the range {first:g}:{step:g}:{limit:g} is too long")
    values = first + step * np.arange(floor(steps + 1e-9) + 1)[None]
    are_whole = first % 1 == step % 1 == 0 and max(abs(first), abs(limit)) < 2**53
    return values.astype(np.int64) if are_whole else values


def _values(body: TextLine, name: str, count: int) -> Floats:
    values = bodies.words(body.text, f"a value of {name}", body.number)
    entries.check_count(count, len(values))
    return values


def sized_variables(content: str) -> Variables:
    """Triplets below comments that give their size, and PETSc's vectors and dense matrices.

    A matrix with no name goes by its number.
    """
    variables: Variables = {}
    for found in DENSE.finditer(content):
        rows, columns, name, values = found.groups()
        body = TextLine(content.count("\n", 0, found.start(4)) + 1, found.start(4), values)
        try:
            if rows:
                variables[name] = _rows(body, name, (int(rows), int(columns)))
            else:
                variables[name] = bodies.words(values, f"a value of {name}", body.number)
        except ValueError as error:
            variables[name] = Unreadable(str(error), None if rows else (len(values.split()),))
    content = DENSE.sub(lambda found: "\n" * found[0].count("\n"), content)
    for number, (size, block) in enumerate(_blocks(content, SIZE), start=1):
        assigned = re.search(r"(?m)^ ?(\w++) = spconvert", block.text)
        name = assigned[1] if assigned and assigned[1] not in variables else str(number)
        lines = re.sub(r"(?m)^(?:zzz|\];| ?\w++ = spconvert).*", "", text.uncommented(block.text))
        try:
            variables[name] = _triplets(block._replace(text=lines), *map(int, size.groups()))
        except ValueError as error:
            variables[name] = Unreadable(str(error))
    return variables


def _blocks(content: str, start: re.Pattern[str]) -> Iterator[tuple[re.Match[str], TextLine]]:
    """Each match of `start`, and the text from there to the next."""
    matches = list(start.finditer(content))
    ends = [match.start() for match in matches[1:]] + [len(content)]
    number = 1 + content.count("\n", 0, matches[0].start() if matches else 0)
    for match, end in zip(matches, ends, strict=False):
        yield match, TextLine(number, match.start(), content[match.start() : end])
        number += content.count("\n", match.start(), end)


def _triplets(body: TextLine, rows: int, columns: int, count: int) -> sparse.coo_array:
    table = bodies.read(body.text, RowForm(3, "a row, a column and a value"), body.number)
    ends_in_size = len(table) > 0 and np.array_equal(table[-1], [rows, columns, 0])
    if not (ends_in_size and len(table) == count + 1):
        entries.check_count(count, len(table))
    return entries.matrix(table, (rows, columns))
