"""Matrix Market. scipy reads the body, wherever it can be shown to have read all of it."""

import io
import re
from contextlib import suppress
from typing import NamedTuple

import numpy as np
import scipy.io
from scipy import sparse

from spec.formats import bodies, entries, text, triangles
from spec.formats.bodies import RowForm
from spec.formats.readings import Reading
from spec.formats.text import TextLine
from spec.proof.matrix.given import LARGEST_EXACT_INTEGER

BANNER = re.compile(
    r"(?i)\s*+%%?matrixmarket[ \t]+matrix[ \t]+(coordinate|array)[ \t]+(\S+)[ \t]+"
    r"(general|symmetric|skew-symmetric|hermitian)[ \t]*(?=\n|\Z)"
)
FIELDS = ("real", "double", "integer", "unsigned-integer")
COMMENT = re.compile("%.*")
MARK = b" inf\n"  # an imaginary part for each line


class _Header(NamedTuple):
    storage: str
    field: str
    symmetry: str
    shape: tuple[int, int]
    stored: int  # the number of values in the file
    sizes: TextLine  # its last line

    @property
    def end(self) -> int:
        return self.sizes.start + len(self.sizes.text)

    def body(self, content: str) -> str:
        return COMMENT.sub("", content[self.end :])


def read(content: str, *, square: bool) -> Reading:
    """The matrix, which may have to be `square`."""
    header = _header(content, square=square)
    words = {"decimal-point", "size-line"}
    if header.storage == "coordinate":
        words |= {"triplets", "rows-first", "from-1", "summed"}
        matrix = _coordinates(content, header)
    else:
        matrix = _array(content, header)
    if "integer" in header.field:
        matrix.data = _integers(matrix.data, content, header)
    if header.symmetry != "general":
        matrix = triangles.mirrored(matrix, header.symmetry)
    if header.symmetry in ("symmetric", "hermitian"):
        words.add("symmetric")
    value = matrix if header.storage == "coordinate" else matrix.toarray()
    return Reading(value, "Matrix Market", frozenset(words))


def _header(content: str, *, square: bool) -> _Header:
    banner = BANNER.match(content)
    if not banner:
        raise ValueError(
            f"not a Matrix Market file: it starts with {text.quote(content)}, "
            "not with a line like '%%MatrixMarket matrix coordinate real general'"
        )
    storage, field, symmetry = map(str.lower, banner.groups())
    if field not in FIELDS:
        raise ValueError(f"the entries are of type {field!r}, and positivity needs real values")
    line = next((x for x in text.lines(content) if not x.text.lstrip().startswith("%")), None)
    if line is None:
        raise ValueError("the file is truncated: it ends before the line that gives the size")
    sizes = COMMENT.sub("", line.text).split()
    are_whole = all(size.isdecimal() and len(size) < 30 for size in sizes)
    if len(sizes) != (2 if storage == "array" else 3) or not are_whole:
        text.refuse_line(line, f"the size of a matrix in {storage} storage")
    rows, columns, *declared = map(int, sizes)
    if rows * columns == 0:
        raise ValueError(f"the matrix is empty: {rows} x {columns}")
    if rows != columns and (square or symmetry != "general"):
        raise ValueError(f"the matrix is not square: {rows} x {columns}")
    in_array = {"general": rows * columns, "skew-symmetric": rows * (rows - 1) // 2}
    count = declared[0] if declared else in_array.get(symmetry, rows * (rows + 1) // 2)
    return _Header(storage, field, symmetry, (rows, columns), count, line)


def _coordinates(content: str, header: _Header) -> sparse.coo_array:
    entries.check_shape(header.shape, header.stored)
    with suppress(ValueError):
        values, *places = _by_scipy(content, header)
        return sparse.coo_array((values, places), header.shape)
    form = RowForm(3, "a row, a column and a real number")
    table = bodies.read(header.body(content), form, header.sizes.number)
    entries.check_count(header.stored, len(table))
    return entries.matrix(table, header.shape)


def _array(content: str, header: _Header) -> sparse.coo_array:
    """The values run down the columns, and a line may have several."""
    try:
        [values] = _by_scipy(content, header)
    except ValueError:
        values = bodies.words(header.body(content), "a real number", header.sizes.number)
        entries.check_count(header.stored, len(values))
    if header.symmetry == "general":
        columns, rows = np.divmod(np.arange(len(values)), header.shape[0])
    else:
        columns, rows = np.triu_indices(header.shape[0], int(header.symmetry == "skew-symmetric"))
    return sparse.coo_array((values, (rows, columns)), header.shape)


def _by_scipy(content: str, header: _Header) -> list[np.ndarray]:
    """The values, and any rows and columns. Raises ValueError unless each line is a plain entry."""
    chunks = (run.strip() for run in text.runs(content, bodies.CHUNK, header.end))
    parts = [_marked_lines(chunk, header) for chunk in chunks if chunk]
    if not 0 < sum(len(values) for values, *_ in parts) == header.stored:
        raise ValueError("the count is wrong")
    return [np.concatenate(arrays) for arrays in zip(*parts, strict=True)]


def _marked_lines(chunk: str, header: _Header) -> list[np.ndarray]:
    """`mmread` drops what follows a line's value, so that 1.5D+03 and 1,5 would lose their ends.

    So each line gets a mark, which is read only if the value ends where it should.
    Counting the words shows that none has been read as two numbers.
    """
    if any(sign in chunk for sign in "nN\0"):  # a mark of the file's own; and NUL crashes scipy
        raise ValueError("a line is no entry")
    lines = f"{chunk}\n".replace("D", "E").replace("d", "e").encode("ascii")
    marked = lines.replace(b"\n", MARK)
    count = (len(marked) - len(lines)) // (len(MARK) - 1)
    is_sparse = header.storage == "coordinate"
    sizes = (*header.shape, count) if is_sparse else (count, 1)
    banner = f"%%MatrixMarket matrix {header.storage} complex general"
    head = f"{banner}\n{' '.join(map(str, sizes))}\n".encode()
    try:
        found = scipy.io.mmread(io.BytesIO(head + marked), spmatrix=False)
    except (OverflowError, RuntimeError) as error:  # the second, if it can start no thread
        raise ValueError(error) from None
    pairs, *places = (found.data, *found.coords) if is_sparse else (found.ravel(),)
    is_printed = np.frombuffer(lines, np.uint8) > ord(" ")
    words = np.count_nonzero(is_printed[:-1] > is_printed[1:])
    is_whole = words == count * (1 + len(places)) and np.isposinf(pairs.imag).all()
    values = pairs.real.copy()
    if not (is_whole and np.isfinite(values).all()) or bodies.may_underflow(values, chunk):
        raise ValueError("a line is no entry")
    return [values, *places]


def _integers(values: np.ndarray, content: str, header: _Header) -> np.ndarray:
    """The `values` as integers. They are read again if doubles may not have held them."""
    if (abs(values) < LARGEST_EXACT_INTEGER).all() and (values == np.floor(values)).all():
        return values.astype(np.int64)
    words = header.body(content).split()
    try:
        return np.array(words[2::3] if header.storage == "coordinate" else words, dtype=np.int64)
    except (ValueError, OverflowError):
        raise ValueError("the header says integer, but an entry is no 64-bit integer") from None
