"""Text with several named matrices: Octave's own format, and PETSc's and MFEM's for MATLAB."""

import re
from collections.abc import Iterator
from math import floor, isfinite, prod

import numpy as np
from scipy import sparse

from spec.basics.arguments import Floats
from spec.formats import text
from spec.formats.text import REAL
from spec.formats.variables import Unreadable
from spec.proof.matrix.given import Array

Variables = dict[str, Array | Unreadable | None]  # None for one that is no array of real numbers
OCTAVE = re.compile(rb"(?i)# (created by octave|name: )")
SIZE = re.compile(rb"(?i)% size =? ?(\d{1,18}) (\d{1,18})\s++% non ?zeros =? ?(\d{1,18})")
VECTOR = re.compile(rb"(?m)^%Vec Object.*+\n(?:%.*+\n)*+(\w++) = \[([^\]]*+)\];")  # PETSc's
OCTAVE_TYPE = re.compile(
    rb"(?:global )?(sparse |)(bool|float|u?int\d++|) ?(diagonal matrix|matrix|scalar|\w*range|)"
)
OCTAVE_CLASSES = {b"": np.float64, b"float": np.float32, b"bool": np.bool_}  # or else integers


def octave_variables(data: bytes) -> Variables:
    """The real arrays in Octave's text format. A struct's fields go by their own names."""
    variables: Variables = {}
    for start, block in _blocks(text.cleaned(data), re.compile(rb"# name: (\S+)")):
        name = start[1].decode(errors="replace")
        value = _octave_value(block, name)
        if name in variables:
            shape = getattr(value if variables[name] is None else variables[name], "shape", ())
            cause = f"two fields are called {name}; in Octave, use save('-v7', ...)"
            value = Unreadable(shape, cause)
        variables[name] = value
    return variables


def _octave_value(block: bytes, name: str) -> Array | Unreadable | None:
    fields = {key: value.strip() for key, value in re.findall(rb"# (\w+): (.*)", block)}
    kind = OCTAVE_TYPE.fullmatch(fields.get(b"type", b"?"))
    if kind is None:
        return None
    is_sparse, of_class, form = kind.groups()
    sizes = [fields.get(key, b"0") for key in (b"rows", b"columns", b"nnz", b"ndims")]
    if not all(size.isdigit() and len(size) < 19 for size in sizes):
        raise ValueError(f"the size of {name} is not in whole numbers")
    rows, columns, count, axes = map(int, sizes)
    body = text.uncommented(block)
    dtype: np.dtype[np.generic] = np.dtype(OCTAVE_CLASSES.get(of_class, np.int64))
    try:
        if is_sparse:
            matrix = _declared(body, rows, columns, count)
            return matrix.astype(bool) if of_class == b"bool" else matrix
        if form == b"diagonal matrix":
            diagonal = _words(body, name, min(rows, columns)).astype(dtype)
            text.check_shape((rows, columns), len(diagonal))
            return sparse.diags_array(diagonal, shape=(rows, columns), format="coo")
        if form.endswith(b"range"):
            return _range(*_words(body, name, 3))
        values = _dense(body, name, (rows, columns) if form == b"matrix" else (1, 1), axes)
        return values.astype(dtype) if values.size else None
    except ValueError as error:
        return Unreadable((rows, columns), str(error), dtype)


def _dense(body: bytes, name: str, shape: tuple[int, int], axes: int) -> np.ndarray:
    """An array given in rows of this `shape`; or as the sizes of its `axes`, then its columns."""
    if axes:
        values = _words(body, name)
        sizes = [int(size) for size in values[:axes]]
        text.check_count(prod(sizes), len(values) - axes)
        if abs(values).max() >= 2**53:
            raise ValueError(f"{name} has an entry too large to read exactly: use save('-v7', ...)")
        return values[axes:].reshape(sizes, order="F")
    if shape[1] > len(body):
        text.check_count(prod(shape), len(body.split()))
    values = text.numbers(body, [REAL] * shape[1], f"a row of {name}")
    text.check_count(prod(shape), values.size)
    return values


def _range(first: float, limit: float, step: float) -> np.ndarray:
    """Octave's first:step:limit, as a row. Whole numbers come as integers."""
    steps = (limit - first) / step if step else np.inf
    if not (isfinite(steps) and steps < text.MAX_COLUMNS):
        raise ValueError(f"the range {first:g}:{step:g}:{limit:g} is too long")
    values = first + step * np.arange(floor(steps + 1e-9) + 1)[None]
    are_whole = first % 1 == step % 1 == 0 and max(abs(first), abs(limit)) < 2**53
    return values.astype(np.int64) if are_whole else values


def _words(body: bytes, name: str, count: int | None = None) -> Floats:
    """All numbers, however the lines break. There must be so many, if a `count` is given."""
    values = text.numbers(b"\n".join(body.split()), [REAL], f"a value of {name}").ravel()
    text.check_count(len(values) if count is None else count, len(values))
    return values


def sized_variables(data: bytes) -> Variables:
    """Triplets below comments that give their size, and PETSc's vectors.

    A matrix with no name goes by its number.
    """
    data = text.cleaned(data)
    vectors = {v[1].decode(): _words(v[2], v[1].decode()) for v in VECTOR.finditer(data)}
    data = VECTOR.sub(lambda vector: b"\n" * vector[0].count(b"\n"), data)
    variables: Variables = {}
    for number, (size, block) in enumerate(_blocks(data, SIZE), start=1):
        assigned = re.search(rb"(?m)^ ?(\w++) = spconvert", block)
        name = assigned[1].decode() if assigned else str(number)
        body = re.sub(rb"(?m)^(?:zzz|\];| ?\w++ = spconvert).*", b"", text.uncommented(block))
        if name in variables:
            name = str(number)
        variables[name] = _declared(body, *map(int, size.groups()))
    return {**vectors, **variables}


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
