"""A frame of nodes, beside their masses or a mask, as R and pandas write it."""

import numpy as np
import pytest
from scipy import sparse

from spec.formats import files
from spec.formats.readings import Reading, Role, Wanted, choose

# For each writer: its heading, its rows, and its first label. A name or a value is a and b.
WRITERS = {
    "write.table": ('"{a}" "{b}"', '"{label}" {a} {b}', 1),
    "write.csv": ('"","{a}","{b}"', '"{label}",{a},{b}', 1),
    "to_string": ("   {a}  {b}", "{label}  {a:>4}  {b:>4}", 0),
    "to_csv": (",{a},{b}", "{label},{a},{b}", 0),
    "to_csv with spaces": (" {a} {b}", "{label} {a} {b}", 0),
    "to_csv with no index": ("{a},{b}", "{a},{b}", 0),
    "to_csv with tabs and no index": ("{a}\t{b}", "{a}\t{b}", 0),
}
FRAMES = pytest.mark.parametrize(
    ("writer", "nodes_first"), [(writer, first) for writer in WRITERS for first in (True, False)]
)


def frame(writer, name, values, *, nodes_first):
    heading, row, base = WRITERS[writer]
    keys = "ab" if nodes_first else "ba"
    lines = [heading.format_map(dict(zip(keys, ("node", name), strict=True)))]
    for node, value in enumerate(values, start=base):
        lines.append(row.format(label=node, **dict(zip(keys, (node, value), strict=True))))
    return "\n".join(lines) + "\n"


@pytest.fixture
def read(tmp_path):
    def values(text, role, size, *words):
        (tmp_path / "file").write_text(text)
        found = files.open_as(tmp_path / "file", Wanted(role, size, frozenset(words))).matrix
        return np.ravel(found.diagonal() if sparse.issparse(found) else found).tolist()

    return values


@FRAMES
@pytest.mark.parametrize(
    "masses", [[0.5, 1.25, 1.5, 0.75], [2, 3, 3, 2], [1, 2, 3, 4, 5], [0.5, 1, 0.5]], ids=str
)
def test_masses(read, writer, nodes_first, masses):
    text = frame(writer, "mass", masses, nodes_first=nodes_first)
    assert read(text, Role.MASS, len(masses)) == masses


@FRAMES
@pytest.mark.parametrize("kind", [int, bool])
def test_a_mask(read, writer, nodes_first, kind):
    mask = [str(kind(value)) for value in (1, 0, 0, 1)]
    assert read(frame(writer, "fixed", mask, nodes_first=nodes_first), Role.FIXED, 4) == [0, 3]


def test_a_mask_among_other_columns(read):
    text = ",node,x,fixed\n0,0,0.0,1\n1,1,0.5,0\n2,2,1.0,1\n"
    assert read(text, Role.FIXED, 3) == [0, 2]


def test_some_nodes_beside_their_values_are_no_mask(read):
    assert read(",node,value\n0,0,1\n1,1,0\n", Role.FIXED, 4) == [0, 1]


@pytest.mark.parametrize("heading", ["mass,weight", "m [kg],cell", '"a","b"'])
def test_two_names_are_not_over_one_column_of_decimal_commas(read, heading):
    text = f"{heading}\n2,5\n3,1\n3,2\n"
    with pytest.raises(ValueError, match="not square"):
        read(text, Role.MASS, 3)
    assert read(text, Role.MASS, 3, "decimal-comma") == [2.5, 3.1, 3.2]


@pytest.mark.parametrize("heading", ["Masse", "Masse, kg", '"Masse,kg"'])
def test_one_name_is(read, heading):
    assert read(f"{heading}\n2,5\n3,1\n3,2\n", Role.MASS, 3) == [2.5, 3.1, 3.2]


def test_the_nodes_alone_are_no_masses(read):
    with pytest.raises(ValueError, match="no column of masses"):
        read("node\n1\n2\n3\n", Role.MASS, 3)


def test_a_diagonal_and_a_matrix_are_one_reading_only_if_they_agree():
    column = Reading(np.array([[1.0], [2.0]]), "the diagonal")
    same, other = (Reading(sparse.csr_array(np.diag([1.0, x])), "triplets") for x in (2, 3))
    assert choose([column, same], Wanted(Role.MASS, 2)) is column
    with pytest.raises(ValueError, match="ambiguous"):
        choose([column, other], Wanted(Role.MASS, 2))
    with pytest.raises(ValueError, match="ambiguous"):
        choose([column, same], Wanted(Role.RHS, 2))
