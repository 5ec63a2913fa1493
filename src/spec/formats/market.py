"""Matrix Market. `scipy.io.mmread` can crash on a NUL byte, and reads 1.5D+03 as 1.5."""

import re

import numpy as np
from scipy import sparse

from spec.formats.text import INTEGER, REAL, UNFINISHED, Read, numbers, plain, quote, triplets

BANNER = re.compile(
    rb"\s*%%?matrixmarket[ \t]+matrix[ \t]+(coordinate|array)[ \t]+(\S+)[ \t]+"
    rb"(general|symmetric|skew-symmetric|hermitian)[ \t]*(?=\n|\Z)"
)


def read(data: bytes, square: bool = True) -> Read:
    if not (banner := BANNER.match(text := plain(data))):
        raise ValueError(
            f"not a Matrix Market file: it starts with {quote(text[:999])}, "
            "not with a line like '%%MatrixMarket matrix coordinate real general'"
        )
    storage, field, symmetry = (word.decode(errors="replace") for word in banner.groups())
    if field not in ("real", "double", "integer", "unsigned-integer"):
        raise ValueError(f"the entries are of type '{field}', and positivity needs real values")
    is_array = storage == "array"
    if not (size_line := re.search(rb"(?m)^[ \t]*[^\s%][^\n%]*", text)):
        raise ValueError("the file is truncated: it ends before the line that gives the size")
    sizes, skipped = size_line[0].split(), text.count(b"\n", 0, size_line.end())
    if len(sizes) != 3 - is_array or not all(map(bytes.isdigit, sizes)):
        line = f"line {skipped + 1}, {quote(size_line[0])},"
        raise ValueError(f"{line} is not the size of a matrix in {storage} storage")
    n, columns, *declared = map(int, sizes)
    if not n * columns or (n != columns and (square or symmetry != "general")):
        raise ValueError(
            f"the matrix is {'not square' if n * columns else 'empty'}: {n} x {columns}"
        )

    body = re.sub(rb"%.*", b"", b"\n" * skipped + memoryview(text)[size_line.end() :])
    is_skew = symmetry == "skew-symmetric"
    number, kind, dtype = (
        (INTEGER, "an integer", np.int64) if "integer" in field else (REAL, "a real number", float)
    )
    if is_array:
        table = numbers(re.sub(rb"(?<=\S)[ \t]+(?=\S)", b"\n", body), [number], kind, dtype)
    else:
        table = numbers(body, [INTEGER, INTEGER, number], f"a row, a column and {kind}", dtype)
    wanted = [*declared, n * columns if symmetry == "general" else n * (n + 1) // 2 - n * is_skew][
        0
    ]
    if len(table) != wanted:
        cause = (
            "truncated, or its declared size is too large" if len(table) < wanted else "too long"
        )
        raise ValueError(
            f"the header declares {wanted:,} entries, not {len(table):,}: the file is {cause}"
        )
    notes = () if text[-1:].isspace() else (UNFINISHED,)
    if is_array and symmetry == "general":
        return table.reshape(columns, n).T, notes
    if is_array:
        table = np.column_stack([*np.add(np.triu_indices(n, is_skew), 1)[::-1], table])
    stored = triplets(table, (n, columns))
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
