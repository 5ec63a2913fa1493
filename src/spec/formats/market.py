"""Matrix Market. `scipy.io.mmread` can crash on a NUL byte, and reads 1.5D+03 as 1.5."""

import re

import numpy as np
from scipy import sparse

from spec.formats import text
from spec.formats.text import INTEGER, REAL, Read, numbers, quote

BANNER = re.compile(
    rb"\s*%%?matrixmarket[ \t]+matrix[ \t]+(coordinate|array)[ \t]+(\S+)[ \t]+"
    rb"(general|symmetric|skew-symmetric|hermitian)[ \t]*(?=\n|\Z)"
)
FIELDS = dict.fromkeys(["real", "double"], (REAL, "a real number", "f8"))
FIELDS |= dict.fromkeys(["integer", "unsigned-integer"], (INTEGER, "an integer", "i8"))


def read(data: bytes, square: bool = True) -> Read:
    if not (banner := BANNER.match(data := text.plain(data))):
        raise ValueError(
            f"not a Matrix Market file: it starts with {quote(data)}, "
            "not with a line like '%%MatrixMarket matrix coordinate real general'"
        )
    storage, field, symmetry = (word.decode(errors="replace") for word in banner.groups())
    if field not in FIELDS:
        raise ValueError(f"the entries are of type '{field}', and positivity needs real values")
    is_array = storage == "array"
    if not (size_line := re.search(rb"(?m)^[ \t]*[^\s%][^\n%]*", data)):
        raise ValueError("the file is truncated: it ends before the line that gives the size")
    sizes, skipped = size_line[0].split(), data.count(b"\n", 0, size_line.end())
    if len(sizes) != 3 - is_array or not all(map(bytes.isdigit, sizes)):
        line = f"line {skipped + 1}, {quote(size_line[0])},"
        raise ValueError(f"{line} is not the size of a matrix in {storage} storage")
    n, columns, *declared = map(int, sizes)
    if not n * columns or (n != columns and (square or symmetry != "general")):
        fault = "not square" if n * columns else "empty"
        raise ValueError(f"the matrix is {fault}: {n} x {columns}")

    body = re.sub(rb"%.*", b"", b"\n" * skipped + memoryview(data)[size_line.end() :])
    is_skew = symmetry == "skew-symmetric"
    number, kind, dtype = FIELDS[field]
    if is_array:
        table = numbers(re.sub(rb"(?<=\S)[ \t]+(?=\S)", b"\n", body), [number], kind, dtype)
    else:
        table = numbers(body, [INTEGER, INTEGER, number], f"a row, a column and {kind}", dtype)
    stored_in_array = n * columns if symmetry == "general" else n * (n + 1) // 2 - n * is_skew
    text.check_count(stored_in_array if is_array else declared[0], len(table))
    notes = () if data[-1:].isspace() else (text.UNFINISHED,)
    if is_array and symmetry == "general":
        return table.reshape(columns, n).T, notes
    if is_array:
        table = np.column_stack([*np.add(np.triu_indices(n, is_skew), 1)[::-1], table])
    stored = text.triplets(table, (n, columns))
    matrix = stored if symmetry == "general" else _mirrored(stored, symmetry)
    return matrix.toarray() if is_array else matrix, notes


def _mirrored(stored: sparse.coo_array, symmetry: str) -> sparse.coo_array:
    (i, j), values, sign = stored.coords, stored.data, -1 if symmetry == "skew-symmetric" else 1
    if sign < 0 and values[i == j].any():
        raise ValueError("the header says skew-symmetric, but such a matrix has no diagonal entry")
    if (i < j).any() and (i > j).any():  # as Eigen writes it
        if (stored.tocsr() != sign * stored.tocsr().T).nnz:
            raise ValueError(f"the header says {symmetry}, but entries in both triangles disagree")
        return stored
    off = i != j
    places = np.append(i, j[off]), np.append(j, i[off])
    return sparse.coo_array((np.append(values, sign * values[off]), places), stored.shape)
